"""Searching a corpus on many machines. It needs the extra `dask`."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._queries import Queries
from ._query_result import QueryResult
from ._warnings import warn

if TYPE_CHECKING:
    from dask.bag import Bag
    from dask.dataframe import Series

__all__ = ["search"]


def search(queries: Queries, shards: "Iterable[str | os.PathLike[str]] | Bag | Series") -> QueryResult:
    """What `queries.search` gives on all `shards` in order, computed by the current Dask client.

    `shards` are paths that every worker can read, each of which is a task. Or they are a bag or a
    series, whose items are documents or `pathlib.Path`s, and whose partitions are the tasks.
    """
    try:
        from dask.delayed import delayed
    except ImportError as error:
        raise ImportError("lcs.dask needs Dask: pip install 'exact-lcs[dask]'") from error
    if not isinstance(queries, Queries):
        raise TypeError(f"the queries are an lcs.Queries, not {type(queries).__name__}")
    if isinstance(shards, str | os.PathLike):
        shards = [shards]
    parts: list[Any] = (
        list(shards.to_delayed())
        if hasattr(shards, "to_delayed")
        else [[Path(path)] for path in shards]
    )
    # As a node of the graph, they go to each worker once, and the scheduler keeps them. What is
    # scattered would be lost with the workers that have it.
    shared = delayed(queries, traverse=False)
    results = [delayed(Queries._search_silently)(shared, part) for part in parts or [[]]]
    while len(results) > 1:
        pairs = zip(results[::2], results[1::2], strict=False)
        odd_one = results[len(results) & ~1 :]
        results = [delayed(QueryResult.merge)(*pair) for pair in pairs] + odd_one
    result: QueryResult = results[0].compute()
    warn(result.notes)
    return result

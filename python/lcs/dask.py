"""Searching and cleaning a corpus on many machines. It needs the extra `dask`."""

import copy
import functools
import operator
import os
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from . import _native
from ._clean import AnyPath, Cleaned, Query, copies_of, ending_cleanly, queries_of
from ._cluster import Job, run
from ._messages import in_pythons_words, with_keywords
from ._options import Options, Settings
from ._queries import Queries
from ._query_result import QueryResult
from ._sources import Content
from ._warnings import warn

if TYPE_CHECKING:
    from dask.bag import Bag
    from dask.dataframe import Series

__all__ = ["clean", "search"]

#: A bucket has the pieces of about so many bytes of files. They take a few times as much.
_BUCKET_BYTES = 64 << 20


def _dask() -> Any:
    try:
        import dask.bag
    except ImportError as error:
        raise ImportError("lcs.dask needs Dask: pip install 'exact-lcs[dask]'") from error
    return dask


def search(queries: Queries, shards: "Iterable[str | os.PathLike[str]] | Bag | Series") -> QueryResult:
    """What `queries.search` gives on all `shards` in order, computed by the current Dask client.

    `shards` are paths that every worker can read, each of which is a task. Or they are a bag or a
    series, whose items are documents or `pathlib.Path`s, and whose partitions are the tasks.
    """
    delayed = _dask().delayed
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


def clean(
    paths: Iterable[AnyPath] | AnyPath,
    *,
    query: Query = None,
    cut: AnyPath | None = None,
    drop: AnyPath | None = None,
    keep: AnyPath | None = None,
    share: float | None = None,
    paired: bool = False,
    **options: Unpack[Options],
) -> Cleaned:
    """What `lcs.clean` writes, computed by the current Dask client, with a task for each file.

    The caller and every worker must see the paths and the new directories under the same names.
    """
    given = (paths,) if isinstance(paths, str | os.PathLike) else tuple(paths)
    copies, queries = copies_of(given, cut, drop, keep, share, paired), queries_of(query, options)
    options = (queries._options if queries else options) | {"progress": False}
    if options.get("plot") or (options.get("not_in") is not None and not queries):
        raise TypeError("on a cluster, there is no plot, and repeats do not go with not_in")
    settings = Settings(options).adding(copies | {"window": None})
    with in_pythons_words():
        (kind, files), notes = _native.plan(settings, _questions(queries), list(map(Path, given)))
    # Each task reads one file, which might pass for another kind when it is alone.
    options |= {"as_": kind, "glob": None, "gitignore": False}
    states = [_state(path) for path, _ in files]
    buckets = max(min(len(files), 8), sum(size for size, _ in states) // _BUCKET_BYTES, 1)
    names = [name for name in ("cut", "drop", "keep") if name in copies]

    with ending_cleanly(), ExitStack() as stack:
        staging = _native.Staging(settings)
        stack.callback(staging.end, False)
        places: dict[str, tuple[Path, Path]] = {}
        for name, staged in zip(names, staging.directories, strict=True):
            own = tempfile.TemporaryDirectory("", ".lcs-unfinished-", staged.parent, True)
            places[name] = (staged, Path(stack.enter_context(own)))
        shared = [(path.absolute(), name) for path, name in files]
        job = Job(shared, places, share, paired, options, buckets)
        results = _of_matches(job, queries) if queries else _of_repeats(job)
        for (path, _), state in zip(files, states, strict=True):
            if _state(path) != state:
                raise OSError(f"{path}: the file changed while it was read")
        staging.end(True)

    labels = {str(path.absolute()): str(path) for path, _ in files}
    rows = [row | {"file": labels.get(row["file"], row["file"])} for it in results for row in it.files]
    matches = [result.queries for result in results if result.queries]
    notes = [*map(with_keywords, notes), *(note for result in results for note in result.notes)]
    warn(notes := list(dict.fromkeys(notes)))
    merged = functools.reduce(QueryResult.merge, matches) if matches else None
    return Cleaned(sorted(rows, key=lambda row: names.index(row["copy"])), merged, tuple(notes))


def _state(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_ctime_ns


def _questions(queries: Queries | None) -> _native.Input | None:
    """As far as they have a say in the kind."""
    if queries is None:
        return None
    questions = queries._questions()
    if isinstance(questions, Content):
        return _native.Input.content(questions.name or None, questions.content)
    if isinstance(questions, Path):
        return _native.Input.file(questions)
    return _native.Input.strings([], [], 1)


def _of_matches(job: Job, queries: Queries) -> list[Cleaned]:
    dask, queries = _dask(), copy.copy(queries)
    queries._options = job.options
    shared = [dask.delayed(each, traverse=False) for each in (job, queries)]
    groups = [[0, 1]] if job.paired else [[number] for number in range(len(job.files))]
    return list(dask.compute(*(dask.delayed(Job.copy_matches)(*shared, group) for group in groups)))


def _of_repeats(job: Job) -> list[Cleaned]:
    """A map, a shuffle by minimizer, a map, a shuffle by file, and a map."""
    if job.paired:
        raise TypeError("on a cluster, paired goes with a query")
    dask, count = _dask(), len(job.files)
    if count == 0:
        return []
    shared = dask.delayed(job, traverse=False)

    def regrouped(bag: Any, step: Any, partitions: int) -> Any:
        parcels = bag.map(run, shared, step).flatten().repartition(partitions)
        return parcels.groupby(operator.itemgetter(0), shuffle="tasks")

    numbers = dask.bag.from_sequence(range(count), npartitions=count)
    buckets = regrouped(numbers, Job.deal, max(count, job.buckets))
    files = regrouped(buckets, Job.settle, count)
    written = dict(files.map(run, shared, Job.copy_spans).compute())
    return [written[number] for number in sorted(written)]

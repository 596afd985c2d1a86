"""Writing a corpus again without its duplicates, or without what some questions have."""

import os
import signal
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias, Unpack

from ._options import Options, Settings
from ._parts import Part
from ._queries import Queries
from ._query_result import QueryResult
from ._request import ask
from ._strings import String
from ._warnings import warn

AnyPath: TypeAlias = str | os.PathLike[str]
Query: TypeAlias = AnyPath | Iterable[String] | Queries | None

_COUNTS = ("records_in", "records_out", "letters_in", "letters_out")


@dataclass(frozen=True, repr=False)
class Cleaned:
    """What `clean` has written."""

    #: A row for each copy of each file. It has `copy` ("cut", "drop" or "keep"), `file`, `records_in`,
    #: `records_out`, `letters_in` and `letters_out`.
    files: list[dict[str, Any]]
    #: With a `query`: what the corpus had of each question.
    queries: QueryResult | None = None
    #: The doubts about the inputs, which were given as warnings too.
    notes: tuple[str, ...] = field(default=(), compare=False)

    def to_dict(self) -> dict[str, list[Any]]:
        """The `files` as columns, for pandas or polars."""
        return {name: [row[name] for row in self.files] for name in ("copy", "file", *_COUNTS)}

    def __repr__(self) -> str:
        def total(copy: str) -> str:
            sums = (sum(row[name] for row in self.files if row["copy"] == copy) for name in _COUNTS)
            return "{0}: {2} of {1} records, {4} of {3} letters".format(copy, *sums)

        return f"Cleaned({'; '.join(map(total, dict.fromkeys(row['copy'] for row in self.files)))})"


def clean(
    *paths: AnyPath,
    query: Query = None,
    cut: AnyPath | None = None,
    drop: AnyPath | None = None,
    keep: AnyPath | None = None,
    share: float | None = None,
    paired: bool = False,
    **options: Unpack[Options],
) -> Cleaned:
    """Writes copies of these files and directories into the new directories `cut`, `drop` and `keep`.

    With `repeat=True` and a `min_length`, the marked letters are those that have occurred before. With
    a `query`, which is a path or what `Queries` takes, they are those in a match with a question. `cut`
    gets all but the marked letters, `drop` the records with none or with less than this `share`, and
    `keep` the others. Each directory appears whole or not at all.
    """
    copies = copies_of(paths, cut, drop, keep, share, paired)
    with ending_cleanly():
        result = clean_silently(list(map(Path, paths)), queries_of(query, options), copies, options)
    warn(result.notes)
    return result


def copies_of(
    paths: tuple[AnyPath, ...],
    cut: AnyPath | None,
    drop: AnyPath | None,
    keep: AnyPath | None,
    share: float | None,
    paired: bool,
) -> dict[str, Any]:
    """The attributes of `Settings` that say what is written."""
    named = {"cut": cut, "drop": drop, "keep": keep}
    directories = {name: os.fspath(path) for name, path in named.items() if path is not None}
    if not (paths and directories):
        raise TypeError("clean() needs the paths of a corpus, and a directory as cut, drop or keep")
    return {**directories, "share": share, "paired": paired}


def queries_of(query: Query, options: Options) -> Queries | None:
    if isinstance(query, Queries) and options:
        raise TypeError(f"Queries has its own keyword arguments, so give {', '.join(options)} to that")
    if query is None or isinstance(query, Queries):
        return query
    return Queries(Path(query) if isinstance(query, str) else query, **options)


def clean_silently(
    paths: list[Path], queries: Queries | None, copies: Mapping[str, Any], options: Options
) -> Cleaned:
    """The notes are only in the result, so that they can be given where its user is."""
    if queries is None:
        reply = ask(Settings(options).adding(copies), paths)
        return Cleaned(rows_of(reply.answer), None, tuple(reply.notes))
    part = Part(0, list(paths))
    reply, match = queries._ask(part, copies)
    return Cleaned(rows_of(reply.answer), queries._result(part, reply, match), tuple(reply.notes))


def rows_of(answer: Any) -> list[dict[str, Any]]:
    return [{"copy": copy["copy"], **file} for copy in answer["written"] for file in copy["files"]]


@contextmanager
def ending_cleanly() -> Iterator[None]:
    """SIGTERM would end Python at once. As an exception, it lets an unfinished copy be removed."""

    def end(number: int, _: object) -> None:
        raise SystemExit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, end)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)

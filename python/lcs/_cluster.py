"""The tasks of `lcs.dask.clean`. Each may run twice, so it writes apart and then moves its files."""

import json
import os
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _native
from ._clean import Cleaned, clean_silently, rows_of
from ._messages import in_pythons_words, with_keywords
from ._options import Options, Settings
from ._queries import Queries

#: The number of a bucket or of a file, and some of its bytes. Those for no number are notes.
Parcel = tuple[int, Any]
NOTES = -1


@dataclass(frozen=True)
class Job:
    """What all tasks share."""

    #: Where each file is, and its path in a copy.
    files: Sequence[tuple[Path, Path]]
    #: For each copy: where it is staged, and a directory beside that for the tasks' own.
    copies: Mapping[str, tuple[Path, Path]]
    share: float | None
    paired: bool
    options: Options
    buckets: int

    def deal(self, number: int) -> Iterator[Parcel]:
        with in_pythons_words():
            pieces, notes = _native.deal(self._settings(), self.files[number][0], number, self.buckets)
        yield from _parcels(pieces)
        # A file with no span must be copied too, so word of it takes the same way as the notes.
        yield NOTES, number
        yield from ((NOTES, with_keywords(note)) for note in notes)

    def settle(self, bucket: tuple[int, list[Parcel]]) -> Iterator[Parcel]:
        if bucket[0] == NOTES:
            yield from ((it, None) if isinstance(it, int) else (NOTES, it) for _, it in bucket[1])
            return
        with in_pythons_words():
            spans, _ = _native.settle(self._settings(), [it for _, it in bucket[1]], len(self.files))
        yield from _parcels(spans)

    def copy_spans(self, file: tuple[int, list[Parcel]]) -> tuple[int, Cleaned]:
        number, parts = file[0], [part for _, part in file[1] if part]
        if number == NOTES:
            return number, Cleaned([], None, tuple(sorted(parts)))

        def write(paths: list[Path], copies: dict[str, Any]) -> Cleaned:
            with in_pythons_words():
                printed, _ = _native.copy_spans(
                    self._settings().adding(copies), paths[0], number, parts
                )
            return Cleaned(rows_of(json.loads(printed)))

        return number, self._apart([number], write)

    def copy_matches(self, queries: Queries, numbers: list[int]) -> Cleaned:
        return self._apart(numbers, lambda paths, copies: clean_silently(paths, queries, copies, {}))

    def _settings(self) -> Settings:
        return Settings(self.options)

    def _apart(
        self, numbers: list[int], write: Callable[[list[Path], dict[str, Any]], Cleaned]
    ) -> Cleaned:
        files = [self.files[number] for number in numbers]
        with ExitStack() as stack:
            own = {
                copy: Path(stack.enter_context(tempfile.TemporaryDirectory(dir=scratch)), "copy")
                for copy, (_, scratch) in self.copies.items()
            }
            copies = {**own, "share": self.share, "paired": self.paired}
            result = write([path for path, _ in files], copies)
            for copy, (staged, _) in self.copies.items():
                for path, name in files:
                    if (own[copy] / path.name).exists():
                        (staged / name).parent.mkdir(parents=True, exist_ok=True)
                        os.replace(own[copy] / path.name, staged / name)
        return result


def run(item: Any, job: Job, step: Callable[[Job, Any], Any]) -> Any:
    """A bag gives its item first."""
    result = step(job, item)
    return list(result) if isinstance(result, Iterator) else result


def _parcels(parts: Sequence[bytes | None]) -> Iterator[Parcel]:
    return ((number, part) for number, part in enumerate(parts) if part)

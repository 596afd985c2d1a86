"""Taking the documents of a corpus a part at a time."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._columns import in_row
from ._sources import Content, Records, Source, document, source_of
from ._strings import Held, check_sorts, sort_of

#: What a string takes beside its letters, and what a path counts for.
_STRING_BYTES = 100
_PATH_BYTES = 4000


@dataclass
class Part:
    """Neighbouring rows that are all paths, all strings or all documents."""

    #: The number of the first, and the source of each.
    first: int = 0
    rows: list[Any] = field(default_factory=list)

    def holds(self, sort: type) -> bool:
        return bool(self.rows) and isinstance(self.rows[0], sort)

    def joined(self) -> Content | Records:
        """Rows in memory as one input. Documents are on a line each."""
        if self.holds(Content):
            return Content("", b"\n".join(row.content for row in self.rows))
        records = Records([])
        for row in self.rows:
            records.extend(row)
        return records


def parts_of(
    rows: Iterable[Any], fields: Sequence[str], questions: set[str | None], most: int
) -> Iterator[Part]:
    """Each weighs about `most` bytes. `questions` are the sorts that the rows must be able to match."""
    part, weight = Part(), 0
    fitting: set[str | None] = set()
    for number, row in enumerate(rows):
        try:
            source = source_of(row, fields)
            for string in source.strings if isinstance(source, Records) else ():
                _check(string, questions, fitting)
        except (TypeError, ValueError) as error:
            raise in_row(error, number, "documents") from None
        if part.holds(Content) and source == Records([""]):
            source = as_document(source, fields)
        if part.rows and (weight >= most or type(source) is not type(part.rows[0])):
            yield part
            part.rows.clear()
            part, weight = Part(number), 0
        part.rows.append(source)
        weight += weight_of(source)
    if part.rows:
        yield part


def as_document(source: Source, fields: Sequence[str]) -> Source:
    """Among documents, a text or a missing value is one with just that in the first field."""
    is_text = (
        isinstance(source, Records) and len(source.strings) == 1 and isinstance(source.strings[0], str)
    )
    return document({fields[0]: source.strings[0] or None}) if is_text else source  # type: ignore[union-attr]


def _check(string: Held, questions: set[str | None], fitting: set[str | None]) -> None:
    """`fitting` gathers the sorts that have passed."""
    if (sort := sort_of(string)) not in fitting:
        for asked in questions:
            check_sorts(sort, asked)
        fitting.add(sort)
    if sort == "a list of items":
        hash(string)


def weight_of(source: Source) -> int:
    if isinstance(source, Records):
        return sum(map(_weight, source.strings))
    return _PATH_BYTES if isinstance(source, Path) else _weight(source.content)


def _weight(string: Held) -> int:
    each = 4 if isinstance(string, array) else 50 if isinstance(string, tuple) else 1
    return _STRING_BYTES + each * len(string)

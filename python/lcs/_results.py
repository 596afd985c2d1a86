"""What the questions return."""

import reprlib
from array import array
from collections.abc import Sequence
from typing import Any, NamedTuple

from ._strings import Held

_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 60
_SHORT.maxlist = _SHORT.maxtuple = 8
_SHOWN_ITEMS = 6


class Occurrence(NamedTuple):
    """A place of a match, with the keys of the command's JSON. What does not apply is `None`.

    Positions count letters from 0 within the record, on the forward strand, and exclude the end.
    """

    string: int
    start: int
    end: int
    strand: str = "+"
    file: str | None = None
    record: str | None = None
    record_index: int | None = None
    line: int | None = None
    column: int | None = None
    byte_start: int | None = None
    byte_end: int | None = None
    field: str | None = None
    char_start: int | None = None
    char_end: int | None = None

    def __repr__(self) -> str:
        # A name says more than a number.
        fields = (self if self.record is None else self._replace(record_index=None))._asdict().items()
        said = [f"{name}={value!r}" for name, value in fields if value not in (None, "+")]
        return f"Occurrence({', '.join(said)})"


NOWHERE = (None,) * len(Occurrence._fields)


def text_of(quoted: str, kind: str) -> Held:
    """The command quotes bytes and tokens in hexadecimal."""
    if kind in ("u16", "u32"):
        return array("H" if kind == "u16" else "I", bytes.fromhex(quoted))
    return bytes.fromhex(quoted) if kind == "bytes" else quoted


class Match:
    """A substring, and places where it occurs."""

    # The text and the occurrences are made when they are asked for: a list of matches may hold each
    # letter many times, and a call on short strings has no time for them.
    __slots__ = ("_found", "_of_span", "_source")

    def __init__(
        self,
        length: int,
        source: Held,
        offset: int,
        places: tuple[Occurrence, ...],
        mismatches: Sequence[int] = (),
        of_span: Occurrence | None = None,
    ) -> None:
        # The text is at `offset` of `source`. For two plain strings, this is the tuple of the native
        # module, with the start in the second in the place of `places`.
        self._found: tuple[int, tuple[Occurrence, ...] | int, int, Sequence[int]]
        self._found = (offset, places, length, mismatches)
        self._source, self._of_span = source, of_span

    @property
    def length(self) -> int:
        """Its length in letters."""
        return self._found[2]

    @property
    def text(self) -> Any:
        """The letters of the first occurrence: a `str`, `bytes`, or a list of items."""
        text = self._letters()
        return text if isinstance(text, str | bytes) else list(text)

    @property
    def occurrences(self) -> tuple[Occurrence, ...]:
        """Its places, by string, record and position."""
        first, second, length, _ = self._found
        if isinstance(second, int):
            return (Occurrence(0, first, first + length), Occurrence(1, second, second + length))
        return second

    @property
    def mismatches(self) -> list[int]:
        """The offsets, from the start of the first occurrence, at which the occurrences differ."""
        return list(self._found[3])

    @property
    def source(self) -> Occurrence | None:
        """For a span: the earliest other place of its first window."""
        return getattr(self, "_of_span", None)

    def _letters(self) -> Held:
        offset = self._found[0]
        return self._source if offset == WHOLE else self._source[offset : offset + self.length]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Match):
            return NotImplemented
        ours, theirs = ((it.occurrences, it.mismatches, it.text) for it in (self, other))
        return ours == theirs

    def __hash__(self) -> int:
        return hash(self.occurrences)

    def __reduce__(self) -> tuple[Any, ...]:
        letters = self._letters()
        return Match, (self.length, letters, WHOLE, self.occurrences, self.mismatches, self.source)

    def __repr__(self) -> str:
        mismatches = f", mismatches={_SHORT.repr(self.mismatches)}" if self.mismatches else ""
        text, occurrences = _SHORT.repr(self.text), first_few(self.occurrences)
        return f"Match(length={self.length}, text={text}{mismatches}, occurrences=[{occurrences}])"


#: The offset of a text that is all of its source. A passage of words is longer than its length.
WHOLE = -1


class Matches(list[Match]):
    """A list of matches, longest first. Spans are in the order of the input."""

    #: How many letters the masks have hidden, if there were any masks.
    masked: int | None = None
    #: The doubts about the inputs, which were given as warnings too.
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, list[Any]]:
        """Columns for pandas or polars, with a row for each occurrence, as in the command's TSV."""
        rows = [
            (number, found.length, *place, found.mismatches, text, *(found.source or NOWHERE))
            for number, found in enumerate(self)
            for text in [found.text]
            for place in found.occurrences
        ]
        sources = [f"source_{name}" for name in Occurrence._fields if self and self[0].source]
        return columns(("match", "length", *Occurrence._fields, "mismatches", "text", *sources), rows)

    def __repr__(self) -> str:
        return f"Matches([{first_few(self)}])"


class Pair(NamedTuple):
    """What two of the strings share."""

    #: Their numbers, and the letters of each.
    strings: tuple[int, int]
    sizes: tuple[int, int]
    #: That of their longest match, or 0.
    length: int
    #: With `min_length`: the letters of each that lie in a match with the other.
    covered: tuple[int, int] | None
    longest: Match | None


class Pairs(list[Pair]):
    """A list of pairs, by the larger of their covered shares or else by length."""

    #: As for `Matches`.
    masked: int | None = None
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, list[Any]]:
        """Columns for pandas or polars, with a row for each pair."""

        def side(pair: Pair, side: int) -> tuple[Any, ...]:
            place = pair.longest.occurrences[side] if pair.longest else NOWHERE
            covered = pair.covered[side] if pair.covered else None
            return pair.strings[side], pair.sizes[side], covered, *place[1:]

        def shared(found: Match | None) -> tuple[Any, ...]:
            return (found.mismatches, found.text) if found else (None, None)

        names = ("string", "size", "covered", *Occurrence._fields[1:])
        sides = [f"{side}_{name}" for side in ("first", "second") for name in names]
        rows = [(it.length, *side(it, 0), *side(it, 1), *shared(it.longest)) for it in self]
        return columns(("length", *sides, "mismatches", "text"), rows)

    def __repr__(self) -> str:
        return f"Pairs([{first_few(self)}])"


def columns(names: tuple[str, ...], rows: list[tuple[Any, ...]]) -> dict[str, list[Any]]:
    return {name: [row[index] for row in rows] for index, name in enumerate(names)}


def first_few(items: list[Any] | tuple[Any, ...]) -> str:
    rest = [f"... {len(items) - _SHOWN_ITEMS} more"] if len(items) > _SHOWN_ITEMS else []
    return ", ".join([*map(repr, items[:_SHOWN_ITEMS]), *rest])

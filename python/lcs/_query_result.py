"""What a corpus has of each question."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from ._results import NOWHERE, WHOLE, Match, Occurrence, columns, first_few


@dataclass(frozen=True, repr=False)
class QueryResult:
    """For each question of some `Queries`, what a corpus has of it."""

    #: The longest match of each, or `None`. Its occurrences are in the question and in the corpus, and
    #: their `string` is the number of the question and that of the document, from 0.
    matches: list[Match | None]
    #: The letters of each, and its name if its file gives it one.
    sizes: list[int]
    names: list[str | None]
    #: With a `min_length`: the start and end of each stretch of it that such matches cover.
    spans: list[list[tuple[int, int]]] | None
    #: How many documents or paths were searched.
    documents: int
    #: What a letter is, and a checksum of what was asked.
    _kind: str
    _asked: int
    #: The doubts about the inputs, which were given as warnings too.
    notes: tuple[str, ...] = field(default=(), compare=False)
    #: With `whole`: the places of each question with 0, 1 and more mismatches.
    counts: list[list[int]] | None = None

    @property
    def lengths(self) -> list[int]:
        """The length of each question's longest match, or 0."""
        return [found.length if found else 0 for found in self.matches]

    @property
    def covered(self) -> list[int] | None:
        """How many letters of each lie in a match of `min_length` letters; `None` without that."""
        if self.spans is None:
            return None
        return [sum(end - start for start, end in spans) for spans in self.spans]

    def merge(self, later: Self) -> Self:
        """The result of one search of this corpus and then that of `later`. Both stay as they are."""
        if not isinstance(later, QueryResult):
            raise TypeError(f"cannot merge a result with {type(later).__name__}")
        if self._asked != later._asked:
            raise ValueError("cannot merge the results of different queries")
        notes = tuple(dict.fromkeys(self.notes + later.notes))
        if not (self.documents and later.documents):
            return replace(self if self.documents else later, notes=notes)
        # A corpus with no match, such as an empty file, may have been read as anything.
        if self._kind != later._kind and any(self.matches) and any(later.matches):
            raise ValueError(
                f"one corpus was read as {self._kind} and the other as {later._kind}; "
                "say which is meant with as_"
            )
        matches = [
            moved(theirs, self.documents) if theirs and _rank(theirs) > _rank(ours) else ours
            for ours, theirs in zip(self.matches, later.matches, strict=True)
        ]
        counts = self.counts and later.counts and list(map(_sum, self.counts, later.counts))
        spans = self.spans and later.spans and list(map(_union, self.spans, later.spans))
        documents = self.documents + later.documents
        known = later if any(later.matches) else self
        return replace(
            known, matches=matches, spans=spans, counts=counts, documents=documents, notes=notes
        )

    def to_dict(self) -> dict[str, list[Any]]:
        """Columns for pandas or polars, with a row for each question."""
        rows = [
            (found.occurrences[0].start, found.occurrences[0].end, found.text, *found.occurrences[1])
            if found
            else (None, None, None, *NOWHERE)
            for found in self.matches
        ]
        theirs = [f"corpus_{name}" for name in Occurrence._fields[1:]]
        return {
            "index": list(range(len(self))),
            "record": list(self.names),
            "size": list(self.sizes),
            "length": self.lengths,
            "covered": self.covered or [None] * len(self),
            **columns(("start", "end", "text", "document", *theirs), rows),
            "mismatches": [found.mismatches if found else [] for found in self.matches],
            **({} if self.counts is None else {"counts": self.counts}),
        }

    def __len__(self) -> int:
        return len(self.matches)

    def __repr__(self) -> str:
        covered = "" if self.covered is None else f", covered=[{first_few(self.covered)}]"
        lengths = first_few(self.lengths)
        return f"QueryResult(lengths=[{lengths}]{covered}, documents={self.documents})"


def _rank(found: Match | None) -> tuple[int, int]:
    return (found.length, -len(found.mismatches)) if found else (0, 0)


def _sum(ours: list[int], theirs: list[int]) -> list[int]:
    return [a + b for a, b in zip(ours, theirs, strict=True)]


def moved(found: Match, documents: int) -> Match:
    """The same match, in a corpus that has so many `documents` before its own."""
    ours, theirs = found.occurrences
    places = (ours, theirs._replace(string=theirs.string + documents))
    return Match(found.length, found._letters(), WHOLE, places, found.mismatches)


def _union(ours: list[tuple[int, int]], theirs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    union: list[tuple[int, int]] = []
    for start, end in sorted(ours + theirs):
        if union and start <= union[-1][1]:
            union[-1] = (union[-1][0], max(union[-1][1], end))
        else:
            union.append((start, end))
    return union

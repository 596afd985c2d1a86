"""Each question against a corpus of any size."""

import json
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._columns import in_row, rows_of
from ._messages import in_pythons_words
from ._options import Options, Settings
from ._parts import Part, as_document, parts_of, weight_of
from ._query_result import QueryResult, moved
from ._request import Reply, ask, divides
from ._results import Match
from ._sources import Content, Records, Source, backgrounds, is_one_string, note_on_path, source_of
from ._strings import Held, String, sort_of
from ._warnings import warn

# Documents are searched a part at a time, and each part starts afresh. That is a small share of the
# work if it is many times larger than the questions.
_LEAST_PART = 32 << 20
_MOST_PART = 1 << 30
_PART_PER_QUESTION_BYTE = 16

_MatchOf = Callable[[dict[str, Any]], Match]


class Queries:
    """Questions, each of which gets its longest match in a corpus. It can be pickled.

    `questions` are strings, a `dict` of names and strings, or the path of a file whose records they
    are. That file is read now. With `min_length`, shorter matches do not count, and the result tells
    how much of each is covered.

    >>> queries = Queries(["a red fox", "no"], min_length=4)
    >>> queries.search(["the red fog", "a fox"])
    QueryResult(lengths=[7, 0], covered=[8, 0], documents=2)
    """

    # Few questions have these, and no pickle of the first release has.
    _names: Sequence[str] = ()
    _are_sequences = False

    def __init__(
        self, questions: Iterable[String] | os.PathLike[str], **options: Unpack[Options]
    ) -> None:
        settings = Settings(options)
        if settings.plot:
            raise TypeError("Queries draws no plot; the command does, with --query and --plot")
        if settings.all:
            raise TypeError("Queries takes no all=True; for every match, call its hits()")
        with in_pythons_words():
            _native.check_for_queries(settings)
        self._options = options
        self._file: tuple[str, bytes] | Path | None = None
        self._strings: list[Held] = []
        if not isinstance(questions, os.PathLike):
            self._take(questions, settings)
        elif (path := Path(questions)).is_dir():
            self._file = path
        else:
            self._file = (str(path), path.read_bytes())
        if settings.not_in is not None:
            of_items = any(isinstance(string, tuple) for string in self._strings)
            given = backgrounds(settings.not_in, of_items)
            warn(note for string in given for note in note_on_path(string))
            held = [_as_stored(source_of(string, settings.field)) for string in given]
            # A lone string stays one. In a list, a search of items would take it for a single item.
            self._options["not_in"] = held[0] if isinstance(settings.not_in, str | bytes) else held
        self._asked = self._checksum()

    def _take(self, questions: Iterable[Any], settings: Settings) -> None:
        """Keeps questions that are given in memory."""
        rows: list[Source] = []
        notes: list[str] = []
        if isinstance(questions, Mapping):
            rows.append(source_of(questions) if questions else Records([]))
        else:
            for number, question in enumerate(rows_of(questions, "questions", settings, notes)):
                try:
                    rows.append(_one_question(question, settings.field))
                except (TypeError, ValueError) as error:
                    raise in_row(error, number, "questions") from None
        warn(notes)
        if any(isinstance(row, Content) for row in rows):
            rows = [as_document(row, settings.field) for row in rows]
        if len(set(map(type, rows))) > 1:
            raise TypeError("some of the questions are documents, and others are neither that nor text")
        joined = Part(0, rows).joined()
        if isinstance(joined, Content):
            self._file = (joined.name, joined.content)
            return
        self._strings = joined.strings
        if joined.names or joined.are_sequences:
            self._names, self._are_sequences = joined.names, joined.are_sequences

    def search(self, documents: Iterable[String] | os.PathLike[str]) -> QueryResult:
        """Searches strings or paths, which are consumed as a stream. A `str` is never a path.

        Among equally long matches, the earliest in the corpus is taken.
        """
        result = self._search_silently(documents)
        warn(result.notes)
        return result

    def hits(self, documents: Iterable[String] | os.PathLike[str]) -> Iterator[Match]:
        """Every match, in the order of the corpus. It needs `whole` or a `min_length`.

        >>> hits = Queries(["cat"], whole=True, mismatches=1).hits(["a rat", "no", "the cat"])
        >>> [(hit.occurrences[1].string, hit.mismatches) for hit in hits]
        [(0, [0]), (2, [])]
        """
        if not (self._options.get("whole") or self._options.get("min_length")):
            raise TypeError("hits() needs Queries with whole=True or a min_length")
        return self._hits(documents)

    def _hits(self, documents: Any) -> Iterator[Match]:
        notes: list[str] = []
        told: set[str] = set()
        for part in self._parts(documents, notes):
            reply, match = self._ask(part, {"all": True})
            warn(new := [note for note in notes + reply.notes if note not in told])
            told.update(new)
            yield from (moved(match(row), part.first) for row in reply.answer["matches"])

    def _search_silently(self, documents: Any) -> QueryResult:
        """The notes are only in the result, so that they can be given where its user is."""
        notes: list[str] = []
        result = None
        for part in self._parts(documents, notes):
            later = self._search(part)
            result = later if result is None else result.merge(later)
        if result is None:
            return self._search(Part())
        return replace(result, notes=(*notes, *result.notes))

    def _parts(self, documents: Any, notes: list[str]) -> Iterator[Part]:
        settings, questions = Settings(self._options), self._questions()
        if is_one_string(documents):
            documents = [documents]
        most = max(_LEAST_PART, _PART_PER_QUESTION_BYTE * weight_of(questions))
        most = min(most, _MOST_PART, (settings.max_memory or 8 * most) // 8)
        sorts: set[str | None] = set(map(sort_of, self._strings)) if self._file is None else {"a file"}
        if settings.as_ or settings.needs_dna:
            # Read as one kind, `str` and `bytes` go together.
            sorts = {"a file" if sort in ("text", "bytes") else sort for sort in sorts}
        has_file, is_empty = self._has_file(), True
        rows = rows_of(documents, "documents", settings, notes)
        for part in parts_of(rows, settings.field, sorts, most):
            if is_empty and part.holds(Records):
                notes += note_on_path(part.rows[0].strings[0])
            has_file, is_empty = has_file or not part.holds(Records), False
            yield part
        if (settings.field or settings.encoding) and not (has_file or is_empty):
            notes.append(
                "field and encoding apply to files, and strings in memory are taken as they are"
            )

    def _has_file(self) -> bool:
        """Whether `field` or `encoding` may be meant for the questions or the background."""
        background = self._options.get("not_in")
        listed = background if isinstance(background, list) else []
        return self._file is not None or any(isinstance(each, Path | dict) for each in listed)

    def _questions(self) -> Source:
        if self._file is None:
            return Records(self._strings, list(self._names), self._are_sequences)
        return self._file if isinstance(self._file, Path) else Content(*self._file)

    def _ask(self, part: Part, more: Mapping[str, object]) -> tuple[Reply, _MatchOf]:
        """The reply about a part, and what makes a match of its rows. `more` are further settings."""
        settings = Settings(self._options).adding(more)
        if not (self._has_file() or part.holds(Path) or part.holds(Content)):
            settings.field, settings.encoding = (), None
        is_one_input = not (part.holds(Path) or (part.holds(Records) and divides(settings)))
        inputs = [part.joined()] if is_one_input and part.rows else part.rows or [Records([""])]
        try:
            reply = ask(settings, inputs, self._questions())
        except ValueError as error:
            raise _with_row(error, self._file is not None, part) from None
        # In one input, the lines count records, and a `dict` may have several.
        counts = [len(row.strings) if isinstance(row, Records) else 1 for row in part.rows]
        owners = [number for number, count in enumerate(counts) for _ in range(count)]

        def match(row: dict[str, Any]) -> Match:
            ours, theirs = row["occurrences"]
            document = owners[theirs["line"] - 1] if is_one_input else theirs["string"] - 1
            first = reply.occurrence(ours, string=row["index"])
            places = (first, reply.occurrence(theirs, string=document))
            return Match(first.end - first.start, *reply.text(row), places, row["mismatches"])

        return reply, match

    def _search(self, part: Part) -> QueryResult:
        return self._result(part, *self._ask(part, {}))

    def _result(self, part: Part, reply: Reply, match: _MatchOf) -> QueryResult:
        settings = Settings(self._options)
        # Even no questions at all are one empty record to the reader.
        rows = reply.answer["records"] if self._file or self._strings else []

        def index(row: dict[str, Any], position: int) -> int:
            return reply.index(self._number_in(reply, row["index"]), position)

        spans = [[(index(row, start), index(row, end)) for start, end in row["spans"]] for row in rows]
        return QueryResult(
            [match(row) if row["length"] else None for row in rows],
            [index(row, row["size"]) for row in rows],
            [row["record"] for row in rows],
            spans if settings.min_length else None,
            len(part.rows),
            reply.answer["kind"].replace("u16", "u32") if reply.quotes else self._own_kind(),
            self._asked,
            tuple(reply.notes),
            [row["counts"] for row in rows] if settings.whole else None,
        )

    def _number_in(self, reply: Reply, question: int) -> int | None:
        """The questions are the last strings of a reply, if they are in memory."""
        return len(reply.strings) - len(self._strings) + question if self._file is None else None

    def _own_kind(self) -> str:
        """The reader may be given text as tokens, which changes no position."""
        types = {type(string) for string in self._strings if string}
        return "text" if types <= {str} else "bytes" if types == {bytes} else "u32"

    def _checksum(self) -> int:
        """It is there to catch a mix-up, so items that may not print alike everywhere do not count."""
        settings = Settings(self._options)
        asked = (settings.min_length, settings.both_strands, settings.ignore_case, settings.window)
        checksum = zlib.crc32(repr((*asked, sorted(settings.mask), settings.not_in is None)).encode())
        file = self._file[1] if isinstance(self._file, tuple) else str(self._file)
        tolerance = (settings.mismatches, settings.whole, settings.pam, settings.pam5)
        for each in [file, *self._strings, *([repr(tolerance)] if any(tolerance) else [])]:
            if isinstance(each, tuple):
                each = repr([item for item in each if type(item) in (str, bytes, int)])
            data = each.encode(errors="surrogatepass") if isinstance(each, str) else each
            checksum = zlib.crc32(data, checksum + len(data))
        return checksum

    def __eq__(self, other: object) -> bool:
        return vars(self) == vars(other) if isinstance(other, Queries) else NotImplemented

    def __hash__(self) -> int:
        return self._asked

    def __repr__(self) -> str:
        file = self._file[0] if isinstance(self._file, tuple) else self._file
        questions = (
            f"<{len(self._strings)} questions>"
            if file is None
            else repr(str(file))
            if file
            else "<documents>"
        )
        options = [f"{name}={value!r:.60}" for name, value in self._options.items()]
        return f"Queries({', '.join([questions, *options])})"


def _one_question(question: object, fields: Sequence[str]) -> Source:
    source = source_of(question, fields)
    if isinstance(source, Path):
        raise TypeError("a question is a string; for the records of a file, give its path alone")
    if isinstance(source, Records) and len(source.strings) > 1:
        raise TypeError("a question is one string; if it is a document, name its text with field")
    return source


def _as_stored(source: Source) -> Any:
    """A background in types of Python's own, so that its pickle opens in any later release."""
    if isinstance(source, Content):
        return json.loads(source.content)
    if isinstance(source, Records):
        return dict(enumerate(source.strings)) if len(source.strings) > 1 else source.strings[0]
    return source


def _with_row(error: ValueError, asks_documents: bool, part: Part) -> Exception:
    """To the reader, documents in memory are lines of its inputs. The first is the questions."""
    place = re.match(r"string ([12]): line (\d+): ", str(error))
    if place is None or not (asks_documents if place[1] == "1" else part.holds(Content)):
        return error
    first, name = (0, "questions") if place[1] == "1" else (part.first, "documents")
    return in_row(ValueError(str(error)[place.end() :]), first + int(place[2]) - 1, name)

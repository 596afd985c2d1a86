"""Each question against a corpus of any size."""

import os
import zlib
from array import array
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._messages import in_pythons_words
from ._options import Options, Settings
from ._query_result import QueryResult
from ._request import Content, Source, ask, divides, is_verbatim
from ._results import WHOLE, Match, occurrence_of, text_of
from ._strings import Held, String, backgrounds, column, hold, hold_or_path, warn_of_path
from ._warnings import warn

# Documents are searched a part at a time, and each part starts afresh. That is a small share of the
# work if it is many times larger than the questions.
_LEAST_PART = 32 << 20
_MOST_PART = 1 << 30
_PART_PER_QUESTION_BYTE = 16
#: What a document takes beside its letters, and what a path counts for.
_DOCUMENT_BYTES = 100
_PATH_BYTES = 4000


class Queries:
    """Questions, each of which gets its longest match in a corpus. It can be pickled.

    `questions` are strings, or the path of a file whose records they are. That file is read now.
    With `min_length`, shorter matches do not count, and the result tells how much of each is covered.

    >>> queries = Queries(["a red fox", "no"], min_length=4)
    >>> queries.search(["the red fog", "a fox"])
    QueryResult(lengths=[7, 0], covered=[8, 0], documents=2)
    """

    def __init__(
        self, questions: Iterable[String] | os.PathLike[str], **options: Unpack[Options]
    ) -> None:
        settings = Settings(options)
        if settings.plot:
            raise TypeError("Queries draws no plot; the command does, with --query and --plot")
        with in_pythons_words():
            _native.check_for_queries(settings)
        self._options = options
        self._file: tuple[str, bytes] | Path | None = None
        self._strings: list[Held] = []
        if not isinstance(questions, os.PathLike):
            self._strings = list(map(hold, column(questions, "questions")))
        elif (path := Path(questions)).is_dir():
            self._file = path
        else:
            self._file = (str(path), path.read_bytes())
        if settings.not_in is not None:
            of_items = any(isinstance(string, tuple) for string in self._strings)
            held = backgrounds(settings.not_in, of_items)
            # A lone string stays one. In a list, a search of items would take it for a single item.
            self._options["not_in"] = held[0] if isinstance(settings.not_in, str | bytes) else held
        self._asked = self._checksum()

    def search(self, documents: Iterable[String] | os.PathLike[str]) -> QueryResult:
        """Searches strings or paths, which are consumed as a stream. A `str` is never a path.

        Among equally long matches, the earliest in the corpus is taken.
        """
        if isinstance(documents, str | bytes | os.PathLike):
            documents = [documents]
        settings, result, has_file = Settings(self._options), None, self._file is not None
        for part in self._parts(column(documents, "documents"), settings):
            if result is None:
                warn_of_path(part[0])
            later = self._search(part)
            result = later if result is None else result.merge(later)
            has_file |= isinstance(part[0], Path)
            part.clear()
        if result is None:
            return self._search([])
        if (settings.field or settings.encoding) and not has_file:
            warn("field and encoding apply to files, and strings in memory are taken as they are")
        return result

    def _parts(self, documents: Iterable[String], settings: Settings) -> Iterator[list[Any]]:
        """Neighbouring documents that are either all paths or all in memory."""
        own = len(self._file[1]) if isinstance(self._file, tuple) else 0
        own += sum(map(_weight, self._strings))
        most = max(_LEAST_PART, _PART_PER_QUESTION_BYTE * own)
        most = min(most, _MOST_PART, (settings.max_memory or 8 * most) // 8)
        part: list[Held | Path] = []
        weight = 0
        for document in map(hold_or_path, documents):
            if part and (weight >= most or isinstance(document, Path) != isinstance(part[0], Path)):
                yield part
                part, weight = [], 0
            part.append(document)
            weight += _weight(document)
        if part:
            yield part

    def _search(self, part: list[Any]) -> QueryResult:
        settings, are_paths = Settings(self._options), bool(part) and isinstance(part[0], Path)
        if not are_paths and self._file is None:
            settings.field, settings.encoding = (), None
        is_one_input = not (are_paths or divides(settings))
        inputs: list[Source] = part if are_paths else [part] if is_one_input else [[s] for s in part]
        if not part:
            inputs = [[string[:0] for string in self._strings[:1]] or [""]]
        query: Source = self._strings
        if self._file is not None:
            query = self._file if isinstance(self._file, Path) else Content(*self._file)
        # Beside files, the kind is not known beforehand.
        quotes = are_paths or self._file is not None or not is_verbatim(settings)
        answer = ask(settings, inputs, query, quotes=quotes)
        # Even no questions at all are one empty record to the reader.
        rows = answer["records"] if self._file or self._strings else []

        def match(row: dict[str, Any]) -> Match:
            ours, theirs = row["occurrences"]
            theirs["string"] = theirs["line" if is_one_input else "string"] - 1
            places = (occurrence_of({**ours, "string": row["index"]}), occurrence_of(theirs))
            if quotes:
                return Match(row["length"], text_of(row["text"], answer["kind"]), WHOLE, places)
            return Match(row["length"], self._strings[row["index"]], ours["start"], places)

        spans = [[(start, end) for start, end in row["spans"]] for row in rows]
        return QueryResult(
            [match(row) if row["length"] else None for row in rows],
            [row["size"] for row in rows],
            [row["record"] for row in rows],
            spans if settings.min_length else None,
            len(part),
            answer["kind"].replace("u16", "u32") if quotes else self._own_kind(),
            self._asked,
        )

    def _own_kind(self) -> str:
        """The reader may be given text as tokens, which changes no position."""
        types = set(map(type, self._strings))
        return "text" if types <= {str} else "bytes" if types == {bytes} else "u32"

    def _checksum(self) -> int:
        """It is there to catch a mix-up, so items that may not print alike everywhere do not count."""
        settings = Settings(self._options)
        asked = (settings.min_length, settings.both_strands, settings.ignore_case, settings.window)
        checksum = zlib.crc32(repr((*asked, sorted(settings.mask), settings.not_in is None)).encode())
        file = self._file[1] if isinstance(self._file, tuple) else str(self._file)
        for each in [file, *self._strings]:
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
        questions = f"<{len(self._strings)} questions>" if file is None else repr(str(file))
        options = [f"{name}={value!r:.60}" for name, value in self._options.items()]
        return f"Queries({', '.join([questions, *options])})"


def _weight(string: "Held | Path") -> int:
    if isinstance(string, Path):
        return _PATH_BYTES
    each = 4 if isinstance(string, array) else 50 if isinstance(string, tuple) else 1
    return _DOCUMENT_BYTES + each * len(string)

"""Putting a question to the code behind the command."""

import copy
import json
import re
from array import array
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _native
from ._messages import in_pythons_words, with_keywords
from ._native import Input
from ._options import Settings
from ._progress import progress_bar
from ._results import WHOLE, Occurrence, text_of
from ._sources import Content, Records, Source, backgrounds, note_on_path, source_of
from ._strings import Held, are_alike, numbered

_TOKEN_CODES = {"bytes": "B", "u16": "H", "u32": "I"}


@dataclass
class Reply:
    """The command's JSON, and the way from it back to the strings in memory."""

    answer: Any
    notes: list[str]
    #: Those of the inputs, of the background and of the queries. The line of each is its number from 1.
    strings: list[Held]
    #: Whether the answer has the text of each match. If not, positions slice the strings.
    quotes: bool
    #: Whether a CRLF in a string was one letter, as it is in the files beside it.
    joins_line_ends: bool
    _line_ends: dict[int, list[int]] = field(default_factory=dict)

    def number_of(self, place: dict[str, Any]) -> int | None:
        """Which of the `strings` a place is in, if it is in one."""
        is_given = place["file"] is None and "column" not in place and "field" not in place
        return place["line"] - 1 if is_given and "line" in place else None

    def index(self, number: int | None, position: int) -> int:
        """Where a position is in the string with this number."""
        if number is None or not self.joins_line_ends:
            return position
        if number not in self._line_ends:
            string = self.strings[number]
            ends = re.finditer("\r\n", string) if isinstance(string, str) else ()
            self._line_ends[number] = [end.start() - before for before, end in enumerate(ends)]
        return position + bisect_left(self._line_ends[number], position)

    def occurrence(self, place: dict[str, Any], **changes: int) -> Occurrence:
        number, place = self.number_of(place), {**place, **changes}
        if place["file"] is None and "column" not in place:
            # The line of what was given in memory is only its number.
            place["line"] = None
        place["start"], place["end"] = (
            self.index(number, place["start"]),
            self.index(number, place["end"]),
        )
        return Occurrence(**place)

    def text(self, found: dict[str, Any]) -> tuple[Held, int]:
        """A string that holds the text of a match, and its start there, which may be `WHOLE`."""
        first = found["occurrences"][0]
        number = self.number_of(first)
        if number is not None and not self.quotes:
            return self.strings[number], first["start"]
        if (
            number is not None
            and self.answer["kind"] == "text"
            and isinstance(self.strings[number], str)
        ):
            start, end = (self.index(number, first[key]) for key in ("start", "end"))
            return self.strings[number][start:end], WHOLE
        return text_of(found["text"], self.answer["kind"]), WHOLE


def is_verbatim(settings: Settings) -> bool:
    """Whether positions in a string in memory are positions to slice it by."""
    return settings.as_ is None and not (settings.needs_dna or divides(settings))


def divides(settings: Settings) -> bool:
    """Whether a string in memory is cut into records, as a file would be."""
    return settings.lines or settings.as_ == "lines" or settings.separator is not None


def ask(settings: Settings, inputs: Sequence[Source], query: Source | None = None) -> Reply:
    asking = [] if query is None else [query]
    held = (
        each for source in [*asking, *inputs] if isinstance(source, Records) for each in source.strings
    )
    of_items = settings.not_in is not None and any(isinstance(string, tuple) for string in held)
    not_in = [] if settings.not_in is None else backgrounds(settings.not_in, of_items)
    background = [source_of(string, settings.field) for string in not_in]
    sources = [*inputs, *background, *asking]
    records = [source for source in sources if isinstance(source, Records)]
    files = [source for source in sources if not isinstance(source, Records)]
    strings = [string for source in records for string in source.strings]

    settings = copy.copy(settings)
    if settings.as_ is None and not settings.needs_dna:
        settings.as_ = _kind_of_sequences(records)
    quotes = bool(files) or not is_verbatim(settings)
    encoded, done = _encode(settings, strings, files), 0

    def native(source: Source, may_divide: bool = True) -> Input:
        nonlocal done
        if isinstance(source, Path):
            return Input.file(source)
        if isinstance(source, Content):
            return Input.content(source.name or None, source.content)
        first, done = done, done + len(source.strings)
        if not (may_divide and divides(settings)):
            return Input.strings(encoded[first:done], source.names, first + 1)
        if len(source.strings) > 1:
            raise TypeError("a dict says what its records are, so lines and separator do not apply")
        return Input.content(None, encoded[first])

    given, masking = list(map(native, inputs)), list(map(native, background))
    asked = None if query is None else native(query, may_divide=False)
    with in_pythons_words(), progress_bar(settings.progress) as show:
        printed, said = _native.run(settings, asked, given, masking, quotes, show)
    answer = json.loads(printed)
    notes = [*(note for string in not_in for note in note_on_path(string)), *map(with_keywords, said)]
    joins = answer["kind"] in ("text", "lines") and (bool(files) or divides(settings))
    return Reply(answer, notes, strings, quotes, joins)


def _kind_of_sequences(sources: Sequence[Records]) -> str | None:
    """Whether Biopython's sequences are DNA or protein, by a sample of them."""
    strings = (string for source in sources if source.are_sequences for string in source.strings[:100])
    sample = "".join(string[:1000] for string in strings if isinstance(string, str))
    return _native.kind_of_sequence(sample.encode(errors="replace")) if sample else None


def _encode(settings: Settings, strings: list[Any], files: Sequence[Path | Content]) -> list[bytes]:
    """The strings in memory as the reader takes them. It sets their kind in `settings`."""
    types = {type(string) for string in strings if string}
    if settings.encoding and (bytes in types or not files):
        raise TypeError("encoding applies to files; decode bytes in memory first")
    if settings.needs_dna and strings and types <= {str, bytes}:
        settings.as_ = settings.as_ or "dna"
    if types <= {str, bytes} and (settings.as_ or are_alike(strings)):
        settings.as_ = settings.as_ or ("bytes" if bytes in types else None)
        return [s.encode(errors="surrogatepass") if isinstance(s, str) else bytes(s) for s in strings]
    if not are_alike(strings):
        if files or not is_verbatim(settings):
            raise TypeError(
                "items other than integers from 0 to 2**32 - 1 go with no file, "
                "and with none of as_, lines, separator and both_strands"
            )
        strings = list(numbered(strings))
    return _encode_tokens(settings, strings, files)


def _encode_tokens(
    settings: Settings, strings: Sequence[Any], files: Sequence[Path | Content]
) -> list[bytes]:
    for file in files:
        # Nothing in a file of bare tokens says how wide they are.
        is_named = ".json" in file.name or ".parquet" in file.name or not file.name
        has_lists = settings.field and (is_named or (isinstance(file, Path) and file.is_dir()))
        if settings.as_ is None and ".npy" not in file.name and not has_lists:
            raise ValueError(f"{file.name}: say how its tokens are saved, with as_='u16' or 'u32'")
    settings.as_ = settings.as_ or "u32"
    code = _TOKEN_CODES.get(settings.as_)
    if code is None:
        raise TypeError(f"integers cannot be read as {settings.as_}; give a str or bytes")
    try:
        return [array(code, s if isinstance(s, array) else iter(s)).tobytes() for s in strings]
    except OverflowError:
        raise ValueError(f"a token is too large for as_={settings.as_!r}") from None

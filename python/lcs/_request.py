"""Putting a question to the code behind the command."""

import copy
import json
from array import array
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from . import _native
from ._messages import in_pythons_words, with_keywords
from ._native import Input
from ._options import Settings
from ._strings import Held, are_alike, backgrounds, numbered
from ._warnings import warn

_WINDOW_OF_TEXT = 20
_TOKEN_CODES = {"bytes": "B", "u16": "H", "u32": "I"}


class Content(NamedTuple):
    """A file that has been read into memory."""

    name: str
    content: bytes


#: One input. A list has its records.
Source = Path | Content | list[Held]


def is_verbatim(settings: Settings) -> bool:
    """Whether positions in a string in memory are positions to slice it by."""
    return settings.as_ is None and not (settings.both_strands or divides(settings))


def divides(settings: Settings) -> bool:
    """Whether a string in memory is cut into records, as a file would be."""
    return settings.lines or settings.as_ == "lines" or settings.separator is not None


def ask(
    settings: Settings, inputs: Sequence[Source], query: Source | None = None, *, quotes: bool
) -> Any:
    """The command's JSON, parsed. It has the text of each match only if it `quotes`."""
    asking = [] if query is None else [query]
    first = [source[0] for source in [*asking, *inputs] if isinstance(source, list) and source]
    of_items = any(isinstance(string, tuple) for string in first)
    strings = [] if settings.not_in is None else backgrounds(settings.not_in, of_items)
    background = list(map(source_of, strings))
    sources = [*inputs, *background, *asking]
    settings = copy.copy(settings)
    encoded = iter(_encode(settings, sources))

    def native(source: Source, may_divide: bool = True) -> Input:
        if isinstance(source, Path):
            return Input.file(source)
        if isinstance(source, Content):
            return Input.content(*source)
        strings = [next(encoded) for _ in source]
        if may_divide and divides(settings):
            return Input.content(None, *strings)
        return Input.strings(strings)

    given, not_in = list(map(native, inputs)), list(map(native, background))
    asked = None if query is None else native(query, may_divide=False)
    with in_pythons_words():
        answer, notes = _native.run(settings, asked, given, not_in, quotes)
    for note in notes:
        warn(with_keywords(note))
    return json.loads(answer)


def source_of(string: "Held | Path") -> Source:
    return string if isinstance(string, Path) else [string]


def _encode(settings: Settings, sources: Sequence[Source]) -> list[bytes]:
    """The strings in memory as the reader takes them. It sets their kind in `settings`."""
    strings = [string for source in sources if isinstance(source, list) for string in source]
    files = [source for source in sources if not isinstance(source, list)]
    types = set(map(type, strings))
    if settings.encoding and (bytes in types or not files):
        raise TypeError("encoding applies to files; decode bytes in memory first")
    if settings.as_ in ("text", "lines", "words"):
        strings = [each.decode() if isinstance(each, bytes) else each for each in strings]
    if settings.both_strands and strings and types <= {str, bytes}:
        settings.as_ = settings.as_ or "dna"
    if types <= {str, bytes} and (settings.as_ or are_alike(strings)):
        settings.as_ = settings.as_ or ("bytes" if bytes in types else None)
        try:
            return [each.encode() if isinstance(each, str) else bytes(each) for each in strings]  # type: ignore[arg-type]
        except UnicodeEncodeError:
            # Half of a surrogate pair is no text to the reader, but it will do as a token.
            if files or settings.ignore_case or not is_verbatim(settings):
                raise
        if settings.not_in is not None:
            settings.window = settings.window or _WINDOW_OF_TEXT
        strings = [array("I", each.encode("utf-32-le", "surrogatepass")) for each in strings]  # type: ignore[union-attr]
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
        if settings.as_ is None and ".npy" not in file.name:
            raise ValueError(f"{file.name}: say how its tokens are saved, with as_='u16' or 'u32'")
    settings.as_ = settings.as_ or "u32"
    code = _TOKEN_CODES.get(settings.as_)
    if code is None:
        raise TypeError(f"integers cannot be read as {settings.as_}; give a str or bytes")
    try:
        return [array(code, iter(s) if isinstance(s, bytes) else s).tobytes() for s in strings]
    except OverflowError:
        raise ValueError(f"a token is too large for as_={settings.as_!r}") from None

"""The keyword arguments, which are the long flags of the command."""

import operator
import os
import re
import sys
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self, TypeAlias, TypedDict

from ._strings import String

_Kind: TypeAlias = Literal[
    "auto", "dna", "protein", "text", "lines", "words", "code", "bytes", "u16", "u32"
]
_Mask: TypeAlias = Literal["lower", "runs"]


class Options(TypedDict, total=False):
    """The keyword arguments of all questions. The command's reference has the details."""

    #: A match may differ in this many places; with `min_length`, each of its windows of that length.
    mismatches: int
    #: The substring is in this many of the strings, not in all.
    at_least: int | None
    #: Every longest substring is wanted, with all its occurrences; of repeated spans, first copies too.
    all: bool
    #: Only matches of this many letters count.
    min_length: int | None
    #: This many of the longest matches are wanted.
    top: int | None
    #: All strings are taken together, and what is at two places is sought.
    repeat: bool
    #: A list has only the matches that occur once in each string.
    unique: bool
    #: Only matches of whole `Queries` count. In DNA, IUPAC codes stand for their bases.
    whole: bool
    #: These bases must follow such a match, and these must precede it.
    pam: str | None
    pam5: str | None
    #: DNA may match as its reverse complement.
    both_strands: bool
    #: These letters match nothing.
    mask: _Mask | Sequence[_Mask] | None
    #: Windows that this background has too match nothing. A list or a column holds several.
    not_in: String | Sequence[String] | None
    #: The letters of such a window.
    window: int | None
    #: What a letter is. This is `--as`, since `as` is a word of Python's.
    as_: _Kind | None
    #: The case of text is folded.
    ignore_case: bool
    #: Each non-empty line is a record.
    lines: bool
    #: The keys, columns or dotted paths that hold the text or the tokens of documents.
    field: str | Sequence[str] | None
    #: This byte or token ends a record.
    separator: int | None
    #: Only the files of directories that match are read, or with "!" in front, only the others.
    glob: str | Sequence[str] | None
    #: The files of directories that `.gitignore` and `.ignore` name are left out.
    gitignore: bool
    #: Every record is a string of its own.
    each_record: bool
    #: The encoding of text files that have no byte-order mark.
    encoding: str | None
    #: Compressed files are compared as they are.
    no_decompress: bool
    #: The method.
    strategy: Literal["auto", "paper", "suffix-array"]
    #: By default, all cores.
    threads: int | None
    #: What the search itself may take: bytes, or a size such as "512M".
    max_memory: int | str | None
    #: A long call shows a bar. It needs the extra `progress`.
    progress: bool
    #: Where a plot is saved, as SVG.
    plot: str | os.PathLike[str] | None


_RANGES = {
    "mismatches": (0, None),
    "at_least": (2, None),
    "min_length": (1, None),
    "top": (1, None),
    "window": (1, None),
    "max_memory": (1, None),
    "separator": (0, 2**32 - 1),
    "threads": (1, 1024),
}


class Settings:
    """Options of the right types, with the defaults of those that were not given."""

    mismatches = 0
    at_least: int | None = None
    min_length: int | None = None
    top: int | None = None
    window: int | None = None
    separator: int | None = None
    threads: int | None = None
    max_memory: int | None = None
    all = repeat = spans = pairs = unique = whole = both_strands = False
    ignore_case = lines = each_record = gitignore = no_decompress = progress = paired = False
    mask: Sequence[str] = ()
    field: Sequence[str] = ()
    glob: Sequence[str] = ()
    not_in: object = None
    pam: str | None = None
    pam5: str | None = None
    as_: str | None = None
    encoding: str | None = None
    strategy = "auto"
    plot: str | None = None
    # Only `clean` takes these.
    cut = drop = keep = share = None

    def __init__(self, options: Mapping[str, object]) -> None:
        for name, value in options.items():
            if name not in Options.__optional_keys__:
                raise TypeError(f"unexpected keyword argument {name!r}")
            if value is not None:
                setattr(self, name, _checked(name, value))

    def adding(self, attributes: Mapping[str, object]) -> Self:
        """Sets some that are no `Options`."""
        vars(self).update(attributes)
        return self

    @property
    def needs_dna(self) -> bool:
        return self.both_strands or bool(self.pam or self.pam5)


def _checked(name: str, value: Any) -> object:
    if name == "max_memory" and isinstance(value, str):
        value = _size(value)
    if name in _RANGES:
        return _number(name, value, *_RANGES[name])
    if name == "not_in":
        return value
    if name == "plot":
        return os.fspath(value)
    if isinstance(getattr(Settings, name), bool):
        if value not in (False, True):
            raise TypeError(f"{name} is True or False, not {value!r}")
        return bool(value)
    is_list = isinstance(getattr(Settings, name), tuple)
    values = list(value) if is_list and isinstance(value, list | tuple) else [value]
    if not all(isinstance(each, str) for each in values):
        raise TypeError(f"{name} is a str, not {value!r}")
    return values if is_list else None if (name, value) == ("as_", "auto") else value


def _number(name: str, value: Any, least: int, most: int | None) -> int:
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} is a whole number, not {value!r}")
    number = operator.index(value)
    if number < least or (most is not None and number > most):
        end = "on" if most is None else f"to {most}"
        raise ValueError(f"{name} is a whole number from {least} {end}, not {number}")
    # A larger number means the same.
    return min(number, sys.maxsize)


def _size(size: str) -> int:
    parts = re.fullmatch(r"(\d+(?:\.\d+)?) *([KMGT]?)(?:I?B)?", size.upper())
    if parts is None:
        raise ValueError(f"max_memory is a size such as '512M' or '4G', not {size!r}")
    return int(float(parts[1]) * 1024 ** " KMGT".index(parts[2] or " "))

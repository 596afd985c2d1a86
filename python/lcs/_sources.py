"""What users pass, as inputs of the reader: files, records in memory, or documents."""

import dataclasses
import json
import numbers
import os
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, is_dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ._strings import Held, hold, plain


class Content(NamedTuple):
    """A file in memory. Documents that were given as `dict`s make one with no name."""

    name: str
    content: bytes


@dataclass(slots=True)
class Records:
    """Strings in memory, each of which is a record."""

    strings: list[Held]
    #: Those of the first strings. An empty name is none.
    names: list[str] = field(default_factory=list)
    #: Whether some are sequences of Biopython.
    are_sequences: bool = False

    def extend(self, later: "Records") -> None:
        if later.names:
            self.names += [""] * (len(self.strings) - len(self.names)) + later.names
        self.strings += later.strings
        self.are_sequences |= later.are_sequences


#: One input.
Source = Path | Content | Records


def source_of(string: object, fields: Sequence[str] = ()) -> Source:
    """With `fields`, a `dict` is a document."""
    if type(string) in (str, bytes, list):
        return Records([hold(string)])
    if isinstance(string, os.PathLike):
        return Path(string)
    string = plain(string)
    if isinstance(string, Content | Records):
        return string
    if isinstance(string, Mapping):
        return document(string) if fields else _named_records(string)
    if (letters := _sequence(string)) is not None:
        name = getattr(string, "id", "")
        return Records([letters], [name] if name and name != "<unknown id>" else [], True)
    return Records([hold(string)])


def document(members: Mapping[Any, Any]) -> Content:
    """It becomes a line of JSON, so that its fields are read as those of a file are."""
    return Content("", json.dumps(members, default=_as_json).encode())


def _as_json(value: Any) -> object:
    if (known := plain(value)) is not value:
        return known
    if isinstance(value, Mapping):
        return dict(value)
    if is_dataclass(value):
        return {each.name: getattr(value, each.name) for each in dataclasses.fields(value)}
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, bytes | bytearray):
        return value.decode(errors="surrogateescape")
    for method in ("to_pylist", "to_list", "tolist", "model_dump"):
        if hasattr(value, method):
            return getattr(value, method)()
    if isinstance(value, Sequence | Set | Iterator):
        return list(value)
    return str(value) if (letters := _sequence(value)) is None else letters


def _named_records(strings: Mapping[Any, Any]) -> Records:
    records = Records([], list(map(str, strings)))
    for name, string in strings.items():
        letters = _sequence(string)
        records.are_sequences |= letters is not None
        try:
            records.strings.append(hold(string) if letters is None else letters)
        except TypeError as error:
            raise TypeError(f"{name!r}: {error}; for a document, name its text with field") from None
    return records if strings else Records([""])


def _sequence(string: Any) -> str | None:
    """The letters of a `Seq` or a `SeqRecord`. Biopython need not be installed."""
    modules = {each.__module__ for each in type(string).__mro__}
    if "Bio.SeqRecord" in modules:
        return "" if string.seq is None else str(string.seq)
    return str(string) if "Bio.Seq" in modules else None


def is_one_string(given: object) -> bool:
    """Whether it can only be meant as one, though it may be iterable."""
    return isinstance(given, os.PathLike | str | bytes | Mapping) or _sequence(given) is not None


def backgrounds(given: Any, of_items: bool) -> list[Any]:
    """`not_in` is one string, or several. Beside strings `of_items`, a list of `str` is one."""
    if is_one_string(given):
        return [given]
    items = hold(list(given) if isinstance(given, Iterator | Set) else given)
    if not isinstance(items, tuple):
        return [items] if items else []
    are_words = of_items and all(isinstance(item, str | bytes) for item in items)
    return [items] if are_words else list(items)


def note_on_path(string: object) -> list[str]:
    """The note on a `str` that may have been meant as a path, if it is one."""
    if not isinstance(string, str) or len(string) >= 1000:
        return []
    is_path = os.path.isfile(string) or ("/" in string[1:] and os.path.isdir(string))
    note = f"{string!r} is taken as a string; for what is saved there, give a pathlib.Path"
    return [note] if is_path else []

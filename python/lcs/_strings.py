"""From what users pass as a string to letters that can be compared."""

import os
from array import array
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from . import _native
from ._warnings import warn


class ArrayLike(Protocol):
    def __array__(self) -> Any: ...


#: What the public functions take.
String: TypeAlias = Sequence[Hashable] | ArrayLike | os.PathLike[str]
#: What the native module compares. An array has unsigned tokens of 32 bits.
Letters: TypeAlias = "str | bytes | array[int]"
#: A string in memory that its owner can no longer change.
Held: TypeAlias = "Letters | tuple[Hashable, ...]"


def hold_or_path(string: object) -> "Held | Path":
    return Path(string) if isinstance(string, os.PathLike) else hold(string)


def hold(string: object) -> Held:
    if type(string) is str or type(string) is bytes:
        return string
    if isinstance(string, str):
        # A subclass may have its own idea of encoding or slicing.
        return str.__str__(string)
    if isinstance(string, list | tuple | range):
        return _of_items(string)
    is_array = isinstance(string, array) or hasattr(string, "__array__")
    if hasattr(string, "__array__"):
        string = string.__array__()
    try:
        view = memoryview(string)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        view = None
    if view is not None and view.ndim != 1:
        raise ValueError(f"a string has one dimension, and this array has {view.ndim}")
    letters = None if view is None else _of_buffer(view, is_array)
    if letters is not None:
        return letters
    if hasattr(string, "tolist"):
        string = string.tolist()
    if not isinstance(string, Sequence):
        raise TypeError(
            "a string is a str, bytes, an array or a sequence of hashable items, "
            f"not {type(string).__name__}"
        )
    return _of_items(string)


def _of_items(items: Sequence[Any]) -> Held:
    try:
        return array("I", iter(items))
    except (TypeError, OverflowError):
        return tuple(items)


def _of_buffer(view: memoryview, is_array: bool) -> "Letters | None":
    if view.format in ("B", "c") and not is_array:
        return view.tobytes()
    code = view.format.lstrip("@=<")
    if code not in ("b", "B", "h", "H", "i", "I", "l", "L", "q", "Q", "n", "N"):
        return None
    tokens = _native.tokens(view.tobytes(), view.itemsize, code.islower())
    return None if tokens is None else array("I", tokens)


def column(strings: Iterable[Any], name: str) -> Iterator[Any]:
    """Refuses what can be iterated, but would not give the strings that it holds."""
    if isinstance(strings, str | bytes | Mapping) or hasattr(strings, "columns"):
        raise TypeError(f"the {name} are a list or a column of strings, not {type(strings).__name__}")
    return iter(strings)


def backgrounds(given: Any, of_items: bool) -> "list[Held | Path]":
    """`not_in` is one string, or several. Beside strings `of_items`, a list of `str` is one."""
    if isinstance(given, os.PathLike | str | bytes):
        given = [given]
    elif isinstance(items := hold(given), tuple):
        are_words = of_items and all(isinstance(item, str | bytes) for item in items)
        given = [items] if are_words else items
    else:
        given = [items] if items else []
    for string in given:
        warn_of_path(string)
    return list(map(hold_or_path, given))


def warn_of_path(string: object) -> None:
    is_short = isinstance(string, str) and len(string) < 1000
    if is_short and (
        os.path.isfile(str(string)) or ("/" in str(string)[1:] and os.path.isdir(str(string)))
    ):
        warn(f"{string!r} is taken as a string; for what is saved there, give a pathlib.Path")


def are_alike(strings: Sequence[Held]) -> bool:
    """Whether equal letters in them have equal numbers already."""
    types = set(map(type, strings))
    if types >= {str, bytes}:
        raise TypeError("cannot compare str with bytes; encode the one or decode the other")
    return types <= {str} or types <= {bytes, array}


def numbered(strings: Sequence[Held]) -> "list[array[int]]":
    """Tokens that are equal where the items are, as keys of a `dict`."""
    numbers: dict[Hashable, int] = {}
    number = numbers.setdefault
    return [array("I", [number(item, len(numbers)) for item in string]) for string in strings]


def comparable(strings: Sequence[Held]) -> Sequence[Letters]:
    return strings if are_alike(strings) else numbered(strings)  # type: ignore[return-value]

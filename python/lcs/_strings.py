"""From what users pass as a string to letters that can be compared."""

import numbers
import os
from array import array
from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations
from typing import Any, Protocol, TypeAlias

from . import _native


class ArrayLike(Protocol):
    def __array__(self) -> Any: ...


class Indexed(Protocol):
    """Such as the `Seq` and the `SeqRecord` of Biopython."""

    def __getitem__(self, index: Any, /) -> Any: ...


#: What the public functions take.
String: TypeAlias = (
    Sequence[Hashable] | ArrayLike | Indexed | Mapping[str, Any] | os.PathLike[str] | None
)
#: What the native module compares. An array has unsigned tokens of 32 bits.
Letters: TypeAlias = "str | bytes | array[int]"
#: A string in memory that its owner can no longer change. An empty one goes with those of any type.
Held: TypeAlias = "Letters | tuple[Hashable, ...]"


def plain(value: object) -> Any:
    """A value of a column as Python has it, and `None` if it is missing."""
    if hasattr(value, "as_py"):
        value = value.as_py()
    is_nan = isinstance(value, numbers.Real) and value != value
    return None if is_nan or type(value).__name__ in ("NAType", "NaTType") else value


def hold(string: object) -> Held:
    if type(string) is str or type(string) is bytes:
        return string
    string = plain(string)
    if string is None:
        return ""
    # A subclass may have its own idea of encoding or slicing.
    if isinstance(string, str):
        return str.__str__(string)
    if isinstance(string, bytes):
        return bytes.__getitem__(string, slice(None))
    if isinstance(string, list | tuple | range):
        return _of_items(string)
    buffer = string.__array__() if hasattr(string, "__array__") else string
    try:
        view = memoryview(buffer)
    except (TypeError, ValueError):
        view = None
    if view is not None and view.ndim != 1:
        raise ValueError(f"a string has one dimension, and this array has {view.ndim}")
    is_array = isinstance(string, array) or hasattr(string, "__array__")
    letters = None if view is None else _of_buffer(view, is_array)
    if letters is not None:
        return letters
    # A column lists its own items, since as an array its integers are floats once one is missing.
    for method in ("to_pylist", "to_list", "tolist"):
        if hasattr(string, method):
            return _of_items(list(map(_item, getattr(string, method)())))
    items = buffer.tolist() if hasattr(buffer, "tolist") else buffer
    if not isinstance(items, Sequence):
        raise TypeError(
            "a string is a str, bytes, an array or a sequence of hashable items, "
            f"not {type(string).__name__}"
        )
    return _of_items(items)


def _item(item: object) -> object:
    """A missing item of a column keeps its place, and is equal to no other."""
    return item if type(item) in (str, int) or plain(item) is not None else float("nan")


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


def sort_of(string: Held) -> str | None:
    """What its letters are, in a user's words; `None` if it has none."""
    if not string:
        return None
    if not isinstance(string, tuple):
        return "text" if isinstance(string, str) else "bytes" if isinstance(string, bytes) else "tokens"
    lengths = [len(item) for item in string if isinstance(item, str)]
    if lengths and max(lengths) == 1:
        return "a list of characters"
    return "a list of strings" if len(lengths) == len(string) else "a list of items"


#: The sorts that have no letter in common, whatever they hold.
_APART = {
    "text": {"bytes", "tokens", "a list of strings", "a list of items"},
    "bytes": {"a list of characters", "a list of strings"},
    "tokens": {"a list of strings"},
    "a file": {"a list of characters", "a list of strings", "a list of items"},
}


def check_sorts(one: str | None, other: str | None) -> None:
    if {one, other} == {"text", "bytes"}:
        raise TypeError("cannot compare str with bytes; encode the one or decode the other")
    if other in _APART.get(one or "", ()) or one in _APART.get(other or "", ()):
        raise TypeError(f"{one} cannot match {other}; give both in the same form")


def are_alike(strings: Sequence[Held]) -> bool:
    """Whether equal letters in them have equal numbers already. Refuses those that can have none."""
    types = {type(string) for string in strings if string}
    if types <= {str} or types <= {bytes, array}:
        return True
    if types != {tuple}:
        for one, other in combinations(sorted(set(filter(None, map(sort_of, strings)))), 2):
            check_sorts(other, one)
    return False


def numbered(strings: Sequence[Held]) -> "list[array[int]]":
    """Tokens that are equal where the items are, as keys of a `dict`."""
    known: dict[Hashable, int] = {}
    number = known.setdefault
    return [array("I", [number(item, len(known)) for item in string]) for string in strings]


def comparable(strings: Sequence[Held]) -> Sequence[Letters]:
    if are_alike(strings):
        return [string or "" for string in strings]  # type: ignore[misc]
    return numbered(strings)

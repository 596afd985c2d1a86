"""difflib's `SequenceMatcher`, with the matches found by the engine."""

import difflib
from collections.abc import Callable, Sequence
from typing import Any

from . import _native
from ._strings import Letters, numbered

#: What difflib makes of `b` beforehand. Here nothing needs it, so it is made if someone asks.
_INDEX = ("b2j", "bjunk", "bpopular")
#: Any other sequence is used as difflib does: `a` is indexed, and `b` is iterated.
_SLICED = (list, tuple, str, bytes)
#: A program may put ours in the place of this.
_Original = difflib.SequenceMatcher


class SequenceMatcher(difflib.SequenceMatcher):  # type: ignore[type-arg]
    """Gives what `difflib.SequenceMatcher` gives with `autojunk=False`, which is the default here.

    With `isjunk`, or with `autojunk=True`, it leaves the work to difflib.

    >>> SequenceMatcher(None, "qabxcd", "abycdf").get_opcodes()[:2]
    [('delete', 0, 1, 0, 0), ('equal', 1, 3, 0, 2)]
    """

    a: Any
    b: Any
    isjunk: Callable[[Any], bool] | None
    autojunk: bool
    matching_blocks: list[difflib.Match] | None
    #: As in difflib, junk is what it was when `b` was set.
    _has_junk = False

    def __init__(
        self,
        isjunk: Callable[[Any], bool] | None = None,
        a: Sequence[Any] = "",
        b: Sequence[Any] = "",
        autojunk: bool = False,
    ) -> None:
        super().__init__(isjunk, a, b, autojunk)

    def set_seq2(self, b: Sequence[Any]) -> None:
        """Sets the second sequence."""
        if b is self.b:
            return
        self._has_junk = bool(self.isjunk or self.autojunk)
        if self._has_junk:
            super().set_seq2(b)
        else:
            if "b2j" in self.__dict__:
                for name in _INDEX:
                    self.__dict__.pop(name, None)
            self.b = b
            self.matching_blocks = self.opcodes = self.fullbcount = None

    def __getattr__(self, name: str) -> Any:
        if name not in _INDEX:
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        indexed = _Original(None, (), self.b, autojunk=False)
        self.__dict__.update({each: getattr(indexed, each) for each in _INDEX})
        return self.__dict__[name]

    def find_longest_match(
        self, alo: int = 0, ahi: int | None = None, blo: int = 0, bhi: int | None = None
    ) -> difflib.Match:
        """The longest match of `a[alo:ahi]` and `b[blo:bhi]`; of several, the earliest."""
        a, b = self.a, self.b
        ahi, bhi = len(a) if ahi is None else ahi, len(b) if bhi is None else bhi
        are_within = 0 <= alo <= ahi <= len(a) and 0 <= blo <= bhi <= len(b)
        if self._has_junk or not are_within:
            return super().find_longest_match(alo, ahi, blo, bhi)
        i, j, size, _ = _native.longest(*_letters(a, alo, ahi, b, blo, bhi), 0) or (0, 0, 0, None)
        return difflib.Match(alo + i, blo + j, size)

    def get_matching_blocks(self) -> list[difflib.Match]:
        """The matches that make up the diff, in order, and then `(len(a), len(b), 0)`."""
        if self.matching_blocks is not None:
            return self.matching_blocks
        # A subclass with its own idea of a match must be asked for each.
        if self._has_junk or type(self).find_longest_match is not _OURS:
            return super().get_matching_blocks()
        a, b = self.a, self.b
        blocks = _native.blocks(*_letters(a, 0, len(a), b, 0, len(b)))
        blocks.append((len(a), len(b), 0))
        self.matching_blocks = [tuple.__new__(difflib.Match, block) for block in blocks]
        return self.matching_blocks


_OURS = SequenceMatcher.find_longest_match


def ratio(a: Sequence[Any], b: Sequence[Any]) -> float:
    """How alike two sequences are, from 0 to 1: difflib's `ratio` with `autojunk=False`, in one call.

    >>> ratio("abcd", "bcde")
    0.75
    """
    if type(a) is str and type(b) is str:
        return _native.ratio(a, b)
    return _native.ratio(*_letters(a, 0, len(a), b, 0, len(b)))


def _letters(a: Any, alo: int, ahi: int, b: Any, blo: int, bhi: int) -> tuple[Letters, Letters]:
    if type(a) is type(b) and type(a) in (str, bytes):
        return a[alo:ahi], b[blo:bhi]
    first, second = numbered(
        [_items(a, alo, ahi), _items(b if type(b) in _SLICED else list(b), blo, bhi)]
    )
    return first, second


def _items(sequence: Any, start: int, end: int) -> Any:
    if type(sequence) in _SLICED:
        return sequence[start:end]
    return [sequence[index] for index in range(start, end)]

from array import array
from collections.abc import Sequence
from os import PathLike
from typing import TypeAlias, final

from ._options import Settings

__all__ = [
    "VERSION",
    "Input",
    "blocks",
    "check_for_queries",
    "kind_of_sequence",
    "lengths",
    "longest",
    "run",
    "tokens",
]

_Letters: TypeAlias = str | bytes | array[int]

VERSION: str

@final
class Input:
    @staticmethod
    def file(path: PathLike[str], /) -> Input: ...
    @staticmethod
    def content(name: str | None, content: bytes, /) -> Input: ...
    @staticmethod
    def strings(strings: Sequence[bytes], names: Sequence[str], first: int, /) -> Input: ...

def run(
    settings: Settings,
    query: Input | None,
    inputs: Sequence[Input],
    not_in: Sequence[Input],
    quotes: bool,
    /,
) -> tuple[bytes, list[str]]: ...
def check_for_queries(settings: Settings, /) -> None: ...
def kind_of_sequence(letters: bytes, /) -> str | None: ...
def longest(
    a: _Letters, b: _Letters, mismatches: int, /
) -> tuple[int, int, int, tuple[int, ...]] | None: ...
def lengths(
    firsts: Sequence[_Letters], seconds: Sequence[_Letters], mismatches: int, threads: int | None, /
) -> list[int]: ...
def blocks(a: _Letters, b: _Letters, /) -> list[tuple[int, int, int]]: ...
def tokens(content: bytes, width: int, is_signed: bool, /) -> bytes | None: ...

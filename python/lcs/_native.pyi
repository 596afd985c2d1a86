from array import array
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias, final

from ._options import Settings

__all__ = [
    "VERSION",
    "Input",
    "Staging",
    "blocks",
    "check_for_queries",
    "copy_spans",
    "deal",
    "kind_of_sequence",
    "lengths",
    "longest",
    "plan",
    "ratio",
    "run",
    "settle",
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

@final
class Staging:
    def __new__(cls, settings: Settings, /) -> Staging: ...
    @property
    def directories(self) -> list[Path]: ...
    def end(self, whole: bool, /) -> None: ...

def plan(
    settings: Settings, query: Input | None, paths: Sequence[Path], /
) -> tuple[tuple[Any, list[tuple[Path, Path]]], list[str]]: ...
def deal(
    settings: Settings, path: Path, number: int, buckets: int, /
) -> tuple[list[bytes | None], list[str]]: ...
def settle(
    settings: Settings, pieces: Sequence[bytes], files: int, /
) -> tuple[list[bytes | None], list[str]]: ...
def copy_spans(
    settings: Settings, path: Path, number: int, spans: Sequence[bytes], /
) -> tuple[bytes, list[str]]: ...
def run(
    settings: Settings,
    query: Input | None,
    inputs: Sequence[Input],
    not_in: Sequence[Input],
    quotes: bool,
    progress: Callable[[str, int, int | None], object] | None,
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
def ratio(a: _Letters, b: _Letters, /) -> float: ...
def tokens(content: bytes, width: int, is_signed: bool, /) -> bytes | None: ...

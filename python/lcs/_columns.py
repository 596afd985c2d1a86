"""Reading the rows of a list, a column, an open file or any other iterable."""

import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from ._options import Settings
from ._sources import Content, is_one_string
from ._strings import plain

#: The start of a file whose lines are not its records: FASTA, FASTQ, an array or a wrapped object of
#: JSON, a Git LFS pointer, Parquet, gzip, bzip2, xz and zstd.
_NOT_BY_LINES = re.compile(
    rb'[>@]\S.*\n[A-Za-z*-]{8,}\s*$|\[\s*\{|\{\s*\n\s*"|version https://git-lfs|PAR1'
    rb"|\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd"
)


def column(strings: Iterable[Any], name: str) -> Iterator[Any]:
    """Refuses what can be iterated, but would not give the strings that it holds."""
    is_table = hasattr(strings, "columns") and getattr(strings, "ndim", 2) != 1
    if is_table or is_one_string(strings):
        raise TypeError(f"the {name} are a list or a column of strings, not {type(strings).__name__}")
    return iter(strings)


def in_row(error: Exception, row: int, name: str) -> Exception:
    """The same error, which says where it is. Rows count from 0."""
    sort = TypeError if isinstance(error, TypeError) else ValueError
    return sort(f"row {row} of the {name}: {error}")


def rows_of(strings: Iterable[Any], name: str, settings: Settings, notes: list[str]) -> Iterator[Any]:
    """As `column`, but lines of JSON are documents, and are not searched as they are written."""
    rows, is_file = column(strings, name), isinstance(strings, io.IOBase)
    seen, lines = _first_lines(rows, is_file)
    rows, objects = chain(seen, rows), list(map(_object_in, lines))
    if settings.as_ in ("text", "lines", "bytes") and not settings.field:
        return rows
    if len(lines) >= (1 if is_file else 2) and None not in objects:
        if settings.field:
            return map(_line_of_json, rows)
        keys = ", ".join(map(repr, list(objects[0] or ())[:12]))
        raise ValueError(
            f"the {name} are JSON Lines; name a field with field (their fields are {keys}), "
            "or compare them as they are written with as_='text'"
        )
    if is_file and _NOT_BY_LINES.match(b"".join(lines).lstrip()):
        raise ValueError(f"the lines of this file are not its {name}; give its pathlib.Path")
    return _with_documents(rows, settings.field, notes) if settings.field else rows


def _first_lines(rows: Iterator[Any], is_file: bool) -> tuple[list[Any], list[bytes]]:
    """The rows that it has taken, and the first two that are not blank, as long as they are lines."""
    seen, lines = [], []
    for row in rows:
        seen.append(row)
        # An iterator may fill one buffer again and again, so after such a row no other may be taken.
        if not isinstance(row, str | bytes) or not (is_file or row[-1:] in ("\n", b"\n")):
            break
        line = _as_bytes(row)
        if b"\n" in line[:-1]:
            break
        if line.strip():
            lines.append(line)
        if len(lines) == 2:
            break
    return seen, lines


def _line_of_json(row: Any) -> Any:
    line = _as_bytes(row).strip() if isinstance(row, str | bytes) else None
    return row if line is None else Content("", line) if line else None


def _with_documents(rows: Iterator[Any], fields: Sequence[str], notes: list[str]) -> Iterator[Any]:
    """A string that is an object with a named field is taken for that. Any other is text."""
    keys = {key for field in fields for key in (field, field.split(".")[0])}
    note = "field is meant to apply to files and dicts; strings of JSON that have it are read as those"
    for row in map(plain, rows):
        may_be_object = isinstance(row, str | bytes) and _as_bytes(row[:20]).lstrip()[:1] == b"{"
        members = _object_in(_as_bytes(row)) if may_be_object else None
        if members is None or keys.isdisjoint(members):
            yield row
        else:
            notes += [note] if note not in notes else []
            yield members


def _as_bytes(line: str | bytes) -> bytes:
    encoded = line.encode(errors="surrogatepass") if isinstance(line, str) else line
    return encoded.removeprefix(b"\xef\xbb\xbf")


def _object_in(text: bytes) -> dict[str, Any] | None:
    try:
        value = json.loads(text.decode(errors="surrogateescape"))
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None

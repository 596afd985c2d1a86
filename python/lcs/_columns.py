"""Reading the rows of a list, a column, an open file or any other iterable."""

import io
import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from ._options import Settings
from ._sources import Content


def column(strings: Iterable[Any], name: str) -> Iterator[Any]:
    """Refuses what can be iterated, but would not give the strings that it holds."""
    is_table = hasattr(strings, "columns") and getattr(strings, "ndim", 2) != 1
    if is_table or isinstance(strings, str | bytes | Mapping):
        raise TypeError(f"the {name} are a list or a column of strings, not {type(strings).__name__}")
    return iter(strings)


def in_row(error: Exception, row: int, name: str) -> Exception:
    """The same error, which says where it is. Rows count from 0."""
    return type(error)(f"row {row} of the {name}: {error}")


def rows_of(strings: Iterable[Any], name: str, settings: Settings) -> Iterator[Any]:
    """As `column`, but lines of JSON are documents, and are not searched as they are written."""
    rows, is_file = column(strings, name), isinstance(strings, io.IOBase)
    # Only a line is followed by a look at the next: an iterator may fill one buffer again and again.
    seen, objects = [], []
    for row in rows:
        seen.append(row)
        if is_file and not row.strip():
            continue
        objects.append(_object_in(row, is_file))
        if objects[-1] is None or len(objects) == 2:
            break
    rows = chain(seen, rows)
    if None in objects or len(objects) < (1 if is_file else 2):
        if (
            is_file
            and settings.field
            and any(_as_bytes(row).lstrip()[:1] in (b"[", b"{") for row in seen)
        ):
            raise ValueError(
                f"the {name} are JSON, but not an object on each line; give a pathlib.Path"
            )
        return rows
    if settings.field:
        return (Content("", _as_bytes(row).strip()) if row.strip() else None for row in rows)
    if settings.as_ not in ("text", "lines", "bytes"):
        keys = ", ".join(map(repr, list(objects[0] or ())[:12]))
        raise ValueError(
            f"the {name} are JSON Lines; name a field with field (their fields are {keys}), "
            "or compare them as they are written with as_='text'"
        )
    return rows


def _as_bytes(line: str | bytes) -> bytes:
    encoded = line.encode(errors="surrogatepass") if isinstance(line, str) else line
    return encoded.removeprefix(b"\xef\xbb\xbf")


def _object_in(row: object, is_of_file: bool) -> dict[str, Any] | None:
    """The object of JSON that `row` is, if it is a line. Only the last of a file may lack its end."""
    if not isinstance(row, str | bytes) or "{" not in repr(row[:20]):
        return None
    line = _as_bytes(row)
    if b"\n" in line[:-1] or not (is_of_file or line.endswith(b"\n")):
        return None
    try:
        value = json.loads(line.decode(errors="replace"))
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None

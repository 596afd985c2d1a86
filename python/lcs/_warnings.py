"""Saying a doubt aloud."""

import sys
import warnings
from collections.abc import Iterable


def warn(notes: Iterable[str]) -> None:
    """Each warning points at the first caller outside the package."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__package__") == __package__:
        level += 1
    for note in notes:
        warnings.warn(note, stacklevel=level)

"""Saying a doubt aloud."""

import sys
import warnings


def warn(note: str) -> None:
    """The warning points at the first caller outside the package."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__package__") == __package__:
        level += 1
    warnings.warn(note, stacklevel=level)

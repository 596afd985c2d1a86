"""The command's messages, for someone who passes keyword arguments."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ._options import Settings

_SHORT_FLAGS = {
    "-a": "--all",
    "-b": "--both-strands",
    "-i": "--ignore-case",
    "-k": "--mismatches",
    "-l": "--min-length",
    "-n": "--top",
    "-q": "--at-least",
    "-r": "--repeat",
    "-t": "--threads",
}
_OWN_WORDS = ("Queries", "spans()")
_FLAG = r"(?<![^ (])(--[a-z-]+|-[a-z])(?: ([\w-]+))?(?![^ ,;:)])"
_VALUES = r"\d+|dna|protein|text|lines|words|code|bytes|u16|u32|lower|runs|paper|latin1|utf-\w+"


def with_keywords(message: str) -> str:
    """A message of the command's, with keyword arguments in the place of its flags."""

    def keyword(flag: re.Match[str]) -> str:
        name, after = _SHORT_FLAGS.get(flag[1], flag[1])[2:].replace("-", "_"), flag[2]
        name = {"as": "as_", "query": "Queries", "spans": "spans()"}.get(name, name)
        if not hasattr(Settings, name) and name not in _OWN_WORDS:
            return flag[0]
        if getattr(Settings, name, None) is False:
            name += "=True"
        elif after and re.fullmatch(_VALUES, after):
            return f"{name}={after if after.isdigit() else repr(after)}"
        return f"{name} {after}" if after else name

    return re.sub(_FLAG, keyword, message)


@contextmanager
def in_pythons_words() -> Iterator[None]:
    try:
        yield
    except (ValueError, MemoryError) as error:
        if type(error) in (ValueError, MemoryError):
            error.args = (with_keywords(str(error)),)
        raise

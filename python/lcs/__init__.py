"""The exact longest common substring of texts, genomes, tokens or files.

>>> import lcs
>>> lcs.longest("banana", "ananas").text
'anana'

A string is a `str`, `bytes`, an array of integers, or a sequence of hashable items. A `pathlib.Path`
is read as the command `lcs` reads it. Keyword arguments are the command's long flags; see `Options`.
"""

from . import dask
from ._clean import Cleaned, clean
from ._matcher import SequenceMatcher, ratio
from ._native import VERSION as _VERSION
from ._options import Options
from ._queries import Queries
from ._query_result import QueryResult
from ._questions import longest, matches, pairs, pairwise, repeats, spans
from ._results import Match, Matches, Occurrence, Pair, Pairs

__version__ = _VERSION
__all__ = [
    "Cleaned",
    "Match",
    "Matches",
    "Occurrence",
    "Options",
    "Pair",
    "Pairs",
    "Queries",
    "QueryResult",
    "SequenceMatcher",
    "clean",
    "dask",
    "longest",
    "matches",
    "pairs",
    "pairwise",
    "ratio",
    "repeats",
    "spans",
]

# Pickles name their classes. These names stay, wherever the code moves.
for _class in (Cleaned, Match, Matches, Occurrence, Pair, Pairs, Queries, QueryResult, SequenceMatcher):
    _class.__module__ = __name__

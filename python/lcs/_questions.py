"""The questions about strings that fit in memory together."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, starmap, zip_longest
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._options import Options, Settings
from ._request import ask, is_verbatim, source_of
from ._results import WHOLE, Match, Matches, occurrence_of, text_of
from ._strings import String, column, comparable, hold_or_path

_ROWS_PER_CALL = 1 << 16
_MISSING: Any = object()
_new = object.__new__


def longest(*strings: String, **options: Unpack[Options]) -> Match | None:
    """A longest substring of all `strings`, or `None` if they share nothing.

    Of several, it is the earliest in the first string, at its earliest place in each.

    >>> longest("the grey cat sat", "a gray cat ran", mismatches=1).text
    ' grey cat '
    """
    if len(strings) != 2 or (options and options.keys() != {"mismatches"}):
        return _longest(strings, options)
    a: Any
    b: Any
    a, b = strings
    mismatches = Settings(options).mismatches if options else 0
    if type(a) is str is type(b):
        found = _native.longest(a, b, mismatches)
    else:
        a, b = hold_or_path(a), hold_or_path(b)
        if isinstance(a, Path) or isinstance(b, Path):
            return _longest((a, b), options)
        first, second = comparable([a, b])
        found = _native.longest(first, second, mismatches)
    if found is None:
        return None
    # Its constructor would take a tenth of a call on short strings.
    match = _new(Match)
    match._found, match._source = found, a
    return match


def _longest(strings: Sequence[object], options: Options) -> Match | None:
    settings = Settings(options)
    if settings.all or settings.top:
        raise TypeError("longest() gives one match; for all or top, call matches()")
    if settings.min_length and not settings.mismatches:
        raise TypeError("longest() needs no min_length; for a list, call matches()")
    return next(iter(_answer(strings, settings)), None)


def matches(*strings: String, **options: Unpack[Options]) -> Matches:
    """The maximal matches of two strings: those of `min_length` letters, or the `top` longest.

    With `all=True` instead, it is every longest substring of any number of strings, each with all its
    occurrences. With none of these, it is what `longest` finds.

    >>> [found.text for found in matches("one two three", "three, one", min_length=3)]
    ['three', 'one']
    """
    return _answer(strings, Settings(options))


def repeats(*strings: String, **options: Unpack[Options]) -> Matches:
    """As `matches`, for what is at two places of all `strings` taken together.

    >>> [place.start for place in repeats("abracadabra")[0].occurrences]
    [0, 7]
    """
    if not options.get("repeat", True):
        raise TypeError("repeats() finds repeats; for repeat=False, call matches()")
    return _answer(strings, Settings({**options, "repeat": True}))


def spans(*strings: String, **options: Unpack[Options]) -> Matches:
    """The stretches of the first string whose windows of `min_length` letters some other string has.

    With `repeat=True`, it is the stretches of all strings whose windows are at an earlier place too.
    Cutting those keeps the first copy. Each span is a match with one occurrence.

    >>> [span.text for span in spans("one fish, two fish", min_length=4, repeat=True)]
    [' fish']
    """
    settings = Settings(options)
    settings.spans = True
    return _answer(strings, settings)


def pairwise(
    firsts: Iterable[String], seconds: Iterable[String], **options: Unpack[Options]
) -> list[int]:
    """The length of the longest match of each first string and the second one in its row.

    Rows are shared among all cores, unless they are files or an option says how to read them.

    >>> pairwise(["banana", "kitten"], ["ananas", "sitting"])
    [5, 3]
    """
    settings = Settings(options)
    if settings.all or settings.top or settings.min_length or settings.plot:
        raise TypeError("pairwise() gives only lengths, so all, top, min_length and plot do not apply")
    rows = zip_longest(column(firsts, "firsts"), column(seconds, "seconds"), fillvalue=_MISSING)
    is_plain = options.keys() <= {"mismatches", "threads"}
    lengths: list[int] = []
    # Other rows are held as they come, in case their iterator fills one buffer again and again.
    held: Iterator[Any] = (row if type(row[0]) is str is type(row[1]) else _held(row) for row in rows)
    while part := list(islice(held, _ROWS_PER_CALL)):
        a: Any
        b: Any
        a, b = zip(*part, strict=True)
        types = {*map(type, a), *map(type, b)}
        if not is_plain or any(issubclass(each, Path) for each in types):
            found = starmap(lambda *row: longest(*row, **options), part)
            lengths += [match.length if match else 0 for match in found]
            continue
        if types not in ({str}, {bytes}):
            a, b = zip(*map(comparable, part), strict=True)
        lengths += _native.lengths(a, b, settings.mismatches, settings.threads)
    return lengths


def _held(row: tuple[String, String]) -> Any:
    if row[0] is _MISSING or row[1] is _MISSING:
        raise ValueError("the two columns differ in length")
    return hold_or_path(row[0]), hold_or_path(row[1])


def _answer(strings: Sequence[object], settings: Settings) -> Matches:
    if not strings:
        raise TypeError("there are no strings to compare")
    held: list[Any] = list(map(hold_or_path, strings))
    quotes = not is_verbatim(settings) or any(isinstance(string, Path) for string in held)
    answer = ask(settings, list(map(source_of, held)), quotes=quotes)

    def match(found: dict[str, Any]) -> Match:
        places = tuple(map(occurrence_of, found["occurrences"]))
        if quotes:
            source, offset = text_of(found["text"], answer["kind"]), WHOLE
        else:
            source, offset = held[places[0].string], places[0].start
        return Match(found["length"], source, offset, places, found["mismatches"])

    result = Matches(map(match, answer["matches"]))
    result.masked = answer.get("masked")
    return result

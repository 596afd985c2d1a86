"""The questions about strings that fit in memory together."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import Any, Unpack

from . import _native
from ._columns import column, in_row
from ._options import Options, Settings
from ._request import Reply, ask
from ._results import Match, Matches, Pair, Pairs
from ._sources import Records, Source, source_of
from ._strings import Held, String, comparable, plain
from ._warnings import warn

_ROWS_PER_CALL = 1 << 16
_BEYOND_END: Any = object()
_new = object.__new__


def longest(*strings: String, **options: Unpack[Options]) -> Match | None:
    """A longest substring of all `strings`, or `None` if they share nothing.

    Of several, it is the earliest in the first string, at its earliest place in each.

    >>> longest("the grey cat sat", "a gray cat ran", mismatches=1).text
    ' grey cat '
    """
    if len(strings) != 2 or (options and options.keys() != {"mismatches"}):
        return _longest(strings, Settings(options))
    a: Any
    b: Any
    a, b = strings
    mismatches = Settings(options).mismatches if options else 0
    if type(a) is str is type(b):
        found = _native.longest(a, b, mismatches)
    else:
        sources = source_of(a), source_of(b)
        if (pair := _bare_pair(sources)) is None:
            return _longest(sources, Settings(options))
        a, (first, second) = pair[0], comparable(pair)
        found = _native.longest(first, second, mismatches)
    if found is None:
        return None
    # Its constructor would take a tenth of a call on short strings.
    match = _new(Match)
    match._found, match._source = found, a
    return match


def _bare_pair(sources: Sequence[Source]) -> list[Held] | None:
    """The strings, if each source is only that, and so needs no reader."""
    bare = [
        each for each in sources if isinstance(each, Records) and not (each.names or each.are_sequences)
    ]
    return [each.strings[0] for each in bare] if len(bare) == 2 else None


def _longest(strings: Sequence[object], settings: Settings) -> Match | None:
    if settings.all or settings.top:
        raise TypeError("longest() gives one match; for all or top, call matches()")
    if settings.min_length:
        raise TypeError("longest() needs no min_length; for a list, call matches()")
    return next(iter(_answer(strings, settings)), None)


def matches(*strings: String, **options: Unpack[Options]) -> Matches:
    """The maximal matches of two strings: those of `min_length` letters, or the `top` longest.

    Of more strings, or with `at_least`, they are the distinct substrings that enough strings have.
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
    Cutting those keeps the first copy, and `all=True` adds that. Each span is a match with one
    occurrence, and a `source`.

    >>> [span.text for span in spans("one fish, two fish", min_length=4, repeat=True)]
    [' fish']
    """
    settings = Settings(options)
    settings.spans = True
    return _answer(strings, settings)


def pairs(*strings: String, **options: Unpack[Options]) -> Pairs:
    """The longest match of each pair of `strings`; with `min_length`, only of those that have one.

    >>> [(pair.strings, pair.covered) for pair in pairs("red fox", "owl", "a red hen", min_length=4)]
    [((0, 2), (4, 4))]
    """
    reply = _reply(strings, Settings(options).adding({"pairs": True}))

    def pair(row: dict[str, Any]) -> Pair:
        covered = row["covered"] and tuple(row["covered"])
        found = _match(reply, row) if row["length"] else None
        return Pair(tuple(row["strings"]), tuple(row["sizes"]), row["length"], covered, found)

    result = Pairs(map(pair, reply.answer["pairs"]))
    result.masked, result.notes = reply.answer.get("masked"), tuple(reply.notes)
    return result


def pairwise(
    firsts: Iterable[String], seconds: Iterable[String], **options: Unpack[Options]
) -> list[int | None]:
    """The length of the longest match of each first string and the second one in its row.

    It is `None` where either is missing. Rows are shared among all cores, unless they are files
    or an option says how to read them.

    >>> pairwise(["banana", "kitten"], ["ananas", "sitting"])
    [5, 3]
    """
    settings = Settings(options)
    if settings.all or settings.top or settings.min_length or settings.plot:
        raise TypeError("pairwise() gives only lengths, so all, top, min_length and plot do not apply")
    rows = zip_longest(column(firsts, "firsts"), column(seconds, "seconds"), fillvalue=_BEYOND_END)
    is_plain = options.keys() <= {"mismatches", "threads"}
    lengths: list[int | None] = []

    def prepared(number: int, row: tuple[Any, Any]) -> Any:
        """The letters of a row for the native module, or else its length."""
        if row[0] is _BEYOND_END or row[1] is _BEYOND_END:
            raise ValueError("the two columns differ in length")
        try:
            values = list(map(plain, row))
            if values[0] is None or values[1] is None:
                return None
            sources = [source_of(value, settings.field) for value in values]
            if is_plain and (pair := _bare_pair(sources)):
                return tuple(comparable(pair))
            found = _longest(sources, settings)
        except (TypeError, ValueError) as error:
            raise in_row(error, number, "columns") from None
        return found.length if found else 0

    # Rows are held as they come, in case their iterator fills one buffer again and again.
    held: Iterator[Any] = (
        row if is_plain and type(row[0]) is type(row[1]) in (str, bytes) else prepared(number, row)
        for number, row in enumerate(rows)
    )
    while part := list(islice(held, _ROWS_PER_CALL)):
        pairs = [row for row in part if type(row) is tuple]
        a, b = zip(*pairs, strict=True) if pairs else ((), ())
        found = iter(_native.lengths(a, b, settings.mismatches, settings.threads))
        lengths += (
            found
            if len(pairs) == len(part)
            else (next(found) if type(row) is tuple else row for row in part)
        )
    return lengths


def _reply(strings: Sequence[object], settings: Settings) -> Reply:
    if not strings:
        raise TypeError("there are no strings to compare")
    reply = ask(settings, [source_of(string, settings.field) for string in strings])
    warn(reply.notes)
    return reply


def _match(reply: Reply, found: dict[str, Any]) -> Match:
    places = tuple(map(reply.occurrence, found["occurrences"]))
    source = reply.occurrence(found["source"]) if "source" in found else None
    return Match(found["length"], *reply.text(found), places, found["mismatches"], source)


def _answer(strings: Sequence[object], settings: Settings) -> Matches:
    reply = _reply(strings, settings)
    result = Matches(_match(reply, found) for found in reply.answer["matches"])
    result.masked, result.notes = reply.answer.get("masked"), tuple(reply.notes)
    return result

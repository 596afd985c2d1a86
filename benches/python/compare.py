"""The Python package beside its peers. `compare.py DATA [--write]` prints a table, or saves it."""

import os
import random
import re
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import cydifflib
import difflib_fast
import pydivsufsort
import pylcs

import lcs

Call = Callable[[str, str], Any]
Pairs = list[tuple[str, str]]

DOCUMENT = Path("benches/results.md")
HEADER = """| Call | lcs | Peer | Ratio | pylcs / lcs | pydivsufsort / lcs |
| --- | --: | --: | --: | --: | --: |
"""
#: Its table of all pairs of letters would take gigabytes beyond this.
MOST_FOR_PYLCS = 20_000
LEAST_TURNS = 3
SECONDS_PER_ROW = 3


def ours(a: str, b: str) -> int:
    found = lcs.longest(a, b)
    return found.length if found else 0


def by_cydifflib(a: str, b: str) -> Any:
    return cydifflib.SequenceMatcher(None, a, b, False).find_longest_match(0, len(a), 0, len(b)).size


def by_suffix_array(a: str, b: str) -> int:
    text = f"{a}\0{b}".encode()
    suffixes = pydivsufsort.divsufsort(text)
    is_first = suffixes < len(a)
    shared = pydivsufsort.kasai(text, suffixes)[:-1]
    return int(shared[is_first[1:] != is_first[:-1]].max())


def opcodes(module: Any) -> Call:
    return lambda a, b: module.SequenceMatcher(None, a, b, False).get_opcodes()


def seconds(call: Call, pairs: Pairs) -> float:
    """The mean time of a call, over enough rounds for a twentieth of a second."""
    started, calls = time.perf_counter(), 0
    while (spent := time.perf_counter() - started) < 0.05:
        for a, b in pairs:
            call(a, b)
        calls += len(pairs)
    return spent / calls


def row(name: str, pairs: Pairs, calls: list[Call | None]) -> str:
    """The first call is ours. All take turns, and must agree."""
    present = [call for call in calls if call]
    for pair in pairs[:20]:
        assert all(call(*pair) == present[0](*pair) for call in present[1:]), name
    started, turns = time.perf_counter(), list[dict[Call, float]]()
    while len(turns) < LEAST_TURNS or time.perf_counter() - started < SECONDS_PER_ROW:
        turns.append({call: seconds(call, pairs) for call in present})

    def ratio(call: Call) -> float:
        """The machine's speed drifts, so only times of the same turn are compared."""
        return statistics.median(turn[call] / turn[present[0]] for turn in turns)

    times = [shown(statistics.median(turn[call] for turn in turns)) for call in present[:2]]
    others = [rounded(ratio(call)) if call else "" for call in [*calls[2:], None, None][:2]]
    cells = [name, *times, f"**{rounded(ratio(present[1]))}**", *others]
    return f"| {' | '.join(cells)} |\n"


def rounded(number: float) -> str:
    return f"{number:.0f}" if number >= 10 else f"{number:.2g}"


def shown(time: float) -> str:
    unit, scale = ("µs", 1e6) if time < 1e-3 else ("ms", 1e3) if time < 1 else ("s", 1)
    return f"{rounded(time * scale)} {unit}"


def rows(data: Path) -> Iterator[str]:
    generator = random.Random(1)
    texts = [(data / name).read_text("ascii", "ignore") for name in ("gcide.txt", "wn.txt")]
    first, second = (" ".join(text[: 10**7].split()) for text in texts)

    def piece(text: str, size: int) -> str:
        start = generator.randrange(len(text) - size)
        return text[start : start + size]

    def unrelated(size: int) -> Pairs:
        return [(piece(first, size), piece(second, size)) for _ in range(max(1, 20_000 // size))]

    def edited(size: int, edits: int) -> Pairs:
        pairs = []
        for a, _ in unrelated(size):
            b = a
            for at in generator.sample(range(size), edits):
                b = b[:at] + piece(second, generator.randrange(3)) + b[at + generator.randrange(3) :]
            pairs.append((a, b))
        return pairs

    for size in [20, 200, 2_000, 20_000, 100_000]:
        table = pylcs.lcs_string_length if size <= MOST_FOR_PYLCS else None
        calls = [ours, by_cydifflib, table, by_suffix_array]
        yield row(f"`longest`, {size:,} characters", unrelated(size), calls)
    accented = [(a.replace("e", "é"), b.replace("e", "é")) for a, b in unrelated(200)]
    yield row("`longest`, 200 characters beyond ASCII", accented, [ours, by_cydifflib])
    for name, pairs in [
        ("20,000 characters, 100 edits", edited(20_000, 100)),
        ("200 characters, 5 edits", edited(200, 5)),
        ("20 unrelated characters", unrelated(20)),
        ("20,000 unrelated characters", unrelated(20_000)),
        ("600 characters of periods 2 and 3", [("ab" * 300, "abb" * 200)]),
    ]:
        yield row(f"`get_opcodes`, {name}", pairs, [opcodes(lcs), opcodes(cydifflib)])
    for size in [20, 200, 2_000, 20_000]:
        for name, pairs in [("unrelated", unrelated(size)), ("edited", edited(size, size // 20))]:
            yield row(f"`ratio`, {size:,} characters, {name}", pairs, [lcs.ratio, difflib_fast.ratio])


def main() -> None:
    table = HEADER
    print(HEADER, end="")
    for line in rows(Path(sys.argv[1])):
        print(line, end="", flush=True)
        table += line
    if "--write" in sys.argv:
        table += f"\nMeasured with Python {sys.version.split()[0]} on {os.cpu_count()} cores.\n"
        place = r"(?s)(?<=<!-- Python -->\n).*?(?=<!-- end of Python -->)"
        DOCUMENT.write_text(re.sub(place, lambda _: table, DOCUMENT.read_text()))


if __name__ == "__main__":
    main()

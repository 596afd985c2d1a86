"""Living in someone else's process: threads, signals and forks."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import lcs


def everything(a, b):
    return (
        lcs.longest(a, b),
        lcs.longest(a[:3000], b[:3000], mismatches=20),
        lcs.matches(a, b, top=3),
        lcs.pairwise([a, b], [b, a]),
        lcs.Queries([a[:50]]).search([b]),
        lcs.SequenceMatcher(None, a[:5000], b[:5000]).ratio(),
    )


def test_it_works_after_a_fork_and_from_several_threads(bases):
    pair = bases(200_000, 1), bases(200_000, 2)
    expected = everything(*pair)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.starmap_async(everything, [pair] * 2).get(timeout=300) == [expected] * 2
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: everything(*pair), range(4))) == [expected] * 4


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_short_calls_start_no_thread():
    """They run outside any pool of ours, so a thread would be of rayon's, which a fork breaks."""
    script = """
import lcs, os, random
a, b = ("".join(random.Random(seed).choices("ACGT", k=50_000)) for seed in (1, 2))
lcs.longest(a, b), lcs.longest("A" * 50_000, "AAC" * 16_000)
lcs.longest(a[:500], b[:500], mismatches=100), lcs.longest(a[:1800], b[:130], mismatches=50)
a, b = a[:1000], b[:1000]
lcs.matches(a, b, min_length=4), lcs.repeats(a, b, both_strands=True, strategy="suffix-array")
lcs.spans(a, b, min_length=5, mask="runs"), lcs.longest(a, b, as_="words")
lcs.SequenceMatcher(None, a, b).ratio()
print(len(os.listdir("/proc/self/task")))
"""
    assert subprocess.check_output([sys.executable, "-c", script]) == b"1\n"


@pytest.mark.parametrize(
    "call",
    [
        lambda a, b, _: lcs.longest(a, b, mismatches=1000),
        lambda a, b, _: lcs.matches(a, b, mismatches=1000),
        lambda a, b, _: lcs.pairwise([a], [b], mismatches=1000),
        lambda a, _, pipe: lcs.Queries([a]).search(pipe),
    ],
)
def test_ctrl_c_ends_a_call_that_would_take_hours(call, bases, tmp_path):
    """The signal comes from a thread of Python's, which runs only if the lock is free."""
    pair, pipe = (bases(5_000_000, 1), bases(5_000_000, 2)), tmp_path / "pipe"
    os.mkfifo(pipe)
    # A process that a shell starts in the background ignores the signal, and then so does Python.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call(*pair, pipe)
    assert lcs.longest("banana", "ananas").length == 5

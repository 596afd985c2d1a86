"""Each question on each type of string, against brute force."""

import array
import gzip
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strings import covered, extension, maximal, texts, triple

import lcs

FORMS = [
    str,
    list,
    lambda text: [(letter, 1) for letter in text],
    lambda text: [-ord(letter) for letter in text],
    lambda text: array.array("L", map(ord, text)),
    lambda text: np.array([ord(letter) for letter in text], dtype=">i8"),
    lambda text: np.repeat(np.array([ord(letter) for letter in text], dtype=np.int32), 2)[::2],
    lambda text: bytes(ord(letter) % 251 for letter in text),
]


@given(texts(most=80), st.sampled_from(FORMS), st.sampled_from([{}, {"strategy": "paper"}]))
def test_the_longest_match_is_the_earliest_and_slices_its_strings(pair, form, options):
    a, b = map(form, pair)
    found, expected = lcs.longest(a, b, **options), maximal(*pair)
    assert (found and triple(found)) == (expected[0] if expected else None)
    for string, place in zip((a, b), found.occurrences if found else [], strict=False):
        assert list(string[place.start : place.end]) == list(found.text)
        assert found == lcs.matches(a, b)[0]


@given(texts(), st.sampled_from(FORMS), st.integers(1, 5))
def test_lists_repeats_and_spans(pair, form, least):
    (a, b), strings = pair, list(map(form, pair))
    long = [match for match in maximal(a, b) if match[0] >= least]
    assert list(map(triple, lcs.matches(*strings, min_length=least))) == long
    assert list(map(triple, lcs.matches(*strings, top=least))) == maximal(a, b)[:least]
    within = [match for match in maximal(a, a) if match[0] >= least and match[1] < match[2]]
    assert list(map(triple, lcs.repeats(strings[0], min_length=least))) == within

    def letters(spans):
        return {at for span in spans for at in range(*span.occurrences[0][1:3])}

    shared = covered(a, least, lambda at: a[at : at + least] in b)
    assert letters(lcs.spans(*strings, min_length=least)) == shared
    copied = covered(a, least, lambda at: a.find(a[at : at + least]) < at)
    assert letters(lcs.spans(strings[0], min_length=least, repeat=True)) == copied


@given(st.lists(texts(most=20), max_size=5), st.integers(0, 2), st.sampled_from(FORMS))
def test_rows_and_mismatches(rows, k, form):
    def longest(a, b):
        return max((extension(a, i, b, j, k) for i in range(len(a)) for j in range(len(b))), default=0)

    firsts, seconds = ([form(row[side]) for row in rows] for side in (0, 1))
    assert lcs.pairwise(firsts, iter(seconds), mismatches=k) == [longest(*row) for row in rows]
    for a, b in rows:
        if found := lcs.longest(a, b, mismatches=k):
            length, i, j = triple(found)
            assert length == longest(a, b)
            assert found.mismatches == [at for at in range(length) if a[i + at] != b[j + at]]


def test_options_apply_to_strings_in_memory():
    assert lcs.longest("xab", "aby", "zzb", at_least=2).text == "ab"
    assert triple(lcs.longest("x\r\nCAFÉ\n", "\r\ncafé\n", ignore_case=True)) == (7, 1, 0)
    assert lcs.longest("So: the Red fox!", "a red, fox", as_="words").text == "Red fox"
    assert lcs.longest("ccAACGGTCAcc", "ATGACCGTTAA", both_strands=True).occurrences[1].strand == "-"
    assert lcs.longest("one\ntwo three", "one\ntwo t", lines=True).occurrences[0].line == 2
    assert lcs.longest([1, 2, 0, 3, 4, 5], [1, 2, 0, 3, 4, 5], separator=0).text == [3, 4, 5]
    assert lcs.longest([1.0, True, "x"], [1, 1, "y"]).length == 2
    assert lcs.longest(bytearray(b"abc"), np.array([98, 99], np.int16)).text == b"bc"
    masked = lcs.matches("-" * 30 + "sign", "sign" + "-" * 30, mask="runs")
    assert (masked[0].text, masked.masked) == ("sign", 60)
    for text in ["the known part", "the kn\ud800wn part"]:
        assert lcs.longest(text + "+new", text + "-new", not_in=[text], window=5).text == "new"
    assert lcs.longest("abcde", "abcde", not_in=pd.Series(["abc", "x"]), window=2).text == "de"
    for items in [["a", "b", "c"], [1, 2, 3]]:
        assert lcs.longest(items, items, not_in=items[:2], window=2).text == items[2:]
    assert lcs.pairwise(["ABC"], ["abc"], ignore_case=True) == [3]


def test_paths_are_read_as_the_command_reads_them(root, tmp_path):
    paths = [root / "samples/reference.fa", root / "samples/assembly.fa"]
    command = [Path(sys.executable).with_name("lcs"), "-f", "json", "-b", "-l", "25", *paths]
    expected = json.loads(subprocess.check_output(command))["matches"]
    found = lcs.matches(*paths, both_strands=True, min_length=25)
    assert [(each.text, each.occurrences) for each in found] == [
        (each["text"], tuple(lcs.Occurrence(**place) for place in each["occurrences"]))
        for each in expected
    ]
    assert lcs.longest(paths[0], "nn" + found[1].text.lower()).length == found[1].length

    file = tmp_path / "long.gz"
    file.write_bytes(gzip.compress(b"one\r\n" + b"two " * 20_000))
    assert lcs.longest(file, file).text == "one\n" + "two " * 20_000
    assert lcs.longest("\r\n\r\ntwo", file).occurrences[0][1:3] == (2, 7)
    assert lcs.longest(b"e\r\nt", file).text == b"e\r\nt"
    np.save(tmp_path / "tokens.npy", np.array([5, 300, 7], np.uint16))
    assert lcs.longest(tmp_path / "tokens.npy", [300, 7, 70_000]).text == [300, 7]
    assert triple(lcs.longest(tmp_path / "tokens.npy", np.array([7], np.uint8))) == (1, 2, 0)
    file.write_bytes(array.array("H", [5, 300, 7]).tobytes())
    assert lcs.longest([300, 7], file, as_="u16").text == [300, 7]


def test_doubts_are_warnings_in_pythons_words(tmp_path):
    file = tmp_path / "a.txt"
    file.write_bytes(b"caf\xe9")
    with pytest.warns(UserWarning, match="name that with encoding") as caught:
        assert lcs.matches(file, file).notes == (str(caught[0].message),)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("strings", "options", "error", "message"),
    [
        ([Path("missing.fa"), "a"], {}, FileNotFoundError, "missing.fa"),
        (["a", b"a"], {}, TypeError, "str with bytes"),
        (["a", 1], {}, TypeError, "not int"),
        (["a", {"a"}], {}, TypeError, "not set"),
        ([[[1]], [[1]]], {}, TypeError, "unhashable"),
        ([np.zeros((2, 2), int), [0]], {}, ValueError, "one dimension"),
        ([], {}, TypeError, "no strings"),
        (["a"], {}, ValueError, "repeat=True"),
        (["a", "a"], {"mismatch": 1}, TypeError, "'mismatch'"),
        (["a", "a"], {"mismatches": -1}, ValueError, "from 0 on"),
        (["a", "a"], {"mismatches": 1.5}, TypeError, "whole number"),
        (["a", "a", "a"], {"mismatches": 1}, ValueError, "^mismatches: "),
        (["a", "a"], {"mask": "upper"}, ValueError, "lower, runs"),
        (["a", "a"], {"window": 3}, ValueError, "window has no effect without not_in"),
        (["a", "a"], {"top": 3}, TypeError, "matches"),
        (["a", "a"], {"max_memory": "1K"}, MemoryError, "max_memory is too low"),
        ([b"a", b"a"], {"encoding": "latin1"}, TypeError, "decode"),
        ([["a"], Path(__file__)], {}, TypeError, "no file"),
        ([[1], Path(__file__)], {}, ValueError, "as_='u16'"),
    ],
)
def test_errors_are_pythons_own(strings, options, error, message):
    with pytest.raises(error, match=message):
        lcs.longest(*strings, **options)


def test_results_are_values():
    found = lcs.matches("one two three" + "." * 10_000, "three, one", min_length=3)
    assert repr(found[1]) == (
        "Match(length=3, text='one', occurrences="
        "[Occurrence(string=0, start=0, end=3), Occurrence(string=1, start=7, end=10)])"
    )
    assert pickle.loads(pickle.dumps(found)) == found and len(pickle.dumps(found)) < 1000
    assert len({*found, lcs.longest("one two three", "three, one")}) == 2
    assert found[0] != lcs.longest("one two THREE", "THREE, one")
    assert len(repr(lcs.matches("a" * 500, "a" * 500, min_length=1))) < 2000
    for frame in (pd.DataFrame, pl.DataFrame):
        assert list(frame(found.to_dict())["start"]) == [8, 0, 0, 7]
        assert len(frame(lcs.matches("a", "b").to_dict())) == 0
    assert lcs.longest(pd.Series(["x", "y"]), pl.Series(["y"])).text == ["y"]
    assert lcs.pairwise(pd.Series(["ab", "c"]), pl.Series(["abc", "d"])) == [2, 0]


def test_the_advice_on_memory_is_near_the_size_of_the_strings():
    with pytest.raises(MemoryError, match=r"needs at least \d\d\d?M"):
        lcs.longest(b"ab" * 10_000_000, b"ba" * 10_000_000, max_memory="30M")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_limit_on_addresses_gives_a_memory_error():
    script = """
import random, resource, lcs
a, b = random.randbytes(30_000_000), random.randbytes(30_000_000)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (200 << 20),) * 2)
try:
    lcs.longest(a, b, strategy="suffix-array", threads=1, max_memory="1G")
except MemoryError:
    print("refused")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.stdout == "refused\n", done.stderr


def test_runs_and_spans_with_mismatches():
    pair = ("the grey cat sat", "the gray cat sit")
    assert [it.mismatches for it in lcs.matches(*pair, mismatches=1, min_length=5)] == [[6, 14]]
    spans = lcs.spans(*pair, mismatches=1, min_length=5, repeat=True, all=True)
    assert [(span.length, span.source.string) for span in spans] == [(16, 1), (16, 0)]
    assert spans.to_dict()["source_string"] == [1, 0]
    assert pickle.loads(pickle.dumps(spans[0])).source == spans[0].source

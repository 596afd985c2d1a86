"""Pairs of strings, and lists for many."""

import itertools
import pickle
import random

import lcs


def test_each_pair_is_what_its_strings_give_alone():
    draw = random.Random(1)
    strings = ["".join(draw.choices("abé", k=size)) for size in (40, 0, 25, 60, 3)]
    found = lcs.pairs(*strings)
    assert sorted(pair.strings for pair in found) == list(itertools.combinations(range(5), 2))
    for pair in found:
        a, b = (strings[number] for number in pair.strings)
        alone = lcs.longest(a, b)
        assert (pair.sizes, pair.covered) == ((len(a), len(b)), None)
        assert (pair.longest and pair.longest.text) == (alone and alone.text)
    for pair in lcs.pairs(*strings, min_length=4):
        a, b = (strings[number] for number in pair.strings)
        spans = lcs.spans(a, b, min_length=4), lcs.spans(b, a, min_length=4)
        assert pair.covered == tuple(sum(span.length for span in side) for side in spans)


def test_pairs_make_columns_and_pickles():
    essays = {"ann": "The red fox runs.", "bo": "No owl.", "cy": "A red fox!"}
    found = lcs.pairs(essays, as_="words", top=2)
    columns = found.to_dict()
    assert (columns["length"], columns["text"]) == ([2, 0], ["red fox", None])
    assert (columns["first_record"], columns["second_string"]) == (["ann", None], [2, 1])
    assert pickle.loads(pickle.dumps(found)) == found


def test_lists_of_many_strings():
    strings = ("one two two", "two, one", "one-two")
    assert [found.text for found in lcs.matches(*strings, min_length=3)] == ["one", "two"]
    assert [found.text for found in lcs.matches(*strings, min_length=3, unique=True)] == ["one"]

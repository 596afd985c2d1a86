"""`SequenceMatcher` against difflib's."""

import copy
import difflib
import pickle
import random

from hypothesis import given, settings
from hypothesis import strategies as st
from strings import texts

import lcs

FORMS = [str, list, tuple, lambda text: text.encode(errors="surrogatepass")]


def assert_same(ours, theirs):
    for method in ["get_matching_blocks", "get_opcodes", "ratio", "quick_ratio", "find_longest_match"]:
        assert repr(getattr(ours, method)()) == repr(getattr(theirs, method)()), method
    assert ours.isjunk or ours.autojunk or lcs.ratio(ours.a, ours.b) == theirs.ratio()
    assert list(ours.get_grouped_opcodes()) == list(theirs.get_grouped_opcodes())


@settings(max_examples=400)
@given(texts(most=90), st.sampled_from(FORMS), st.sampled_from(FORMS), st.data())
def test_every_method_gives_what_difflib_gives(pair, first, second, data):
    a, b = first(pair[0]), second(pair[1])
    ours, theirs = lcs.SequenceMatcher(None, a, b), difflib.SequenceMatcher(None, a, b, False)
    assert_same(ours, theirs)
    bounds = [data.draw(st.integers(0, len(string))) for string in (a, a, b, b)]
    assert ours.find_longest_match(*bounds) == theirs.find_longest_match(*bounds)
    ours.set_seqs(b, a)
    theirs.set_seqs(b, a)
    assert_same(ours, theirs)
    assert (ours.b2j, ours.bjunk, ours.bpopular) == (theirs.b2j, theirs.bjunk, theirs.bpopular)


def test_long_lists_with_many_different_items():
    generator = random.Random(1)
    a = [str(generator.randrange(2000)) for _ in range(3000)]
    for step in (2, 3, 50):
        b = ["new" if at % step == 0 else line for at, line in enumerate(a[500:] + a[:500])][:1200]
        assert_same(lcs.SequenceMatcher(None, a, b), difflib.SequenceMatcher(None, a, b, False))


def test_junk_is_left_to_difflib():
    a, b = "x" + "a b c " * 60, "a b  c" * 20 + "a b c " * 40 + "x"
    exact = lcs.SequenceMatcher(None, a, b).get_opcodes()
    for isjunk, autojunk in [(str.isspace, False), (None, True)]:
        ours = lcs.SequenceMatcher(isjunk, a, b, autojunk)
        assert ours.get_opcodes() != exact
        assert_same(ours, difflib.SequenceMatcher(isjunk, a, b, autojunk))


def test_it_is_a_subclass_that_can_be_subclassed_and_copied():
    class Choosy(lcs.SequenceMatcher):
        def find_longest_match(self, *bounds):
            found = super().find_longest_match(*bounds)
            return found if found.size > 1 else found._replace(size=0)

    assert Choosy(None, "abxc", "abyc").get_matching_blocks() == [(0, 0, 2), (4, 4, 0)]
    ours = lcs.SequenceMatcher(a="abxc", b="abyc")
    assert isinstance(ours, difflib.SequenceMatcher)
    assert pickle.loads(pickle.dumps(ours)).ratio() == copy.deepcopy(ours).ratio() == 0.75


def test_it_can_be_patched_over_difflib(monkeypatch):
    theirs = difflib.SequenceMatcher(None, "abxcd", "abcd")
    monkeypatch.setattr(difflib, "SequenceMatcher", lcs.SequenceMatcher)
    ours = difflib.SequenceMatcher(None, "abxcd", "abcd")
    assert (ours.b2j, ours.bjunk, ours.bpopular) == (theirs.b2j, theirs.bjunk, theirs.bpopular)
    assert difflib.get_close_matches("appel", ["ape", "apple", "peach"]) == ["apple", "ape"]


def test_junk_may_be_set_later_or_by_a_subclass():
    def matchers(base):
        class Spaceless(base):
            def __init__(self, a, b):
                self.isjunk, self.autojunk, self.a, self.b = str.isspace, False, None, None
                self.set_seqs(a, b)

        later = base(None, " abcd", "")
        later.isjunk = str.isspace
        later.set_seq2("abcd abcd")
        return later, Spaceless(" abcd", "abcd abcd")

    for ours, theirs in zip(
        *map(matchers, [lcs.SequenceMatcher, difflib.SequenceMatcher]), strict=True
    ):
        assert_same(ours, theirs)
        assert ours.find_longest_match() == (1, 0, 4)

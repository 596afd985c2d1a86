"""Questions against a streamed corpus, on one machine and on a cluster."""

import json
import os
import pickle
from itertools import product
from pathlib import Path

import dask.bag
import dask.dataframe
import distributed
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strings import covered, maximal, texts

import lcs

QUESTIONS = ["the red fox", "a grey owl", "", "zzz"]
DOCUMENTS = ["red", "one red f", "grey", "ed fox", "", "the red", "y owl", "a grey"]


def best(question, documents, least):
    """The length, the document, the start in that, and the start in the question."""
    found = [
        (-length, number, start, ours)
        for number, document in enumerate(documents)
        for length, start, ours in maximal(document, question)
        if length >= least
    ]
    return min(found, default=None)


@given(texts(count=7, most=20), st.sampled_from([None, 1, 3]), st.integers(0, 4), st.booleans())
def test_a_search_and_a_merge_equal_brute_force(strings, least, cut, as_items):
    questions, documents = strings[:3], strings[3:]
    form = list if as_items else str
    queries = pickle.loads(pickle.dumps(lcs.Queries(map(form, questions), min_length=least)))
    result = queries.search(map(form, documents))
    for index, (question, found) in enumerate(zip(questions, result.matches, strict=True)):
        ours, theirs = found.occurrences if found else (None, None)
        actual = found and (-found.length, theirs.string, theirs.start, ours.start)
        assert actual == best(question, documents, least or 1)
        if least:

            def is_shared(at, question=question):
                return any(question[at : at + least] in each for each in documents)

            assert result.covered[index] == len(covered(question, least, is_shared))
    first, later = (queries.search(map(form, part)) for part in (documents[:cut], documents[cut:]))
    assert first.merge(pickle.loads(pickle.dumps(later))) == result


def test_a_stream_is_searched_in_parts(monkeypatch):
    queries = lcs.Queries([question.encode() for question in QUESTIONS], min_length=4)
    whole = queries.search(document.encode() for document in DOCUMENTS)
    assert (whole.lengths, whole.covered) == ([7, 6, 0, 0], [11, 10, 0, 0])

    def refilled(buffer):
        for document in DOCUMENTS:
            buffer[:] = document.encode()
            yield buffer

    assert queries.search(refilled(bytearray())) == whole
    merges, merge = [], lcs.QueryResult.merge
    monkeypatch.setattr(lcs.QueryResult, "merge", lambda *two: merges.append(1) or merge(*two))
    monkeypatch.setattr(lcs._queries, "_MOST_PART", 200)
    assert queries.search(refilled(bytearray())) == whole and len(merges) == 3


def test_files_serve_as_questions_and_as_documents(root):
    samples = root / "samples"
    options = {"as_": "words", "field": ["question", "text"], "min_length": 5}
    result = lcs.Queries(samples / "questions.jsonl", **options).search(samples / "shards")
    columns = result.to_dict()
    assert (columns["record"], columns["length"]) == (["q1", "q2", "q3"], [20, 0, 7])
    assert columns["corpus_record"] == ["forum-1", None, "notes-1"]
    assert pd.DataFrame(columns).shape == pl.DataFrame(columns).shape == (3, len(columns))

    guide = (samples / "guides.fa").read_text().split()[3]
    queries = lcs.Queries([guide], both_strands=True)
    place = queries.search(["ACGT", samples / "reference.fa"]).matches[0].occurrences[1]
    assert place[:4] == (1, 7000, 7017, "-")
    assert lcs.Queries([]).search(["a"]).lengths == []


def test_a_background_masks_as_it_does_without_queries():
    for form, not_in in product([str, list], ["abc", ["abc"], ["a", "b", "c"], [["a", "b", "c"]]]):
        string, options = form("abcde"), {"not_in": not_in, "window": 2}
        expected = lcs.longest(string, string, **options).length
        assert lcs.Queries([string], **options).search([string]).lengths == [expected], (form, not_in)


def test_what_does_not_fit_is_refused():
    class Broken(Exception):
        pass

    def documents():
        yield "red"
        raise failure

    failure, queries = Broken(), lcs.Queries(QUESTIONS)
    with pytest.raises(Broken) as caught:
        queries.search(documents())
    assert caught.value is failure
    with pytest.raises(ValueError, match="different queries"):
        queries.search(["a"]).merge(lcs.Queries(QUESTIONS[::-1]).search(["a"]))
    with pytest.raises(ValueError, match="mismatches"):
        lcs.Queries(QUESTIONS, mismatches=4, min_length=4)
    with pytest.raises(TypeError, match="list or a column"):
        lcs.Queries("one question")


def test_mix_ups_are_caught(root, tmp_path):
    with pytest.raises(TypeError, match="not DataFrame"):
        lcs.Queries(["a"]).search(pd.DataFrame({"text": ["a"]}))
    with pytest.warns(UserWarning, match="pathlib.Path"):
        lcs.Queries(["a"]).search([__file__])
    with pytest.warns(UserWarning, match="apply to files"):
        lcs.Queries(["a"], field="text").search(['{"text": "a"}'])
    with pytest.raises(ValueError, match="different queries"):
        lcs.Queries([["a"]]).search([["a"]]).merge(lcs.Queries([["b"]]).search([["a"]]))

    text, binary, empty = (tmp_path / name for name in "abc")
    for path, content in [(text, "café".encode()), (binary, b"\0\xffcaf"), (empty, b"")]:
        path.write_bytes(content)
    queries = lcs.Queries(text)
    with pytest.warns(UserWarning, match="binary from its start"):
        as_bytes = queries.search(binary)
    with pytest.raises(ValueError, match="as text and the other as bytes"):
        queries.search(text).merge(as_bytes)
    queries, paths = lcs.Queries(["ACGTTGCA"]), [empty, root / "samples/reference.fa", empty]
    assert lcs.dask.search(queries, paths) == queries.search(paths)


def test_stored_pickles_open(root):
    """The file was written once, and must never be written again."""
    queries, result, found = pickle.loads((root / "python/tests/stored.pickle").read_bytes())
    assert queries == lcs.Queries(QUESTIONS, min_length=4)
    assert result.merge(queries.search(DOCUMENTS[4:])) == queries.search(DOCUMENTS)
    assert found == lcs.matches("one two three", "three, one", min_length=3)


def test_a_cluster_gives_one_search_even_if_a_worker_dies(tmp_path):
    paths = [tmp_path / f"{number}.jsonl" for number in range(len(DOCUMENTS) - 1)]
    for path, document in zip(paths, DOCUMENTS, strict=False):
        path.write_text(json.dumps({"text": document}))
    mark = tmp_path / "died"

    def die_once(document):
        if document == "the red" and not mark.exists():
            mark.touch()
            os._exit(1)
        return document

    of_files = lcs.Queries(QUESTIONS, min_length=4, field="text")
    queries = lcs.Queries(QUESTIONS, min_length=4)
    settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    settings["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(n_workers=2, threads_per_worker=1, **settings):
        assert lcs.dask.search(of_files, map(str, paths)) == of_files.search(paths)
        assert lcs.dask.search(queries, []) == queries.search([])
        bag = dask.bag.from_sequence(DOCUMENTS, npartitions=4).map(die_once)
        assert lcs.dask.search(queries, bag) == queries.search(DOCUMENTS) and mark.exists()
        with pytest.raises(FileNotFoundError, match="missing"):
            lcs.dask.search(queries, [Path("missing")])

        series = dask.dataframe.from_pandas(pd.Series([*DOCUMENTS, None]), npartitions=3)
        assert lcs.dask.search(queries, series) == queries.search([*DOCUMENTS, ""])
        folder = tmp_path / "set"
        folder.mkdir()
        (folder / "README.md").write_text("the red fox")
        (folder / "0.jsonl").write_text('{"text": "one"}\n{"text": "two"}\n')
        with pytest.warns(UserWarning, match="skipped 1 file") as caught:
            lcs.dask.search(of_files, [paths[0], folder])
        assert caught[0].filename == __file__


def test_whole_guides_have_counts_and_hits():
    guides = lcs.Queries(["GATYACA", "CCCCCCC"], whole=True, mismatches=1, pam="NGG")
    documents = ["GATTACATGG", "GATTACATGA", "TTGATCAGAAGG"]
    result = guides.search(documents)
    assert result.counts == result.to_dict()["counts"] == [[1, 1], [0, 0]]
    assert guides.search(documents[:1]).merge(guides.search(documents[1:])) == result
    assert pickle.loads(pickle.dumps(result)) == result
    hits = [(*hit.occurrences[1][:2], hit.mismatches) for hit in guides.hits(iter(documents))]
    assert hits == [(0, 0, []), (2, 2, [5])]


def test_the_fewest_mismatches_win_across_results():
    queries = lcs.Queries(["a red fox"], mismatches=2)
    merged = queries.search(["a rod fix"]).merge(queries.search(["a red fix"]))
    assert (merged.matches[0].occurrences[1].string, merged.matches[0].mismatches) == (1, [7])
    with pytest.raises(TypeError, match="whole=True or a min_length"):
        queries.hits(["a"])
    with pytest.raises(ValueError, match="different queries"):
        merged.merge(lcs.Queries(["a red fox"]).search(["a"]))

"""Strings as other libraries hold them: columns, missing values, sequences and documents."""

import dataclasses
import gzip
import io
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import lcs

TEXTS = ["no", None, "see the red fox run"]
COLUMNS = [
    list,
    pa.array,
    lambda rows: pa.chunked_array([rows[:1], rows[1:]]),
    lambda rows: pa.array(rows).dictionary_encode(),
    pd.Series,
    lambda rows: pd.Series(rows, dtype="string"),
    lambda rows: pd.Series(rows, dtype="category"),
    pl.Series,
    lambda rows: np.array([float("nan") if row is None else row for row in rows], dtype=object),
]


@pytest.mark.parametrize("column", COLUMNS)
def test_a_column_is_its_strings_and_a_missing_value_is_empty(column):
    result = lcs.Queries(["the red fox"]).search(column(TEXTS))
    assert (result.lengths, result.to_dict()["document"]) == ([11], [2])
    assert lcs.Queries(column(TEXTS)).search(["the red fox"]).lengths == [1, 0, 11]
    assert lcs.pairwise(column(TEXTS), ["the red fox"] * 3) == [1, None, 11]


def test_tokens_and_bytes_of_other_libraries_keep_their_values():
    for column in [pa.array, pl.Series, lambda items: pd.Series(items, dtype="Int64")]:
        assert lcs.longest(column([2**60 + 1, None]), column([2**60 + 2, None])) is None
        assert lcs.longest(column([2**60 + 1, None]), [2**60 + 1]).text == [2**60 + 1]
    assert lcs.Queries([[5, 6, 7]]).search(pa.array([[1], None, [6, 7]])).lengths == [2]
    assert lcs.Queries([b"fox"]).search(np.array([b"red", b"a fox"])).lengths == [3]
    assert lcs.longest(np.str_("a fox"), pa.scalar("fox")).text == "fox"


@pytest.mark.parametrize(
    "row", [[{"role": "user", "content": "fox"}], ["the", "fox"], [3, 4], np.arange(3), b"fox", 7]
)
def test_what_cannot_match_text_is_refused_with_its_row(row):
    with pytest.raises(TypeError, match="row 1 of the documents"):
        lcs.Queries(["fox"]).search(["a", row])
    with pytest.raises(TypeError, match="row 1 of the columns"):
        lcs.pairwise(["a", "fox"], ["a", row])


def test_words_match_neither_tokens_nor_turns():
    with pytest.raises(TypeError, match="row 0 of the columns: tokens cannot match a list of strings"):
        lcs.pairwise([[1, 2]], [["the", "fox"]])
    with pytest.raises(TypeError, match="row 0 of the documents"):
        lcs.Queries([["the", "fox"]]).search([[{"content": "the fox"}]])


def test_sequences_of_biopython_are_read_as_sequences():
    record = SeqRecord(Seq("ccGATTACANNNNNNNNNcc"), id="chr1")
    found = lcs.longest(record, Seq("gattacaNNNNNNNNN"))
    assert (found.text, found.occurrences[0].record) == ("GATTACA", "chr1")
    result = lcs.Queries([SeqRecord(Seq("TGTAATC"), id="g")], both_strands=True).search([record])
    assert (result.names, result.lengths) == (["g"], [7])
    assert lcs.Queries(["GATTACA"]).search(record).lengths == [7]
    assert lcs.Queries([Seq("GATTACA")], field="s").search([{"s": "gattaca"}]).lengths == [7]
    with pytest.raises(TypeError, match="not Seq"):
        lcs.Queries(Seq("GATTACA"))


def test_a_dict_is_one_string_of_named_records():
    found = lcs.longest({"one": "the red", "two": " fox ran"}, "the red fox ran")
    assert (found.text, found.occurrences[0].record) == (" fox ran", "two")
    queries = pickle.loads(pickle.dumps(lcs.Queries({"q1": "red", "q2": "zz"})))
    result = queries.search(["a red fox"])
    assert (result.names, result.lengths) == (["q1", "q2"], [3, 0])


def test_documents_may_be_dicts_or_an_open_file():
    turns = [{"content": "hello"}, {"content": "é\r\nthe red fox"}]
    documents = [{"turns": None}, {"id": "b", "turns": turns, "score": float("nan")}]
    lines = "".join(json.dumps(document) + "\n" for document in documents)
    queries = lcs.Queries(["the red fox"], field="turns.content")
    for given in [documents, pa.array(documents), io.StringIO(lines), io.BytesIO(lines.encode())]:
        place = queries.search(given).matches[0].occurrences[1]
        assert (place.string, place.record, place.field) == (1, "b", "turns.1.content")
        assert turns[1]["content"][place.char_start : place.char_end] == "the red fox"
    with pytest.raises(ValueError, match="row 1 of the documents: no field"):
        queries.search([documents[0], {"body": "fox"}])


def test_what_a_document_holds_is_read_whatever_its_type():
    turn = dataclasses.make_dataclass("Turn", ["content"])("café\nnoir")
    queries = lcs.Queries(["café\nnoir"], field="turns")
    for turns in [[turn], iter([turn.content]), np.array([turn.content]), {turn.content}]:
        assert queries.search([{"turns": turns, "score": np.longdouble(1)}]).lengths == [9]
    result = lcs.Queries([[1, 2, 3]], field="ids").search([{"ids": [1]}, None, {"ids": [2, 3]}])
    assert (result.lengths, result.to_dict()["document"]) == ([2], [2])


def test_strings_of_json_with_a_named_field_are_documents():
    queries, line = lcs.Queries(["très chaud"], field="text"), json.dumps({"text": "très chaud"})
    for rows in [[line], pa.array(["{no", None, line]), io.StringIO(f"# exported\n{line}")]:
        with pytest.warns(UserWarning, match="strings of JSON that have it"):
            assert queries.search(rows).lengths == [10]


@pytest.mark.parametrize(
    "content",
    [b">a\nGATTACAG\nATTACA\n", gzip.compress(b"GATTACAGATTACA"), b'[\n{"text": "GATTACAGATTACA"}]'],
)
@pytest.mark.filterwarnings("ignore:.*field has no effect")
def test_an_open_file_whose_lines_are_not_its_records_is_refused(content, tmp_path):
    queries, path = lcs.Queries(["GATTACAGATTACA"], field="text"), tmp_path / "a"
    path.write_bytes(content)
    with path.open("rb") as file, pytest.raises(ValueError, match=r"give its pathlib\.Path"):
        queries.search(file)
    assert queries.search(path).lengths == [14]


def test_keywords_for_files_reach_a_background_and_an_open_file(tmp_path):
    (tmp_path / "a.jsonl").write_text('{"text": "a known"}\n{"text": "part"}\n')
    queries = lcs.Queries(["known+new"], field="text", not_in=tmp_path.glob("*"), window=5)
    assert queries.search(["known+new"]).lengths == [4]
    queries = lcs.Queries(["café"], field="text", encoding="latin1")
    assert queries.search(io.BytesIO(b'{"text": "caf\xe9"}\n')).lengths == [4]


def test_json_lines_need_a_field(tmp_path):
    file = tmp_path / "a.jsonl"
    file.write_text('{"text": "\\u0416 fox"}\n{"text": "two"}\n')
    with file.open() as lines:
        for given in [file, lines]:
            with pytest.raises(ValueError, match=r"JSON Lines; name a field with field \(.*text"):
                lcs.Queries(["Ж fox"], as_="words").search(given)
    assert lcs.Queries(["Ж fox"], as_="words", field="text").search(file).lengths == [2]
    assert lcs.Queries(['{"text"'], as_="text").search(file).lengths == [7]


def test_line_ends_match_those_of_a_file(tmp_path):
    question, file = "one\r\ntwo\r\nthree", tmp_path / "a.jsonl"
    file.write_text(json.dumps({"text": f"zero\r\n{question}"}))
    result = lcs.Queries([question], field="text", min_length=5).search(file)
    assert result.lengths == result.covered == result.sizes == [len(question)]
    assert result.matches[0].text == lcs.longest(question, file, field="text").text == question


def test_half_a_surrogate_pair_is_a_letter():
    assert lcs.longest("xA\ud800b", "a\ud800B", ignore_case=True).text == "A\ud800b"

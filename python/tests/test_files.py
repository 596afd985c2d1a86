"""Files as pyarrow and polars write them give what their documents give as JSON Lines."""

import json

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import lcs

DOCUMENTS = [
    {"id": 7, "text": "a hen", "chat": [{"say": None}, {"say": "the red fox ran"}], "tokens": [1, 2]},
    {"id": None, "text": None, "chat": None, "tokens": None},
    {"id": 9, "text": "é, a red fox", "chat": [], "tokens": [5, 6, 70000, 8]},
]
WRITERS = {
    "snappy": pq.write_table,
    "zstd, in groups": lambda table, path: pq.write_table(table, path, 1, compression="zstd"),
    "gzip, version 2": lambda table, path: pq.write_table(
        table, path, compression="gzip", use_dictionary=False, data_page_version="2.0"
    ),
    "polars": lambda table, path: pl.DataFrame(table).write_parquet(path),
    "polars, lz4": lambda table, path: pl.DataFrame(table).write_parquet(path, compression="lz4"),
}


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
@pytest.mark.parametrize(
    ("field", "other", "length"),
    [
        ("text", "my red fox", 8),
        ("chat.say", "the red hen", 8),
        ("chat", "ran", 3),
        ("tokens", [6, 70000], 2),
    ],
)
def test_parquet_is_read_as_json_is(tmp_path, write, field, other, length):
    write(pa.Table.from_pylist(DOCUMENTS), tmp_path / "a.parquet")
    (tmp_path / "a.jsonl").write_text("".join(f"{json.dumps(row)}\n" for row in DOCUMENTS))

    def found(name):
        match = lcs.longest(tmp_path / name, other, field=field)
        at = match.occurrences[0]
        return match.length, at.record, at.line, at.field, at.char_start, at.char_end

    assert found("a.parquet") == found("a.jsonl")
    assert found("a.parquet")[0] == length


def test_a_table_and_a_missing_column(tmp_path):
    table = pl.DataFrame(DOCUMENTS).select("id", "text")
    table.write_csv(tmp_path / "a.csv", separator=";", include_bom=True)
    table.write_parquet(tmp_path / "a.parquet")
    for path in tmp_path.iterdir():
        assert lcs.longest(path, "my red fox", field="text").occurrences[0].record == "9"
        with pytest.raises(ValueError, match='its fields are "id", "text"'):
            lcs.longest(path, "my red fox", field="body")


def test_code_and_the_choice_of_files(tmp_path):
    for name, content in [("a.py", "x = f( y )"), ("b.md", "x=f(y)+1"), (".gitignore", "*.md")]:
        (tmp_path / name).write_text(content)
    choices = [{}, {"glob": "*.py"}, {"glob": ["!*.md"]}, {"gitignore": True}]
    lengths = [lcs.longest(tmp_path, "f(y) + 1", as_="code", **it).length for it in choices]
    assert lengths == [6, 4, 4, 4]

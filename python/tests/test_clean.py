"""Copies from Python: Parquet as other programs write it, and the same files from a cluster."""

import datetime
import decimal
import json
import lzma
import os
import pickle
import random
import signal
import subprocess
import sys
from pathlib import Path

import distributed
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcs

TEXT = st.none() | st.text("abé😀", max_size=12)
TURNS = st.none() | st.lists(st.none() | st.fixed_dictionaries({"say": TEXT, "n": st.integers(0, 9)}))
TOKENS = st.none() | st.lists(st.integers(0, 2), max_size=9)
SCHEMA = pa.schema(
    {
        "text": pa.large_string(),
        "turns": pa.list_(pa.struct({"say": pa.string(), "n": pa.int8()})),
        "tokens": pa.list_(pa.int32()),
        "day": pa.date32(),
        "price": pa.decimal128(9, 2),
        "tags": pa.map_(pa.string(), pa.float64()),
        "flag": pa.bool_(),
    },
    metadata={"licence": "none"},
)
OTHERS = {"day": datetime.date(2020, 1, 2), "price": decimal.Decimal("1.50"), "tags": [("a", 0.5)]}


def without_repeats(rows, strings_of, length):
    """The rows after a cut, and whether each had a mark. `strings_of` gives a `dict` and its key."""
    seen, left, marked = set(), [], []
    for row in pickle.loads(pickle.dumps(rows)):
        before = after = 0
        for owner, key in strings_of(row):
            string, cut = owner[key] or (), set()
            for start in range(len(string) - length + 1):
                window = tuple(string[start : start + length])
                cut |= set(range(start, start + length)) if window in seen else set()
                seen.add(window)
            if cut:
                rest = [letter for at, letter in enumerate(string) if at not in cut]
                owner[key] = "".join(rest) if isinstance(string, str) else rest
            before, after = before + len(string), after + len(string) - len(cut)
        marked.append(after < before)
        left += [row] if after or not before else []
    return left, marked


def texts(row):
    return [(row, "text"), *((turn, "say") for turn in row["turns"] or () if turn)]


@settings(max_examples=60)
@given(
    rows=st.lists(st.fixed_dictionaries({"text": TEXT, "turns": TURNS, "tokens": TOKENS}), max_size=9),
    of_tokens=st.booleans(),
    is_polars=st.booleans(),
)
def test_parquet_keeps_its_schema_and_its_other_columns(tmp_path_factory, rows, of_tokens, is_polars):
    folder = tmp_path_factory.mktemp("parquet")
    rows = [{"text": "a", "turns": None, "tokens": [7]}, *rows]
    rows = [
        json.loads(json.dumps(row)) | OTHERS | {"flag": bool(at % 2)} for at, row in enumerate(rows)
    ]
    table, path = pa.Table.from_pylist(rows, SCHEMA), folder / "a.parquet"
    if is_polars:
        pl.from_arrow(table).write_parquet(path, row_group_size=4)
    else:
        pq.write_table(table, path, row_group_size=4, compression="gzip")
    original = pq.read_table(path)
    rows, copies = original.to_pylist(), {name: folder / name for name in ("cut", "drop", "keep")}
    field = "tokens" if of_tokens else ["text", "turns.say"]
    result = lcs.clean(path, repeat=True, min_length=3, field=field, **copies)

    left, marked = without_repeats(rows, (lambda row: [(row, "tokens")]) if of_tokens else texts, 3)
    sorts = [
        [row for row, it in zip(rows, marked, strict=True) if it == sort] for sort in (False, True)
    ]
    for (name, copy), expected, summary in zip(
        copies.items(), [left, *sorts], result.files, strict=True
    ):
        written = pq.read_table(copy / "a.parquet")
        assert written.to_pylist() == expected, name
        assert written.schema.equals(original.schema, check_metadata=True)
        assert len(pl.read_parquet(copy / "a.parquet")) == summary["records_out"] == len(expected)
    codecs = [
        pq.read_metadata(it).row_group(0).column(0).compression
        for it in (path, folder / "cut/a.parquet")
    ]
    assert codecs[0] == codecs[1]


def test_a_string_in_a_map_is_not_silently_left_uncut(tmp_path):
    column = pa.array([[("k", "one two")], [("k", "one two six")]], pa.map_(pa.string(), pa.string()))
    pq.write_table(pa.table({"m": column}), tmp_path / "a.parquet")
    with pytest.raises(ValueError, match="in a map, which cannot be cut; use drop"):
        lcs.clean(tmp_path / "a.parquet", repeat=True, min_length=7, field="m", cut=tmp_path / "out")
    assert os.listdir(tmp_path) == ["a.parquet"]


def test_numpy_reads_the_copy_of_an_array(tmp_path):
    np.save(tmp_path / "a.npy", np.array([5, 6, 7, 0] * 30 + [8], dtype=">u2"))
    lcs.clean(tmp_path / "a.npy", repeat=True, min_length=3, separator=0, drop=tmp_path / "out")
    assert np.load(tmp_path / "out/a.npy").tolist() == [5, 6, 7, 0, 8]


def test_questions_in_memory_mark_a_corpus(tmp_path, root):
    shards, question = root / "samples/shards", "The worm that hollows timber below the tide line?"
    options = {"as_": "words", "field": "text", "min_length": 5, "progress": True}
    result = lcs.clean(shards, query=[question, "no"], drop=tmp_path / "out", **options)
    assert result.to_dict()["records_out"] == [2, 1] and result.queries.covered[1] == 0
    assert repr(result).startswith("Cleaned(drop: 3 of 4 records")
    assert lcs.Queries([question], **options).search(tmp_path / "out").lengths == [0]
    with pytest.raises(ValueError, match=r"drop: .* is not empty"):
        lcs.clean(shards, query=[question], drop=tmp_path / "out", **options)
    with pytest.raises(TypeError, match="cut, drop or keep"):
        lcs.clean(shards, repeat=True, min_length=5)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_copy(tmp_path, number):

    (tmp_path / "a.xz").write_bytes(lzma.compress(random.Random(1).randbytes(1 << 20), preset=0) * 8)
    call = "import lcs; lcs.clean('a.xz', query=[b'x' * 30], as_='bytes', min_length=30, cut='out')"
    child = subprocess.Popen([sys.executable, "-c", call], cwd=tmp_path, stderr=subprocess.DEVNULL)
    while not any(os.path.exists(tmp_path / name / "a.xz") for name in os.listdir(tmp_path)):
        assert child.poll() is None
    child.send_signal(number)
    assert child.wait() != 0 and os.listdir(tmp_path) == ["a.xz"]


def tree(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class DiesOnce(distributed.WorkerPlugin):
    """Ends the first worker that has finished a task whose name holds `step`."""

    def __init__(self, step, mark):
        self.step, self.mark = step, mark

    def transition(self, key, start, finish, **_):
        if finish == "memory" and self.step in str(key) and not self.mark.exists():
            self.mark.touch()
            os._exit(1)


def test_a_cluster_writes_the_files_of_one_machine_even_if_a_worker_dies(tmp_path):
    rng, corpus = random.Random(1), tmp_path / "in"
    phrases = [" ".join(rng.choices("abcdefgh", k=12)) for _ in range(40)]
    (corpus / "more").mkdir(parents=True)
    (corpus / "README.md").write_text("A corpus.")
    for name in ("0.jsonl", "1.jsonl", "more/0.jsonl", "more/1.jsonl"):
        rows = (json.dumps({"text": f"{rng.choice(phrases)} {rng.random()}"}) for _ in range(20))
        (corpus / name).write_text("\n".join(rows))
    (corpus / "unique.jsonl").write_text('{"text": "nothing else has these words"}\n')
    cases = {
        "groupby": {"repeat": True, "min_length": 8, "as_": "words"},
        "copy_matches": {"query": phrases[:9], "min_length": 15},
    }
    cluster = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path / "dask"}
    cluster["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(n_workers=2, threads_per_worker=1, **cluster) as client:
        for step, question in cases.items():
            client.register_plugin(DiesOnce(step, tmp_path / f"died-{step}"), name=step)
            results = []
            for name, clean in (("one", lcs.clean), ("many", lcs.dask.clean)):
                copies = {copy: tmp_path / step / name / copy for copy in ("cut", "keep")}
                with pytest.warns(UserWarning, match="skipped 1 file"):
                    results.append(clean(corpus, field="text", **copies, **question))
            assert tree(tmp_path / step / "many") == tree(tmp_path / step / "one")
            assert len(tree(tmp_path / step / "many")) == 10 and results[0].files == results[1].files
            assert 0 < results[0].files[1]["letters_out"] < results[0].files[1]["letters_in"]
            assert (tmp_path / f"died-{step}").exists()

        (corpus / "README.md").unlink()
        with (corpus / "1.jsonl").open("a") as shard:
            shard.write("\n{broken")
        with pytest.raises(ValueError, match=r"1\.jsonl: line 21"):
            lcs.dask.clean(corpus, field="text", cut=tmp_path / "out", **cases["groupby"])
    assert not list(tmp_path.rglob(".lcs-*")) and not Path(tmp_path, "out").exists()

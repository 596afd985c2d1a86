"""Makes the shards: `shards.py DIRECTORY ARCHIVE MANUALS...`. Each file in those is a document."""

import gzip
import json
import sys
import tarfile
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

SHARDS = 16
#: A row group then has some 16 MB of text.
ROWS_PER_GROUP = 1000


def files(archive: str, manuals: list[str]) -> Iterator[tuple[str, bytes]]:
    with tarfile.open(archive, "r|*") as members:
        for member in members:
            if member.isfile() and (file := members.extractfile(member)):
                yield member.name, file.read()
    for folder in manuals:
        for page in sorted(Path(folder).rglob("*.gz")):
            if not page.is_symlink():
                yield str(page.relative_to(folder).with_suffix("")), gzip.decompress(page.read_bytes())


def main(directory: str, archive: str, *manuals: str) -> None:
    documents = [
        {"id": name, "text": content.decode(errors="replace")}
        for name, content in files(archive, list(manuals))
    ]
    for folder in ("jsonl", "parquet"):
        Path(directory, folder).mkdir(parents=True)
    Path(directory, "text").write_text("".join(document["text"] for document in documents))
    for number in range(SHARDS):
        shard = documents[number::SHARDS]
        with pa.CompressedOutputStream(f"{directory}/jsonl/{number:02}.jsonl.zst", "zstd") as out:
            for document in shard:
                out.write(f"{json.dumps(document, ensure_ascii=False)}\n".encode())
        path = f"{directory}/parquet/{number:02}.parquet"
        pq.write_table(pa.Table.from_pylist(shard), path, ROWS_PER_GROUP, compression="zstd")


if __name__ == "__main__":
    main(*sys.argv[1:])

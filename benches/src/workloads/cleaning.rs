//! Writing cleaned copies.

use crate::workload::{Data, Peer, Table, Workload};

const AUDIT_AND_REPACK: &str = r#""$LCS" --quiet -t 2 --as words --field text -l 13 --query "$1" "$2"
ls "$2"/* | xargs -P 2 -I % sh -c 'zstd -dc % | zstd -3 --single-thread' > /dev/null"#;
const REPACK_READS: &str =
    r#"for reads in "$2" "$3"; do pigz -dc "$reads" | pigz -1 -p 2 > /dev/null; done"#;

pub(super) fn cleaning() -> Vec<Workload> {
    let [shards, text, first, sayings] =
        ["shards/jsonl", "shards/text", "shards/jsonl/00.jsonl.zst", "sayings.jsonl"]
            .map(Data::Packaged);
    let reads = ["chrX.fa", "R1.fq.gz", "R2.fq.gz"].map(Data::Packaged);
    let row = |name, inputs: &[Data], flags, peer| Workload {
        peer,
        is_slow: true,
        ..Workload::new(Table::Cleaning, name, inputs, flags)
    };
    let script = |name, program, script| Peer::Script { name, program, script };
    let cut = "-r -l 100 --spans --field text -f bed --cut DIR";
    vec![
        row("shards, `-r -l 100 --cut`", &[shards], cut, Peer::SuffixArrayOf(text)),
        row(
            "the same in half of their size",
            &[shards],
            &format!("{cut} --max-memory 650M"),
            Peer::None,
        ),
        row(
            "all sayings; shards, `--as words -l 13 --drop`",
            &[sayings, shards],
            "--as words --field text -l 13 --drop DIR --query",
            script("lcs, then zstd", "zstd", AUDIT_AND_REPACK),
        ),
        row(
            "chrX; 500,000 pairs of reads, `-b -l 31 --paired --drop`",
            &reads,
            "-b -l 31 --paired --drop DIR --query",
            script("pigz", "pigz", REPACK_READS),
        ),
        row(
            "one shard; the others, `-l 100 --spans`",
            &[first, shards],
            "--field text -l 100 --spans -f bed --glob !00.* --query",
            Peer::Simpler {
                name: "lcs, in memory",
                flags: "--field text -l 100 --spans -f bed --glob !00.*",
            },
        ),
    ]
}

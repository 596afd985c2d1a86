//! Pairs of strings, and lists for many.

use super::inputs::{COL, E536, MG1655};
use crate::workload::{Data, Peer, Table, Workload};

const EACH_WAY: &str = r#"for a in "$1"/*; do for b in "$1"/*; do
    [ "$a" = "$b" ] || "$LCS" --quiet -t 2 -b -l 100 --spans -f bed "$a" "$b" > /dev/null || [ $? = 1 ]
done; done"#;
const EACH_PAIR: &str = r#"for a in "$1"/*; do for b in "$1"/*; do
    [[ ! "$a" < "$b" ]] || "$LCS" --quiet -t 2 -b "$a" "$b"
done; done"#;

pub(super) fn pairs() -> Vec<Workload> {
    let [bacteria, linux, sayings] =
        ["bacteria", "linux-6.1-fs", "sayings.jsonl"].map(|name| [Data::Packaged(name)]);
    let aureus =
        [&[COL][..], &["JKD6008.fa", "N315.fa", "RF122.fa", "USA300.fa"].map(Data::Packaged)]
            .concat();
    let row = |name: &str, inputs: &[Data], flags: &str, more: &str, peer| {
        let row = Workload::new(
            Table::Pairs,
            &format!("{name}, `{flags}`"),
            inputs,
            &format!("{flags} {more}"),
        );
        Workload { peer, is_slow: true, ..row }
    };
    let looped = |name, script| Peer::Script { name, program: "bash", script };
    let spans = |flags| Peer::Simpler { name: "lcs `-r --spans`", flags };
    vec![
        row(
            "twenty bacteria",
            &bacteria,
            "--pairs -b -l 100",
            "-f tsv",
            looped("a loop of `--spans`", EACH_WAY),
        ),
        row(
            "twenty bacteria",
            &bacteria,
            "--pairs -b",
            "-f tsv",
            looped("a loop of lcs", EACH_PAIR),
        ),
        row(
            "the files of Linux fs",
            &linux,
            "--pairs --as code -l 50",
            "",
            spans("-r --spans --as code -l 50"),
        ),
        row(
            "all sayings",
            &sayings,
            "--pairs --as words -l 8",
            "--field text",
            spans("-r --spans --as words -l 8 --field text"),
        ),
        row("five S. aureus", &aureus, "-q 4 -l 100", "-f bed", Peer::ExactSuffixArray),
        row("five S. aureus", &aureus, "-n 100", "-f bed", Peer::ExactSuffixArray),
        row("E. coli MG1655, 536", &[MG1655, E536], "--unique -l 20", "-f paf", Peer::Mummer),
    ]
}

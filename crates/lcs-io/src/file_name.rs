//! What the name of a file says. It counts only where the content leaves a doubt, as in whether a file that cannot
//! be read may be left out of its directory.

use std::collections::HashMap;
use std::path::Path;

const PACKINGS: &[&str] = &[
    "gz", "bgz", "bz2", "xz", "zst", "zstd", "lz4", "lzma", "lz", "zz", "sz", "snappy", "br",
    "zip", "7z",
];

/// That of its content: `jsonl` for `0.jsonl.gz`. It is empty if there is none.
pub(crate) fn extension(path: &str) -> &str {
    let mut parts = name(path).rsplit('.');
    parts.next_back();
    parts.find(|part| !PACKINGS.contains(part)).unwrap_or_default()
}

/// The extension that more than half of `paths` have.
pub(crate) fn usual_extension<'a>(paths: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let mut counts = HashMap::new();
    paths.for_each(|path| *counts.entry(extension(path)).or_insert(0) += 1);
    let all: usize = counts.values().sum();
    counts.into_iter().find_map(|(extension, count)| (2 * count > all).then_some(extension))
}

pub(crate) fn is_json_lines(path: &str) -> bool {
    matches!(extension(path), "jsonl" | "ndjson")
}

pub(crate) fn is_table(path: &str) -> bool {
    ["csv", "tsv", "tab"].iter().any(|known| extension(path).eq_ignore_ascii_case(known))
}

/// Whether it is a README, or has an extension that no file of documents has.
pub(crate) fn is_prose(path: &str) -> bool {
    name(path).to_ascii_lowercase().starts_with("readme")
        || !(is_json_lines(path)
            || is_table(path)
            || matches!(extension(path), "json" | "txt" | ""))
}

fn name(path: &str) -> &str {
    Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
}

/// Whether the name is that of a file of sequences.
pub(crate) fn is_sequences(name: &str) -> bool {
    ["fa", "fasta", "fna", "faa", "fq", "fastq", "gb", "gbk", "gbff", "embl"]
        .contains(&extension(name))
}

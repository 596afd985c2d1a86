//! Coverage-guided fuzzing with libFuzzer, on the stable toolchain.

use std::path::Path;

use anyhow::Result;
use xshell::{Shell, cmd};

/// What lets libFuzzer see which branches an input takes. The readers have no `unsafe` code for a
/// sanitizer to watch; their kernels have tests of their own.
const FLAGS: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares -Ccodegen-units=1";

/// Each follows four bytes that choose the options and the border between the two files.
const SEEDS: [&[u8]; 14] = [
    b">a first\r\nACGTN\r\nacgu\r\n;note\n>b\n>c\nGATTACA\nACGT",
    b"@r\nAC\nGT\n+\n@@\nII\n@s\nGATTACA\n+s\nIIIIIII\n",
    b">p\nMKVLE*X-\n>q\nmkvle\n",
    "дом\r\n😀 line\rtwo\n\nдон".as_bytes(),
    b"\xFF\xFE>\0a\0\n\0A\0C\0\r\0\xFF\xFEG\0T\0",
    b"LOCUS a 4 bp\nACCESSION b\nVERSION b.1\nORIGIN\n 1 acgt\n//\n",
    b"ID   a; SV 1; linear; 4 BP.\nAC   b;\nSQ   Sequence 4 BP;\n acgt 4\n//\n",
    b"H\tVN:Z:1.0\nS\ta\tACGT\tLN:i:4\nS\tb\t*\nL\ta\t+\tb\t-\t0M\n",
    b"##gff-version 3\na\t.\tgene\n##FASTA\n>a\nACGT\n",
    b"C'A\x1A\0\0\0\0\x01\0\0\0\0\0\0\0\x01a\x16\0\0\0\x04\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x1B",
    b"\x93NUMPY\x01\0\x39\0{'descr': '<u2', 'fortran_order': False, 'shape': (2, 1)}\x01\0\x02\0",
    b"{\"id\": 1, \"a\": \"x\\n\\u00e9\"}\n{\"b\": \"y\", \"c\": [{}]}\n",
    b"Title;;\r\nid;a;b\r\n1;\"x\n\"\"y\"\"\";z\r\n;;\r\n",
    b"a\tc\n\"x\" y\tz\n",
];

pub(crate) fn run(sh: &Shell, target: &Path, seconds: u32) -> Result<()> {
    let directory = target.join("fuzz");
    let corpus = sh.create_dir(directory.join("corpus"))?;
    let parquet = sh.read_binary_file("fuzz/seed.parquet")?;
    for (index, seed) in SEEDS.iter().chain([&&parquet[..]]).enumerate() {
        for records in 0..4 {
            let name = format!("seed-{index}-{records}");
            sh.write_file(corpus.join(name), [&[15, 0, records, 255], *seed].concat())?;
        }
    }
    // Naming the target keeps the flags away from build scripts.
    let host = cmd!(sh, "rustc --print host-tuple").read()?;
    let build = cmd!(
        sh,
        "cargo build --locked -p lcs-fuzz --features libfuzzer,libfuzzer-sys/link_libfuzzer --target {host} --target-dir {directory}"
    );
    build.env("RUSTFLAGS", FLAGS).run()?;
    let (fuzzer, seconds) = (directory.join(host).join("debug/readers"), seconds.to_string());
    Ok(cmd!(sh, "{fuzzer} -max_total_time={seconds} -max_len=1000 -timeout=10 -artifact_prefix={directory}/ {corpus}").run()?)
}

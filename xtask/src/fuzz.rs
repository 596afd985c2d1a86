//! Coverage-guided fuzzing with libFuzzer, on the stable toolchain.

use std::path::Path;

use anyhow::Result;
use xshell::{Shell, cmd};

/// What lets libFuzzer see which branches an input takes. The readers have no `unsafe` code for a
/// sanitizer to watch; their kernels have tests of their own.
const FLAGS: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares -Ccodegen-units=1";

/// Each follows three bytes that choose the options and the border between the two files.
const SEEDS: [&[u8]; 5] = [
    b">a first\r\nACGTN\r\nacgu\r\n;note\n>b\n>c\nGATTACA\nACGT",
    b"@r\nAC\nGT\n+\n@@\nII\n@s\nGATTACA\n+s\nIIIIIII\n",
    b">p\nMKVLE*X-\n>q\nmkvle\n",
    "дом\r\n😀 line\rtwo\n\nдон".as_bytes(),
    b"\xFF\xFE>\0a\0\n\0A\0C\0\r\0\xFF\xFEG\0T\0",
];

pub(crate) fn run(sh: &Shell, target: &Path, seconds: u32) -> Result<()> {
    let directory = target.join("fuzz");
    let corpus = sh.create_dir(directory.join("corpus"))?;
    for (index, seed) in SEEDS.iter().enumerate() {
        sh.write_file(corpus.join(format!("seed-{index}")), [&[15, 0, 128], *seed].concat())?;
    }
    // Naming the target keeps the flags away from build scripts.
    let host = cmd!(sh, "rustc --print host-tuple").read()?;
    let build = cmd!(
        sh,
        "cargo build --locked -p lcs-fuzz --features libfuzzer --target {host} --target-dir {directory}"
    );
    build.env("RUSTFLAGS", FLAGS).run()?;
    let (fuzzer, seconds) = (directory.join(host).join("debug/readers"), seconds.to_string());
    Ok(cmd!(sh, "{fuzzer} -max_total_time={seconds} -max_len=600 -timeout=10 -artifact_prefix={directory}/ {corpus}").run()?)
}

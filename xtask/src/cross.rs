//! The other machines that users have: tests on emulated ARM, and a check of types for macOS and Windows.

use std::path::Path;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

const ARM: &str = "aarch64-unknown-linux-gnu";
const CHECKED: [&str; 2] = ["aarch64-apple-darwin", "x86_64-pc-windows-msvc"];
/// The crates that have kernels, and the engine.
const TESTED: [&str; 8] = [
    "lcs-runtime",
    "packed-text",
    "sync-sets",
    "anchor-join",
    "lce-index",
    "wavelet",
    "pair-lcp",
    "lcs-engine",
];
/// Of the goals' tests, those of the longest match. Emulation makes them minutes long.
const GOALS: &str = "tests::exact::";

/// Nothing is linked, so the C libraries need no compiler. This stands in for it, and leaves an empty archive where one is due.
const NO_C_TOOL: &str = r#"#!/bin/sh
for word; do case $word in -out:*) : > "${word#-out:}" ;; esac; done
"#;

/// `options` go to Cargo.
pub(crate) fn check(sh: &Shell, target: &Path, options: &[String]) -> Result<()> {
    let needs = format!(
        "this needs `rustup target add {ARM} {}`, and Debian's qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross",
        CHECKED.join(" ")
    );
    let tool = target.join("no-c-tool");
    sh.write_file(&tool, NO_C_TOOL)?;
    cmd!(sh, "chmod +x {tool}").quiet().run()?;
    for system in CHECKED {
        let tools = ["CC", "AR"].map(|name| (format!("{name}_{system}"), &tool));
        let check = cmd!(sh, "cargo check --locked {options...} --target {system} -p lcs-cli");
        check.envs(tools).run().with_context(|| needs.clone())?;
    }
    sh.set_var("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc");
    sh.set_var(
        "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
        "qemu-aarch64 -L /usr/aarch64-linux-gnu",
    );
    let packages = TESTED.map(|name| format!("--package={name}"));
    cmd!(sh, "cargo test --locked {options...} --target {ARM} --tests {packages...}")
        .run()
        .context(needs)?;
    Ok(cmd!(sh, "cargo test --locked {options...} --target {ARM} -p lcs-core --lib {GOALS}")
        .run()?)
}

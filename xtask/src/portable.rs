//! Linting the kernels as another processor's compiler sees them, with no second toolchain.

use std::path::Path;

use anyhow::Result;
use xshell::{Shell, cmd};

const X86: &str = r#"target_arch = "x86_64""#;
/// No one builds this for an 8-bit controller, so all that is meant for x86-64 drops out.
const NOT_X86: &str = r#"target_arch = "avr""#;

/// Lints a copy of the crates that have code for x86-64, in which that code is switched off.
pub(crate) fn lint(sh: &Shell, target: &Path) -> Result<()> {
    let copy = target.join("portable/sources");
    sh.remove_path(&copy)?;
    sh.create_dir(&copy)?;
    cmd!(sh, "cp -pR Cargo.toml Cargo.lock benches crates fuzz testkit xtask {copy}")
        .quiet()
        .run()?;
    let _inside = sh.push_dir(&copy);
    let mut packages = Vec::new();
    for file in cmd!(sh, "grep -rlF {X86} crates").read()?.lines() {
        sh.write_file(file, sh.read_file(file)?.replace(X86, NOT_X86))?;
        packages.extend(file.split('/').nth(1).map(|name| format!("--package={name}")));
    }
    Ok(cmd!(
        sh,
        "cargo clippy --locked --target-dir {target}/portable {packages...} -- -D warnings"
    )
    .run()?)
}

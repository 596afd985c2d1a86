//! The examples in the release's docs, run against today's code.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

/// Makes `lcs`, and `cargo run ... -- ARGUMENTS`, run today's command.
const PRELUDE: &str = r#"set -eo pipefail
lcs() { "$LCS" "$@"; }
cargo() { while [ "$1" != -- ]; do shift; done; shift; lcs "$@"; }
"#;

/// The pages that have a block of code in this `language`.
pub(super) fn pages(sh: &Shell, released: &Path, language: &str) -> Result<Vec<PathBuf>> {
    let mut pages = sh.read_dir(released.join("docs"))?;
    let homes = [vec![released.to_owned()], sh.read_dir(released.join("crates"))?].concat();
    pages.extend(homes.iter().map(|home| home.join("README.md")));
    let fence = format!("```{language}\n");
    pages.retain(|page| sh.read_file(page).is_ok_and(|text| text.contains(&fence)));
    ensure!(!pages.is_empty(), "the release has no example in {language}");
    Ok(pages)
}

/// Each line that a page shows must still be printed, in its order. The human format may have gained others.
pub(super) fn check_console(sh: &Shell, released: &Path, command: &Path) -> Result<()> {
    let (directory, mut count) = (sh.create_temp_dir()?, 0);
    let pages = pages(sh, released, "console")?;
    let _inside = sh.push_dir(directory.path());
    cmd!(sh, "cp -R {released}/samples .").quiet().run()?;
    for page in pages {
        let text = sh.read_file(&page)?;
        let blocks = text.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (script, shown) = example.split_once('\n').unwrap_or((example, ""));
            let bash =
                cmd!(sh, "bash -c {PRELUDE}{script}").env("LCS", command).env("NO_COLOR", "1");
            let printed = bash.env_remove("COLUMNS").read().context(script.to_owned())?;
            let mut lines = printed.lines().map(str::trim);
            let lost = shown.lines().find(|shown| !lines.any(|line| line == shown.trim()));
            ensure!(lost.is_none(), "`{script}` no longer prints {lost:?}, but\n{printed}");
            count += 1;
        }
    }
    println!("The release's {count} commands print what its docs show.");
    Ok(())
}

/// The pages become the docs of a crate that depends on today's libraries, as a user's would.
pub(super) fn check_rust(sh: &Shell, released: &Path, target: &Path) -> Result<()> {
    let mut manifest = "[workspace]\n[package]\nname = 'examples'\nedition = '2024'\n".to_owned();
    manifest += "[dependencies]\nrayon = '1'\n";
    for library in sh.read_dir("crates")? {
        let name = library.file_name().context("a crate has a name")?.display();
        if library.join("README.md").exists() {
            manifest += &format!("{name}.path = {library:?}\n");
        }
    }
    let module =
        |(number, page)| format!("#[doc = include_str!({page:?})]\npub mod page{number} {{}}\n");
    let source = String::from_iter(pages(sh, released, "rust")?.iter().enumerate().map(module));
    let package = sh.create_dir(target.join("released/examples"))?;
    sh.write_file(package.join("Cargo.toml"), manifest)?;
    sh.write_file(package.join("src/lib.rs"), source)?;
    sh.copy_file("Cargo.lock", &package)?;
    Ok(cmd!(sh, "cargo test --quiet --doc --manifest-path {package}/Cargo.toml --target-dir {package}/target").run()?)
}

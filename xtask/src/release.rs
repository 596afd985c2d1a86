//! The last release, checked out of git and built.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

/// The released commit. Programs that follow its docs must keep working.
const COMMIT: &str = "722bcf8";

/// The directory of its sources.
pub(crate) fn sources(sh: &Shell, target: &Path) -> Result<PathBuf> {
    let directory = target.join("released").join(COMMIT);
    if !directory.exists() {
        let partial = sh.create_dir(directory.with_extension("partial"))?;
        let archive = directory.with_extension("tar");
        let hint = "the released commit is not in this clone; try `git fetch --unshallow`";
        cmd!(sh, "git archive --output {archive} {COMMIT}").quiet().run().context(hint)?;
        cmd!(sh, "tar -xf {archive} -C {partial}").quiet().run()?;
        sh.remove_path(archive)?;
        std::fs::rename(partial, &directory)?;
    }
    Ok(directory)
}

/// Its `lcs` command.
pub(crate) fn command(sh: &Shell, target: &Path) -> Result<PathBuf> {
    let sources = sources(sh, target)?;
    let (_inside, built) = (sh.push_dir(&sources), sources.join("target"));
    cmd!(sh, "cargo build --quiet --locked --release -p lcs-cli --target-dir {built}").run()?;
    Ok(built.join("release/lcs"))
}

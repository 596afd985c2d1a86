//! The release archive: the binary, its manual page, shell completions, docs and licences.

use std::path::Path;

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell as Completions;
use xshell::{Shell, cmd};

use crate::lcs_args::Args;

pub(crate) fn build(sh: &Shell, target: &Path) -> Result<()> {
    cmd!(sh, "cargo build --locked --release -p lcs-cli").run()?;
    let name = format!(
        "lcs-{}-{}",
        env!("CARGO_PKG_VERSION"),
        cmd!(sh, "rustc --print host-tuple").read()?
    );
    let (dist, root) = (target.join("dist"), target.join("dist").join(&name));
    sh.remove_path(&root)?;

    // The layout of a prefix, so that the archive can be unpacked over /usr/local or ~/.local.
    sh.copy_file(target.join("release/lcs"), sh.create_dir(root.join("bin"))?)?;
    write_manual(sh, &root)?;
    let docs = sh.create_dir(root.join("share/doc/lcs"))?;
    for file in ["README.md", "CHANGELOG.md", "LICENSE-MIT", "LICENSE-APACHE"] {
        sh.copy_file(file, &docs)?;
    }
    cmd!(sh, "cp -R docs samples {docs}").quiet().run()?;
    for file in ["benches/results.md", "benches/growth.svg"] {
        sh.copy_file(file, sh.create_dir(docs.join("benches"))?)?;
    }
    Ok(cmd!(sh, "tar -C {dist} -czf {dist}/{name}.tar.gz {name}").run()?)
}

fn write_manual(sh: &Shell, root: &Path) -> Result<()> {
    let mut page = Vec::new();
    clap_mangen::Man::new(Args::command()).render(&mut page)?;
    sh.write_file(root.join("share/man/man1/lcs.1"), page)?;
    for (shell, path) in [
        (Completions::Bash, "share/bash-completion/completions/lcs"),
        (Completions::Zsh, "share/zsh/site-functions/_lcs"),
        (Completions::Fish, "share/fish/vendor_completions.d/lcs.fish"),
    ] {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Args::command(), "lcs", &mut script);
        sh.write_file(root.join(path), script)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_and_the_completions_know_the_flags() {
        let sh = xshell::Shell::new().unwrap();
        let root = sh.create_temp_dir().unwrap();
        super::write_manual(&sh, root.path()).unwrap();
        for path in [
            "share/man/man1/lcs.1",
            "share/bash-completion/completions/lcs",
            "share/zsh/site-functions/_lcs",
        ] {
            assert!(
                sh.read_file(root.path().join(path))
                    .unwrap()
                    .replace('\\', "")
                    .contains("--both-strands")
            );
        }
    }
}

//! Checking that what was released still works: the libraries' API, and the command's output.

mod cases;
mod outputs;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::release;

/// Each seed gives other inputs for every question and format.
const SEEDS: u64 = 12;

pub(crate) fn check(sh: &Shell, target: &Path) -> Result<()> {
    let (api, command) = (check_api(sh, target), check_command(sh, target));
    [&api, &command]
        .into_iter()
        .filter_map(|part| part.as_ref().err())
        .for_each(|error| eprintln!("{error:#}"));
    ensure!(api.is_ok() && command.is_ok(), "this is not compatible with the release");
    Ok(())
}

fn check_api(sh: &Shell, target: &Path) -> Result<()> {
    let hint = "install it with `cargo install --locked cargo-semver-checks`";
    cmd!(sh, "cargo semver-checks --version").quiet().run().context(hint)?;
    let released = release::sources(sh, target)?;
    for library in sh.read_dir(released.join("crates"))? {
        if library.join("src/lib.rs").exists() {
            let name = library.file_name().context("a crate has a name")?;
            // Left to itself, the tool would take any new 0.x version as leave to break things, and
            // would silently skip an unpublished crate that is not named.
            cmd!(sh, "cargo semver-checks --package {name} --baseline-root {library} --release-type minor").run()?;
        }
    }
    Ok(())
}

fn check_command(sh: &Shell, target: &Path) -> Result<()> {
    cmd!(sh, "cargo build --quiet --locked --release -p lcs-cli").run()?;
    let programs = [release::command(sh, target)?, target.join("release/lcs")];
    let (directory, mut runs) = (sh.create_temp_dir()?, 0);
    for (seed, case) in
        (0..SEEDS).flat_map(|seed| cases::of(seed).into_iter().map(move |case| (seed, case)))
    {
        let names = Vec::from_iter((0..case.files.len()).map(|number| format!("file{number}")));
        for (name, content) in names.iter().zip(&case.files) {
            sh.write_file(directory.path().join(name), content)?;
        }
        for (question, format) in cases::QUESTIONS
            .iter()
            .flat_map(|question| outputs::FORMATS.map(|format| (question, format)))
        {
            let flags = format!("{} {question} -f {format}", case.flags);
            let run = |program| {
                Command::new(program)
                    .current_dir(directory.path())
                    .args(flags.split_whitespace())
                    .args(&names)
                    .output()
            };
            let (old, new) = (run(&programs[0])?, run(&programs[1])?);
            outputs::compare(format, question.contains("-k"), &old, &new)
                .with_context(|| format!("`lcs {flags}` on {} of seed {seed}", case.name))?;
            runs += 1;
        }
    }
    println!("The command agrees with the release in {runs} runs.");
    Ok(())
}

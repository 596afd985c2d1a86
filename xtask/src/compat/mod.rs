//! Checking the promises to users of the release: what follows its docs keeps working, and what it stored opens.

mod breaks;
mod cases;
mod examples;
mod outputs;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use self::outputs::Commands;
use crate::{python, release};

/// Each seed gives other inputs for every question and format.
const SEEDS: u64 = 6;

pub(crate) fn check(sh: &Shell, target: &Path) -> Result<()> {
    cmd!(sh, "cargo build --quiet --locked --release -p lcs-cli").run()?;
    let released = release::sources(sh, target)?;
    let commands = Commands { old: release::command(sh, target)?, new: target.join("release/lcs") };
    let parts = [
        examples::check_console(sh, &released, &commands.new),
        examples::check_rust(sh, &released, target),
        check_python(sh, &released, target),
        check_outputs(sh, &commands),
        breaks::check(sh, &commands),
    ];
    let errors = parts.iter().filter_map(|part| part.as_ref().err());
    let failures = errors.inspect(|error| eprintln!("{error:#}")).count();
    ensure!(failures == 0, "this is not compatible with the release");
    Ok(())
}

fn check_python(sh: &Shell, released: &Path, target: &Path) -> Result<()> {
    let (old, new) = (python::of_release(sh, released)?, python::of_today(sh, target)?);
    let (scripts, directory) = (sh.current_dir().join("xtask/python"), sh.create_temp_dir()?);
    let (pages, stored) =
        (examples::pages(sh, released, "pycon")?, directory.path().join("pickle"));
    let _inside = sh.push_dir(released);
    cmd!(sh, "{new} {scripts}/examples.py {pages...}").quiet().run()?;
    cmd!(sh, "{old} {scripts}/pickles.py write {stored}").quiet().run()?;
    Ok(cmd!(sh, "{new} {scripts}/pickles.py check {stored}").quiet().run()?)
}

fn check_outputs(sh: &Shell, commands: &Commands) -> Result<()> {
    let (mut runs, mut answered) = (0, [false; cases::QUESTIONS.len()]);
    for (seed, case) in
        (0..SEEDS).flat_map(|seed| cases::of(seed).into_iter().map(move |it| (seed, it)))
    {
        let directory = sh.create_temp_dir()?;
        for (name, content) in &case.files {
            sh.write_file(directory.path().join(name), content)?;
        }
        for (question, is_answered) in cases::QUESTIONS.iter().zip(&mut answered) {
            for format in outputs::FORMATS {
                let arguments = format!("-f {format} {} {question} {}", case.flags, case.inputs());
                let [old, new] = commands.run(directory.path(), [&arguments; 2])?;
                outputs::compare(format, breaks::may_move_ties(question), &old, &new)
                    .with_context(|| {
                        format!("`lcs {arguments}` on {} of seed {seed}", case.name)
                    })?;
                (runs, *is_answered) = (runs + 1, *is_answered || old.status.code() != Some(2));
            }
        }
    }
    let refused = answered.iter().filter(|&&is_answered| !is_answered).count();
    ensure!(refused == cases::MISFITS, "{refused} questions were refused for every input");
    println!("The command agrees with the release in {runs} runs.");
    Ok(())
}

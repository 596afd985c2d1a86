//! The Python package: its checks, its wheel and its benchmark, in an environment of their own.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

const TEST_REQUIREMENTS: &str = "python/tests/requirements.txt";

pub(crate) fn test(sh: &Shell, target: &Path) -> Result<()> {
    let python = environment(sh, target, "tests", TEST_REQUIREMENTS)?;
    cmd!(sh, "{python} -m ruff format --check").run()?;
    cmd!(sh, "{python} -m ruff check").run()?;
    cmd!(sh, "{python} -m mypy").run()?;
    install(sh, &python, "dev")?;
    cmd!(sh, "{python} -m mypy.stubtest --mypy-config-file pyproject.toml lcs._native").run()?;
    Ok(cmd!(sh, "{python} -m pytest --quiet").run()?)
}

/// Builds the wheel into `directory`, tagged with the oldest systems that it runs on.
pub(crate) fn wheel(sh: &Shell, target: &Path, directory: &Path) -> Result<()> {
    let python = interpreter(sh, target, "wheel")?;
    let setting = "--config-settings=build-args=--compatibility pypi";
    Ok(cmd!(sh, "{python} -m pip wheel --no-deps {setting} --wheel-dir {directory} .").run()?)
}

pub(crate) fn bench(sh: &Shell, target: &Path, options: &[String]) -> Result<()> {
    let python = environment(sh, target, "bench", "benches/python/requirements.txt")?;
    install(sh, &python, "release")?;
    Ok(cmd!(sh, "{python} benches/python/compare.py {target}/data {options...}").run()?)
}

/// A Python that has pyarrow.
pub(crate) fn with_arrow(sh: &Shell, target: &Path) -> Result<PathBuf> {
    environment(sh, target, "tests", TEST_REQUIREMENTS)
}

/// A Python that has today's package, and what its examples need.
pub(crate) fn of_today(sh: &Shell, target: &Path) -> Result<PathBuf> {
    let python = environment(sh, target, "tests", TEST_REQUIREMENTS)?;
    install(sh, &python, "dev").map(|()| python)
}

/// A Python that has the package of the release, whose `sources` never change.
pub(crate) fn of_release(sh: &Shell, sources: &Path) -> Result<PathBuf> {
    let python = interpreter(sh, &sources.join("target"), "package")?;
    if !python.with_file_name("lcs").exists() {
        let (_inside, _own) = (sh.push_dir(sources), sh.push_env("CARGO_TARGET_DIR", "target"));
        install(sh, &python, "dev")?;
    }
    Ok(python)
}

/// As a user would, though with Cargo's `profile`.
fn install(sh: &Shell, python: &Path, profile: &str) -> Result<()> {
    let flags = ["--quiet", "--force-reinstall", "--no-deps"];
    Ok(cmd!(sh, "{python} -m pip install {flags...} --config-settings=profile={profile} .")
        .run()?)
}

fn environment(sh: &Shell, target: &Path, name: &str, requirements: &str) -> Result<PathBuf> {
    let python = interpreter(sh, target, name)?;
    cmd!(sh, "{python} -m pip install --quiet --no-compile --requirement {requirements}").run()?;
    Ok(python)
}

/// The Python of the virtual environment with this `name`, which is made if it is not there.
fn interpreter(sh: &Shell, target: &Path, name: &str) -> Result<PathBuf> {
    sh.set_var("PIP_DISABLE_PIP_VERSION_CHECK", "1");
    let directory = target.join("python").join(name);
    if !directory.join("bin/pip").exists() {
        let made = cmd!(sh, "python3 -m venv {directory}").run();
        made.context("this needs Python 3.11 or later, with its module venv")?;
    }
    Ok(directory.join("bin/python"))
}

//! The repository's tasks, run as `cargo xtask TASK`.

mod compat;
mod compress;
mod cross;
mod data;
mod dist;
mod fuzz;
mod portable;
mod python;
mod release;
// The manual page and the completions are made from the command's own definition.
#[path = "../../crates/lcs-cli/src/args.rs"]
mod lcs_args;

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::thread;

use anyhow::{Context, Result};
use clap::Parser;
use xshell::{Shell, cmd};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check formatting, lints and docs, and run every test
    Test,
    /// Measure lcs beside its peers; `bench -- --help` lists more options
    Bench {
        /// Run the criterion benchmarks of the kernels instead
        #[arg(long)]
        kernels: bool,
        /// Compare the Python package with its peers instead
        #[arg(long, conflicts_with = "kernels")]
        python: bool,
        /// A filter, --quick, --large, --survey or --write
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        options: Vec<String>,
    },
    /// Download the benchmark's Debian packages, and unpack its inputs under target/data
    Data {
        /// Also unpack the two Linux archives for `bench --large`, which take 3 GB
        #[arg(long)]
        large: bool,
    },
    /// Check that the release's examples, outputs and pickles still hold
    Compat,
    /// Test on emulated ARM, and check the command's types for macOS and Windows
    Cross {
        /// Further options for Cargo
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        options: Vec<String>,
    },
    /// Fuzz the readers
    Fuzz {
        /// For how long
        #[arg(default_value_t = 60)]
        seconds: u32,
    },
    /// Build the release archive and the Python wheel under target/dist
    Dist,
}

fn main() -> Result<()> {
    let sh = Shell::new()?;
    sh.change_dir(
        Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("xtask lies in the workspace")?,
    );
    let target = sh
        .current_dir()
        .join(std::env::var_os("CARGO_TARGET_DIR").map_or(PathBuf::from("target"), PathBuf::from));
    match Task::parse() {
        Task::Test => test(&sh, &target),
        Task::Compat => compat::check(&sh, &target),
        Task::Cross { options } => cross::check(&sh, &target, &options),
        Task::Fuzz { seconds } => fuzz::run(&sh, &target, seconds),
        Task::Dist => {
            dist::build(&sh, &target)?;
            python::wheel(&sh, &target, &target.join("dist"))
        }
        Task::Bench { python: true, options, .. } => python::bench(&sh, &target, &options),
        Task::Bench { kernels: true, options, .. } => {
            Ok(cmd!(sh, "cargo bench --locked -p lcs-bench --bench kernels -- {options...}")
                .run()?)
        }
        Task::Bench { options, .. } => bench(&sh, &target, &options),
        Task::Data { large } => data::unpack(&sh, &target, large),
    }
}

fn test(sh: &Shell, target: &Path) -> Result<()> {
    cmd!(sh, "cargo fmt --all --check").run()?;
    cmd!(sh, "cargo clippy --locked --workspace --all-targets --all-features -- -D warnings")
        .run()?;
    portable::lint(sh, target)?;
    cmd!(sh, "cargo clippy --locked -p lcs-io --no-default-features -- -D warnings").run()?;
    cmd!(sh, "cargo doc --locked --workspace --no-deps")
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()?;
    cmd!(sh, "cargo test --locked --workspace --tests --no-run").run()?;
    // Python's checks keep only one core busy, so they run beside the tests of Rust.
    let for_python = sh.clone();
    thread::scope(|scope| {
        let python = scope.spawn(move || python::test(&for_python, target));
        cmd!(sh, "cargo test --locked --workspace --tests").run()?;
        cmd!(sh, "cargo test --locked --workspace --doc").run()?;
        python.join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}

fn bench(sh: &Shell, target: &Path, options: &[String]) -> Result<()> {
    // Two builds, so that the peer's OpenMP stays out of the product.
    cmd!(sh, "cargo build --quiet --locked --release -p lcs-cli").run()?;
    cmd!(sh, "cargo build --quiet --locked --release -p lcs-bench --features peer").run()?;
    let (runner, data) = (target.join("release/lcs-bench"), target.join("data"));
    let released = release::command(sh, target)?;
    Ok(cmd!(sh, "{runner} --data {data} --released {released} {options...}").quiet().run()?)
}

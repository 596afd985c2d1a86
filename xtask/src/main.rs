//! The repository's tasks, run as `cargo xtask TASK`.

mod data;

use std::path::{Path, PathBuf};

use anyhow::Result;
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
        /// A filter, --quick or --write
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        options: Vec<String>,
    },
    /// Download the benchmark's Debian packages, and unpack its inputs under target/data
    Data,
}

fn main() -> Result<()> {
    let sh = Shell::new()?;
    sh.change_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    let target = sh
        .current_dir()
        .join(std::env::var_os("CARGO_TARGET_DIR").map_or(PathBuf::from("target"), PathBuf::from));
    match Task::parse() {
        Task::Test => test(&sh),
        Task::Bench { kernels: true, options } => {
            Ok(cmd!(sh, "cargo bench --locked -p lcs-bench --bench kernels -- {options...}")
                .run()?)
        }
        Task::Bench { options, .. } => bench(&sh, &target, &options),
        Task::Data => data::unpack(&sh, &target.join("data")),
    }
}

fn test(sh: &Shell) -> Result<()> {
    cmd!(sh, "cargo fmt --all --check").run()?;
    cmd!(sh, "cargo clippy --locked --workspace --all-targets --all-features -- -D warnings")
        .run()?;
    // Without all features, as users build it.
    cmd!(sh, "cargo check --locked").run()?;
    cmd!(sh, "cargo doc --locked --workspace --no-deps")
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()?;
    cmd!(sh, "cargo test --locked --workspace").run()?;
    Ok(())
}

fn bench(sh: &Shell, target: &Path, options: &[String]) -> Result<()> {
    // Two builds, so that the peer's OpenMP stays out of the product.
    cmd!(sh, "cargo build --quiet --locked --release -p lcs-cli").run()?;
    cmd!(sh, "cargo build --quiet --locked --release -p lcs-bench --features peer").run()?;
    let (runner, data) = (target.join("release/lcs-bench"), target.join("data"));
    Ok(cmd!(sh, "{runner} --data {data} {options...}").quiet().run()?)
}

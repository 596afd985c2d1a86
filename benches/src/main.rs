//! Runs `lcs` beside its peers. Start it through `cargo xtask bench`, which builds them all.

mod generate;
mod measure;
mod process;
mod tables;
mod workloads;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use crate::measure::{Bench, Measured};
use crate::workloads::{Data, Workload};

/// Measures lcs beside its peers, and checks that their answers agree.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Args {
    /// Run only the workloads whose table or name holds this text
    filter: Option<String>,
    /// Leave out the slow workloads, and take fewer turns. It is the default without `cargo xtask data`
    #[arg(long)]
    quick: bool,
    /// Write docs/benchmarks.md from a whole run
    #[arg(long, conflicts_with_all = ["filter", "quick"])]
    write: bool,
    /// Where the inputs are kept
    #[arg(long, default_value = "target/data")]
    data: PathBuf,
    /// Only generate the inputs
    #[arg(long, hide = true)]
    generate: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let is_missing =
        |input: &Data| matches!(input, Data::Packaged(_)) && !input.path(&args.data).exists();
    let (mut workloads, skipped): (Vec<_>, Vec<_>) =
        workloads::all().into_iter().partition(|w| !w.inputs.iter().any(is_missing));
    let is_quick = args.quick || !skipped.is_empty();
    let filter = args.filter.as_deref().unwrap_or_default().to_lowercase();
    workloads.retain(|w| {
        !(is_quick && w.is_slow)
            && format!("{:?} {}", w.table, w.name).to_lowercase().contains(&filter)
    });
    if args.generate {
        return workloads
            .iter()
            .flat_map(|w| &w.inputs)
            .try_for_each(|&input| generate(input, &args.data));
    }
    ensure!(
        !args.write || skipped.is_empty(),
        "--write needs all the data; run `cargo xtask data`"
    );

    // A child's peak memory starts from its parent's, so this process must stay small.
    let program = std::env::current_exe()?;
    let generated =
        Command::new(&program).args(std::env::args_os().skip(1)).arg("--generate").status()?;
    ensure!(generated.success(), "could not generate the inputs");

    let programs = program.parent().context("the program has no directory")?.to_owned();
    let bench = Bench { programs, data: args.data.clone(), turns: if is_quick { 1 } else { 5 } };
    let mut document = include_str!("../benchmarks.template.md").replace("{{Machine}}", &machine());
    for table in workloads.chunk_by(|a, b| a.table == b.table) {
        document =
            document.replace(&table[0].table.placeholder(), run_table(&bench, table)?.trim_end());
    }
    if !skipped.is_empty() {
        let names: Vec<_> = skipped.iter().map(|workload| workload.name.as_str()).collect();
        println!(
            "\nSkipped until `cargo xtask data` has run: the slow workloads; {}.",
            names.join("; ")
        );
    }
    if args.write {
        fs::write("docs/benchmarks.md", document)?;
    }
    Ok(())
}

/// Prints the table row by row, and returns it.
fn run_table(bench: &Bench, workloads: &[Workload]) -> Result<String> {
    let mut table = workloads[0].table.header();
    print!("\n{:?}\n\n{table}", workloads[0].table);
    let mut above: Option<Measured> = None;
    for workload in workloads {
        let measured = bench.measure(workload).with_context(|| workload.name.clone())?;
        let row = tables::row(&measured, above.as_ref());
        print!("{row}");
        table += &row;
        above = Some(measured);
    }
    Ok(table)
}

fn generate(input: Data, directory: &Path) -> Result<()> {
    let path = input.path(directory);
    if let (Data::Generated { recipe, seed, len }, false) = (input, path.exists()) {
        fs::create_dir_all(directory.join("generated"))?;
        // A file gets its name only once it is whole, and is on disk before anything is timed.
        let partial = path.with_extension("partial");
        let mut out = BufWriter::with_capacity(1 << 20, File::create(&partial)?);
        recipe.write(seed, len, &mut out)?;
        out.flush()?;
        out.get_ref().sync_all()?;
        fs::rename(partial, path)?;
    }
    Ok(())
}

fn machine() -> String {
    let field = |file: &str, name: &str| {
        let text = fs::read_to_string(file).unwrap_or_default();
        let line =
            text.lines().find(|line| line.starts_with(name)).and_then(|line| line.split_once(':'));
        line.map_or("unknown".to_owned(), |(_, value)| value.trim().to_owned())
    };
    let cpu = |name| field("/proc/cpuinfo", name);
    let memory =
        field("/proc/meminfo", "MemTotal").trim_end_matches(" kB").parse::<f64>().unwrap_or(0.0);
    format!(
        "{} (family {}, model {}) with {}, {} cores and {:.0} GiB",
        cpu("model name"),
        cpu("cpu family"),
        cpu("model\t"),
        packed_text::Isa::best(),
        std::thread::available_parallelism().map_or(1, usize::from),
        memory / f64::from(1 << 20),
    )
}

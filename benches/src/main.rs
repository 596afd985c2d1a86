//! Runs `lcs` beside its peers. Start it through `cargo xtask bench`, which builds them all.

mod chart;
mod document;
mod generate;
mod growth_chart;
mod machine;
mod measure;
mod peers;
mod process;
mod programs;
mod query_peers;
mod survey;
mod tables;
mod workload;
mod workloads;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use crate::measure::Measured;
use crate::programs::Bench;
use crate::workload::{Data, Table, Workload};

/// Measures lcs beside its peers, and checks that their answers agree.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Args {
    /// Run only the workloads whose table or name holds this text
    filter: Option<String>,
    /// Run every table. Without it or a filter, only the manual's rows run
    #[arg(long)]
    all: bool,
    /// Leave out the slow workloads, and take fewer turns. It is the default without `cargo xtask data`
    #[arg(long)]
    quick: bool,
    /// Run the workloads at the size of whole genomes instead. They take 25 GB of disk
    #[arg(long)]
    large: bool,
    /// Run every question on every pair of a dozen real files instead, and show the slowest
    #[arg(long, conflicts_with_all = ["quick", "large", "write"])]
    survey: bool,
    /// Put the tables that are run whole into docs/benchmarks.md and benches/results.md
    #[arg(long, conflicts_with = "quick")]
    write: bool,
    /// Where the inputs are kept
    #[arg(long, default_value = "target/data")]
    data: PathBuf,
    /// Compare with the release alone, on the workloads that it takes
    #[arg(long, conflicts_with = "write")]
    no_peers: bool,
    /// The released command
    #[arg(long, hide = true)]
    released: PathBuf,
    /// Only generate the inputs
    #[arg(long, hide = true)]
    generate: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let filter = args.filter.as_deref().unwrap_or_default().to_lowercase();
    let is_chosen = |w: &Workload| {
        let is_named = format!("{:?}: {}", w.table, w.name).to_lowercase().contains(&filter);
        let is_plain = args.filter.is_none() && !args.all && !args.large;
        is_named && (!is_plain || w.is_headline()) && args.large == (w.table == Table::Large)
    };
    let lacks_data = |w: &Workload| {
        w.files()
            .any(|input| matches!(input, Data::Packaged(_)) && !input.path(&args.data).exists())
    };
    let is_quick = args.quick
        || !args.large && workloads::all().iter().any(|w| w.table == Table::Exact && lacks_data(w));
    let chosen = workloads::all().into_iter().filter(is_chosen);
    let (skipped, workloads): (Vec<_>, Vec<_>) =
        chosen.partition(|w| lacks_data(w) || is_quick && w.is_slow);
    if args.generate {
        return workloads
            .iter()
            .flat_map(Workload::files)
            .try_for_each(|input| generate(input, &args.data));
    }

    let program = std::env::current_exe()?;
    let programs = program.parent().context("the program has no directory")?.to_owned();
    let bench = Bench {
        programs,
        data: args.data.clone(),
        released: args.released.clone(),
        with_peers: !args.no_peers,
        settings: Default::default(),
        turns: if is_quick { 1 } else { 5 },
    };
    if args.survey {
        return survey::run(&bench, &filter);
    }

    // A child's peak memory starts from its parent's, so this process must stay small.
    let generated =
        Command::new(&program).args(std::env::args_os().skip(1)).arg("--generate").status()?;
    ensure!(generated.success(), "could not generate the inputs");
    for table in workloads.chunk_by(|a, b| a.table == b.table) {
        let started = machine::Ticks::now();
        let rows = run_table(&bench, table)?;
        if args.write {
            document::update(&rows, started)?;
        }
    }
    if !skipped.is_empty() {
        let (missing, slow): (Vec<_>, Vec<_>) = skipped.iter().partition(|w| lacks_data(w));
        let names =
            Vec::from_iter(missing.iter().map(|workload| workload.name.as_str())).join("; ");
        println!(
            "\nSkipped {} slow workloads, and {} that need `cargo xtask data`. {names}",
            slow.len(),
            missing.len()
        );
    }
    Ok(())
}

/// Prints the table row by row.
fn run_table(bench: &Bench, workloads: &[Workload]) -> Result<Vec<Measured>> {
    let table = workloads[0].table;
    let columns = if bench.with_peers { table.columns() } else { tables::BESIDE_RELEASE };
    print!("\n{table:?}\n\n{}", tables::header(columns));
    let mut rows: Vec<Measured> = Vec::new();
    for workload in workloads {
        if !bench.with_peers && !bench.release_answers(workload)? {
            continue;
        }
        let measured = bench.measure(workload).with_context(|| workload.name.clone())?;
        print!("{}", tables::row(columns, &measured, rows.last()));
        rows.push(measured);
    }
    if let gains @ [_, ..] = &Vec::from_iter(rows.iter().filter_map(|row| row.gain))[..] {
        let mean = gains.iter().product::<f64>().powf(1.0 / gains.len() as f64);
        println!("\nGeometric mean: {mean:.2}");
    }
    Ok(rows)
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

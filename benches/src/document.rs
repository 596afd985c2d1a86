//! Writing results into the docs.

use std::fs;

use anyhow::{Context, Result};

use crate::measure::Measured;
use crate::workloads::Table;
use crate::{chart, tables};

const DOCUMENT: &str = "docs/benchmarks.md";
const CHART: &str = "docs/benchmarks.svg";

/// Replaces the table of `rows` in the document, where two comments with its name mark it.
pub(crate) fn update(rows: &[Measured]) -> Result<()> {
    let table = rows[0].workload.table;
    let lines = rows.iter().enumerate().map(|(index, row)| tables::row(row, rows[..index].last()));
    let generated =
        format!("{}{}\nMeasured on {}.\n", table.header(), lines.collect::<String>(), machine());

    let document = fs::read_to_string(DOCUMENT)?;
    let (opening, closing) =
        (format!("<!-- {table:?} -->\n"), format!("<!-- end of {table:?} -->"));
    let parts = document
        .split_once(&opening)
        .and_then(|(before, rest)| Some((before, rest.split_once(&closing)?.1)));
    let (before, after) =
        parts.with_context(|| format!("{DOCUMENT} has no place for the table {table:?}"))?;
    fs::write(DOCUMENT, [before, &opening, &generated, &closing, after].concat())?;
    if table == Table::Exact {
        fs::write(CHART, chart::draw(rows))?;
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

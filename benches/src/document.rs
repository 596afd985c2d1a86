//! Writing results into the docs.

use std::fs;

use anyhow::{Context, Result};

use crate::machine::{self, Ticks};
use crate::measure::Measured;
use crate::workload::Table;
use crate::{chart, growth_chart, tables};

const DOCUMENT: &str = "docs/benchmarks.md";
const CHART: &str = "docs/benchmarks.svg";
const GROWTH_CHART: &str = "docs/growth.svg";

/// Replaces the table of `rows` in the document, where two comments with its name mark it.
pub(crate) fn update(rows: &[Measured], started: Ticks) -> Result<()> {
    let table = rows[0].workload.table;
    let lines = rows.iter().enumerate().map(|(index, row)| tables::row(row, rows[..index].last()));
    let generated = format!(
        "{}{}\nMeasured on {}{}.\n",
        table.header(),
        lines.collect::<String>(),
        machine::describe(),
        started.steal_since()
    );

    let document = fs::read_to_string(DOCUMENT)?;
    let (opening, closing) =
        (format!("<!-- {table:?} -->\n"), format!("<!-- end of {table:?} -->"));
    let parts = document
        .split_once(&opening)
        .and_then(|(before, rest)| Some((before, rest.split_once(&closing)?.1)));
    let (before, after) =
        parts.with_context(|| format!("{DOCUMENT} has no place for the table {table:?}"))?;
    fs::write(DOCUMENT, [before, &opening, &generated, &closing, after].concat())?;
    match table {
        Table::Exact => fs::write(CHART, chart::draw(rows))?,
        Table::Growth => fs::write(GROWTH_CHART, growth_chart::draw(rows))?,
        _ => {}
    }
    Ok(())
}

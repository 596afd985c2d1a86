//! Writing results into the manual, and into the file of full tables.

use std::fs;

use anyhow::{Context, Result};

use crate::machine::{self, Ticks};
use crate::measure::Measured;
use crate::tables::Column;
use crate::workload::Table;
use crate::{chart, growth_chart, tables, workloads};

const MANUAL: &str = "docs/benchmarks.md";
const FULL_TABLES: &str = "benches/results.md";
const CHART: &str = "docs/benchmarks.svg";
const GROWTH_CHART: &str = "benches/growth.svg";

/// Replaces the manual's table if `rows` have all of its workloads, and likewise the full one.
pub(crate) fn update(rows: &[Measured], started: Ticks) -> Result<()> {
    let table = rows[0].workload.table;
    let mut all = workloads::all();
    all.retain(|workload| workload.table == table);
    let headlines = Vec::from_iter(rows.iter().filter(|row| row.workload.is_headline()));
    if !headlines.is_empty()
        && headlines.len() == all.iter().filter(|row| row.is_headline()).count()
    {
        replace(MANUAL, table, &draw(tables::SUMMARY, &headlines))?;
    }
    if rows.len() < all.len() {
        return Ok(());
    }
    let full = draw(table.columns(), &Vec::from_iter(rows));
    let (machine, steal) = (machine::describe(), started.steal_since());
    replace(FULL_TABLES, table, &format!("{full}\nMeasured on {machine}{steal}.\n"))?;
    match table {
        Table::Exact => fs::write(CHART, chart::draw(rows))?,
        Table::Growth => fs::write(GROWTH_CHART, growth_chart::draw(rows))?,
        _ => {}
    }
    Ok(())
}

fn draw(columns: &[Column], rows: &[&Measured]) -> String {
    let line = |index: usize| tables::row(columns, rows[index], rows[..index].last().copied());
    tables::header(columns) + &String::from_iter((0..rows.len()).map(line))
}

/// Two comments with the table's name mark its place in the file.
fn replace(path: &str, table: Table, generated: &str) -> Result<()> {
    let document = fs::read_to_string(path)?;
    let (opening, closing) =
        (format!("<!-- {table:?} -->\n"), format!("<!-- end of {table:?} -->"));
    let parts = document
        .split_once(&opening)
        .and_then(|(before, rest)| Some((before, rest.split_once(&closing)?.1)));
    let (before, after) =
        parts.with_context(|| format!("{path} has no place for the table {table:?}"))?;
    Ok(fs::write(path, [before, &opening, generated, &closing, after].concat())?)
}

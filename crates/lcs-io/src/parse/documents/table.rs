//! CSV and TSV. Each row below the header is a document, unless it is empty.

use std::io::BufRead;

use super::document;
use crate::error::Error;
use crate::json::list_keys;
use crate::memory::Loan;
use crate::parse::labels::Label;
use crate::parse::sink::Sink;
use crate::scanner::{BLOCK_LEN, Scanner};
use crate::table::Row;

/// A quote that is still open after so many bytes is taken to be a stray one.
const MAX_QUOTED_LEN: usize = 64 << 20;

/// The header starts at this offset.
pub(super) fn parse(separator: u8, header: usize, sink: &mut Sink<'_>) -> Result<(), Error> {
    let (source, mut row) = (sink.source, Row::new(separator));
    let (mut input, mut held) = (source.scan_text(false)?, source.account.loan());
    input.take_bytes(header)?;
    let (line, len) = (input.line(), next_row(&mut input, &mut row, &mut held)?);
    input.consume(len);
    let names = Vec::from_iter(row.cells().map(|name| name.trim_ascii().to_vec()));
    let columns_of =
        |field: &[u8]| Vec::from_iter((0..names.len()).filter(|&column| names[column] == field));
    let mut columns = Vec::new();
    for column in sink.plan.options.fields.iter().flat_map(|field| columns_of(field.as_bytes())) {
        columns.extend(Some(column).filter(|column| !columns.contains(column)));
    }
    if columns.is_empty() {
        return Err(document::no_field(sink, line, &list_keys(row.cells())));
    } else if sink.plan.has_lists(source) {
        return Err(input.fault("a table holds text, but the inputs are read as tokens"));
    }
    let columns = source.columns.get_or_init(|| columns);
    let id = columns_of(b"id").pop();
    while input.next_line()?.is_some() {
        let len = next_row(&mut input, &mut row, &mut held)?;
        let cells = Vec::from_iter(row.cells());
        // Spreadsheets save the empty cells of a row up to the widest.
        let filled =
            cells.iter().rposition(|cell| !cell.trim_ascii().is_empty()).map_or(0, |last| last + 1);
        if filled > names.len() || filled > 0 && cells.len() < names.len() {
            let (cells, columns) = (cells.len(), names.len());
            let cells = if cells == 1 { "1 cell".to_owned() } else { format!("{cells} cells") };
            let advice = "mend it, or quote its text";
            return Err(
                input.fault(format!("the row has {cells}, but the header has {columns}; {advice}"))
            );
        } else if filled > 0 {
            let label = Label {
                name: Some(id.map_or(&[], |id| cells[id])),
                line: Some(input.line()),
                start: input.offset,
            };
            let strings = columns.iter().map(|&column| (&names[column][..], cells[column]));
            document::push(sink, label, strings.filter(|(_, cell)| !cell.is_empty()))?;
        }
        input.consume(len);
    }
    Ok(())
}

/// Parses the row that `input` starts with, and returns its length.
fn next_row(input: &mut Scanner<'_>, row: &mut Row, held: &mut Loan) -> Result<usize, Error> {
    let mut wanted = BLOCK_LEN;
    loop {
        held.grow_to(&input.file, 4 * (wanted - BLOCK_LEN))?;
        let bytes = input.peek(wanted)?;
        match row.parse(bytes) {
            Ok(len) if len < bytes.len() || len < wanted => return Ok(len),
            Err(open) if !open.may_close || !(wanted..MAX_QUOTED_LEN).contains(&bytes.len()) => {
                return Err(input.fault("a quote opens a cell, and does not close at its end; within quotes, write a quote twice"));
            }
            _ => wanted = 2 * bytes.len(),
        }
    }
}

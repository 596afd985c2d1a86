//! The `raw` format, which is the substring alone, and `fasta`, which names it.

use std::io::{self, Write};
use std::ops::Range;

use lcs_io::Record;

use super::site::Site;

/// A match may be as long as the input, so it is spelled this many letters at a time.
const BLOCK: usize = 1 << 16;

pub(super) fn write_letters(
    record: Record<'_>,
    range: Range<usize>,
    out: &mut impl Write,
) -> io::Result<()> {
    for start in range.clone().step_by(BLOCK) {
        if start > range.start {
            out.write_all(record.gap_before(start).as_bytes())?;
        }
        out.write_all(&record.bytes(start..range.end.min(start + BLOCK)))?;
    }
    Ok(())
}

/// The record is named as `bedtools getfasta` would. `site` is on the forward strand of `record`.
pub(super) fn write_fasta(
    record: Record<'_>,
    site: &Site<'_>,
    is_divided: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let [start, end] = site.positions();
    writeln!(out, ">{}:{start}-{end}", site.record_word(is_divided))?;
    write_letters(record, site.span.start as usize..site.span.end as usize, out)
        .and_then(|()| writeln!(out))
}

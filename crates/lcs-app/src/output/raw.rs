//! The `raw` format: the substring alone. Several are each ended by a line feed.

use std::io::{self, Write};
use std::ops::Range;

use lcs_io::Record;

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

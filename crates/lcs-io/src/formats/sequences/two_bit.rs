//! UCSC's 2bit, in either byte order and with offsets of 32 or 64 bits.
//!
//! ```text
//! header   signature, version, number of records, reserved
//! index    for each record: the length of its name, its name, its offset
//! record   number of bases, blocks of N, blocks of lower case, reserved, four bases to a byte
//! ```
//!
//! Records are read in the order of their offsets, so nothing is ever sought.

use std::ops::Range;

use crate::error::Error;
use crate::formats::streamed::Sink;
use crate::labels::Label;
use crate::memory::Loan;
use crate::preview::TWO_BIT_SIGNATURE;
use crate::source::{Binary, Source};

/// The bases that are unpacked at a time.
const BLOCK_LEN: usize = 64 << 10;

/// The four bases of each byte, from the high bits down.
const BASES: [[u8; 4]; 256] = {
    let (mut table, mut at) = ([[0; 4]; 256], 0);
    while at < 4 * 256 {
        table[at / 4][at % 4] = b"TCAG"[(at / 4) >> (6 - 2 * (at % 4)) & 3];
        at += 1;
    }
    table
};

pub(super) fn pull(
    source: &Source<'_>,
    sink: &mut Sink<'_>,
    keeps_case: bool,
) -> Result<(), Error> {
    let mut bytes = Binary::new(source)?;
    let is_big_endian = u32::from_be_bytes(bytes.bytes()?) == TWO_BIT_SIGNATURE;
    let mut file = TwoBit { label: &source.label, bytes, is_big_endian, keeps_case };
    let mut held = source.limit.loan_of_unknown_size();
    for (offset, name) in file.index(&mut held)? {
        let gap = offset.checked_sub(file.bytes.offset());
        let gap = gap.ok_or_else(|| {
            file.bytes.fault(format!(
                "a record is said to start at byte {offset}, within what comes before it"
            ))
        })?;
        file.bytes.skip(gap)?;
        sink.open_record(Label { name: Some(&name), line: None });
        file.record(sink, &mut source.limit.loan_of_unknown_size())?;
        sink.settle()?;
    }
    // Some editors and version control systems end every file with a line end.
    while !file.bytes.has_ended()? {
        if !crate::lines::is_line_end(file.bytes.bytes::<1>()?[0]) {
            return Err(file.bytes.fault("more follows the last record"));
        }
    }
    Ok(())
}

struct TwoBit<'a> {
    label: &'a str,
    bytes: Binary<'a>,
    is_big_endian: bool,
    keeps_case: bool,
}

impl TwoBit<'_> {
    fn number(&mut self) -> Result<u64, Error> {
        let read = if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        Ok(read(self.bytes.bytes()?).into())
    }

    /// The offset and the name of each record, in the order of the file.
    fn index(&mut self, held: &mut Loan) -> Result<Vec<(u64, Vec<u8>)>, Error> {
        let version = self.number()?;
        if version > 1 {
            return Err(Error::at_byte(
                self.label,
                4,
                format!("version {version} of 2bit is not known"),
            ));
        }
        let (count, _reserved) = (self.number()?, self.number()?);
        self.bytes.expect(5 * count, "index")?;
        let mut index = Vec::new();
        for _ in 0..count {
            let mut name = vec![0; self.bytes.bytes::<1>()?[0].into()];
            self.bytes.fill(&mut name)?;
            let offset = match (version, self.is_big_endian) {
                (0, _) => self.number()?,
                (_, true) => u64::from_be_bytes(self.bytes.bytes()?),
                (_, false) => u64::from_le_bytes(self.bytes.bytes()?),
            };
            held.grow(self.label, 80 + name.len())?;
            index.push((offset, name));
        }
        index.sort_by_key(|&(offset, _)| offset);
        Ok(index)
    }

    fn record(&mut self, sink: &mut Sink<'_>, held: &mut Loan) -> Result<(), Error> {
        let len = self.number()? as usize;
        let mut unknown = &self.blocks("blocks of N", len, held)?[..];
        let mut lower_case = &match self.keeps_case {
            true => self.blocks("blocks of lower case", len, held)?,
            false => {
                self.number().and_then(|count| self.bytes.skip(8 * count)).map(|()| Vec::new())?
            }
        }[..];
        self.bytes.skip(4)?;
        self.bytes.expect(len.div_ceil(4) as u64, "bases")?;
        for start in (0..len).step_by(BLOCK_LEN) {
            let end = len.min(start + BLOCK_LEN);
            let mut packed = vec![0; (end - start).div_ceil(4)];
            self.bytes.fill(&mut packed)?;
            let mut bases = Vec::from_iter(packed.iter().map(|&byte| BASES[usize::from(byte)]))
                .into_flattened();
            bases.truncate(end - start);
            take_within(&mut unknown, start..end).for_each(|block| bases[block].fill(b'N'));
            take_within(&mut lower_case, start..end)
                .for_each(|block| bases[block].make_ascii_lowercase());
            sink.push_all_letters(&bases).map_err(|cause| self.bytes.fault(cause))?;
            sink.settle()?;
        }
        Ok(())
    }

    /// They are saved as all their starts, and then all their lengths.
    fn blocks(
        &mut self,
        name: &str,
        len: usize,
        held: &mut Loan,
    ) -> Result<Vec<Range<usize>>, Error> {
        let count = self.number()?;
        self.bytes.expect(8 * count, name)?;
        let mut blocks = Vec::new();
        for _ in 0..count {
            held.grow(self.label, 2 * size_of::<Range<usize>>())?;
            let start = self.number()? as usize;
            blocks.push(start..start);
        }
        for block in &mut blocks {
            block.end += self.number()? as usize;
        }
        blocks.sort_unstable_by_key(|block| (block.start, block.end));
        if !blocks.iter().flat_map(|block| [block.start, block.end]).chain([len]).is_sorted() {
            return Err(self
                .bytes
                .fault(format!("{name} overlap, or lie beyond the end of their record")));
        }
        Ok(blocks)
    }
}

/// The parts of `blocks` in `range`, counted from its start. Those that end within it are dropped.
fn take_within<'a>(
    blocks: &mut &'a [Range<usize>],
    range: Range<usize>,
) -> impl Iterator<Item = Range<usize>> + use<'a> {
    let (all, Range { start, end }) = (*blocks, range);
    *blocks = &all[all.partition_point(|block| block.end <= end)..];
    let within = all.iter().take_while(move |block| block.start < end);
    within.map(move |block| block.start.max(start) - start..block.end.min(end) - start)
}

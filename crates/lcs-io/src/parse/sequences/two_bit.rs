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
use std::sync::LazyLock;

use crate::error::Error;
use crate::memory::Loan;
use crate::parse::labels::Label;
use crate::parse::sink::Sink;
use crate::preview::TWO_BIT_SIGNATURE;
use crate::scanner::Scanner;

/// The bases that are unpacked at a time.
const BLOCK_LEN: usize = 64 << 10;

/// The four bases of each byte, from the high bits down.
static FOURS: LazyLock<[[u8; 4]; 256]> = LazyLock::new(|| {
    std::array::from_fn(|byte| [6, 4, 2, 0].map(|shift| b"TCAG"[byte >> shift & 3]))
});

pub(super) fn parse(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    let is_big_endian = input.take_bytes(4)? == TWO_BIT_SIGNATURE.to_be_bytes();
    let mut file = TwoBit { input, is_big_endian, held: sink.source.account.loan() };
    for (start, name) in file.index()? {
        let cause =
            || format!("a record is said to start at byte {start}, within what comes before it");
        let gap = start
            .checked_sub(file.input.offset as usize)
            .ok_or_else(|| file.input.fault_at_byte(cause()))?;
        (0..gap)
            .step_by(BLOCK_LEN)
            .try_for_each(|done| file.input.take_bytes(BLOCK_LEN.min(gap - done)).map(drop))?;
        sink.open_record(Label { name: Some(&name), line: None, start: start as u64 })?;
        file.record(sink)?;
    }
    // Some editors and version control systems end every file with a line end.
    input.next_line()?.map_or(Ok(()), |_| Err(input.fault_at_byte("more follows the last record")))
}

struct TwoBit<'s, 'a> {
    input: &'s mut Scanner<'a>,
    is_big_endian: bool,
    held: Loan,
}

impl TwoBit<'_, '_> {
    /// One of `len` bytes.
    fn number(&mut self, len: usize) -> Result<usize, Error> {
        let bytes = self.input.take_bytes(len)?.iter();
        let add = |sum, &byte| sum << 8 | usize::from(byte);
        Ok(if self.is_big_endian { bytes.fold(0, add) } else { bytes.rfold(0, add) })
    }

    /// The offset and the name of each record, in the order of the file.
    fn index(&mut self) -> Result<Vec<(usize, Vec<u8>)>, Error> {
        let (version, mut index) = (self.number(4)?, Vec::new());
        if version > 1 {
            return Err(Error::at_byte(
                &self.input.file,
                4,
                format!("version {version} of 2bit is not known"),
            ));
        }
        let (count, _reserved) = (self.number(4)?, self.number(4)?);
        self.input.expect(5 * count as u64, "index")?;
        for _ in 0..count {
            let name = self.number(1).and_then(|len| self.input.take_bytes(len))?.to_vec();
            self.held.add(&self.input.file, 80 + name.len())?;
            index.push((self.number(4 << version)?, name));
        }
        index.sort_by_key(|&(offset, _)| offset);
        Ok(index)
    }

    fn record(&mut self, sink: &mut Sink<'_>) -> Result<(), Error> {
        let (len, mut held) = (self.number(4)?, sink.source.account.loan());
        let mut unknown = &self.blocks("blocks of N", Some(len), &mut held)?[..];
        let case = Some(len).filter(|_| sink.plan.options.notes_lower_case);
        let mut lower_case = &self.blocks("blocks of lower case", case, &mut held)?[..];
        self.input.take_bytes(4)?;
        self.input.expect(len.div_ceil(4) as u64, "bases")?;
        for start in (0..len).step_by(BLOCK_LEN) {
            let end = len.min(start + BLOCK_LEN);
            let packed = self.input.take_bytes(BLOCK_LEN.min(len - start).div_ceil(4))?;
            let mut bases = Vec::from_iter(packed.iter().map(|&byte| FOURS[usize::from(byte)]))
                .into_flattened();
            take_within(&mut unknown, start..end).for_each(|block| bases[block].fill(b'N'));
            take_within(&mut lower_case, start..end)
                .for_each(|block| bases[block].make_ascii_lowercase());
            sink.push_letters(&bases[..end - start])?;
        }
        Ok(())
    }

    /// They are saved as all their starts, and then all their lengths. With no `len` of their record, none are wanted.
    fn blocks(
        &mut self,
        name: &str,
        len: Option<usize>,
        held: &mut Loan,
    ) -> Result<Vec<Range<usize>>, Error> {
        let (count, mut numbers) = (self.number(4)?, Vec::new());
        self.input.expect(8 * count as u64, name)?;
        for _ in 0..2 * count {
            numbers.extend(len.and(Some(self.number(4)?)));
            held.grow_to(&self.input.file, 4 * size_of_val(&numbers[..]))?;
        }
        let (starts, lens) = numbers.split_at(numbers.len() / 2);
        let mut blocks =
            Vec::from_iter(starts.iter().zip(lens).map(|(&start, len)| start..start + len));
        blocks.sort_unstable_by_key(|block| (block.start, block.end));
        let are_sound =
            blocks.iter().flat_map(|block| [block.start, block.end]).chain(len).is_sorted();
        are_sound.then_some(blocks).ok_or_else(|| {
            self.input
                .fault_at_byte(format!("{name} overlap, or lie beyond the end of their record"))
        })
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

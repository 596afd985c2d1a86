//! The values of a NumPy array. Each row is a record.

use super::records::{Records, no_token};
use crate::error::Error;
use crate::preview::{Array, Flaw};
use crate::source::{Binary, Source};

/// The values that are converted at a time.
const BLOCK_LEN: usize = 8 << 10;

pub(super) fn pull(
    source: &Source<'_>,
    header: Result<Array, Flaw>,
    records: &mut Records<'_, '_>,
) -> Result<(), Error> {
    let mut bytes = Binary::new(source)?;
    let array = header.map_err(|flaw| {
        bytes.fault(match flaw {
            Flaw::BrokenHeader => "the NumPy header is broken or truncated",
            Flaw::NotIntegers => "the NumPy array does not hold integers; convert it with `astype`, or use --as bytes",
            Flaw::TooManyDimensions => "the NumPy array has more than two dimensions; flatten it with `reshape`, or use --as bytes",
        })
    })?;
    let count = array.rows * array.columns;
    bytes.skip(array.header_len as u64)?;
    bytes.expect((count * array.width) as u64, "values")?;

    // No row is complete before the last column has come, so such an array is held whole.
    let (mut columns, mut held) = (Vec::new(), source.limit.loan_of_unknown_size());
    let mut left_in_row = array.columns;
    for start in (0..count).step_by(BLOCK_LEN) {
        let values = read_values(&source.label, array, &mut bytes, BLOCK_LEN.min(count - start))?;
        if array.is_transposed {
            held.grow(&source.label, 2 * size_of_val(&values[..]))?;
            columns.extend(values);
            continue;
        }
        let mut rest = &values[..];
        while let Some(part @ [_, ..]) = rest.split_off(..left_in_row.min(rest.len())) {
            records.push_values(part)?;
            left_in_row -= part.len();
            if left_in_row == 0 {
                records.end_row();
                left_in_row = array.columns;
            }
        }
    }
    for row in 0..array.rows.min(columns.len()) {
        records.push_values(&Vec::from_iter(columns[row..].iter().step_by(array.rows).copied()))?;
        records.end_row();
    }
    if bytes.has_ended()? { Ok(()) } else { Err(bytes.fault("more follows the array")) }
}

fn read_values(
    label: &str,
    array: Array,
    bytes: &mut Binary<'_>,
    count: usize,
) -> Result<Vec<i64>, Error> {
    let (offset, mut saved) = (bytes.offset(), vec![0; count * array.width]);
    bytes.fill(&mut saved)?;
    let values = match array.width {
        1 => widen::<1>(&saved, array),
        2 => widen::<2>(&saved, array),
        4 => widen::<4>(&saved, array),
        _ => widen::<8>(&saved, array),
    };
    let is_too_large =
        |&value: &u64| value > u32::MAX.into() && !(array.is_signed && (value as i64) < 0);
    match values.iter().position(is_too_large) {
        None => Ok(values.into_iter().map(|value| value as i64).collect()),
        Some(at) => {
            Err(Error::at_byte(label, offset + (at * array.width) as u64, no_token(values[at])))
        }
    }
}

/// Each value in 64 bits. A negative one keeps its sign.
fn widen<const WIDTH: usize>(saved: &[u8], array: Array) -> Vec<u64> {
    let spare_bits = 64 - 8 * WIDTH;
    let widen = |&(mut value): &[u8; WIDTH]| {
        if array.is_big_endian {
            value.reverse();
        }
        let mut wide = [0; 8];
        wide[8 - WIDTH..].copy_from_slice(&value);
        if array.is_signed {
            (i64::from_le_bytes(wide) >> spare_bits) as u64
        } else {
            u64::from_le_bytes(wide) >> spare_bits
        }
    };
    saved.as_chunks().0.iter().map(widen).collect()
}

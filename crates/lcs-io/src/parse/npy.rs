//! The values of a NumPy array. Each row is a record.

use super::rows_of_tokens::{Rows, no_token};
use crate::error::Error;
use crate::preview::Array;
use crate::scanner::Scanner;

/// The values that are converted at a time.
const BLOCK_LEN: usize = 8 << 10;

pub(super) fn parse(
    header: Result<Array, &str>,
    input: &mut Scanner<'_>,
    rows: &mut Rows<'_, '_>,
) -> Result<(), Error> {
    let (array, source) = (header.map_err(|cause| input.fault_at_byte(cause))?, rows.sink.source);
    let count = array.rows * array.columns;
    input.take_bytes(array.header_len)?;
    input.expect((count * array.width) as u64, "values")?;

    // No row is complete before the last column has come, so such an array is held whole.
    let (mut columns, mut held, mut done) = (Vec::new(), source.account.loan(), 0);
    while done < count {
        let left =
            if array.is_transposed { count - done } else { array.columns - done % array.columns };
        let (offset, bytes) = (input.offset, input.take_bytes(left.min(BLOCK_LEN) * array.width)?);
        let values = match array.width {
            1 => widen::<1>(bytes, array),
            2 => widen::<2>(bytes, array),
            4 => widen::<4>(bytes, array),
            _ => widen::<8>(bytes, array),
        };
        if let Some(at) = values
            .iter()
            .position(|&value| value > u32::MAX.into() || value < 0 && !array.is_signed)
        {
            return Err(Error::at_byte(
                &source.label,
                offset + (at * array.width) as u64,
                no_token(values[at] as u64),
            ));
        }
        done += values.len();
        if array.is_transposed {
            held.add(&source.label, 2 * size_of_val(&values[..]))?;
            columns.extend(values);
        } else {
            rows.push_padded(&values)?;
            if done.is_multiple_of(array.columns) {
                rows.end_row()
            }
        }
    }
    for row in 0..array.rows.min(columns.len()) {
        rows.push_padded(&Vec::from_iter(columns[row..].iter().step_by(array.rows).copied()))?;
        rows.end_row();
    }
    input.peek_byte()?.map_or(Ok(()), |_| Err(input.fault_at_byte("more follows the array")))
}

/// Each value in 64 bits. A negative one keeps its sign.
fn widen<const WIDTH: usize>(saved: &[u8], array: Array) -> Vec<i64> {
    let spare_bits = 64 - 8 * WIDTH;
    let widen = |value: &[u8; WIDTH]| {
        let mut wide = [0; 8];
        wide[..WIDTH].copy_from_slice(value);
        let on_top = if array.is_big_endian {
            u64::from_be_bytes(wide)
        } else {
            u64::from_le_bytes(wide) << spare_bits
        };
        if array.is_signed { on_top as i64 >> spare_bits } else { (on_top >> spare_bits) as i64 }
    };
    saved.as_chunks().0.iter().map(widen).collect()
}

//! The header of a NumPy `.npy` file.
//!
//! ```text
//! \x93NUMPY  1 0  length  {'descr': '<u2', 'fortran_order': False, 'shape': (3, 256), }  values
//! ```

/// An array of integers, as rows. One of a single dimension is one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Array {
    /// The bytes before the first value.
    pub(crate) header_len: usize,
    /// The bytes of a value.
    pub(crate) width: usize,
    pub(crate) is_signed: bool,
    pub(crate) is_big_endian: bool,
    /// Whether the values are saved column by column.
    pub(crate) is_transposed: bool,
    pub(crate) rows: usize,
    pub(crate) columns: usize,
}

const BROKEN: &str = "the NumPy header is broken or truncated";
pub(super) const NOT_INTEGERS: &str =
    "the NumPy array does not hold integers; convert it with `astype`, or use --as bytes";
const TOO_DEEP: &str =
    "the NumPy array has more than two dimensions; flatten it with `reshape`, or use --as bytes";

impl Array {
    /// `None` if it is no NumPy file. The error says why one gives no tokens.
    pub(super) fn of(head: &[u8]) -> Option<Result<Self, &'static str>> {
        let rest = head.strip_prefix(b"\x93NUMPY")?;
        Some(Self::parse(rest, head.len() - rest.len()).unwrap_or(Err(BROKEN)))
    }

    /// Its `header`, for as many `values` or fewer. It keeps its length, and its columns if it has several rows.
    pub(crate) fn resized(self, header: &[u8], values: usize) -> Vec<u8> {
        let shape = memchr::memmem::find(header, b"shape").unwrap_or(0);
        let [open, close] =
            [b'(', b')'].map(|it| shape + memchr::memchr(it, &header[shape..]).unwrap_or(0));
        let mut sizes = (open..close)
            .filter(|&at| header[at].is_ascii_digit() && !header[at - 1].is_ascii_digit());
        let (first, size) = if self.rows == 1 {
            (sizes.next_back(), values)
        } else {
            (sizes.next(), values / self.columns.max(1))
        };
        let mut header = header.to_vec();
        if let Some(first) = first.filter(|_| self.columns > 0) {
            let len = header[first..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            header.splice(first..first + len, format!("{size:>len$}").into_bytes());
        }
        header
    }

    fn parse(rest: &[u8], skipped: usize) -> Option<Result<Self, &'static str>> {
        let (start, len) = match *rest {
            [1, _, a, b, ..] => (4, usize::from(u16::from_le_bytes([a, b]))),
            [2 | 3, _, a, b, c, d, ..] => (6, u32::from_le_bytes([a, b, c, d]) as usize),
            _ => return None,
        };
        let header = String::from_utf8_lossy(rest.get(start..)?.get(..len)?)
            .replace('"', "'")
            .replace(' ', "");
        let value = |key: &str| Some(header.split_once(&format!("'{key}':"))?.1);

        let &[b'\'', order, sign @ (b'i' | b'u'), width, b'\'', ..] = value("descr")?.as_bytes()
        else {
            return Some(Err(NOT_INTEGERS));
        };
        (b"<>|=".contains(&order) && b"1248".contains(&width)).then_some(())?;
        let shape = value("shape")?.strip_prefix('(')?.split_once(')')?.0;
        // Python 2 wrote an L after a long number.
        let sizes = shape.split_terminator(',').map(|size| size.trim_end_matches('L').parse().ok());
        let (rows, columns): (usize, usize) = match sizes.collect::<Option<Vec<_>>>()?[..] {
            [] => (1, 1),
            [columns] => (1, columns),
            [rows, columns] => (rows, columns),
            _ => return Some(Err(TOO_DEEP)),
        };
        let width = usize::from(width - b'0');
        rows.checked_mul(columns)?.checked_mul(width)?;
        Some(Ok(Self {
            header_len: skipped + start + len,
            width,
            is_signed: sign == b'i',
            is_big_endian: order == b'>',
            is_transposed: value("fortran_order")?.starts_with("True") && rows > 1,
            rows,
            columns,
        }))
    }
}

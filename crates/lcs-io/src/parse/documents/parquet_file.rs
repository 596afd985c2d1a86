//! Opening Parquet so that a corrupt file is an error. The library trusts the sizes in headers, and panics on much.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, Cursor, Read};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Once};

use bytes::Bytes;
use integer_encoding::VarInt;
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{ChunkReader, FileReader, Length, SerializedFileReader};

use crate::error::{Error, ErrorKind};
use crate::memory::Loan;
use crate::source::{Content, Source};

/// A page is held packed and unpacked, beside a dictionary and the page before.
const COPIES_OF_A_PAGE: usize = 4;
/// A footer takes this many times its size once it is parsed.
const FOOTER_GROWTH: usize = 16;

thread_local!(static IS_READING: Cell<bool> = const { Cell::new(false) });

pub(crate) fn with_file<T>(
    source: &Source<'_>,
    work: impl FnOnce(&dyn FileReader) -> Result<T>,
) -> Result<T, Error> {
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_READING.get() {
                earlier(panic)
            }
        }));
    });
    let at = Arc::new(AtomicU64::new(0));
    let read = AssertUnwindSafe(|| match (&source.content, source.known_len()) {
        (Content::Memory(Cow::Borrowed(bytes)), Some(_)) => {
            work(&Checked::open(Bytes::copy_from_slice(bytes), source, &at)?)
        }
        (Content::File, Some(_)) => {
            work(&Checked::open(source.reopen(0).map_err(ours)?, source, &at)?)
        }
        _ => {
            let cause = "Parquet is read from its end, so it cannot come from a pipe or be compressed as a whole; save it as a plain file";
            Err(ours(Error::in_file(ErrorKind::Unsupported, &source.label, cause)))
        }
    });
    let was_reading = IS_READING.replace(true);
    let outcome = panic::catch_unwind(read);
    IS_READING.set(was_reading);
    let cause = match outcome {
        Ok(Ok(done)) => return Ok(done),
        Ok(Err(ParquetError::External(error))) => match error.downcast::<Error>() {
            Ok(error) => return Err(*error),
            Err(other) => other.to_string(),
        },
        Ok(Err(error)) => error.to_string(),
        Err(_) => "its parts do not fit together".to_owned(),
    };
    let cause = format!(
        "near byte {}: the Parquet data is truncated or corrupt ({cause:.200})",
        at.load(Relaxed)
    );
    Err(Error::in_file(ErrorKind::Corrupt, &source.label, cause))
}

/// An error of the reader's own, on its way through the library.
pub(super) fn ours(error: Error) -> ParquetError {
    ParquetError::External(Box::new(error))
}

/// It checks each size before the library takes memory for it.
struct Checked<R> {
    file: R,
    len: u64,
    label: String,
    loan: Mutex<Loan>,
    /// The offset of the latest read.
    at: Arc<AtomicU64>,
    /// No page is larger than the largest column of a row group. It is 0 while the footer is read.
    largest: Arc<AtomicU64>,
}

impl<R: ChunkReader + 'static> Checked<R> {
    fn open(
        file: R,
        source: &Source<'_>,
        at: &Arc<AtomicU64>,
    ) -> Result<SerializedFileReader<Self>> {
        let label = source.label.clone();
        let loan = Mutex::new(source.account.loan());
        let largest = Arc::default();
        let reader = SerializedFileReader::new(Self {
            len: file.len(),
            file,
            label,
            loan,
            at: Arc::clone(at),
            largest: Arc::clone(&largest),
        })?;
        let columns = reader.metadata().row_groups().iter().flat_map(|group| group.columns());
        largest.store(
            columns.map(|column| column.uncompressed_size()).fold(1, i64::max) as u64,
            Relaxed,
        );
        Ok(reader)
    }

    fn hold(&self, bytes: usize) -> Result<()> {
        self.loan.lock().map_or(Ok(()), |mut loan| loan.grow_to(&self.label, bytes)).map_err(ours)
    }
}

impl<R: ChunkReader> Length for Checked<R> {
    fn len(&self) -> u64 {
        self.len
    }
}

impl<R: ChunkReader + 'static> ChunkReader for Checked<R> {
    type T = io::Chain<Cursor<Vec<u8>>, R::T>;

    /// After the footer, this is the start of a page.
    fn get_read(&self, start: u64) -> Result<Self::T> {
        self.at.store(start, Relaxed);
        let (mut rest, mut header) = (self.file.get_read(start)?, Vec::new());
        rest.by_ref().take(32).read_to_end(&mut header)?;
        if let largest @ 1.. = self.largest.load(Relaxed) {
            let fits = |&(size, entries): &(u64, u64)| entries <= size && size <= largest;
            let wrong = || ParquetError::General("a page has a wrong size".into());
            let (size, entries) = page_sizes(&header).filter(fits).ok_or_else(wrong)?;
            self.hold(COPIES_OF_A_PAGE * size as usize + size_of::<Bytes>() * entries as usize)?;
        }
        Ok(Cursor::new(header).chain(rest))
    }

    fn get_bytes(&self, start: u64, len: usize) -> Result<Bytes> {
        if start.saturating_add(len as u64) > self.len {
            return Err(ParquetError::EOF(format!("{len} bytes are declared at byte {start}")));
        }
        self.hold(if self.largest.load(Relaxed) == 0 { FOOTER_GROWTH * len } else { len })?;
        self.file.get_bytes(start, len)
    }
}

/// The unpacked bytes of a page, and its entries if it is a dictionary. Its `header` is in Thrift's compact form: the
/// type, two sizes, perhaps a checksum, and then a struct that starts with the number of values.
fn page_sizes(mut header: &[u8]) -> Option<(u64, u64)> {
    const DICTIONARY: u64 = 2;
    let mut number = || {
        let ([0x15, rest @ ..] | [0x3C | 0x4C, 0x15, rest @ ..]) = header else { return None };
        let (is_in_struct, (number, len)) = (header[0] != 0x15, i64::decode_var(rest)?);
        header = &rest[len..];
        Some((number as u64, is_in_struct))
    };
    let (kind, size) = (number()?.0, number()?.0);
    let entries = || Some(std::iter::from_fn(number).find(|it| it.1)?.0);
    Some((size, if kind == DICTIONARY { entries()? } else { 0 }))
}

//! Checking the counts inside pages of strings in a delta encoding. The library takes memory for whatever they say.

use integer_encoding::VarInt;
use parquet::basic::Encoding::{DELTA_BYTE_ARRAY, DELTA_LENGTH_BYTE_ARRAY};
use parquet::bloom_filter::Sbbf;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::reader::RowGroupReader;
use parquet::record::reader::RowIter;
use parquet::schema::types::Type;

/// A row group whose pages are checked.
pub(crate) struct CheckedGroup<'a>(pub(crate) Box<dyn RowGroupReader + 'a>);

struct CheckedPages {
    pages: Box<dyn PageReader>,
    /// How many lists of levels stand before the values of a page, and the values of the whole column.
    levels: usize,
    values: i64,
}

impl RowGroupReader for CheckedGroup<'_> {
    fn metadata(&self) -> &RowGroupMetaData {
        self.0.metadata()
    }

    fn num_columns(&self) -> usize {
        self.0.num_columns()
    }

    fn get_column_page_reader(&self, number: usize) -> Result<Box<dyn PageReader>> {
        let (pages, chunk) =
            (self.0.get_column_page_reader(number)?, self.metadata().column(number));
        let most = [chunk.column_descr().max_rep_level(), chunk.column_descr().max_def_level()];
        let levels = most.iter().filter(|&&level| level > 0).count();
        Ok(Box::new(CheckedPages { pages, levels, values: chunk.num_values() }))
    }

    fn get_column_bloom_filter(&self, _: usize) -> Option<&Sbbf> {
        None
    }

    fn get_row_iter(&self, projection: Option<Type>) -> Result<RowIter<'_>> {
        RowIter::from_row_group(projection, self)
    }
}

impl CheckedPages {
    /// `None` if the page has a list of lengths with more entries than it has values.
    fn check(&self, page: &Page) -> Option<()> {
        let lists = match page.encoding() {
            DELTA_LENGTH_BYTE_ARRAY => 1,
            DELTA_BYTE_ARRAY => 2,
            _ => return Some(()),
        };
        let skip_levels = |rest: &[u8]| Some(4 + u32::from_le_bytes(*rest.first_chunk()?) as usize);
        let start = match *page {
            Page::DataPageV2 { rep_levels_byte_len: a, def_levels_byte_len: b, .. } => {
                a as usize + b as usize
            }
            _ => (0..self.levels)
                .try_fold(0, |at, _| Some(at + skip_levels(page.buffer().get(at..)?)?))?,
        };
        let (mut rest, most) =
            (page.buffer().get(start..)?, self.values.min(page.num_values().into()));
        (0..lists).try_for_each(|_| skip_list(&mut rest, most as u64))
    }
}

/// Passes a list of at `most` so many integers. It is a header, and then blocks that each have a number, a width for
/// each of their parts, and the parts that are in use.
fn skip_list(rest: &mut &[u8], most: u64) -> Option<()> {
    let number = |rest: &mut &[u8]| {
        u64::decode_var(rest).and_then(|(number, len)| rest.split_off(..len).map(|_| number))
    };
    let [block, parts, count, _first] = [(); 4].map(|()| number(rest));
    let (part_len, mut left) =
        (block?.checked_div(parts?)?, count.filter(|&count| count <= most)?.saturating_sub(1));
    while left > 0 {
        number(rest)?;
        for &width in rest.split_off(..parts? as usize)? {
            let bits = if left > 0 { part_len.checked_mul(width.into())? } else { 0 };
            (*rest, left) =
                (rest.get(bits as usize / 8..).unwrap_or_default(), left.saturating_sub(part_len));
        }
    }
    Some(())
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        match self.pages.get_next_page()? {
            Some(page) if self.check(&page).is_none() => {
                Err(ParquetError::General("a page has a wrong count".into()))
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }
}

impl Iterator for CheckedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.get_next_page().transpose()
    }
}

//! Plain bytes, tokens and UTF-8 need no parser. All threads read them straight into their place.

use std::io::Read;
use std::ops::Range;

use packed_text::{Alphabet, Layout, Letters, PackedText};

use super::batch;
use super::contents::{Corpus, File};
use super::job::Whole;
use crate::error::Error;
use crate::source::Source;

/// A thread fills this much at a time: whole huge pages, and few enough calls.
const SLICE_LEN: usize = 4 << 20;

pub(super) fn read(whole: Whole<'_>) -> Result<Corpus, Error> {
    let Whole { plan, sources, account } = whole;
    let width = plan.kind.token_bytes().unwrap_or(1);
    let mark_len = |it: &Source<'_>| if plan.kind.is_text() { it.preview.mark_len } else { 0 };
    let (mut records, mut len) = (Vec::<Range<usize>>::new(), 0usize);
    for source in sources {
        let bytes = source.known_len().unwrap_or(0) - mark_len(source);
        // AMD's Zen 3 copies at a third of its speed to an address 1 to 31 bytes further into its page.
        let start = len.next_multiple_of(if bytes > SLICE_LEN { 64 } else { 1 });
        len = start + plan.tokens_in(source, bytes)?;
        records.push(start..len);
    }
    let largest = sources.iter().max_by_key(|it| it.known_len()).map_or("", |it| &it.label);
    let (mut held, advise) = (account.loan(), |error| whole.with_estimate(error, width * len));
    held.add(largest, width * len).map_err(advise)?;

    let (mut letters, mut tasks) = (Letters::zeroed(8 * width as u32, len), Vec::new());
    let mut unfilled = &mut letters.as_bytes_mut()[..width * len];
    for (source, record) in sources.iter().zip(&records).rev() {
        let own = unfilled.split_off_mut(width * record.start..).expect("the records are in order");
        let slices = own[..width * record.len()].chunks_mut(SLICE_LEN).enumerate().rev();
        tasks.extend(slices.map(|(at, slice)| (source, mark_len(source) + at * SLICE_LEN, slice)));
    }
    tasks.reverse();
    let fill = |(source, start, slice): (&Source<'_>, usize, &mut [u8])| {
        let filled = source.stream(Some(start..start + slice.len()))?.read_exact(slice);
        source.check_unchanged().and(filled.map_err(|error| Error::io(&source.label, error)))
    };
    account.workers(len, 0).map(tasks, fill).into_iter().collect::<Result<(), _>>()?;

    let alphabet = Alphabet::identity(letters.width());
    let text = PackedText::new(alphabet, letters, Layout::of_records(records));
    let files = sources.iter().map(File::of).collect();
    batch::finish(plan, text, files, &Vec::from_iter(sources), false).map_err(advise)
}

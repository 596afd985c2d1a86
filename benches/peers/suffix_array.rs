//! The main peer: libsais on all threads, its PLCP array, and one prefetched scan.
//!
//! `suffix-array-peer THREADS QUESTION FILE...` prints one number:
//!
//! | Question | Answer |
//! |---|---|
//! | `all`, or a quorum | the length of the longest common substring |
//! | `repeat` | that of the longest repeat |
//! | `spans=L`, `repeated-spans=L` | the letters in spans |
//!
//! Files that start with `>` are FASTA; with a single file, its records are the strings.
//! Its large arrays are on huge pages, as ours are.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use anyhow::{Context, Result, anyhow};
use lcs_runtime::memory::{large_vec, large_zeroed, prefetch};
use libsais::{SuffixArrayConstruction, ThreadCount};
use pair_lcp::QuorumWindow;

const LOOKAHEAD: usize = 32;
const SEPARATOR: u8 = 0x80;

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [threads, question, paths @ ..] = &args[..] else {
        return Err(anyhow!("usage: THREADS QUESTION FILE..."));
    };
    let Strings { text, ends, has_separators } = read(paths)?;
    let threads: u16 = threads.parse()?;

    let (mut suffixes, mut plcp) =
        (large_zeroed::<i32>(text.len()), large_zeroed::<i32>(text.len()));
    let count = ThreadCount::fixed(threads);
    let construction = SuffixArrayConstruction::for_text(&text).in_borrowed_buffer(&mut suffixes);
    let sorted = construction.multi_threaded(count).run()?;
    sorted.plcp_construction().in_borrowed_buffer(&mut plcp).multi_threaded(count).run()?;
    // Within one file, separators equal each other.
    if has_separators && question.starts_with("repeat") {
        end_at_separators(&text, &mut plcp);
    }
    let arrays = Arrays { suffixes: &suffixes, plcp: &plcp, ends: &ends };

    // Threads take stretches that start with a new first letter, which no match can span.
    let first_letter = |&suffix: &i32| text[suffix as usize];
    let border = |part: usize| match suffixes.get(text.len() * part / usize::from(threads)) {
        Some(suffix) => {
            suffixes.partition_point(|other| first_letter(other) < first_letter(suffix))
        }
        None => text.len(),
    };
    let most_in_parts = |scan: &(dyn Fn(Range<usize>) -> usize + Sync)| {
        std::thread::scope(|scope| {
            let parts = (0..threads.into()).map(|part| border(part)..border(part + 1));
            let scans: Vec<_> = parts.map(|ranks| scope.spawn(move || scan(ranks))).collect();
            scans.into_iter().filter_map(|scan| scan.join().ok()).max().unwrap_or(0)
        })
    };
    let answer = match question.split_once('=') {
        Some((kind, len)) => {
            let (len, marks) = (len.parse()?, large_zeroed(text.len().div_ceil(64)));
            most_in_parts(&|ranks| {
                arrays.mark_windows(ranks, len, kind == "repeated-spans", &marks);
                0
            });
            covered(&marks, len)
        }
        None if question == "repeat" => {
            most_in_parts(&|positions| plcp[positions].iter().copied().max().unwrap_or(0) as usize)
        }
        None if ends.len() == 2 => most_in_parts(&|ranks| arrays.scan_two(ranks)),
        None => {
            let quorum = if question == "all" { ends.len() } else { question.parse()? };
            most_in_parts(&|ranks| arrays.scan_many(ranks, quorum))
        }
    };
    println!("{answer}");
    Ok(())
}

fn end_at_separators(text: &[u8], plcp: &mut [i32]) {
    let mut room = 0;
    for (&letter, shared) in text.iter().zip(plcp).rev() {
        room = if letter >= SEPARATOR { 0 } else { room + 1 };
        *shared = room.min(*shared);
    }
}

/// The letters in the windows of `len` whose starts are marked.
fn covered(marks: &[AtomicU64], len: usize) -> usize {
    let (mut letters, mut reached) = (0, 0);
    for (index, word) in marks.iter().enumerate() {
        let mut bits = word.load(Relaxed);
        while bits != 0 {
            let end = 64 * index + bits.trailing_zeros() as usize + len;
            (letters, reached, bits) = (letters + len.min(end - reached), end, bits & (bits - 1));
        }
    }
    letters
}

struct Strings {
    text: Vec<u8>,
    ends: Vec<usize>,
    has_separators: bool,
}

fn read(paths: &[String]) -> Result<Strings> {
    let size: u64 = paths.iter().filter_map(|path| Some(std::fs::metadata(path).ok()?.len())).sum();
    let (mut text, mut ends) = (large_vec::<u8>(size as usize + paths.len()), Vec::new());
    let mut has_separators = false;
    for (file, path) in paths.iter().enumerate() {
        let start = text.len();
        File::open(path)
            .and_then(|mut file| file.read_to_end(&mut text))
            .with_context(|| path.clone())?;
        if text.get(start) == Some(&b'>') {
            // What must not match becomes a byte that is the file's own.
            let separator = SEPARATOR | file as u8;
            has_separators = true;
            let (mut from, mut to) = (start, start);
            while from < text.len() {
                let end = memchr::memchr(b'\n', &text[from..]).map_or(text.len(), |len| from + len);
                if text[from] != b'>' {
                    text.copy_within(from..end, to);
                    to += end - from;
                } else if from > start {
                    ends.extend((paths.len() == 1).then_some(to));
                    text[to] = separator;
                    to += 1;
                }
                from = end + 1;
            }
            text.truncate(to);
            let is_dna = text[start..].iter().take(1000).all(|byte| !b"EFILPQ".contains(byte));
            let is_letter = |byte| {
                if is_dna { matches!(byte, b'A' | b'C' | b'G' | b'T') } else { byte != b'X' }
            };
            text[start..]
                .iter_mut()
                .for_each(|byte| *byte = if is_letter(*byte) { *byte } else { separator });
            ends.push(text.len());
            text.push(separator);
        } else {
            ends.push(text.len());
        }
    }
    Ok(Strings { text, ends, has_separators })
}

#[derive(Clone, Copy)]
struct Arrays<'a> {
    suffixes: &'a [i32],
    plcp: &'a [i32],
    ends: &'a [usize],
}

impl Arrays<'_> {
    /// The suffix at `rank`, and its common prefix with the one before.
    #[inline]
    fn at(self, rank: usize) -> (usize, usize) {
        prefetch(
            self.plcp,
            self.suffixes.get(rank + LOOKAHEAD).map_or(0, |&suffix| suffix as usize),
        );
        let suffix = self.suffixes[rank] as usize;
        (suffix, self.plcp[suffix] as usize)
    }

    /// Needs no separator, so all 256 bytes may occur.
    fn scan_two(self, ranks: Range<usize>) -> usize {
        // The most that the current suffix shares with an earlier one of each string.
        let (mut longest, mut shared) = (0, [0; 2]);
        for (suffix, lcp) in ranks.map(|rank| self.at(rank)) {
            let string = usize::from(suffix >= self.ends[0]);
            let room = self.ends[string] - suffix;
            let [first, second] = shared.map(|len: usize| len.min(lcp));
            let select = |a, b| std::hint::select_unpredictable(string == 0, a, b);
            longest = longest.max(select(second, first).min(room));
            shared = [select(first.max(room), first), select(second, second.max(room))];
        }
        longest
    }

    /// Marks the windows of `len` letters that start earlier too, or else those of the first string that the
    /// second has.
    fn mark_windows(self, ranks: Range<usize>, len: usize, within: bool, marks: &[AtomicU64]) {
        let mark = |start: usize| _ = marks[start / 64].fetch_or(1 << (start % 64), Relaxed);
        // Of the equal windows so far, the earliest, or those that wait for one of the second string.
        let (mut earliest, mut waiting, mut is_shared) = (0, Vec::new(), false);
        for (suffix, lcp) in ranks.map(|rank| self.at(rank)) {
            if lcp < len {
                (earliest, is_shared) = (suffix, false);
                waiting.clear();
            } else if within {
                mark(earliest.max(suffix));
                earliest = earliest.min(suffix);
            }
            if !within {
                is_shared |= suffix >= self.ends[0];
                waiting.extend((suffix + len <= self.ends[0]).then_some(suffix));
                if is_shared {
                    waiting.drain(..).for_each(mark);
                }
            }
        }
    }

    /// Each string is followed by a separator, at its end.
    fn scan_many(self, ranks: Range<usize>, quorum: usize) -> usize {
        let mut window = QuorumWindow::new(self.ends.len(), quorum);
        let (mut longest, mut pushed) = (0, None);
        for rank in ranks.skip(1) {
            let (suffix, lcp) = self.at(rank);
            if lcp > longest {
                let string_of = |suffix| self.ends.partition_point(|&end| end < suffix);
                if pushed.replace(rank) != Some(rank - 1) {
                    window.clear();
                    window.push(string_of(self.suffixes[rank - 1] as usize) as u32, 0);
                }
                let string = string_of(suffix);
                let shared = window.push(string as u32, lcp.min(self.ends[string] - suffix));
                longest = longest.max(shared.unwrap_or(0));
            }
        }
        longest
    }
}

//! The main peer: libsais on all threads, its PLCP array, and one prefetched scan.
//!
//! `suffix-array-peer THREADS QUORUM|all FILE...` prints the length of the longest common substring.
//! Files that start with `>` are FASTA; with a single file, its records are the strings.
//! Its large arrays are on huge pages, as ours are.

use std::fs::File;
use std::io::Read;
use std::ops::Range;

use anyhow::{Context, Result, anyhow};
use libsais::{SuffixArrayConstruction, ThreadCount};
use packed_text::memory::{large_vec, large_zeroed, prefetch};
use pair_lcp::QuorumWindow;

const LOOKAHEAD: usize = 32;

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [threads, quorum, paths @ ..] = &args[..] else {
        return Err(anyhow!("usage: THREADS QUORUM FILE..."));
    };
    let Strings { text, ends } = read(paths)?;
    let threads: u16 = threads.parse()?;
    let quorum = if quorum == "all" { ends.len() } else { quorum.parse()? };

    let (mut suffixes, mut plcp) =
        (large_zeroed::<i32>(text.len()), large_zeroed::<i32>(text.len()));
    let count = ThreadCount::fixed(threads);
    let construction = SuffixArrayConstruction::for_text(&text).in_borrowed_buffer(&mut suffixes);
    let sorted = construction.multi_threaded(count).run()?;
    let both =
        sorted.plcp_construction().in_borrowed_buffer(&mut plcp).multi_threaded(count).run()?;
    let arrays = Arrays { suffixes: both.suffix_array(), plcp: both.plcp(), ends: &ends };

    // Threads take stretches that start with a new first letter, which no match can span.
    let first_letter = |&suffix: &i32| text[suffix as usize];
    let border = |part: usize| match arrays.suffixes.get(text.len() * part / usize::from(threads)) {
        Some(suffix) => {
            arrays.suffixes.partition_point(|other| first_letter(other) < first_letter(suffix))
        }
        None => text.len(),
    };
    let longest = std::thread::scope(|scope| {
        let scan = move |ranks| {
            if arrays.ends.len() == 2 {
                arrays.scan_two(ranks)
            } else {
                arrays.scan_many(ranks, quorum)
            }
        };
        let parts = (0..threads.into()).map(|part| border(part)..border(part + 1));
        let scans: Vec<_> = parts.map(|ranks| scope.spawn(move || scan(ranks))).collect();
        scans.into_iter().filter_map(|scan| scan.join().ok()).max()
    });
    println!("{}", longest.unwrap_or(0));
    Ok(())
}

struct Strings {
    text: Vec<u8>,
    ends: Vec<usize>,
}

fn read(paths: &[String]) -> Result<Strings> {
    let size: u64 = paths.iter().filter_map(|path| Some(std::fs::metadata(path).ok()?.len())).sum();
    let (mut text, mut ends) = (large_vec::<u8>(size as usize + paths.len()), Vec::new());
    for (file, path) in paths.iter().enumerate() {
        let start = text.len();
        File::open(path)
            .and_then(|mut file| file.read_to_end(&mut text))
            .with_context(|| path.clone())?;
        if text.get(start) == Some(&b'>') {
            // What must not match becomes a byte that is the file's own.
            let separator = 0x80 | file as u8;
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
    Ok(Strings { text, ends })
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

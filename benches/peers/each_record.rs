//! The peer for queries: one suffix array of them and the corpus, and a scan in each direction.
//!
//! `each-record-peer THREADS QUERIES CORPUS...` prints the length of each record's longest match.
//! It reads with `lcs-io`: sequences as such, text as lines, and the field `text` of JSON Lines as bytes.

use std::io::{BufWriter, Write};

use anyhow::{Context, Result, anyhow};
use lcs_io::{Input, Kind, Reader};
use lcs_runtime::memory::{LOOKAHEAD, large_zeroed, prefetch};
use libsais::{SuffixArrayConstruction, ThreadCount};
use packed_text::PackedText;

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [threads, paths @ ..] = &args[..] else {
        return Err(anyhow!("usage: THREADS QUERIES CORPUS..."));
    };
    let reader = match paths.first().and_then(|queries| queries.rsplit('.').next()) {
        Some("jsonl") => Reader::new().kind(Kind::Bytes).field("text"),
        Some("txt") => Reader::new().kind(Kind::Lines),
        _ => Reader::new(),
    };
    let corpus = reader.read(&Vec::from_iter(paths.iter().map(Input::file)))?;
    let (layout, threads) = (corpus.text().layout(), threads.parse()?);
    // A separator follows each record, so the positions of record `r` have moved by `r`.
    let queries = Vec::from_iter(
        layout.records_of(0).map(|r| layout.records()[r].start + r..layout.records()[r].end + r),
    );
    let border = queries.last().map_or(0, |last| last.end + 1);
    let text = unpack(corpus.text(), border)?;

    let (mut suffixes, mut plcp) =
        (large_zeroed::<i32>(text.len()), large_zeroed::<i32>(text.len()));
    let count = ThreadCount::fixed(threads);
    let construction = SuffixArrayConstruction::for_text(&text).in_borrowed_buffer(&mut suffixes);
    let sorted = construction.multi_threaded(count).run()?;
    let both =
        sorted.plcp_construction().in_borrowed_buffer(&mut plcp).multi_threaded(count).run()?;
    let (suffixes, plcp) = (both.suffix_array(), both.plcp());
    let [upwards, downwards] = std::thread::scope(|scope| {
        let upwards = scope.spawn(|| scan::<true>(suffixes, plcp, border));
        let downwards = scan::<false>(suffixes, plcp, border);
        upwards.join().map(|upwards| [upwards, downwards]).ok().context("a scan has failed")
    })?;

    let mut out = BufWriter::new(std::io::stdout().lock());
    for record in queries {
        let lengths = upwards[record.clone()].iter().chain(&downwards[record]);
        writeln!(out, "{}", lengths.max().unwrap_or(&0))?;
    }
    Ok(out.flush()?)
}

/// A byte for each letter. Holes and the ends of records are a byte that is their side's own.
fn unpack(text: &PackedText, border: usize) -> Result<Vec<u8>> {
    let (letters, layout) = (text.letters(), text.layout());
    let mut is_used = [false; 256];
    let mut bytes = large_zeroed::<u8>(layout.end() + layout.records().len());
    for (number, record) in layout.records().iter().enumerate() {
        for position in record.clone() {
            bytes[position + number] = letters.get(position) as u8;
            is_used[usize::from(bytes[position + number])] = true;
        }
    }
    let unused = Vec::from_iter((0..=255).filter(|&byte| !is_used[usize::from(byte)]));
    let separators: &[u8; 2] = unused.first_chunk().context("two bytes must be unused")?;
    for (number, record) in layout.records().iter().enumerate() {
        let (start, separator) =
            (record.start + number, separators[usize::from(record.start + number >= border)]);
        text.hole_offsets(record).for_each(|hole| bytes[start..][hole].fill(separator));
        bytes[start + record.len()] = separator;
    }
    Ok(bytes)
}

/// For each position before `border`, what it shares with the nearest suffix of the corpus on one side.
fn scan<const UPWARDS: bool>(suffixes: &[i32], plcp: &[i32], border: usize) -> Vec<i32> {
    // The last place takes what is written for the corpus, which saves a branch.
    let (mut lengths, mut shared) = (large_zeroed::<i32>(border + 1), 0);
    let suffix = |step: usize| {
        let rank = if UPWARDS { step } else { (suffixes.len() - 1).wrapping_sub(step) };
        suffixes.get(rank).map_or(0, |&suffix| suffix as usize)
    };
    for step in 0..suffixes.len() {
        prefetch(plcp, suffix(step + LOOKAHEAD));
        prefetch(&lengths, suffix(step + LOOKAHEAD).min(border));
        let (position, lcp) = (suffix(step), plcp[suffix(step)]);
        shared = if UPWARDS { shared.min(lcp) } else { shared };
        lengths[position.min(border)] = shared;
        shared = std::hint::select_unpredictable(position >= border, i32::MAX, shared);
        shared = if UPWARDS { shared } else { shared.min(lcp) };
    }
    lengths
}

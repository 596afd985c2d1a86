//! Whole searches against brute force, with thresholds shrunk until small inputs reach every branch.

mod alike;
mod common;
mod exact;
mod floods;
mod masks;
mod oracle;
mod queries;
mod questions;
mod repeats;
mod whole;
mod work;

use lcs_engine::Tuning;
use packed_text::{Alphabet, PackedText, TextBuilder};
use proptest::prelude::*;
use proptest::sample::select;
use testkit::Records;

fn plain(strings: &[&str]) -> Vec<Records> {
    strings.iter().map(|string| vec![string.bytes().map(Some).collect()]).collect()
}

fn pack_over(alphabet: Alphabet, strings: &[Records]) -> PackedText {
    let mut builder = TextBuilder::new(alphabet);
    for string in strings {
        for record in string {
            for letter in record {
                match *letter {
                    Some(code) => builder.push_code(code.into()),
                    None => builder.push_holes(1),
                }
            }
            builder.end_record();
        }
        builder.end_string();
    }
    builder.finish()
}

/// Packs the strings at their natural width, or at `min_width` if that is more.
fn pack(strings: &[Records], min_width: u32) -> PackedText {
    let widths = strings.iter().flatten().flatten().flatten().map(|code| 8 - code.leading_zeros());
    pack_over(Alphabet::identity(widths.fold(min_width, u32::max)), strings)
}

fn widths() -> impl Strategy<Value = u32> {
    select(&[1, 1, 1, 2, 3, 5, 8, 16, 21][..])
}

fn tunings() -> impl Strategy<Value = Tuning> {
    let rounds = (
        select(&[0.01, 0.3, 3.0][..]),
        select(&[0usize, 1, 64][..]),
        select(&[0usize, 6, 1000][..]),
    );
    let paper = (1..12usize, 1..4usize, 1..12usize, select(&[f64::MAX, 3.0, 0.5][..]), 1..8usize);
    let small = (rounds, paper, any::<[bool; 7]>()).prop_map(|(rounds, paper, flags)| Tuning {
        force_threads: flags[0],
        first_round_cost: rounds.0,
        round_overhead: 1.0,
        scan_cost: if flags[1] { 0.2 } else { 5.0 },
        direct_pairs: rounds.1,
        free_anchors: rounds.2,
        taus: [paper.1.min(paper.0), paper.0],
        flood_share: if flags[6] { 0.0 } else { f64::MAX },
        short_match: paper.2,
        block_cost: paper.3,
        stretch_share: if flags[5] { 0.8 } else { 0.0 },
        long_stride: paper.4,
        task_anchors: if flags[3] { 1 } else { 20 },
        join_memory: flags[2].then_some(300),
        extender: flags[4].then_some([4, 100, 3]),
        ..Tuning::default()
    });
    prop_oneof![9 => small, 1 => Just(Tuning::default())]
}

//! Sorts the suffixes of a sentence that start at a word.

use lce_index::{Extender, Fragment};
use packed_text::workers::Workers;
use packed_text::{Direction, PackedText};

fn main() {
    let sentence = "to be or not to be that is the question";
    let text = PackedText::from_bytes(&[sentence]);
    let starts = std::iter::once(0).chain(sentence.match_indices(' ').map(|(at, _)| at + 1));
    let suffixes: Vec<_> =
        starts.map(|at| Fragment { position: at, len: text.len() - at }).collect();
    let sorted = Extender::new(text.letters()).sort(Direction::Forward, &suffixes, Workers::Inline);
    for (&item, lcp) in sorted.order().iter().zip(sorted.lcps()) {
        println!("{lcp:2} {}", &sentence[suffixes[item as usize].position..]);
    }
}

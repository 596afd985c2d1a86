//! Counts the 20-mers that occur more than once in random DNA: a join with no probe side.

use std::convert::Infallible;

use anchor_join::{Anchors, Join, Side, Source};
use packed_text::workers::Workers;
use packed_text::{Letters, PackedText};

const KMER: usize = 20;
const CHUNK: usize = 4096;

struct Kmers<'a>(&'a Letters);

impl Source for Kmers<'_> {
    type Scratch = ();
    type Error = Infallible;

    fn chunks(&self, side: Side) -> usize {
        self.expected(side).div_ceil(CHUNK)
    }

    fn expected(&self, side: Side) -> usize {
        if side == Side::Build { self.0.len() + 1 - KMER } else { 0 }
    }

    fn fill(
        &self,
        side: Side,
        chunk: usize,
        _: &mut (),
        out: &mut Anchors,
    ) -> Result<(), Infallible> {
        out.positions().extend(chunk * CHUNK..self.expected(side).min((chunk + 1) * CHUNK));
        let (positions, keys) = out.unkeyed();
        self.0.hash_each(positions, KMER, keys);
        Ok(())
    }
}

fn main() {
    let text = PackedText::from_bytes(&[testkit::random_string(1, b"ACGT", 5_000_000)]);
    let letters = text.letters();
    let join = Join::new(letters.len()).workers(Workers::Pool).within_build_side();
    let Ok(joined) = join.run(&Kmers(letters), usize::default, |repeats, groups| {
        let confirmed = |group: &&[usize]| letters.common_prefix(group[0], group[1], KMER) == KMER;
        *repeats += groups.iter().filter(confirmed).count();
        Ok(())
    });
    println!("{} repeats among {} anchors", joined.states.iter().sum::<usize>(), joined.anchors);
}

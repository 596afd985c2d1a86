//! How long matches get by chance, estimated from the data.
//!
//! The alphabet's size says little: prose and AT-rich genomes are far from uniform. So a few
//! hundred words of the text are sorted. Among `m` random strings, neighbours share about
//! `log2(m) / h` letters, where `h` is the information in a letter.

use packed_text::{Direction, PackedText, hash};

/// Enough for the estimate to be within a few percent.
const SAMPLES: usize = 256;
/// The true information is rarely above the estimate by more than this factor.
const MARGIN: f64 = 1.08;

/// The information in a text's letters, and what follows from it.
#[derive(Clone, Copy, Debug)]
pub struct Chance {
    /// The information in one letter.
    pub bits_per_letter: f64,
    /// log2 of the letters in the two strings that count, the longer first.
    sizes: [f64; 2],
    /// The bits in which a letter is stored. It cannot carry more.
    width: f64,
}

impl Chance {
    /// Looks at a sample of `text`, in which strings of these `sizes` are compared.
    pub(crate) fn of(text: &PackedText, sizes: [usize; 2]) -> Self {
        let (letters, per_word) = (text.letters(), text.letters().per_word());
        let scattered = (1..=SAMPLES.min(text.len() / 4) as u64)
            .map(|index| ((u128::from(hash::scramble(index)) * text.len() as u128) >> 64) as usize);
        let mut words: Vec<u64> = scattered
            .filter(|&position| text.layout().segment_at(position).is_some())
            .map(|position| letters.sort_key(Direction::Forward, position, per_word))
            .collect();
        words.sort_unstable();
        let shared =
            words.windows(2).map(|pair| (pair[0] ^ pair[1]).leading_zeros() / letters.width());
        // The letter at which two neighbours part carries information too.
        let depth = f64::from(shared.sum::<u32>()) / words.len().max(1) as f64 + 0.8;
        let bits = (words.len().max(2) as f64).log2() / depth;

        // Repeats can make the estimate fall to nothing, although chance still bounds the rest.
        let sizes =
            [sizes[0].max(sizes[1]), sizes[0].min(sizes[1])].map(|len| (len.max(2) as f64).log2());
        let width = f64::from(letters.width());
        Self { bits_per_letter: bits.clamp(0.5, width), sizes, width }
    }

    /// How many letters carry `bits` of information.
    pub fn letters_for(self, bits: f64) -> usize {
        (bits / self.bits_per_letter).round().max(1.0) as usize
    }

    /// At this length, about one anchor in eight meets a key of another string by chance. Against a
    /// much shorter string, anchors are cheaper, and so meetings must be up to 32 times rarer.
    pub fn rare_key(self) -> usize {
        self.letters_for(self.sizes[1] + 3.0 + (self.sizes[0] - self.sizes[1]).min(5.0))
    }

    /// The same with meetings 64 times rarer at least. They then cost a few percent of what the anchors do.
    pub(crate) fn rarer_key(self) -> usize {
        self.rare_key().max(self.letters_for(self.sizes[1] + 9.0))
    }

    /// Unrelated strings nearly always share this many letters: eight such matches are expected.
    pub fn likely_match(self) -> usize {
        self.letters_for(self.sizes[0] + self.sizes[1] - 3.0)
    }

    /// The same if the estimate of a letter's information is on the low side.
    pub(crate) fn surer_match(self) -> usize {
        let bits_per_letter = (MARGIN * self.bits_per_letter).min(self.width);
        Self { bits_per_letter, ..self }.likely_match()
    }
}

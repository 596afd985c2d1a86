//! Packing strings that are in memory.

use std::collections::HashMap;

use crate::{Alphabet, ByteTable, Layout, Letters, PackedText, TextBuilder};

impl PackedText {
    /// Packs byte strings over the alphabet that they use.
    ///
    /// With more than 16 distinct bytes they stay at 8 bits: repacking would save less than half
    /// of the space, and cost more time than it wins back.
    pub fn from_bytes<S: AsRef<[u8]>>(strings: &[S]) -> Self {
        const NARROW: usize = 16;
        const SAMPLE: usize = 1 << 10;
        let strings: Vec<&[u8]> = strings.iter().map(AsRef::as_ref).collect();
        let mut samples: Vec<&[u8]> = strings.iter().map(|s| &s[..s.len().min(SAMPLE)]).collect();
        // The starts nearly always show the whole alphabet, which saves a pass. Each new try
        // knows at least one more byte.
        loop {
            let alphabet = Alphabet::of_bytes(&samples);
            if alphabet.size() > NARROW {
                return Self::from_raw_bytes(&strings);
            }
            match Self::pack_over(alphabet, &strings) {
                Ok(text) => return text,
                Err(rest) => samples.push(rest),
            }
        }
    }

    /// Fails with the rest of a string, from a byte that the alphabet lacks.
    fn pack_over<'a>(alphabet: Alphabet, strings: &[&'a [u8]]) -> Result<Self, &'a [u8]> {
        let table = ByteTable::of(&alphabet);
        let mut builder = TextBuilder::new(alphabet);
        builder.reserve(strings.iter().map(|string| string.len()).sum());
        for string in strings {
            let taken = builder.push_bytes(&table, string);
            if taken < string.len() {
                return Err(&string[taken..]);
            }
            builder.end_record();
            builder.end_string();
        }
        Ok(builder.finish())
    }

    fn from_raw_bytes(strings: &[&[u8]]) -> Self {
        let layout = Layout::of_lengths(strings.iter().map(|string| string.len()));
        let mut letters = Letters::zeroed(8, layout.end());
        for (index, string) in strings.iter().enumerate() {
            letters.as_bytes_mut()[layout.string(index)].copy_from_slice(string);
        }
        Self::new(Alphabet::identity(8), letters, layout)
    }

    /// Packs strings of tokens in as few bits as their distinct values need.
    pub fn from_tokens<S: AsRef<[u32]>>(strings: &[S]) -> Self {
        let alphabet = Alphabet::of_tokens(strings);
        let codes: HashMap<u32, u32> = alphabet.symbols().zip(0..=u32::MAX).collect();
        let tokens = strings.iter().flat_map(AsRef::as_ref);
        let letters = Letters::from_codes(alphabet.width(), tokens.map(|token| codes[token]));
        let layout = Layout::of_lengths(strings.iter().map(|string| string.as_ref().len()));
        Self::new(alphabet, letters, layout)
    }
}

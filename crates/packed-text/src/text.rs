//! Letters, their alphabet and their layout, as one value.

use std::collections::HashMap;
use std::ops::Range;

use crate::{Alphabet, ByteTable, Isa, Layout, Letters, TextBuilder};

/// Any number of strings over one alphabet, packed end to end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PackedText {
    alphabet: Alphabet,
    letters: Letters,
    layout: Layout,
}

impl PackedText {
    /// Puts the three parts together.
    ///
    /// # Panics
    /// If the letters are too few for the layout, or too narrow for the alphabet.
    pub fn new(alphabet: Alphabet, letters: Letters, layout: Layout) -> Self {
        assert!(letters.len() >= layout.end() && letters.width() >= alphabet.width());
        Self { alphabet, letters, layout }
    }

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

    /// Makes every kernel that works on this text use `isa` in place of the best one.
    #[must_use]
    pub fn with_isa(self, isa: Isa) -> Self {
        Self { letters: self.letters.with_isa(isa), ..self }
    }

    /// Makes every record a string of its own.
    pub fn split_records(&mut self) {
        self.layout.split_records();
    }

    /// What the codes stand for.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The codes of all strings, end to end.
    #[inline]
    pub fn letters(&self) -> &Letters {
        &self.letters
    }

    /// The strings, records and holes.
    #[inline]
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The number of letters, those between records included.
    #[inline]
    pub fn len(&self) -> usize {
        self.letters.len()
    }

    /// Whether there are no letters.
    pub fn is_empty(&self) -> bool {
        self.letters.is_empty()
    }

    /// The holes in `range`, clipped to it and counted from its start.
    #[doc(hidden)]
    pub fn hole_offsets(&self, range: &Range<usize>) -> impl Iterator<Item = Range<usize>> + '_ {
        let Range { start, end } = *range;
        self.layout
            .holes_in(start..end)
            .iter()
            .map(move |hole| hole.start.max(start) - start..hole.end.min(end) - start)
    }

    /// About how many bytes it holds on the heap.
    pub fn heap_size(&self) -> usize {
        let layout = &self.layout;
        let ranges = size_of_val(layout.records())
            + size_of_val(layout.holes())
            + size_of_val(layout.segments());
        self.letters.as_bytes().len() + ranges * 3 / 2
    }

    /// The symbols at `positions`. A hole reads as the symbol of code 0.
    pub fn symbols(&self, positions: Range<usize>) -> impl Iterator<Item = u32> + '_ {
        positions.map(|position| self.alphabet.symbol(self.letters.get(position)))
    }
}

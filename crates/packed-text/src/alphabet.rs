//! Symbols, and the dense codes that stand for them in packed text.

use std::collections::BTreeSet;

/// A mapping from codes to symbols: bytes, Unicode scalar values or tokens.
///
/// ```
/// let alphabet = packed_text::Alphabet::of_bytes(&["banana"]);
/// assert_eq!((alphabet.width(), alphabet.symbol(2)), (2, u32::from(b'n')));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet {
    /// The symbol of each code; `None` if every code stands for itself.
    symbols: Option<Vec<u32>>,
    width: u32,
    is_dna: bool,
}

impl Alphabet {
    /// A, C, G and T as 0 to 3, so that `code ^ 3` is the complement.
    pub fn dna() -> Self {
        Self { is_dna: true, ..Self::from_symbols(b"ACGT".map(u32::from).to_vec()) }
    }

    /// The letters A to Z as 0 to 25.
    pub fn protein() -> Self {
        Self::from_symbols((b'A'..=b'Z').map(u32::from).collect())
    }

    /// All `2^width` values, each its own code.
    ///
    /// # Panics
    /// If `width` is not in `1..=32`.
    pub fn identity(width: u32) -> Self {
        assert!((1..=32).contains(&width), "a letter has 1 to 32 bits");
        Self { symbols: None, width, is_dna: false }
    }

    /// Gives code `i` to `symbols[i]`, in as few bits as that takes. Symbols must be distinct.
    pub fn from_symbols(symbols: Vec<u32>) -> Self {
        let width = symbols.len().next_power_of_two().ilog2().max(1);
        Self { symbols: Some(symbols), width, is_dna: false }
    }

    /// The bytes that occur in `strings`, in increasing order.
    pub fn of_bytes<S: AsRef<[u8]>>(strings: &[S]) -> Self {
        let mut seen = [false; 256];
        for string in strings {
            string.as_ref().iter().for_each(|&byte| seen[usize::from(byte)] = true);
        }
        Self::from_symbols((0..256).filter(|&byte| seen[byte as usize]).collect())
    }

    /// The tokens that occur in `strings`, in increasing order.
    pub(crate) fn of_tokens<S: AsRef<[u32]>>(strings: &[S]) -> Self {
        let mut seen = BTreeSet::new();
        strings.iter().for_each(|string| seen.extend(string.as_ref()));
        Self::from_symbols(seen.into_iter().collect())
    }

    /// Bits per letter.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of codes in use.
    pub fn size(&self) -> usize {
        self.symbols.as_ref().map_or(1 << self.width, Vec::len)
    }

    /// Whether this is [`Alphabet::dna`], whose letters have complements.
    pub fn is_dna(&self) -> bool {
        self.is_dna
    }

    /// The symbol that `code` stands for.
    ///
    /// # Panics
    /// If the code is not in use.
    #[inline]
    pub fn symbol(&self, code: u32) -> u32 {
        self.symbols.as_ref().map_or(code, |symbols| symbols[code as usize])
    }

    /// Whether each of `codes` stands for the symbol with its own number.
    #[doc(hidden)]
    pub fn are_own_symbols(&self, codes: &[u8]) -> bool {
        self.symbols.as_ref().is_none_or(|symbols| {
            let is_own = |code: u8| symbols.get(usize::from(code)) == Some(&code.into());
            // Of many codes, it is quicker to ask about all that there may be.
            let highest = || codes.iter().copied().max().unwrap_or(0);
            (codes.len() > 256 && (0..=highest()).all(is_own)) || codes.iter().copied().all(is_own)
        })
    }

    /// Every symbol in the order of the codes.
    pub fn symbols(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.size()).map(|code| self.symbol(code as u32))
    }
}

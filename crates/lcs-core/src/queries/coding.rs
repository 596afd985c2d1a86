//! One alphabet for the queries and for every piece of the corpus, whatever theirs are.

use std::ops::{BitOr, Range};

use hashbrown::HashMap;
use packed_text::{Alphabet, Letters, PackedText};

/// Stands for a symbol that no query has, if no code is left for those.
const UNKNOWN: u32 = u32::MAX;
const ASCII: u32 = 128;
const BLOCK_LEN: usize = 256;

#[derive(Debug)]
pub(super) struct Coding {
    pub(super) width: u32,
    /// Symbols below this are their own codes. Most pieces then need no translation.
    plain: u64,
    /// The codes of the queries' further symbols, and the one of all others.
    codes: HashMap<u32, u32>,
    other: u32,
}

/// From the codes of one alphabet to those of a [`Coding`].
#[derive(Debug)]
pub(super) struct Translation<'a> {
    coding: &'a Coding,
    from: Alphabet,
    /// Empty if the alphabet has all values of a wide token.
    table: Vec<u32>,
    /// Whether every code has one in the coding, and whether that is the same.
    is_total: bool,
    is_same: bool,
    keeps_ascii: bool,
}

impl Coding {
    /// Sequences and tokens come in the same alphabet every time, and keep it. Other queries get whole
    /// bytes, which are quick to translate into.
    pub(super) fn of(text: &PackedText) -> Self {
        let (given, width) = (text.alphabet(), text.letters().width());
        if is_of_tokens(given) {
            return Self { width, plain: 1 << width, codes: HashMap::new(), other: UNKNOWN };
        }
        if given.is_dna() || *given == Alphabet::protein() {
            return Self {
                width,
                plain: 0,
                codes: given.symbols().zip(0..).collect(),
                other: UNKNOWN,
            };
        }
        let mut is_used = vec![false; given.size()];
        let positions = text.layout().segments().iter().cloned().flatten();
        positions.for_each(|position| is_used[text.letters().get(position) as usize] = true);
        let used = Vec::from_iter(
            given.symbols().zip(is_used).filter_map(|(symbol, is_used)| is_used.then_some(symbol)),
        );
        if used.iter().all(|&symbol| symbol < 256) {
            let other = (0..256).find(|byte| !used.contains(byte)).unwrap_or(UNKNOWN);
            return Self { width: 8, plain: 256, codes: HashMap::new(), other };
        }
        let codes =
            HashMap::from_iter(used.into_iter().filter(|&symbol| symbol >= ASCII).zip(ASCII..));
        let other = ASCII + codes.len() as u32;
        let width = [8, 16].into_iter().find(|width| other < 1 << width).unwrap_or(32);
        Self { width, plain: ASCII.into(), codes, other }
    }

    pub(super) fn translation(&self, from: &Alphabet) -> Translation<'_> {
        let symbols = (!is_of_tokens(from)).then(|| from.symbols()).into_iter().flatten();
        let table = Vec::from_iter(symbols.map(|symbol| self.code(symbol).unwrap_or(UNKNOWN)));
        let (is_total, is_same) = match table.is_empty() {
            true => (false, from.size() as u64 <= self.plain),
            false => (!table.contains(&UNKNOWN), table.iter().copied().eq(0..table.len() as u32)),
        };
        let keeps_ascii = table.iter().copied().take(ASCII as usize).eq(0..ASCII);
        Translation { coding: self, from: from.clone(), table, is_total, is_same, keeps_ascii }
    }

    fn code(&self, symbol: u32) -> Option<u32> {
        if u64::from(symbol) < self.plain {
            return Some(symbol);
        }
        Some(*self.codes.get(&symbol).unwrap_or(&self.other)).filter(|&code| code != UNKNOWN)
    }
}

fn is_of_tokens(alphabet: &Alphabet) -> bool {
    alphabet.width() > 8 && *alphabet == Alphabet::identity(alphabet.width())
}

impl Translation<'_> {
    pub(super) fn is_from(&self, alphabet: &Alphabet) -> bool {
        self.from == *alphabet
    }

    /// Appends the letters in `range` to `out`, up to the first that has no code.
    #[inline]
    pub(super) fn append(&self, from: &Letters, range: Range<usize>, out: &mut Letters) {
        if from.width() == out.width() && self.is_same {
            return out.extend_from(from, range);
        }
        if !self.is_total || !matches!(out.width(), 8 | 16 | 32) {
            let codes = range.map_while(|at| self.coding.code(self.from.symbol(from.get(at))));
            return codes.for_each(|code| out.push(code));
        }
        match (from.width(), from.as_bytes()) {
            (8, bytes) => self.extend(out, &bytes[range]),
            (16, bytes) => self.extend(out, &bytemuck::cast_slice::<_, u16>(bytes)[range]),
            _ => self.extend(out, &Vec::from_iter(range.map(|at| from.get(at)))),
        }
    }

    /// `out` has letters of whole bytes.
    #[inline]
    fn extend<T: Copy + Default + BitOr<Output = T> + Into<u32>>(
        &self,
        out: &mut Letters,
        codes: &[T],
    ) {
        let (start, width) = (out.len(), out.width());
        out.resize(start + codes.len());
        let bytes = &mut out.as_bytes_mut()[start * width as usize / 8..];
        match width {
            8 => self.fill(bytes, codes, |code| code as u8),
            16 => self.fill(bytemuck::cast_slice_mut(bytes), codes, |code| code as u16),
            _ => self.fill(bytemuck::cast_slice_mut(bytes), codes, |code| code),
        }
    }

    /// Most blocks of most text are ASCII, which needs no table.
    #[inline]
    fn fill<T: Copy + Default + BitOr<Output = T> + Into<u32>, U>(
        &self,
        out: &mut [U],
        codes: &[T],
        narrow: impl Fn(u32) -> U,
    ) {
        for (out, block) in out.chunks_mut(BLOCK_LEN).zip(codes.chunks(BLOCK_LEN)) {
            let pairs = out.iter_mut().zip(block);
            if self.keeps_ascii && block.iter().copied().fold(T::default(), T::bitor).into() < ASCII
            {
                pairs.for_each(|(to, &code)| *to = narrow(code.into()));
            } else {
                pairs.for_each(|(to, &code)| *to = narrow(self.table[code.into() as usize]));
            }
        }
    }
}

//! What each input byte means to the packer.

use crate::Alphabet;

/// The meaning of one input byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ByteClass {
    /// A letter with this code, which is below 128.
    Letter(u8),
    /// A letter that keeps its position but matches nothing, not even itself.
    Hole,
    /// No letter: white space within a sequence.
    Skip,
    /// Packing stops here, and the caller decides.
    Stop,
}

/// A [`ByteClass`] for every byte, in the form that the vector kernels look up.
#[derive(Clone, Debug)]
pub struct ByteTable {
    pub(crate) entries: [u8; 256],
    /// A bit for each row of 16 entries that are not all stops.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only AVX2 goes by rows"))]
    pub(crate) used_rows: u16,
    pub(crate) notes_lower_case: bool,
    pub(crate) notes_holes: bool,
    /// Whether it is the table of DNA, whose bases have a kernel of their own.
    pub(crate) is_dna: bool,
}

/// A letter's entry is its code plus this bit, which vector instructions test for free.
pub(crate) const LETTER: u8 = 0x80;
/// If lower case is noted, its codes have this bit too. Packing drops it.
pub(crate) const LOWER: u8 = 0x40;
pub(crate) const SKIP: u8 = 1;
const HOLE: u8 = 2;
const STOP: u8 = 0;

impl ByteTable {
    /// Asks `classify` about every byte.
    ///
    /// # Panics
    /// If a code is 128 or more.
    pub fn new(classify: impl Fn(u8) -> ByteClass) -> Self {
        let entries = std::array::from_fn(|byte| match classify(byte as u8) {
            ByteClass::Letter(code) => {
                assert!(code < LETTER, "a byte table holds codes below 128");
                LETTER | code
            }
            ByteClass::Hole => HOLE,
            ByteClass::Skip => SKIP,
            ByteClass::Stop => STOP,
        });
        Self::of_entries(entries)
    }

    /// The alphabet's symbols are letters, and every other byte stops.
    ///
    /// # Panics
    /// If the alphabet has more than 128 symbols, or one that is no byte.
    pub fn of(alphabet: &Alphabet) -> Self {
        assert!(alphabet.size() <= usize::from(LETTER), "a byte table holds codes below 128");
        let mut entries = [STOP; 256];
        for (code, symbol) in alphabet.symbols().enumerate() {
            entries[symbol as usize] = LETTER | code as u8;
        }
        Self::of_entries(entries)
    }

    fn of_entries(entries: [u8; 256]) -> Self {
        let rows = entries.as_chunks::<16>().0.iter();
        let used_rows = rows.rfold(0, |used, &row| used << 1 | u16::from(row != [STOP; 16]));
        Self { entries, used_rows, notes_lower_case: false, notes_holes: false, is_dna: false }
    }

    /// For [`Alphabet::dna`]: case is folded, U is T, and white space is skipped. The other IUPAC
    /// codes, the masking letter X, inosine (I), `?` and the gap signs are holes.
    pub fn dna() -> Self {
        let table = Self::new(|byte| match byte.to_ascii_uppercase() {
            b'A' => ByteClass::Letter(0),
            b'C' => ByteClass::Letter(1),
            b'G' => ByteClass::Letter(2),
            b'T' | b'U' => ByteClass::Letter(3),
            other if b"NRYSWKMBDHVXI-.?".contains(&other) => ByteClass::Hole,
            other => skip_white_space(other),
        });
        Self { is_dna: true, ..table }
    }

    /// For [`Alphabet::protein`]: case is folded and white space is skipped. X, `*`, `?` and the gap
    /// signs are holes.
    pub fn protein() -> Self {
        Self::new(|byte| match byte.to_ascii_uppercase() {
            b'X' | b'*' | b'?' | b'-' | b'.' => ByteClass::Hole,
            residue @ b'A'..=b'Z' => ByteClass::Letter(residue - b'A'),
            other => skip_white_space(other),
        })
    }

    /// The same table, with which a [`TextBuilder`](crate::TextBuilder) also notes where letters were
    /// in [lower case](crate::PackedText::lower_case). Its alphabet must have at most 64 symbols.
    ///
    /// # Panics
    /// If a code is 64 or more.
    #[must_use]
    pub fn noting_lower_case(mut self) -> Self {
        assert!(
            self.notes_lower_case || self.entries.iter().all(|&entry| entry < LETTER | LOWER),
            "codes are below 64"
        );
        let lower = self.entries[usize::from(b'a')..=usize::from(b'z')].iter_mut();
        lower.filter(|entry| **entry >= LETTER).for_each(|entry| *entry |= LOWER);
        Self { notes_lower_case: true, is_dna: false, ..self }
    }

    /// The same table, with which a [`TextBuilder`](crate::TextBuilder) also notes how
    /// [holes were spelled](crate::PackedText::spelled_holes).
    #[must_use]
    pub fn noting_holes(self) -> Self {
        Self { notes_holes: true, ..self }
    }

    /// The meaning of `byte`.
    #[inline]
    pub fn class(&self, byte: u8) -> ByteClass {
        match self.entries[usize::from(byte)] {
            STOP => ByteClass::Stop,
            SKIP => ByteClass::Skip,
            HOLE => ByteClass::Hole,
            entry if self.notes_lower_case => ByteClass::Letter(entry & !(LETTER | LOWER)),
            entry => ByteClass::Letter(entry & !LETTER),
        }
    }
}

fn skip_white_space(byte: u8) -> ByteClass {
    if matches!(byte, b'\t'..=b'\r' | b' ') { ByteClass::Skip } else { ByteClass::Stop }
}

//! The packed sequence itself: storage, growth and access.

use std::ops::Range;

use crate::bits::{funnel, low_bits, reverse_letters};
use crate::{Direction, Isa, kernels, memory};

/// Zero words kept after the last letter, so that even a 64-byte load at a letter stays in bounds.
const PADDING_WORDS: usize = 9;
/// Unused words before the first letter. With glibc's header of 16 bytes they put it on a cache line. AMD's Zen 3
/// copies a file to an address just past the start of a page so slowly that reading takes half as long again.
const FRONT_WORDS: usize = 6;

/// Codes of `width` bits each, packed from the low bits of 64-bit words upwards.
///
/// Letters may straddle words, so no bit is wasted at any width.
///
/// ```
/// let letters = packed_text::Letters::from_codes(3, [5u8, 1, 7, 5, 1, 2]);
/// assert_eq!((letters.get(2), letters.common_prefix(0, 3, 3)), (7, 2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Letters {
    /// Every bit after the last letter is zero.
    words: Vec<u64>,
    width: u32,
    len: usize,
    isa: Isa,
}

impl Letters {
    /// An empty sequence.
    ///
    /// # Panics
    /// If `width` is not in `1..=32`.
    pub fn new(width: u32) -> Self {
        Self::zeroed(width, 0)
    }

    /// `len` letters with code 0, to be filled through [`Letters::as_bytes_mut`].
    ///
    /// # Panics
    /// If `width` is not in `1..=32`.
    pub fn zeroed(width: u32, len: usize) -> Self {
        assert!((1..=32).contains(&width), "a letter has 1 to 32 bits");
        Self { words: memory::large_zeroed(words_for(len, width)), width, len, isa: Isa::best() }
    }

    /// Packs `codes`, of which only the low `width` bits count.
    pub fn from_codes(width: u32, codes: impl IntoIterator<Item = impl Into<u32>>) -> Self {
        let mut letters = Self::new(width);
        codes.into_iter().for_each(|code| letters.push(code.into()));
        letters
    }

    /// Makes every kernel that works on these letters use `isa` in place of the best one.
    #[must_use]
    pub fn with_isa(self, isa: Isa) -> Self {
        Self { isa, ..self }
    }

    /// The instruction set for kernels that work on these letters.
    #[inline]
    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// The number of letters.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no letters.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Bits per letter.
    #[inline]
    pub fn width(&self) -> u32 {
        self.width
    }

    /// How many whole letters fit in a word.
    #[inline]
    pub fn per_word(&self) -> usize {
        self.letters_in(64)
    }

    /// The code at `position`.
    #[inline]
    pub fn get(&self, position: usize) -> u32 {
        debug_assert!(position < self.len);
        (self.word_at(position) & low_bits(self.width as usize)) as u32
    }

    /// The 64 bits that start with the letter at `position`, which is in the low bits.
    /// Bits past the end are zero.
    #[inline]
    pub fn word_at(&self, position: usize) -> u64 {
        self.bits_at(self.bits_of(position))
    }

    /// Starts loading the letters around `position` into the cache.
    #[inline]
    pub fn prefetch(&self, position: usize) {
        // Comparisons go both ways, and often just into the next cache line.
        let word = FRONT_WORDS + self.bits_of(position) / 64;
        memory::prefetch(&self.words, word.wrapping_sub(1));
        memory::prefetch(&self.words, word + 2);
    }

    /// Starts loading the `len` letters from `start` on into the cache. They need not exist.
    #[inline]
    #[doc(hidden)]
    pub fn prefetch_all(&self, start: usize, len: usize) {
        let words = self.bits_of(start) / 64..self.bits_of(start + len) / 64 + 8;
        words.step_by(8).for_each(|word| memory::prefetch(&self.words, FRONT_WORDS + word));
    }

    /// The bytes that hold the letters. At width 8 these are the codes.
    pub fn as_bytes(&self) -> &[u8] {
        &self.padded_bytes()[..self.bits_of(self.len).div_ceil(8)]
    }

    /// The bytes that letters fill completely, for reading or converting in place.
    pub fn as_bytes_mut(&mut self) -> &mut [u8] {
        let bytes = self.bits_of(self.len) / 8;
        &mut bytemuck::cast_slice_mut(&mut self.words[FRONT_WORDS..])[..bytes]
    }

    /// About how many letters it has room for.
    pub(crate) fn capacity(&self) -> usize {
        self.letters_in(64 * self.words.capacity())
    }

    /// Makes room for `additional` more letters.
    pub fn reserve(&mut self, additional: usize) {
        let missing = words_for(self.len + additional, self.width) - self.words.len();
        memory::reserve(&mut self.words, missing);
    }

    /// Appends the low `width` bits of `code`.
    #[inline]
    pub fn push(&mut self, code: u32) {
        let bit = self.bits_of(self.len);
        self.grow(1);
        self.merge_bits(bit, u64::from(code) & low_bits(self.width as usize));
    }

    /// Appends the low `width` bits of each byte, eight letters at a time.
    pub fn extend_from_codes(&mut self, codes: &[u8]) {
        if self.width == 16 {
            self.grow(codes.len());
            let letters: &mut [u16] = bytemuck::cast_slice_mut(&mut self.words[FRONT_WORDS..]);
            let new = letters[self.len - codes.len()..].iter_mut();
            return new.zip(codes).for_each(|(letter, &code)| *letter = code.into());
        } else if self.width > 8 {
            return codes.iter().for_each(|&code| self.push(code.into()));
        }
        // Eight letters fill whole bytes, so the bulk can be written without shifting.
        let (head, rest) = codes.split_at(codes.len().min(self.len.wrapping_neg() % 8));
        let (bulk, tail) = rest.as_chunks::<8>();
        let [first, middle, last] =
            [0, head.len(), codes.len() - tail.len()].map(|offset| self.bits_of(self.len + offset));
        self.grow(codes.len());
        self.merge_bits(first, kernels::pack_few(self.width, head));
        if !bulk.is_empty() {
            let bytes = &mut bytemuck::cast_slice_mut(&mut self.words[FRONT_WORDS..])[middle / 8..];
            kernels::pack(self.isa, self.width, bulk, bytes);
        }
        self.merge_bits(last, kernels::pack_few(self.width, tail));
    }

    /// Appends up to `most` of the steps of plain bases that `steps` start with, and returns how many. The
    /// letters so far must be bases too, and fill whole bytes.
    pub(crate) fn extend_from_bases(&mut self, steps: impl kernels::Steps, most: usize) -> usize {
        let len = self.len;
        debug_assert!(self.width == 2 && len.is_multiple_of(4));
        self.grow(kernels::STEP * most);
        let out =
            bytemuck::cast_slice_mut(&mut self.words[FRONT_WORDS..])[len / 4..].as_chunks_mut().0;
        let taken = kernels::pack_bases(self.isa, steps, &mut out[..most]);
        self.truncate(len + kernels::STEP * taken);
        taken
    }

    /// Appends `range` of `other`, a word at a time.
    ///
    /// # Panics
    /// If the widths differ, or `other` lacks those letters.
    pub fn extend_from(&mut self, other: &Self, range: Range<usize>) {
        assert!(self.width == other.width && range.end <= other.len);
        let (mut to, mut from) = (self.bits_of(self.len), other.bits_of(range.start));
        let mut bits = other.bits_of(range.len());
        self.reserve(range.len());
        self.len += range.len();

        let head = bits.min(to.wrapping_neg() % 64);
        self.merge_bits(to, other.bits_at(from) & low_bits(head));
        (to, from, bits) = (to + head, from + head, bits - head);
        if bits > 0 {
            self.words.truncate(FRONT_WORDS + to / 64);
            let source = &other.padded_words()[from / 64..][..=bits / 64];
            let pairs = source.iter().zip(&source[1..]);
            let shifted = pairs.map(|(&low, &high)| funnel(low, high, from % 64));
            self.isa.vectorize(
                #[inline(always)]
                || self.words.extend(shifted),
            );
            self.words.push(other.bits_at(from + bits / 64 * 64) & low_bits(bits % 64));
        }
        self.words.resize(words_for(self.len, self.width), 0);
    }

    /// Appends `range` of `other` backwards, with all bits of each code flipped. For DNA, that is the
    /// reverse complement.
    ///
    /// # Panics
    /// If the widths differ, or `other` lacks those letters.
    pub fn extend_complement(&mut self, other: &Self, mut range: Range<usize>) {
        assert!(self.width == other.width && range.end <= other.len);
        if self.width == 2 && range.len() >= 2 * 32 {
            // Once the last word is full, bases are turned a word at a time, which vectorises.
            let head = range.end - self.len.wrapping_neg() % 32..range.end;
            let bulk = head.start - (head.start - range.start) / 32 * 32..head.start;
            self.extend_complement(other, head);
            self.reserve(bulk.len());
            self.words.truncate(FRONT_WORDS + self.len / 32);
            let (source, shift) =
                (&other.padded_words()[bulk.start / 32..][..=bulk.len() / 32], bulk.start % 32 * 2);
            let pairs = source[..source.len() - 1].iter().zip(&source[1..]).rev();
            let turned = pairs.map(|(&low, &high)| !reverse_letters(funnel(low, high, shift), 2));
            self.isa.vectorize(
                #[inline(always)]
                || self.words.extend(turned),
            );
            (self.len, range.end) = (self.len + bulk.len(), bulk.start);
            self.words.resize(words_for(self.len, self.width), 0);
        }
        let (start, per_word) = (self.len, self.per_word());
        self.grow(range.len());
        for done in (0..range.len()).step_by(per_word) {
            let count = per_word.min(range.len() - done);
            let reversed = other.sort_key(Direction::Forward, range.end - done - count, count)
                >> (64 - self.bits_of(count));
            self.merge_bits(self.bits_of(start + done), !reversed & low_bits(self.bits_of(count)));
        }
    }

    /// Drops letters, or appends some with code 0, until there are `len`.
    pub fn resize(&mut self, len: usize) {
        if len < self.len { self.truncate(len) } else { self.grow(len - self.len) }
    }

    /// Drops all but the first `len` letters.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        let end = self.bits_of(self.len);
        self.words.truncate(FRONT_WORDS + end / 64 + 1);
        self.words[FRONT_WORDS + end / 64] &= low_bits(end % 64);
        self.words.resize(words_for(self.len, self.width), 0);
    }

    /// Gives back the memory that its letters do not need.
    pub fn shrink_to_fit(&mut self) {
        self.words.shrink_to_fit();
    }

    #[inline]
    fn grow(&mut self, letters: usize) {
        self.reserve(letters);
        self.len += letters;
        self.words.resize(words_for(self.len, self.width), 0);
    }

    #[inline]
    fn merge_bits(&mut self, bit: usize, value: u64) {
        let shifted = u128::from(value) << (bit % 64);
        self.words[FRONT_WORDS + bit / 64] |= shifted as u64;
        self.words[FRONT_WORDS + bit / 64 + 1] |= (shifted >> 64) as u64;
    }

    #[inline]
    pub(crate) fn bits_at(&self, bit: usize) -> u64 {
        let pair = &self.words[FRONT_WORDS + bit / 64..FRONT_WORDS + bit / 64 + 2];
        ((u128::from(pair[1]) << 64 | u128::from(pair[0])) >> (bit % 64)) as u64
    }

    /// The 64 bits that end before `bit`, the nearest on top. Bits before the start are zero.
    #[inline]
    pub(crate) fn bits_before(&self, bit: usize) -> u64 {
        match bit.checked_sub(64) {
            Some(start) => self.bits_at(start),
            None => self.words[FRONT_WORDS].unbounded_shl(64 - bit as u32),
        }
    }

    #[inline]
    pub(crate) fn bits_of(&self, letters: usize) -> usize {
        letters * self.width as usize
    }

    /// How many whole letters `bits` bits hold.
    #[inline]
    pub(crate) fn letters_in(&self, bits: usize) -> usize {
        if self.width.is_power_of_two() {
            bits >> self.width.trailing_zeros()
        } else {
            bits / self.width as usize
        }
    }

    #[inline]
    pub(crate) fn padded_words(&self) -> &[u64] {
        &self.words[FRONT_WORDS..]
    }

    #[inline]
    pub(crate) fn padded_bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self.padded_words())
    }
}

#[inline]
fn words_for(len: usize, width: u32) -> usize {
    FRONT_WORDS + (len * width as usize).div_ceil(64) + PADDING_WORDS
}

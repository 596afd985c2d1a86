//! Finding the words of a stretch of saved text, each in its normal form and with its place.

use std::ops::Range;

use packed_text::{Alphabet, Letters, PackedText};

use super::characters::{self, Role};
use crate::bit_mask;

pub(super) struct Word<'a> {
    /// Its normal form is the first `len` of these bytes.
    pub(super) onwards: &'a [u8],
    pub(super) len: usize,
    pub(super) place: Range<usize>,
}

/// What is known of each character of one alphabet, by its code.
#[derive(Debug)]
pub(super) struct Splitter(Vec<Character>);

#[derive(Debug)]
struct Character {
    joins_previous: bool,
    /// Nothing joins it, so a word never starts on the line before.
    is_control: bool,
    starts_afresh: bool,
    normal_form: Vec<(char, Role)>,
}

impl Splitter {
    /// The codes below 128 must be ASCII.
    pub(super) fn new(alphabet: &Alphabet) -> Self {
        let describe = |symbol| {
            let character = char::from_u32(symbol).expect("text is made of characters");
            Character {
                joins_previous: characters::joins_previous(character),
                is_control: character.is_control(),
                starts_afresh: characters::starts_afresh(character),
                normal_form: characters::normal_form(character.encode_utf8(&mut [0; 4])),
            }
        };
        Self(alphabet.symbols().map(describe).collect())
    }

    pub(super) fn heap_size(&self) -> usize {
        self.0.len() * (size_of::<Character>() + 32)
    }

    /// The first position in `range` at which the text may be cut, or else its end.
    pub(super) fn next_border(&self, text: &PackedText, range: Range<usize>) -> usize {
        range.clone().find(|&at| self.at(text, at).starts_afresh).unwrap_or(range.end)
    }

    /// Calls `each` for every word of `range`, which lies between borders. `buffer` is scratch space.
    #[inline]
    pub(super) fn split(
        &self,
        text: &PackedText,
        range: Range<usize>,
        buffer: &mut Vec<u8>,
        mut each: impl FnMut(Word<'_>),
    ) {
        buffer.clear();
        if push_lower_ascii(text.letters(), range.clone(), buffer) {
            split_ascii(buffer, range.start, each);
        } else {
            buffer.clear();
            self.split_unicode(text, range, buffer, &mut each);
        }
    }

    /// Goes cluster by cluster: a character, and those that may join it. A word takes the place of
    /// all its clusters, so two words that come from one, as from `½`, share a place.
    fn split_unicode(
        &self,
        text: &PackedText,
        range: Range<usize>,
        word: &mut Vec<u8>,
        each: &mut dyn FnMut(Word<'_>),
    ) {
        // The role of the word's first character, and its place so far.
        let (mut open, mut place) = (Role::Separator, 0..0);
        let mut start = range.start;
        while start < range.end {
            let last = if self.at(text, start).is_control { start } else { range.end - 1 };
            let joined = (start + 1..=last).take_while(|&at| self.at(text, at).joins_previous);
            let end = start + 1 + joined.count();
            let normal_form = if end == start + 1 {
                &self.at(text, start).normal_form
            } else {
                let cluster = text.symbols(start..end).filter_map(char::from_u32);
                &characters::normal_form(&String::from_iter(cluster))
            };
            for &(character, role) in normal_form {
                let goes_on = match role {
                    Role::Mark => open != Role::Separator,
                    Role::Part => matches!(open, Role::Part | Role::Mark),
                    Role::Separator | Role::Whole => false,
                };
                if !goes_on {
                    if open != Role::Separator {
                        each(Word { onwards: word, len: word.len(), place: place.clone() });
                    }
                    word.clear();
                    (open, place.start) = (role, start);
                }
                word.extend(character.encode_utf8(&mut [0; 4]).bytes());
                place.end = end;
            }
            start = end;
        }
        if open != Role::Separator {
            each(Word { onwards: word, len: word.len(), place });
        }
    }

    #[inline]
    fn at(&self, text: &PackedText, position: usize) -> &Character {
        &self.0[text.letters().get(position) as usize]
    }
}

/// Returns whether all letters in `range` are ASCII. If not, `lower` is of no use.
#[inline]
fn push_lower_ascii(letters: &Letters, range: Range<usize>, lower: &mut Vec<u8>) -> bool {
    let (bytes, narrow) =
        (letters.as_bytes(), |code: u32| (code.min(0xFF) as u8).to_ascii_lowercase());
    match letters.width() {
        8 => lower.extend(bytes[range].iter().map(u8::to_ascii_lowercase)),
        16 => lower.extend(
            bytes.as_chunks().0[range].iter().map(|&code| narrow(u16::from_le_bytes(code).into())),
        ),
        _ => lower.extend(range.map(|at| narrow(letters.get(at)))),
    }
    lower.is_ascii()
}

/// A test for each byte would be mispredicted twice a word. So the bytes of words become the bits of
/// a mask, in which the places where a bit differs from the one before are the starts and the ends.
#[inline]
fn split_ascii(lower: &mut Vec<u8>, offset: usize, mut each: impl FnMut(Word<'_>)) {
    lower.resize((lower.len() + 1).next_multiple_of(64), b' ');
    let (mut start, mut carry) = (None, 0);
    for (block, base) in lower.as_chunks::<64>().0.iter().zip((0..).step_by(64)) {
        let mask = bit_mask::of(block, |byte| byte.is_ascii_lowercase() | byte.is_ascii_digit());
        let edges = mask ^ (mask << 1 | carry);
        carry = mask >> 63;
        for edge in packed_text::ones(edges).map(|bit| base + bit) {
            match start.take() {
                None => start = Some(edge),
                Some(start) => each(Word {
                    onwards: &lower[start..],
                    len: edge - start,
                    place: offset + start..offset + edge,
                }),
            }
        }
    }
}

//! Finding the words of a stretch of saved text, each in its normal form and with its place.

use std::ops::Range;

use packed_text::{Alphabet, Letters, PackedText};

use super::characters::{self, Role};
use crate::bit_mask;
use crate::encoding::stray;
use crate::lines::is_line_end;

pub(super) struct Word<'a> {
    /// Its normal form is the first `len` of these bytes.
    pub(super) onwards: &'a [u8],
    pub(super) len: usize,
    pub(super) place: Range<usize>,
}

/// What is known of each character of one alphabet, by its code.
#[derive(Debug)]
pub(super) struct Splitter(Vec<Character>);

#[derive(Debug, Default)]
struct Character {
    joins_previous: bool,
    /// Nothing joins it, so a word never starts on the line before.
    is_control: bool,
    starts_afresh: bool,
    is_hyphen: bool,
    is_blank: bool,
    normal_form: Vec<(char, Role)>,
}

impl Splitter {
    /// The codes below 128 must be ASCII.
    pub(super) fn new(alphabet: &Alphabet) -> Self {
        let describe = |symbol| match char::from_u32(symbol) {
            Some(character) => Character {
                joins_previous: characters::joins_previous(character),
                is_control: character.is_control(),
                starts_afresh: characters::starts_afresh(character),
                is_hyphen: characters::is_hyphen(character),
                is_blank: characters::is_blank(character),
                normal_form: characters::normal_form(character.encode_utf8(&mut [0; 4])),
            },
            // A stray letter is a word by itself. It is spelled with a backslash, which no other word has.
            None => {
                let roles = std::iter::once(Role::Whole).chain(std::iter::repeat(Role::Mark));
                let normal_form = stray::escaped(symbol).chars().zip(roles).collect();
                Character {
                    is_control: true,
                    starts_afresh: true,
                    normal_form,
                    ..Character::default()
                }
            }
        };
        Self(alphabet.symbols().map(describe).collect())
    }

    pub(super) fn heap_size(&self) -> usize {
        self.0.len() * (size_of::<Character>() + 32)
    }

    /// The first position in `range` at which the text may be cut, or else its end.
    pub(super) fn next_border(&self, text: &PackedText, range: Range<usize>) -> usize {
        // A broken word has a hyphen and then blanks. Two neighbours tell whether a place may lie among those.
        let may_be_in_break = |at: usize| match self.at(text, at) {
            here if here.is_hyphen => at + 1 < range.end && self.at(text, at + 1).is_blank,
            here if here.is_blank && at > 0 => {
                let before = self.at(text, at - 1);
                before.is_hyphen || before.is_blank
            }
            _ => false,
        };
        let is_border = |&at: &usize| self.at(text, at).starts_afresh && !may_be_in_break(at);
        range.clone().find(is_border).unwrap_or(range.end)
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
        if push_lower_ascii(text.letters(), range.clone(), buffer)
            && !has_hyphen_at_line_end(buffer)
        {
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
        let (mut start, mut follows_letter) = (range.start, false);
        while start < range.end {
            if follows_letter && self.at(text, start).is_hyphen {
                start = self.after_break(text, start + 1..range.end).unwrap_or(start);
            }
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
                if role != Role::Mark {
                    follows_letter = role == Role::Part && !character.is_numeric();
                }
            }
            start = end;
        }
        if open != Role::Separator {
            each(Word { onwards: word, len: word.len(), place });
        }
    }

    /// Where a word goes on, if `range` starts with one line end among blanks, and then has a letter.
    fn after_break(&self, text: &PackedText, range: Range<usize>) -> Option<usize> {
        let next = range.clone().find(|&at| !self.at(text, at).is_blank)?;
        let ends = text.symbols(range.start..next).filter_map(|symbol| u8::try_from(symbol).ok());
        let ends = Vec::from_iter(ends.filter(|&byte| is_line_end(byte)).take(3));
        let &(first, role) = self.at(text, next).normal_form.first()?;
        let is_one_line_end = matches!(ends[..], [_] | [b'\r', b'\n']);
        (is_one_line_end && role == Role::Part && characters::is_letter(first)).then_some(next)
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

/// Whether ASCII may have a word that is broken over two lines.
#[inline]
fn has_hyphen_at_line_end(lower: &[u8]) -> bool {
    // Without an early exit, this is vectorised.
    let (hyphens, blanks) = (lower.iter().skip(1), lower.iter().skip(2));
    let triples = lower.iter().zip(hyphens).zip(blanks);
    triples.fold(false, |any, ((letter, &hyphen), &blank)| {
        any | letter.is_ascii_lowercase() & (hyphen == b'-') & (blank <= b' ')
    })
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

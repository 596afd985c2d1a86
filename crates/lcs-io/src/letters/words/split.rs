//! Finding the words of a stretch of saved text, each in its normal form and with its place.

use std::ops::Range;

use packed_text::{Alphabet, PackedText};

use crate::byte_masks::mask_of;
use crate::encoding::stray;
use crate::kind::Kind;
use crate::letters::unicode::{self, Role, SOFT_HYPHEN};
use crate::lines::is_line_end;

/// A stretch with an umlaut or a broken word is cut into pieces of about this many characters, so that those without
/// one still take the quick way for ASCII. That saves a fifth on German.
const SHORT_PIECE: usize = 48;

/// Whether it breaks a word at the end of a line.
fn is_hyphen(character: char) -> bool {
    matches!(character, '-' | SOFT_HYPHEN | '\u{2010}' | '\u{2011}')
}

/// Whether it may stand between such a hyphen and the rest of its word.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || unicode::is_ignorable(character) && character != SOFT_HYPHEN
}

/// Whether the words from this character on are the same whatever comes before it, unless it lies in a word
/// that is broken over two lines.
fn starts_afresh(character: char, is_code: bool) -> bool {
    let form = unicode::normal_form(character.encode_utf8(&mut [0; 4]), is_code);
    !unicode::joins_previous(character)
        && matches!(form[..], [(_, Role::Separator | Role::Whole), ..])
}

/// Whether a batch may start with this character in the middle of a line.
pub(crate) fn may_start(character: char, kind: Kind) -> bool {
    !character.is_ascii_alphanumeric()
        && !is_hyphen(character)
        && starts_afresh(character, kind == Kind::Code)
}

/// Whether a batch may end with this character; `None` if the one before it decides.
pub(crate) fn may_end(character: char) -> Option<bool> {
    (!is_blank(character)).then(|| !is_hyphen(character))
}

pub(super) struct Word<'a> {
    /// Its normal form is the first `len` of these bytes.
    pub(super) onwards: &'a [u8],
    pub(super) len: usize,
    pub(super) place: Range<usize>,
}

/// What is known of each character of one alphabet, by its code.
#[derive(Debug)]
pub(super) struct Splitter {
    characters: Vec<Character>,
    is_code: bool,
}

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
    pub(super) fn new(alphabet: &Alphabet, is_code: bool) -> Self {
        let describe = |symbol| match char::from_u32(symbol) {
            Some(character) => Character {
                joins_previous: unicode::joins_previous(character),
                is_control: character.is_control(),
                starts_afresh: starts_afresh(character, is_code),
                is_hyphen: !is_code && is_hyphen(character),
                is_blank: is_blank(character),
                normal_form: unicode::normal_form(character.encode_utf8(&mut [0; 4]), is_code),
            },
            // A stray letter is a word by itself. It is spelled with a backslash and digits, as no other word is.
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
        Self { characters: alphabet.symbols().map(describe).collect(), is_code }
    }

    pub(super) fn heap_size(&self) -> usize {
        self.characters.len() * (size_of::<Character>() + 32)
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
    #[inline(always)]
    pub(super) fn split(
        &self,
        text: &PackedText,
        range: Range<usize>,
        buffer: &mut Vec<u8>,
        mut each: impl FnMut(Word<'_>),
    ) {
        let (mut start, mut len) = (range.start, range.len());
        while start < range.end {
            let piece = start..self.next_border(text, range.end.min(start + len)..range.end);
            if self.is_plain(text, piece.clone(), buffer) {
                split_ascii(buffer, start, self.is_code, &mut each);
            } else if len > SHORT_PIECE {
                len = SHORT_PIECE;
                continue;
            } else {
                self.split_unicode(text, piece.clone(), buffer, &mut each);
            }
            start = piece.end;
        }
    }

    /// Whether `range` is ASCII with no broken word. If so, `buffer` gets its normal form.
    #[inline(always)]
    fn is_plain(&self, text: &PackedText, range: Range<usize>, buffer: &mut Vec<u8>) -> bool {
        buffer.clear();
        let (bytes, narrow) = (text.letters().as_bytes(), |code: u32| code.min(0xFF) as u8);
        match text.letters().width() {
            8 => buffer.extend(&bytes[range]),
            16 => buffer.extend(
                bytes.as_chunks().0[range]
                    .iter()
                    .map(|&code| narrow(u16::from_le_bytes(code).into())),
            ),
            _ => buffer.extend(range.map(|at| narrow(text.letters().get(at)))),
        }
        if !self.is_code {
            buffer.make_ascii_lowercase();
        }
        buffer.is_ascii() && (self.is_code || !has_hyphen_at_line_end(buffer))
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
                &unicode::normal_form(&String::from_iter(cluster), self.is_code)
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
        (is_one_line_end && role == Role::Part && !first.is_numeric()).then_some(next)
    }

    #[inline]
    fn at(&self, text: &PackedText, position: usize) -> &Character {
        &self.characters[text.letters().get(position) as usize]
    }
}

/// Whether ASCII may have a word that is broken over two lines.
#[inline(always)]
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
#[inline(always)]
fn split_ascii(ascii: &mut Vec<u8>, offset: usize, is_code: bool, mut each: impl FnMut(Word<'_>)) {
    ascii.resize((ascii.len() + 1).next_multiple_of(64), b' ');
    let (mut start, mut carries) = (0, [0; 2]);
    for (block, base) in ascii.as_chunks::<64>().0.iter().zip((0..).step_by(64)) {
        let parts =
            mask_of(block, |byte| ((byte | 0x20).wrapping_sub(b'a') < 26) | byte.is_ascii_digit());
        let signs =
            if is_code { mask_of(block, |byte| byte.is_ascii_graphic()) & !parts } else { 0 };
        let (after_part, after_sign) = (parts << 1 | carries[0], signs << 1 | carries[1]);
        carries = [parts >> 63, signs >> 63];
        let mut starts = packed_text::ones(parts & !after_part | signs).map(|bit| base + bit);
        // A word that began in an earlier block has its start already.
        let mut is_open = (after_part | after_sign) & 1 == 1;
        for end in packed_text::ones(!parts & after_part | after_sign).map(|bit| base + bit) {
            start = if std::mem::take(&mut is_open) { start } else { starts.next().unwrap_or(end) };
            each(Word {
                onwards: &ascii[start..],
                len: end - start,
                place: offset + start..offset + end,
            });
        }
        start = starts.next().unwrap_or(start);
    }
}

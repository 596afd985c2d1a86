//! What Unicode says about the part that a character plays in a word.

use icu_casemap::CaseMapper;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use icu_properties::props::{
    DefaultIgnorableCodePoint, GeneralCategory, GeneralCategoryGroup as Group, Script,
};
use icu_properties::{CodePointMapData, CodePointSetData};

use crate::encoding::CutRule;

const SOFT_HYPHEN: char = '\u{AD}';

/// The scripts that are written without spaces between words.
const UNSPACED: [Script; 17] = [
    Script::Han,
    Script::Hiragana,
    Script::Katakana,
    Script::Bopomofo,
    Script::Yi,
    Script::Tangut,
    Script::Nushu,
    Script::Thai,
    Script::Lao,
    Script::Khmer,
    Script::Myanmar,
    Script::TaiLe,
    Script::NewTaiLue,
    Script::TaiTham,
    Script::TaiViet,
    Script::Javanese,
    Script::Balinese,
];

/// The part of a character of normalised text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Separator,
    /// A letter or a number, which makes one word with its like.
    Part,
    /// It goes on with the word before it, of either sort.
    Mark,
    /// A word by itself.
    Whole,
}

impl Role {
    pub(super) fn of(character: char) -> Self {
        let category = category(character);
        // Kana's signs for length and repetition belong to no one script.
        let is_unspaced = UNSPACED.contains(&CodePointMapData::<Script>::new().get(character))
            || matches!(character, '\u{3006}' | '\u{3031}'..='\u{3035}' | '\u{30FC}');
        match category {
            _ if !Group::Letter.union(Group::Mark).union(Group::Number).contains(category) => {
                Self::Separator
            }
            _ if is_unspaced => Self::Whole,
            _ if Group::Mark.contains(category) => Self::Mark,
            _ => Self::Part,
        }
    }
}

fn category(character: char) -> GeneralCategory {
    CodePointMapData::<GeneralCategory>::new().get(character)
}

/// Whether it is invisible, as joiners, soft hyphens and the selectors of emoji are.
fn is_ignorable(character: char) -> bool {
    CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(character)
}

pub(super) fn is_letter(character: char) -> bool {
    Group::Letter.contains(category(character))
}

/// Whether it breaks a word at the end of a line.
pub(super) fn is_hyphen(character: char) -> bool {
    matches!(character, '-' | SOFT_HYPHEN | '\u{2010}' | '\u{2011}')
}

/// Whether it may stand between such a hyphen and the rest of its word.
pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || is_ignorable(character) && character != SOFT_HYPHEN
}

/// NFKC with full case folding, and without invisible characters. Symbols become spaces first, or `™` would
/// become two letters of the word before it. Folding can undo the normal form, so that is made again.
pub(super) fn normal_form(text: &str) -> Vec<(char, Role)> {
    let visible = text.chars().filter(|&character| !is_ignorable(character));
    let composed = ComposingNormalizer::new_nfc().normalize_iter(visible);
    let spaced = composed.map(|it| if Group::Symbol.contains(category(it)) { ' ' } else { it });
    let nfkc = ComposingNormalizer::new_nfkc();
    let normalised = String::from_iter(nfkc.normalize_iter(spaced));
    let folded = CaseMapper::new().fold_string(&normalised);
    nfkc.normalize(&folded).chars().map(|character| (character, Role::of(character))).collect()
}

/// Whether normalising could merge it with the character before, or move it past that. Text can be
/// normalised in clusters that each start at a character for which this is false.
pub(super) fn joins_previous(character: char) -> bool {
    if is_ignorable(character) {
        return character != SOFT_HYPHEN;
    }
    let mut decomposed =
        DecomposingNormalizer::new_nfkd().normalize_iter(std::iter::once(character));
    decomposed.next().is_some_and(|first| {
        // Beside marks, only the later parts of a syllable of Hangul or Kirat Rai compose.
        Group::Mark.contains(category(first))
            || matches!(first, '\u{1160}'..='\u{11FF}' | '\u{16D67}')
    })
}

/// Whether the words from this character on are the same whatever comes before it, unless it lies in a word
/// that is broken over two lines.
pub(super) fn starts_afresh(character: char) -> bool {
    if character.is_ascii() {
        return !character.is_ascii_alphanumeric();
    }
    let first = normal_form(character.encode_utf8(&mut [0; 4])).first().map(|&(_, role)| role);
    !joins_previous(character) && matches!(first, Some(Role::Separator | Role::Whole))
}

/// Where text can be cut without changing its words.
pub(crate) const BETWEEN_WORDS: CutRule = CutRule {
    may_start: |character| starts_afresh(character) && !is_hyphen(character),
    may_end: |character| (!is_blank(character)).then(|| !is_hyphen(character)),
};

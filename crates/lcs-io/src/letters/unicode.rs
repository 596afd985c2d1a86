//! What Unicode says about case, and about the part that a character plays in a word.

pub(super) use self::tables::{fold, is_ignorable, joins_previous, normal_form};

pub(super) const SOFT_HYPHEN: char = '\u{AD}';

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
    /// That of a character which is no letter, mark or number.
    fn of_sign(character: char, is_code: bool) -> Self {
        if is_code && !character.is_whitespace() && !character.is_control() {
            Self::Whole
        } else {
            Self::Separator
        }
    }
}

#[cfg(feature = "unicode")]
mod tables {
    use icu_casemap::CaseMapper;
    use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
    use icu_properties::props::{
        DefaultIgnorableCodePoint, GeneralCategory, GeneralCategoryGroup as Group, Script,
    };
    use icu_properties::{CodePointMapData, CodePointSetData, PropertyNamesShort};

    use super::{Role, SOFT_HYPHEN};

    /// The scripts that are written without spaces between words, by their codes in ISO 15924.
    const UNSPACED: &str =
        "Hani Hira Kana Bopo Yiii Tang Nshu Thai Laoo Khmr Mymr Tale Talu Lana Tavt Java Bali";

    fn is_in(group: Group, character: char) -> bool {
        group.contains(CodePointMapData::<GeneralCategory>::new().get(character))
    }

    fn role(character: char, is_code: bool) -> Role {
        let script =
            PropertyNamesShort::new().get(CodePointMapData::<Script>::new().get(character));
        match character {
            _ if !is_in(Group::Letter.union(Group::Mark).union(Group::Number), character) => {
                Role::of_sign(character, is_code)
            }
            // Kana's signs for length and repetition belong to no one script.
            '\u{3006}' | '\u{3031}'..='\u{3035}' | '\u{30FC}' => Role::Whole,
            '\u{E00}'.. if script.is_some_and(|script| UNSPACED.contains(script)) => Role::Whole,
            _ if is_in(Group::Mark, character) => Role::Mark,
            _ => Role::Part,
        }
    }

    pub(crate) fn fold(character: char) -> char {
        CaseMapper::new().simple_fold(character)
    }

    /// Whether it is invisible, as joiners, soft hyphens and the selectors of emoji are.
    pub(crate) fn is_ignorable(character: char) -> bool {
        CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(character)
    }

    /// The visible characters in NFC for code, and else in NFKC with full case folding. There, symbols become spaces
    /// first, or `™` would become two letters of the word before it. Folding can undo the normal form, so that is made again.
    pub(crate) fn normal_form(text: &str, is_code: bool) -> Vec<(char, Role)> {
        let composed = ComposingNormalizer::new_nfc()
            .normalize_iter(text.chars().filter(|&it| !is_ignorable(it)));
        let (nfkc, with_role) = (ComposingNormalizer::new_nfkc(), |it| (it, role(it, is_code)));
        if is_code {
            return composed.map(with_role).collect();
        }
        let spaced = String::from_iter(
            nfkc.normalize_iter(composed.map(|it| if is_in(Group::Symbol, it) { ' ' } else { it })),
        );
        nfkc.normalize(&CaseMapper::new().fold_string(&spaced)).chars().map(with_role).collect()
    }

    /// Whether normalising could merge it with the character before, or move it past that. Text can be
    /// normalised in clusters that each start at a character for which this is false.
    pub(crate) fn joins_previous(character: char) -> bool {
        // Beside marks, only the later parts of a syllable of Hangul or Kirat Rai compose.
        let composes = |first| {
            is_in(Group::Mark, first) || matches!(first, '\u{1160}'..='\u{11FF}' | '\u{16D67}')
        };
        character != SOFT_HYPHEN && is_ignorable(character)
            || DecomposingNormalizer::new_nfkd()
                .normalize_iter([character].into_iter())
                .next()
                .is_some_and(composes)
    }
}

/// The same for ASCII. Other text is refused before it gets here.
#[cfg(not(feature = "unicode"))]
mod tables {
    pub(crate) use std::convert::identity as fold;

    pub(crate) use self::is_ignorable as joins_previous;
    use super::Role;

    pub(crate) fn is_ignorable(_: char) -> bool {
        false
    }

    pub(crate) fn normal_form(text: &str, is_code: bool) -> Vec<(char, Role)> {
        let role =
            |it: char| if it.is_alphanumeric() { Role::Part } else { Role::of_sign(it, is_code) };
        text.chars()
            .map(|it| (if is_code { it } else { it.to_ascii_lowercase() }, role(it)))
            .collect()
    }
}

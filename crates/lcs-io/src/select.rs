//! Which files of a directory speak for its kind, and which are read.

use crate::glance::{Molecule, Shape};
use crate::kind::Kind;
use crate::source::Source;

/// The kinds that a directory can have. Of two that are equally frequent, the earlier wins.
const CANDIDATES: [Kind; 5] = [Kind::Dna, Kind::Protein, Kind::U32, Kind::Text, Kind::Bytes];

/// The sources by which the kind is judged: of each directory, those of its most frequent kind.
pub(crate) fn representatives<'s, 'a>(sources: &'s [Source<'a>]) -> Vec<&'s Source<'a>> {
    let of_input = |input: &'s [Source<'a>]| {
        let votes =
            |kind: &Kind| input.iter().filter(|source| own_kind(source) == Some(*kind)).count();
        let winner = CANDIDATES.into_iter().rev().max_by_key(votes);
        input.iter().filter(move |source| !source.is_optional || own_kind(source) == winner)
    };
    sources.chunk_by(|a, b| a.input == b.input).flat_map(of_input).collect()
}

/// What a file would be taken for alone; `None` if it is blank.
pub(crate) fn own_kind(source: &Source<'_>) -> Option<Kind> {
    let shape = source.glance.shape;
    Some(match shape {
        _ if source.glance.has_tokens() => Kind::U32,
        Shape::Blank => return None,
        Shape::Records(_) | Shape::Declared(_) => match shape.molecule() {
            Some(Molecule::Protein | Molecule::LikelyProtein) => Kind::Protein,
            _ => Kind::Dna,
        },
        Shape::Bare(letters) if letters.is_plainly_dna() => Kind::Dna,
        _ if fits(source, Kind::Text, false) => Kind::Text,
        _ => Kind::Bytes,
    })
}

/// Whether a file can be meant among inputs of this kind. Only if the kind `is_named` by the user
/// do files without a header hold tokens.
pub(crate) fn fits(source: &Source<'_>, kind: Kind, is_named: bool) -> bool {
    let (glance, molecule) = (&source.glance, source.glance.shape.molecule());
    match (kind, glance.shape) {
        (Kind::Bytes, _) => true,
        (Kind::U16 | Kind::U32, _) => {
            let is_whole = |width| source.known_len().is_none_or(|len| len.is_multiple_of(width));
            glance.has_tokens()
                || is_named && glance.array.is_none() && kind.token_bytes().is_some_and(is_whole)
        }
        _ if source.container.is_some() => true,
        (Kind::Text | Kind::Lines | Kind::Words, _) => {
            glance.is_valid && !glance.has_nul && glance.unmarked_utf16.is_none()
        }
        (_, Shape::Blank) => true,
        (_, Shape::Other) => false,
        (Kind::Dna, Shape::Bare(_)) => {
            matches!(molecule, Some(Molecule::Dna | Molecule::LikelyDna))
        }
        (Kind::Dna, _) => molecule != Some(Molecule::Protein),
        (Kind::Protein, Shape::Bare(letters)) => {
            molecule != Some(Molecule::Dna) && letters.suggests_sequence()
        }
        (Kind::Protein, Shape::Records(letters)) => {
            molecule != Some(Molecule::Dna) || letters.could_be_protein(false)
        }
        (Kind::Protein, Shape::Declared(molecule)) => molecule == Molecule::Protein,
    }
}

/// The files of directories that have been left out.
#[derive(Debug, Default)]
pub(crate) struct Skipped {
    count: usize,
    /// The input and the name of the first.
    first: Option<(usize, String)>,
}

impl Skipped {
    pub(crate) fn add(&mut self, source: &Source<'_>) {
        let is_earlier = |(input, label): &(usize, String)| {
            (source.input, std::path::Path::new(&source.label)) < (*input, label.as_ref())
        };
        self.count += 1;
        if self.first.as_ref().is_none_or(is_earlier) {
            self.first = Some((source.input, source.label.clone()));
        }
    }

    pub(crate) fn note(&self, kind: Kind) -> Option<String> {
        let (_, first) = self.first.as_ref()?;
        let what = match kind {
            Kind::Dna => "DNA",
            Kind::Protein => "protein",
            Kind::U16 | Kind::U32 => "tokens",
            _ => "text",
        };
        Some(match self.count {
            1 => format!("skipped 1 file that is not {what}: {first}"),
            count => format!("skipped {count} files that are not {what}; the first is {first}"),
        })
    }
}

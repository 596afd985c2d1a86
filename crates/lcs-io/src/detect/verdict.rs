//! Deciding whether the inputs are sequences or tokens, and saying so where that could well be wrong.
//!
//! Each input is judged alone, and the verdicts are then combined, so their order cannot matter.

use crate::error::{Error, ErrorKind};
use crate::kind::Kind;
use crate::preview::{Holds, Molecule, Shape};
use crate::source::Source;

pub(super) struct Verdict {
    /// `None` for text or bytes.
    pub(super) kind: Option<Kind>,
    /// The doubt, if there is one.
    pub(super) note: Option<String>,
}

pub(super) fn judge(sources: &[&Source<'_>]) -> Result<Verdict, Error> {
    if let Some(array) = sources.iter().find(|source| source.preview.has_tokens()) {
        return with_arrays(array, sources);
    }
    let Some(records) = first(sources, Shape::has_records) else {
        return Ok(without_headers(sources));
    };
    match first(sources, |shape| shape == Shape::Other) {
        Some(other) => Err(not_sequences(other, records)),
        None => dna_or_protein(sources),
    }
}

/// The error for a source that holds no sequences, beside one that has `records` of them.
fn not_sequences(other: &Source<'_>, records: &Source<'_>) -> Error {
    let (records, file) = (&records.label, &other.label);
    let advice = match (other.preview.foreign, other.preview.unmarked_utf16) {
        (Some(foreign), _) => format!(
            "it is {}, so {}, or compare both with --as bytes",
            foreign.name, foreign.remedy
        ),
        (_, Some(label)) => {
            format!("it looks like UTF-16 without a byte-order mark, so add --encoding {label}")
        }
        _ => "choose how to read both with --as (dna, protein, text or bytes)".to_owned(),
    };
    let message = format!("{records} holds sequences but {file} does not; {advice}");
    Error::new(ErrorKind::MixedKinds, message).about(file)
}

/// Letters that fit one molecule alone decide. Without such, any that are likely to be DNA do.
fn dna_or_protein(sources: &[&Source<'_>]) -> Result<Verdict, Error> {
    let holding = |molecule| first(sources, |shape| shape.molecule() == Some(molecule));
    let (kind, doubtful) = match (holding(Molecule::Dna), holding(Molecule::Protein)) {
        (Some(dna), Some(protein)) => {
            let (dna, protein) = (&dna.label, &protein.label);
            let message = format!(
                "{dna} holds DNA but {protein} holds protein; choose how to read both with --as"
            );
            return Err(Error::new(ErrorKind::MixedKinds, message).about(protein));
        }
        (None, Some(_)) => (Kind::Protein, None),
        (None, None) if holding(Molecule::LikelyDna).is_none() => (
            Kind::Protein,
            first(sources, |shape| {
                shape.composition().is_some_and(|letters| letters.could_be_dna())
            }),
        ),
        _ => {
            let could_be_protein = |shape: Shape, is_beside_dna| {
                shape.composition().is_some_and(|letters| letters.could_be_protein(is_beside_dna))
            };
            let has_dna = first(sources, |shape| {
                shape.molecule() == Some(Molecule::Dna) && !could_be_protein(shape, false)
            })
            .is_some();
            (Kind::Dna, first(sources, |shape| could_be_protein(shape, has_dna)))
        }
    };
    let other = if kind == Kind::Dna { Kind::Protein } else { Kind::Dna };
    let note = doubtful.map(|source| {
        format!("the letters of {} fit both DNA and protein, and are read as {kind}; if that is wrong, add --as {other}", source.label)
    });
    Ok(Verdict { kind: Some(kind), note })
}

/// NumPy files say how wide their tokens are, and JSON writes them out. Nothing else tells.
fn with_arrays(array: &Source<'_>, sources: &[&Source<'_>]) -> Result<Verdict, Error> {
    let may_be_empty = |source: &Source<'_>| {
        source.known_len() == Some(0)
            || source.preview.holds().is_some_and(|holds| holds != Holds::Text)
    };
    if let Some(other) =
        sources.iter().find(|source| !source.preview.has_tokens() && !may_be_empty(source))
    {
        let (array, file) = (&array.label, &other.label);
        let cause = match other.container {
            Some(_) => "holds text; give both as tokens, or both as text",
            None => {
                "is no NumPy file of integers; say how wide its tokens are with --as u16 or --as u32, or compare both with --as bytes"
            }
        };
        let message = format!("{array} holds tokens but {file} {cause}");
        return Err(Error::new(ErrorKind::MixedKinds, message).about(file));
    }
    let is_wide = |source: &&Source<'_>| {
        source.preview.documents.is_some()
            || matches!(source.preview.array, Some(Ok(array)) if array.width > 2)
    };
    let kind = if sources.iter().any(is_wide) { Kind::U32 } else { Kind::U16 };
    Ok(Verdict { kind: Some(kind), note: None })
}

/// With no header anywhere, only DNA beyond doubt is read as such.
fn without_headers(sources: &[&Source<'_>]) -> Verdict {
    let is_dna = |shape| matches!(shape, Shape::Bare(letters) if letters.is_plainly_dna());
    if first(sources, is_dna).is_some()
        && first(sources, |shape| shape != Shape::Blank && !is_dna(shape)).is_none()
    {
        return Verdict { kind: Some(Kind::Dna), note: None };
    }
    let suggestive = first(
        sources,
        |shape| matches!(shape, Shape::Bare(letters) if letters.suggests_sequence()),
    );
    let note = suggestive.filter(|_| first(sources, |shape| shape == Shape::Other).is_none()).map(|source| {
        let is_protein = |shape: Shape| shape.molecule().is_some_and(Molecule::is_protein);
        let kind = if first(sources, is_protein).is_some() { Kind::Protein } else { Kind::Dna };
        format!("{} is read as text, in which line ends and case count; if it is a sequence, add --as {kind}", source.label)
    });
    Verdict { kind: None, note }
}

/// The first source of a `wanted` shape. The fields of documents may hold anything, so they have no say.
fn first<'s, 'a>(
    sources: &[&'s Source<'a>],
    wanted: impl Fn(Shape) -> bool,
) -> Option<&'s Source<'a>> {
    sources
        .iter()
        .copied()
        .find(|source| source.container.is_none() && wanted(source.preview.shape))
}

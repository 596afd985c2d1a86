//! Deciding whether the inputs are sequences or tokens, and saying so where that could well be wrong.
//!
//! Each input is judged alone, and the verdicts are then combined, so their order cannot matter.

use crate::error::{Error, ErrorKind};
use crate::glance::{Molecule, Shape};
use crate::kind::Kind;
use crate::source::Source;

pub(crate) struct Verdict {
    /// `None` for text or bytes.
    pub(crate) kind: Option<Kind>,
    /// The doubt, if there is one.
    pub(crate) note: Option<String>,
}

pub(crate) fn judge(sources: &[&Source<'_>]) -> Result<Verdict, Error> {
    if let Some(array) = sources.iter().find(|source| source.glance.has_tokens()) {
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
    let advice = match (other.glance.foreign, other.glance.unmarked_utf16) {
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

/// NumPy files say how wide their tokens are. Nothing else does.
fn with_arrays(array: &Source<'_>, sources: &[&Source<'_>]) -> Result<Verdict, Error> {
    let is_other =
        |source: &&&Source<'_>| !source.glance.has_tokens() && source.known_len() != Some(0);
    if let Some(other) = sources.iter().find(is_other) {
        let (array, file) = (&array.label, &other.label);
        let remedy = match other.glance.array {
            Some(_) => "convert it with `astype`",
            None => "say how wide its tokens are with --as u16 or --as u32",
        };
        let message = format!(
            "{array} holds tokens but {file} is no NumPy file of integers; {remedy}, or compare both with --as bytes"
        );
        return Err(Error::new(ErrorKind::MixedKinds, message).about(file));
    }
    let is_wide = sources
        .iter()
        .any(|source| matches!(source.glance.array, Some(Ok(array)) if array.width > 2));
    Ok(Verdict { kind: Some(if is_wide { Kind::U32 } else { Kind::U16 }), note: None })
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
        let is_protein = |shape: Shape| matches!(shape.molecule(), Some(Molecule::Protein | Molecule::LikelyProtein));
        let kind = if first(sources, is_protein).is_some() { Kind::Protein } else { Kind::Dna };
        format!("{} is read as text, in which line ends and case count; if it is a sequence, add --as {kind}", source.label)
    });
    Verdict { kind: None, note }
}

/// A line for each format among `sources` that is recognised and not read. In a directory, an odd
/// file in such a format is not worth one.
pub(crate) fn foreign_notes(sources: &[&Source<'_>]) -> Vec<String> {
    let foreign_of =
        |source: &Source<'_>| source.glance.foreign.filter(|_| source.container.is_none());
    let (mut seen, mut notes) = (Vec::new(), Vec::new());
    for input in sources.chunk_by(|a, b| a.input == b.input) {
        let foreigners = Vec::from_iter(
            input.iter().filter_map(|source| Some((&source.label, foreign_of(source)?))),
        );
        if let Some(&(file, foreign)) = foreigners.first()
            && 2 * foreigners.len() >= input.len()
            && !seen.contains(&foreign)
        {
            seen.push(foreign);
            notes.push(format!(
                "{file} is {}, and is compared as it is saved; for its content, {}; --as bytes silences this",
                foreign.name, foreign.remedy
            ));
        }
    }
    notes
}

/// The first source of a `wanted` shape. The fields of JSON Lines may hold anything, so they have no say.
fn first<'s, 'a>(
    sources: &[&'s Source<'a>],
    wanted: impl Fn(Shape) -> bool,
) -> Option<&'s Source<'a>> {
    sources.iter().copied().find(|source| source.container.is_none() && wanted(source.glance.shape))
}

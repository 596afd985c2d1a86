//! Deciding whether the inputs are sequences, and saying so where that could well be wrong.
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

pub(crate) fn judge(sources: &[Source<'_>]) -> Result<Verdict, Error> {
    let Some(records) = first(sources, |shape| matches!(shape, Shape::Records(_))) else {
        return Ok(without_headers(sources));
    };
    if let Some(other) = first(sources, |shape| shape == Shape::Other) {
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
        return Err(Error::new(ErrorKind::MixedKinds, message).about(file));
    }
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

/// With no header anywhere, only DNA beyond doubt is read as such.
fn without_headers(sources: &[Source<'_>]) -> Verdict {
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

/// A line for each format among `sources` that is recognised and not read.
pub(crate) fn foreign_notes(sources: &[Source<'_>]) -> Vec<String> {
    let (mut seen, mut notes) = (Vec::new(), Vec::new());
    for source in sources {
        if let Some(foreign) = source.glance.foreign.filter(|foreign| !seen.contains(foreign)) {
            seen.push(foreign);
            notes.push(format!(
                "{} is {}, and is compared as it is saved; for its content, {}; --as bytes silences this",
                source.label, foreign.name, foreign.remedy
            ));
        }
    }
    notes
}

fn first<'s, 'a>(
    sources: &'s [Source<'a>],
    wanted: impl Fn(Shape) -> bool,
) -> Option<&'s Source<'a>> {
    sources.iter().find(|source| wanted(source.glance.shape))
}

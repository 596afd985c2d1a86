//! What a directory is a collection of, and which of its files are meant.

use crate::file_name;
use crate::kind::Kind;
use crate::preview::{Container, Foreign, Holds, Molecule, Shape};
use crate::source::Source;

/// What a file is, or most of a directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Dna,
    Protein,
    Arrays,
    /// JSON, tables and Parquet, and what is like those and not read.
    Documents,
    /// Any other binary format that is recognised and not read.
    Foreign,
    Text,
    Binary,
}

impl Class {
    /// Of two that are equally frequent, the earlier wins.
    const ALL: [Self; 7] = [
        Self::Dna,
        Self::Protein,
        Self::Arrays,
        Self::Documents,
        Self::Foreign,
        Self::Text,
        Self::Binary,
    ];

    /// `None` for a file that has no say: one that is blank, or that only describes the data beside it.
    pub(super) fn of(source: &Source<'_>) -> Option<Self> {
        let preview = &source.preview;
        Some(match (preview.shape, preview.foreign) {
            _ if preview.array.is_some() => Self::Arrays,
            _ if !preview.has_content || is_metadata(source) => return None,
            (_, Some(Foreign::ANNOTATIONS)) => return None,
            _ if preview.documents.is_some() => Self::Documents,
            (_, Some(foreign)) if foreign.has_rows => Self::Documents,
            (_, Some(foreign)) if !foreign.is_text => Self::Foreign,
            (Shape::Blank, _) => return None,
            (shape @ (Shape::Records(_) | Shape::Declared(_)), _) => match shape.molecule() {
                Some(molecule) if molecule.is_protein() => Self::Protein,
                _ => Self::Dna,
            },
            (Shape::Bare(letters), _) if letters.is_plainly_dna() => Self::Dna,
            _ if preview.is_binary && preview.unmarked_utf16.is_none() => Self::Binary,
            _ => Self::Text,
        })
    }

    /// Data comes with side files, which may be many. So sequences, arrays and documents count by their bytes.
    pub(super) fn of_directory(files: &[Source<'_>]) -> Option<Self> {
        let (mut counts, mut bytes) = ([0; Self::ALL.len()], [0; Self::ALL.len()]);
        for (file, class) in files.iter().filter_map(|file| Some((file, Self::of(file)?))) {
            let is_text = class == Self::Documents && !is_data(file);
            let unpacked = file.likely_len().filter(|_| !file.preview.is_whole).unwrap_or(0);
            counts[class as usize] += 1;
            bytes[if is_text { Self::Text } else { class } as usize] +=
                unpacked.max(file.preview.len);
        }
        let bytes_of = |class: Self| bytes[class as usize];
        let sequences =
            if bytes_of(Self::Protein) > bytes_of(Self::Dna) { Self::Protein } else { Self::Dna };
        let data = [
            (Self::Documents, bytes_of(Self::Documents)),
            (Self::Arrays, bytes_of(Self::Arrays)),
            (sequences, bytes_of(Self::Dna) + bytes_of(Self::Protein)),
        ];
        let largest =
            data.into_iter().max_by_key(|data| data.1).filter(|data| data.1 > bytes_of(Self::Text));
        let most_frequent =
            || Self::ALL.into_iter().rev().max_by_key(|&class| counts[class as usize]);
        largest
            .map(|data| data.0)
            .or_else(most_frequent)
            .filter(|&class| counts[class as usize] > 0)
    }

    pub(super) fn is_sequences(self) -> bool {
        matches!(self, Self::Dna | Self::Protein)
    }
}

/// Whether it is a lone value of JSON, or a table, without the named fields. A shard of one line is known by its name.
fn is_metadata(source: &Source<'_>) -> bool {
    let is_lone = source.preview.documents.as_ref().is_some_and(|json| !json.has_several);
    is_lone && lacks_fields(source) && !file_name::is_json_lines(&source.label)
}

pub(super) fn lacks_fields(source: &Source<'_>) -> bool {
    source.container.is_some() && source.preview.holds() == Some(Holds::NoField)
}

/// Whether a file of [documents](Class::Documents) is surely meant as such. With no field named, JSON may
/// also be the settings of a program.
pub(super) fn is_data(source: &Source<'_>) -> bool {
    source.container.is_some()
        || source.preview.documents.as_ref().is_none_or(|json| {
            json.container == Container::Parquet
                || json.is_lines && (json.has_several || file_name::is_json_lines(&source.label))
        })
}

/// How the files of one directory are chosen.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) class: Option<Class>,
    /// What all inputs are read as, and whether the user has named that.
    pub(super) kind: Kind,
    pub(super) is_named: bool,
    pub(super) has_fields: bool,
}

impl Choice {
    pub(super) fn wants_documents(self) -> bool {
        self.has_fields && self.class == Some(Class::Documents)
    }

    /// Whether a file is read.
    pub(super) fn takes(self, source: &Source<'_>) -> bool {
        let (preview, molecule) = (&source.preview, source.preview.shape.molecule());
        if source.container.is_some() {
            let is_beside_data =
                self.class.is_some_and(|class| class.is_sequences() || class == Class::Arrays);
            return !(is_metadata(source) || lacks_fields(source) && is_beside_data);
        }
        match (self.kind, preview.shape) {
            _ if self.wants_documents() && Class::of(source) != self.class => {
                source.preview.len == 0
            }
            (Kind::Bytes, _) => true,
            // Only the user can say that a file with no header holds tokens.
            (Kind::U16 | Kind::U32, _) => {
                let is_whole =
                    |width| source.known_len().is_none_or(|len| len.is_multiple_of(width));
                let is_side_file = preview.foreign.is_some()
                    || self.class == Some(Class::Arrays) && !preview.is_binary;
                preview.has_tokens()
                    || self.is_named
                        && !is_side_file
                        && self.kind.token_bytes().is_some_and(is_whole)
            }
            (Kind::Text | Kind::Lines | Kind::Words | Kind::Code, _) => !preview.is_binary,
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

    /// Whether a file that is not taken is a shard all the same, and no side file. `usual` is the extension of
    /// most files that are taken.
    pub(super) fn misses(self, source: &Source<'_>, usual: Option<&str>) -> bool {
        let (extension, class) = (file_name::extension(&source.label), Class::of(source));
        let is_named_alike = Some(extension) == usual;
        match class {
            None => false,
            _ if self.wants_documents() => {
                let is_note = class == Some(Class::Text) && matches!(extension, "txt" | "");
                file_name::is_json_lines(&source.label)
                    || is_named_alike && !is_note
                    || source.preview.unmarked_utf16.is_some()
                    || source.preview.foreign.is_some_and(|foreign| foreign.is_archive)
            }
            Some(Class::Arrays) if self.kind.is_text() => self.class == class,
            _ if self.kind.is_text() => {
                source.preview.unmarked_utf16.is_some() || is_named_alike && !extension.is_empty()
            }
            // Proteins come with genomes, and so do notes in any file.
            Some(Class::Dna | Class::Protein) => false,
            Some(Class::Text) if matches!(extension, "txt" | "") => false,
            _ if self.kind.is_sequences() && file_name::is_sequences(&source.label) => true,
            _ => is_named_alike && !extension.is_empty(),
        }
    }
}

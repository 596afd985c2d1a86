//! Why a source cannot be compared as it is saved: its headers, its padding or its escapes would match,
//! and its content would not.

use crate::error::{Error, ErrorKind};
use crate::file_name;
use crate::kind::Kind;
use crate::preview::{Container, Foreign, Molecule};
use crate::source::Source;

pub(super) struct Objection<'s> {
    file: &'s str,
    /// What it is, and how to get at its content.
    what: &'static str,
    remedy: String,
    is_text: bool,
    /// Whether comparing it as it is saved is sensible too, so that a note will do.
    pub(super) is_mild: bool,
}

impl<'s> Objection<'s> {
    /// `named` is the kind that the user has asked for.
    pub(super) fn to(source: &'s Source<'_>, named: Option<Kind>) -> Option<Self> {
        let (file, preview) = (&source.label[..], &source.preview);
        let objection = match (preview.foreign, &preview.documents) {
            _ if source.is_literal || source.container.is_some() => return None,
            (Some(foreign @ Foreign { name, remedy, is_text, .. }), _) => {
                let is_mild = foreign == Foreign::ANNOTATIONS;
                Self { file, what: name, remedy: remedy.to_owned(), is_text, is_mild }
            }
            (_, Some(documents)) => {
                let is_text = documents.container == Container::Json;
                let what = if !is_text {
                    "a Parquet file"
                } else if documents.is_lines {
                    "JSON Lines"
                } else {
                    "JSON"
                };
                let remedy =
                    format!("name a field with --field (its fields are {})", documents.keys);
                // Two files of settings may well be compared as text.
                Self {
                    file,
                    what,
                    remedy,
                    is_text,
                    is_mild: what == "JSON" && matches!(named, None | Some(Kind::Code)),
                }
            }
            (None, None) if file_name::is_table(file) && !source.is_optional && named.is_none() => {
                let remedy = "name a column with --field".to_owned();
                Self { file, what: "a table", remedy, is_text: true, is_mild: true }
            }
            (None, None) => return None,
        };
        let is_overruled = match named {
            Some(Kind::Bytes) => true,
            Some(Kind::Text | Kind::Lines) => objection.is_text,
            _ => false,
        };
        (!is_overruled).then_some(objection)
    }

    fn as_saved(&self) -> Kind {
        if self.is_text { Kind::Text } else { Kind::Bytes }
    }

    pub(super) fn refusal(&self) -> Error {
        let (Self { file, what, remedy, .. }, kind) = (self, self.as_saved());
        let message =
            format!("{file} is {what}; {remedy}, or compare it as it is saved with --as {kind}");
        Error::new(ErrorKind::Unsupported, message).about(file)
    }

    pub(super) fn note(&self) -> String {
        let (Self { file, what, remedy, .. }, kind) = (self, self.as_saved());
        format!(
            "{file} is {what}, and is compared as it is saved; for its content, {remedy}; --as {kind} silences this"
        )
    }
}

/// The error for a source that is binary, where text is wanted. `flags` are those that do not go with bytes.
pub(super) fn not_text(source: &Source<'_>, flags: &[&str]) -> Error {
    let (file, dropped) = (&source.label, flags.join(" and "));
    let dropped = if flags.is_empty() { dropped } else { format!(" without {dropped}") };
    let message = match source.preview.unmarked_utf16 {
        Some(label) => format!(
            "{file} looks like UTF-16 without a byte-order mark; name its encoding with --encoding {label}"
        ),
        None => format!(
            "{file} is binary from its start; if it is text, name its encoding with --encoding, or use --as bytes{dropped}"
        ),
    };
    Error::new(ErrorKind::Malformed, message).about(file)
}

/// What to say if `binary` makes bytes of the `others`, and that may not be meant.
pub(super) fn note_on_bytes(binary: &Source<'_>, others: &[&Source<'_>]) -> Option<String> {
    let all = "so all inputs are compared as bytes";
    if let Some((file, label)) =
        others.iter().find_map(|it| Some((&it.label, it.preview.unmarked_utf16?)))
    {
        return Some(format!(
            "{file} looks like UTF-16 without a byte-order mark, {all}; for text, add --encoding {label}"
        ));
    }
    let has_text =
        others.iter().any(|other| !other.preview.is_binary && other.known_len() != Some(0));
    has_text.then(|| {
        format!(
            "{} is binary from its start, {all}; if it is text, name its encoding with --encoding",
            binary.label
        )
    })
}

/// What to say if sequences are read as another `kind`, since most of their directory is that.
pub(super) fn note_on_sequences(sources: &[Source<'_>], kind: Kind) -> Option<String> {
    let source = sources.iter().find(|it| it.is_optional && it.preview.shape.has_records())?;
    let is_protein = source.preview.shape.molecule().is_some_and(Molecule::is_protein);
    let (file, meant) = (&source.label, if is_protein { Kind::Protein } else { Kind::Dna });
    Some(format!(
        "{file} holds sequences, but is read as {kind} with most of its directory; for the sequences alone, add --as {meant}"
    ))
}

//! What becomes of inputs that are not text: an error with advice, or a note that all are read as bytes.

use super::survey::Invalid;
use crate::encoding::Encoding;
use crate::error::{Error, ErrorKind};
use crate::formats::job::Job;
use crate::source::Source;

/// The settings that decide between the two, and that the advice names.
#[derive(Clone, Copy)]
pub(super) struct NotText {
    pub(super) may_be_bytes: bool,
    pub(super) by_lines: bool,
    pub(super) encoding: Option<Encoding>,
    pub(super) ignore_case: bool,
}

impl NotText {
    /// `Some` if the heads of the sources show that they must be read as bytes, with the notes on that.
    pub(super) fn check_heads(self, job: &Job<'_>) -> Result<Option<Vec<String>>, Error> {
        if let Some(note) = self.check_for_utf16(job)? {
            return Ok(Some(vec![note]));
        }
        let invalid = job
            .sources
            .iter()
            .find(|source| self.may_be_bytes && !source.is_background && !source.glance.is_valid);
        Ok(invalid.map(|source| {
            Vec::from_iter(note_on_bytes(
                job,
                &source.label,
                &format!("not valid {}", source.glance.encoding),
            ))
        }))
    }

    /// If an input seems to be UTF-16 without a mark: an error, or the note that all are read as bytes.
    pub(super) fn check_for_utf16(self, job: &Job<'_>) -> Result<Option<String>, Error> {
        let unmarked = job
            .sources
            .iter()
            .find_map(|source| Some((&source.label, source.glance.unmarked_utf16?)));
        let Some((file, label)) = unmarked else { return Ok(None) };
        let guess = format!("{file} looks like UTF-16 without a byte-order mark");
        if !self.may_be_bytes {
            let message = format!("{guess}; name its encoding with --encoding {label}");
            return Err(Error::new(ErrorKind::Malformed, message).about(file));
        }
        Ok(Some(format!(
            "{guess}, so all inputs are compared as bytes; for text, add --encoding {label}"
        )))
    }

    /// For a source that is not valid: an error, or perhaps a note that all are read as bytes.
    pub(super) fn check_invalid(
        self,
        job: &Job<'_>,
        source: &Source<'_>,
        invalid: Invalid,
    ) -> Result<Option<String>, Error> {
        let (file, start) = (&source.label, source.start());
        let cause =
            format!("not valid {} at byte {}", invalid.encoding, start.bytes + invalid.byte as u64);
        if !self.may_be_bytes {
            let flags = [
                (self.ignore_case, "-i"),
                (self.encoding.is_some(), "--encoding"),
                (self.by_lines, "--lines"),
            ];
            let flags = Vec::from_iter(
                flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)),
            );
            let dropped = if flags.is_empty() {
                String::new()
            } else {
                format!(" without {}", flags.join(" and "))
            };
            // A pipe that starts as UTF-8 is read as that, whatever encoding is named.
            let is_mixed = source.portion.is_some()
                && self.encoding.is_some_and(|named| named != invalid.encoding);
            let remedy = if is_mixed {
                "convert it to one encoding"
            } else {
                "name its encoding with --encoding"
            };
            let advice = format!("{remedy}, or use --as bytes{dropped}");
            return Err(Error::at_line(
                file,
                start.lines as usize + invalid.line,
                format!("{cause}; {advice}"),
            ));
        }
        Ok(note_on_bytes(job, file, &cause))
    }
}

/// Only a file that is binary from its start settles the kind beyond doubt.
fn note_on_bytes(job: &Job<'_>, file: &str, cause: &str) -> Option<String> {
    let is_doubtful = job
        .sources
        .iter()
        .all(|source| source.glance.is_textual && source.glance.foreign.is_none());
    is_doubtful.then(|| {
        format!("{file} is {cause}, so all inputs are compared as bytes; for text, name its encoding with --encoding")
    })
}

//! The errors of `lcs-core` in the user's terms: with the flags that they are about, and a way out.

use lcs_core::Question;

use crate::error::{Error, ErrorKind};
use crate::request::Request;

impl Request {
    /// The library's message, with the flags that it is about.
    pub(crate) fn error_of(&self, error: &lcs_core::Error) -> Error {
        let flags = Vec::from_iter(self.flags()).join(", ");
        let message =
            if flags.is_empty() { error.to_string() } else { format!("{flags}: {error}") };
        match error {
            lcs_core::Error::TooManyMatches { limit, workable_length, .. } => {
                let longer =
                    workable_length.map_or("a larger -l".to_owned(), |len| format!("-l {len}"));
                let advice = match self.question.top {
                    _ if self.question.whole => "a smaller -k, or the counts without -a".to_owned(),
                    _ if self.has_queries() => format!("{longer}, or --spans in the place of -a"),
                    Some(_) => format!("a smaller -n, or {longer}"),
                    None => format!("{longer}, -n for the longest ones, or --spans"),
                };
                let message = format!(
                    "there are more than {limit} matches, too many for the memory; try {advice}"
                );
                Error::new(ErrorKind::OutOfMemory, message)
            }
            lcs_core::Error::TooManyPairs { .. } => {
                let advice = match self.question {
                    Question { min_length: Some(_), .. } => {
                        "a larger -l, or --not-in with a file of the boilerplate"
                    }
                    Question { top: None, mismatches: 0, .. } => {
                        "-l for those with a long match, or -n for the first ones"
                    }
                    _ => "-l for those with a long match",
                };
                Error::new(ErrorKind::OutOfMemory, format!("{error}; try {advice}"))
            }
            lcs_core::Error::TooManyOccurrences { .. } => {
                Error::new(ErrorKind::OutOfMemory, message)
            }
            lcs_core::Error::Cancelled => Error::new(ErrorKind::Cancelled, error.to_string()),
            _ => Error::usage(message),
        }
    }

    /// The flags that make up the question, for a message.
    fn flags(&self) -> impl Iterator<Item = &str> {
        let question = self.question;
        let flags = [
            (self.has_queries(), "--query"),
            (question.whole, "--whole"),
            (question.pam.is_some(), "--pam"),
            (question.pam5.is_some(), "--pam5"),
            (question.repeat, "-r"),
            (question.pairs, "--pairs"),
            (question.unique, "--unique"),
            (question.spans, "--spans"),
            (question.at_least.is_some(), "-q"),
            (question.mismatches > 0, "-k"),
            (question.all, "-a"),
            (question.min_length.is_some(), "-l"),
            (question.top.is_some(), "-n"),
        ];
        flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag))
    }
}

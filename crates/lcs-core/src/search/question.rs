//! From a builder's options to the one question that they ask.

use super::Search;
use crate::error::Error;
use crate::strategy::Strategy;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    Longest { all: bool },
    Mismatches(usize),
    Maximal { min_len: usize, top: Option<usize> },
    Spans { len: usize },
}

impl Search {
    /// Checks that the options go together, which needs no text.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if they do not.
    pub fn validate(&self) -> Result<(), Error> {
        self.question().map(drop)
    }

    /// The same for [`Search::queries`].
    ///
    /// # Errors
    /// [`Error::Unsupported`] if they do not go together, or not with queries.
    pub fn validate_for_queries(&self) -> Result<(), Error> {
        let is_plain =
            self.at_least.is_none() && self.mismatches == 0 && !self.all && self.top.is_none();
        match self.strategy {
            _ if self.repeat => Err(Error::Unsupported(
                "repeats are within the inputs, and queries are against them",
            )),
            _ if !is_plain => Err(Error::Unsupported(
                "each query gets one longest exact match, so this cannot be asked of queries",
            )),
            Strategy::Paper => {
                Err(Error::Unsupported("the paper strategy does not support queries"))
            }
            _ => self.validate(),
        }
    }

    pub(super) fn question(&self) -> Result<Question, Error> {
        let Self { at_least, mismatches, all, min_length, top, repeat, spans, .. } = *self;
        Err(Error::Unsupported(match (mismatches, all, min_length.is_some() || top.is_some()) {
            _ if at_least.is_some_and(|strings| strings < 2) => {
                "a substring is common to at least 2 strings"
            }
            _ if min_length == Some(0) => "the least length of a match is 1",
            _ if top == Some(0) => "the least number of matches to list is 1",
            _ if repeat && at_least.is_some() => {
                "a repeat has two places, whichever strings they are in"
            }
            _ if repeat && mismatches > 0 => "repeats are exact, so they cannot have mismatches",
            _ if spans && mismatches > 0 => {
                "spans are made of exact matches, so they cannot have mismatches"
            }
            _ if spans && (all || top.is_some()) => {
                "spans are all stretches in input order, not a choice of the longest"
            }
            _ if spans && at_least.is_some() => {
                "spans are of the first string in any other, so they have no quorum"
            }
            _ if spans => match min_length {
                Some(len) => return Ok(Question::Spans { len: len as usize }),
                None => "spans need the least length of a match",
            },
            (_, true, true) => {
                "all longest substrings and a list of maximal matches are different questions"
            }
            (0, _, false) => return Ok(Question::Longest { all }),
            (0, _, true) => {
                return Ok(Question::Maximal { min_len: min_length.unwrap_or(1) as usize, top });
            }
            (_, true, _) => "mismatches cannot be combined with all longest substrings",
            (_, _, true) => "mismatches cannot be combined with a list of maximal matches",
            _ if self.strategy == Strategy::SuffixArray => {
                "the suffix-array strategy does not support mismatches"
            }
            _ => return Ok(Question::Mismatches(mismatches)),
        }))
    }
}

impl Question {
    /// Its name, if it is about exactly two strings.
    pub(super) fn of_a_pair(self) -> Option<&'static str> {
        match self {
            Self::Longest { .. } | Self::Spans { .. } => None,
            Self::Mismatches(_) => Some("a search with mismatches"),
            Self::Maximal { .. } => Some("a list of maximal matches"),
        }
    }
}

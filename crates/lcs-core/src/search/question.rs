//! A question as it is asked, and as it is meant: a scope, a tolerance and a selection.

use lcs_engine::Strategy;

use crate::error::Error;
use crate::patterns::Motif;

/// What is sought. Each field is set by the method of [`Search`](super::Search) with its name, which says more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    /// The number of strings that must have the substring, if not all.
    pub at_least: Option<usize>,
    /// Whether all strings are taken together, and what occurs at two places is sought.
    pub repeat: bool,
    /// Whether each pair of strings is asked about.
    pub pairs: bool,
    /// Whether a list has only what no string has twice.
    pub unique: bool,
    /// The places in which two substrings may differ.
    pub mismatches: usize,
    /// Whether DNA may match as its reverse complement.
    pub both_strands: bool,
    /// Whether all are wanted: longest substrings, matches of queries, or copies among spans.
    pub all: bool,
    /// Asks for every maximal match of this many letters.
    pub min_length: Option<u64>,
    /// Asks for this many of the longest maximal matches.
    pub top: Option<usize>,
    /// Whether the stretches that matches of `min_length` cover are listed, in the place of pairs.
    pub spans: bool,
    /// Whether each span gets its source.
    pub sources: bool,
    /// Whether a scan says which letters of the corpus lie in a match with a query.
    pub marks: bool,
    /// Whether only matches of whole queries count.
    pub whole: bool,
    /// The bases that must follow those.
    pub pam: Option<Motif>,
    /// The bases that must precede them.
    pub pam5: Option<Motif>,
    /// The method.
    pub strategy: Strategy,
}

/// Where the places of a match lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Among {
    AllStrings,
    Quorum(usize),
    /// Anywhere, for a repeat.
    TwoPlaces,
    /// In two strings, for each two.
    EachPair,
    /// In each record of the queries, and in a corpus.
    Queries,
}

/// Which matches are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Selection {
    Longest,
    AllLongest,
    List {
        min_len: usize,
        top: Option<usize>,
    },
    Spans {
        len: usize,
    },
    /// Of queries: each whole place, or every match of a length.
    Whole,
    Every,
}

impl Question {
    /// Checks that the options go together, and with [queries](super::Search::queries) if it is `of_queries`.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if they do not.
    pub fn validate(self, of_queries: bool) -> Result<(), Error> {
        self.parse(of_queries).map(drop)
    }

    /// A combination that no arm here refuses needs one in `run`.
    pub(super) fn parse(self, of_queries: bool) -> Result<(Among, Selection), Error> {
        use Selection::{AllLongest, Every, List, Longest, Spans, Whole};
        let among = self.among(of_queries).map_err(Error::Unsupported)?;
        let selection = self.selection(of_queries).map_err(Error::Unsupported)?;
        let is_of_two =
            matches!((among, selection), (Among::AllStrings | Among::Quorum(_), Longest));
        let has_one_method =
            self.mismatches > 0 && !is_of_two || self.pairs || matches!(selection, Whole | Every);
        let is_exact_list = matches!(
            (among, self.mismatches, selection),
            (Among::AllStrings | Among::Quorum(_), 0, List { .. })
        );
        Err(Error::Unsupported(match (among, self.mismatches, selection) {
            _ if self.unique && !is_exact_list => {
                "unique matches are a choice from an exact list between strings, of a least length or of the top ones"
            }
            (Among::EachPair, _, AllLongest | Spans { .. }) => {
                "each pair gets its longest match and what is covered; for more, compare those two strings alone"
            }
            (Among::Queries, _, AllLongest) => {
                "a list for queries needs a least length, or whole queries"
            }
            (Among::Queries, _, List { top: Some(_), .. }) => ONE_EACH,
            (Among::Queries, ..) if self.strategy == Strategy::Paper => {
                "the paper strategy does not support queries"
            }
            (Among::Quorum(_), _, Spans { .. }) => {
                "spans are of the first string in any other, so they have no quorum"
            }
            (Among::AllStrings | Among::Queries, _, Spans { .. }) if self.all => {
                "only the spans of repeats leave out first copies, so these are all already"
            }
            (_, 1.., AllLongest) => {
                "mismatches cannot be combined with all longest substrings; ask for a least length"
            }
            (_, 1.., List { .. }) if self.min_length.is_none() && !self.pairs => {
                "a list with mismatches needs a least length, that of the windows which may have them"
            }
            (_, k, _) if self.min_length.is_some_and(|len| len <= k as u64) => {
                "with that many mismatches all windows are alike; the least length must be greater"
            }
            (_, 1.., _) if self.strategy == Strategy::SuffixArray => {
                "the suffix-array strategy does not support mismatches"
            }
            _ if has_one_method && self.strategy != Strategy::Auto => {
                "only the default strategy supports this question"
            }
            _ => return Ok((among, selection)),
        }))
    }

    fn among(self, of_queries: bool) -> Result<Among, &'static str> {
        match (of_queries, self.repeat, self.at_least) {
            (_, _, Some(..2)) => Err("a substring is common to at least 2 strings"),
            (false, false, None) if self.pairs => Ok(Among::EachPair),
            _ if self.pairs => Err(
                "pairs are of any two strings, and go with neither queries, repeats nor a quorum",
            ),
            (true, true, _) => Err("repeats are within the inputs, and queries are against them"),
            (true, _, Some(_)) => Err(ONE_EACH),
            (_, true, Some(_)) => Err("a repeat has two places, whichever strings they are in"),
            (true, ..) => Ok(Among::Queries),
            (_, true, _) => Ok(Among::TwoPlaces),
            (.., quorum) => Ok(quorum.map_or(Among::AllStrings, Among::Quorum)),
        }
    }

    fn selection(self, of_queries: bool) -> Result<Selection, &'static str> {
        match (self.spans, self.all, self.min_length.map(|len| len as usize), self.top) {
            (_, _, Some(0), _) => Err("the least length of a match is 1"),
            (.., Some(0)) => Err("the least number of matches to list is 1"),
            (false, _, None, None) if self.whole && of_queries => Ok(Selection::Whole),
            _ if self.whole && of_queries => Err(
                "a whole query has its own length, so ask for either it or matches of any length",
            ),
            _ if self.whole => Err("only queries can be sought whole"),
            _ if self.pam.or(self.pam5).is_some() => Err("a PAM goes with whole queries"),
            (true, _, Some(len), None) => Ok(Selection::Spans { len }),
            (true, _, None, None) => Err("spans need the least length of a match"),
            (true, ..) => {
                Err("spans are all stretches in input order, not a choice of the longest")
            }
            (_, true, Some(_), None) if of_queries => Ok(Selection::Every),
            (_, false, None, None) => Ok(Selection::Longest),
            (_, true, None, None) => Ok(Selection::AllLongest),
            (_, true, ..) => {
                Err("all longest substrings and a list of maximal matches are different questions")
            }
            (_, _, min_len, top) => Ok(Selection::List { min_len: min_len.unwrap_or(1), top }),
        }
    }
}

const ONE_EACH: &str =
    "each query gets its longest match or all of them, so this cannot be asked of queries";

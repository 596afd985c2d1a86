//! The builder that holds a question and its options.

mod pairs;
mod question;
mod run;

use std::ops::ControlFlow;

use lcs_engine::{Options, Strategy};
use lcs_runtime::Pool;
use lcs_runtime::progress::{Observer, Progress};

pub use self::question::Question;
pub use self::run::longest_common_substring;
use crate::patterns::Motif;

/// A question about strings, with its options.
///
/// By default it asks for one longest substring of all strings. It runs on the current rayon pool;
/// small inputs stay on the calling thread.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Search {
    question: Question,
    max_matches: Option<usize>,
    pub(crate) options: Options,
}

impl From<Question> for Search {
    fn from(question: Question) -> Self {
        Self { question, ..Self::default() }
    }
}

impl Search {
    /// The default question.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the method.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { question: Question { strategy, ..self.question }, ..self }
    }

    /// Asks for a substring of at least this many strings, which is 2 or more.
    /// Each string that has it gets an occurrence.
    pub fn at_least(self, strings: usize) -> Self {
        Self { question: Question { at_least: Some(strings), ..self.question }, ..self }
    }

    /// Lets two substrings differ in up to `count` places. Of the longest, one with the fewest is taken.
    ///
    /// With a [minimum length](Search::min_length), which must be greater, it is each window of that length
    /// that may differ so. A match is then a longest run of such windows along one diagonal.
    ///
    /// ```
    /// let search = lcs_core::Search::new().mismatches(1).min_length(5);
    /// let answer = search.run_bytes(&["the grey cat sat", "the gray cat sit"])?;
    /// assert_eq!((answer.length(), &answer.matches[0].mismatches[..]), (16, &[6, 14][..]));
    /// # Ok::<(), lcs_core::Error>(())
    /// ```
    pub fn mismatches(self, count: usize) -> Self {
        Self { question: Question { mismatches: count, ..self.question }, ..self }
    }

    /// Lets strings after the first match as their reverse complement; with [`Search::at_least`],
    /// any string. The text must be over [`Alphabet::dna`](packed_text::Alphabet::dna).
    pub fn both_strands(self, yes: bool) -> Self {
        Self { question: Question { both_strands: yes, ..self.question }, ..self }
    }

    /// Asks for every distinct longest substring, each with all its occurrences. Of queries, it asks
    /// for every [hit](crate::Scan::hits), and of the spans of repeats, for the first copies too.
    pub fn all(self, yes: bool) -> Self {
        Self { question: Question { all: yes, ..self.question }, ..self }
    }

    /// Asks for every maximal exact match of two strings that has at least `letters` letters: each
    /// pair of places that extends neither left nor right.
    ///
    /// With more strings, or [a quorum](Search::at_least), it is the distinct substrings that enough strings have and that no
    /// longer such substring contains, each with its first occurrence in every string that has it.
    pub fn min_length(self, letters: u64) -> Self {
        Self { question: Question { min_length: Some(letters), ..self.question }, ..self }
    }

    /// Asks for the `count` longest of those matches.
    pub fn top(self, count: usize) -> Self {
        Self { question: Question { top: Some(count), ..self.question }, ..self }
    }

    /// Takes all strings together, and asks for what occurs at two places. They may overlap. It goes
    /// with [`Search::all`], [`Search::min_length`] and [`Search::top`]; each pair comes once, with
    /// its earlier place first. On both strands, a palindrome is a repeat of itself.
    ///
    /// ```
    /// let answer = lcs_core::Search::new().repeat(true).run_bytes(&["banana"])?;
    /// assert!(answer.matches[0].occurrences.iter().map(|at| at.range()).eq([1..4, 3..6]));
    /// # Ok::<(), lcs_core::Error>(())
    /// ```
    pub fn repeat(self, yes: bool) -> Self {
        Self { question: Question { repeat: yes, ..self.question }, ..self }
    }

    /// Asks about each [pair](crate::Answer::pairs) of strings: its longest match, and with a [minimum length](Search::min_length),
    /// the letters that such matches cover. Then only the pairs that have one are given, by the larger of their covered shares,
    /// and otherwise all, by length. [`Search::top`] keeps the first.
    ///
    /// ```
    /// let search = lcs_core::Search::new().pairs(true).min_length(4);
    /// let pairs = search.run_bytes(&["red fox", "grey owl", "a red hen"])?.pairs;
    /// assert_eq!((pairs.len(), pairs[0].strings, pairs[0].covered), (1, [0, 2], Some([4, 4])));
    /// # Ok::<(), lcs_core::Error>(())
    /// ```
    pub fn pairs(self, yes: bool) -> Self {
        Self { question: Question { pairs: yes, ..self.question }, ..self }
    }

    /// Keeps, of an exact list, the matches that occur only once in each string that has them; on both strands, if those count.
    pub fn unique(self, yes: bool) -> Self {
        Self { question: Question { unique: yes, ..self.question }, ..self }
    }

    /// Asks for stretches in the place of pairs: the letters of the first string that lie in a window
    /// of the [minimum length](Search::min_length) that some other string has. With [`Search::repeat`],
    /// it is the letters of all strings in a window that also starts at an earlier place.
    ///
    /// Stretches that touch are merged. Each is a match with one occurrence, and they come in order.
    ///
    /// ```
    /// let search = lcs_core::Search::new().repeat(true).min_length(4).spans(true);
    /// let answer = search.run_bytes(&["one fish", "two fish"])?;
    /// let at = answer.matches[0].occurrences[0];
    /// assert_eq!((at.string, at.range()), (1, 3..8));
    /// # Ok::<(), lcs_core::Error>(())
    /// ```
    pub fn spans(self, yes: bool) -> Self {
        Self { question: Question { spans: yes, ..self.question }, ..self }
    }

    /// Gives each span its [source](crate::Match::source), which takes one more pass.
    pub fn sources(self, yes: bool) -> Self {
        Self { question: Question { sources: yes, ..self.question }, ..self }
    }

    /// Lets a scan give its [marks](crate::Scan::marks), for whole queries or a minimum length.
    pub fn marks(self, yes: bool) -> Self {
        Self { question: Question { marks: yes, ..self.question }, ..self }
    }

    /// Lets only the matches of whole [queries](Search::queries) count, and [counts](crate::BestMatches::counts)
    /// them. In DNA, a [spelled hole](packed_text::PackedText::spelled_holes) stands for the bases of its IUPAC code.
    ///
    /// ```
    /// use lcs_core::{PackedText, Search};
    ///
    /// let queries = Search::new().whole(true).mismatches(1).queries(&PackedText::from_bytes(&["cat"]))?;
    /// let mut scan = queries.scan();
    /// scan.feed(&PackedText::from_bytes(&["a rat, a cat, a cot"]))?;
    /// assert_eq!(scan.finish()?.counts(0), Some(&[1, 2][..]));
    /// # Ok::<(), lcs_core::Error>(())
    /// ```
    pub fn whole(self, yes: bool) -> Self {
        Self { question: Question { whole: yes, ..self.question }, ..self }
    }

    /// Demands that these `bases` follow a whole query on its strand, with no mismatch.
    pub fn pam(self, bases: Motif) -> Self {
        Self { question: Question { pam: Some(bases), ..self.question }, ..self }
    }

    /// Demands that they precede it.
    pub fn pam5(self, bases: Motif) -> Self {
        Self { question: Question { pam5: Some(bases), ..self.question }, ..self }
    }

    /// Refuses to list more matches, or occurrences, than this. The default is 40 million.
    pub fn max_matches(self, count: usize) -> Self {
        Self { max_matches: Some(count), ..self }
    }

    /// Stays within about `bytes`, the text included, by making more passes. If that cannot be done,
    /// the search ends with [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn max_memory(self, bytes: usize) -> Self {
        self.pool(Pool::new(bytes))
    }

    /// The same within what `pool` has free.
    pub fn pool(self, pool: Pool) -> Self {
        Self { options: Options { pool, ..self.options }, ..self }
    }

    /// Calls `callback` as the work goes on, often and from any thread. If it returns `Break`, the
    /// search ends with [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn progress(
        self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self {
            options: Options { observer: Some(Observer::new(callback)), ..self.options },
            ..self
        }
    }
}

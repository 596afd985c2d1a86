//! The sources that are read whole, and what a refusal of them advises.

use crate::error::Error;
use crate::memory::Account;
use crate::parse::Plan;
use crate::source::Source;

/// The bytes of text are held beside its words, or beside wider letters if it has many scripts.
const PEAK_PER_BYTE: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Whole<'a> {
    pub(crate) plan: &'a Plan<'a>,
    pub(crate) sources: &'a [Source<'a>],
    pub(crate) account: &'a Account,
}

impl Whole<'_> {
    /// The sources take about `bytes` before text becomes letters.
    pub(super) fn with_estimate(self, error: Error, bytes: usize) -> Error {
        let Plan { options, kind, .. } = self.plan;
        let is_wide =
            |it: &Source<'_>| it.container.is_some() || it.is_optional || !it.preview.is_ascii;
        let may_widen = kind.is_text() && self.sources.iter().any(is_wide);
        let may_grow = may_widen || kind.has_words() || options.ignore_case;
        let growth = if may_grow { PEAK_PER_BYTE } else { 1 };
        self.account.with_estimate(error, || bytes.saturating_mul(growth))
    }
}

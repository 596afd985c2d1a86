//! The attempt to hold the whole corpus.

use lcs_clean::Ledger;
use lcs_io::Streams;

use super::beyond;
use crate::account::Account;
use crate::compare::Held;
use crate::report::Outcome;
use crate::request::Request;
use crate::stream::Failure;

/// Beside a text, less than this share of its size would leave the search too many passes.
const LEAST_SHARE: usize = 2;

/// The spans go to the `ledger` too, if there is one.
pub(crate) fn answer(
    request: &Request,
    streams: &Streams<'_>,
    account: &Account<'_>,
    ledger: Option<&Ledger>,
) -> Result<Outcome, Failure> {
    let may_go_beyond = request.may_go_beyond_memory();
    let goes_beyond = |failure: &Failure| may_go_beyond && failure.needed_memory().is_some();
    let held = match Held::read(request, streams, account) {
        Err(failure) if goes_beyond(&failure) => {
            return beyond::answer(request, streams, &account.pool, ledger);
        }
        Err(failure) => return Err(Held::explain(failure, request, account).into()),
        Ok(held) => held,
    };
    let size = held.corpus.heap_size();
    let search = || {
        account.pool.check(if may_go_beyond { size + size / LEAST_SHARE } else { 0 })?;
        Ok(held.search(request, account)?)
    };
    let answer = match search() {
        Err(failure) if goes_beyond(&failure) => {
            drop(held);
            return beyond::answer(request, streams, &account.pool, ledger);
        }
        answer => answer?,
    };
    request.tell_notes(&held.notes);
    if let Some(ledger) = ledger {
        let spans = answer.matches(held.corpus.text()).map(|span| span.occurrences[0]);
        ledger.add_records(&held.corpus)?;
        ledger.add_marks(
            &held.corpus,
            spans.map(|at| (held.corpus.record(at.string, at.record), at.range())),
        )?;
    }
    Ok(held.outcome(request, account, answer))
}

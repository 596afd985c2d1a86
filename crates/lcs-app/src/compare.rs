//! Strings that are held together: read, mask, search.

use std::time::Instant;

use lcs_core::CompactAnswer;
use lcs_io::{Corpus, Streams};

use crate::account::Account;
use crate::check;
use crate::error::Error;
use crate::mask::{Background, Masker};
use crate::output::{Findings, PairTable, SpanTable, Totals};
use crate::report::{self, Body, Outcome};
use crate::request::Request;
use crate::shared_names::SharedNames;
use crate::stream::Failure;

/// The inputs under their masks.
pub(crate) struct Held {
    pub(crate) corpus: Corpus,
    /// Those on reading them and their background. They are still to be told.
    pub(crate) notes: Vec<String>,
    /// How many letters the masks have taken.
    masked: Option<u64>,
    /// A line for the explanation.
    read: String,
}

impl Held {
    /// `streams` end with the background.
    pub(crate) fn read(
        request: &Request,
        streams: &Streams<'_>,
        account: &Account<'_>,
    ) -> Result<Self, Failure> {
        let (started, mut corpus) = (Instant::now(), streams.read(request.inputs.len())?);
        check::fits(request, &corpus).inspect_err(|_| request.tell_notes(corpus.notes()))?;
        let (_, threads) = account.threads(0);
        let _corpus = account.pool.charge(corpus.heap_size());
        let bytes = corpus.text().len() * corpus.kind().token_bytes().unwrap_or(1);
        let mut mask = || {
            let background =
                Background::of(request, streams, request.inputs.len(), bytes, &account.pool)?;
            let masker = Masker::new(&request.masks, background, &account.pool);
            masker.mask(&mut corpus).map(|()| masker.take_count())
        };
        let masked = mask().map_err(|failure| match request.may_go_beyond_memory() {
            true => failure,
            false => failure
                .into_error(request, |needed| {
                    account.refusal(account.with_room_for_threads(needed, &threads))
                })
                .into(),
        })?;
        let (layout, width) = (corpus.text().layout(), corpus.text().letters().width());
        let read = format!(
            "read {} strings of {}: {} letters at {width} bits; {}",
            layout.string_count(),
            corpus.kind(),
            layout.records().iter().map(ExactSizeIterator::len).sum::<usize>(),
            report::in_ms(started.elapsed())
        );
        Ok(Self { notes: [corpus.notes(), &streams.doubts()].concat(), corpus, masked, read })
    }

    /// The error for a `failure` to read, whose advice leaves room for the search.
    pub(crate) fn explain(failure: Failure, request: &Request, account: &Account<'_>) -> Error {
        failure.into_error(request, |needed| account.refusal(account.with_room_for_search(needed)))
    }

    pub(crate) fn search(
        &self,
        request: &Request,
        account: &Account<'_>,
    ) -> Result<CompactAnswer, lcs_core::Error> {
        let _beside_text =
            account.pool.charge(self.corpus.heap_size() - self.corpus.text().heap_size());
        request.search(false).pool(account.pool.clone()).run_compact(self.corpus.text())
    }

    pub(crate) fn outcome(
        self,
        request: &Request,
        account: &Account<'_>,
        answer: CompactAnswer,
    ) -> Outcome {
        let (Self { corpus, masked, read, .. }, question) = (self, request.question);
        // Spans between strings are those of the first.
        let strings = if question.spans && !question.repeat {
            1
        } else {
            corpus.text().layout().string_count()
        };
        let (names, rounds) = (SharedNames::new(request.format), answer.rounds().to_vec());
        names.add(&corpus, strings);
        request.tell_notes(&names.note());
        let findings = Findings { corpus, answer, layout: request.layout() };
        let body = match question.spans {
            true => {
                Body::Spans(Box::new(SpanTable::held(findings, strings, request.plot.is_some())))
            }
            false if question.pairs => {
                let _corpus = account.pool.charge(findings.corpus.heap_size());
                let list = request.search(true).pairs(false).pool(account.pool.part(1));
                Body::Pairs(Box::new(PairTable {
                    findings,
                    list: question.min_length.map(|_| list),
                }))
            }
            false => Body::Matches(Box::new(findings)),
        };
        Outcome { body, totals: Totals { masked, ..Totals::default() }, read, rounds }
    }
}

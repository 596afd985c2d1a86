//! What every part of one search shares.

use std::fmt::Display;
use std::sync::Arc;
use std::time::Instant;

use lce_index::Extender;
use lcs_runtime::Pool;
use lcs_runtime::progress::Observer;
use lcs_runtime::workers::Workers;
use packed_text::{Layout, Letters, PackedText};
use sync_sets::Runs;

use crate::chance::Chance;
use crate::costs::Costs;
use crate::journal::Journal;
use crate::memory::Memory;
use crate::meter::Meter;
use crate::ruler::Ruler;
use crate::scope::Scope;
use crate::stop::Stop;
use crate::tuning::Tuning;

/// A run, and its few anchors while they are sorted.
const BYTES_PER_RUN: usize = 500;

/// How a search runs, whatever it seeks.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where its memory comes from, that of the text included.
    pub pool: Pool,
    /// Who is told the progress, and may cancel.
    pub observer: Option<Observer>,
    /// Its thresholds.
    pub tuning: Tuning,
}

/// The text of one search, and the means to search it. It holds nothing of what is found.
#[derive(Debug)]
pub struct Context<'a> {
    /// The text.
    pub text: &'a PackedText,
    /// Its letters.
    pub letters: &'a Letters,
    /// Its strings, records and holes.
    pub layout: &'a Layout,
    /// What rounds look at, unless they are told otherwise.
    pub scope: Scope<'a>,
    /// Compares places of the text, however far they agree.
    pub extender: Extender<'a>,
    /// What may be held beside the text.
    pub memory: Memory,
    /// Where work runs.
    pub workers: Workers,
    /// The thresholds.
    pub tuning: Tuning,
    /// Reports progress.
    pub meter: Arc<Meter>,
    /// Records the rounds.
    pub journal: Journal,
    chance: Chance,
}

impl<'a> Context<'a> {
    /// # Errors
    /// [`Stop::OutOfMemory`] if the limit leaves too little beside the text.
    pub fn new(text: &'a PackedText, scope: Scope<'a>, options: &Options) -> Result<Self, Stop> {
        let (letters, tuning) = (text.letters(), options.tuning);
        let memory = Memory::new(text, &options.pool)?;
        Ok(Self {
            text,
            letters,
            layout: text.layout(),
            scope,
            extender: match tuning.extender {
                Some([direct, allowance, tau]) => {
                    Extender::with_limits(letters, direct, allowance, tau)
                }
                None => Extender::within(letters, memory.beside_join()),
            },
            memory,
            workers: if tuning.force_threads {
                Workers::Pool
            } else {
                Workers::for_letters(text.len())
            },
            tuning,
            meter: Arc::new(Meter::new(options.observer.clone())),
            journal: Journal::default(),
            chance: Chance::of(text, scope.sizes()),
        })
    }

    /// A context for a search of another text, as a step of this one. It has a journal of its own.
    ///
    /// # Errors
    /// As [`Context::new`].
    pub fn nested<'b>(&self, text: &'b PackedText, scope: Scope<'b>) -> Result<Context<'b>, Stop> {
        let options =
            Options { pool: self.memory.pool.clone(), tuning: self.tuning, observer: None };
        Ok(Context { meter: Arc::clone(&self.meter), ..Context::new(text, scope, &options)? })
    }

    /// The cost model of this text.
    pub fn costs(&self) -> Costs<'_> {
        Costs {
            text: self.text,
            scope: self.scope,
            chance: self.chance,
            scan: self.tuning.scan_cost,
        }
    }

    /// What compares its places with mismatches.
    pub fn ruler(&self) -> Ruler<'_> {
        Ruler { text: self.text, extender: &self.extender }
    }

    /// The tau-runs within the segments.
    ///
    /// # Errors
    /// If they, and the work on their anchors, would not fit in memory.
    pub fn runs(&self, tau: usize) -> Result<Runs, Stop> {
        Runs::find_at_most(self.letters, tau, self.workers, self.memory.alone() / BYTES_PER_RUN)
            .map(|runs| runs.within_segments(self.layout))
            .map_err(|count| self.memory.pool.shortage(count * BYTES_PER_RUN).into())
    }

    /// Runs `work`, and enters it in the journal as a round.
    ///
    /// # Errors
    /// That of `work`.
    pub fn round<T>(
        &self,
        threshold: usize,
        method: impl Display,
        work: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        self.journal.begin();
        let (started, outcome) = (Instant::now(), work());
        // A round that gave up may have left a group of stages open.
        self.meter.end_group();
        self.journal.enter(
            threshold,
            method.to_string(),
            started.elapsed(),
            outcome.is_ok(),
            self.extender.is_indexed(),
        );
        outcome
    }

    /// A round that may well give up, which makes `None`.
    ///
    /// # Errors
    /// If `work` ends the search.
    pub fn attempt<T>(
        &self,
        threshold: usize,
        method: impl Display,
        work: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        match self.round(threshold, method, work) {
            Err(Stop::OverBudget | Stop::Crowded) => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}

//! The longest common substrings seen so far, shared by all threads.
//!
//! A round need only report *some* occurrence of each. Which one wins a tie, and where it first
//! occurs, is settled afterwards, in the same way for every strategy.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use lcs_engine::{Context, Finder, Found, Member, Sink, Stop};
use pair_lcp::{Families, Solver};

/// What a tie takes while it is sorted and looked for.
const BYTES_PER_TIE: usize = 100;

pub(crate) struct Ties<'a> {
    pub(crate) context: &'a Context<'a>,
    len: AtomicUsize,
    ceiling: AtomicUsize,
    /// Their starts, as far as those fit in memory, and their number.
    starts: Mutex<(Vec<usize>, usize)>,
}

impl<'a> Ties<'a> {
    pub(crate) fn new(context: &'a Context<'a>) -> Self {
        Self { context, len: 0.into(), ceiling: usize::MAX.into(), starts: Mutex::default() }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len.load(Relaxed)
    }

    /// No longer match is left to find.
    pub(crate) fn ceiling(&self) -> usize {
        self.ceiling.load(Relaxed)
    }

    pub(crate) fn lower_ceiling(&self, ceiling: usize) {
        self.ceiling.fetch_min(ceiling, Relaxed);
    }

    /// The member at `position`, for a solver. Copies within one string can agree far beyond the ceiling, and
    /// sorting need not follow them there.
    pub(crate) fn member(&self, position: usize) -> Option<Member> {
        let member = self.context.member(position)?;
        Some(Member { right: member.right.min(self.ceiling()), ..member })
    }

    /// Notes that the `len` letters at `start` are common to a quorum of the strings.
    #[inline]
    pub(crate) fn offer(&self, start: usize, len: usize, finder: Finder) {
        if len >= self.floor() {
            self.record(start, len, finder);
        }
    }

    #[cold]
    fn record(&self, start: usize, len: usize, finder: Finder) {
        let (starts, count) = &mut *self.starts.lock().unwrap_or_else(PoisonError::into_inner);
        if len > self.len.fetch_max(len, Relaxed) {
            (*starts, *count) = (Vec::new(), 0);
            self.context.journal.note_match(len, finder);
        }
        if len == self.len() && starts.last() != Some(&start) {
            *count += 1;
            starts.extend((*count <= self.context.memory.alone() / BYTES_PER_TIE).then_some(start));
        }
    }

    /// Offers the best matches through `members`, if they have `at_least` letters. The journal credits `finder`.
    pub(crate) fn solve(
        &self,
        members: &[Member],
        families: &Families,
        (solver, finder): (Solver, Finder),
        at_least: usize,
    ) {
        self.context.journal.count_solved(finder, members.len());
        if let Some(optimum) = families.solve(solver, at_least.max(self.floor())) {
            for witness in optimum.witnesses {
                self.offer(members[witness.member].position - witness.first, optimum.value, finder);
            }
        }
    }

    /// Their starts, in order. One substring may be among them several times.
    pub(crate) fn into_starts(self) -> Result<Vec<usize>, Stop> {
        let (mut starts, count) = self.starts.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.context.memory.check(count * BYTES_PER_TIE)?;
        starts.sort_unstable();
        starts.dedup();
        Ok(starts)
    }
}

impl Sink for Ties<'_> {
    type Batch = ();

    #[inline]
    fn floor(&self) -> usize {
        self.len().max(1)
    }

    #[inline]
    fn push(&self, (): &mut (), found: Found) -> Result<(), Stop> {
        self.offer(found.starts()[0], found.len, Finder::EXTENSION);
        Ok(())
    }
}

//! Looking up every position of a text.

use std::ops::Range;

use lcs_engine::{Context, Finder, Stop};
use packed_text::Direction::Forward;
use packed_text::ones;

use super::cut::MAX_RADIUS;
use super::index::{Part, Patterns};
use super::table::Table;

const LOOKUP: Finder = Finder("table of parts");

/// A task has so many blocks of `Tuning::task_anchors` positions.
const BLOCKS_PER_TASK: usize = 4;

#[derive(Default)]
struct State<T> {
    own: T,
    /// The positions whose slots are in use, and the buckets of those.
    met: Vec<(usize, Range<u32>)>,
    /// Positions, each with a part that has its key.
    pairs: Vec<(usize, u32)>,
    mismatches: Vec<usize>,
}

impl Patterns {
    /// Calls `each` once for every pattern and every one of `starts` at which it stands within a record, with the
    /// offsets of the mismatches. Those that it `wants` not may be left out. It returns the states of the threads.
    pub(crate) fn find<T: Default + Send>(
        &self,
        context: &Context<'_>,
        starts: Range<usize>,
        wants: impl Fn(usize, usize) -> bool + Sync,
        each: impl Fn(&mut T, usize, usize, &[usize]) -> Result<(), Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        let longest = self.patterns.iter().map(|(range, _)| range.len()).max().unwrap_or(0);
        let (letters, block_len) = (context.letters, context.tuning.task_anchors);
        let (end, task_len) =
            (letters.len().min(starts.end + longest), BLOCKS_PER_TASK * block_len);
        let confirm = |State { own, mismatches, .. }: &mut State<T>, part: u32, position: usize| {
            let part = &self.parts[part as usize];
            let (pattern, number) = (part.pattern as usize, part.number as usize);
            let (range, cut) = &self.patterns[pattern];
            let start = position.wrapping_sub(number * cut.pitch);
            let fits =
                || context.ruler().record(start).is_some_and(|it| start + range.len() <= it.end);
            if starts.contains(&start) && wants(pattern, start) && fits() {
                self.mismatches(context, [range.start, start], range.len(), mismatches);
                if mismatches.len() <= self.k && cut.first_part(mismatches) == Some(number) {
                    return each(own, pattern, start, mismatches);
                }
            }
            Ok(())
        };
        let search = || {
            context.meter.start(end - starts.start)?;
            context.journal.count_anchors(end - starts.start);
            context.workers.try_fold(
                (end - starts.start).div_ceil(task_len),
                State::default,
                |state, task| {
                    let first = starts.start + task * task_len;
                    let task = first..end.min(first + task_len);
                    let mut pairs = 0;
                    for (table, first) in
                        itertools::iproduct!(&self.tables, task.clone().step_by(block_len))
                    {
                        let last = (first + block_len)
                            .min(task.end)
                            .min((letters.len() + 1).saturating_sub(table.key_len));
                        pairs += letters.isa().vectorize(
                            #[inline(always)]
                            || self.look_up(context, table, first..last, state, &confirm),
                        )?;
                        context.meter.advance(0)?;
                    }
                    context.journal.count_solved(LOOKUP, pairs);
                    context.meter.advance(task.len())
                },
            )
        };
        let keys = Vec::from_iter(self.tables.iter().map(|table| table.key_len));
        let states = context.round(longest, format!("parts with keys of {keys:?}"), search)?;
        Ok(states.into_iter().map(|state| state.own).collect())
    }

    /// Sets `found` to the offsets at which `len` letters of a pattern and of the text differ, one too many at most.
    pub(crate) fn mismatches(
        &self,
        context: &Context<'_>,
        [ours, theirs]: [usize; 2],
        len: usize,
        found: &mut Vec<usize>,
    ) {
        let most = self.k.saturating_add(1);
        found.clear();
        if self.bases.is_empty() {
            return found
                .extend(context.ruler().mismatches(Forward, [ours, theirs], len).take(most));
        }
        let clear = context.ruler().until_hole(Forward, theirs);
        let differs = |&at: &usize| {
            !self.bases[ours + at].has(context.letters.get(theirs + at))
                || at >= clear && context.layout.segment_at(theirs + at).is_none()
        };
        found.extend((0..len).filter(differs).take(most));
    }

    /// Each step takes a whole block, and has next to no branch to guess. It returns how many parts were met.
    #[inline(always)]
    fn look_up<T>(
        &self,
        context: &Context<'_>,
        table: &Table,
        positions: Range<usize>,
        state: &mut State<T>,
        confirm: &impl Fn(&mut State<T>, u32, usize) -> Result<(), Stop>,
    ) -> Result<usize, Stop> {
        // Holes are stored as one letter, and a gap of an assembly would meet some guides at every position.
        let keys = positions.start..positions.end + table.key_len;
        if table.key_len > MAX_RADIUS && context.layout.segments_in(keys).is_empty() {
            return Ok(0);
        }
        let (mut met, mut pairs) =
            (std::mem::take(&mut state.met), std::mem::take(&mut state.pairs));
        table.buckets_at(context.letters, positions, &mut met);
        let (letters, mut all, mut buckets) = (context.letters, 0, met.drain(..));
        let (differing, last) = (letters.differences_in(letters.per_word()), letters.len() - 1);
        let (parts, k) = (&self.parts[..], self.k);
        while buckets.len() > 0 {
            let pairs = table.pairs_in(&mut buckets, context.tuning.task_anchors, &mut pairs);
            all += pairs.len();
            for block in pairs.chunks(64) {
                let mut near = 0;
                for &(position, part) in block.iter().rev() {
                    let Part { distance, word, known, .. } = parts[part as usize];
                    let beside = letters.word_at(position.wrapping_add_signed(distance).min(last));
                    near = 2 * near + u64::from(differing.count((beside ^ word) & known) <= k);
                }
                for index in ones(near) {
                    confirm(state, block[index].1, block[index].0)?;
                }
            }
        }
        drop(buckets);
        (state.met, state.pairs) = (met, pairs);
        Ok(all)
    }
}

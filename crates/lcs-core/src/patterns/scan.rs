//! Looking up every position of a text.

use std::ops::Range;

use lcs_engine::{Context, Finder, Stop};
use lcs_runtime::memory;
use packed_text::Direction::Forward;

use super::index::{Patterns, Table, key_at};

const LOOKUP: Finder = Finder("table of parts");

/// A task has so many blocks of `Tuning::task_anchors` positions.
const BLOCKS_PER_TASK: usize = 4;
/// A bucket is asked for this many look-ups before it is read.
const AHEAD: usize = 8;

#[derive(Default)]
struct State<T> {
    own: T,
    /// The positions whose slots are in use, and those.
    met: Vec<(usize, usize)>,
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

    /// Each step takes a whole block, so that the first has no branch to guess. It returns how many parts were met.
    #[inline(always)]
    fn look_up<T>(
        &self,
        context: &Context<'_>,
        table: &Table,
        positions: Range<usize>,
        state: &mut State<T>,
        confirm: &impl Fn(&mut State<T>, u32, usize) -> Result<(), Stop>,
    ) -> Result<usize, Stop> {
        let (letters, mut met, mut count) = (context.letters, std::mem::take(&mut state.met), 0);
        met.resize(met.len().max(positions.len()), (0, 0));
        for position in positions {
            let slot = table.slot(key_at(letters, position, table.key_len));
            met[count] = (position, slot);
            count += (table.is_used[slot / 64] >> (slot % 64) & 1) as usize;
        }
        let (differing, mut pairs) = (letters.differences_in(letters.per_word()), 0);
        for (index, &(position, slot)) in met[..count].iter().enumerate() {
            let [near, far] = [AHEAD, 2 * AHEAD].map(|ahead| met[(index + ahead).min(count - 1)].1);
            memory::prefetch(&table.starts, far);
            memory::prefetch(&table.parts, table.starts[near] as usize);
            let bucket = &table.parts[table.starts[slot] as usize..table.starts[slot + 1] as usize];
            pairs += bucket.len();
            for &number in bucket {
                let part = &self.parts[number as usize];
                let beside = position.wrapping_add_signed(part.distance).min(letters.len() - 1);
                if differing.count((letters.word_at(beside) ^ part.word) & part.known) <= self.k {
                    confirm(state, number, position)?;
                }
            }
        }
        state.met = met;
        Ok(pairs)
    }
}

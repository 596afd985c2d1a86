//! From a group of anchors to the pairs that are worth a walk.
//!
//! Each anchor gets a *sketch*: two chunks of letters on each side of its key. A long stretch holds two chunks that
//! are neighbours, so four XORs rule out most pairs. A pair that agrees for a whole window of the sampler to its
//! left, or back to the anchors before, is an earlier anchor's business. In padding that is nearly every pair, so large groups are sorted by those letters.

use itertools::{Itertools, iproduct};
use lce_index::Fragment;
use lcs_engine::{Context, Finder, Pairing, Pairs, Sampling, Scope, Sink, Stop};
use lcs_runtime::workers::Workers;
use packed_text::Direction::Backward;
use packed_text::{Letters, ones};

use super::walk::Walk;

pub(crate) const SORTED: Finder = Finder("sorted sketches");

/// Trying the pairs among this many anchors of one string costs less than keeping them apart.
const FEW: usize = 8;

type Sketch = [u64; 4];

/// The anchors of one side, in the order of their classes. Those of one class agree to the left.
#[derive(Default)]
struct Side {
    classes: Vec<usize>,
    positions: Vec<usize>,
    sketches: Vec<Sketch>,
}

#[derive(Default)]
pub(super) struct State<B> {
    pub(super) batch: B,
    pub(super) walks: usize,
    sides: [Side; 2],
}

pub(super) struct Pairer<'a, S> {
    pub(super) context: &'a Context<'a>,
    pub(super) scope: Scope<'a>,
    pub(super) sampling: &'a Sampling,
    pub(super) walk: &'a Walk<'a, S>,
    pub(super) piece: usize,
    /// A pair needs an anchor before this position.
    pub(super) firsts_end: usize,
}

/// The letters of a chunk, if stretches of `len` letters are sought through keys of `key_len`.
pub(super) fn chunk_len(letters: &Letters, len: usize, key_len: usize) -> usize {
    ((len + 1).saturating_sub(key_len) / 3).min(letters.per_word())
}

impl<S: Sink> Pairer<'_, S> {
    #[inline(always)]
    pub(super) fn solve(&self, group: &[usize], state: &mut State<S::Batch>) -> Result<(), Stop> {
        let pairing = self.scope.pairing;
        if !matches!(pairing, Pairing::Quorum(_)) || group.len() <= FEW {
            return self.pair_up(
                group,
                (pairing == Pairing::Across).then(|| self.scope.sides()[1].start),
                state,
            );
        }
        // Pairs within a string are of no use. So a string with many anchors meets each of the others on its own.
        let (layout, mut rest, mut strings) = (self.context.layout, group, Vec::new());
        while let Some(&first) = rest.first() {
            // An anchor may lie after the end of its string's last record.
            let string = layout.string_at(first);
            strings.extend(rest.split_off(
                ..rest.iter().take_while(|&&at| layout.string_at(at) == string).count(),
            ));
        }
        let (many, few): (Vec<&[usize]>, Vec<_>) =
            strings.into_iter().partition(|it| it.len() > FEW);
        self.pair_up(&few.concat(), None, state)?;
        for (&a, &b) in iproduct!(&many, &few).chain(many.iter().tuple_combinations()) {
            let (a, b) = (a.min(b), a.max(b));
            if self.walk.sink.wants([a[0], b[0]], (a.len() + FEW) * (b.len() + FEW)) {
                self.pair_up(&[a, b].concat(), Some(b[0]), state)?;
            }
        }
        Ok(())
    }

    /// Pairs the anchors before the `border` with those from there on, or with none, any two.
    #[inline(always)]
    fn pair_up(
        &self,
        group: &[usize],
        border: Option<usize>,
        state: &mut State<S::Batch>,
    ) -> Result<(), Stop> {
        let (letters, key_len, k) = (self.context.letters, self.sampling.key_len, self.walk.k);
        let chunk = chunk_len(letters, self.walk.floor(), key_len);
        self.fill(group, border, chunk, &mut state.sides)?;
        let differing = letters.differences_in(chunk);
        let is_across = border.is_some();
        let (firsts, seconds) = (&state.sides[0], &state.sides[usize::from(is_across)]);
        for (index, sketch) in firsts.sketches.iter().enumerate() {
            let class = firsts.classes[index];
            let before =
                if is_across { seconds.classes.partition_point(|&it| it < class) } else { 0 };
            let after = seconds.classes.partition_point(|&it| it <= class);
            for partners in [0..before, after..seconds.classes.len()] {
                let blocks = seconds.sketches[partners.clone()].chunks(64);
                for (block, positions) in blocks.zip(seconds.positions[partners].chunks(64)) {
                    let mut passed = 0;
                    for other in block.iter().rev() {
                        let count = |at: usize| differing.count(sketch[at] ^ other[at]);
                        let (w, x, y, z) = (count(0), count(1), count(2), count(3));
                        passed = 2 * passed + u64::from((w + x).min(x + y).min(y + z) <= k);
                    }
                    for partner in ones(passed) {
                        state.walks += 1;
                        self.follow(firsts.positions[index], positions[partner], &mut state.batch)?;
                    }
                }
            }
            if group.len() > self.context.tuning.task_anchors {
                self.context.meter.advance(0)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn fill(
        &self,
        group: &[usize],
        border: Option<usize>,
        chunk: usize,
        sides: &mut [Side; 2],
    ) -> Result<(), Stop> {
        let (letters, key_len) = (self.context.letters, self.sampling.key_len);
        for Side { classes, positions, sketches } in sides.iter_mut() {
            classes.clear();
            positions.clear();
            sketches.clear();
        }
        let mut add = |class: usize, at: usize| {
            let side = &mut sides[usize::from(border.is_some_and(|border| border <= at))];
            // A chunk that is not there is in no stretch, so it may hold anything.
            let (left, right) = (at.saturating_sub(chunk), at + key_len);
            let starts = [left.saturating_sub(chunk), left, right, right + chunk];
            side.sketches.push(starts.map(|start| letters.word_at(start.min(letters.len() - 1))));
            side.classes.push(class);
            side.positions.push(at);
        };
        let sides = border.map(|border| group.split_at(group.partition_point(|&at| at < border)));
        if sides
            .map_or(Pairs::Among(group), |(firsts, seconds)| Pairs::Across(firsts, seconds))
            .count()
            <= self.context.tuning.direct_pairs * group.len()
        {
            group.iter().enumerate().for_each(|(class, &at)| add(class, at));
            return Ok(());
        }
        self.context.fit_beside_join(group.len())?;
        self.context.journal.count_solved(SORTED, group.len());
        // In a periodic run, the anchor before is only a period away.
        let gap =
            |index: usize| index.checked_sub(1).map_or(usize::MAX, |it| group[index] - group[it]);
        let cap = |index: usize| gap(index).min(self.sampling.window());
        let left = |(index, &position): (usize, &usize)| Fragment {
            position,
            len: self.room(position).min(cap(index)),
        };
        let lefts = Vec::from_iter(group.iter().enumerate().map(left));
        let sorted = self.context.extender.sort(Backward, &lefts, Workers::Inline);
        let (mut class, mut last_cap) = (0, 0);
        for (&member, &shared) in sorted.order().iter().zip(sorted.lcps()) {
            let cap = cap(member as usize);
            class += usize::from(shared < cap || cap != last_cap);
            add(class, group[member as usize]);
            last_cap = cap;
        }
        Ok(())
    }

    fn follow(&self, a: usize, b: usize, batch: &mut S::Batch) -> Result<(), Stop> {
        let (a, b, window) = (a.min(b), a.max(b), self.sampling.window());
        let has_earlier_anchor = || {
            self.context.extender.common(Backward, a, b, window.min(a)) == window
                && self.room(a).min(self.room(b)) >= window
        };
        if a >= self.firsts_end
            || !self.walk.has_room([a, b])
            || has_earlier_anchor()
            || !self.walk.sink.wants([a, b], 0)
        {
            return Ok(());
        }
        self.walk.around([a, b], self.piece, batch)
    }

    /// The letters in play before an anchor.
    fn room(&self, anchor: usize) -> usize {
        let ranges = self.scope.ranges;
        let range = ranges.get(ranges.partition_point(|range| range.end <= anchor));
        range.map_or(0, |range| anchor.saturating_sub(range.start))
    }
}

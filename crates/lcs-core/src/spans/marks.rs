//! Which of two equal windows is the later, and so is marked.

use std::ops::Range;

use lcs_engine::{Context, Found, Member, Pairing, Sink, Stop, Windows};

use crate::strands::Strands;

/// A match is followed for this many windows more than was asked. Marking them in one go spares
/// finding each from its own anchor, somewhere else in memory.
pub(super) const STRIDE: usize = 1024;

pub(super) struct Marks<'a> {
    pub(super) context: &'a Context<'a>,
    /// The letters of a window.
    pub(super) len: usize,
    /// The windows that are known to have an earlier copy.
    pub(super) later: Windows,
    /// If first copies count too: the windows of the forward strand that are known to be at another place.
    pub(super) copied: Option<Windows>,
    /// The windows that may be an earlier copy.
    pub(super) sources: Range<usize>,
    order: Order,
}

#[derive(Clone, Copy)]
enum Order {
    /// By position, but the windows before this one come last.
    From(usize),
    /// By position on the forward strand, which ends here and is followed by the other.
    Mirrored(usize),
}

impl<'a> Marks<'a> {
    pub(super) fn new(context: &'a Context<'a>, strands: Strands, len: usize, all: bool) -> Self {
        let order = match (context.scope.pairing, strands) {
            (Pairing::Within, Strands::Forward) => Order::From(0),
            (Pairing::Within, _) => Order::Mirrored(context.letters.len() / 2),
            _ => Order::From(context.scope.sides()[1].start),
        };
        let none = || Windows::new(context.letters.len());
        let sources =
            context.scope.sides()[usize::from(context.scope.pairing == Pairing::Across)].clone();
        Self { context, len, later: none(), copied: all.then(none), sources, order }
    }

    /// For two sides, of which this one is asked about.
    pub(super) fn of_side(context: &'a Context<'a>, side: usize, len: usize) -> Self {
        let sources = context.scope.sides()[1 - side].clone();
        Self {
            order: Order::From(sources.start),
            sources,
            ..Self::new(context, Strands::Forward, len, false)
        }
    }

    /// Windows with a lower rank are earlier.
    #[inline]
    pub(super) fn rank(&self, start: usize) -> usize {
        match self.order {
            Order::From(first) => start.wrapping_sub(first),
            Order::Mirrored(middle) if start < middle => 2 * start,
            // After the forward window at the same place: a palindrome is no copy of itself.
            Order::Mirrored(middle) => 2 * (2 * middle - self.len - start) + 1,
        }
    }

    /// Marks the windows that two anchors share: those that start less than `reach` before them, and
    /// a stride more each way.
    #[inline]
    pub(super) fn compare(&self, a: Member, b: Member, reach: usize) {
        let near =
            Member { left: a.left.min(reach + STRIDE), right: a.right.min(self.len + STRIDE), ..a };
        // Marks never end a search.
        _ = self.context.extend(near, &[b], usize::MAX, self, &mut ());
    }

    /// The `count` windows from each of `starts` on are equal, in pairs. Marks the later of each pair.
    #[inline]
    pub(super) fn mark(&self, [a, b]: [usize; 2], count: usize) {
        let (early, late) = if self.rank(a) < self.rank(b) { (a, b) } else { (b, a) };
        // Copies on opposite strands run towards each other, and swap their roles where they cross.
        // They close in by four ranks with each step.
        let has_crossed = self.rank(late + count - 1) < self.rank(early + count - 1);
        let before =
            if has_crossed { (self.rank(late) - self.rank(early)).div_ceil(4) } else { count };
        self.later.add(late..late + before);
        if has_crossed {
            self.later.add(early + before..early + count);
        }
        self.copied.iter().for_each(|copied| self.mark_both(copied, [a, b], count));
    }

    fn mark_both(&self, copied: &Windows, [a, b]: [usize; 2], count: usize) {
        let Order::Mirrored(middle) = self.order else {
            return [a, b].into_iter().for_each(|start| copied.add(start..start + count));
        };
        // Where the copies cross, a window may face itself.
        let last = 2 * middle - self.len;
        let own = last
            .checked_sub(a + b)
            .filter(|gap| gap % 2 == 0)
            .map_or(count, |gap| count.min(gap / 2));
        for (start, part) in itertools::iproduct!([a, b], [0..own, count.min(own + 1)..count]) {
            let (first, end) = (start + part.start, start + part.end);
            copied.add(if start < middle { first..end } else { last + 1 - end..last + 1 - first });
        }
    }
}

impl Sink for Marks<'_> {
    type Batch = ();

    fn floor(&self) -> usize {
        self.len
    }

    #[inline]
    fn push(&self, (): &mut (), found: Found) -> Result<(), Stop> {
        self.mark(found.starts(), found.len + 1 - self.len);
        Ok(())
    }
}

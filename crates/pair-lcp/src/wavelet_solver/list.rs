//! What a node knows of its members, in the order of their second strings.

use std::ops::{ControlFlow, Range};

use bitvec::prelude::*;
use lcs_runtime::Isa;
use wavelet::{Planes, Sides};

use super::kernels::{self, padded};
use super::scale::Scale;
use super::vector::{Lane, Vector};
use crate::{Families, QuorumWindow};

pub(super) struct List<'a, V: Vector> {
    vector: V,
    scale: &'a Scale,
    /// For each member, the code of what its second string shares with that of the one before.
    lcps: Vec<V::Lane>,
    origins: Planes,
    /// A bit for each member: whether its family differs from that of the one before.
    changes: Vec<u64>,
    /// The ranks of the first strings are exactly these, so only their low bits are kept.
    pub(super) span: Range<usize>,
    ranks: Planes,
    /// Buffers for a bit of each member.
    bits: Vec<u64>,
    meetings: Vec<u64>,
}

impl<'a, V: Vector> List<'a, V> {
    pub(super) fn empty(vector: V, isa: Isa, scale: &'a Scale) -> Self {
        let (origins, ranks) = (Planes::new(isa), Planes::new(isa));
        let (lcps, changes, bits, meetings) = Default::default();
        Self { vector, scale, lcps, origins, changes, span: 0..0, ranks, bits, meetings }
    }

    /// Makes it the list of the root.
    pub(super) fn fill(&mut self, families: &Families) {
        let (order, ranks) = (families.second.order(), families.first.ranks());
        let in_order =
            |values: &[u32]| Vec::from_iter(order.iter().map(|&member| values[member as usize]));
        self.span = 0..order.len();
        self.lcps.extend(
            families.second.lcps().iter().map(|&lcp| V::Lane::of(self.scale.lane(lcp) as u64)),
        );
        self.lcps.resize(padded(order.len()), V::Lane::default());
        self.origins.refill(&in_order(&families.origins), varying_bits(&(0..families.count)));
        self.ranks.refill(&in_order(&ranks), varying_bits(&self.span));
        self.mark_changes();
    }

    fn mark_changes(&mut self) {
        self.changes.clear();
        self.origins.changes(&mut self.changes);
    }

    pub(super) fn len(&self) -> usize {
        self.span.len()
    }

    pub(super) fn lcp(&self, index: usize) -> usize {
        self.scale.value(self.lcps[index].widen())
    }

    pub(super) fn origin(&self, index: usize) -> u32 {
        self.origins.get(index)
    }

    /// The rank of a member's first string.
    pub(super) fn rank(&self, index: usize) -> usize {
        self.span.start & usize::MAX << varying_bits(&self.span) | self.ranks.get(index) as usize
    }

    /// Splits the members at the rank `border`, and moves the smaller part to `into`. `sides` is a buffer.
    pub(super) fn split_off(&mut self, border: usize, into: &mut Self, sides: &mut Sides) {
        let (len, mut parts) = (self.len(), [self.span.start..border, border..self.span.end]);
        self.bits.clear();
        self.ranks.at_least(border as u32, &mut self.bits);
        if parts[0].len() < parts[1].len() {
            parts.reverse();
            self.bits.iter_mut().for_each(|word| *word = !*word);
        }
        [self.span, into.span] = parts;
        into.lcps.resize(into.lcps.len().max(padded(into.len())), V::Lane::default());
        kernels::deal(self.vector, &mut self.lcps, len, &self.bits, &mut into.lcps);
        sides.refill(&self.bits, len);
        self.origins.split_off(sides, &mut into.origins);
        self.ranks.split_off(sides, &mut into.ranks);
        for list in [self, into] {
            list.ranks.keep_lowest(varying_bits(&list.span));
            list.mark_changes();
        }
    }

    /// The most that the second strings of two families share; `None` if there is only one family.
    /// Two families meet best as neighbours.
    pub(super) fn longest_across(&self) -> Option<usize> {
        let has_two = self.changes.iter().any(|&word| word != 0);
        has_two.then(|| {
            self.scale.value(kernels::greatest(self.vector, &self.lcps, self.len(), &self.changes))
        })
    }

    /// Reports a member's rank for each prefix of `len` letters that second strings of two families share.
    /// No member is read but those.
    pub(super) fn for_each_meeting(&mut self, len: usize, mut report: impl FnMut(usize)) {
        self.mark_joins(len);
        self.meetings.clear();
        self.meetings
            .extend(self.changes.iter().zip(&self.bits).map(|(changes, joins)| changes & joins));
        let [joins_previous, meetings] =
            [&self.bits, &self.meetings].map(|words| &words.view_bits::<Lsb0>()[..self.len()]);
        let mut from = 1;
        while let Some(skipped) = meetings[from..].first_one() {
            report(self.rank(from + skipped));
            from += skipped + joins_previous[from + skipped..].leading_ones();
        }
    }

    /// Sets the bit of each member that shares `len` letters with the one before.
    fn mark_joins(&mut self, len: usize) {
        let code = self.scale.code(len);
        kernels::at_least(self.vector, &self.lcps, self.span.len(), code, &mut self.bits);
    }

    /// Algorithm 3: finds the prefixes of second strings, of `floor` letters or more, that a quorum
    /// shares. Each is reported by a member's rank and its length, unless a longer one has been.
    /// Only stretches of members that share `floor` letters are read one by one.
    pub(super) fn for_each_shared(
        &mut self,
        floor: usize,
        window: &mut QuorumWindow,
        mut report: impl FnMut(usize, usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.mark_joins(floor);
        let joins_previous = &self.bits.view_bits::<Lsb0>()[..self.len()];
        let mut end = 1;
        while let Some(skipped) = joins_previous[end..].first_one() {
            let start = end + skipped - 1;
            end = start + 1 + joins_previous[start + 1..].leading_ones();
            if end - start < window.quorum() {
                continue;
            }
            window.clear();
            // The latest prefix that was reported counts as long as the members still have it.
            let mut reported = None;
            for index in start..end {
                reported = reported.filter(|&len| len <= self.lcp(index));
                let shared = window.push(self.origin(index), self.lcp(index));
                if let Some(len) = shared.filter(|_| shared > reported) {
                    reported = shared;
                    report(self.rank(index), len)?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

/// Above this many low bits, all of `values` agree.
fn varying_bits(values: &Range<usize>) -> u32 {
    usize::BITS - (values.start ^ (values.end - 1)).leading_zeros()
}

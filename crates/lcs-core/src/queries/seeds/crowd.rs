//! A bucket with too many seeds to try each, as a sorted list.
//!
//! The strings that a text starts with are all prefixes of the last one that is not greater than it.
//! Without this, queries against repetitive text take over twice as long.

use lce_index::Fragment;
use lcs_engine::Context;
use lcs_runtime::workers::Workers;
use packed_text::Direction::Forward;

#[derive(Debug)]
pub(super) struct Crowd {
    /// In the order of their strings.
    positions: Vec<u32>,
    strings: Vec<Distinct>,
}

#[derive(Debug)]
struct Distinct {
    position: u32,
    len: u32,
    /// Where its copies start among the positions.
    first: u32,
    /// The longest other string that is a prefix of it.
    prefix: Option<u32>,
}

impl Crowd {
    pub(super) fn of(context: &Context<'_>, seeds: &[Fragment]) -> Self {
        let sorted = context.extender.sort(Forward, seeds, Workers::Inline);
        let positions =
            Vec::from_iter(sorted.order().iter().map(|&item| seeds[item as usize].position as u32));
        let mut strings = Vec::<Distinct>::new();
        for (first, (&len, &shared)) in sorted.lengths().iter().zip(sorted.lcps()).enumerate() {
            if shared < len {
                let prefix = prefix_within(&strings, strings.len().checked_sub(1), shared)
                    .map(|prefix| prefix as u32);
                strings.push(Distinct {
                    position: positions[first],
                    len: len as u32,
                    first: first as u32,
                    prefix,
                });
            }
        }
        Self { positions, strings }
    }

    /// The positions of the strings that the `room` letters at `place` start with. The letters that are
    /// compared on the way are added to `compared`.
    pub(super) fn matching(
        &self,
        context: &Context<'_>,
        place: usize,
        room: usize,
        compared: &mut usize,
    ) -> impl Iterator<Item = usize> + use<'_> {
        // The strings between two bounds share with the text what both of those do.
        let (mut between, mut shared) = (0..self.strings.len(), [0; 2]);
        while !between.is_empty() {
            let (middle, known) = (between.start.midpoint(between.end), shared[0].min(shared[1]));
            let (position, len) =
                (self.strings[middle].position as usize, self.strings[middle].len as usize);
            let equal = known
                + context.letters.common_prefix(
                    position + known,
                    place + known,
                    room.min(len) - known,
                );
            *compared += equal - known;
            if equal == len
                || equal < room
                    && context.letters.get(position + equal) < context.letters.get(place + equal)
            {
                (between.start, shared[0]) = (middle + 1, equal);
            } else {
                (between.end, shared[1]) = (middle, equal);
            }
        }
        let longest = prefix_within(&self.strings, between.start.checked_sub(1), shared[0]);
        std::iter::successors(longest, |&index| {
            self.strings[index].prefix.map(|prefix| prefix as usize)
        })
        .flat_map(|index| {
            let end = self
                .strings
                .get(index + 1)
                .map_or(self.positions.len(), |next| next.first as usize);
            self.positions[self.strings[index].first as usize..end]
                .iter()
                .map(|&position| position as usize)
        })
    }
}

/// The longest of a string and its prefixes that has at most `len` letters.
fn prefix_within(strings: &[Distinct], string: Option<usize>, len: usize) -> Option<usize> {
    std::iter::successors(string, |&index| strings[index].prefix.map(|prefix| prefix as usize))
        .find(|&index| strings[index].len as usize <= len)
}

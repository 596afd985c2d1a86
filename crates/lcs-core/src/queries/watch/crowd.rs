//! A bucket with too many wanted strings to try each, as a sorted list.
//!
//! The strings that a text starts with are all prefixes of the last one that is not greater than it.

use lce_index::Fragment;
use lcs_engine::Context;
use packed_text::Direction::Forward;
use packed_text::workers::Workers;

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
    pub(super) fn of(context: &Context<'_>, wanted: &[Fragment]) -> Self {
        let sorted = context.extender.sort(Forward, wanted, Workers::Inline);
        let positions = Vec::from_iter(
            sorted.order().iter().map(|&item| wanted[item as usize].position as u32),
        );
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

    /// The positions of the strings that the `room` letters at `place` start with.
    pub(super) fn matching(
        &self,
        context: &Context<'_>,
        place: usize,
        room: usize,
    ) -> impl Iterator<Item = usize> {
        let shared = |string: &Distinct| {
            context.extender.common(
                Forward,
                string.position as usize,
                place,
                room.min(string.len as usize),
            )
        };
        let not_greater = self.strings.partition_point(|string| {
            let (len, letter) = (shared(string), |at| context.letters.get(at));
            len == string.len as usize
                || len < room && letter(string.position as usize + len) < letter(place + len)
        });
        let last = not_greater.checked_sub(1);
        let longest =
            prefix_within(&self.strings, last, last.map_or(0, |last| shared(&self.strings[last])));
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

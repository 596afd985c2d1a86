//! What the solvers return, and how they collect it.

/// A member, and the lengths of its two prefixes that a quorum of families shares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The member's number.
    pub member: usize,
    /// The shared letters of the first strings.
    pub first: usize,
    /// The shared letters of the second strings.
    pub second: usize,
}

/// The best value, and where it is reached.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Optimum {
    /// The greatest sum of the two common prefixes.
    pub value: usize,
    /// At least one witness for each distinct pair of prefixes with that sum.
    pub witnesses: Vec<Witness>,
}

impl Optimum {
    /// Nothing yet; only a sum of `floor` or more will count.
    pub(crate) fn at_least(floor: usize) -> Self {
        Self { value: floor, witnesses: Vec::new() }
    }

    #[inline]
    pub(crate) fn offer(&mut self, member: u32, first: usize, second: usize) {
        if first + second > self.value {
            self.value = first + second;
            self.witnesses.clear();
        }
        if first + second == self.value {
            self.witnesses.push(Witness { member: member as usize, first, second });
        }
    }
}

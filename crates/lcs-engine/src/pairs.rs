//! The pairs that the anchors of one group make.

/// The pairs among some items, from [`Scope::pairs`](crate::Scope::pairs).
#[derive(Debug)]
pub enum Pairs<'a, T> {
    /// Each of the first with each of the second.
    Across(&'a [T], &'a [T]),
    /// Each with every later one.
    Among(&'a [T]),
}

impl<T> Copy for Pairs<'_, T> {}

impl<T> Clone for Pairs<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, T> Pairs<'a, T> {
    /// Their number.
    #[inline]
    pub fn count(self) -> usize {
        match self {
            Self::Across(firsts, seconds) => firsts.len().saturating_mul(seconds.len()),
            Self::Among(items) => items.len().saturating_mul(items.len().saturating_sub(1)) / 2,
        }
    }

    /// The items that may come first in a pair.
    #[inline]
    pub fn firsts(self) -> &'a [T] {
        let (Self::Across(firsts, _) | Self::Among(firsts)) = self;
        firsts
    }

    /// Each pair, with the earlier item first.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = (&'a T, &'a T)> {
        self.firsts().iter().enumerate().flat_map(move |(index, first)| {
            let seconds = match self {
                Self::Across(_, seconds) => seconds,
                Self::Among(items) => &items[index + 1..],
            };
            seconds.iter().map(move |second| (first, second))
        })
    }
}

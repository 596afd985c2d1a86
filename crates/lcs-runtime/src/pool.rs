//! The account of memory. Code asks it whether it may have so many bytes, and never whether there is a limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Bytes that may be reserved. Its clones share them. By default there is no end to them.
#[derive(Clone, Debug)]
pub struct Pool {
    limit: usize,
    reserved: Arc<AtomicUsize>,
    /// For a [part](Pool::part): the bytes of the whole that were taken when it was made, and how many parts of
    /// this size the rest makes.
    outside: usize,
    parts: usize,
}

/// Bytes that count against a [`Pool`] until this is dropped.
#[derive(Debug)]
#[must_use]
pub struct Reservation {
    pool: Pool,
    bytes: usize,
}

/// A [`Pool`] has too little left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortage {
    /// The limit that the whole pool would need.
    pub needed: usize,
}

impl Default for Pool {
    fn default() -> Self {
        Self::new(usize::MAX)
    }
}

impl Pool {
    /// A pool of `limit` bytes.
    pub fn new(limit: usize) -> Self {
        Self { limit, reserved: Arc::default(), outside: 0, parts: 1 }
    }

    /// One of `parts` equal shares of what is free now, as a pool of its own.
    #[must_use]
    pub fn part(&self, parts: usize) -> Self {
        let (outside, limit) = (self.shortage(0).needed, self.free() / parts);
        Self { outside, parts: self.parts * parts, ..Self::new(limit) }
    }

    /// This pool, or if it has less than `bytes` free, a part that overdraws it to have so many.
    #[must_use]
    pub fn at_least(&self, bytes: usize) -> Self {
        if bytes <= self.free() { self.clone() } else { Self { limit: bytes, ..self.part(1) } }
    }

    /// The bytes that are not reserved.
    pub fn free(&self) -> usize {
        self.limit.saturating_sub(self.reserved.load(Relaxed))
    }

    /// What to say if `bytes` more are needed.
    pub fn shortage(&self, bytes: usize) -> Shortage {
        let here = self.reserved.load(Relaxed).saturating_add(bytes);
        Shortage { needed: here.saturating_mul(self.parts).saturating_add(self.outside) }
    }

    /// Checks that `bytes` are free, for work that nothing else runs beside.
    ///
    /// # Errors
    /// If they are not.
    pub fn check(&self, bytes: usize) -> Result<(), Shortage> {
        if bytes <= self.free() { Ok(()) } else { Err(self.shortage(bytes)) }
    }

    /// Reserves `bytes`, even if that passes the limit.
    pub fn charge(&self, bytes: usize) -> Reservation {
        let mut reservation = Reservation { pool: self.clone(), bytes: 0 };
        reservation.add(bytes);
        reservation
    }
}

impl Reservation {
    /// Its size.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// [Charges](Pool::charge) `bytes` more, and returns whether the pool is still within its limit.
    pub fn add(&mut self, bytes: usize) -> bool {
        self.bytes += bytes;
        self.pool.reserved.fetch_add(bytes, Relaxed) + bytes <= self.pool.limit
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.pool.reserved.fetch_sub(self.bytes, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::Pool;

    #[test]
    fn the_shortage_of_a_part_names_the_least_whole_that_will_do() {
        let attempt = |limit| {
            let whole = Pool::new(limit);
            let _program = whole.charge(100);
            let half = whole.part(2);
            let _text = half.charge(10);
            half.part(3).check(50)
        };
        let needed = attempt(0).unwrap_err().needed;
        assert_eq!(needed, 100 + 2 * (10 + 3 * 50));
        assert!(attempt(needed).is_ok() && attempt(needed - 1).is_err());
    }
}

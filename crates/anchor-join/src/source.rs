//! Where a join gets its anchors.

/// The two inputs of a join. Make the build side the smaller: it is stored whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Stored, and summarised in a filter.
    Build,
    /// Streamed past the filter.
    Probe,
}

/// Produces anchors chunk by chunk. Every pass of a join asks for every chunk again.
pub trait Source: Sync {
    /// Buffers that one thread reuses from chunk to chunk.
    type Scratch: Default + Send;
    /// Why a join may be abandoned.
    type Error: Send;

    /// The number of chunks on `side`. A few thousand anchors in each keep them in the cache.
    fn chunks(&self, side: Side) -> usize;

    /// Roughly how many anchors `side` has. It only sizes buffers.
    fn expected(&self, side: Side) -> usize;

    /// Is asked when a few keys have more anchors than the memory limit allows, so that more passes
    /// cannot help. By default, the join goes over the limit.
    ///
    /// # Errors
    /// If the join should end instead.
    fn over_memory(&self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Is asked before grouping if the largest partition has `excess` anchors beyond twice its
    /// share. They are a few huge groups, which one thread must hold. By default, the join goes on.
    ///
    /// # Errors
    /// If it should end instead.
    #[doc(hidden)]
    fn crowded(&self, excess: usize) -> Result<(), Self::Error> {
        _ = excess;
        Ok(())
    }

    /// Adds the anchors of one chunk to `out`.
    ///
    /// # Errors
    /// Whatever should end the join.
    fn fill(
        &self,
        side: Side,
        chunk: usize,
        scratch: &mut Self::Scratch,
        out: &mut Anchors,
    ) -> Result<(), Self::Error>;
}

/// A batch of positions with their keys.
#[derive(Clone, Debug, Default)]
pub struct Anchors {
    pub(crate) keys: Vec<u64>,
    pub(crate) positions: Vec<usize>,
    /// Room for the indexes of those that are kept.
    indexes: Vec<usize>,
}

impl Anchors {
    /// Adds one anchor. Every earlier position must have its key.
    #[inline]
    pub fn push(&mut self, key: u64, position: usize) {
        self.keys.push(key);
        self.positions.push(position);
    }

    /// The positions, for a sampler to append to. Call [`Anchors::unkeyed`] afterwards.
    pub fn positions(&mut self) -> &mut Vec<usize> {
        &mut self.positions
    }

    /// The positions that have no key yet, and a key for each, which the caller must set.
    pub fn unkeyed(&mut self) -> (&[usize], &mut [u64]) {
        let keyed = self.keys.len();
        self.keys.resize(self.positions.len(), 0);
        (&self.positions[keyed..], &mut self.keys[keyed..])
    }

    /// Keeps the anchors whose key and position `keep` accepts. Every position must have its key.
    #[doc(hidden)]
    pub fn retain(&mut self, mut keep: impl FnMut(u64, usize) -> bool) {
        let mut kept = 0;
        for index in 0..self.keys.len() {
            let (key, position) = (self.keys[index], self.positions[index]);
            (self.keys[kept], self.positions[kept]) = (key, position);
            kept += usize::from(keep(key, position));
        }
        self.keys.truncate(kept);
        self.positions.truncate(kept);
    }

    pub(crate) fn clear(&mut self) {
        self.keys.clear();
        self.positions.clear();
    }

    /// Keeps the anchors whose keys `select` lists, under the keys that `renamed` gives. It gets room
    /// for the indexes of all, and returns how many it has written.
    #[inline(always)]
    pub(crate) fn sift(
        &mut self,
        select: impl Fn(&[u64], &mut [usize]) -> usize,
        renamed: impl Fn(u64) -> u64,
    ) {
        self.indexes.resize(self.indexes.len().max(self.keys.len()), 0);
        let (keys, positions) = (&mut self.keys[..], &mut self.positions[..]);
        let kept = select(keys, &mut self.indexes);
        for (to, &from) in self.indexes[..kept].iter().enumerate() {
            (keys[to], positions[to]) = (renamed(keys[from]), positions[from]);
        }
        self.keys.truncate(kept);
        self.positions.truncate(kept);
    }
}

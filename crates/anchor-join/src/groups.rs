//! Grouping one partition, within the cache.

use crate::bloom::{PATTERN_BITS, Placer};
use crate::store::{Format, PART_LEN, Partition};

/// The groups of one partition. Each is a list of positions in increasing order.
#[derive(Clone, Debug, Default)]
pub struct Groups {
    positions: Vec<usize>,
    ends: Vec<usize>,
    pub(crate) share: f64,
}

impl Groups {
    /// Each group in turn.
    pub fn iter(&self) -> impl Iterator<Item = &[usize]> {
        self.ends
            .iter()
            .scan(0, |start, &end| Some(&self.positions[std::mem::replace(start, end)..end]))
    }

    /// The positions of all groups, one group after the other. It serves to prefetch for them.
    pub fn positions(&self) -> &[usize] {
        &self.positions
    }

    /// The share of all keys that this batch stands for. It serves to report progress.
    #[doc(hidden)]
    pub fn share(&self) -> f64 {
        self.share
    }

    fn clear(&mut self) {
        self.positions.clear();
        self.ends.clear();
    }

    /// Adds the union of two sorted lists of entries, if it has `min_size` positions.
    fn add(&mut self, format: Format, lists: [&[u64]; 2], min_size: usize) {
        let start = self.positions.len();
        let [first, second] =
            if lists[0].first() <= lists[1].first() { lists } else { [lists[1], lists[0]] };
        for list in [first, second] {
            list.iter().for_each(|&entry| self.positions.push(format.position(entry)));
        }
        let group = &mut self.positions[start..];
        if !group.is_sorted_by(|a, b| a < b) {
            let mut distinct = self.positions.split_off(start);
            distinct.sort_unstable();
            distinct.dedup();
            self.positions.append(&mut distinct);
        }
        if self.positions.len() - start >= min_size {
            self.ends.push(self.positions.len());
        } else {
            self.positions.truncate(start);
        }
    }
}

/// One thread's buffers for grouping.
#[derive(Debug, Default)]
pub(crate) struct Grouper {
    marks: [Marks; 2],
    lists: [Vec<u64>; 2],
    sorter: Sorter,
    groups: Groups,
}

impl Grouper {
    /// The groups that have entries in both partitions.
    pub(crate) fn across(
        &mut self,
        format: Format,
        [build, probe]: [Partition<'_>; 2],
        is_sifted: bool,
        min_size: usize,
    ) -> &mut Groups {
        let ([probed, built], [builds, probes]) = (&mut self.marks, &mut self.lists);
        if is_sifted {
            // The probe side is usually tiny by now, so it sifts the build side in turn.
            probed.reset(format, probe.len());
            probe.blocks().for_each(|block| probed.add(block));
            probed.collect(build, builds);
            built.reset(format, builds.len());
            built.add(builds);
            built.collect(probe, probes);
        } else {
            for (list, partition) in [(&mut *builds, build), (&mut *probes, probe)] {
                list.clear();
                partition.blocks().for_each(|block| list.extend_from_slice(block));
            }
        }
        self.sorter.sort(format, builds);
        self.sorter.sort(format, probes);

        self.groups.clear();
        let same_key = |a: &u64, b: &u64| format.tag(*a) == format.tag(*b);
        let mut probe_runs = probes.chunk_by(same_key).peekable();
        for run in builds.chunk_by(same_key) {
            while probe_runs.next_if(|other| format.tag(other[0]) < format.tag(run[0])).is_some() {}
            if let Some(other) = probe_runs.next_if(|other| same_key(&other[0], &run[0])) {
                self.groups.add(format, [run, other], min_size);
            }
        }
        &mut self.groups
    }

    /// The groups of two or more entries in one partition.
    pub(crate) fn within(
        &mut self,
        format: Format,
        part: Partition<'_>,
        min_size: usize,
    ) -> &mut Groups {
        let ([once, twice], [entries, _]) = (&mut self.marks, &mut self.lists);
        once.reset(format, part.len());
        twice.reset(format, part.len());
        for &entry in part.blocks().flatten() {
            let (slot, bits) = once.placer.place(entry);
            twice.words[slot] |= if bits & !once.words[slot] == 0 { bits } else { 0 };
            once.words[slot] |= bits;
        }
        twice.collect(part, entries);
        self.sorter.sort(format, entries);

        self.groups.clear();
        for run in entries.chunk_by(|a, b| format.tag(*a) == format.tag(*b)) {
            if run.len() >= min_size {
                self.groups.add(format, [run, &[]], min_size);
            }
        }
        &mut self.groups
    }
}

/// A small Bloom filter of entries.
#[derive(Debug, Default)]
struct Marks {
    words: Vec<u64>,
    placer: Placer,
}

impl Marks {
    fn reset(&mut self, format: Format, entries: usize) {
        // At two entries or fewer to a word, about three others in a thousand get through.
        self.words.clear();
        self.words.resize(format.slots_for(entries / 2), 0);
        // These are other bits than those that let an entry through the large filter.
        let pattern_shift = (format.position_bits + PATTERN_BITS).min(64 - PATTERN_BITS);
        self.placer = Placer::new(self.words.len(), pattern_shift);
    }

    fn add(&mut self, entries: &[u64]) {
        self.placer.mark(&mut self.words, entries);
    }

    /// Replaces `out` by the entries of `partition` that may have been added.
    fn collect(&self, partition: Partition<'_>, out: &mut Vec<u64>) {
        out.clear();
        let mut held = [0; PART_LEN];
        partition.read(|block| {
            let count = self.placer.select_held(&self.words, block, &mut held);
            out.extend(held[..count].iter().map(|&index| block[index]));
        });
    }
}

/// Sorts entries by counting on their top bits, which leaves about one in each bucket.
#[derive(Debug, Default)]
struct Sorter {
    starts: Vec<usize>,
    spare: Vec<u64>,
}

impl Sorter {
    fn sort(&mut self, format: Format, entries: &mut Vec<u64>) {
        // Short lists are not worth the counters, and more than 2^16 of those would leave the cache.
        if entries.len() < 64 {
            return entries.sort_unstable();
        }
        let bits = (entries.len().ilog2() + 1).min(16);
        self.starts.clear();
        self.starts.resize(1 << bits, 0);
        entries.iter().for_each(|&entry| self.starts[format.slot(entry, bits)] += 1);
        self.starts.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum));
        self.spare.resize(entries.len(), 0);
        for &entry in entries.iter() {
            let next = &mut self.starts[format.slot(entry, bits)];
            self.spare[*next] = entry;
            *next += 1;
        }
        std::mem::swap(entries, &mut self.spare);

        // Only buckets with an inversion are left to sort.
        let mut index = 1;
        while index < entries.len() {
            if entries[index - 1] > entries[index] {
                let slot = format.slot(entries[index], bits);
                let start = slot.checked_sub(1).map_or(0, |before| self.starts[before]);
                index = self.starts[slot];
                entries[start..index].sort_unstable();
            }
            index += 1;
        }
    }
}

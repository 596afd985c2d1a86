//! Many small instances as one, so that the solver's vectors are full.
//!
//! Both strings of a member start with the number of its instance, as one more letter. Members of
//! different instances then share nothing, and those of one share two letters more than they did.

use lce_index::{SortedStrings, radix_sort};
use pair_lcp::{Families, Solver};

use super::best::Best;
use super::modified::{Modified, Sources};

#[derive(Default)]
pub(super) struct MergedInstance {
    sources: Vec<u32>,
    /// The first strings, and the second.
    sorted: [Sorted; 2],
    /// The members that have gone to the general solver, and to the wavelet solver.
    pub(super) solved: [usize; 2],
}

#[derive(Default)]
struct Sorted {
    order: Vec<u32>,
    lcps: Vec<usize>,
    lengths: Vec<usize>,
}

impl Sorted {
    /// `lcp` is `None` for the first string of an instance.
    fn push(&mut self, member: usize, lcp: Option<usize>, len: u32) {
        self.order.push(member as u32);
        self.lcps.push(lcp.map_or(0, |lcp| lcp + 1));
        self.lengths.push(len as usize + 1);
    }
}

impl MergedInstance {
    pub(super) fn len(&self) -> usize {
        self.sources.len()
    }

    /// Adds the instance of a sorted `set` of second strings. The first strings are given by the
    /// `ranks` of the sources, and by what two ranks share.
    pub(super) fn add(
        &mut self,
        [firsts, seconds]: &[Sources<'_>; 2],
        set: &[Modified],
        ranks: &[u32],
        shared: impl Fn(usize, usize) -> usize,
    ) {
        let mut by_rank =
            Vec::from_iter(set.iter().map(|string| ranks[string.source as usize]).zip(0u32..));
        radix_sort(&mut by_rank, &mut Vec::new(), |&(rank, _)| rank.into());
        let (start, mut before) = (self.len(), None);
        for (rank, index) in by_rank {
            let lcp = before.replace(rank).map(|before| shared(before as usize, rank as usize));
            self.sorted[0].push(
                start + index as usize,
                lcp,
                firsts.len(set[index as usize].source),
            );
        }
        for (index, string) in set.iter().enumerate() {
            self.sorted[1].push(
                start + index,
                (index > 0).then_some(string.lcp as usize),
                seconds.len(string.source),
            );
            self.sources.push(string.source);
        }
    }

    /// Offers the best pair of any instance, and starts a new batch.
    pub(super) fn solve(&mut self, best: &mut Best<'_>) {
        let (sources, strings) = (std::mem::take(&mut self.sources), best.strings[0]);
        let [first, second] = std::mem::take(&mut self.sorted)
            .map(|Sorted { order, lcps, lengths }| SortedStrings::from_parts(order, lcps, lengths));
        // The wavelet tree's height follows the length of the strings, and the general solver's work
        // does not. This is the paper's border between them.
        let border = (strings.pairs.len() as f64).log2().powf(1.5) as usize;
        let is_short = first.lcps().iter().all(|&lcp| lcp <= border);
        self.solved[usize::from(is_short)] += sources.len();

        let families = Families::new(
            sources.iter().map(|&source| strings.family(source)).collect(),
            first,
            second,
        );
        let solver = if is_short { Solver::Wavelet } else { Solver::General };
        if let Some(optimum) = families.solve(solver, best.wanted + 2) {
            let members = families.members(&optimum.witnesses[0]);
            best.offer([0, 1].map(|family| sources[members[family]]));
        }
    }
}

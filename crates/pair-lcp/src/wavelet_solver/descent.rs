//! The walk down the tree. A node's list is split only if something below it may still be the best.

use std::ops::ControlFlow::{Break, Continue};

use lcs_runtime::Isa;
use wavelet::Sides;

use super::list::List;
use super::scale::Scale;
use super::skeleton::Skeleton;
use super::vector::{Vector, Word};
use crate::{Families, Optimum, QuorumWindow};

/// For a quorum of two, the pairs of this few members are cheaper than the nodes below them.
const MAX_DIRECT: usize = 8;

pub(crate) fn solve(families: &Families, best: &mut Optimum) {
    let (isa, scale) = (Isa::best(), &Scale::of(families));
    let longest = families.first.lcps().iter().copied().fold(scale.last_code(), usize::max);
    #[cfg(target_arch = "x86_64")]
    if let Some(vector) = super::x86::Avx2::new(isa).filter(|_| longest <= 0xFF) {
        return solve_with(vector, isa, scale, families, best);
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(vector) = super::neon::Neon::new(isa).filter(|_| longest <= 0xFF) {
        return solve_with(vector, isa, scale, families, best);
    }
    match longest {
        ..=0xFF => solve_with(Word::<u8>::default(), isa, scale, families, best),
        0x100..=0xFFFF => solve_with(Word::<u16>::default(), isa, scale, families, best),
        _ => solve_with(Word::<u64>::default(), isa, scale, families, best),
    }
}

/// A lane of `vector` must hold every common prefix of first strings, and every code of `scale`.
pub(super) fn solve_with<V: Vector>(
    vector: V,
    isa: Isa,
    scale: &Scale,
    families: &Families,
    best: &mut Optimum,
) {
    // Only the smaller child moves on to the next list, so each is at most half the one before.
    let levels = families.origins.len().ilog2() + 2;
    let mut lists = Vec::from_iter((0..levels).map(|_| List::empty(vector, isa, scale)));
    lists[0].fill(families);
    let window = QuorumWindow::new(families.count, families.quorum);
    Descent { families, skeleton: Skeleton::of(families), window, sides: Sides::new(isa), best }
        .visit(&mut lists, None);
}

struct Descent<'a, V: Vector> {
    families: &'a Families,
    skeleton: Skeleton<V::Lane>,
    window: QuorumWindow,
    sides: Sides,
    best: &'a mut Optimum,
}

impl<V: Vector> Descent<'_, V> {
    /// Solves the first of `lists`, and uses the others for its descendants.
    fn visit(&mut self, lists: &mut [List<'_, V>], mut parent_depth: Option<usize>) {
        let [list, spares @ ..] = lists else { unreachable!("a list is halved only so often") };
        // A node without a quorum has none below it either, and must not be scored.
        while list.len() >= self.families.quorum
            && let Some(second) = list.longest_across()
            && let deepest = self.skeleton.deepest(&list.span)
            && deepest + second >= self.best.value
        {
            if self.families.quorum == 2 && list.len() <= MAX_DIRECT {
                return self.compare_pairs(list, deepest);
            }
            let depth = self.skeleton.depth(&list.span);
            // A child with its parent's label has nothing to add to what the parent has found.
            if parent_depth < Some(depth) && depth + second >= self.best.value {
                self.score(list, depth, second);
            }
            if depth == deepest || self.families.quorum > 2 && !self.has_quorum(list, deepest) {
                return;
            }
            parent_depth = Some(depth);
            list.split_off(
                self.skeleton.border(&list.span, depth),
                &mut spares[0],
                &mut self.sides,
            );
            self.visit(spares, parent_depth);
        }
    }

    /// Offers the best choices among members whose first strings share `depth` letters. Two families
    /// share `second` letters of their second strings, and no more.
    fn score(&mut self, list: &mut List<'_, V>, depth: usize, second: usize) {
        let (order, best) = (self.families.first.order(), &mut *self.best);
        if self.families.quorum == 2 {
            return list.for_each_meeting(second, |rank| best.offer(order[rank], depth, second));
        }
        let floor = best.value.saturating_sub(depth);
        _ = list.for_each_shared(floor, &mut self.window, |rank, second| {
            best.offer(order[rank], depth, second);
            Continue(())
        });
    }

    /// Whether a quorum would reach the best value if its first strings shared `deepest` letters.
    fn has_quorum(&mut self, list: &mut List<'_, V>, deepest: usize) -> bool {
        let floor = self.best.value.saturating_sub(deepest);
        list.for_each_shared(floor, &mut self.window, |_, _| Break(())).is_break()
    }

    fn compare_pairs(&mut self, list: &List<'_, V>, deepest: usize) {
        for later in 1..list.len() {
            let mut second = usize::MAX;
            for earlier in (0..later).rev() {
                second = second.min(list.lcp(earlier + 1));
                if deepest + second < self.best.value {
                    break;
                }
                if list.origin(earlier) != list.origin(later) {
                    let [a, b] = [earlier, later].map(|index| list.rank(index));
                    let first = self.skeleton.depth(&(a.min(b)..a.max(b) + 1));
                    self.best.offer(self.families.first.order()[a], first, second);
                }
            }
        }
    }
}

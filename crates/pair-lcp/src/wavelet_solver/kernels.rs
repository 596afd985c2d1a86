//! The passes over a list of common prefixes, written once for any vector.
//!
//! A list of `len` members has [`padded`] lanes. What the padding holds does not matter.

use super::vector::{Lane, Vector};

/// Whole vectors are read and written, also at the last member.
pub(super) fn padded(len: usize) -> usize {
    len + 64
}

/// The bits from `start` to the end of its word.
#[inline(always)]
fn bits_from(bits: &[u64], start: usize) -> u64 {
    bits[start / 64] >> (start % 64)
}

/// The lanes of the vector at `start` that hold one of `len` members.
#[inline(always)]
fn members_from<V: Vector>(len: usize, start: usize) -> u64 {
    u64::MAX >> (64 - (len - start).min(V::LANES))
}

/// Algorithm 1: the members whose bit in `moved` is set go to `into`, and the others close ranks.
///
/// Cut the list into runs of members that go the same way. A member that starts a run gets a new
/// neighbour, and shares with it the least of its own value and those of the whole run before:
///
/// ```text
///   moved          0  0  1  1  1  0  1
///   lcps           0  7  5  2  6  4  9
///   least in run   0  0  5  2  2  4  9     a running minimum, which starts afresh in each run
///   new lcps       0  7  0  2  6  2  4
/// ```
pub(super) fn deal<V: Vector>(
    vector: V,
    lcps: &mut [V::Lane],
    len: usize,
    moved: &[u64],
    into: &mut [V::Lane],
) {
    vector.run(
        #[inline(always)]
        || {
            let (mut least_before, mut last_side) = (vector.splat(V::Lane::default()), 0);
            let (mut kept_len, mut moved_len) = (0, 0);
            for start in (0..len).step_by(V::LANES) {
                let (own, sides) = (vector.load(&lcps[start..]), bits_from(moved, start));
                let starts_run = sides ^ (sides << 1 | last_side);

                // The first lane continues the vector before. Then each step doubles the reach.
                let carried = vector.shift_up(least_before, own, 1);
                let mut least = vector.min_where(!starts_run & 1, own, carried);
                let mut reaches = !starts_run & !1;
                for step in 0..V::LANES.ilog2() {
                    least =
                        vector.min_where(reaches, least, vector.shift_up(least, least, 1 << step));
                    reaches &= reaches << (1 << step);
                }
                let new =
                    vector.min_where(starts_run, own, vector.shift_up(least_before, least, 1));

                let members = members_from::<V>(len, start);
                vector.compress(new, members & sides, &mut into[moved_len..]);
                vector.compress(new, members & !sides, &mut lcps[kept_len..]);
                moved_len += (members & sides).count_ones() as usize;
                kept_len += (members & !sides).count_ones() as usize;
                (least_before, last_side) = (least, sides >> (V::LANES - 1) & 1);
            }
        },
    );
}

/// Algorithm 2: the greatest value among the `chosen` members, or zero.
pub(super) fn greatest<V: Vector>(
    vector: V,
    lcps: &[V::Lane],
    len: usize,
    chosen: &[u64],
) -> usize {
    vector.run(
        #[inline(always)]
        || {
            let mut greatest = vector.splat(V::Lane::default());
            for start in (0..len).step_by(V::LANES) {
                let chosen = bits_from(chosen, start) & members_from::<V>(len, start);
                greatest = vector.max_where(chosen, greatest, vector.load(&lcps[start..]));
            }
            let mut lanes = [V::Lane::default(); 64];
            vector.compress(greatest, u64::MAX, &mut lanes);
            lanes[..V::LANES].iter().fold(V::Lane::default(), |most, &lane| most.max(lane)).widen()
        },
    )
}

/// Replaces `out` by a bit for each member: whether its value is at least `floor`.
pub(super) fn at_least<V: Vector>(
    vector: V,
    lcps: &[V::Lane],
    len: usize,
    floor: usize,
    out: &mut Vec<u64>,
) {
    out.clear();
    out.resize(len.div_ceil(64), 0);
    let Ok(floor) = V::Lane::try_from(floor) else { return };
    vector.run(
        #[inline(always)]
        || {
            for start in (0..len).step_by(V::LANES) {
                let reached = vector.at_least(vector.load(&lcps[start..]), vector.splat(floor));
                out[start / 64] |= (reached & members_from::<V>(len, start)) << (start % 64);
            }
        },
    );
}

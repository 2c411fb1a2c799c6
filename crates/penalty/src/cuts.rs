//! Projection by outer approximation, for an intersection in which some sets are known only by their own projections.
//!
//! Each round projects onto the halfspaces found so far. Then, for each set that the result is outside, it adds a
//! supporting halfspace that cuts the result off. The halfspaces contain the sets, so a conflict among them proves that
//! the intersection is empty.

use std::sync::Arc;

use gauges::Real;
use gauges::geometry::Constraints;
use gauges::geometry::vector::{SMALL, add_scaled, difference, distance, dot, map, multiply, norm, real, roundoff};

use crate::ConvexSet;

/// The number of rounds that seek the nearest point, and of further rounds that seek only a feasible point near the
/// last.
pub(crate) const ROUNDS: usize = 200;

/// Writes the point nearest to `x` that obeys `known` and lies in every set of `opaque`. Returns whether there is one,
/// or `None` if the rounds did not decide that.
pub(crate) fn project<T: Real>(
    known: &Constraints<T>,
    opaque: &[Arc<dyn ConvexSet<T>>],
    nearest_rounds: usize,
    x: &[T],
    out: &mut [T],
) -> Option<bool> {
    let consistent = known.project(x, out);
    if opaque.is_empty() || !consistent {
        return Some(consistent);
    }
    let mut outer = known.clone();
    let (mut point, mut nearest) = (out.to_vec(), out.to_vec());
    // The size of the sets' coordinates, which sets the size of a rounding error.
    let own_size = opaque.iter().fold(T::zero(), |size, set| {
        set.project(&point, &mut nearest);
        size.max(norm(&nearest))
    });
    let rounding = roundoff::<T>(x.len());
    let (mut least_miss, mut feasible) = (T::infinity(), false);
    for round in 0..nearest_rounds + ROUNDS {
        let size = own_size.max(norm(&point));
        let (mut miss, mut cut) = (T::zero(), false);
        for set in opaque {
            set.project(&point, &mut nearest);
            let gap = distance(&point, &nearest);
            miss = miss.max(gap);
            if gap > real::<T>(4) * rounding * size {
                cut |= separate(set, &point, &nearest, size, &mut outer);
            }
        }
        if miss < least_miss {
            (least_miss, feasible) = (miss, miss <= real::<T>(256) * rounding * size);
            map(&point, out, |x| x);
        }
        let last = point.clone();
        if !cut || !outer.project(if round < nearest_rounds { x } else { &last }, &mut point) || point == last {
            return Some(feasible);
        }
    }
    // In a small dimension the rounds are ample, so that running out of them shows a gap.
    (feasible || x.len() <= SMALL).then_some(feasible)
}

/// Adds to `outer` a halfspace that supports `set` and leaves out `point`, unless rounding hides every such halfspace.
///
/// Close to the set, the direction from `nearest` to `point` is mostly rounding error. Projecting again from farther
/// out along it gives an accurate normal, so this takes the farthest such point whose halfspace still separates.
fn separate<T: Real>(set: &impl ConvexSet<T>, point: &[T], nearest: &[T], size: T, outer: &mut Constraints<T>) -> bool {
    let outwards = difference(point, nearest);
    let (gap, rounding) = (norm(&outwards), roundoff::<T>(point.len()));
    let mut radius = size.max(gap);
    let mut contact = nearest.to_vec();
    while radius.is_finite() && radius > real::<T>(256) * rounding * size {
        let mut probe = nearest.to_vec();
        add_scaled(&mut probe, radius / gap, &outwards);
        set.project(&probe, &mut contact);
        let mut normal = difference(&probe, &contact);
        multiply(&mut normal, distance(&probe, &contact).recip());
        if dot(&normal, &difference(point, &contact)) >= gap * real(0.5) {
            outer.add_halfspace(&normal, dot(&normal, &contact));
            return true;
        }
        radius = radius / real(16);
    }
    false
}

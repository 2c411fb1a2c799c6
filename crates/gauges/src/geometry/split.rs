//! Projection onto constraints that include an l1 ball, by splitting each variable into two.
//!
//! With u = c + p − q and p, q ≥ 0, the ball's 2ⁿ facets become the one halfspace Σ (pⱼ + qⱼ) ≤ r. For any v,
//!
//! ‖(p, q) − (v, −v)‖² = ‖p − q − v‖² + ‖v‖² + 2⟨p, q⟩.
//!
//! Lowering pⱼ and qⱼ together leaves u as it is, so the point nearest to (x − c, c − x) has ⟨p, q⟩ = 0 and gives the u
//! nearest to x. The same identity turns a Euclidean ball into a ball.

use num_traits::Float;

use super::constraints::Constraints;
use super::vector::{difference, distance, dot, norm};

/// Projects onto `constraints`, whose l1 ball has this centre and radius. Returns whether they are consistent.
pub(super) fn project<T: Float>(constraints: &Constraints<T>, center: &[T], radius: T, x: &[T], out: &mut [T]) -> bool {
    let n = x.len();
    let doubled = |v: &[T]| v.iter().copied().chain(v.iter().map(|&v| -v)).collect::<Vec<T>>();
    let mut split = Constraints::new(2 * n);
    let range = |j: usize| {
        let (min, max) = constraints.bounds.get(j).copied().unwrap_or((T::neg_infinity(), T::infinity()));
        (min - center[j], max - center[j])
    };
    let ranges = (0..n).map(range).chain((0..n).map(range).map(|(min, max)| (-max, -min)));
    split.add_bounds(ranges.map(|(min, max)| (min.max(T::zero()), max.max(T::zero()))));
    split.add_halfspace(&vec![T::one(); 2 * n], radius);
    split.shift = norm(center);
    for (normal, level) in &constraints.equations {
        split.add_equation(&doubled(normal), *level - dot(normal, center));
    }
    for (normal, offset) in constraints.halfspaces() {
        split.add_halfspace(&doubled(normal), offset - dot(normal, center));
    }
    for (other, radius) in constraints.balls() {
        split.add_ball(&doubled(&difference(other, center)), radius.hypot(distance(other, center)));
    }
    let mut parts = vec![T::zero(); 2 * n];
    let consistent = split.project(&doubled(&difference(x, center)), &mut parts);
    out.iter_mut().enumerate().for_each(|(j, out)| *out = center[j] + (parts[j] - parts[n + j]));
    consistent
}

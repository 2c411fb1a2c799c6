//! Projection onto a polyhedron and a few balls, by a search for each ball's multiplier.
//!
//! Let P project onto all other constraints. If P(x) is outside the ball of radius r around c, the answer is P(c + τe),
//! where e is the direction from c to x, and τ puts that point on the sphere. The squared distance from c rises with τ,
//! and is linear in τ² on each face of a polyhedron. So the secant method in τ² is exact once it has found the face.
//! Bisection safeguards it, as in the method of Dekker (1969).

use num_traits::Float;

use super::dual_newton::{CONFLICT, Polyhedron};
use super::vector::{distance, map, real, roundoff};

/// Enough bisections to resolve any bracket, at one in three rounds.
const ROUNDS: usize = 3 * 66;

/// Writes the nearest point to `x`. Returns whether the constraints are consistent, or `None` as the polyhedron does.
pub(super) fn project<T: Float>(
    polyhedron: &Polyhedron<'_, T>,
    balls: &[(&[T], T)],
    x: &[T],
    out: &mut [T],
) -> Option<bool> {
    let Some((&(center, radius), others)) = balls.split_last() else { return polyhedron.project(x, out) };
    let consistent = project(polyhedron, others, x, out)?;
    let farthest = distance(out, center);
    if !consistent || farthest <= radius || farthest.is_nan() {
        return Some(consistent);
    }
    let consistent = project(polyhedron, others, center, out)?;
    let (nearest, size) = (distance(out, center), polyhedron.size(out) + radius);
    let tolerance = real::<T>(2) * T::epsilon() * size;
    if !consistent || nearest >= radius - tolerance {
        return Some(consistent && nearest - radius <= real::<T>(CONFLICT) * roundoff(x.len()) * size);
    }
    let reach = distance(x, center);
    let excess = |distance: T| (distance - radius) / radius * (distance / radius + T::one());
    // A projection moves no faster than its argument, which bounds τ from below.
    let (mut low, mut high) = (radius - nearest, reach);
    let (mut older, mut newer) = ((reach, excess(farthest)), (T::zero(), excess(nearest)));
    let (mut argument, mut trial) = (x.to_vec(), x.to_vec());
    for round in 1..=ROUNDS {
        let share = newer.1 / (newer.1 - older.1);
        let secant = ((T::one() - share) * (newer.0 / high).powi(2) + share * (older.0 / high).powi(2)).sqrt() * high;
        let is_useful = round % 3 != 0 && low <= secant && secant < high;
        let tau = if is_useful { secant } else { low.sqrt() * high.sqrt() };
        argument.iter_mut().zip(x).zip(center).for_each(|((out, &x), &c)| *out = c + (x - c) / reach * tau);
        project(polyhedron, others, &argument, &mut trial)?;
        let found = distance(&trial, center);
        if found <= radius + tolerance {
            map(&trial, out, |x| x);
            low = tau;
        } else {
            high = tau;
        }
        if (found - radius).abs() <= tolerance || high - low <= real::<T>(2) * T::epsilon() * high {
            break;
        }
        (older, newer) = (newer, (tau, excess(found)));
    }
    Some(true)
}

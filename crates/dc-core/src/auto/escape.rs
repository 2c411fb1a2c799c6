//! Leaves a critical point that is not d-stationary, or that is a poor local minimum.
//!
//! At a kink of h, a point can be critical for one subgradient and not for another. A step from a point close by uses
//! another. So steps are tried from displaced points:
//!
//! 1. a little along each axis, in both directions (the positive spanning set of Aragón Artacho, Campoy and Vuong, 2020);
//! 2. a little along a direction in general position and its opposite. If g is differentiable and h is not, one of these
//!    two meets another subgradient, whatever the dimension;
//! 3. far along each axis, where the subgradients of h are ε-subgradients at the point (Bagirov, Joki, Mäkelä and Taheri).
//!
//! In many dimensions the first and the last get only a share of the work done so far.

use num_traits::Float;

use super::sample::{Kind, Sample};
use crate::decomposition::DcDecomposition;
use crate::oracle::Oracle;
use crate::report::Accuracy;
use crate::settings::Solver;
use crate::vector::{add_scaled, constant, is_finite, largest, precision, scatter};

/// A small displacement is this many tolerances.
const NEAR: f64 = 100.0;
/// The large displacements, as multiples of the point's largest coordinate.
const FAR: [f64; 2] = [2.0, 0.5];
/// The directions along the axes that are always tried, unless steps are cheap and the dimension is higher.
const MIN_DIRECTIONS: usize = 16;
/// One more direction is tried for this many iterations.
const ITERATIONS_PER_DIRECTION: u64 = 32;

/// For the small and the large displacements, the next direction: axis j has the numbers 2j and 2j + 1.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Escape {
    near: usize,
    far: usize,
}

/// The settings and the memory of one attempt.
pub(super) struct Poll<'a, T> {
    pub(super) solver: &'a Solver<T>,
    pub(super) kind: Kind,
    pub(super) scale: T,
    /// The residual at the critical point.
    pub(super) residual: T,
    pub(super) trial: &'a mut Sample<T>,
    pub(super) scratch: &'a mut [T],
}

impl Escape {
    /// Moves `x`, where f is `value`, to a lower point if it finds one.
    pub(super) fn run<T: Float, P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        mut poll: Poll<'_, T>,
        x: &mut [T],
        value: T,
    ) -> bool {
        let size =
            Some(largest(x)).filter(|&size| size > poll.solver.tolerance * constant(NEAR)).unwrap_or_else(T::one);
        let near = (poll.solver.tolerance * constant(NEAR)).max(T::epsilon().sqrt() * size);
        // A smaller fall could come from the residual that is left, or from rounding.
        let slope = poll.residual.max(poll.solver.critical_residual()) * constant::<T>(x.len() as f64).sqrt();
        let target = value - slope * near - precision::<T>(0.625) * value.abs();
        let all = 2 * x.len();
        let least = if poll.kind == Kind::Dca || all <= MIN_DIRECTIONS { MIN_DIRECTIONS } else { 0 };
        // After a gradient step the axes add nothing: g is differentiable, and the step goes only a short way back.
        let earned = least + (oracle.counts.iterations / ITERATIONS_PER_DIRECTION) as usize;
        let count = if poll.kind == Kind::Gradient { 0 } else { all.min(earned) };
        let axis = |number: usize, radius: T| {
            move |j: usize| {
                if j != number / 2 {
                    T::zero()
                } else if number.is_multiple_of(2) {
                    radius
                } else {
                    -radius
                }
            }
        };

        for _ in 0..count {
            let number = self.near;
            self.near = (number + 1) % all;
            if poll.try_from(oracle, x, target, Accuracy::Usual, axis(number, near)) {
                return true;
            }
        }
        for radius in [near, -near].into_iter().filter(|_| all > 2 || count < all) {
            let offset = oracle.counts.iterations as usize * x.len();
            if poll.try_from(oracle, x, target, Accuracy::Usual, |j| radius * scatter(offset + j)) {
                return true;
            }
        }
        for _ in 0..count {
            let number = self.far;
            self.far = (number + 1) % all;
            if FAR
                .iter()
                .any(|&far| poll.try_from(oracle, x, target, Accuracy::Full, axis(number, size * constant(far))))
            {
                return true;
            }
        }
        false
    }
}

impl<T: Float> Poll<'_, T> {
    /// Takes a step from `x` plus a displacement, and moves `x` to its end if f is below `target` there.
    fn try_from<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        x: &mut [T],
        target: T,
        accuracy: Accuracy,
        displacement: impl Fn(usize) -> T,
    ) -> bool {
        let trial = &mut *self.trial;
        trial.point.iter_mut().zip(&*x).enumerate().for_each(|(j, (point, &x))| *point = x + displacement(j));
        if !is_finite(&trial.point) {
            return false;
        }
        oracle.problem.restore_feasibility(&mut trial.point);
        trial.evaluate(oracle, self.scale, accuracy, self.scratch);
        let promised =
            if self.kind == Kind::Gradient { trial.level - trial.energy * constant(0.5) } else { trial.level };
        if !(promised < target && promised.is_finite()) {
            return false;
        }
        if !(self.kind == Kind::Gradient && trial.level < target) {
            add_scaled(&mut trial.point, T::one(), &trial.direction);
            oracle.problem.restore_feasibility(&mut trial.point);
            if self.kind != Kind::Dca
                && oracle.value(&trial.point).partial_cmp(&target).is_none_or(|order| order.is_ge())
            {
                return false;
            }
        }
        x.copy_from_slice(&trial.point);
        true
    }
}

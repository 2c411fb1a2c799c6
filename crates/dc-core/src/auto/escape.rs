//! Leaves a critical point that is not d-stationary, or that is a poor local minimum.
//!
//! At a kink of h, a point can be critical for one subgradient and not for another. A step from a point close by uses
//! another. So steps are tried from displaced points:
//!
//! 1. a little along each axis, in both directions (the positive spanning set of Aragón Artacho, Campoy and Vuong,
//!    2020);
//! 2. a little along a direction in general position and its opposite. If g is differentiable and h is not, one of
//!    these two meets another subgradient, whatever the dimension;
//! 3. far along each axis, where the subgradients of h are ε-subgradients at the point (Bagirov, Joki, Mäkelä and
//!    Taheri).
//!
//! The first and the last get only a share of the work done so far.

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
/// The directions along the axes that even a short run may try.
const MIN_DIRECTIONS: usize = 16;
/// The small and the large moves may each take this many calls, or the calls so far divided by the second number.
const MIN_CALLS: u64 = 64;
const WORK_SHARE: u64 = 4;
/// One more direction is allowed for this many iterations.
const ITERATIONS_PER_DIRECTION: u64 = 32;
/// These are tried whatever they cost.
const FREE_DIRECTIONS: usize = 2;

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
        let least_move = poll.solver.tolerance * constant(NEAR);
        let size = Some(largest(x)).filter(|&size| size > least_move.max(T::epsilon().sqrt())).unwrap_or_else(T::one);
        let near = least_move.max(T::epsilon().sqrt() * size);
        // A smaller fall could come from the residual that is left, or from rounding.
        let slope = poll.residual.max(poll.solver.critical_residual()) * constant::<T>(x.len() as f64).sqrt();
        let target = value - slope * near - precision::<T>(0.625) * value.abs();

        let (all, count) = (2 * x.len(), directions(poll.kind, x.len(), oracle.counts.iterations));
        let allowance = MIN_CALLS.max(oracle.work() / WORK_SHARE);
        let along_axes = |poll: &mut Poll<T>,
                          oracle: &mut Oracle<P>,
                          x: &mut [T],
                          next: &mut usize,
                          radii: &[T],
                          accuracy| {
            let limit = oracle.work() + allowance;
            for tried in 0..count {
                if tried >= FREE_DIRECTIONS && oracle.work() >= limit {
                    break;
                }
                let (axis, sign) = (*next / 2, if next.is_multiple_of(2) { T::one() } else { -T::one() });
                *next = (*next + 1) % all;
                for &radius in radii {
                    if poll.try_from(oracle, x, target, accuracy, |j| if j == axis { sign * radius } else { T::zero() })
                    {
                        return true;
                    }
                }
            }
            false
        };

        if along_axes(&mut poll, oracle, x, &mut self.near, &[near], Accuracy::Usual) {
            return true;
        }
        // In one variable, the axis is the only direction.
        for radius in [near, -near].into_iter().filter(|_| all > 2 || count < all) {
            let offset = oracle.counts.iterations as usize * x.len();
            if poll.try_from(oracle, x, target, Accuracy::Usual, |j| radius * scatter(offset + j)) {
                return true;
            }
        }
        along_axes(&mut poll, oracle, x, &mut self.far, &FAR.map(|far| size * constant(far)), Accuracy::Full)
    }
}

/// The most directions along the axes to try.
fn directions(kind: Kind, dimension: usize, iterations: u64) -> usize {
    let earned = (iterations / ITERATIONS_PER_DIRECTION) as usize;
    (2 * dimension).min(match kind {
        // g is differentiable, and the step from a distant point goes only a short way back.
        Kind::Gradient => 0,
        Kind::Proximal if 2 * dimension > MIN_DIRECTIONS => earned,
        Kind::Proximal | Kind::Dca => MIN_DIRECTIONS + earned,
    })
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

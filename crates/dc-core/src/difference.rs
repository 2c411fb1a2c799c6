//! A decomposition given by g and h themselves, whose step is found approximately.

use num_traits::Float;

use crate::decomposition::{DcDecomposition, Quadratic};
use crate::error::{Error, require};
use crate::lbfgs::{Ending, Goal, Lbfgs};
use crate::report::{Accuracy, Calls, StepReport, Subproblem};
use crate::vector::{along, constant, is_finite, norm, precision};
use crate::wolfe::Obstacle;

/// The minimum iteration limit of a subproblem at [`Accuracy::Full`].
const FULL_ITERATIONS: u64 = 100;
/// A gradient that this many rounding errors of x would explain counts as zero.
const ROUNDINGS: f64 = 64.0;

/// f = g − h from two closures, for a differentiable g whose conjugate has no closed form.
///
/// Each closure takes a point, writes the gradient of g (or a subgradient of h) there, and returns the value. A step
/// minimises g(z) − ⟨y, z⟩ by L-BFGS from z = x, so it lowers f even if it ends early. That minimum must exist, as it
/// does for a strongly convex g; adding ‖x‖² to both g and h ensures this. If it does not exist, or a kink of g stops
/// the descent, a run ends with [`Stop::SubproblemFailed`](crate::Stop::SubproblemFailed). For a g with kinks, use
/// [`Proximal`](crate::Proximal) or [`Nonsmooth`](crate::Nonsmooth).
#[derive(Clone, Debug)]
pub struct Difference<G, H, T = f64> {
    g: G,
    h: H,
    accuracy: T,
    max_iterations: u64,
    tangent: Vec<T>,
    noise: Vec<T>,
    point: Vec<T>,
    inner: Lbfgs<T>,
    calls: Calls,
}

impl<T: Float, G: FnMut(&[T], &mut [T]) -> T, H: FnMut(&[T], &mut [T]) -> T> Difference<G, H, T> {
    /// g − h in `dimension` variables.
    pub fn new(dimension: usize, g: G, h: H) -> Self {
        let [tangent, noise, point] = std::array::from_fn(|_| vec![T::zero(); dimension]);
        let (inner, calls) = (Lbfgs::new(dimension), Calls::default());
        Self { g, h, accuracy: constant(1e-3), max_iterations: 100, tangent, noise, point, inner, calls }
    }

    /// Ends each subproblem once its gradient has shrunk by the factor `accuracy` (default 10⁻³), or after
    /// `max_iterations` (default 100). The last step of a run is still solved to full accuracy.
    ///
    /// # Errors
    /// [`Error::Parameter`] unless 0 ≤ `accuracy` < 1 and `max_iterations` ≥ 1.
    pub fn with_accuracy(self, accuracy: T, max_iterations: u64) -> Result<Self, Error> {
        require("accuracy", accuracy, T::zero() <= accuracy && accuracy < T::one(), "at least 0 and below 1")?;
        require("the subproblem's max_iterations", max_iterations as f64, max_iterations > 0, "at least 1")?;
        Ok(Self { accuracy, max_iterations, ..self })
    }

    /// Solves the subproblem, unless g or h is not finite at `x`.
    fn solve(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        accuracy: Accuracy,
        direction: &mut [T],
    ) -> Option<StepReport<T>> {
        let Self { g, h, tangent, noise, point, inner, calls, .. } = self;
        (x.len() == point.len() && direction.len() == point.len()).then_some(())?;
        calls.h += 1;
        h(x, tangent).is_finite().then_some(())?;
        for (j, (noise, y)) in noise.iter_mut().zip(&*tangent).enumerate() {
            *noise = T::epsilon() * (y.abs() + added.slope(j).abs());
        }
        let half = constant::<T>(0.5);
        let mut subproblem = |d: &[T], gradient: &mut [T]| {
            along(point, x, T::one(), d);
            if !is_finite(point) {
                return T::nan();
            }
            calls.g += 1;
            let mut value = g(point, gradient);
            for (j, (gradient, &d)) in gradient.iter_mut().zip(d).enumerate() {
                let (slope, bend) = (added.slope(j) - tangent[j], added.curvature(j) * d);
                value = value + (slope + half * bend) * d;
                *gradient = *gradient + slope + bend;
            }
            value
        };
        let mut goal = Goal { accuracy: self.accuracy, max_iterations: self.max_iterations, noise };
        if accuracy == Accuracy::Full {
            goal.accuracy = goal.accuracy.min(precision(0.75));
            goal.max_iterations = goal.max_iterations.max(FULL_ITERATIONS);
        }
        let (ending, first) = inner.minimize(&mut subproblem, x, &goal, direction)?;
        let left = inner.slope();
        let is_tiny = || norm(direction) <= T::epsilon().sqrt() * norm(x).max(T::one());
        let subproblem = match ending {
            Ending::Flat => Subproblem::Exact,
            Ending::Accurate => Subproblem::Approximate,
            Ending::Stuck(Obstacle::NoMinimum) => Subproblem::Failed,
            Ending::OutOfIterations if !is_tiny() => Subproblem::Unfinished,
            Ending::OutOfIterations | Ending::Stuck(_) => {
                // The relative change of x that would explain the remaining gradient. At a kink it is large.
                let error = left / inner.sensitivity(&mut subproblem, x, direction);
                match ending {
                    _ if error <= constant::<T>(ROUNDINGS) * T::epsilon() => Subproblem::Exact,
                    // An inexact gradient, as from finite differences, stops the descent a little early.
                    _ if error <= precision::<T>(0.25) * constant(0.01) => Subproblem::Unfinished,
                    Ending::Stuck(Obstacle::NotFinite) => Subproblem::NotFinite,
                    Ending::Stuck(_) => Subproblem::Failed,
                    _ => Subproblem::Unfinished,
                }
            }
        };
        Some(StepReport::new(subproblem, Some(first.max(left))))
    }
}

impl<T: Float, G: FnMut(&[T], &mut [T]) -> T, H: FnMut(&[T], &mut [T]) -> T> DcDecomposition<T>
    for Difference<G, H, T>
{
    fn dimension(&self) -> usize {
        self.point.len()
    }

    fn value(&mut self, x: &[T]) -> T {
        (self.calls.g, self.calls.h) = (self.calls.g + 1, self.calls.h + 1);
        (self.g)(x, &mut self.tangent) - (self.h)(x, &mut self.tangent)
    }

    /// A subproblem that fails without moving gives NaN, so that it is not mistaken for a critical point.
    fn step(&mut self, x: &[T], added: Quadratic<'_, T>, direction: &mut [T]) {
        self.step_with_report(x, added, Accuracy::Usual, direction).expose_failure(x, direction);
    }

    fn step_with_report(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        accuracy: Accuracy,
        direction: &mut [T],
    ) -> StepReport<T> {
        self.solve(x, added, accuracy, direction).unwrap_or_else(|| StepReport::not_finite(direction))
    }

    fn oracle_calls(&self) -> Calls {
        self.calls
    }
}

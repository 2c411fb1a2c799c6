//! A decomposition whose parts are known only by values and subgradients.

mod bundle;
mod cuts;
mod master;
#[cfg(test)]
mod tests;
mod weight;

use num_traits::Float;

use self::bundle::Bundle;
use crate::decomposition::{DcDecomposition, Quadratic};
use crate::report::{Accuracy, Calls, StepReport};
use crate::vector::is_finite;

/// f = g − h from two closures, where both g and h may have kinks.
///
/// Each closure takes a point, writes any one subgradient there, and returns the value, as for
/// [`Difference`](crate::Difference). A step minimises g(z) − ⟨y, z⟩ by a proximal bundle method, which keeps its
/// cutting planes of g from one step to the next. g need not be strongly convex, but it must be finite: state a
/// constraint as a penalty.
///
/// Use [`Method::Auto`](crate::Method::Auto). The other methods work too, but at a kink of g their line search looks
/// along a direction in which f may rise, and then gains nothing. They also stop at the first critical point, which
/// takes fewer calls and is enough if f is convex.
///
/// The [residual](crate::Outcome::residual) is ‖p‖ + ε/r, where p + y is an ε-subgradient of g, built from the cuts,
/// and r is a hundredth of the point's largest coordinate, or of 1 if that is larger. So g(z) − ⟨y, z⟩ falls by at most
/// the residual times the distance, over any distance of at least r. If the cuts show that g is not convex or that a
/// subgradient is wrong, a run ends with [`Stop::SubproblemFailed`](crate::Stop::SubproblemFailed). A finite
/// difference across a kink is not a subgradient, and can cause that stop or a wrong answer.
///
/// A point at which m kinks meet needs about m cuts. Each call of g is then followed by some pivots of a quadratic
/// program, at O(mn) operations each. That suits up to some hundreds of variables. Where the kinks of g have a proximal
/// map, [`Proximal`](crate::Proximal) is far faster.
///
/// ```
/// use dc_core::{Method, Nonsmooth, Solver, Stop, Workspace};
///
/// // |x₀ − 1| + 2|x₁| − |x₁ − x₀|/2 is least at (1, 0).
/// let g = |x: &[f64], slope: &mut [f64]| {
///     slope.copy_from_slice(&[(x[0] - 1.0).signum(), 2.0 * x[1].signum()]);
///     (x[0] - 1.0).abs() + 2.0 * x[1].abs()
/// };
/// let h = |x: &[f64], slope: &mut [f64]| {
///     let sign = (x[1] - x[0]).signum();
///     slope.copy_from_slice(&[-sign / 2.0, sign / 2.0]);
///     (x[1] - x[0]).abs() / 2.0
/// };
/// let mut x = [-4.0, 3.0];
/// let solver = Solver::builder(Method::Auto).build()?;
/// let outcome = solver.run(&mut Nonsmooth::new(2, g, h), &mut x, &mut Workspace::new())?;
/// assert_eq!(outcome.stop, Stop::Converged);
/// assert!((x[0] - 1.0).abs() < 1e-6 && x[1].abs() < 1e-6);
/// # Ok::<(), dc_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Nonsmooth<G, H, T = f64> {
    g: G,
    h: H,
    tangent: Vec<T>,
    bundle: Bundle<T>,
    calls: Calls,
}

impl<T: Float, G: FnMut(&[T], &mut [T]) -> T, H: FnMut(&[T], &mut [T]) -> T> Nonsmooth<G, H, T> {
    /// g − h in `dimension` variables.
    pub fn new(dimension: usize, g: G, h: H) -> Self {
        let bundle = Bundle::new(dimension, cuts::capacity(dimension));
        Self { g, h, tangent: vec![T::zero(); dimension], bundle, calls: Calls::default() }
    }

    /// Solves the subproblem, unless g or h is not finite at `x`.
    fn solve(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        accuracy: Accuracy,
        direction: &mut [T],
    ) -> Option<StepReport<T>> {
        let Self { g, h, tangent, bundle, calls } = self;
        (x.len() == tangent.len() && direction.len() == tangent.len()).then_some(())?;
        calls.h += 1;
        (h(x, tangent).is_finite() && is_finite(tangent)).then_some(())?;
        let counted = |z: &[T], slope: &mut [T]| {
            calls.g += 1;
            g(z, slope)
        };
        bundle.minimize(counted, (x, tangent), added, accuracy, direction)
    }
}

impl<T: Float, G: FnMut(&[T], &mut [T]) -> T, H: FnMut(&[T], &mut [T]) -> T> DcDecomposition<T> for Nonsmooth<G, H, T> {
    fn dimension(&self) -> usize {
        self.tangent.len()
    }

    fn value(&mut self, x: &[T]) -> T {
        if x.len() != self.tangent.len() {
            return T::nan();
        }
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

    fn begin_stage(&mut self) {
        self.bundle.clear();
    }

    fn oracle_calls(&self) -> Calls {
        self.calls
    }
}

//! The proximal gradient step as a DCA step: f = s + r, with g = L‖x‖²/2 + r and h = L‖x‖²/2 − s.

use num_traits::Float;

use crate::decomposition::{DcDecomposition, Quadratic};
use crate::error::{Error, require, require_positive};
use crate::report::{Accuracy, Calls, LocalStep, StepReport, Subproblem};
use crate::vector::{along, constant, distance, dot, is_finite, norm};

/// A convex function r, which need not be smooth, known by its value and its proximal map.
pub trait ProximalMap<T: Float = f64> {
    /// r(x).
    fn value(&mut self, x: &[T]) -> T;

    /// Writes the z that minimises r(z) + ‖z − `v`‖²/(2·`step`).
    fn prox(&mut self, v: &[T], step: T, out: &mut [T]);

    /// If r includes a constraint, moves `x` to the nearest feasible point, and returns whether it moved. Without this,
    /// [`value`](Self::value) must be +∞ outside, and a boost that leaves the set is rejected.
    fn project(&mut self, _x: &mut [T]) -> bool {
        false
    }
}

/// λ‖x‖₁, whose proximal map is soft thresholding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct L1<T = f64> {
    weight: T,
}

impl<T: Float> L1<T> {
    /// `weight` · ‖x‖₁.
    ///
    /// # Errors
    /// [`Error::Parameter`] unless `weight` is finite and at least 0.
    pub fn new(weight: T) -> Result<Self, Error> {
        require("the weight of ‖x‖₁", weight, weight >= T::zero(), "finite and at least 0")?;
        Ok(Self { weight })
    }
}

impl<T: Float> ProximalMap<T> for L1<T> {
    fn value(&mut self, x: &[T]) -> T {
        self.weight * x.iter().fold(T::zero(), |sum, x| sum + x.abs())
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        let threshold = self.weight * step;
        for (out, &v) in out.iter_mut().zip(v) {
            *out = if v.abs() <= threshold { T::zero() } else { v - threshold * v.signum() };
        }
    }
}

/// f = s + r, whose exact DCA step is one proximal map: z = prox(x − ∇s(x)/L) with step 1/L.
///
/// The closure `s` writes a gradient and returns the value. L‖x‖²/2 − s must be convex: s may be a smooth function
/// whose Hessian is at most L, minus any convex function, whose subgradient the closure then subtracts. So if the
/// proximal map of all of g is known, take r = g, s = −h and any L. Too small an L can end a run with
/// [`Stop::Ascent`](crate::Stop::Ascent); too large an L makes it slow. [`Method::Auto`](crate::Method::Auto) takes L
/// as a first guess, and corrects it by a factor of up to 10⁶ either way.
///
/// A proximal map has one step size for all coordinates, so an added [`Quadratic`] uses its largest curvature in each.
/// That shortens some steps, but does not change the critical points.
///
/// ```
/// use dc_core::{L1, Method, Proximal, Solver, Workspace};
///
/// // ‖x − a‖²/2 + ‖x‖₁ − ‖x‖₂ keeps only the large entry of a.
/// let s = |x: &[f64], slope: &mut [f64]| {
///     let (offset, length) = ([x[0] - 3.0, x[1] - 0.5], x[0].hypot(x[1]));
///     (0..2).for_each(|j| slope[j] = offset[j] - x[j] / length.max(f64::MIN_POSITIVE));
///     (offset[0] * offset[0] + offset[1] * offset[1]) / 2.0 - length
/// };
/// let mut problem = Proximal::new(2, s, 1.0, L1::new(1.0)?)?;
/// let mut x = [0.0; 2];
/// Solver::builder(Method::Dca).build()?.run(&mut problem, &mut x, &mut Workspace::new())?;
/// assert_eq!(x, [3.0, 0.0]);
/// # Ok::<(), dc_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Proximal<S, R, T = f64> {
    s: S,
    curvature: T,
    r: R,
    slope: Vec<T>,
    forward: Vec<T>,
    backward: Vec<T>,
    calls: Calls,
}

impl<T: Float, S: FnMut(&[T], &mut [T]) -> T, R: ProximalMap<T>> Proximal<S, R, T> {
    /// s + r in `dimension` variables, where `curvature` is L.
    ///
    /// # Errors
    /// [`Error::Parameter`] unless `curvature` is finite and above 0.
    pub fn new(dimension: usize, s: S, curvature: T, r: R) -> Result<Self, Error> {
        require_positive("curvature", curvature)?;
        let [slope, forward, backward] = std::array::from_fn(|_| vec![T::zero(); dimension]);
        Ok(Self { s, curvature, r, slope, forward, backward, calls: Calls::default() })
    }

    /// The term r.
    pub fn term(&self) -> &R {
        &self.r
    }

    /// The term r, to change its parameters between stages.
    pub fn term_mut(&mut self) -> &mut R {
        &mut self.r
    }

    /// Writes the step with this curvature, and returns s at `x` and the residual; nothing if s is not finite there.
    fn solve(&mut self, x: &[T], added: Quadratic<'_, T>, curvature: T, direction: &mut [T]) -> Option<(T, T)> {
        (x.len() == self.slope.len()).then_some(())?;
        self.calls.h += 1;
        let smooth = Some((self.s)(x, &mut self.slope)).filter(|value| value.is_finite())?;
        self.slope.iter_mut().enumerate().for_each(|(j, slope)| *slope = *slope + added.slope(j));
        let step = curvature.recip();
        let mut length = self.prox_step(x, step);
        let mut residual = length / step;
        along(direction, &self.backward, -T::one(), x);

        // A whole step can be lost in rounding. A longer step recovers it, and so the true residual.
        let (size, root) = (norm(x), T::epsilon().sqrt());
        let (rounding, mut longer) = (constant::<T>(16.0) * T::epsilon() * size, step);
        while length <= rounding && longer * norm(&self.slope) < root * size && longer * T::epsilon().powi(2) < step {
            longer = longer / root;
            length = self.prox_step(x, longer);
            if rounding < length && length * (step / longer) <= rounding + rounding {
                residual = length / longer;
                for (d, (&z, &x)) in direction.iter_mut().zip(self.backward.iter().zip(x)) {
                    *d = (z - x) * (step / longer);
                }
            }
        }
        if longer > step {
            self.prox_step(x, step);
        }
        Some((smooth, residual))
    }

    /// Leaves the proximal gradient step from `x` in `backward`, and returns its length.
    fn prox_step(&mut self, x: &[T], step: T) -> T {
        along(&mut self.forward, x, -step, &self.slope);
        if is_finite(&self.forward) {
            self.calls.maps += 1;
            self.r.prox(&self.forward, step, &mut self.backward);
        } else {
            self.backward.fill(T::nan());
        }
        distance(&self.backward, x)
    }
}

impl<T: Float, S: FnMut(&[T], &mut [T]) -> T, R: ProximalMap<T>> DcDecomposition<T> for Proximal<S, R, T> {
    fn dimension(&self) -> usize {
        self.slope.len()
    }

    fn value(&mut self, x: &[T]) -> T {
        if x.len() != self.slope.len() {
            return T::nan();
        }
        (self.calls.g, self.calls.h) = (self.calls.g + 1, self.calls.h + 1);
        (self.s)(x, &mut self.slope) + self.r.value(x)
    }

    fn step(&mut self, x: &[T], added: Quadratic<'_, T>, direction: &mut [T]) {
        self.step_with_report(x, added, Accuracy::Usual, direction);
    }

    fn step_with_report(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        _: Accuracy,
        direction: &mut [T],
    ) -> StepReport<T> {
        let curvature = self.curvature + added.largest_curvature(x.len());
        match self.solve(x, added, curvature, direction) {
            Some((_, residual)) => StepReport::new(Subproblem::Exact, Some(residual)),
            None => StepReport::not_finite(direction),
        }
    }

    fn local_step(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        scale: T,
        direction: &mut [T],
        curvatures: &mut [T],
    ) -> Option<LocalStep<T>> {
        let curvature = self.curvature * scale + added.largest_curvature(x.len());
        curvatures.fill(curvature);
        let Some((smooth, residual)) = self.solve(x, added, curvature, direction) else {
            direction.fill(T::nan());
            return Some(LocalStep::proximal(T::nan(), T::nan(), T::nan()));
        };
        let model = smooth + dot(&self.slope, direction) + curvature * dot(direction, direction) * constant(0.5);
        self.calls.g += 2;
        let term = if is_finite(&self.backward) { self.r.value(&self.backward) } else { T::nan() };
        Some(LocalStep::proximal(smooth + self.r.value(x), model + term, residual))
    }

    fn restore_feasibility(&mut self, x: &mut [T]) -> bool {
        self.r.project(x)
    }

    fn oracle_calls(&self) -> Calls {
        self.calls
    }
}

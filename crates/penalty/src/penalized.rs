//! The quadratic penalty method: f(x) + (τ/2) Σ dist²(x_B, Ω), over pairs of a block B of coordinates and a set Ω.
//!
//! Since dist²(x, Ω) = ‖x‖² − max {2⟨x, w⟩ − ‖w‖² : w ∈ Ω}, each term is a difference of convex functions, whether or
//! not Ω is convex (Asplund, 1973). It adds curvature τ and slope τ(x − proj(x; Ω)) to the subproblem of a DCA step.

use std::ops::Range;
use std::sync::Arc;

use dc_core::{Accuracy, Calls, DcDecomposition, LocalStep, Quadratic, StepReport, Subproblem};
use gauges::Real;
use gauges::geometry::vector::real;

use crate::closed::AnySet;
use crate::{ConvexSet, Error, NonconvexSet};

/// A DC function plus (τ/2) dist² from blocks of its variables to sets. It is a DC function again.
///
/// Its minimisers lie outside the sets by an amount of order 1/τ, so raise τ in stages and project at the end.
///
/// τ must exceed the concavity of f, or the sum has no minimum; and steps shrink as 1/τ. Where
/// [`Projected`](crate::Projected) applies, it is exact and far faster.
///
/// # Nonconvex sets
///
/// With a [`NonconvexSet`], the step minimises an upper bound that uses one nearest point. So:
///
/// - No step raises the penalised function, provided that the steps of f descend.
/// - A run that converges ends at a critical point of the penalised function: τ(p − x), summed over the sets, is a
///   generalised gradient of f there, where p is the nearest point that each set chose.
/// - That point need not be a minimum, even a local one, and even if f is convex. Where nearest points tie, another
///   choice might descend further.
/// - It need not be feasible. With several sets on the same variables it can stay far from them however large τ is,
///   even if they have a common point.
/// - The answer depends on the start and on the stages of τ. A large τ holds x to the nearest part of the set, so begin
///   with a small one, and try several starts.
#[derive(Clone, Debug)]
pub struct Penalized<P, T: Real = f64> {
    inner: P,
    terms: Vec<(Range<usize>, AnySet<T>)>,
    strength: T,
    slopes: Vec<T>,
    curvatures: Vec<T>,
    nearest: Vec<T>,
    projections: u64,
    /// False once the wrapped function has declined one, which saves the projections for it.
    has_local_step: bool,
}

impl<T: Real, P: DcDecomposition<T>> Penalized<P, T> {
    /// Wraps `inner`, with no sets yet and a strength of 1.
    pub fn new(inner: P) -> Self {
        let zeros = vec![T::zero(); inner.dimension()];
        Self {
            inner,
            terms: Vec::new(),
            strength: T::one(),
            slopes: zeros.clone(),
            curvatures: zeros.clone(),
            nearest: zeros,
            projections: 0,
            has_local_step: true,
        }
    }

    /// Penalises the distance to `set` of the block of variables that begins at `start` and has the set's dimension.
    /// Blocks may repeat and overlap.
    ///
    /// # Errors
    /// If the block runs past the last variable.
    pub fn inside(self, start: usize, set: impl ConvexSet<T> + 'static) -> Result<Self, Error> {
        self.with_set(start, AnySet::Convex(Arc::new(set)))
    }

    /// As [`inside`](Self::inside), for a set that need not be convex. [Less is guaranteed](Self#nonconvex-sets).
    ///
    /// # Errors
    /// As for [`inside`](Self::inside).
    pub fn inside_nonconvex(self, start: usize, set: impl NonconvexSet<T> + 'static) -> Result<Self, Error> {
        self.with_set(start, AnySet::Nonconvex(Arc::new(set)))
    }

    fn with_set(mut self, start: usize, set: AnySet<T>) -> Result<Self, Error> {
        self.terms.push((set.block(start, self.nearest.len())?, set));
        Ok(self)
    }

    /// Sets τ.
    ///
    /// # Errors
    /// If it is negative or not finite.
    pub fn set_strength(&mut self, strength: T) -> Result<(), Error> {
        if !(strength >= T::zero() && strength.is_finite()) {
            return Err(Error::Strength(real(strength)));
        }
        self.strength = strength;
        Ok(())
    }

    /// The wrapped function.
    pub fn inner(&self) -> &P {
        &self.inner
    }

    /// The wrapped function, to change its parameters between stages. Its dimension must stay the same.
    pub fn inner_mut(&mut self) -> &mut P {
        &mut self.inner
    }

    /// (τ/2) Σ dist² at `x`.
    pub fn penalty(&self, x: &[T]) -> T {
        let distances =
            self.terms.iter().map(|(block, set)| x.get(block.clone()).map_or(T::nan(), |x| set.distance(x)));
        distances.fold(T::zero(), |sum, distance| sum + distance * distance) * self.strength * real(0.5)
    }

    /// Sets the slopes and curvatures of the penalty's model at `x`, plus those of `added`. Returns the penalty.
    #[inline]
    fn model(&mut self, x: &[T], added: Quadratic<'_, T>) -> T {
        let mut penalty = T::zero();
        self.projections += 1;
        for j in 0..x.len() {
            (self.slopes[j], self.curvatures[j]) = (added.slope(j), added.curvature(j));
        }
        for (block, set) in &self.terms {
            set.project(&x[block.clone()], &mut self.nearest[block.clone()]);
            for j in block.clone() {
                let offset = x[j] - self.nearest[j];
                self.slopes[j] = self.slopes[j] + self.strength * offset;
                self.curvatures[j] = self.curvatures[j] + self.strength;
                penalty = penalty + self.strength * offset * offset;
            }
        }
        penalty * real(0.5)
    }
}

impl<T: Real, P: DcDecomposition<T>> DcDecomposition<T> for Penalized<P, T> {
    fn dimension(&self) -> usize {
        self.nearest.len()
    }

    fn value(&mut self, x: &[T]) -> T {
        self.projections += 1;
        self.inner.value(x) + self.penalty(x)
    }

    fn step(&mut self, x: &[T], added: Quadratic<'_, T>, direction: &mut [T]) {
        if x.len() != self.dimension() {
            return direction.fill(T::nan());
        }
        self.model(x, added);
        self.inner.step(x, Quadratic::new(&self.slopes, &self.curvatures), direction);
    }

    /// The wrapped function's merit, plus the penalty.
    fn merit(&mut self, x: &[T]) -> T {
        self.projections += 1;
        self.inner.merit(x) + self.penalty(x)
    }

    fn step_with_report(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        accuracy: Accuracy,
        direction: &mut [T],
    ) -> StepReport<T> {
        if x.len() != self.dimension() {
            direction.fill(T::nan());
            return StepReport::new(Subproblem::NotFinite, None);
        }
        self.model(x, added);
        self.inner.step_with_report(x, Quadratic::new(&self.slopes, &self.curvatures), accuracy, direction)
    }

    fn local_step(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        scale: T,
        direction: &mut [T],
        curvatures: &mut [T],
    ) -> Option<LocalStep<T>> {
        (x.len() == self.dimension() && self.has_local_step).then_some(())?;
        let penalty = self.model(x, added);
        let step =
            self.inner.local_step(x, Quadratic::new(&self.slopes, &self.curvatures), scale, direction, curvatures);
        self.has_local_step = step.is_some();
        step.map(|step| step.plus(penalty))
    }

    fn begin_stage(&mut self) {
        self.has_local_step = true;
        self.inner.begin_stage();
    }

    fn restore_feasibility(&mut self, x: &mut [T]) -> bool {
        self.inner.restore_feasibility(x)
    }

    fn oracle_calls(&self) -> Calls {
        let mut calls = self.inner.oracle_calls();
        calls.maps += if self.terms.is_empty() { 0 } else { self.projections };
        calls
    }
}

//! Projected gradient steps as DCA steps: s(x) over blocks x_B ∈ Ω, with g = L‖x‖²/2 plus the indicators of the sets.

use std::ops::Range;
use std::sync::Arc;

use dc_core::{Accuracy, Calls, DcDecomposition, LocalStep, Proximal, ProximalMap, Quadratic, StepReport};
use gauges::Real;
use gauges::geometry::vector::real;

use crate::closed::AnySet;
use crate::{ConvexSet, Error, NonconvexSet};

/// A function s, with blocks of its variables held inside sets. Its exact DCA step is z = proj(x − ∇s(x)/L).
///
/// The closure and L are as for [`Proximal`]: s may be any smooth function whose Hessian is at most L, minus any convex
/// one. A run projects its start and each trial of its boost, so every iterate is feasible. The value is that of s,
/// even outside the sets.
///
/// # Nonconvex sets
///
/// With a [`NonconvexSet`], g is not convex, but z still minimises an upper bound on s over the
/// sets that is exact at x. This is projected gradient descent (Attouch, Bolte and Svaiter, 2013), and with a limit on
/// the number of nonzeros it is iterative hard thresholding. So:
///
/// - Every iterate is feasible, and no step raises s. Between steps, [`Auto`](dc_core::Method::Auto) may move to a
///   point where s is higher, but its upper bound is lower.
/// - If the Hessian's bound is ℓ, a step lowers s by at least (L − ℓ)‖z − x‖²/2. Take L strictly above ℓ: at L = ℓ a
///   step may move between points of equal value.
/// - A run that converges ends at a fixed point of the step, which is called L-stationary. It need not be a minimum,
///   even if s is convex, and it depends on the start.
/// - A larger L has more fixed points. On a finite set every point is one, once L is large enough. So keep L close to
///   ℓ, or find a start with [`Penalized`](crate::Penalized).
/// - Points between x and z may be infeasible and higher, so [`check_step`](dc_core::laws::check_step) does not apply.
#[derive(Clone, Debug)]
pub struct Projected<S, T: Real = f64>(Proximal<S, Blocks<T>, T>);

impl<T: Real, S: FnMut(&[T], &mut [T]) -> T> Projected<S, T> {
    /// s in `dimension` variables, with no sets yet. `curvature` is L.
    ///
    /// # Errors
    /// Unless `curvature` is finite and above 0.
    pub fn new(dimension: usize, s: S, curvature: T) -> Result<Self, Error> {
        let blocks = Blocks { sets: Vec::new(), nearest: vec![T::zero(); dimension], projections: 0 };
        Proximal::new(dimension, s, curvature, blocks).map(Self).map_err(|_| Error::Curvature(real(curvature)))
    }

    /// Holds inside `set` the block of variables that begins at `start` and has the set's dimension.
    ///
    /// # Errors
    /// If the block runs past the last variable, or overlaps another. Give an [`Intersection`](crate::Intersection) to
    /// hold one block inside several sets.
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
        let block = set.block(start, self.dimension())?;
        let sets = &mut self.0.term_mut().sets;
        if let Some((_, other)) = sets.iter().find(|(other, _)| other.start < block.end && block.start < other.end) {
            return Err(Error::Overlap { first: other.describe(), second: set.describe() });
        }
        sets.push((block, set));
        Ok(self)
    }
}

impl<T: Real, S: FnMut(&[T], &mut [T]) -> T> DcDecomposition<T> for Projected<S, T> {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn value(&mut self, x: &[T]) -> T {
        self.0.value(x)
    }

    fn step(&mut self, x: &[T], added: Quadratic<'_, T>, direction: &mut [T]) {
        self.0.step(x, added, direction);
    }

    fn step_with_report(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        accuracy: Accuracy,
        direction: &mut [T],
    ) -> StepReport<T> {
        self.0.step_with_report(x, added, accuracy, direction)
    }

    fn local_step(
        &mut self,
        x: &[T],
        added: Quadratic<'_, T>,
        scale: T,
        direction: &mut [T],
        curvatures: &mut [T],
    ) -> Option<LocalStep<T>> {
        self.0.local_step(x, added, scale, direction, curvatures)
    }

    fn restore_feasibility(&mut self, x: &mut [T]) -> bool {
        self.0.restore_feasibility(x)
    }

    fn oracle_calls(&self) -> Calls {
        let mut calls = self.0.oracle_calls();
        (calls.g, calls.maps) = (0, self.0.term().projections);
        calls
    }
}

/// The indicator of a product of sets.
#[derive(Clone, Debug)]
struct Blocks<T: Real> {
    sets: Vec<(Range<usize>, AnySet<T>)>,
    nearest: Vec<T>,
    projections: u64,
}

impl<T: Real> Blocks<T> {
    fn find_nearest(&mut self, x: &[T]) {
        self.projections += 1;
        self.nearest.copy_from_slice(x);
        self.sets.iter().for_each(|(block, set)| set.project(&x[block.clone()], &mut self.nearest[block.clone()]));
    }
}

impl<T: Real> ProximalMap<T> for Blocks<T> {
    fn value(&mut self, _x: &[T]) -> T {
        T::zero()
    }

    fn prox(&mut self, v: &[T], _step: T, out: &mut [T]) {
        self.find_nearest(v);
        out.copy_from_slice(&self.nearest);
    }

    fn project(&mut self, x: &mut [T]) -> bool {
        if x.len() != self.nearest.len() {
            return false;
        }
        self.find_nearest(x);
        // A projection that fails leaves the point to the next step, which reports it.
        let moved = self.nearest != x && self.nearest.iter().all(|x| x.is_finite());
        if moved {
            x.copy_from_slice(&self.nearest);
        }
        moved
    }
}

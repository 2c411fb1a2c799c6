//! A point with its step, and the number by which such points are compared.

use num_traits::Float;

use crate::decomposition::{DcDecomposition, Quadratic};
use crate::oracle::Oracle;
use crate::report::{Accuracy, StepReport, Subproblem};
use crate::vector::{along, dot, is_finite, norm};

/// What a problem tells about a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its DCA step. The level is f at the DCA point.
    Dca,
    /// A [proximal step](crate::LocalStep::proximal). The level is the forward-backward envelope.
    Proximal,
    /// A [gradient step](crate::LocalStep::gradient). The level is f at the point itself.
    Gradient,
}

#[derive(Clone, Debug)]
pub(super) struct Sample<T> {
    pub(super) kind: Kind,
    pub(super) point: Vec<T>,
    pub(super) direction: Vec<T>,
    /// Those of the step's model; all 1 for [`Kind::Dca`].
    pub(super) curvatures: Vec<T>,
    /// The gradient mapping: minus the direction, times the curvatures.
    pub(super) gradient: Vec<T>,
    /// The number that the iteration lowers; NaN if the step is not finite or has failed.
    pub(super) level: T,
    /// f at the point, if the step came with it.
    pub(super) value: Option<T>,
    /// The length of the direction, and its square in the metric of the curvatures.
    pub(super) length: T,
    pub(super) energy: T,
    /// The factor that the curvatures were asked to have.
    pub(super) scale: T,
    pub(super) report: StepReport<T>,
}

impl<T: Float> Sample<T> {
    pub(super) fn new() -> Self {
        Self {
            kind: Kind::Dca,
            point: Vec::new(),
            direction: Vec::new(),
            curvatures: Vec::new(),
            gradient: Vec::new(),
            level: T::nan(),
            value: None,
            length: T::zero(),
            energy: T::zero(),
            scale: T::one(),
            report: StepReport::new(Subproblem::Exact, None),
        }
    }

    pub(super) fn resize(&mut self, dimension: usize) {
        for vector in [&mut self.point, &mut self.direction, &mut self.curvatures, &mut self.gradient] {
            vector.resize(dimension, T::zero());
        }
    }

    /// Finds the step from [`point`](Self::point). `scratch` is overwritten.
    pub(super) fn evaluate<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        scale: T,
        accuracy: Accuracy,
        scratch: &mut [T],
    ) {
        let Self { point, direction, curvatures, gradient, .. } = self;
        if !is_finite(point) {
            direction.fill(T::nan());
            self.level = T::nan();
            return;
        }
        oracle.counts.steps += 1;
        if let Some(step) = oracle.problem.local_step(point, Quadratic::zero(), scale, direction, curvatures) {
            self.kind = if step.envelope.is_some() { Kind::Proximal } else { Kind::Gradient };
            (self.level, self.value) = (step.envelope.unwrap_or(step.value), Some(step.value));
            self.report = StepReport::new(Subproblem::Exact, Some(step.residual));
        } else {
            self.report = oracle.problem.step_with_report(point, Quadratic::zero(), accuracy, direction);
            curvatures.fill(T::one());
            along(scratch, point, T::one(), direction);
            let solved =
                is_finite(scratch) && !matches!(self.report.subproblem, Subproblem::Failed | Subproblem::NotFinite);
            if solved {
                oracle.problem.restore_feasibility(scratch);
            }
            (self.kind, self.value) = (Kind::Dca, None);
            self.level = if solved { oracle.value(scratch) } else { T::nan() };
        }
        for (gradient, (&d, &c)) in gradient.iter_mut().zip(direction.iter().zip(&*curvatures)) {
            *gradient = -d * c;
        }
        (self.length, self.energy, self.scale) = (norm(direction), -dot(gradient, direction), scale);
        if !self.length.is_finite() {
            self.level = T::nan();
        }
    }
}

//! What a decomposition can tell the solver besides its step.

use num_traits::Float;

/// How accurately to solve a subproblem that has no closed form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Accuracy {
    /// Enough to make progress.
    Usual,
    /// To the precision of the float. The solver asks for this before it accepts a short step as convergence.
    Full,
}

/// How the subproblem of a DCA step ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subproblem {
    /// Solved, to rounding.
    Exact,
    /// Solved to the accuracy that was asked for.
    Approximate,
    /// Stopped before reaching that accuracy.
    Unfinished,
    /// It has no minimum, or its solver is stuck away from one.
    Failed,
    /// A NaN or an infinity was met before its minimum.
    NotFinite,
}

/// What is known about one DCA step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StepReport<T = f64> {
    /// How its subproblem ended.
    pub subproblem: Subproblem,
    /// The criticality residual at its starting point, in units of f per unit of x: ‖∇g(x) − y‖ for a smooth g, with
    /// the slopes of the added term included. If this is `None`, the solver estimates it from values of f.
    pub residual: Option<T>,
}

impl<T> StepReport<T> {
    /// A report with this outcome and residual.
    pub fn new(subproblem: Subproblem, residual: Option<T>) -> Self {
        Self { subproblem, residual }
    }
}

impl<T: Float> StepReport<T> {
    /// The report of a step that cannot be taken, whose direction becomes NaN.
    pub(crate) fn not_finite(direction: &mut [T]) -> Self {
        direction.fill(T::nan());
        Self::new(Subproblem::NotFinite, None)
    }

    /// For a caller that sees no report: makes the direction NaN if the subproblem failed without moving from `x`.
    pub(crate) fn expose_failure(self, x: &[T], direction: &mut [T]) {
        let failed = matches!(self.subproblem, Subproblem::Failed | Subproblem::NotFinite);
        if failed && x.iter().zip(&*direction).all(|(&x, &d)| x + d == x) {
            direction.fill(T::nan());
        }
    }
}

/// What a [`local_step`](crate::DcDecomposition::local_step) has found besides its direction d and curvatures c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LocalStep<T = f64> {
    pub(crate) value: T,
    pub(crate) envelope: Option<T>,
    pub(crate) residual: T,
}

impl<T: Float> LocalStep<T> {
    /// For a differentiable g: dⱼ is minus entry j of ∇g − y, divided by cⱼ, and `residual` is ‖∇g − y‖. The added
    /// slopes count in both. `value` is f(x). The curvatures are only estimates, since a line search tests the step.
    pub fn gradient(value: T, residual: T) -> Self {
        Self { value, envelope: None, residual }
    }

    /// For a proximal gradient step. `value` is f(x), and `envelope` is the least value of the model that d minimises,
    /// with the added term: an upper bound on f plus that term at x + d, if the curvatures are large enough.
    pub fn proximal(value: T, envelope: T, residual: T) -> Self {
        Self { value, envelope: Some(envelope), residual }
    }

    /// f(x).
    pub fn value(&self) -> T {
        self.value
    }

    /// The same step for f plus a term that has this value at x. A wrapper adds its own term in this way.
    #[must_use]
    pub fn plus(self, term: T) -> Self {
        Self { value: self.value + term, envelope: self.envelope.map(|envelope| envelope + term), ..self }
    }
}

/// Calls of the functions that a decomposition is built from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Calls {
    /// Of g; for [`Proximal`](crate::Proximal), of the value of its term r.
    pub g: u64,
    /// Of h; for [`Proximal`](crate::Proximal), of its function s.
    pub h: u64,
    /// Of a proximal map, or of the projections onto all sets.
    pub maps: u64,
}

impl Calls {
    /// Each count combined with the same count of `other`.
    pub(crate) fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self { g: combine(self.g, other.g), h: combine(self.h, other.h), maps: combine(self.maps, other.maps) }
    }
}

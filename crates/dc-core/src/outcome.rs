//! What a run reports.

use crate::report::Calls;

/// Why a run or a stage ended.
///
/// After [`Cancelled`](Self::Cancelled), [`NotFinite`](Self::NotFinite) or an overflow no further stage runs. After any
/// other stop the next stage begins, since its problem may be well posed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// The point is critical: the DCA step and the [residual](Outcome::residual) are both within their tolerances.
    /// Where rounding prevents that, the steps are as small as the rounding error, and f does not fall beyond them.
    Converged,
    /// The limit on iterations was reached.
    IterationLimit,
    /// The observer ended the run.
    Cancelled,
    /// The step, the value or the merit was NaN or infinite. The point is the last finite one.
    NotFinite,
    /// The subproblem of a step has no minimum, or could not be solved. Usually the gradient of g is wrong, or g has a
    /// kink or is not strongly convex, which only [`Nonsmooth`](crate::Nonsmooth) allows.
    SubproblemFailed,
    /// A DCA step raised f, and was not taken. Usually a gradient is wrong, h is not convex, or a curvature is too small.
    ///
    /// Steps 1, 2, 3, 4, 5, 8, 9, 16, 17, … and the last are checked. A problem that reports no residual may rise in
    /// its first step, which may be the one that makes it feasible.
    Ascent,
    /// f is unbounded below, as far as the float's range can show.
    Unbounded,
    /// The steps are too short to reach a critical point: they were lost in rounding while f still fell, or were within
    /// the tolerance at the iteration limit. Usually g has a far higher curvature than f, as under a strong penalty.
    Stalled,
}

/// How a run or a stage ended, and the work it took. Two are equal if their stops and their counts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended; for a run, why its last stage did.
    pub stop: Stop,
    /// DCA steps.
    pub iterations: u64,
    /// Line searches.
    pub searches: u64,
    /// Evaluations of the merit function; for [`Auto`](crate::Method::Auto), the trials of its searches.
    pub evaluations: u64,
    /// Subproblems solved: one for each iteration, those of the safeguards, and the other trials of
    /// [`Auto`](crate::Method::Auto).
    pub steps: u64,
    /// Evaluations of f for the safeguards and the trace.
    pub values: u64,
    /// The total calls of g, h and proximal maps, if the problem counts them.
    pub calls: Calls,
    pub(crate) end: End,
}

/// The value and the residual at the last point. Floats are not `Eq`, so comparisons ignore them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    pub(crate) value: Option<f64>,
    pub(crate) residual: Option<f64>,
}

impl PartialEq for End {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for End {}

impl Outcome {
    pub(crate) const EMPTY: Self = Self {
        stop: Stop::Converged,
        iterations: 0,
        searches: 0,
        evaluations: 0,
        steps: 0,
        values: 0,
        calls: Calls { g: 0, h: 0, maps: 0 },
        end: End { value: None, residual: None },
    };

    /// f at the last point. `None` if no stage ran, or the [safeguards](crate::SolverBuilder::safeguards) were off.
    pub fn value(&self) -> Option<f64> {
        self.end.value
    }

    /// The criticality residual at the start of the last step, in units of f per unit of x.
    ///
    /// For [`Difference`](crate::Difference) it is ‖∇g − ∂h‖, and for [`Proximal`](crate::Proximal) the norm of the
    /// gradient mapping; [`Nonsmooth`](crate::Nonsmooth) describes its own. For a problem that
    /// [reports](crate::StepReport) none, it is the slope of f along the step, estimated from values: 0 where rounding
    /// hides it, and `None` if the run was interrupted. It is also `None` whenever [`value`](Self::value) is.
    pub fn residual(&self) -> Option<f64> {
        self.end.residual
    }

    /// This outcome followed by `next`.
    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            iterations: self.iterations + next.iterations,
            searches: self.searches + next.searches,
            evaluations: self.evaluations + next.evaluations,
            steps: self.steps + next.steps,
            values: self.values + next.values,
            calls: self.calls.zip(next.calls, u64::saturating_add),
            ..next
        }
    }
}

/// One finished iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Iteration<T = f64> {
    /// The 0-based stage.
    pub stage: usize,
    /// DCA steps so far, over all stages, this one included.
    pub iterations: u64,
    /// ‖d‖, the length of the DCA step.
    pub length: T,
    /// λ, the accepted multiple of d beyond the DCA point; zero if there was no search, or it failed. For
    /// [`Auto`](crate::Method::Auto), how far from the last point this step began, as a multiple of the last step.
    pub boost: T,
    /// The merit of the new point, if a line search computed it.
    pub merit: Option<T>,
    /// f at the new point. It is always there if [`trace`](crate::SolverBuilder::trace) is set.
    pub value: Option<T>,
    /// The [residual](Outcome::residual) where the step began, if it was reported or estimated.
    pub residual: Option<T>,
}

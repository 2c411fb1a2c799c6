//! The methods and their checked parameters.

use num_traits::Float;

use crate::error::{Error, require, require_positive};
use crate::vector::constant;

/// A DCA step is the residual divided by the curvature of g. By default a short step suffices up to this curvature.
const TRUSTED_CURVATURE: f64 = 100.0;

/// What follows each DCA step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Nothing: the plain DCA.
    Dca,
    /// A backtracking line search from the same trial step each time: the boosted DCA.
    Bdca,
    /// A line search from the last accepted step, which grows after two searches in a row accept their first trial.
    Abdca,
    /// As [`Abdca`](Self::Abdca), but a very short accepted step switches the search off for some iterations.
    AbdcaSkip,
    /// The method to choose, with no parameter to tune. It extrapolates from the last steps and restarts when that
    /// fails, searches less often where searches do not pay, and adapts the curvature if the problem has a
    /// [`local_step`](crate::DcDecomposition::local_step). Before it stops, it tries to [leave](SolverBuilder::escape)
    /// a point that is critical but not d-stationary.
    ///
    /// It uses the tolerances and the limits. It ignores the parameters of the line search, and the
    /// [`merit`](crate::DcDecomposition::merit).
    Auto,
}

/// A method with checked parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Solver<T = f64> {
    pub(crate) method: Method,
    pub(crate) tolerance: T,
    pub(crate) residual_tolerance: Option<T>,
    pub(crate) safeguards: bool,
    pub(crate) escape: bool,
    pub(crate) max_iterations: u64,
    pub(crate) max_stage_iterations: u64,
    pub(crate) sufficient_decrease: T,
    pub(crate) backtracking: T,
    pub(crate) trial_step: T,
    pub(crate) trial_growth: T,
    pub(crate) min_step: T,
    pub(crate) skip_below: T,
    pub(crate) skip_iterations: u64,
    pub(crate) trace: bool,
}

impl<T: Float> Solver<T> {
    /// Starts from the default parameters.
    pub fn builder(method: Method) -> SolverBuilder<T> {
        SolverBuilder(Self {
            method,
            tolerance: constant(1e-6),
            residual_tolerance: None,
            safeguards: true,
            escape: true,
            max_iterations: 1_000_000,
            max_stage_iterations: u64::MAX,
            sufficient_decrease: constant(0.05),
            backtracking: constant(0.1),
            trial_step: T::one(),
            trial_growth: constant(2.0),
            min_step: constant(1e-8),
            skip_below: constant(1e-3),
            skip_iterations: 30,
            trace: false,
        })
    }

    /// The largest residual that counts as critical.
    pub(crate) fn critical_residual(&self) -> T {
        self.residual_tolerance.unwrap_or_else(|| constant::<T>(TRUSTED_CURVATURE) * self.tolerance.max(T::epsilon()))
    }
}

/// The parameters of a [`Solver`], not yet checked.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct SolverBuilder<T = f64>(Solver<T>);

impl<T: Float> SolverBuilder<T> {
    /// Replaces the method.
    pub fn method(self, method: Method) -> Self {
        Self(Solver { method, ..self.0 })
    }

    /// To converge, a DCA step must be no longer than this, in the units of x. Default 10⁻⁶.
    pub fn tolerance(self, tolerance: T) -> Self {
        Self(Solver { tolerance, ..self.0 })
    }

    /// To converge, the [residual](crate::Outcome::residual) must be no more than this, in units of f per unit of x.
    /// Default: 100 times the tolerance, and at least 100 ε.
    pub fn residual_tolerance(self, residual_tolerance: T) -> Self {
        Self(Solver { residual_tolerance: Some(residual_tolerance), ..self.0 })
    }

    /// Whether to check a run, as [`Stop`](crate::Stop) describes. Default: yes.
    ///
    /// Without the checks the four published methods run exactly as printed, and make no extra calls to the problem.
    /// Any step within the tolerance then counts as converged, whatever made it short, and the outcome has no value and
    /// no residual.
    pub fn safeguards(self, safeguards: bool) -> Self {
        Self(Solver { safeguards, ..self.0 })
    }

    /// Whether [`Method::Auto`] looks for a lower point before it accepts a critical one. Default: yes.
    ///
    /// It takes steps from points close by, which finds descent at a kink of h, and from some distant points, which can
    /// lead to another basin. In a run of several stages, only the last does so.
    pub fn escape(self, escape: bool) -> Self {
        Self(Solver { escape, ..self.0 })
    }

    /// The maximum number of DCA steps in a run, summed over its stages. Default 10⁶.
    pub fn max_iterations(self, max_iterations: u64) -> Self {
        Self(Solver { max_iterations, ..self.0 })
    }

    /// N, the maximum number of DCA steps in one stage, after which the next stage begins. Default: no limit.
    pub fn max_stage_iterations(self, max_stage_iterations: u64) -> Self {
        Self(Solver { max_stage_iterations, ..self.0 })
    }

    /// α > 0, in units of f per squared unit of x: a step λ along d must lower the merit by αλ²‖d‖². Default 0.05.
    pub fn sufficient_decrease(self, sufficient_decrease: T) -> Self {
        Self(Solver { sufficient_decrease, ..self.0 })
    }

    /// β in (0, 1), the factor that shortens a rejected step. Default 0.1.
    pub fn backtracking(self, backtracking: T) -> Self {
        Self(Solver { backtracking, ..self.0 })
    }

    /// λ̄ > 0, the first step tried in a stage, as a multiple of the DCA step. Default 1.
    pub fn trial_step(self, trial_step: T) -> Self {
        Self(Solver { trial_step, ..self.0 })
    }

    /// γ > 1, the factor by which the adaptive trial step grows. Default 2.
    pub fn trial_growth(self, trial_growth: T) -> Self {
        Self(Solver { trial_growth, ..self.0 })
    }

    /// Backtracking gives up below this step, and the DCA point is kept. Default 10⁻⁸.
    pub fn min_step(self, min_step: T) -> Self {
        Self(Solver { min_step, ..self.0 })
    }

    /// λ_f > 0: [`Method::AbdcaSkip`] skips after accepting a shorter step, and resumes at γλ_f. Default 10⁻³.
    pub fn skip_below(self, skip_below: T) -> Self {
        Self(Solver { skip_below, ..self.0 })
    }

    /// λ_skip, the number of plain DCA steps that [`Method::AbdcaSkip`] takes when it skips. Default 30.
    pub fn skip_iterations(self, skip_iterations: u64) -> Self {
        Self(Solver { skip_iterations, ..self.0 })
    }

    /// Whether to record every iteration in [`Workspace::trace`](crate::Workspace::trace), which costs a value of f
    /// for each. Default: no.
    pub fn trace(self, trace: bool) -> Self {
        Self(Solver { trace, ..self.0 })
    }

    /// Checks the parameters.
    ///
    /// # Errors
    /// [`Error::Parameter`] names the first one that is out of its range.
    pub fn build(self) -> Result<Solver<T>, Error> {
        let Solver { tolerance, backtracking, trial_growth, .. } = self.0;
        let (zero, one) = (T::zero(), T::one());
        require("tolerance", tolerance, tolerance >= zero, "finite and at least 0")?;
        if let Some(residual) = self.0.residual_tolerance {
            require("residual_tolerance", residual, residual >= zero, "finite and at least 0")?;
        }
        require_positive("sufficient_decrease", self.0.sufficient_decrease)?;
        require("backtracking", backtracking, zero < backtracking && backtracking < one, "between 0 and 1")?;
        require_positive("trial_step", self.0.trial_step)?;
        require("trial_growth", trial_growth, trial_growth > one, "finite and above 1")?;
        require_positive("min_step", self.0.min_step)?;
        require_positive("skip_below", self.0.skip_below)?;
        Ok(self.0)
    }
}

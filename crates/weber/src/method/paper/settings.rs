//! The parameters of Algorithms 4 to 7.

use dc_core::{Method, SolverBuilder};

use super::{Descent, Merit, continuation};
use crate::{Error, Problem};

/// The parameters of a descent, which [`descend`](Self::descend) checks.
///
/// Those with units follow the problem unless they are set. Below, W is the total weight, and L is a length: the mean
/// distance to the nearest centre, divided by ‖F°‖, for the best feasible centres so far.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Settings {
    pub(super) method: Method,
    pub(super) solver: SolverBuilder,
    pub(super) merit: Merit,
    pub(super) smoothing: Option<f64>,
    pub(super) smoothing_decay: f64,
    pub(super) final_smoothing: Option<f64>,
    pub(super) penalty: Option<f64>,
    pub(super) penalty_growth: Option<f64>,
    pub(super) final_penalty: f64,
    pub(super) tolerance: Option<f64>,
    pub(super) sufficient_decrease: Option<f64>,
    pub(super) max_iterations: u64,
    pub(super) trace: bool,
}

impl Settings {
    /// The defaults, which suit data of any scale and weight.
    pub fn new(method: Method) -> Self {
        Self {
            method,
            // The methods run as they are printed. The optimality test judges where they end.
            solver: dc_core::Solver::builder(method).safeguards(false),
            merit: Merit::Smoothed,
            smoothing: None,
            smoothing_decay: 0.5,
            final_smoothing: None,
            penalty: None,
            penalty_growth: None,
            final_penalty: f64::MAX,
            tolerance: None,
            sufficient_decrease: None,
            max_iterations: 1_000_000,
            trace: false,
        }
    }

    /// The settings of the paper's Section 5, which suit only data of its scale: α = 0.05, β = 0.01, γ = 2, μ = τ = 1,
    /// μ_f = 10⁻⁶, τ_f = 10⁸, a tolerance of 10⁻⁶, and [`Merit::Printed`].
    ///
    /// The rest vary with the example. They start as δ = 0.5, σ = 10, λ_start = 1, λ_f = 10⁻³ and λ_skip = 30.
    pub fn preset(method: Method) -> Self {
        let line_search = Self::new(method).merit(Merit::Printed).sufficient_decrease(0.05).backtracking(0.01);
        let smoothed = line_search.smoothing(1.0).final_smoothing(1e-6).tolerance(1e-6);
        smoothed.penalty(1.0).penalty_growth(10.0).final_penalty(1e8)
    }

    /// Replaces the method.
    pub fn method(self, method: Method) -> Self {
        Self { method, solver: self.solver.method(method), ..self }
    }

    /// The function that the line search tests. Default [`Merit::Smoothed`].
    pub fn merit(self, merit: Merit) -> Self {
        Self { merit, ..self }
    }

    /// μ in the first stage. By default the smoothing reaches L/2 from a kink: μ = L/(2‖F°‖).
    pub fn smoothing(self, smoothing: f64) -> Self {
        Self { smoothing: Some(smoothing), ..self }
    }

    /// δ in (0, 1), which multiplies μ after each stage. Default 0.5.
    pub fn smoothing_decay(self, smoothing_decay: f64) -> Self {
        Self { smoothing_decay, ..self }
    }

    /// μ_f: the run ends when μ has fallen to it. Default 10⁻⁸ L/‖F°‖.
    pub fn final_smoothing(self, final_smoothing: f64) -> Self {
        Self { final_smoothing: Some(final_smoothing), ..self }
    }

    /// τ in the first stage. Default W/μ, at which a centre strays from a set about as far as the smoothing reaches.
    pub fn penalty(self, penalty: f64) -> Self {
        Self { penalty: Some(penalty), ..self }
    }

    /// σ > 1, which multiplies τ after each stage. Default 1/δ.
    pub fn penalty_growth(self, penalty_growth: f64) -> Self {
        Self { penalty_growth: Some(penalty_growth), ..self }
    }

    /// τ_f: a run with constraints ends when τ has risen to it. By default only μ ends a run.
    pub fn final_penalty(self, final_penalty: f64) -> Self {
        Self { final_penalty, ..self }
    }

    /// A stage ends at a DCA step no longer than this. Default 10⁻⁸ L.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// α > 0: a step λ along d must lower the merit by αλ²‖d‖². Default 10⁻³ W‖F°‖/(kL).
    pub fn sufficient_decrease(self, sufficient_decrease: f64) -> Self {
        Self { sufficient_decrease: Some(sufficient_decrease), ..self }
    }

    /// β in (0, 1), which shortens a rejected step. Default 0.1.
    pub fn backtracking(self, backtracking: f64) -> Self {
        Self { solver: self.solver.backtracking(backtracking), ..self }
    }

    /// λ_start > 0, the first step tried in each stage. Default 1.
    pub fn trial_step(self, trial_step: f64) -> Self {
        Self { solver: self.solver.trial_step(trial_step), ..self }
    }

    /// γ > 1, by which the adaptive trial step grows. Default 2.
    pub fn trial_growth(self, trial_growth: f64) -> Self {
        Self { solver: self.solver.trial_growth(trial_growth), ..self }
    }

    /// λ_f > 0: [`Method::AbdcaSkip`] skips after accepting a shorter step. Default 10⁻³.
    pub fn skip_below(self, skip_below: f64) -> Self {
        Self { solver: self.solver.skip_below(skip_below), ..self }
    }

    /// λ_skip, the number of plain DCA steps that it then takes. Default 30.
    pub fn skip_iterations(self, skip_iterations: u64) -> Self {
        Self { solver: self.solver.skip_iterations(skip_iterations), ..self }
    }

    /// N, the most DCA steps of one stage. Default: no limit.
    pub fn max_stage_iterations(self, steps: u64) -> Self {
        Self { solver: self.solver.max_stage_iterations(steps), ..self }
    }

    /// The most DCA steps, summed over the stages. Default 10⁶.
    pub fn max_iterations(self, max_iterations: u64) -> Self {
        Self { max_iterations, ..self }
    }

    /// Whether to record every iteration in [`Descent::trace`]. Default: no.
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// Descends from `start`, which holds the centres that are not fixed. They need not be feasible.
    ///
    /// # Errors
    /// If a setting is out of its range, `start` does not fit the problem, or the problem is geographic.
    pub fn descend(
        &self,
        problem: &Problem,
        start: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Descent, Error> {
        let start = crate::space::rows(start);
        Error::check_length("list of new centres", problem.new_centers(), start.len())?;
        continuation::descend(problem, problem.to_working("starting centre", &start)?, self, None, None)
    }
}

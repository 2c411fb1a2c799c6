//! The solver's settings as a user gives them.

use std::time::{Duration, Instant};

use weber::{Gap, Method, Solver};

use crate::Error;

/// How to solve. Unless it says otherwise, each field is the method of [`Solver`] with the same name, and `None` leaves
/// the solver's default.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "each field is documented at the solver's method of the same name")]
pub struct Settings {
    pub method: Method,
    pub seed: u64,
    pub effort: Option<f64>,
    pub max_iterations: Option<u64>,
    pub paper_preset: bool,
    pub gap: Option<Gap>,
    pub threads: Option<usize>,
    /// Counted from `started`, so it includes reading the inputs.
    pub time_limit: Option<Duration>,
    /// When the front end began its work.
    pub started: Instant,
}

impl Settings {
    /// The solver's defaults, for work that began at `started`.
    pub fn new(started: Instant) -> Self {
        Self {
            method: Method::default(),
            seed: 0,
            effort: None,
            max_iterations: None,
            paper_preset: false,
            gap: None,
            threads: None,
            time_limit: None,
            started,
        }
    }

    /// The solver without a start, and with the full time limit, as the result file records it.
    pub(super) fn solver(&self) -> Result<Solver, Error> {
        if self.paper_preset && self.method == Method::Search {
            return Err(Error::Conflict("--paper-preset needs --method dca, bdca, abdca, abdca-skip or auto".into()));
        }
        let mut solver = Solver::new().method(self.method).seed(self.seed).paper_preset(self.paper_preset);
        solver = self.effort.into_iter().fold(solver, Solver::effort);
        solver = self.max_iterations.into_iter().fold(solver, Solver::max_iterations);
        solver = self.gap.into_iter().fold(solver, Solver::gap);
        solver = self.threads.into_iter().fold(solver, Solver::threads);
        Ok(self.time_limit.into_iter().fold(solver, Solver::time_limit))
    }

    /// A warning if a setting has no effect on the chosen method.
    pub(super) fn warning(&self) -> Option<&'static str> {
        match self.method {
            Method::Search => self
                .max_iterations
                .map(|_| "the search ignores --max-iterations; --effort or --time-limit sets its length"),
            _ => self.effort.map(|_| "--effort is ignored, because it applies only to --method search"),
        }
    }

    /// What is left of the time limit.
    pub(super) fn remaining(&self) -> Option<Duration> {
        self.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()))
    }
}

//! A solver's settings as plain data.

use serde::{Deserialize, Serialize};

use crate::{Gap, Method, Solver};

/// Every setting of a [`Solver`] that bears on its answer. The thread count and the observer do not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settings {
    /// See [`Solver::method`].
    pub method: Method,
    /// See [`Solver::seed`].
    pub seed: u64,
    /// See [`Solver::effort`].
    pub effort: f64,
    /// See [`Solver::time_limit`]; in seconds.
    pub time_limit: Option<f64>,
    /// See [`Solver::max_iterations`].
    pub max_iterations: Option<u64>,
    /// See [`Solver::paper_preset`].
    #[serde(default)]
    pub paper_preset: bool,
    /// See [`Solver::init`].
    pub init: Vec<Vec<f64>>,
    /// See [`Solver::init_sites`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub init_sites: Vec<usize>,
    /// See [`Solver::gap`].
    #[serde(default, skip_serializing_if = "Gap::is_auto")]
    pub gap: Gap,
}

impl Solver {
    /// The settings, to keep beside a solution.
    pub fn settings(&self) -> Settings {
        Settings {
            method: self.method,
            seed: self.seed,
            effort: self.effort,
            time_limit: self.time_limit.map(|limit| limit.as_secs_f64()),
            max_iterations: self.max_iterations,
            paper_preset: self.paper_preset,
            init: self.init.clone(),
            init_sites: self.init_sites.clone(),
            gap: self.gap,
        }
    }
}

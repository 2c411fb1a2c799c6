//! The record of one run of the paper's methods.

use dc_core::{Iteration, Outcome};

use crate::Status;

/// Where a descent ended, and the work it took. Lists of centres begin with the fixed ones.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Descent {
    /// Feasible centres: the cheapest of the projections of the start and of each stage's end.
    pub centers: Vec<Vec<f64>>,
    /// Their cost f_F, with no smoothing and no penalty.
    pub objective: f64,
    /// The last iterate, which is what the paper reports. It may lie slightly outside its constraints.
    pub last: Vec<Vec<f64>>,
    /// Its cost f_F.
    pub last_objective: f64,
    /// Why the run stopped.
    pub status: Status,
    /// The stages, in order.
    pub stages: Vec<Stage>,
    /// Every iteration, if [`Settings::trace`](super::Settings::trace) was set.
    pub trace: Vec<Iteration>,
}

/// A descent at one value of μ and τ.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// μ.
    pub smoothing: f64,
    /// τ; zero if no centre has a constraint.
    pub penalty: f64,
    /// Its counts, and why it ended.
    pub outcome: Outcome,
}

impl Descent {
    /// The DCA steps of all stages.
    pub fn iterations(&self) -> u64 {
        self.stages.iter().map(|stage| stage.outcome.iterations).sum()
    }

    /// The line searches of all stages.
    pub fn searches(&self) -> u64 {
        self.stages.iter().map(|stage| stage.outcome.searches).sum()
    }

    /// The values that those searches computed.
    pub fn evaluations(&self) -> u64 {
        self.stages.iter().map(|stage| stage.outcome.evaluations).sum()
    }
}

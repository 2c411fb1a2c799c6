//! The memory of a run.

use num_traits::Float;

use crate::auto::Auto;
use crate::outcome::{Iteration, Outcome};

/// The buffers of a run, and its record.
///
/// Runs of any dimension can share one. Once it has grown to the largest, a run without a trace allocates nothing.
#[derive(Clone, Debug)]
pub struct Workspace<T = f64> {
    pub(crate) direction: Vec<T>,
    pub(crate) candidate: Vec<T>,
    /// The vectors of the safeguards, one after another.
    pub(crate) spare: Vec<T>,
    pub(crate) auto: Auto<T>,
    pub(crate) stages: Vec<Outcome>,
    pub(crate) trace: Vec<Iteration<T>>,
}

impl<T: Float> Workspace<T> {
    /// An empty workspace, which grows on first use.
    pub fn new() -> Self {
        let [direction, candidate, spare] = std::array::from_fn(|_| Vec::new());
        Self { direction, candidate, spare, auto: Auto::new(), stages: Vec::new(), trace: Vec::new() }
    }

    /// The outcome of each stage of the last run.
    pub fn stages(&self) -> &[Outcome] {
        &self.stages
    }

    /// Every iteration of the last run, if [`trace`](crate::SolverBuilder::trace) was set.
    pub fn trace(&self) -> &[Iteration<T>] {
        &self.trace
    }

    pub(crate) fn reset(&mut self, dimension: usize) {
        self.direction.resize(dimension, T::zero());
        self.candidate.resize(dimension, T::zero());
        self.stages.clear();
        self.trace.clear();
    }
}

impl<T: Float> Default for Workspace<T> {
    fn default() -> Self {
        Self::new()
    }
}

//! The candidate sites that a report shows and names.

use std::collections::HashSet;

use super::plan::Plan;
use super::run::Run;

/// The most candidates that are shown. A longer list is sampled evenly.
const MAX_SHOWN: usize = 5000;

#[derive(Default)]
pub(super) struct CandidateList {
    /// Their indices among the problem's candidates.
    pub(super) indices: Vec<usize>,
    /// The number of allowed candidates, including those that are not shown.
    pub(super) total: usize,
}

impl CandidateList {
    /// The allowed candidates. It is empty if they are the demand points themselves, or the junctions of a network.
    pub(super) fn new(run: &Run) -> Self {
        let is_listed = |all: &weber::Points| {
            (all.dimension() == 0 || all != run.problem.points()) && !run.setup.has_any_junction()
        };
        let Some((_, allowed)) = run.problem.candidates().filter(|(all, _)| is_listed(all)) else {
            return Self::default();
        };
        let step = allowed.len().div_ceil(MAX_SHOWN).max(1);
        Self { indices: allowed.iter().copied().step_by(step).collect(), total: allowed.len() }
    }

    pub(super) fn positions(&self, run: &Run) -> Vec<Vec<f64>> {
        let all = run.problem.candidates().map(|(all, _)| all);
        all.iter().flat_map(|all| self.indices.iter().map(|&site| all.row(site))).collect()
    }

    /// The places in this list of the candidates that have a facility in `plan`, or `today`. The others are passed
    /// over.
    pub(super) fn taken(&self, plan: &Plan, today: Option<&Plan>) -> Vec<usize> {
        let used =
            HashSet::<&usize>::from_iter(today.into_iter().chain([plan]).flat_map(|it| &it.candidates).flatten());
        (0..self.indices.len()).filter(|&at| used.contains(&self.indices[at])).collect()
    }
}

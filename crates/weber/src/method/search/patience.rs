//! When a descent on many points has stopped paying. It goes by work and cost alone, never by the clock.

use super::tuning::PATIENCE;

/// The costs of a descent's rounds so far.
#[derive(Default)]
pub(super) struct Patience(Vec<f64>);

impl Patience {
    /// Notes the cost after a round and all work up to it, and says whether another round is worth its work.
    pub(super) fn lasts(&mut self, cost: f64, work: u64) -> bool {
        self.0.push(cost);
        let earlier = self.0[(self.0.len() - 1) / 2];
        (work as f64) < PATIENCE.work || self.0.len() < 3 || earlier - cost > PATIENCE.pace * cost
    }
}

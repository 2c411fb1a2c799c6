//! When a descent on many points has stopped paying. It goes by work and cost alone, never by the clock.

use super::layout::Layout;
use super::tuning::PATIENCE;

/// The costs of a descent's rounds so far.
#[derive(Default)]
pub(super) struct Patience(Vec<f64>);

impl Patience {
    /// Notes a round, and says whether another is worth its work.
    pub(super) fn lasts(&mut self, layout: &Layout) -> bool {
        let cost = layout.cost();
        self.0.push(cost);
        let earlier = self.0[(self.0.len() - 1) / 2];
        (layout.work() as f64) < PATIENCE.work || self.0.len() < 3 || earlier - cost > PATIENCE.pace * cost
    }
}

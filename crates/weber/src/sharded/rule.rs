//! Who serves a point, as a rule that every shard can apply by itself.

use discrete::UNSERVED;
use serde::{Deserialize, Serialize};

use super::message::MISMATCH;
use crate::model::SiteData;
use crate::space::{Assignment, Metric};
use crate::{Error, Points, Problem, Solution};

/// A point goes to the centre with the least distance plus surcharge. It is unserved if that is above the limit, unless
/// it has no weight.
#[doc(hidden)]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Rule {
    /// Each centre's unit cost divided by the rate. It is empty if there are none.
    pub surcharges: Vec<f64>,
    /// `None` if every point is served.
    pub limit: Option<f64>,
}

impl Rule {
    /// The rule of a solution to `problem`, which must have no limits. It gives the solution's own assignment, but for
    /// outliers that cost no more than some point that is served.
    pub fn of(problem: &Problem, solution: &Solution) -> Self {
        let origins = solution.facilities().iter().map(|facility| facility.candidate);
        let places = solution.found.working(problem).unwrap_or_default();
        let rule = Self::priced(problem, &SiteData::new(problem, origins, &places));
        let served = solution.facilities().iter().enumerate().filter(|(_, facility)| facility.load > 0.0);
        let dearest = served.map(|(index, facility)| facility.max_distance + rule.surcharge(index)).fold(0.0, f64::max);
        Self { limit: rule.limit.or(problem.allocation.outliers.map(|_| dearest)), ..rule }
    }

    /// The rule that the unit costs and the price of unserved demand give. It has no outliers.
    pub(super) fn priced(problem: &Problem, site_data: &SiteData) -> Self {
        let rate = problem.cost.rate;
        let count = if problem.cost.has_unit_costs() { site_data.opening.len() } else { 0 };
        let surcharges = (0..count).map(|center| site_data.unit_cost(center).total() / rate).collect();
        Self { surcharges, limit: problem.allocation.unserved_cost.map(|cost| cost / rate) }
    }

    pub(super) fn surcharge(&self, center: usize) -> f64 {
        self.surcharges.get(center).copied().unwrap_or(0.0)
    }

    /// Assigns the points to `centers`; both are in working coordinates.
    pub(super) fn assign(
        &self,
        metric: &Metric,
        points: &Points,
        weights: &[f64],
        centers: &[f64],
    ) -> Result<Assignment, Error> {
        let (n, k) = (metric.dimension, centers.len() / metric.dimension);
        if k == 0 || k * n != centers.len() || ![0, k].contains(&self.surcharges.len()) {
            return Err(MISMATCH);
        }
        let together = if self.surcharges.is_empty() { k } else { 1 };
        let mut best = Assignment::new(metric, points, &centers[..together * n]);
        for (center, x) in centers.chunks_exact(n).enumerate().skip(together) {
            let own = Assignment::new(metric, points, x).distances;
            for ((label, least), distance) in best.labels.iter_mut().zip(&mut best.distances).zip(own) {
                if distance + self.surcharges[center] < *least + self.surcharges[*label as usize] {
                    (*label, *least) = (center as u32, distance);
                }
            }
        }
        for ((label, distance), &weight) in best.labels.iter_mut().zip(&mut best.distances).zip(weights) {
            if self.limit.is_some_and(|limit| *distance + self.surcharge(*label as usize) > limit) && weight > 0.0 {
                (*label, *distance) = (UNSERVED, f64::INFINITY);
            }
        }
        Ok(best)
    }

    /// What each point with weight pays for a unit of it under an `assignment` without a limit, and that weight.
    pub(super) fn costs(&self, assignment: &Assignment, weights: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        let each =
            assignment.labels.iter().zip(&assignment.distances).zip(weights).filter(|(_, weight)| **weight > 0.0);
        each.map(|((&label, distance), &weight)| (distance + self.surcharge(label as usize), weight))
    }
}

//! The maximum distance as an exact penalty, so that a transportation problem has a solution wherever the centres are.

use discrete::{Costs, Link};

use crate::Problem;
use crate::space::DistanceIndex;

/// The largest slope of the penalty for a unit of weight.
const MAX_SLOPE: f64 = 1e9;

/// Distances that rise steeply beyond the limit. Whatever a point weighs, its excess costs as much as if all demand
/// travelled that far.
pub(super) struct Penalised<'a> {
    distances: Box<dyn Costs + 'a>,
    problem: &'a Problem,
    limit: f64,
}

impl<'a> Penalised<'a> {
    pub(super) fn new(problem: &'a Problem, distances: DistanceIndex) -> Self {
        Self { distances: Box::new(distances), problem, limit: problem.distance_limit() }
    }

    fn raised(&self, point: usize, distance: f64) -> f64 {
        if distance <= self.limit {
            return distance;
        }
        let slope = (self.problem.total_weight / self.problem.weights()[point]).min(MAX_SLOPE);
        (distance + slope * (distance - self.limit)).min(crate::MAX_MAGNITUDE)
    }
}

impl Costs for Penalised<'_> {
    fn points(&self) -> usize {
        self.distances.points()
    }

    fn sites(&self) -> usize {
        self.distances.sites()
    }

    fn is_checked(&self) -> bool {
        true
    }

    fn cost(&self, point: usize, site: usize) -> f64 {
        self.raised(point, self.distances.cost(point, site))
    }

    fn within(&self, point: usize, limit: f64, out: &mut Vec<Link>) {
        self.distances.within(point, limit, out);
        out.iter_mut().for_each(|link| link.cost = self.raised(point, link.cost));
        out.retain(|link| link.cost <= limit);
    }

    fn only(&self, sites: &[u32]) -> Box<dyn Costs + '_> {
        Box::new(Penalised { distances: self.distances.only(sites), ..*self })
    }

    fn work(&self, found: f64) -> f64 {
        self.distances.work(found) + 2.0 * found
    }
}

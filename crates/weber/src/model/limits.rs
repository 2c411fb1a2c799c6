//! The limits on distance and load, as free centres must meet them.

use super::Problem;
use crate::space::{Assignment, norm};

/// The fraction by which a radius is widened, so that rounding cannot hide a place from a proof.
pub(crate) const RADIUS_ROUNDING: f64 = 1e-9;

impl Problem {
    /// The longest distance that still counts as within `distance`.
    pub(crate) fn widened(&self, distance: f64) -> f64 {
        let size = norm(&self.demand.row(0)) + self.extent;
        distance * (1.0 + 2.0 * RADIUS_ROUNDING)
            + 16.0 * f64::EPSILON * size * self.metric.steepest() / self.metric_length(1.0)
    }

    /// The maximum distance, with the slack that a free centre is allowed for rounding. It may be infinite.
    pub(crate) fn distance_limit(&self) -> f64 {
        self.widened(self.widened(self.allocation.distance_limit()))
    }

    /// The points with weight that are farther than `distance` from their centres.
    pub(crate) fn beyond(&self, assignment: &Assignment, distance: f64) -> Vec<usize> {
        let is_far = |&point: &usize| assignment.distances[point] > distance && self.weights[point] > 0.0;
        (0..assignment.distances.len()).filter(is_far).collect()
    }

    /// The points with weight that no fixed facility is within `distance` of.
    pub(crate) fn beyond_fixed(&self, distance: f64) -> Vec<usize> {
        self.beyond(&self.nearest(&self.fixed_places()), distance)
    }

    /// The capacity of the free or fixed centre at `index`, which may be infinite.
    pub(crate) fn capacity_of(&self, index: usize) -> f64 {
        let limits = self.allocation.capacities.as_deref();
        limits.and_then(|it| it.capacity.at(index, index < self.fixed.len())).unwrap_or(f64::INFINITY)
    }

    /// Whether any free or fixed centre has a capacity.
    pub(crate) fn has_capacity(&self) -> bool {
        (0..=self.fixed.len()).any(|index| self.capacity_of(index).is_finite())
    }
}

//! The limits on distance and load, as free centres must meet them.

use discrete::{Objective, Obstacle};

use super::{Problem, ServiceLevel, Sites};
use crate::space::{Assignment, norm};

/// The fraction by which a radius is widened, so that rounding cannot hide a place from a proof.
pub(crate) const RADIUS_ROUNDING: f64 = 1e-9;

/// A side constraint by which all but some of the weight needs a facility within a distance.
#[derive(Clone, Copy)]
pub(crate) struct PartialCover {
    pub(crate) within: f64,
    /// The share that it was given as: a minimum share, or else one of outliers.
    share: f64,
    is_service_level: bool,
    total_weight: f64,
}

impl PartialCover {
    /// The most weight that may be beyond the distance.
    pub(crate) fn allowed(&self) -> f64 {
        self.total_weight * if self.is_service_level { 1.0 - self.share } else { self.share }
    }

    /// The obstacle, if it is one, that at least this weight is beyond the distance.
    pub(crate) fn obstacle(&self, uncovered: f64) -> Option<Obstacle> {
        let (share, least) = (self.share, uncovered / self.total_weight);
        match self.is_service_level {
            true => (1.0 - least < share - 1e-12).then_some(Obstacle::MinShare { share, most: 1.0 - least }),
            false => (least > share + 1e-12).then_some(Obstacle::Outliers { share, least }),
        }
    }
}

impl Problem {
    /// The service level, and the maximum distance if outliers are exempt from it.
    pub(crate) fn partial_covers(&self) -> impl Iterator<Item = PartialCover> {
        let (allocation, total_weight) = (&self.allocation, self.total_weight);
        let level = allocation.service.map(|it| (it.within.min(allocation.distance_limit()), it.share, true));
        let reach = allocation.max_distance.zip(allocation.outliers).map(|(within, share)| (within, share, false));
        level.into_iter().chain(reach).map(move |(within, share, is_service_level)| PartialCover {
            within,
            share,
            is_service_level,
            total_weight,
        })
    }

    /// The load that the facilities must take, at the least.
    pub(crate) fn required_load(&self) -> f64 {
        let (allocation, total) = (&self.allocation, self.load().iter().sum::<f64>());
        let served =
            allocation.outliers.map_or(0.0, |share| 1.0 - share).max(allocation.service.map_or(0.0, |it| it.share));
        if !allocation.may_leave() {
            total
        } else if allocation.loads().is_none() {
            served * total
        } else {
            0.0
        }
    }

    /// What keeps k free centres, or any number of them, from serving as much as a side constraint asks, wherever they
    /// are.
    pub(crate) fn load_obstacle(&self) -> Option<Obstacle> {
        let (allocation, total_weight) = (&self.allocation, self.total_weight);
        allocation.capacities.as_ref()?;
        let centers = if self.has_k() { self.k() } else { self.fixed.len() + 1 };
        let capacities = || (0..centers).map(|center| self.capacity_of(center));
        let largest = if allocation.is_split() { f64::INFINITY } else { capacities().fold(0.0, f64::max) };
        let heavy: f64 = self
            .weights
            .iter()
            .zip(self.load())
            .filter(|(_, load)| **load > largest * (1.0 + 1e-11))
            .map(|it| it.0)
            .sum();
        let is_counted = self.has_k() && allocation.loads().is_none();
        let left = heavy.max(if is_counted { total_weight - capacities().sum::<f64>() * (1.0 + 1e-11) } else { 0.0 });
        let level = allocation.service.map(|level| (level.share, true)).filter(|_| allocation.may_leave());
        let mut shares = level.into_iter().chain(allocation.outliers.map(|share| (share, false)));
        shares.find_map(|(share, is_service_level)| {
            PartialCover { within: f64::INFINITY, share, is_service_level, total_weight }.obstacle(left)
        })
    }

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

    /// The service level, with the slack on its distance that a free centre is allowed for rounding.
    pub(crate) fn service_level(&self) -> Option<ServiceLevel> {
        let slack = |within: f64| if matches!(self.sites, Sites::Continuous) { self.widened(within) } else { within };
        self.allocation.service.map(|level| ServiceLevel { within: slack(level.within), ..level })
    }

    /// `distance`, with the slack for rounding that a free centre had if it is a limit of this problem.
    #[doc(hidden)]
    pub fn tolerant(&self, distance: f64) -> f64 {
        let covers = matches!(self.objective, Objective::Cover { within } if within == distance) && self.has_capacity();
        let limits = self.allocation.service.map(|level| level.within).into_iter().chain(self.allocation.max_distance);
        let is_limit =
            matches!(self.sites, Sites::Continuous) && (limits.into_iter().any(|it| it == distance) || covers);
        (0..if is_limit { 3 } else { 0 }).fold(distance, |distance, _| self.widened(distance))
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

    /// The minimum load of the free or fixed centre at `index`.
    pub(crate) fn min_load_of(&self, index: usize) -> f64 {
        let limits = self.allocation.capacities.as_deref();
        limits.and_then(|it| it.min_load.at(index, index < self.fixed.len())).unwrap_or(0.0)
    }

    /// Whether the new free centres have limits on load of their own.
    pub(crate) fn has_own_limits(&self) -> bool {
        self.allocation.capacities.as_ref().is_some_and(|limits| limits.is_listed())
    }

    /// Whether any free or fixed centre has a capacity.
    pub(crate) fn has_capacity(&self) -> bool {
        let centers = if self.has_own_limits() { self.k() } else { self.fixed.len() + 1 };
        (0..centers).any(|index| self.capacity_of(index).is_finite())
    }
}

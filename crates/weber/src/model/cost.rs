//! What a trip costs. Distance and cost are separate: limits, coverage and reported distances use the [`Distance`], and
//! only the objective uses the [`Cost`]. Methods get both from here, and never apply the circuity themselves.

use std::sync::Arc;

use discrete::Costs;

use super::supply::Supply;
use super::{Amounts, Problem};
use crate::Points;
use crate::space::{Assignment, DistanceIndex};

/// The total cost is Σ weight × (`rate` × distance + the unit cost at the facility), plus the opening costs of the new
/// facilities.
#[derive(Clone, Debug)]
pub(crate) struct Cost {
    pub(crate) distance: Distance,
    pub(crate) rate: f64,
    pub(crate) opening: Option<Amounts>,
    pub(crate) supply: Option<Arc<Supply>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Distance {
    /// The problem's gauge or great circle, multiplied by the circuity.
    Metric {
        circuity: f64,
    },
    Table(Table),
}

/// A caller's table of distances.
#[derive(Clone)]
pub(crate) struct Table(pub(crate) Arc<dyn Costs>);

impl std::fmt::Debug for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} × {} costs", self.0.points(), self.0.sites())
    }
}

/// Converts a weighted sum of the metric's distances, which is what the continuous methods minimise, to a total cost.
#[derive(Clone, Copy)]
pub(crate) struct CostScale {
    pub(crate) factor: f64,
    pub(crate) offset: f64,
}

impl CostScale {
    pub(crate) const IDENTITY: Self = Self { factor: 1.0, offset: 0.0 };

    pub(crate) fn apply(self, sum: f64) -> f64 {
        self.factor * sum + self.offset
    }

    /// This conversion after the `inner` one.
    pub(crate) fn after(self, inner: Self) -> Self {
        Self { factor: self.factor * inner.factor, offset: self.apply(inner.offset) }
    }
}

impl Cost {
    /// The cost in the paper: the weighted sum of the metric's distances.
    pub(super) const PLAIN: Self =
        Self { distance: Distance::Metric { circuity: 1.0 }, rate: 1.0, opening: None, supply: None };

    pub(super) fn is_plain(&self) -> bool {
        self.distance.is_plain() && self.rate == 1.0 && self.opening.is_none()
    }

    /// The opening cost of the candidate at this index. Free centres all have that of index 0.
    pub(crate) fn opening_at(&self, index: usize) -> f64 {
        self.opening.as_ref().map_or(0.0, |costs| costs.at(index))
    }
}

impl Distance {
    /// Whether it is the metric itself.
    pub(crate) fn is_plain(&self) -> bool {
        matches!(self, Self::Metric { circuity: 1.0 })
    }

    pub(crate) fn is_table(&self) -> bool {
        matches!(self, Self::Table(_))
    }

    fn factor(&self) -> f64 {
        if let Self::Metric { circuity } = *self { circuity } else { 1.0 }
    }
}

/// All of these take places in working coordinates, one after another.
impl Problem {
    /// The distances from the demand to `places`.
    pub(crate) fn distances(&self, places: &[f64]) -> DistanceIndex {
        self.distances_from(&self.demand, places)
    }

    pub(crate) fn distances_from(&self, points: &Points, places: &[f64]) -> DistanceIndex {
        DistanceIndex::new(&self.metric, self.cost.distance.factor(), points, places)
    }

    /// Each point's nearest centre and the distance to it, which is infinite if there are no centres.
    pub(crate) fn nearest(&self, centers: &[f64]) -> Assignment {
        let (mut assignment, factor) =
            (Assignment::new(&self.metric, &self.demand, centers), self.cost.distance.factor());
        assignment
            .distances
            .iter_mut()
            .for_each(|it| *it = if centers.is_empty() { f64::INFINITY } else { *it * factor });
        assignment
    }

    /// The metric's own distance that corresponds to `distance`.
    pub(crate) fn metric_length(&self, distance: f64) -> f64 {
        distance / self.cost.distance.factor()
    }

    /// The conversion to the total cost of k free centres.
    pub(crate) fn cost_scale(&self) -> CostScale {
        let offset = (self.fixed().len()..self.k()).fold(0.0, |sum, _| sum + self.cost.opening_at(0));
        CostScale { factor: self.cost.rate * self.cost.distance.factor(), offset }
    }
}

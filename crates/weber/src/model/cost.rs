//! What a trip costs. Distance and cost are separate: limits, coverage and reported distances use the [`Distance`], and
//! only the objective uses the [`Cost`]. Methods get both from here, and never apply the circuity themselves.

use std::sync::Arc;

use discrete::Costs;
use gauges::Form;

use super::supply::{Suppliers, Supply, UnitCost};
use super::{Amounts, Problem};
use crate::Points;
use crate::space::{Assignment, DistanceIndex, Lanes};

/// The total cost is Σ weight × (`rate` × distance + the unit cost at the facility), plus the opening costs of the new
/// facilities.
#[derive(Clone, Debug)]
pub(crate) struct Cost {
    pub(crate) distance: Distance,
    pub(crate) rate: f64,
    pub(crate) opening: Option<Amounts>,
    pub(super) supply: Option<Arc<Supply>>,
    /// Whether the caller set unit costs, unserved demand or a minimum share, even to no effect.
    pub(crate) is_itemized: bool,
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
    pub(super) const PLAIN: Self = Self {
        distance: Distance::Metric { circuity: 1.0 },
        rate: 1.0,
        opening: None,
        supply: None,
        is_itemized: false,
    };

    pub(super) fn is_plain(&self) -> bool {
        self.distance.is_plain() && self.rate == 1.0 && self.opening.is_none()
    }

    /// Whether a unit of weight costs anything at a facility, besides its trip. Methods need not know why.
    pub(crate) fn has_unit_costs(&self) -> bool {
        self.supply.is_some()
    }

    pub(super) fn without_unit_costs(&self) -> Self {
        Self { supply: None, ..self.clone() }
    }

    /// The unit cost, if there is one and it is the same at every site.
    pub(super) fn uniform_unit_cost(&self) -> Option<f64> {
        self.supply.as_ref()?.uniform()
    }

    /// Whether the costs of a candidate depend on more than its place.
    pub(super) fn is_listed(&self) -> bool {
        matches!(self.opening, Some(Amounts::Each(_)))
            || self.supply.as_ref().is_some_and(|it| it.has_listed_handling())
    }

    /// Whether the candidate at this index has a finite unit cost, and so can open.
    pub(super) fn is_finite_at(&self, index: usize) -> bool {
        self.supply.as_ref().is_none_or(|supply| supply.reaches(index))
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

    /// The suppliers, if they have coordinates and their distance costs anything.
    pub(crate) fn suppliers(&self) -> Option<Suppliers<'_>> {
        self.cost.supply.as_ref()?.suppliers(self.cost.rate)
    }

    /// At most `count` places at which the unit cost has a kink, and which may therefore hold a centre.
    pub(crate) fn unit_cost_kinks(&self, count: usize) -> Vec<f64> {
        let Some(Suppliers { points, .. }) = self.suppliers() else { return Vec::new() };
        (0..points.len()).step_by(points.len().div_ceil(count)).flat_map(|it| points.point(it)).collect()
    }

    /// The handling cost of the free or fixed centre at `index`.
    pub(crate) fn handling_of(&self, index: usize) -> f64 {
        self.cost.supply.as_ref().map_or(0.0, |supply| supply.handling(index, index < self.fixed.len()))
    }

    /// The unit cost at `place` of the candidate at the index `origin`, or else of the free or fixed centre at `index`.
    pub(crate) fn unit_cost(
        &self,
        index: usize,
        origin: Option<usize>,
        place: &[f64],
        scratch: &mut Vec<Lanes>,
    ) -> UnitCost {
        let Some(supply) = &self.cost.supply else { return UnitCost::default() };
        let handling = origin.map_or_else(|| self.handling_of(index), |origin| supply.handling(origin, false));
        UnitCost { handling, ..supply.inbound(self, origin, place, scratch) }
    }

    /// The least that a unit of weight at `place` pays for delivery and inbound transport, wherever its free centre is.
    /// By the triangle inequality, the two trips together are no shorter than the direct one from the suppliers.
    pub(crate) fn direct_cost(&self, place: &[f64], scratch: &mut Vec<Lanes>) -> f64 {
        let is_symmetric = !matches!(self.gauge().form(), Form::Facets(_) | Form::General);
        let reversal = if is_symmetric { 1.0 } else { self.metric.skew };
        let ratio = self.suppliers().map_or(1.0, |suppliers| (suppliers.ratio * reversal).max(1.0));
        self.unit_cost(0, None, place, scratch).inbound / ratio
    }

    /// A lower bound on the sum, without opening costs, for any number of free centres. It is attained if each facility
    /// draws from its nearest supplier at no less than the rate, and every supplier can have one.
    pub(crate) fn cost_floor(&self) -> f64 {
        if self.suppliers().is_none() {
            return 0.0;
        }
        let handling = (0..=self.fixed.len()).map(|index| self.handling_of(index)).fold(f64::INFINITY, f64::min);
        let (price, mut scratch) = (self.allocation.least_price(), Vec::new());
        let cost = |(row, weight): (usize, &f64)| {
            weight * price.min(handling + self.direct_cost(&self.demand.row(row), &mut scratch))
        };
        self.weights().iter().enumerate().map(cost).sum::<f64>() * (1.0 - 1e-9)
    }

    /// An upper bound on the cost of a unit of weight between two points of the demand.
    pub(crate) fn diameter_cost(&self) -> f64 {
        // An arc is at most π/2 times its chord.
        let arc = if self.metric.is_spherical() { std::f64::consts::FRAC_PI_2 } else { 1.0 };
        self.cost_scale().factor * self.metric.steepest() * arc * self.extent
    }
}

//! What a point pays besides its distance: the unit cost u(x) at its facility, and a penalty beyond the service
//! distance.
//!
//! The penalty, and the price of an outlier, are the multipliers of two side constraints. Any that are not negative
//! give a valid bound, once the `constant` is subtracted. All costs here are for a unit of weight, in the metric's own
//! distance.

use discrete::Sides;
use pulp::Simd;

use super::ROUNDING;
use super::block::{Block, Spot};
use crate::Problem;
use crate::model::Suppliers;
use crate::space::shape::Shape;
use crate::space::{Kernel, LANES, Lanes, MAX_AXES, Vector, flatten};

#[derive(Clone, Copy)]
pub(crate) struct Surcharges<'a> {
    pub(crate) problem: &'a Problem,
    /// A point that is served from beyond this distance pays `penalty` more.
    pub(crate) within: f64,
    pub(crate) penalty: f64,
    /// What an unserved point pays; infinite if every point must be served.
    pub(crate) unserved: f64,
    /// The multipliers times the weights that the side constraints allow.
    pub(crate) constant: f64,
}

/// The unit cost at a place, and the corner values of a concave function that is nowhere above it in a box.
pub(super) struct UnitCosts {
    pub(super) here: f64,
    pub(super) corners: [f64; 1 << MAX_AXES],
}

impl<'a> Surcharges<'a> {
    /// The `multipliers` are in the objective's unit.
    pub(crate) fn new(problem: &'a Problem, multipliers: Sides) -> Self {
        let (allocation, factor) = (&problem.allocation, problem.cost_scale().factor);
        let level = problem.service_level();
        let penalty = level.map_or(0.0, |_| multipliers.far.max(0.0) / factor);
        let outlier = allocation.outliers.map(|_| multipliers.unserved.max(0.0) / factor);
        let price = allocation.unserved_cost.map(|cost| cost / factor * (1.0 - ROUNDING)).or(outlier);
        let shares = level.map_or(0.0, |it| 1.0 - it.share) * penalty
            + outlier.unwrap_or(0.0) * allocation.outliers.unwrap_or(0.0);
        // The side constraints hold up to the rounding of a sum over the points.
        let slack = 2.0 * (ROUNDING + super::sum_error(problem.demand.len())) * (penalty + outlier.unwrap_or(0.0));
        Self {
            problem,
            within: level.map_or(f64::INFINITY, |it| problem.metric_length(problem.widened(it.within))),
            penalty,
            unserved: price.map_or(f64::INFINITY, |price| price + penalty),
            constant: (shares + slack) * problem.total_weight,
        }
    }

    /// Whether a point that is served pays anything besides its distance.
    pub(crate) fn is_any(&self) -> bool {
        self.penalty > 0.0 || self.problem.cost.has_unit_costs()
    }

    /// What a point pays for being served over this `distance` from a place with this unit cost.
    pub(crate) fn served(&self, distance: f64, unit_cost: f64) -> f64 {
        distance + unit_cost + if distance > self.within { self.penalty } else { 0.0 }
    }

    /// The unit cost of the free or fixed centre at `index`, if it stands at `place`.
    pub(crate) fn unit_cost(&self, index: usize, place: &[f64], scratch: &mut Vec<Lanes>) -> f64 {
        self.problem.unit_cost(index, None, place, scratch).total() / self.problem.cost_scale().factor
    }

    /// The most by which the unit cost changes over a unit of distance.
    pub(super) fn slope(&self) -> f64 {
        self.problem.suppliers().map_or(0.0, |it| it.ratio)
    }

    /// The work of [`in_block`](Self::in_block).
    pub(super) fn work(&self) -> u64 {
        self.problem.suppliers().map_or(0, |it| 100 + (it.points.len() << self.problem.metric.dimension) as u64 * 6)
    }

    /// The least that a point at `place` pays at a new centre, wherever that is.
    pub(crate) fn floor(&self, place: &[f64], scratch: &mut Vec<Lanes>) -> f64 {
        let problem = self.problem;
        (problem.handling_of(problem.fixed().len()) + problem.direct_cost(place, scratch)) / problem.cost_scale().factor
    }

    /// The unit costs of the centre at `index` in a `block`, from supporting planes at `x`. The least of the planes of
    /// the suppliers is concave, so subtracting it leaves a majorant of the profit convex.
    pub(super) fn in_block(&self, index: usize, block: &Block, x: &Spot) -> UnitCosts {
        let (problem, metric) = (self.problem, &self.problem.metric);
        let handling = problem.handling_of(index) / problem.cost_scale().factor;
        let mut costs = UnitCosts { here: handling, corners: [handling * (1.0 - ROUNDING); 1 << MAX_AXES] };
        let Some(suppliers) = problem.suppliers() else { return costs };
        let (n, radius) = (metric.dimension, block.radius(x));
        let planes = metric.run(Planes { suppliers, x, near: (0.7 * radius).max(1e-150) });
        let value = |row: usize, at: usize| flatten(&planes)[(at / LANES * (n + 2) + row) * LANES + at % LANES];
        costs.here += suppliers.ratio * suppliers.combine((0..suppliers.points.len()).map(|at| value(n + 1, at))).0;
        let width = metric.steepest() * if metric.is_spherical() { radius + 0.01 } else { radius };
        for (corner, cost) in costs.corners[..1 << n].iter_mut().enumerate() {
            let corner = block.corner(corner);
            let height = |at: usize| {
                let rises = (0..n).map(|axis| value(axis, at) * (corner[axis] - x[axis]));
                let (rise, size) = rises.fold((0.0, 0.0), |(sum, size), rise| (sum + rise, size + rise.abs()));
                value(n, at) + rise - ROUNDING * (metric.skew * value(n + 1, at) + size + width)
            };
            *cost += suppliers.ratio * suppliers.combine((0..suppliers.points.len()).map(height)).0;
        }
        costs
    }
}

/// The suppliers' supporting planes in tiles: a row for each axis of the slope, then the height, then the distance.
struct Planes<'a> {
    suppliers: Suppliers<'a>,
    x: &'a Spot,
    near: f64,
}

impl Kernel for Planes<'_> {
    type Output = Vec<Lanes>;

    #[inline(always)]
    fn run<S: Simd, D: Shape>(self, simd: S, shape: D) -> Vec<Lanes> {
        let (points, n) = (self.suppliers.points, D::dimension(self.suppliers.points.dimension()).min(MAX_AXES));
        let mut planes = vec![Lanes::default(); points.rows().len()];
        for (tile, out) in points.rows().chunks_exact(n + 2).zip(planes.chunks_exact_mut(n + 2)) {
            for part in 0..Vector::<S>::PARTS {
                let plane = shape.tangent(simd, &self.x[..n], tile, part, self.near);
                for (row, out) in plane.slope[..n].iter().chain([&plane.height, &plane.distance]).zip(&mut *out) {
                    row.store(out, part);
                }
            }
        }
        planes
    }
}

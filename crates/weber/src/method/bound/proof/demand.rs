//! The constraints that are relaxed. Each is a *row*, and has a price.
//!
//! An *assignment row* says that a point is served, at its weight times the distance. A *cover row* says that a centre is
//! within a radius of a point: either it must be, or else the point's weight is paid. Leaving out any row, capacity or
//! limit only relaxes the problem further.

use super::{ROUNDING, Surcharges};
use crate::Problem;
use crate::space::simd::per_point;
use crate::space::{Assignment, Cluster, Kind, LANES, Lanes, flatten};

/// The largest unit price. With it no sum overflows.
const LONGEST: f64 = 1e150;

/// Cover rows with a common radius. No fixed facility may be within it of any of the points.
#[derive(Clone)]
pub(crate) struct CoverRows {
    /// Each point at most once.
    pub(crate) points: Cluster,
    /// In the metric's own distance.
    pub(crate) radius: f64,
    /// Whether every point must be covered. If not, the cost is the weight of those that are not.
    pub(crate) is_required: bool,
}

/// The rows of a relaxation. A bound holds for `problem` if they are its own points, each assigned at most once.
pub(crate) struct Demand<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) surcharges: Surcharges<'a>,
    /// The assignment rows, and then the cover rows.
    pub(crate) points: Cluster,
    /// The number of assignment rows.
    pub(crate) assigned: usize,
    pub(crate) covers: Vec<CoverRows>,
    /// Each row's radius; negative for an assignment row. Empty if there are no cover rows.
    pub(crate) radii: Vec<Lanes>,
    /// The largest unit price of each row: the cost of doing without a new centre. Unused lanes have −∞.
    pub(crate) caps: Vec<Lanes>,
    /// About the least that each assignment row can pay, by which the search for prices is scaled. Empty if that is 0.
    pub(crate) floors: Vec<Lanes>,
    /// Each row's load divided by its weight. Empty if no facility has a capacity.
    pub(crate) load_ratios: Vec<Lanes>,
    /// No centre serves an assignment row from farther away. Cover rows are another way to say so.
    pub(crate) max_distance: f64,
    /// If there is one, any number of centres may open at this cost each, and the zone's count is only an estimate.
    pub(crate) opening: Option<f64>,
    /// The work of one tile in one box.
    pub(crate) tile_work: u64,
    pub(crate) steepest: f64,
}

impl<'a> Demand<'a> {
    /// `load` gives the load of an assignment row from its id.
    pub(crate) fn new(
        problem: &'a Problem,
        surcharges: Surcharges<'a>,
        mut points: Cluster,
        load: impl Fn(usize) -> f64,
        covers: Vec<CoverRows>,
    ) -> Self {
        let (metric, assigned, has_capacity) = (&problem.metric, points.len(), problem.has_capacity());
        // A fixed facility with a capacity may be full, so it has a zone instead of capping the prices.
        let fixed = (!has_capacity && assigned > 0).then(|| fixed_costs(&surcharges, &points)).flatten();
        let mut scratch = Vec::new();
        let floors = Vec::from_iter((0..if problem.cost.has_unit_costs() { assigned } else { 0 }).map(|index| {
            surcharges.floor(&Vec::from_iter(points.point(index)), &mut scratch).min(surcharges.unserved)
        }));
        let floors = per_point(floors.len(), |index| floors[index]);
        let mut cover_of = Vec::new();
        for rows in &covers {
            (0..rows.points.len()).for_each(|index| points.push_from(&rows.points, index));
            cover_of.resize(points.len() - assigned, rows);
        }
        let cover = |index: usize| cover_of.get(index.checked_sub(assigned)?);
        let radii = per_point(if covers.is_empty() { 0 } else { points.len() }, |index| {
            cover(index).map_or(-1.0, |rows| rows.radius)
        });
        let load_ratios = per_point(if has_capacity { points.len() } else { 0 }, |index| {
            if index < assigned { (load(points.id(index)) / points.weight(index)).min(LONGEST) } else { 0.0 }
        });
        let mut caps = vec![Lanes([f64::NEG_INFINITY; LANES]); points.len().div_ceil(LANES)];
        for index in 0..points.len() {
            caps[index / LANES].0[index % LANES] = match cover(index) {
                Some(rows) => {
                    if rows.is_required {
                        LONGEST
                    } else {
                        1.0
                    }
                }
                None => fixed.as_ref().map_or(LONGEST, |costs| costs[index]).min(surcharges.unserved),
            };
        }
        let (tile_work, steepest) = (metric.tangent_work() + (2 << metric.dimension), metric.steepest());
        let (max_distance, opening) = (f64::INFINITY, None);
        Self {
            problem,
            surcharges,
            points,
            assigned,
            covers,
            radii,
            caps,
            floors,
            load_ratios,
            max_distance,
            opening,
            tile_work,
            steepest,
        }
    }

    /// The unit prices, clamped between 0 and their caps.
    pub(crate) fn capped(&self, unit_price: &[Lanes]) -> Vec<Lanes> {
        let tile = |(unit_price, cap): (&Lanes, &Lanes)| {
            Lanes(std::array::from_fn(|i| unit_price.0[i].max(0.0).min(cap.0[i])))
        };
        unit_price.iter().zip(&self.caps).map(tile).collect()
    }

    /// The distance beyond which a row with this unit price adds nothing to the profit.
    pub(crate) fn reach(&self, index: usize, unit_price: f64) -> f64 {
        if index < self.assigned { unit_price } else { flatten(&self.radii)[index] }
    }

    /// The floor of the row at `index`.
    pub(crate) fn floor(&self, index: usize) -> f64 {
        flatten(&self.floors).get(index).copied().filter(|_| index < self.assigned).unwrap_or(0.0)
    }

    /// The weighted sum of the floors.
    pub(crate) fn floor_total(&self) -> f64 {
        (0..self.assigned.min(LANES * self.floors.len()))
            .map(|index| self.points.weight(index) * self.floor(index))
            .sum()
    }

    /// About how much of a solution's `cost` depends on where the centres are.
    pub(crate) fn avoidable(&self, cost: f64) -> f64 {
        (cost + self.surcharges.constant - self.floor_total()).max(0.02 * cost)
    }

    /// The smallest radius of the cover rows; infinite if there are none.
    pub(crate) fn least_radius(&self) -> f64 {
        self.covers.iter().fold(f64::INFINITY, |least, rows| least.min(rows.radius))
    }

    /// The assignment rows, as a table with weights.
    pub(crate) fn assignment_rows(&self) -> (crate::Points, Vec<f64>) {
        self.points.first_points(self.assigned)
    }

    pub(super) fn allowance(&self, radius: f64) -> (f64, f64) {
        allowance(self.problem, self.steepest, radius)
    }
}

/// A lower bound on what each of the `points` pays at its cheapest fixed facility, if there are any.
fn fixed_costs(surcharges: &Surcharges, points: &Cluster) -> Option<Vec<f64>> {
    let (problem, metric) = (surcharges.problem, &surcharges.problem.metric);
    let (fixed, (factor, margin)) = (problem.fixed_places(), allowance(problem, metric.steepest(), 0.0));
    // Near the antipode an arc is accurate to only half its digits.
    let longest = if let Kind::Sphere(radius) = metric.kind { 3.1406 * radius } else { LONGEST };
    let reach = problem.metric_length(problem.widened(problem.distance_limit()));
    let (table, mut costs) = ((!fixed.is_empty()).then(|| points.to_points().0)?, vec![LONGEST; points.len()]);
    // Without unit costs the nearest is the cheapest.
    let together = if problem.cost.has_unit_costs() { metric.dimension } else { fixed.len() };
    for (center, places) in fixed.chunks_exact(together).enumerate() {
        let unit_cost = surcharges.unit_cost(center, &places[..metric.dimension], &mut Vec::new());
        let unit_cost = (unit_cost / factor - margin * surcharges.slope()).max(0.0);
        for (cost, distance) in costs.iter_mut().zip(Assignment::new(metric, &table, places).distances) {
            let own = surcharges.served((distance / factor - margin).max(0.0).min(longest), unit_cost);
            *cost = if distance <= reach { cost.min(own) } else { *cost };
        }
    }
    Some(costs)
}

/// A factor and a margin for a unit price that exceed the rounding error of its plane, in a box of this radius.
///
/// Only points that contribute to π somewhere in the box matter. Their distance from where the plane is taken is at
/// most their unit price plus the box's width. On the sphere the unit vectors have rounding errors of their own.
fn allowance(problem: &Problem, steepest: f64, radius: f64) -> (f64, f64) {
    let length = if problem.metric.is_spherical() { radius + 0.01 } else { radius };
    (1.0 + ROUNDING * problem.metric.skew, ROUNDING * steepest * length)
}

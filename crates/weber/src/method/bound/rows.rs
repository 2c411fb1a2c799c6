//! Chooses the rows of the relaxation from a problem's objective and limits.

use discrete::{Objective, Sides};

use super::coarse::{tiled, tiled_rows};
use super::proof::{CoverRows, Demand, Surcharges};
use crate::Problem;
use crate::method::aggregate;
use crate::space::Cluster;

/// The relaxation of a problem whose objective is the sum or the uncovered weight. Its side constraints are relaxed
/// with these `multipliers`, and `spacing` is as for [`required`].
pub(super) fn of(problem: &Problem, multipliers: Sides, spacing: f64) -> Demand<'_> {
    let limit = problem.distance_limit();
    if problem.allocation.may_leave() {
        return Demand { max_distance: problem.metric_length(limit), ..assignment(problem, multipliers, Vec::new()) };
    }
    let mut covers = Vec::from_iter(limit.is_finite().then(|| required(problem, limit, spacing)));
    let Objective::Cover { within } = problem.objective else { return assignment(problem, multipliers, covers) };
    let radius = problem.widened(within);
    let points = tiled_rows(&problem.demand, problem.weights(), problem.beyond_fixed(radius).into_iter());
    covers.push(CoverRows { points, radius: problem.metric_length(radius), is_required: false });
    covering(problem, covers)
}

/// An assignment row for each point with weight, and these cover rows.
pub(super) fn assignment(problem: &Problem, multipliers: Sides, covers: Vec<CoverRows>) -> Demand<'_> {
    let surcharges = Surcharges::new(problem, multipliers);
    Demand::new(problem, surcharges, tiled(&problem.demand, problem.weights()), |row| problem.load()[row], covers)
}

/// These cover rows alone.
pub(super) fn covering(problem: &Problem, covers: Vec<CoverRows>) -> Demand<'_> {
    let surcharges = Surcharges::new(problem, Sides::default());
    Demand::new(problem, surcharges, Cluster::with_capacity(problem.metric.dimension, 0), |_| 0.0, covers)
}

/// Points that need a new centre within `distance`, about `spacing` times that distance apart.
pub(super) fn required(problem: &Problem, distance: f64, spacing: f64) -> CoverRows {
    let radius = problem.metric_length(distance);
    let rows = aggregate::net(problem, problem.beyond_fixed(distance), spacing * radius);
    let points = tiled_rows(&problem.demand, &vec![1.0; problem.demand.len()], rows.into_iter());
    CoverRows { points, radius, is_required: true }
}

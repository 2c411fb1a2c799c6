//! The heaviest disc: the pricing problem, used to move one centre of a maximal covering problem.

use super::coarse::tiled_rows;
use super::proof::{CoverRows, Cutoff, Limit, Zone, prove};
use super::rows;
use crate::Problem;
use crate::context::Context;
use crate::space::simd::per_point;

/// The place that is found may cover a point at up to this many times the radius.
pub(crate) const DISC_WIDENING: f64 = 1.0 + 2e-5;

/// The most work for one disc, and for each of its points.
const WORK: u64 = 20_000_000;
const WORK_PER_POINT: u64 = 5_000;

/// The place for a new centre that has the most weight of `points` within the distance `within`, and all the points `held`
/// within the maximum distance. Returns `None` if it finds none that covers more than `to_beat`.
pub(crate) fn heaviest_disc(
    problem: &Problem,
    (points, within): (&[usize], f64),
    held: &[usize],
    to_beat: f64,
    context: Context,
) -> Option<Vec<f64>> {
    let cover = |points: &[usize], radius: f64, is_required: bool| {
        let points = tiled_rows(&problem.demand, problem.weights(), points.iter().copied());
        CoverRows { points, radius: problem.metric_length(radius), is_required }
    };
    let mut covers = vec![cover(points, within, false)];
    covers.extend((!held.is_empty()).then(|| cover(held, problem.distance_limit() / DISC_WIDENING.powi(2), true)));
    // Each held point outweighs all the others.
    let (total, demand) = (covers[0].points.total_weight(), rows::covering(problem, covers));
    let unit_price =
        per_point(demand.points.len(), |it| if it < points.len() { 1.0 } else { total / demand.points.weight(it) });
    let level = to_beat + total * held.len() as f64;
    let cutoff =
        Cutoff { level: level * (1.0 + 1e-12), tolerance: 1e-9 * level, relative: 0.0, widening: DISC_WIDENING };
    let limit = Limit { work: WORK + WORK_PER_POINT * demand.points.len() as u64, stop: &|| context.is_over() };
    let proof =
        (total > to_beat).then(|| prove(&demand, &unit_price, &Zone::all(problem)[..1], &[cutoff], &limit).0)??;
    let best = proof.pricings[0].peaks.iter().max_by(|a, b| a.profit.total_cmp(&b.profit))?;
    Some(best.place[..problem.metric.dimension].to_vec())
}

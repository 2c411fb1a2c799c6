//! Lower bounds on the number of centres that cover all points, and on the radius within which k centres can.
//!
//! If no disc holds prices of more than π in all, a cover needs at least Σλ / π centres. The best prices are the dual of the
//! linear relaxation of set covering. A radius is too small for k centres if that bound exceeds k.

use super::prices::{Ascent, Goal, Start};
use super::proof::{CoverRows, Demand, Limit, Zone};
use super::tuning::{covers, smoothing};
use super::{net_spacing, rows};
use crate::Problem;
use crate::context::Context;

/// The ascent has stalled when neither the bound nor the master problem gains this fraction in this many rounds.
const STALLED: f64 = 1e-3;
const STALLED_ROUNDS: usize = 8;

/// The first radius that is tried, relative to the one that is known to be feasible.
const FIRST_RADIUS: f64 = 0.76;

/// Column generation for set covering. Its prices and columns carry over to the next radius.
struct SetCovering<'a> {
    problem: &'a Problem,
    centers: &'a [f64],
    rows: CoverRows,
    start: Option<Start>,
    work_left: f64,
    context: Context<'a>,
}

/// What an ascent found out about the number of new centres.
struct Count {
    /// It is at least this.
    proved: f64,
    /// The estimated optimum of the linear relaxation.
    estimate: f64,
}

impl<'a> SetCovering<'a> {
    /// For radii up to `distance`, within which the k `centers` cover all or nearly all points.
    fn new(problem: &'a Problem, centers: &'a [f64], distance: f64, work: f64, context: Context<'a>) -> Self {
        let rows = rows::required(problem, distance, net_spacing(context));
        Self { problem, centers, rows, start: None, work_left: work, context }
    }

    fn may_go_on(&self) -> bool {
        self.work_left > 0.0 && !self.context.is_over() && !self.rows.points.is_empty()
    }

    /// Raises the bound for this `distance` until it exceeds `enough`, it stalls, or it is seen not to reach `needed`.
    fn ascend(&mut self, distance: f64, needed: f64, enough: f64) -> Count {
        let (problem, context) = (self.problem, self.context);
        let rows = CoverRows { radius: problem.metric_length(distance), ..self.rows.clone() };
        let demand = Demand { opening: Some(1.0), ..rows::covering(problem, vec![rows]) };
        let (zones, upper) = (Zone::all(problem), problem.new_centers() as f64);
        let start = self.start.take().unwrap_or_else(|| Start::around(&demand, &zones, self.centers, upper));
        let mut ascent = Ascent::new(&demand, zones, start);
        let (mut count, mut history) = (Count { proved: 0.0, estimate: 0.0 }, Vec::new());
        let (mut last, mut estimates) = (None, [0.0; covers::TRIM_PERIOD]);
        while self.may_go_on() && count.proved <= enough {
            let limit = Limit { work: self.work_left as u64, stop: &|| context.is_over() };
            let goal = Goal { upper: upper.max(enough), enough };
            let is_due = history.len().checked_sub(covers::FIRST_TRIM).is_some_and(|it| it % covers::TRIM_PERIOD == 0);
            let (proof, work) = match last.take().filter(|_| is_due) {
                Some(last) => ascent.trim(&demand, &last, goal, &limit),
                None => ascent.round(&demand, &[], goal, &limit),
            };
            self.work_left = if proof.is_some() { self.work_left - work as f64 } else { 0.0 };
            let Some(proof) = proof else { break };
            // Trimming lowers the master's value for a few rounds.
            estimates.rotate_left(1);
            estimates[0] = ascent.master_value + ascent.loss;
            count =
                Count { proved: count.proved.max(proof.lower), estimate: estimates.into_iter().fold(0.0, f64::max) };
            history.push(count.proved);
            last = Some(proof);
            let Some(before) = history.iter().rev().nth(STALLED_ROUNDS) else { continue };
            // Only the next integer above the bound counts.
            let is_hopeless = count.estimate + (count.estimate - count.proved).abs() < needed.max(count.proved.ceil());
            if is_hopeless || count.proved - before < STALLED * count.proved && ascent.ramp < STALLED {
                break;
            }
        }
        self.start = Some(Start { ramp: ascent.ramp.max(covers::RESTART * smoothing::FIRST), ..ascent.save() });
        count
    }
}

/// A lower bound on the number of facilities, the fixed ones included, that meet the maximum distance. It stops once that
/// is `enough`. The k `centers` should nearly meet it, and the problem must have no capacities.
pub(crate) fn least_count(problem: &Problem, centers: &[f64], enough: usize, work: f64, context: Context) -> usize {
    let (fixed, distance) = (problem.fixed().len(), problem.distance_limit());
    let mut covering = SetCovering::new(problem, centers, distance, work, context);
    let least = usize::from(!covering.rows.points.is_empty());
    if problem.new_centers() == 0 || fixed + least >= enough {
        return fixed + least;
    }
    let count = covering.ascend(distance, 0.0, (enough - fixed - 1) as f64);
    fixed + least.max(count.proved.ceil() as usize)
}

/// A lower bound on the longest distance, which is `upper` for the k `centers`.
pub(crate) fn least_radius(problem: &Problem, centers: &[f64], upper: f64, work: f64, context: Context) -> f64 {
    let (k, dimension) = (problem.new_centers() as f64, problem.points().dimension() as f64);
    let (mut lower, mut high, mut radius) = (0.0, upper, FIRST_RADIUS * upper);
    // Fixed facilities cover more at a larger radius, so only the points that they never cover are used.
    let mut covering = SetCovering::new(problem, centers, upper * (1.0 - 1e-9), work, context);
    let tolerance = context.gap.tolerance();
    while k > 0.0 && covering.may_go_on() && lower < upper * (1.0 - tolerance) && high - lower > 0.02 * (upper - lower)
    {
        let Count { proved, estimate } = covering.ascend(radius, k, k);
        if proved > k {
            lower = radius;
            context.report_bound(lower);
        } else {
            high = radius;
        }
        // The count falls about as the radius to the power of the dimension.
        let predicted = radius * (estimate / k).powf(dimension.recip());
        let predicted = if lower > 0.0 { lower.midpoint(predicted) } else { 0.95 * predicted };
        radius = predicted.max(lower + 0.25 * (high - lower)).min(high - 0.02 * (high - lower));
        radius = radius.min(upper * (1.0 - 0.99 * tolerance));
    }
    lower
}

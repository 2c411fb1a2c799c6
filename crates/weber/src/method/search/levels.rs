//! The aggregates that stand in for the demand, and the way from the coarsest back to all points.

use std::time::{Duration, Instant};

use super::layout::Layout;
use super::patience::Patience;
use super::tuning::{DESCENT, EFFORT, PATIENCE};
use super::{Plan, hartigan, momentum};
use crate::control::Control;
use crate::method::aggregate::aggregate;
use crate::{Points, Problem};

type Level = (Points, Vec<f64>);

pub(super) struct Levels {
    /// The one to search. It may be the demand without its repeats.
    coarsest: Level,
    middle: Option<Level>,
    /// About the time to lay out, score and test all points: twice that of aggregating them.
    scoring: Duration,
    /// Whether the points are too many for a descent at the default effort.
    is_too_many: bool,
}

impl Levels {
    pub(super) fn new(problem: &Problem, plan: &Plan) -> Self {
        let (m, k, begun) = (problem.demand.len(), problem.k(), Instant::now());
        let on_sphere = problem.metric.is_spherical();
        let reduce =
            |points: &Points, weights: &[f64], size| aggregate(points, weights, size, plan.seed, on_sphere).to_points();
        // A longer search can tell finer differences.
        let core_seconds = |limit: Duration| limit.as_secs_f64() * rayon::current_num_threads() as f64;
        let limit = plan.time_limit.filter(|_| plan.is_timed);
        let effort = limit.map_or(plan.effort, |limit| core_seconds(limit) / (0.02 * k as f64));
        let size = effort.sqrt().clamp(1.0, 16.0) * (EFFORT.aggregate[0] * k).max(EFFORT.aggregate[1]) as f64;
        let size = if m <= 3 * size as usize { m } else { size as usize };
        let is_too_many = plan.may_stop_short(problem) && m > PATIENCE.too_many;
        let middle = (16 * size).max(m / 64).max(if is_too_many { PATIENCE.in_their_place.min(m / 4) } else { 0 });
        let middle = (m >= 4 * middle && problem.metric.dimension <= 3)
            .then(|| reduce(&problem.demand, problem.weights(), middle));
        let coarsest = match &middle {
            Some((points, weights)) => reduce(points, weights, size),
            None => reduce(&problem.demand, problem.weights(), size),
        };
        Self { coarsest, middle, scoring: 2 * begun.elapsed(), is_too_many }
    }

    pub(super) fn coarsest(&self) -> (&Points, &[f64]) {
        (&self.coarsest.0, &self.coarsest.1)
    }

    /// Brings `centers` nearer to an optimum of all points. Returns whether the exact descent on those should follow.
    pub(super) fn refine(self, problem: &Problem, centers: &mut Vec<f64>, plan: &Plan, control: &Control) -> bool {
        let (may_stop_short, mut patience) = (plan.may_stop_short(problem), Patience::default());
        let mut lasts = |cost: f64, work: u64| !may_stop_short || patience.lasts(cost, work);
        let stop = || control.is_over(Duration::ZERO);
        let Some((points, weights)) = &self.middle else {
            if plan.explores(problem) && hartigan::suits(problem) && !control.is_over(self.scoring) {
                hartigan::improve(problem, centers, |cost, work| {
                    control.report(cost, 1.0);
                    !control.is_over(self.scoring) && lasts(cost, work)
                });
            }
            return true;
        };
        if !stop() {
            let mut layout = Layout::new(problem, points, weights, centers, &stop);
            momentum::descend(&mut layout, DESCENT.fine, |layout| !stop() && lasts(layout.cost(), layout.work()));
            *centers = layout.centers;
        }
        let is_late = control.deadline().is_some_and(|end| Instant::now() + self.scoring >= end);
        let is_enough = points.len() >= PATIENCE.enough * problem.k();
        !(is_enough && (is_late || self.is_too_many))
    }
}

//! Multilevel search: the aggregates that stand in for the demand, and the refinement from the coarsest to all points.

use std::time::{Duration, Instant};

use super::layout::Layout;
use super::momentum;
use super::patience::Patience;
use super::tuning::{descent, effort, stopping};
use crate::context::Context;
use crate::method::aggregate::aggregate;
use crate::{Points, Problem};

type Level = (Points, Vec<f64>);

pub(super) struct Levels {
    /// The level to search. It may be the demand with repeated points merged.
    coarsest: Level,
    middle: Option<Level>,
    /// The estimated time to assign, score and test all points: twice that of aggregating them.
    scoring: Duration,
    /// Whether the points are too many for a descent at the default effort.
    is_too_many: bool,
    may_stop_short: bool,
}

impl Levels {
    pub(super) fn new(problem: &Problem, may_stop_short: bool, context: Context) -> Self {
        let (m, k, begun) = (problem.demand.len(), problem.k(), Instant::now());
        let on_sphere = problem.metric.is_spherical();
        let reduce = |points: &Points, weights: &[f64], size| {
            aggregate(points, weights, size, context.seed, on_sphere).to_points()
        };
        // A longer search can resolve finer differences.
        let core_seconds = |limit: Duration| limit.as_secs_f64() * rayon::current_num_threads() as f64;
        let limit = context.time_left().filter(|_| context.is_timed);
        let effort = limit.map_or(context.effort, |limit| core_seconds(limit) / (0.02 * k as f64));
        let size =
            effort.sqrt().clamp(1.0, 16.0) * (effort::AGGREGATE_PER_CENTER * k).max(effort::MIN_AGGREGATE) as f64;
        let size = if m <= 3 * size as usize { m } else { size as usize };
        let is_too_many = may_stop_short && m > stopping::TOO_MANY;
        let middle = (16 * size).max(m / 64).max(if is_too_many { stopping::AGGREGATE.min(m / 4) } else { 0 });
        let middle = (m >= 4 * middle && problem.metric.dimension <= 3)
            .then(|| reduce(&problem.demand, problem.weights(), middle));
        let coarsest = match &middle {
            Some((points, weights)) => reduce(points, weights, size),
            None => reduce(&problem.demand, problem.weights(), size),
        };
        Self { coarsest, middle, scoring: 2 * begun.elapsed(), is_too_many, may_stop_short }
    }

    pub(super) fn coarsest(&self) -> (&Points, &[f64]) {
        (&self.coarsest.0, &self.coarsest.1)
    }

    /// Brings `centers` nearer to an optimum of all points. Returns whether the exact descent on those should follow.
    pub(super) fn refine(self, problem: &Problem, centers: &mut Vec<f64>, context: Context) -> bool {
        let (control, mut patience) = (context.control, Patience::default());
        let mut lasts = |cost: f64, work: u64| !self.may_stop_short || patience.lasts(cost, work);
        let stop = || control.is_over(Duration::ZERO);
        let Some((points, weights)) = &self.middle else { return true };
        if !stop() {
            let mut layout = Layout::new(problem, points, weights, centers, &stop);
            momentum::descend(&mut layout, descent::FINE, |layout| !stop() && lasts(layout.cost(), layout.work()));
            *centers = layout.centers;
        }
        let is_late = control.deadline().is_some_and(|end| Instant::now() + self.scoring >= end);
        let is_enough = points.len() >= stopping::ENOUGH_PER_CENTER * problem.k();
        !(is_enough && (is_late || self.is_too_many))
    }
}

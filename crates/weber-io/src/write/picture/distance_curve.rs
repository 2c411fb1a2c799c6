//! The chart of the share of the demand against distance: the data of `templates/report/distances.html`.
//!
//! Positions are percentages of the chart's box.

use super::markup::Position;
use super::ticks::round_step;
use crate::write::plan::Plan;
use crate::write::run::Run;
use crate::write::text::number::{percent, rounded};
use crate::write::text::phrase::distance;

/// The number of distances at which the share is computed.
const STEPS: usize = 200;

pub(super) struct DistanceCurve {
    /// The title of the horizontal axis.
    pub(super) axis: String,
    /// Each with its position and its text.
    pub(super) ticks: Vec<(f64, String)>,
    /// Today's curve, if there is a baseline, and then the plan's.
    pub(super) lines: Vec<Line>,
    /// The positions of the service distances.
    pub(super) limits: Vec<f64>,
}

pub(super) struct Line {
    pub(super) name: &'static str,
    pub(super) points: Vec<Position>,
    /// The share at each service distance, with its tooltip.
    pub(super) dots: Vec<(Position, String)>,
}

impl DistanceCurve {
    /// `None` if all distances are 0, or the points are not all there.
    pub(super) fn new(run: &Run, plan: &Plan, today: Option<&Plan>) -> Option<Self> {
        let networks = || today.map(|it| ("Today", it)).into_iter().chain([("Plan", plan)]);
        let longest = networks().map(|(_, it)| it.figures.longest).fold(0.0, f64::max);
        let step = round_step(Some(longest).filter(|it| it.is_normal() && !run.is_aggregate)? / 5.0);
        let steps = (longest / step).ceil();
        let end = step * steps;
        let at = |distance: f64, share: f64| Position { x: 100.0 * distance / end, y: 100.0 * (1.0 - share) };
        let line = |(name, network): (&'static str, &Plan)| {
            let mut weights = [0.0; STEPS + 1];
            for (point, _, fraction, distance) in network.solution.shares() {
                let first = (distance / end * STEPS as f64).ceil() as usize;
                weights[first.min(STEPS)] += fraction * run.problem.weights()[point];
            }
            let mut sum = 0.0;
            let point = |(index, weight): (usize, f64)| {
                sum += weight;
                at(end * index as f64 / STEPS as f64, sum / run.total_weight)
            };
            let bands = network.figures.bands.iter().filter(|band| band.distance <= end);
            let dots = bands.map(|it| {
                (
                    at(it.distance, it.share),
                    format!("{name}: {} within {}", percent(it.share), distance(run, it.distance, 9)),
                )
            });
            Line { name, points: weights.into_iter().enumerate().map(point).collect(), dots: dots.collect() }
        };
        let tick = |index: usize| (100.0 * index as f64 / steps, rounded(step * index as f64, 3));
        Some(Self {
            axis: if run.unit().is_empty() { "Distance".into() } else { format!("Distance, {}", run.unit()) },
            ticks: (0..=steps as usize).map(tick).collect(),
            lines: networks().map(line).collect(),
            limits: run.distances.iter().filter(|&&it| it <= end).map(|it| 100.0 * it / end).collect(),
        })
    }
}

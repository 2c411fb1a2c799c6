//! The chart of a sweep's cost against k: the data of `templates/curve.svg`.
//!
//! Positions are percentages of the chart's box, so the chart fills a box of any size without scaling its text.

use weber::Solution;

use super::markup::Position;
use super::ticks::round_step;
use crate::write::run::Run;
use crate::write::text::number::{percent, rounded, spoken};
use crate::write::text::{bound, phrase, terms};

/// A series with more points than this is drawn without dots.
const MAX_DOTS: usize = 60;

pub(super) struct Curve {
    pub(super) x_ticks: Vec<XTick>,
    pub(super) y_ticks: Vec<YTick>,
    /// The position of the k that the rest of the picture shows.
    pub(super) shown_x: f64,
    /// Polygons between the cost and its lower bound: one for each run of consecutive solutions that have a bound.
    pub(super) bands: Vec<Vec<Position>>,
    pub(super) cost: Series,
    /// The fraction of the demand within the given distance, on a second scale.
    pub(super) coverage: Option<Series>,
}

pub(super) struct XTick {
    pub(super) x: f64,
    pub(super) k: usize,
}

pub(super) struct YTick {
    pub(super) y: f64,
    pub(super) cost: String,
}

pub(super) struct Series {
    pub(super) title: String,
    pub(super) points: Vec<SeriesPoint>,
}

pub(super) struct SeriesPoint {
    /// Its index among the solutions.
    pub(super) index: usize,
    pub(super) at: Position,
    pub(super) tooltip: String,
}

impl Series {
    /// The points that are marked with a dot.
    pub(super) fn dots(&self) -> &[SeriesPoint] {
        if self.points.len() <= MAX_DOTS { &self.points } else { &[] }
    }
}

impl Curve {
    /// `None` unless the run has several solutions.
    pub(super) fn new(run: &Run) -> Option<Self> {
        let solutions @ [first, .., last] = run.solutions else { return None };
        let k = |solution: &Solution| solution.centers().len();
        let x =
            |it: &Solution| 100.0 * (k(it) as f64 - k(first) as f64 + 0.5) / (k(first).abs_diff(k(last)) + 1) as f64;
        // `height` runs from 0 at the bottom to 1 at the top.
        let at = |it: &Solution, height: f64| Position { x: x(it), y: 100.0 * (1.0 - height) };
        let point = |it: &Solution, height: f64, text: String| SeriesPoint {
            index: solutions.iter().take_while(|other| !std::ptr::eq(*other, it)).count(),
            at: at(it, height),
            tooltip: format!("k = {}: {text}", k(it)),
        };
        let top = axis_top(solutions.iter().fold(0.0, |max, it| it.objective().max(max)));
        let k_step = round_step(solutions.len() as f64 / 12.0).max(1.0) as usize;
        let lower = |it: &Solution| bound::reportable(run, it).map(weber::Bound::lower);
        let band = |bounded: &[Solution]| {
            let upper_edge = bounded.iter().map(|it| at(it, it.objective() / top));
            upper_edge.chain(bounded.iter().rev().filter_map(|it| Some(at(it, lower(it)? / top)))).collect()
        };
        let y_tick = |height: f64| YTick { y: 100.0 - height, cost: spoken(top * height / 100.0, 4) };
        let cost = |it: &Solution| point(it, it.objective() / top, rounded(it.objective(), 7));
        let coverage = |it: &Solution| run.coverage(it).map(|covered| point(it, covered.share, percent(covered.share)));
        Some(Self {
            x_ticks: solutions.iter().filter(|it| k(it) % k_step == 0).map(|it| XTick { x: x(it), k: k(it) }).collect(),
            y_ticks: [0.0, 25.0, 50.0, 75.0, 100.0].map(y_tick).into(),
            shown_x: x(run.lead()),
            bands: solutions.split(|it| lower(it).is_none()).filter(|bounded| bounded.len() > 1).map(band).collect(),
            cost: Series { title: terms::label(run).into(), points: solutions.iter().map(cost).collect() },
            coverage: run.within().map(|_| Series {
                title: phrase::within_label(run),
                points: solutions.iter().filter_map(coverage).collect(),
            }),
        })
    }
}

/// The top of the cost axis. It is four round steps, so that cost and coverage share their grid lines.
fn axis_top(max_cost: f64) -> f64 {
    let min_step = if max_cost > 0.0 { max_cost / 4.0 } else { 1.0 };
    let unit = round_step(min_step / 10.0);
    4.0 * unit * (min_step / unit).ceil()
}

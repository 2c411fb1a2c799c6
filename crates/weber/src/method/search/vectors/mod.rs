//! The search for vectors: points in many dimensions, dense or sparse, under l2 or cosine distance.
//!
//! There all distances are alike, so the triangle inequality rules nothing out, and a centre that starts on a point stays
//! there. This search works by matrix products in single precision instead. Its local search is Hartigan's method
//! ([`clustering`]), and it seeds and relocates by splitting clusters ([`breathing`]). A [`schedule`] applies them to a
//! growing [`sample`]. The result is only a start for the exact [`descent`] and the scorer.

mod breathing;
mod centers;
mod clustering;
mod data;
pub(super) mod descent;
mod groups;
mod sample;
mod scan;
mod schedule;
mod summary;
mod tuning;

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::{Rng, Stop};
use crate::Problem;
use crate::context::Context;
use crate::space::Assignment;
use clustering::Clustering;
use data::Data;
use sample::Sample;
use schedule::{Budget, Run};
use summary::Anneal;
use tuning::effort;

/// What the search found.
pub(super) struct Outcome {
    /// k centres in working coordinates.
    pub(super) centers: Vec<f64>,
    pub(super) moves: u64,
    pub(super) work: f64,
    /// Whether no point of the whole demand would change its cluster, so that the exact descent is worth its work.
    pub(super) is_settled: bool,
    pub(super) is_free_of_cost: bool,
}

impl Outcome {
    /// `start`, completed with points, for the exact descent to do all the work.
    pub(super) fn unsearched(problem: &Problem, start: &[f64]) -> Self {
        Self {
            centers: completed(problem, start.to_vec()),
            moves: 0,
            work: 0.0,
            is_settled: true,
            is_free_of_cost: false,
        }
    }
}

/// Whether this search is the better one for a problem.
pub(super) fn suits(problem: &Problem) -> bool {
    let (m, n) = (problem.demand.len(), problem.metric.dimension);
    problem.demand.is_sparse() || problem.has_vectors() && n >= tuning::MIN_DIMENSION && m * n >= tuning::MIN_NUMBERS
}

/// Improves k `centers` that annealing found, if there are enough dimensions for this search to help.
pub(super) fn refine(problem: &Problem, centers: &mut Vec<f64>, may_stop_short: bool, context: Context) {
    let has_small_clusters = problem.demand.len() <= tuning::SMALL_CLUSTER * problem.metric.dimension * problem.k();
    if !problem.has_vectors() || !has_small_clusters || context.control.is_over(Duration::ZERO) {
        return;
    }
    let cost = |centers: &[f64]| Assignment::tally(&problem.metric, &problem.demand, problem.weights(), centers).0;
    let context = context.auxiliary(tuning::REFINING_EFFORT * if context.is_timed { 0.1 } else { context.effort });
    if let Some(found) = search(problem, centers, may_stop_short, &|_, _, _| Vec::new(), context)
        .filter(|it| cost(&it.centers) < cost(centers))
    {
        *centers = found.centers;
    }
}

/// Searches from `start`, which has at least the fixed centres. Unless it `may_stop_short`, it ends settled.
///
/// `None` if single precision cannot resolve dense points.
pub(super) fn search(
    problem: &Problem,
    start: &[f64],
    may_stop_short: bool,
    anneal: Anneal,
    context: Context,
) -> Option<Outcome> {
    let (begun, n, k, fixed) = (Instant::now(), problem.metric.dimension, problem.k(), problem.fixed().len());
    let data = &Data::new(problem.demand.table(), problem.metric.is_cosine(), problem.metric.arch)?;
    start.chunks_exact(n).all(|x| data.holds(x)).then_some(())?;
    let rng = &mut Rng::seed_from_u64(context.seed);
    let sample = Sample::new(data, problem.weights(), rng);
    let sweep = problem.demand.len() as f64 * tuning::scan_work(data, k);
    let threads = rayon::current_num_threads();
    // The time to score and test the answer.
    let reserve = Duration::from_secs_f64(1e-9 * effort::SCORING * sweep / threads as f64);
    let stop = || context.control.is_over(reserve);
    let end = context.deadline.filter(|_| context.fills_time() && !problem.is_convex());
    let end = end.map(|end| end - reserve.min(end.saturating_duration_since(begun) / 2));
    let work = match end {
        Some(end) => {
            (end.saturating_duration_since(begun).as_nanos() as f64 * threads as f64).max(tuning::budget(data, k, 0.0))
        }
        None => tuning::budget(data, k, if problem.is_convex() { 0.0 } else { context.effort }),
    };
    // Short sweeps do not divide well among threads, so a budget of many is spent on independent runs.
    let runs = match (work / (effort::SWEEPS_PER_RUN * sweep)) as usize {
        _ if sweep > effort::MAX_SWEEP_FOR_RUNS => 1,
        runs if end.is_some() => runs.clamp(1, threads),
        runs if sweep < effort::TINY_SWEEP => 1 << runs.clamp(1, effort::MAX_TINY_RUNS).ilog2(),
        runs => 1 << runs.clamp(1, effort::MAX_RUNS).ilog2(),
    };
    let budget = Budget { work: work / runs as f64, clock: end.map(|end| (begun, end)) };
    let seeds = Vec::from_iter((0..runs).map(|_| rng.random::<u64>()));
    let report = |run: &Run| context.report(run.estimated_cost() * problem.total_weight, run.spent());
    let search = |&seed: &u64| {
        let mut run = Run::new(data, sample.clone(), (k, fixed), budget, &stop, Rng::seed_from_u64(seed));
        start.chunks_exact(n).for_each(|x| run.clustering.centers.add_at(x));
        run.search(start.len() > fixed * n, anneal, &report);
        run
    };
    let all: Vec<Run> = seeds.par_iter().map(search).collect();
    let moves = all.iter().map(|run| run.moves).sum();
    let mut best = all.into_iter().min_by(|a, b| a.estimated_cost().total_cmp(&b.estimated_cost()))?;
    let is_settled = match best.clustering.is_resolved() || stop() {
        true => best.finish(if may_stop_short { effort::SETTLING * work } else { f64::INFINITY }),
        // Only the exact descent can improve on this.
        false if data.is_sparse() => true,
        false => return None,
    };
    let (centers, is_free_of_cost) =
        (centers_of(problem, &best.clustering, start), best.clustering.cost() == 0.0 && !stop());
    Some(Outcome { centers, moves, work, is_settled, is_free_of_cost })
}

/// The centres of a clustering, in the order of their slots.
fn centers_of(problem: &Problem, clustering: &Clustering, start: &[f64]) -> Vec<f64> {
    let (n, centers) = (problem.metric.dimension, &clustering.centers);
    let mut found = Vec::with_capacity(problem.k() * n);
    for &center in &centers.open {
        if centers.follows_points(center) {
            found.extend(clustering.data.back(centers.place(center)));
        } else {
            found.extend(start.chunks_exact(n).nth(center as usize).unwrap_or(&[]));
        }
    }
    completed(problem, found)
}

/// Adds evenly spaced points to `centers` until there are k.
fn completed(problem: &Problem, mut centers: Vec<f64>) -> Vec<f64> {
    if let missing @ 1.. = problem.k() - centers.len() / problem.metric.dimension {
        let rows = problem.weighted_points();
        centers.extend((0..missing).flat_map(|index| problem.demand.row(rows[index * rows.len() / missing])));
    }
    centers
}

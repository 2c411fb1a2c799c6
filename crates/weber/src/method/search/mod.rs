//! The default method: seeding, annealed relocation of centres, recombination, and a polish on all points.
//!
//! From the bottom up: a [`layout`] holds centres with their points and descends to a local optimum; a [`trial`]
//! relocates a centre and can be undone; a [`walk`] chains trials; [`anneal`] cools walks, in [`districts`], and keeps
//! their best parts by [`crossover`]; [`explore`] spends the [`budget`] on coolings; and [`finish`] carries the result
//! over to all points. The numbers that steer them are in [`tuning`].

mod anneal;
mod budget;
mod crossover;
mod districts;
mod explore;
mod finish;
mod layout;
mod momentum;
mod patience;
mod regroup;
mod seeding;
#[cfg(test)]
mod tests;
mod trial;
mod tuning;
mod walk;
mod whitening;

use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::control::Control;
use crate::method::aggregate::aggregate;
use crate::space::{Assignment, Kind};
use crate::{Error, Points, Problem, Solution, Status};
use explore::Explorer;
use finish::Finisher;
use patience::Patience;
use tuning::{DESCENT, EFFORT, PATIENCE};
use whitening::Whitening;

/// Says whether to stop.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Weighted points that stand in for the demand.
type Level = (Points, Vec<f64>);

/// What the search needs of a solver's settings.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) seed: u64,
    pub(crate) effort: f64,
    /// The longest that it may take, which may be less than the whole run has.
    pub(crate) time_limit: Option<Duration>,
    /// Whether it is to take that long, in place of the work that `effort` gives.
    pub(crate) is_timed: bool,
    /// Whether the caller gave starting centres. They then keep their order, and the answer is no dearer than they are.
    pub(crate) has_init: bool,
}

impl Plan {
    /// Whether nothing asks for more than the default does.
    fn is_plain(&self) -> bool {
        self.effort <= 1.0 && !self.is_timed && !self.has_init
    }
}

/// Adds seeded centres to `start` until there are k.
pub(crate) fn complete(problem: &Problem, mut start: Vec<f64>, seed: u64) -> Vec<f64> {
    if start.len() < problem.k() * problem.metric.dimension {
        let mut feasible = start.clone();
        problem.make_feasible(&mut feasible);
        let rng = &mut Rng::seed_from_u64(seed);
        let seeded = seeding::seed(problem, &problem.demand, problem.weights(), &feasible, &|| false, rng).centers;
        start.extend_from_slice(&seeded[start.len()..]);
    }
    start
}

/// Searches from `start`, which holds the fixed centres and any number of others, in working coordinates. Also
/// returns about the work that the plan's effort stands for.
pub(crate) fn run(
    problem: &Problem,
    mut start: Vec<f64>,
    plan: &Plan,
    control: &Control,
) -> Result<(Solution, f64), Error> {
    if let Some(whitening) = (!plan.has_init).then(|| Whitening::of(problem)).flatten()
        && let Some(round) = whitening.problem(problem)
    {
        let (found, work) = run(&round, whitening.forth(&start), plan, control)?;
        start.truncate(problem.fixed().len() * problem.metric.dimension);
        start.extend(found.centers()[problem.fixed().len()..].iter().flat_map(|x| whitening.back(x)));
        let (moves, status) = (found.iterations(), found.status());
        let timed_out = status == Status::TimeLimit;
        let finisher = Finisher { problem, control, moves, timed_out, may_stop_short: false, sort: true };
        return Ok((
            if status == Status::Converged { finisher.run(start)? } else { finisher.score(&start, status)? },
            work,
        ));
    }
    let (begun, given) = (Instant::now(), start.clone());
    problem.make_feasible(&mut start);
    let (n, rng) = (problem.metric.dimension, &mut Rng::seed_from_u64(plan.seed));
    let stop = || control.is_over(Duration::ZERO);
    let levels = levels(problem, plan);
    let (points, weights) = &levels[levels.len() - 1];
    let mut layout = seeding::seed(problem, points, weights, &start, &stop, rng);
    let seeded = layout.centers.clone();
    let (mut moves, mut work) = (0, 0.0);
    let explores = plan.effort > 0.0 && !problem.is_convex();
    if explores {
        let fixed = &start[..problem.fixed().len() * n];
        let fresh = |rng: &mut Rng| seeding::seed(problem, points, weights, fixed, &stop, rng);
        // The first moves gain the most, so they get a share of the time even if that takes the grace.
        let soonest = Instant::now() + begun.elapsed() / 3;
        let latest = |end: Instant| end.checked_sub(reserve(problem, end, begun)).unwrap_or(begun);
        let end =
            plan.time_limit.and_then(|limit| begun.checked_add(limit)).into_iter().chain(control.deadline()).min();
        let (deadline, effort) = (end.map(|end| latest(end).max(soonest)), (!plan.is_timed).then_some(plan.effort));
        (layout, moves, work) = Explorer { problem, control, deadline, effort, fresh: &fresh }.run(layout, rng);
    }
    let timed_out = plan.is_timed && explores && layout.cost() > 0.0;
    let numbers = problem.demand.len() * problem.points().dimension();
    let may_stop_short = explores && plan.is_plain() && numbers > PATIENCE.beyond;
    let mut centers = layout.centers;
    for (points, weights) in levels[..levels.len() - 1].iter().rev().take_while(|_| !stop()) {
        let mut layout = layout::Layout::new(problem, points, weights, &centers, &stop);
        let mut patience = Patience::default();
        momentum::descend(&mut layout, DESCENT.fine, |layout| !stop() && (!may_stop_short || patience.lasts(layout)));
        centers = layout.centers;
    }
    // Laying out all points takes about a hundred units of work for each, and twice their memory.
    let is_fine = levels.len() > 1 && levels[0].0.len() >= PATIENCE.enough * problem.k();
    let descends = !(may_stop_short && is_fine && 100.0 * problem.demand.len() as f64 > PATIENCE.work);
    drop(levels);

    let finisher = Finisher { problem, control, moves, timed_out, may_stop_short, sort: !plan.has_init };
    let solution = if descends { finisher.run(centers)? } else { finisher.score(&centers, Status::IterationLimit)? };
    if !plan.has_init {
        return Ok((solution, work));
    }
    // The search may have been misled by its aggregate, or cut short.
    let bar = Assignment::new(&problem.metric, &problem.demand, &seeded).cost(problem.weights());
    let mut solution = if solution.objective() <= bar { solution } else { finisher.run(seeded.clone())? };
    if solution.objective() > bar {
        solution = Solution::new(problem, problem.to_centers(&seeded), solution.status(), moves, control)?;
    }
    Ok((solution.with_start((seeded == given).then_some(bar)), work))
}

/// About the work of a descent on all points, with its test.
pub(crate) fn descent_work(problem: &Problem) -> f64 {
    let slowness = match problem.metric.kind {
        Kind::Euclidean | Kind::Sphere(_) => 1.0,
        Kind::Lp(_) => 10.0,
        Kind::General => 40.0,
        _ => 6.0,
    };
    let per_number = 20.0 + 0.3 * problem.k() as f64;
    slowness * problem.demand.len() as f64 * (700.0 + problem.metric.dimension as f64 * per_number)
}

/// Ever smaller aggregates of the demand. The last is the one to search, and may be the demand without its repeats.
fn levels(problem: &Problem, plan: &Plan) -> Vec<Level> {
    let (m, k) = (problem.demand.len(), problem.k());
    let on_sphere = problem.metric.is_spherical();
    let reduce =
        |points: &Points, weights: &[f64], size| aggregate(points, weights, size, plan.seed, on_sphere).to_points();
    // A longer search can tell finer differences.
    let core_seconds = |limit: Duration| limit.as_secs_f64() * rayon::current_num_threads() as f64;
    let effort =
        plan.time_limit.filter(|_| plan.is_timed).map_or(plan.effort, |limit| core_seconds(limit) / (0.02 * k as f64));
    let size = (effort.sqrt().clamp(1.0, 16.0) * (EFFORT.aggregate[0] * k).max(EFFORT.aggregate[1]) as f64) as usize;
    let size = if m <= 3 * size { m } else { size };
    let middle = (16 * size).max(m / 64);
    if m < 4 * middle || problem.metric.dimension > 3 {
        return vec![reduce(&problem.demand, problem.weights(), size)];
    }
    let middle = reduce(&problem.demand, problem.weights(), middle);
    let last = reduce(&middle.0, &middle.1, size);
    vec![middle, last]
}

/// The time to leave for the descent on all points: an estimate, but at most half of what there is.
fn reserve(problem: &Problem, end: Instant, begun: Instant) -> Duration {
    Duration::from_nanos(descent_work(problem) as u64).min(end.saturating_duration_since(begun) / 2)
}

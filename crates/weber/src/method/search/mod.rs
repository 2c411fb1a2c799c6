//! The default method: seeding, annealed relocation of centres, recombination, and a polish on all points.
//!
//! From the bottom up: a [`layout`] holds centres with their points and descends to a local optimum; a [`trial`]
//! relocates a centre and can be undone; a [`walk`] chains trials; [`anneal`] cools walks, in [`districts`], and keeps
//! their best parts by [`crossover`]; [`explore`] spends the [`budget`] on coolings; and [`levels`] and [`finish`] carry the
//! result over to all points. The numbers that steer them are in [`tuning`].

mod anneal;
mod budget;
mod crossover;
mod districts;
mod explore;
mod finish;
mod hartigan;
mod layout;
mod levels;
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
use crate::space::{Assignment, Kind};
use crate::{Error, Problem, Solution, Status};
use explore::Explorer;
use finish::Finisher;
use levels::Levels;
use tuning::PATIENCE;
use whitening::Whitening;

/// Says whether to stop.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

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
    /// Whether it looks beyond the nearest local optimum.
    fn explores(&self, problem: &Problem) -> bool {
        self.effort > 0.0 && !problem.is_convex()
    }

    /// Whether the input is large, and nothing asks for more than the default does.
    fn may_stop_short(&self, problem: &Problem) -> bool {
        let is_large = problem.demand.len() * problem.points().dimension() > PATIENCE.beyond;
        is_large && self.explores(problem) && self.effort <= 1.0 && !self.is_timed && !self.has_init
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
    let levels = Levels::new(problem, plan);
    let (points, weights) = levels.coarsest();
    let mut layout = seeding::seed(problem, points, weights, &start, &stop, rng);
    let seeded = layout.centers.clone();
    let (mut moves, mut work) = (0, 0.0);
    let explores = plan.explores(problem);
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
    let may_stop_short = plan.may_stop_short(problem);
    let mut centers = layout.centers;
    let descends = levels.refine(problem, &mut centers, plan, control);

    let finisher = Finisher { problem, control, moves, timed_out, may_stop_short, sort: !plan.has_init };
    let short = if may_stop_short { Status::IterationLimit } else { Status::TimeLimit };
    let solution = if descends { finisher.run(centers)? } else { finisher.score(&centers, short)? };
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

/// The time to leave for the descent on all points: an estimate, but at most half of what there is.
fn reserve(problem: &Problem, end: Instant, begun: Instant) -> Duration {
    Duration::from_nanos(descent_work(problem) as u64).min(end.saturating_duration_since(begun) / 2)
}

//! The default heuristic for the multi-source Weber problem: simulated annealing over relocations of centres.
//!
//! Local search is alternating location and allocation (Cooper, 1964). A move relocates one centre to a demand point, as
//! in the variable neighbourhood search of Brimberg, Hansen, Mladenović and Taillard (2000). Moves are accepted by
//! simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), and [`crossover`] merges solutions. The combination is ours.
//!
//! A [`layout`] holds the centres and their clusters, and descends to a local optimum. A [`trial`] is one move, which can
//! be undone, and a [`walk`] is a chain of them. [`anneal`] runs walks at falling temperatures, and [`explore`] spends the
//! [`budget`] on such runs. Large inputs are searched on an aggregate, from which [`levels`] and [`polish`] carry the
//! result over to all points. The parameters are in [`tuning`].
//!
//! In many dimensions, [`vectors`] takes the place of all but the last step.

mod anneal;
mod budget;
mod crossover;
mod districts;
mod explore;
mod layout;
mod levels;
mod momentum;
mod patience;
mod polish;
mod regroup;
mod seeding;
#[cfg(test)]
mod tests;
mod trial;
mod tuning;
mod vectors;
mod walk;
mod whitening;

use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::Start;
use crate::answer::Found;
use crate::context::Context;
use crate::space::{Assignment, Kind};
use crate::{Error, Problem, Status};
use explore::Explorer;
use levels::Levels;
use polish::Polish;
use tuning::stopping;
use whitening::Whitening;

/// Returns whether to stop.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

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

/// Whether a default search may stop just short of a local optimum.
pub(crate) fn is_large(problem: &Problem) -> bool {
    problem.demand.len() * problem.points().dimension() > stopping::LARGE_INPUT
}

/// Searches for k free centres that minimise the weighted sum of distances.
pub(crate) fn solve(problem: &Problem, start: Start, context: Context) -> Result<Found, Error> {
    let Start { centers: mut start, is_binding, .. } = start;
    let (n, fixed) = (problem.metric.dimension, problem.fixed().len());
    // Without effort, or on a convex problem, one descent is all there is to do.
    let explores = context.effort > 0.0 && !problem.is_convex();
    let mut polish = Polish { problem, context, moves: 0, timed_out: false, may_stop_short: false, sort: !is_binding };
    if let Some(whitening) = (!is_binding).then(|| Whitening::of(problem)).flatten()
        && let Some(euclidean) = whitening.problem(problem)
    {
        let Found { centers, iterations, status, work, .. } =
            solve(&euclidean, Start { is_binding, ..Start::new(problem, whitening.forth(&start)) }, context)?;
        start.truncate(fixed * n);
        start.extend(centers[fixed..].iter().flat_map(|x| whitening.back(x)));
        (polish.moves, polish.timed_out) = (iterations, status == Status::TimeLimit);
        return Ok(Found {
            work,
            ..if status == Status::Converged { polish.run(start)? } else { polish.score(&start, status)? }
        });
    }
    polish.may_stop_short =
        is_large(problem) && !problem.is_convex() && context.effort <= 1.0 && !context.is_timed && !is_binding;
    let given = start.clone();
    problem.make_feasible(&mut start);
    let searched = if vectors::suits(problem) { search_vectors(&mut polish, &start, explores)? } else { None };
    let (mut found, seeded) = match searched {
        Some(searched) => searched,
        None => anneal_and_refine(&mut polish, &start, explores)?,
    };
    if is_binding {
        // The search may have been misled by its aggregate, or cut short.
        let (work, start_cost) =
            (found.work, Assignment::new(&problem.metric, &problem.demand, &seeded).cost(problem.weights()));
        if found.objective() > start_cost {
            found = polish.run(seeded.clone())?;
        }
        if found.objective() > start_cost {
            found = Found { status: found.status, ..Found::tested(problem, problem.to_centers(&seeded), context)? };
        }
        (found.work, found.start_objective) = (work, (seeded == given).then_some(start_cost));
    }
    Ok(Found { iterations: polish.moves, ..found })
}

/// The answer, and k centres that begin with the feasible `start` and were not moved.
type Searched = (Found, Vec<f64>);

fn anneal_and_refine(polish: &mut Polish, start: &[f64], explores: bool) -> Result<Searched, Error> {
    let (problem, context) = (polish.problem, polish.context);
    let (begun, rng) = (Instant::now(), &mut Rng::seed_from_u64(context.seed));
    let stop = || context.control.is_over(Duration::ZERO);
    let levels = Levels::new(problem, polish.may_stop_short, context);
    let (points, weights) = levels.coarsest();
    let mut layout = seeding::seed(problem, points, weights, start, &stop, rng);
    let (seeded, mut work) = (layout.centers.clone(), 0.0);
    if explores {
        let fixed = &start[..problem.fixed().len() * problem.metric.dimension];
        let fresh = |rng: &mut Rng| seeding::seed(problem, points, weights, fixed, &stop, rng);
        // The first moves gain the most, so they get some time even just past the deadline.
        let earliest = Instant::now() + begun.elapsed() / 3;
        let latest = |end: Instant| end.checked_sub(reserve(problem, end, begun)).unwrap_or(begun);
        let context = Context { deadline: context.deadline.map(|end| latest(end).max(earliest)), ..context };
        (layout, polish.moves, work) = Explorer { problem, context, work: None, fresh: &fresh }.run(layout, rng);
    }
    polish.timed_out = context.is_timed && explores && layout.cost() > 0.0;
    let mut centers = layout.centers;
    if explores {
        vectors::refine(problem, &mut centers, polish.may_stop_short, context);
    }
    let descends = levels.refine(problem, &mut centers, context);
    let cut_short = if polish.may_stop_short { Status::IterationLimit } else { Status::TimeLimit };
    let found = if descends { polish.run(centers)? } else { polish.score(&centers, cut_short)? };
    Ok((Found { work, ..found }, seeded))
}

/// `None` if the points need the precision of the general search.
fn search_vectors(polish: &mut Polish, start: &[f64], explores: bool) -> Result<Option<Searched>, Error> {
    let (problem, context) = (polish.problem, polish.context);
    let is_complete = start.len() == problem.k() * problem.metric.dimension;
    let anneal = |summary: &Problem, work: f64, seed: u64| {
        let (rng, stop) = (&mut Rng::seed_from_u64(seed), || context.control.is_over(Duration::ZERO));
        let fresh = |rng: &mut Rng| seeding::seed(summary, &summary.demand, summary.weights(), &[], &stop, rng);
        let context = context.child(0.2).auxiliary(1.0);
        Explorer { problem: summary, context, work: Some(work), fresh: &fresh }.run(fresh(rng), rng).0.centers
    };
    let outcome = match is_complete && !explores {
        true => Some(vectors::Outcome::unsearched(problem, start)),
        false => vectors::search(problem, start, polish.may_stop_short, &anneal, context),
    };
    let Some(outcome) =
        outcome.or_else(|| problem.demand.is_sparse().then(|| vectors::Outcome::unsearched(problem, start)))
    else {
        return Ok(None);
    };
    // A search that reaches the cost 0 does not use its time.
    (polish.moves, polish.timed_out) = (outcome.moves, context.is_timed && explores && !outcome.is_free_of_cost);
    let seeded = if polish.sort { Vec::new() } else { [start, &outcome.centers[start.len()..]].concat() };
    let found = polish.run_on_vectors(outcome.centers, outcome.is_settled)?;
    Ok(Some((Found { work: outcome.work, ..found }, seeded)))
}

/// Estimates the work of a descent on all points, with its optimality test.
pub(crate) fn descent_work(problem: &Problem) -> f64 {
    let slowness = match problem.metric.kind {
        Kind::Euclidean | Kind::Sphere(_) | Kind::Cosine => 1.0,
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

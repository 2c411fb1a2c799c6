//! The multi-source Weber problem, with a proof: k free centres that minimise the sum of costs, with no limits.
//!
//! The heuristic in `search` gives the upper bound and the Lagrangian relaxation in `bound` gives the lower one. This
//! module divides a run's budget between the two, and [`gap_closing`] passes their results to each other.

mod gap_closing;

use super::bound::{self, GivenPrices, work_in};
use super::{Given, Start, search};
use crate::answer::{Found, LowerBound};
use crate::context::Context;
use crate::{Error, Gap, Problem, Status};
use gap_closing::{GapClosing, convex_bound};

/// The fraction of a run that goes to the bound if no gap is requested.
const BOUND_FRACTION: f64 = 0.2;

/// The work that the bound gets in any case. That of a check gets more for each point, up to a maximum.
const MIN_WORK: f64 = 2e7;
const CHECK_WORK_PER_POINT: f64 = 2e5;
const MAX_CHECK_WORK: f64 = 2e8;

/// The effort of the search that gives a check's bound its start, unless a gap is requested.
const RIVAL_EFFORT: f64 = 0.1;

/// On up to this many points the bound runs early, after this fraction of a search, since it may make the rest needless.
const EARLY_POINTS: usize = 20_000;
const EARLY_FRACTION: f64 = 0.04;

/// Solves the problem as if it had no limits on distance or load.
pub(crate) fn solve(problem: &Problem, start: Start, context: Context) -> Result<Found, Error> {
    let shown = if problem.allocation.max_distance.is_some() { context.silent() } else { context };
    search_and_bound(&problem.plain(), start, shown.scaled(problem.cost_scale()))?.rescaled(problem, context)
}

/// Scores, tests and bounds the centres as if the problem had no limits on distance or load.
pub(crate) fn check(problem: &Problem, Given { network, prices }: Given, context: Context) -> Result<Found, Error> {
    let (scale, plain) = (problem.cost_scale(), &problem.plain());
    let prices = prices.map(|given| given.unscaled(scale));
    let found = Found::tested(plain, network.centers, context)?;
    with_bound(plain, found, prices.as_ref(), context.scaled(scale))?.rescaled(problem, context)
}

/// k centres within their constraints, for another method to start from: `start` if it has that many, and otherwise the
/// result of a short search.
pub(crate) fn rough_centers(problem: &Problem, mut start: Vec<f64>, context: Context) -> Result<Vec<f64>, Error> {
    let (n, k) = (problem.metric.dimension, problem.fixed().len() + problem.distinct);
    problem.make_feasible(&mut start);
    if start.len() < k * n {
        let (plain, context) = (problem.plain().with_k(k)?, context.child(0.2).auxiliary(0.05));
        start = search::solve(&plain, Start::new(problem, start), context)?.working(problem)?;
    }
    // Under load limits there may be more centres than points.
    let more = (0..problem.demand.len()).cycle().take(problem.k() - start.len() / n);
    start.extend(more.flat_map(|point| problem.demand.coordinates(point)));
    problem.make_feasible(&mut start);
    Ok(start)
}

fn search_and_bound(problem: &Problem, start: Start, context: Context) -> Result<Found, Error> {
    let Context { effort, gap, control, .. } = context;
    let search = |context| search::solve(problem, start.clone(), context);
    let min_work = bound::least_work(problem).unwrap_or(f64::INFINITY);
    let is_affordable = context.deadline_after(BOUND_FRACTION).is_none_or(|end| work_in(end) >= min_work);
    if min_work.is_infinite() || !(gap.is_requested() || gap.is_auto() && is_affordable && !problem.is_convex()) {
        return Ok(with_convex_bound(problem, search(context)?, context));
    }
    let is_early = effort > 0.0 && problem.demand.len() <= EARLY_POINTS && problem.points().dimension() <= 3;
    let first = match (is_early, gap) {
        (true, _) => {
            Context { effort: EARLY_FRACTION * effort.min(1.0), is_timed: false, ..context.child(EARLY_FRACTION) }
        }
        (false, Gap::Auto) => Context { effort, ..context.child(1.0 - BOUND_FRACTION) },
        (false, _) => Context { effort, is_timed: false, ..context.child(0.5) },
    };
    let bound_deadline = context.deadline_after(if is_early { EARLY_FRACTION + BOUND_FRACTION } else { 1.0 });
    control.begin_phase(if is_early { EARLY_FRACTION } else { 1.0 - BOUND_FRACTION });
    let found = search(first)?;
    // The work of a whole search.
    let work = search::descent_work(problem) + found.work * if is_early { effort / first.effort } else { 1.0 };
    let mut closing = GapClosing::new(problem, found, effort > 0.0, context);

    if gap.is_auto() {
        let deadline = bound_deadline.filter(|_| effort > 0.0);
        let allowed = if deadline.is_some() { f64::INFINITY } else { (work * BOUND_FRACTION).max(MIN_WORK) };
        control.begin_phase(BOUND_FRACTION);
        let most = if effort > 0.0 { bound::useful_work(problem) } else { 0.0 };
        if allowed.max(most) >= min_work {
            closing.prove_usefully(allowed, most, deadline)?;
        }
        if is_early && closing.is_open() {
            control.begin_phase(1.0);
            closing.offer(search(context)?, true);
        }
        return Ok(closing.into_found());
    }
    control.begin_phase(1.0);
    // Before any branching comes a full search, since a poor answer may be what keeps the gap open.
    closing.prove(f64::INFINITY, None, |prover| !prover.has_branched() && (prover.work as f64) < work)?;
    if is_early && closing.is_open() {
        closing.offer(search(Context { effort, is_timed: false, ..context.child(1.0 / 3.0) })?, true);
    }
    closing.branch_and_bound(|closing, slice| {
        let effort = (0.25 * effort * slice / work).min(1e6);
        closing.search_again(start.is_binding, Context { effort, is_timed: false, ..context })
    })?;
    if context.deadline.is_some() {
        closing.search_again(start.is_binding, context)?;
    }
    Ok(closing.into_found())
}

/// Bounds a plain problem without changing the answer. A caller's `prices` are tried first.
pub(crate) fn with_bound(
    problem: &Problem,
    found: Found,
    prices: Option<&GivenPrices>,
    context: Context,
) -> Result<Found, Error> {
    let is_needless = context.gap == Gap::None || context.gap.is_auto() && prices.is_none() && problem.is_convex();
    let Some(min_work) = bound::least_work(problem).filter(|_| !is_needless) else {
        return Ok(with_convex_bound(problem, found, context));
    };
    let mut closing = GapClosing::new(problem, found, false, context);
    prices.into_iter().for_each(|prices| closing.take_prices(prices));
    let work = (MIN_WORK + CHECK_WORK_PER_POINT * problem.demand.len() as f64).min(MAX_CHECK_WORK);
    if !closing.is_open() || !context.gap.is_requested() && min_work > work.max(bound::useful_work(problem)) {
        return Ok(closing.into_found());
    }
    // The prices start from a solution and aim at its cost, so a poor one would weaken the bound.
    let fresh = Start::new(problem, problem.fixed_places());
    let effort = if context.gap.is_requested() { 1.0 } else { RIVAL_EFFORT };
    closing.offer(search::solve(problem, fresh, Context { effort, ..context.child(0.2).untimed().silent() })?, false);
    if context.gap.is_requested() {
        closing.branch_and_bound(|_, _| Ok(()))?;
    } else {
        closing.prove_usefully(work, bound::useful_work(problem), None)?;
    }
    Ok(closing.into_found())
}

fn with_convex_bound(problem: &Problem, found: Found, context: Context) -> Found {
    let lower = convex_bound(problem, &found).filter(|_| context.gap != Gap::None && found.status != Status::NotFinite);
    found.with_bound(lower.map(LowerBound::new), context)
}

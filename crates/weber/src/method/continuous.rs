//! Large problems with candidates, by way of their continuous relaxation: the same problem with free centres.
//!
//! Under load limits, or among very many candidates, free centres move far more cheaply than sites are exchanged. The
//! candidates nearest to them are the start, and their bound holds for the candidates too.

use std::time::Duration;

use super::{Solve, Start};
use crate::answer::{Found, LowerBound};
use crate::context::Context;
use crate::{Error, Gap, Problem};

/// With fewer points, or less time, the search among the candidates does better alone.
const MIN_POINTS: usize = 5000;
const MIN_TIME: Duration = Duration::from_secs(3);

/// Without load limits, only unit costs, a service level or unserved demand on this many pairs call for it.
const MIN_PAIRS: f64 = 5e7;

/// The fraction of the time that the free centres get, and of the work that the candidates still get.
const FREE_TIME: f64 = 0.4;
const LATER_WORK: f64 = 0.5;

/// `solve` takes a problem with candidates, or one without.
pub(crate) fn solve(solve: Solve, problem: &Problem, start: Start, context: Context) -> Result<Found, Error> {
    let pairs = problem.demand.len() as f64 * problem.require_candidates()?.origins.len() as f64;
    let is_worthwhile = (problem.allocation.capacities.is_some() || problem.has_delivery_terms() && pairs >= MIN_PAIRS)
        && problem.demand.len() >= MIN_POINTS
        && start.sites.is_empty()
        && context.effort > 0.0
        && context.time_left().is_none_or(|left| left >= MIN_TIME);
    let gap = if context.gap == Gap::None { Gap::None } else { Gap::Auto };
    let first = Context { gap, ..context.child(FREE_TIME).with_effort(context.effort).untimed().silent() };
    let relaxed = is_worthwhile.then(|| problem.without_candidates()).flatten();
    let Some(Ok(free)) = relaxed.map(|it| solve(&it, Start::new(&it, it.fixed_places()), first)) else {
        return solve(problem, start, context);
    };
    let nearest = problem.require_candidates()?.nearest(problem, &free.centers[problem.fixed().len()..])?;
    let start = Start { sites: nearest.iter().map(|it| it.site).collect(), ..start };
    let later = if context.gap.is_requested() { context } else { context.with_effort(LATER_WORK * context.effort) };
    let mut found = solve(problem, start, later)?;
    let relaxed = free.bound.map(|bound| LowerBound::new(bound.lower));
    let bound = found.bound.take().map(|own| own.or_better(relaxed.clone())).or(relaxed);
    Ok(found.with_bound(bound, context))
}

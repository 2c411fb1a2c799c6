//! The one place that chooses a method for a problem.

use discrete::Objective;

use super::simplified;
use crate::answer::{Found, Network};
use crate::context::Context;
use crate::method::bound::GivenPrices;
use crate::method::{Check, Given, Solve, Start, candidates, continuous, count, minisum, paper, pool, trimmed};
use crate::model::{Count, Sites};
use crate::{Error, Gap, Problem};

/// The method for a given number of facilities, and its check.
fn method(problem: &Problem, gap: Gap) -> (Solve, Check) {
    let is_trimmed = problem.allocation.is_unlimited() && !problem.cost.has_unit_costs();
    match (&problem.sites, &problem.allocation, problem.objective) {
        (Sites::Discrete(_), ..) => (candidates::solve, candidates::check),
        (_, allocation, Objective::Sum) if is_trimmed && !allocation.may_leave() => (minisum::solve, minisum::check),
        (.., Objective::Sum) if is_trimmed && !pool::would_bound(problem, gap) => (trimmed::solve, trimmed::check),
        (_, allocation, Objective::Cover { .. }) if allocation.capacities.is_some() => {
            (pool::cover::solve, pool::cover::check)
        }
        _ => (pool::solve, pool::check),
    }
}

pub(super) fn check(
    problem: &Problem,
    network: &Network,
    prices: Option<&GivenPrices>,
    context: Context,
) -> Result<Found, Error> {
    simplified::run(problem, context, |simple, unit_cost, context| {
        let prices = prices.map(|given| given.less(unit_cost, problem.weights()));
        method(simple, context.gap).1(simple, Given { network: network.clone(), prices: prices.as_ref() }, context)
    })
}

/// Runs the method for the problem, or the `paper`'s if the caller chose one.
pub(super) fn solve(
    problem: &Problem,
    start: Start,
    paper: Option<paper::Settings>,
    context: Context,
) -> Result<Found, Error> {
    if let Some(paper) = paper {
        let gap = if context.gap.is_auto() { Gap::None } else { context.gap };
        return minisum::with_bound(problem, paper.solve(problem, start, context)?, None, Context { gap, ..context });
    }
    simplified::run(problem, context, |problem, _, context| {
        let solve: Solve = |problem, start, context| method(problem, context.gap).0(problem, start, context);
        let start = start.clone();
        if let Some(obstacle) = problem.sites.candidates().is_none().then(|| problem.load_obstacle()).flatten() {
            return Err(Error::Impossible(obstacle));
        }

        match (&problem.sites, problem.count) {
            (Sites::Continuous, Count::Fewest) => count::fewest(solve, problem, start, context),
            (Sites::Continuous, Count::Cheapest) => count::cheapest(solve, problem, start, context),
            (Sites::Discrete(_), _) => continuous::solve(solve, problem, start, context),
            (_, Count::Given(_)) => solve(problem, start, context),
        }
    })
}

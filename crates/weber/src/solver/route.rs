//! The one place that chooses a method for a problem.

use discrete::Objective;

use crate::answer::Found;
use crate::context::Context;
use crate::method::{Check, Solve, Start, candidates, count, minisum, paper, pool};
use crate::model::{Count, Sites};
use crate::{Error, Gap, Problem};

/// The method for a given number of facilities, and its check.
pub(super) fn method(problem: &Problem) -> (Solve, Check) {
    match (&problem.sites, &problem.allocation, problem.objective) {
        (Sites::Discrete(_), ..) => (candidates::solve, candidates::check),
        (_, allocation, Objective::Sum) if allocation.is_unlimited() => (minisum::solve, minisum::check),
        _ => (pool::solve, pool::check),
    }
}

/// Runs the method for the problem, or the `paper`'s if the caller chose one.
pub(super) fn solve(
    problem: &Problem,
    start: Start,
    paper: Option<paper::Settings>,
    context: Context,
) -> Result<Found, Error> {
    let (solve, _) = method(problem);
    match (paper, &problem.sites, problem.count) {
        (Some(paper), ..) => {
            let gap = if context.gap.is_auto() { Gap::None } else { context.gap };
            minisum::with_bound(problem, paper.solve(problem, start, context)?, None, Context { gap, ..context })
        }
        (None, Sites::Continuous, Count::Fewest) => count::fewest(solve, problem, start, context),
        (None, Sites::Continuous, Count::Cheapest) => count::cheapest(solve, problem, start, context),
        (None, Sites::Discrete(_), _) | (None, _, Count::Given(_)) => solve(problem, start, context),
    }
}

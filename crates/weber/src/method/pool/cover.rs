//! Maximal covering under capacities, as a sum: a point is served from within the distance or not at all, and leaving
//! it costs far more than any trip.

use discrete::Objective;

use crate::answer::optimality::Reason;
use crate::answer::{Found, LowerBound};
use crate::context::Context;
use crate::method::{Given, Start};
use crate::{Error, Gap, Optimality, Problem};

/// The highest price of unserved weight, relative to the cost of the longest trip.
const MAX_PRICE: f64 = 1e5;

/// The fraction of the work that goes to the problem without capacities, which gives a start and a bound.
const UNCAPACITATED: f64 = 0.35;

pub(crate) fn solve(problem: &Problem, start: Start, context: Context) -> Result<Found, Error> {
    let relaxed = uncapacitated(problem, start.clone(), context);
    let start = match &relaxed {
        Some(relaxed) if !start.is_binding => {
            Start { is_binding: false, ..Start::new(problem, relaxed.working(problem)?) }
        }
        _ => start,
    };
    let sum = as_sum(problem);
    let found = super::solve(&sum, start, context.silent())?;
    Ok(restated(problem, &sum, found, relaxed, context))
}

pub(crate) fn check(problem: &Problem, given: Given, context: Context) -> Result<Found, Error> {
    let start = Start::new(problem, problem.fixed_places());
    let relaxed = (context.gap != Gap::None).then(|| uncapacitated(problem, start, context.for_check())).flatten();
    let sum = as_sum(problem);
    let found = super::check(&sum, Given { prices: None, ..given }, context.silent())?;
    Ok(restated(problem, &sum, found, relaxed, context))
}

fn uncapacitated(problem: &Problem, start: Start, context: Context) -> Option<Found> {
    let relaxed = problem.uncapacitated();
    relaxed.check_solvable().and_then(|()| super::solve(&relaxed, start, context.child(UNCAPACITATED).silent())).ok()
}

fn as_sum(problem: &Problem) -> Problem {
    let within = if let Objective::Cover { within } = problem.objective { within } else { 0.0 };
    let lightest = problem.weights().iter().copied().filter(|&weight| weight > 0.0).fold(f64::MAX, f64::min);
    let length = if within > 0.0 { within } else { problem.diameter_cost().max(1.0) };
    let mut sum = problem.clone();
    let price = length * (4.0 * problem.total_weight / lightest).min(MAX_PRICE);
    (sum.objective, sum.cost.rate, sum.allocation) =
        (Objective::Sum, 1.0, problem.allocation.within_or_at(within, price));
    sum
}

/// Turns what was `found` for the `sum` into an answer to the problem. `relaxed` is that without capacities.
fn restated(problem: &Problem, sum: &Problem, mut found: Found, relaxed: Option<Found>, context: Context) -> Found {
    let (longest, price) = (sum.distance_limit(), sum.allocation.price_of(1.0));
    let total = problem.total_weight;
    // A solution that leaves the weight u costs at most price · u + longest · (total − u).
    let priced = found.bound.take().map_or(0.0, |bound| (bound.lower - longest * total) / (price - longest));
    let capacity: f64 = (0..problem.k()).map(|center| problem.capacity_of(center)).sum();
    let overflow = if problem.allocation.loads().is_none() { total - capacity * (1.0 + 1e-11) } else { 0.0 };
    let lower = priced.max(overflow).max(relaxed.and_then(|it| it.bound).map_or(0.0, |bound| bound.lower)).max(0.0);
    let is_whole = !problem.allocation.is_split() && problem.weights().iter().all(|weight| weight.fract() == 0.0);
    let lower = if is_whole { (lower - 1e-9 * total).ceil().max(lower) } else { lower };
    found.score.facilities.iter_mut().for_each(|it| it.shadow_price = it.shadow_price.map(|dual| dual / price));
    found.score.charge(problem, &[]);
    let found = Found { optimality: Optimality::undecided(Reason::NoTest), start_objective: None, ..found };
    found.with_bound(Some(LowerBound::new(lower)), context)
}

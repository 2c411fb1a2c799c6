//! Runs a method on a problem without the terms that make no difference to it, and restates the answer.

use crate::answer::{Found, LowerBound};
use crate::context::Context;
use crate::model::{CostScale, Simplified, serving_all};
use crate::{Error, Problem};

/// `method` gets the problem to run on, and the unit cost that was taken out of it.
pub(super) fn run(
    problem: &Problem,
    context: Context,
    method: impl Fn(&Problem, f64, Context) -> Result<Found, Error>,
) -> Result<Found, Error> {
    if let Some(Simplified { problem: simple, unit_cost }) = Simplified::of(problem) {
        let shift = CostScale { factor: 1.0, offset: unit_cost * problem.total_weight };
        let found =
            serve_all_or(&simple, context.scaled(shift), |problem, context| method(problem, unit_cost, context))?;
        return restated(problem, found, unit_cost, context);
    }
    serve_all_or(problem, context, |problem, context| method(problem, 0.0, context))
}

/// Tries to serve every point first, if leaving the lightest would cost more than serving them all is likely to. If it
/// does, no better solution leaves any, so the answer holds with its verdict and its bound.
fn serve_all_or(
    problem: &Problem,
    context: Context,
    method: impl Fn(&Problem, Context) -> Result<Found, Error>,
) -> Result<Found, Error> {
    if let Some((all, least)) = serving_all(problem)
        && let Ok(found) = method(&all, context)
        && found.objective() <= least
    {
        return Ok(found);
    }
    method(problem, context)
}

fn restated(problem: &Problem, mut found: Found, unit_cost: f64, context: Context) -> Result<Found, Error> {
    let shift = CostScale { factor: 1.0, offset: unit_cost * problem.total_weight };
    let places = if problem.points().dimension() > 0 { found.working(problem)? } else { Vec::new() };
    found.score.charge(problem, &places);
    let bound = found.bound.take().map(|bound| {
        let mut bound: LowerBound = bound.scaled(shift);
        bound
            .prices
            .iter_mut()
            .flatten()
            .zip(problem.weights())
            .for_each(|(price, weight)| *price += unit_cost * weight);
        bound
    });
    let start_objective = found.start_objective.map(|cost| shift.apply(cost));
    Ok(Found { optimality: found.optimality.scaled(shift), start_objective, ..found }.with_bound(bound, context))
}

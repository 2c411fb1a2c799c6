//! The stages of a run with delivery terms but no side constraints, which is one run on the restated problem; and
//! maximal covering under capacities, which is two.

use super::context::Context;
use crate::Sides;
use crate::bound::{Certificate, checked_bound};
use crate::budget::Budget;
use crate::delivery::{Network, Restated, SideConstraints, Tariff};
use crate::sum::CostFunction;
use crate::tuning::WORK;
use crate::{Error, Exchange, Objective, Problem, Solution};

/// The highest price of unserved weight with which ties are broken, relative to the covering distance.
const MAX_PRICE: f64 = 1e7;

/// A run on a problem without delivery terms.
type Run<'a> = &'a dyn Fn(&Problem, Context) -> Result<Solution, Error>;

pub(super) fn solve(problem: &Problem, context: Context) -> Result<Solution, Error> {
    optimise(problem, context, &super::solve)
}

pub(super) fn check(problem: &Problem, open: &[u32], context: Context) -> Result<Solution, Error> {
    optimise(problem, context, &|problem, context| super::evaluate(problem, open, context))
}

pub(super) fn prove(problem: &Problem, prices: &[f64], budget: Budget) -> Option<Certificate> {
    let restated = (problem.objective == Objective::Sum)
        .then(|| Restated::new(problem, Tariff::new(problem, Sides::default())))?;
    super::prove(&restated.problem(), prices, budget)
}

fn optimise(problem: &Problem, context: Context, run: Run) -> Result<Solution, Error> {
    let Objective::Cover { within } = problem.objective else {
        return restated(problem, Tariff::new(problem, Sides::default()), context, run);
    };
    let covering = Tariff { served: CostFunction::linear(0.0, within), unserved: Some(1.0) };
    let first = restated(problem, covering, context.part(WORK.covering_fraction), run)?;
    // Leaving the lightest point uncovered must outweigh any saving in distance, as far as precision allows.
    let weights = || (0..problem.costs.points()).map(|point| problem.weight(point)).filter(|&weight| weight > 0.0);
    let price = (2.0 * weights().sum::<f64>() / weights().fold(f64::MAX, f64::min)).min(MAX_PRICE);
    let shortest =
        Tariff { served: CostFunction::linear(1.0, within), unserved: Some(price * within + f64::MIN_POSITIVE) };
    let start = first.sites()[problem.fixed.len()..].iter().map(|&site| site as u32).collect();
    let second =
        Context { start, gap_tolerance: 1e-10, budget: context.budget.at_most(WORK.ties.max).silent(), ..context };
    let second =
        restated(problem, shortest, second, run).ok().filter(|it| it.objective() <= first.objective() * (1.0 + 1e-12));
    let (lower, is_best_assignment) = (first.lower, first.is_best_assignment);
    let shadow_prices =
        second.as_ref().filter(|it| it.sites() == first.sites()).map(|_| first.sharing().shadow_prices.clone());
    let mut best = second.map_or(first, |second| second.with_shadow_prices(shadow_prices.unwrap_or_default()));
    best.lower = lower.and_then(|lower| checked_bound(lower, best.objective()));
    (best.certificate, best.exchange, best.is_best_assignment) = (None, Exchange::Unknown, is_best_assignment);
    Ok(best)
}

/// Runs on the problem restated with this tariff, and translates the solution.
fn restated(problem: &Problem, tariff: Tariff, context: Context, run: Run) -> Result<Solution, Error> {
    let (restated, budget) = (Restated::new(problem, tariff), context.budget);
    let found = run(&restated.problem(), context)?;
    let real = |sites: &[usize]| Vec::from_iter(sites.iter().copied().filter(|&site| restated.is_real(site)));
    let new = Vec::from_iter(real(found.sites())[problem.fixed.len()..].iter().map(|&site| site as u32));
    let sharing = match problem.has_limits() {
        true => restated.without_dummy(found.sites().iter().copied(), found.sharing().clone()),
        // A point that costs as much to serve as to leave is served.
        false => Network::new(&SideConstraints::new(problem), &new, Sides::default()).share(0.0, budget)?.sharing,
    };
    let mut solution = Solution::new(problem, &new, Some(sharing), budget)?;
    solution.exchange = match found.exchange {
        Exchange::Saves { sites, objective } => Exchange::Saves { sites: real(&sites), objective },
        exchange => exchange,
    };
    (solution.lower, solution.certificate) = (found.lower, found.certificate);
    (solution.least_k, solution.is_best_assignment) = (found.least_k, found.is_best_assignment);
    Ok(solution)
}

//! The stages of a run with load limits: the number of sites, the initial sites, and the capacitated search.

use super::context::Context;
use super::uncapacitated;
use crate::bound::{Certificate, checked_bound};
use crate::budget::Budget;
use crate::capacity::{self, Model, Outcome, Settings, pool};
use crate::cover::Fewest;
use crate::tuning::WORK;
use crate::{Error, Obstacle, Problem, Solution};

pub(super) fn solve(problem: &Problem, mut context: Context) -> Result<Solution, Error> {
    let model = Model::new(problem);
    model.check()?;
    if problem.wants_fewest() {
        let Count { k, start, least } = fewest(problem, &model, &mut context)?;
        let mut solution = solve(&problem.k(k), Context { start, ..context })?;
        solution.least_k = Some(least);
        return Ok(solution);
    }
    let (start, lower) = first_sites(problem, &context)?;
    let (own, rng) = (settings(&context, context.gap_tolerance), &mut context.rng);
    let pooled =
        pool::is_needed(&model, start.len()).then(|| pool::minimise(&model, start.clone(), own, rng)).flatten();
    let outcome = pooled.map_or_else(|| capacity::minimise(&model, start, own, rng), Ok)?;
    let lower = outcome.lower.and_then(|own| checked_bound(own.max(lower), outcome.best.cost));
    finish(&model, Outcome { lower, ..outcome }, &context)
}

/// Finds the best assignment to the fixed sites and `open`.
pub(super) fn check(problem: &Problem, open: &[u32], mut context: Context) -> Result<Solution, Error> {
    let sites = Vec::from_iter(problem.fixed.iter().copied().chain(open.iter().map(|&site| site as usize)));
    let model = Model::new(&problem.fixed(&sites));
    model.check()?;
    let Outcome { best, lower, .. } = capacity::minimise(
        &model,
        model.problem.fixed_sites(),
        settings(&context, context.gap_tolerance),
        &mut context.rng,
    )?;
    let is_best = closes_gap(lower, best.cost);
    let sharing =
        capacity::sharing(&model, best, &model.problem.fixed_sites(), context.budget.ignoring_deadline(f64::INFINITY));
    let mut solution = Solution::new(problem, open, Some(sharing), context.budget)?;
    solution.is_best_assignment = is_best;
    Ok(solution)
}

pub(super) fn price(problem: &Problem, prices: Option<&[f64]>, mut context: Context) -> Result<Solution, Error> {
    let (model, start) = (Model::new(problem), [problem.fixed_sites(), context.start.clone()].concat());
    let outcome = capacity::minimise(
        &model,
        start,
        Settings { searches: false, prices, ..settings(&context, context.gap_tolerance) },
        &mut context.rng,
    )?;
    finish(&model, outcome, &context)
}

pub(super) fn prove(problem: &Problem, prices: &[f64], budget: Budget) -> Option<Certificate> {
    capacity::prove(&Model::new(problem), prices, budget)
}

/// The first flow may run past the time limit, because there is no solution without it.
fn settings<'a>(context: &Context<'a>, gap_tolerance: f64) -> Settings<'a> {
    Settings {
        gap_tolerance,
        searches: true,
        prices: None,
        budget: context.budget.part(WORK.before_polish),
        reserve: context.budget.ignoring_deadline(WORK.feasibility),
    }
}

/// The initial sites, and a lower bound on the cost. If the caller's start is incomplete, both come from the problem
/// without load limits.
fn first_sites(problem: &Problem, context: &Context) -> Result<(Vec<u32>, f64), Error> {
    if context.start.len() >= problem.count().min && (!context.start.is_empty() || problem.count().max == 0) {
        return Ok(([problem.fixed_sites(), context.start.clone()].concat(), 0.0));
    }
    let work = WORK.without_bound.per_point * problem.costs.points() as f64;
    let budget = context.budget.part(WORK.uncapacitated_start).at_most(work).silent();
    let free =
        uncapacitated::solve(&problem.without_limits(), Context { budget, gap_tolerance: 1e-3, ..context.part(1.0) })?;
    Ok((free.sites().iter().map(|&site| site as u32).collect(), free.lower.unwrap_or(0.0)))
}

/// The smallest feasible number of sites that was found.
struct Count {
    /// That number, the fixed sites included.
    k: usize,
    /// The new sites of a feasible solution.
    start: Vec<u32>,
    /// A lower bound on `k`.
    least: usize,
}

/// Tries increasing numbers of sites until one has a feasible solution.
fn fewest(problem: &Problem, model: &Model, context: &mut Context) -> Result<Count, Error> {
    let (fixed, most) = (problem.fixed.len(), problem.costs.sites());
    let Fewest { sites: cover, least: reaching } =
        uncapacitated::fewest(&problem.without_limits(), &mut context.part(0.3))?;
    let mut least = (fixed + model.least_count().max(reaching)).max(1);
    let (mut k, mut misses, mut obstacle) = (least.max(fixed + cover.len()), 0, Obstacle::Packing);
    while k <= most {
        let (problem, budget) = (problem.k(k), context.budget.part(WORK.count_fraction / 3.0).silent());
        let model = Model::new(&problem);
        let attempt = model.check().and_then(|()| {
            let (start, _) = first_sites(&problem, &Context { start: cover.clone(), budget, ..context.part(1.0) })?;
            let reserve = budget.ignoring_deadline(WORK.feasibility / 8.0);
            capacity::minimise(
                &model,
                start,
                Settings { gap_tolerance: 1.0, searches: true, prices: None, budget, reserve },
                &mut context.rng,
            )
        });
        match attempt {
            Ok(found) => {
                let new = found.best.sites.into_iter().filter(|&site| !problem.fixed.contains(&(site as usize)));
                return Ok(Count { k, start: new.collect(), least });
            }
            // More sites would only raise the total minimum load.
            Err(Error::Impossible(reason @ Obstacle::MinLoad { .. })) if k == least => {
                return Err(Error::Impossible(if misses == 0 { reason } else { obstacle }));
            }
            Err(Error::Impossible(Obstacle::MinLoad { .. })) => break,
            Err(Error::Impossible(_)) if k == least => (least, obstacle) = (k + 1, Obstacle::Packing),
            Err(Error::Impossible(_) | Error::Unsolved) if !context.budget.ignoring_deadline(1.0).is_stopped() => {}
            Err(error) => return Err(error),
        }
        misses += 1;
        k = if k == least - 1 || k == most { k + 1 } else { (k + 1 + misses * misses / 8).min(most) };
    }
    Err(if least > most { Error::Impossible(obstacle) } else { Error::Unsolved })
}

fn finish(model: &Model, Outcome { best, lower, certificate }: Outcome, context: &Context) -> Result<Solution, Error> {
    let problem = &model.problem;
    let mut new = Vec::from_iter(best.sites.iter().copied().filter(|&site| !problem.fixed.contains(&(site as usize))));
    new.sort_unstable();
    let is_best = problem.is_split || !best.sharing.shadow_prices.is_empty() || closes_gap(lower, best.cost);
    let sharing = capacity::sharing(
        model,
        best,
        &[problem.fixed_sites(), new.clone()].concat(),
        context.budget.ignoring_deadline(f64::INFINITY),
    );
    let mut solution = Solution::new(problem, &new, Some(sharing), context.budget)?;
    (solution.lower, solution.certificate, solution.is_best_assignment) = (lower, certificate, is_best);
    Ok(solution)
}

fn closes_gap(lower: Option<f64>, cost: f64) -> bool {
    lower.is_some_and(|lower| lower >= cost * (1.0 - 1e-7))
}

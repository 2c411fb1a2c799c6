//! The stages of a run with side constraints: the number of sites, and a Lagrangian heuristic for that number.

mod run;

use super::context::Context;
use crate::Sides;
use crate::bound::checked_bound;
use crate::delivery::{Assigned, Network, SideConstraints};
use crate::sum::exchange::TOLERANCE;
use crate::tuning::{SIDES, WORK};
use crate::{Error, Exchange, Obstacle, Problem, Solution};
use run::Run;

pub(super) fn solve(problem: &Problem, context: Context) -> Result<Solution, Error> {
    if problem.wants_fewest() {
        let (planned, (start, least)) = (context.budget.left(), fewest(problem, &context)?);
        // The costs still get half of the planned work, whatever the count has taken.
        let context = Context { budget: context.budget.at_least(planned), ..context };

        let mut solution = solve(&problem.k(problem.fixed.len() + start.len()), Context { start, ..context })?;
        solution.least_k = Some(least);
        return Ok(solution);
    }
    let constraints = &SideConstraints::new(problem);
    let mut run = Run::new(constraints, context);
    run.search()?;
    run.close_gap()?;
    let (is_local, lower, multipliers) = (run.is_met() || run.descend(), run.lower, run.multipliers);
    let Assigned { sites, sharing, cost, lower: own, .. } = run.best.ok_or(Error::Unsolved)?;
    let mut solution = Solution::new(problem, &sites[problem.fixed.len()..], Some(sharing), run.context.budget)?;
    (solution.lower, solution.multipliers) = (checked_bound(lower, cost), multipliers);
    solution.is_best_assignment = own.max(lower) >= cost * (1.0 - TOLERANCE);
    let is_closed = lower >= cost * (1.0 - TOLERANCE);
    if is_closed || is_local && !run.is_within_tolerance && solution.is_best_assignment {
        solution.exchange = Exchange::NoneSaves;
    }
    Ok(solution)
}

/// Finds the best assignment to the fixed sites and `open`, and tests their exchanges.
pub(super) fn check(problem: &Problem, open: &[u32], context: Context) -> Result<Solution, Error> {
    let (budget, sites) =
        (context.budget, Vec::from_iter(problem.fixed.iter().copied().chain(open.iter().map(|&it| it as usize))));
    let assigned =
        solve(&problem.fixed(&sites), Context { start: Vec::new(), ..context.part(SIDES.assignment_fraction) })?;
    let mut solution = Solution::new(problem, open, Some(assigned.sharing().clone()), budget)?;
    (solution.is_best_assignment, solution.multipliers) = (assigned.is_best_assignment, assigned.multipliers);
    let constraints = &SideConstraints::new(problem);
    let mut run = Run::new(constraints, context);
    run.multipliers = solution.multipliers;
    let is_complete = run.exchange(open, solution.multipliers, solution.objective() * (1.0 - TOLERANCE), false);
    solution.exchange = match run.best {
        Some(Assigned { sites, cost, .. }) => {
            Exchange::Saves { sites: sites.iter().map(|&site| site as usize).collect(), objective: cost }
        }
        None if is_complete && solution.is_best_assignment => Exchange::NoneSaves,
        None => Exchange::Unknown,
    };
    Ok(solution)
}

/// The new sites of the smallest feasible solution that it finds, and a lower bound on the number of all its sites.
fn fewest(problem: &Problem, context: &Context) -> Result<(Vec<u32>, usize), Error> {
    Network::new(&SideConstraints::new(problem), &problem.free_sites(), Sides::default()).check()?;
    let (fixed, most) = (problem.fixed.len(), problem.costs.sites());
    // Without minimum loads, a site more never makes a solution infeasible.
    let is_monotone = (0..most).all(|site| problem.limits(site).min == 0.0);
    let (mut least, mut failed, mut found) = (fixed.max(1), fixed.max(1) - 1, None::<Vec<u32>>);
    let mut error = Error::Impossible(Obstacle::Packing);
    let attempt = |k: usize, start: &[u32], fraction: f64| {
        let (constraints, budget) = (SideConstraints::new(&problem.k(k)), context.budget.part(fraction).silent());
        let start = start[..start.len().min(k - fixed)].to_vec();
        Run::new(&constraints, Context { start, budget, gap_tolerance: 1.0, ..context.part(1.0) }).satisfy()
    };
    let mut best = loop {
        let k = match &found {
            Some(found) => (failed + fixed + found.len()).div_ceil(2),
            None if is_monotone => (failed + (failed - fixed.min(failed)).max(1)).min(most),
            None => failed + 1,
        };
        match found {
            Some(found) if k == fixed + found.len() => break found,
            None if failed == most => return Err(if least > most { error } else { Error::Unsolved }),
            _ => {}
        }
        match attempt(k, &context.start, WORK.count_fraction / 10.0) {
            Ok(sites) => found = Some(sites),
            Err(Error::Unsolved) => failed = k,
            Err(reason @ Error::Impossible(_)) => {
                (failed, least, error) = (k, if is_monotone || least == k { k + 1 } else { least }, reason)
            }
            Err(error) => return Err(error),
        }
    };
    // Longer runs on fewer sites either do better, or bound the number.
    let mut fewer = 1;
    for _ in (0..SIDES.count_proofs).take_while(|_| context.searches && !context.budget.is_over()) {
        let Some(k) = (fixed + best.len()).checked_sub(fewer).filter(|&k| k >= least) else { break };
        match attempt(k, &best, SIDES.count_proof_fraction) {
            Ok(sites) => (best, fewer) = (sites, 1),
            Err(Error::Impossible(_)) if is_monotone || least == k => least = k + 1,
            _ => fewer *= 2,
        }
    }
    Ok((best, least))
}

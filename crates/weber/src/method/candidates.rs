//! Discrete facility location: the p-median, p-centre, covering and capacitated problems on a list of candidates.
//!
//! The crate `discrete` solves and bounds them. On large problems this module first uses geometry to find a good start:
//! it aggregates the demand, or it solves for free centres and shortlists the candidates near them.

use discrete::{Costs, Exchange, Objective, Solution};

use super::aggregate::{self, Merged};
use super::{Given, Start, search, trimmed};
use crate::answer::optimality::{Reason, Scope};
use crate::answer::{Found, LowerBound, Network};
use crate::context::Context;
use crate::model::{Candidates, SiteData};
use crate::space::{Assignment, DistanceIndex};
use crate::{Error, Gap, Optimality, Points, Problem, Status};

/// The size of the aggregate. It is used if the demand is over twice as large, and no gap is requested.
const AGGREGATE_PER_SITE: usize = 150;
const MIN_AGGREGATE: usize = 20_000;

/// A pass over all pairs of a point and a site is expensive beyond this work.
const EXPENSIVE_PASS: f64 = 2e8;

/// In more than three dimensions, if a pass is expensive, only this many candidates near each free centre are searched.
const SHORTLIST: usize = 12;

/// In fewer dimensions, from this many points on and with no bound, the candidates nearest to the free centres are
/// accepted if they cost at most this many times what the free centres do.
const DENSE_POINTS: usize = 4000;
const DENSE_RATIO: f64 = 1.01;

/// From this many pairs on the default does so too, since a bound would take many times as long.
const MAX_BOUNDED_PAIRS: f64 = 1e8;

pub(crate) fn solve(problem: &Problem, start: Start, context: Context) -> Result<Found, Error> {
    let merged = Merged::new(problem);
    let chosen = choose(merged.as_ref().map_or(problem, |merged| &merged.problem), start, context);
    let (best, has_timed_out) =
        chosen.map_err(|error| merged.iter().fold(error, |error, merged| merged.error(error)))?;
    let found = to_found(problem, &best, merged.as_ref(), context)?.searched(best.iterations(), context);
    Ok(Found { status: if has_timed_out { Status::TimeLimit } else { Status::Converged }, ..found })
}

/// Chooses the sites, and returns whether a time limit ended the search for them.
fn choose(problem: &Problem, start: Start, context: Context) -> Result<(Solution, bool), Error> {
    let (candidates, start) = (problem.require_candidates()?, &start.sites[..]);
    let (distances, site_data) = (candidates.distances(problem), candidates.data(problem));
    let posed = site_data.pose(&*distances);
    let is_sum = problem.objective != Objective::Max && problem.allocation.is_unlimited();
    let (mut sites, mut has_timed_out) = (None, false);
    if is_sum && !problem.cost.distance.is_table() && context.effort > 0.0 && !context.gap.is_requested() {
        let first = Context { gap: Gap::None, ..context.child(0.7).silent() };
        let pairs = distances.points() as f64 * distances.sites() as f64;
        let is_unbounded = context.gap == Gap::None || !context.is_timed && pairs >= MAX_BOUNDED_PAIRS;
        sites = shortlisted(problem, &*distances, start, is_unbounded, first)?;
        sites = sites.map_or_else(|| aggregated(problem, start, first), |sites| Ok(Some(sites)))?;
        has_timed_out = sites.is_some() && context.fills_time();
    }
    let last = if sites.is_some() { Context { effort: 0.0, gap: Gap::None, ..context } } else { context };
    let solve_from = |sites: &[usize]| last.discrete(|solver| solver.init(sites).solve(&posed));
    let mut best = solve_from(sites.as_deref().unwrap_or(start))?;
    if sites.is_some() && !start.is_empty() {
        let own = solve_from(start)?;
        best = if own.objective() < best.objective() { own } else { best };
    }
    has_timed_out |= best.status() == discrete::Status::TimeLimit;
    Ok((best, has_timed_out))
}

pub(crate) fn check(problem: &Problem, Given { network, prices }: Given, context: Context) -> Result<Found, Error> {
    let (candidates, sites) = (problem.require_candidates()?, network.sites.unwrap_or_default());
    let (distances, site_data) = (candidates.distances(problem), candidates.data(problem));
    let work = distances.points() as f64 * distances.work(distances.sites() as f64 / problem.k() as f64);
    let skips_bound = context.gap.is_auto() && work > EXPENSIVE_PASS && prices.is_none();
    let context = if skips_bound { Context { gap: Gap::None, ..context } } else { context.for_check() };
    let checked = context.discrete(|solver| {
        let solver = prices.iter().fold(solver, |solver, given| solver.prices(&given.prices));
        solver.check(&site_data.pose(&*distances), &sites[problem.fixed().len()..])
    })?;
    to_found(problem, &checked, None, context)
}

/// Chooses the sites for an aggregate of the demand, if there is enough demand for that to pay.
fn aggregated(problem: &Problem, start: &[usize], context: Context) -> Result<Option<Vec<usize>>, Error> {
    let size = (AGGREGATE_PER_SITE * problem.k()).max(MIN_AGGREGATE);
    if problem.demand.len() <= 2 * size {
        return Ok(None);
    }
    let (points, weights) = aggregate::of_demand(problem, size, context.seed);
    let candidates = problem.require_candidates()?;
    let (distances, site_data) = (problem.distances_from(&points, &candidates.places), candidates.data(problem));
    let posed = site_data.pose(&distances).weights(&weights);
    let context = Context { effort: 8.0 * context.effort, ..context };
    Ok(Some(context.discrete(|solver| solver.init(start).solve(&posed))?.sites().to_vec()))
}

/// Solves for free centres, and chooses among the candidates near them, if the problem is large enough for that to pay.
fn shortlisted(
    problem: &Problem,
    distances: &dyn Costs,
    start: &[usize],
    is_unbounded: bool,
    context: Context,
) -> Result<Option<Vec<usize>>, Error> {
    let (Candidates { places, origins, .. }, k) = (problem.require_candidates()?, problem.k());
    let (n, fixed) = (problem.metric.dimension, problem.fixed().len());
    let is_wide = n > 3 && distances.points() as f64 * distances.work(0.0) > EXPENSIVE_PASS;
    let is_dense = !problem.allocation.may_leave()
        && n <= 3
        && is_unbounded
        && distances.points() >= DENSE_POINTS
        && !problem.metric.is_spherical();
    let has_site_costs = problem.cost.opening.is_some() || problem.cost.has_unit_costs();
    let is_p_median = problem.has_k() && problem.objective == Objective::Sum && !has_site_costs;
    let applies = (is_wide || is_dense) && is_p_median && k > fixed && 4 * SHORTLIST * k < distances.sites();
    let Some(Ok(plain)) = applies.then(|| problem.plain().with_k(k)) else { return Ok(None) };
    let (first, part) = (Start::new(problem, places[..fixed * n].to_vec()), context.child(0.17));
    let free = match problem.allocation.may_leave() {
        true => trimmed::solve(&problem.continuous(&plain), first, part)?,
        false => search::solve(&plain, first, part)?,
    };
    let centers = Points::from_rows(&free.centers[fixed..].concat(), n)?;
    let (index, mut links) = (DistanceIndex::new(&problem.metric, 1.0, &centers, &places[fixed * n..]), Vec::new());
    let (mut list, mut nearest) = (Vec::from_iter((0..fixed).chain(start.iter().copied())), Vec::new());
    for center in 0..centers.len() {
        index.nearest(center, SHORTLIST, &mut links);
        let near = links.iter().map(|link| link.index as usize + fixed);
        nearest.extend(near.clone().find(|site| !nearest.contains(site)));
        list.extend(near);
    }
    if is_dense {
        let open = (0..fixed).chain(nearest.iter().copied()).flat_map(|site| &places[site * n..][..n]).copied();
        let (cost, _) = Assignment::tally(&problem.metric, &problem.demand, problem.weights(), &Vec::from_iter(open));
        return Ok((cost <= DENSE_RATIO * free.objective()).then_some(nearest));
    }
    list.sort_unstable();
    list.dedup();
    let init = Vec::from_iter(nearest.iter().filter_map(|site| list.binary_search(site).ok()));
    let (distances, site_data) =
        (only(distances, &list), SiteData::new(problem, list.iter().map(|&site| origins[site]), &[]));
    let solve = || context.discrete(|solver| solver.init(&init).solve(&site_data.pose(&*distances)));
    Ok((list.len() >= k).then(solve).transpose()?.map(|found| found.sites().iter().map(|&at| list[at]).collect()))
}

fn only<'a>(distances: &'a dyn Costs, sites: &[usize]) -> Box<dyn Costs + 'a> {
    distances.only(&Vec::from_iter(sites.iter().map(|&site| site as u32)))
}

/// `chosen` is a solution of the `merged` problem, if there is one.
fn to_found(problem: &Problem, chosen: &Solution, merged: Option<&Merged>, context: Context) -> Result<Found, Error> {
    let (candidates, is_capacitated) = (problem.require_candidates()?, problem.allocation.capacities.is_some());
    let centers = |sites: &[usize]| Vec::from_iter(sites.iter().map(|&site| candidates.center(problem, site)));
    let is_coupled = is_capacitated || problem.allocation.has_side_constraints();
    let optimality = match chosen.exchange() {
        Exchange::NoneSaves => Optimality::local(if is_capacitated { Scope::Proof } else { Scope::Exchanges }),
        Exchange::Saves { sites, objective } => {
            // Under side constraints, the better sites may be several exchanges away, or only be better assigned.
            let is_exchange = || sites.iter().filter(|site| !chosen.sites().contains(site)).count() == 1;
            let verdict = if is_capacitated || is_coupled && !(chosen.is_best_assignment() && is_exchange()) {
                Optimality::undecided(Reason::NoTest)
            } else {
                Optimality::not_local(Reason::Exchange)
            };
            let indices = sites.iter().filter_map(|&site| candidates.origins[site]).collect();
            verdict.with_better(centers(sites), *objective, indices)
        }
        _ if is_coupled && chosen.is_best_assignment() => Optimality::undecided(Reason::OtherSites),
        _ if is_coupled => Optimality::undecided(Reason::Assignment),
        _ => Optimality::undecided(Reason::Interrupted),
    };
    let (sites, costs) = (chosen.sites(), candidates.distances(problem));
    let network = Network {
        centers: centers(sites),
        sites: Some(sites.to_vec()),
        sharing: Some(merged.map_or_else(|| chosen.sharing().clone(), |merged| merged.sharing(chosen.sharing()))),
    };
    let found = Found::scored_by(problem, network, &*only(&*costs, sites))?;
    let prices = (context.gap.is_requested() && problem.has_certificate()).then(|| {
        chosen.prices().map_or_else(
            || vec![0.0; costs.points()],
            |prices| merged.map_or_else(|| prices.to_vec(), |merged| merged.prices(prices)),
        )
    });
    let (priced, least_k) = (chosen.priced(), chosen.least_k());
    let bound = chosen.lower().map(|lower| LowerBound { lower, priced, prices, least_k, by_count: None });
    Ok(Found { optimality, iterations: chosen.iterations(), ..found }.with_bound(bound, context))
}

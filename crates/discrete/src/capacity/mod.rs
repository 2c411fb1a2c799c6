//! Capacitated facility location and the capacitated p-median problem, with optional minimum loads.
//!
//! The method is a Lagrangian heuristic. [`transport`] assigns the points to given sites by minimum-cost flow, and
//! [`heavy_first`] and [`packing`] turn a split assignment into a single-source one.
//! In each round, [`search`] improves the solution on
//! one core while the volume algorithm improves the prices of the [`relaxation`] on another. When the prices have
//! converged, [`branching`] takes over if the problem is small. With very many sites, all this runs on a [`pool`] of
//! them.

mod allocation;
pub(crate) mod branching;
mod flow;
mod heavy_first;
mod knapsack;
mod model;
mod packing;
pub(crate) mod pool;
mod pricing;
pub(crate) mod relaxation;
mod rounding;
mod run;
mod search;
mod transport;

pub(crate) use allocation::Allocation;
pub(crate) use model::Model;
pub(crate) use run::Settings;
pub(crate) use transport::share;

use crate::bound::{Ascent, Certificate, Relaxation};
use crate::budget::Budget;
use crate::tuning::{PACKING, ROUNDS, WORK};
use crate::{Error, Obstacle, Problem, Rng, Sharing, UNSERVED, nearest};
use relaxation::{Fixings, LagrangianRelaxation, NeighborLists};
use run::{Attempt, Run};

/// The best allocation found, and the lower bound.
pub(crate) struct Outcome {
    pub(crate) best: Allocation,
    /// `None` if the bound was false.
    pub(crate) lower: Option<f64>,
    /// The best prices, if they prove a positive bound.
    pub(crate) certificate: Option<Certificate>,
}

/// Builds the neighbour lists, and returns whether they are long enough for a useful bound. They are short if long
/// lists would have too many pairs.
fn rows(model: &Model, open: usize, budget: Budget) -> (NeighborLists, bool) {
    let (points, sites) = (model.points(), model.limits.len());
    let wanted = if points * sites <= PACKING.complete {
        sites
    } else {
        (PACKING.depth * sites.div_ceil(open)).max(12).min(sites)
    };
    let width = wanted.min(PACKING.pairs / points);
    let is_long = 2 * width >= wanted;
    let width = if is_long { width } else { 4 };
    budget.spend(points as f64 * (model.problem.costs.work(width as f64) + 20.0 * width as f64));
    (NeighborLists::new(model, width), is_long)
}

/// Minimises the cost from the sites `start`, which include the fixed ones. Their number must be allowed.
pub(crate) fn minimise(model: &Model, start: Vec<u32>, settings: Settings, rng: &mut Rng) -> Result<Outcome, Error> {
    let start = with_enough_capacity(model, start);
    let (flow, work) = Allocation::of_flow(model, start.clone(), &mut Vec::new(), settings.reserve);
    settings.budget.spend(work);
    let are_sites_fixed = model.problem.count().max == 0;
    match &flow {
        Some(allocation) if are_sites_fixed && (model.problem.is_split || allocation.sharing.parts.is_empty()) => {
            return Ok(Outcome { lower: Some(allocation.cost), best: allocation.clone(), certificate: None });
        }
        None if are_sites_fixed && !settings.reserve.is_stopped() => return Err(Error::Impossible(Obstacle::Packing)),
        _ => {}
    }
    let (rows, is_long) = rows(model, start.len(), settings.budget);
    let lower = flow.as_ref().filter(|_| are_sites_fixed).map_or(0.0, |allocation| allocation.cost * (1.0 - 1e-11));
    let owners = flow.as_ref().map_or_else(|| nearest_owners(model, &start, settings.budget), Allocation::owners);
    let Some(relaxation) = LagrangianRelaxation::new(model, &rows, &Fixings::root(model)) else {
        return Err(Error::Impossible(Obstacle::Packing));
    };
    let mut ascent = first_prices(model, &rows, &start, &owners, flow.as_ref());
    ascent.prices.iter_mut().zip(settings.prices.into_iter().flatten()).for_each(|(price, given)| *price = *given);
    let hurried = settings.reserve.with_grace(WORK.grace);
    let (mut best, work) = flow.clone().map_or((None, 0.0), |flow| flow.single_sourced(model, &rows, false, hurried));
    settings.budget.spend(work);
    if best.is_none() && !model.problem.is_split && model.count.contains(start.len()) {
        let (packed, work) = heavy_first::pack(model, &rows, &start, flow.as_ref(), hurried);
        settings.budget.spend(work);
        best = packed;
    }
    let ceiling = rows.ceiling(model);
    let attempt = Attempt { sites: start, owners };
    let mut run = Run {
        model,
        rows: &rows,
        settings,
        best,
        attempt,
        ceiling,
        lower,
        relaxation,
        ascent,
        has_converged: !is_long,
        tree: None,
        rounds: 0,
    };
    let mut slice = (ROUNDS.first_sweeps * 100.0 * model.points() as f64).max(ROUNDS.least);
    while !run.goal().is_met(run.lower) && !run.budget().is_over() && (settings.searches || !run.has_converged) {
        run.round(slice.min(run.budget().left().max(ROUNDS.least)), rng);
        match &run.best {
            Some(best) => settings.budget.report(best.cost, run.goal().checked(run.lower)),
            // The problem may be infeasible, and then no bound is too high.
            None => settings.budget.report(f64::INFINITY, Some(run.goal().round_up(run.lower))),
        }
        slice = (slice * ROUNDS.growth).min(PACKING.longest);
    }
    let (goal, Run { best, lower, ascent, .. }) = (run.goal(), run);
    match best {
        Some(best) => Ok(Outcome {
            best,
            lower: goal.checked(lower),
            certificate: (ascent.lower > 0.0).then_some(Certificate { lower: ascent.lower, prices: ascent.prices }),
        }),
        None if rows.is_complete && goal.is_met(lower) => Err(Error::Impossible(Obstacle::Packing)),
        None => Err(Error::Unsolved),
    }
}

/// A single-source assignment to `sites` from their flow, if one is found without a search, and the work done.
pub(crate) fn single_source(problem: &Problem, sites: &[u32], budget: Budget) -> (Option<Sharing>, f64) {
    let (view, subset) = (problem.costs.only(sites), problem.fixing(sites));
    let model = Model::new(&subset.problem(problem, &*view).k(sites.len()));
    let (all, (rows, _)) = (model.problem.fixed_sites(), rows(&model, sites.len(), budget));
    let (flow, work) = Allocation::of_flow(&model, all.clone(), &mut Vec::new(), budget);
    let Some(flow) = flow else { return (None, work) };
    let (whole, more) = match flow.clone().single_sourced(&model, &rows, false, budget) {
        (None, _) => heavy_first::pack(&model, &rows, &all, Some(&flow), budget),
        found => found,
    };
    (whole.map(|whole| Sharing::whole(whole.owners())), work + more)
}

/// The Lagrangian bound at a caller's prices, after clamping them to their valid ranges.
pub(crate) fn prove(model: &Model, prices: &[f64], budget: Budget) -> Option<Certificate> {
    if pool::is_needed(model, model.count.min) {
        let Certificate { lower, prices } = pricing::price(model, prices, budget)?.certificate;
        return Some(Certificate { lower: lower.max(0.0), prices });
    }
    let (rows, _) = rows(model, model.count.min, budget);
    let mut relaxation = LagrangianRelaxation::new(model, &rows, &Fixings::root(model))?;
    let usable =
        |(point, price): (usize, &f64)| price.max(relaxation.range(point).min).min(relaxation.range(point).max);
    let prices = Vec::from_iter(prices.iter().enumerate().map(usable));
    Some(Certificate { lower: relaxation.evaluate(&prices, &mut vec![0.0; prices.len()]).max(0.0), prices })
}

/// The assignment of `allocation`, renumbered for `sites`, which are its sites in another order. Every point that has a
/// route gets a site, and the shadow prices are the lowest optimal ones.
pub(crate) fn sharing(model: &Model, allocation: Allocation, sites: &[u32], budget: Budget) -> Sharing {
    let mut places = vec![UNSERVED; model.limits.len()];
    sites.iter().zip(0..).for_each(|(&site, place)| places[site as usize] = place);
    let (place, mut sharing) = (
        |old: u32| allocation.sites.get(old as usize).map_or(UNSERVED, |&site| places[site as usize]),
        allocation.sharing,
    );
    let (view, mut links) = (model.problem.costs.only(sites), Vec::new());
    for (point, facility) in sharing.assignment.iter_mut().enumerate() {
        *facility = if model.needs(point) {
            place(*facility)
        } else {
            view.nearest(point, 1, &mut links);
            links.first().map_or(UNSERVED, |link| link.index)
        };
    }
    sharing.parts.iter_mut().for_each(|part| part.facility = place(part.facility as u32) as usize);
    sharing.parts.sort_by_key(|part| (part.point, part.facility));
    let mut prices = vec![0.0; sharing.shadow_prices.len()];
    sharing.shadow_prices.iter().zip(0..).for_each(|(&price, old)| prices[place(old) as usize] = price);
    let least = transport::share(model, sites, &mut prices.clone(), true, budget).0;
    sharing.shadow_prices = least.map_or(prices, |(_, flow)| flow.shadow_prices);
    sharing
}

#[derive(Clone, Copy, PartialEq)]
enum Limit {
    MinLoad,
    Capacity,
}

/// Drops or replaces sites until their minimum loads do not exceed the total load. Then adds or swaps in the largest
/// sites until their capacities hold it.
fn with_enough_capacity(model: &Model, mut sites: Vec<u32>) -> Vec<u32> {
    for side in [Limit::MinLoad, Limit::Capacity] {
        let limit = |site: u32| match (side, model.is_usable(site)) {
            (Limit::MinLoad, true) => model.limits[site as usize].min,
            (Limit::MinLoad, false) => f64::MAX,
            (Limit::Capacity, true) => model.limits[site as usize].max,
            (Limit::Capacity, false) => -1.0,
        };
        // Sort the most useful sites last, and break ties in favour of a low opening cost.
        let merit = |site: u32| if side == Limit::MinLoad { -limit(site) } else { limit(site) };
        let key = |&site: &u32| (merit(site), -model.opening[site as usize]);
        let by_key = |a: &u32, b: &u32| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal);
        let mut others = model.problem.free_sites();
        others.retain(|site| model.is_usable(*site) && !sites.contains(site));
        others.sort_by(by_key);
        loop {
            let total: f64 = sites.iter().map(|&site| limit(site)).sum();
            let worst = (0..sites.len())
                .filter(|&at| !model.is_fixed[sites[at] as usize])
                .min_by(|&a, &b| by_key(&sites[a], &sites[b]));
            match (worst, others.last()) {
                _ if if side == Limit::MinLoad { total <= model.total } else { total >= model.total } => break,
                (_, Some(_)) if side == Limit::Capacity && sites.len() < model.count.max => sites.extend(others.pop()),
                (Some(worst), _) if side == Limit::MinLoad && sites.len() > model.count.min => {
                    _ = sites.swap_remove(worst)
                }
                (Some(worst), Some(best)) if merit(*best) > merit(sites[worst]) => {
                    sites[worst] = others.pop().unwrap_or(0)
                }
                _ => break,
            }
        }
    }
    sites
}

fn nearest_owners(model: &Model, sites: &[u32], budget: Budget) -> Vec<u32> {
    let nearest = nearest::nearest(&model.problem, sites, budget);
    nearest.iter().map(|link| *sites.get(link.index as usize).unwrap_or(&sites[0])).collect()
}

/// The initial price of a point is its assignment cost, plus its load's part of the shadow price and the opening costs.
fn first_prices(
    model: &Model,
    rows: &NeighborLists,
    sites: &[u32],
    owners: &[u32],
    flow: Option<&Allocation>,
) -> Ascent {
    let finite = |cost: f64| if cost.is_finite() { cost } else { 0.0 };
    let paid =
        |point: usize| if owners[point] == UNSERVED { 0.0 } else { finite(model.cost(point as u32, owners[point])) };
    let opening: f64 = sites.iter().map(|&site| model.opening[site as usize]).sum();
    let (points, total) = (owners.len() as f64, model.total.max(f64::MIN_POSITIVE));
    let mean = ((0..owners.len()).map(paid).sum::<f64>() + opening).max(1e-100) / points;
    let price = |point: usize| {
        let (load, place) =
            (model.problem.load_of(point), flow.map_or(UNSERVED, |allocation| allocation.sharing.assignment[point]));
        let shadow =
            flow.and_then(|allocation| allocation.sharing.shadow_prices.get(place as usize)).copied().unwrap_or(0.0);
        let price = paid(point) + load * shadow + opening * load / total;
        (
            price,
            (price - rows.links[point].first().map_or(0.0, |link| link.cost)).abs()
                + mean * (0.3 + 0.3 * load * points / total),
        )
    };
    let (prices, scales) = (0..owners.len()).map(price).unzip();
    Ascent::new(prices, scales)
}

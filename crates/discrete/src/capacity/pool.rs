//! Column generation under load limits, for far more sites than points, such as all junctions of a road map.
//!
//! Each round solves the problem on a small pool of sites. [`pricing`](super::pricing) then gives the bound of the
//! pool's prices over all sites, and the most profitable sites of each facility's area enter the pool.

use rand::RngExt;

use super::pricing::{Earnings, price};
use super::{Allocation, Model, Outcome, Settings, with_enough_capacity};
use crate::bound::{Certificate, Goal};
use crate::budget::Budget;
use crate::lists::Lists;
use crate::tuning::{PACKING, SITE_POOL};
use crate::{Costs, Dense, Rng, UNSERVED, nearest};

/// The approximate nanoseconds for one pair of a pool's table.
const TABLE_WORK: f64 = 25.0;

/// Whether there are more sites than points, and too many for lists that would give a bound with this many `open`.
pub(crate) fn is_needed(model: &Model, open: usize) -> bool {
    let (points, sites) = (model.points(), model.limits.len());
    let pairs = points.saturating_mul((PACKING.depth * sites.div_ceil(open.max(1))).min(sites));
    sites > points
        && pairs > SITE_POOL.from_pairs
        && sites > 2 * pool_size(points, open)
        && model.problem.count().max > 0
}

fn pool_size(points: usize, open: usize) -> usize {
    open.max(2) * (SITE_POOL.pairs / PACKING.depth / points).clamp(SITE_POOL.per_site.min, SITE_POOL.per_site.max)
}

/// Like [`minimise`](super::minimise). `None` if the first pool gives no solution, which says nothing of other sites.
pub(crate) fn minimise(model: &Model, start: Vec<u32>, settings: Settings, rng: &mut Rng) -> Option<Outcome> {
    let (budget, start) = (settings.budget, with_enough_capacity(model, balanced(model, start, rng, settings.budget)));
    let size = pool_size(model.points(), start.len());
    let mut pool = [start.clone(), sample(model, size, rng)].concat();
    let (mut best, mut certificate, mut prices) = (None::<Allocation>, Certificate::default(), None);
    let is_whole = model.problem.has_whole_sums() && !model.problem.is_split;
    let goal = |best: &Allocation| Goal { upper: best.cost, gap_tolerance: settings.gap_tolerance, is_whole };
    let mut slice = SITE_POOL.first_sweeps * PACKING.depth as f64 * (model.points() * size / start.len().max(2)) as f64;
    loop {
        pool.sort_unstable();
        pool.dedup();
        let view = model.problem.costs.only(&pool);
        let pairs = model.points() * pool.len();
        let table = (pairs <= SITE_POOL.table_pairs).then(|| Dense::of(&*view)).flatten();
        budget.spend(table.as_ref().map_or(0.0, |_| TABLE_WORK * pairs as f64));
        let costs = table.as_ref().map_or(&*view, |table| table as &dyn Costs);
        let within = budget.part(SITE_POOL.largest_part).at_most(slice).silent();
        let own = Settings {
            gap_tolerance: 0.25 * settings.gap_tolerance,
            prices: prices.as_deref(),
            budget: within,
            ..settings
        };
        let Some(found) = solve_on(model, &pool, costs, best.as_ref().map_or(&start, |best| &best.sites), own, rng)
        else {
            break;
        };
        drop((view, table));
        let best = best.insert(best.iter().chain([&found.best]).min_by(|a, b| a.cost.total_cmp(&b.cost))?.clone());
        let priced = found.certificate.and_then(|own| price(model, &own.prices, budget));
        if let Some(priced) = priced {
            pool = [best.sites.clone(), next(&pool, &priced.earnings, best, size)].concat();
            prices = Some(priced.certificate.prices.clone());
            certificate = if priced.certificate.lower > certificate.lower { priced.certificate } else { certificate };
        }
        budget.report(best.cost, goal(best).checked(certificate.lower));
        if goal(best).is_met(certificate.lower) || budget.is_over() {
            break;
        }
        // A round that has no prices to show was too short for more than its first flow.
        slice *= if prices.is_some() { SITE_POOL.growth } else { 3.0 };
    }
    let lower = goal(best.as_ref()?).checked(certificate.lower);
    Some(Outcome { best: best?, lower, certificate: (certificate.lower > 0.0).then_some(certificate) })
}

/// Moves the least used of the `open` sites into the areas of those that their nearest points would overload most.
/// Sites that were chosen without limits are too few where demand is dense, and the search would move them only one by
/// one.
fn balanced(model: &Model, mut open: Vec<u32>, rng: &mut Rng, budget: Budget) -> Vec<u32> {
    let is_movable = model.problem.k.is_some() && model.problem.max_distance.is_infinite();
    let mut links = Vec::new();
    for _ in 0..if is_movable { SITE_POOL.balancing_steps } else { 0 } {
        let nearest = nearest::nearest(&model.problem, &open, budget);
        let served = nearest.iter().zip(0..).filter(|(link, _)| link.index != UNSERVED);
        let areas = Lists::grouped(open.len(), served.map(|(link, point)| (link.index, point)));
        let loads =
            Vec::from_iter(areas.iter().map(|area| area.iter().map(|&it| model.problem.load_of(it)).sum::<f64>()));
        let excess =
            Vec::from_iter(open.iter().zip(&loads).map(|(&site, load)| load - model.limits[site as usize].max));
        let mut crowded = Vec::from_iter(0..open.len());
        crowded.sort_by(|&a, &b| excess[b].total_cmp(&excess[a]));
        let mut idle =
            Vec::from_iter((0..open.len()).filter(|&at| !model.is_fixed[open[at] as usize] && excess[at] < 0.0));
        idle.sort_by(|&a, &b| loads[a].total_cmp(&loads[b]));
        let moves = crowded.into_iter().zip(idle).take(open.len().div_ceil(16));
        let moves = Vec::from_iter(moves.filter(|&(to, from)| excess[to] > loads[from]));
        if moves.is_empty() {
            break;
        }
        for (to, from) in moves {
            model.problem.costs.nearest(areas[to][rng.random_range(0..areas[to].len())], 1, &mut links);
            let site =
                links.first().map(|link| link.index).filter(|site| !open.contains(site) && model.is_usable(*site));
            open[from] = site.unwrap_or(open[from]);
        }
    }
    open
}

/// The sites nearest to this many random points.
fn sample(model: &Model, count: usize, rng: &mut Rng) -> Vec<u32> {
    let points = Vec::from_iter((0..count).map(|_| rng.random_range(0..model.points())));
    let sites = nearest::map(count, |index, links| {
        model.problem.costs.nearest(points[index], 1, links);
        links.first().map(|link| link.index)
    });
    sites.into_iter().flatten().collect()
}

/// Solves the problem on the sites of a sorted `pool`, which have these `costs` and include those of the `start`.
fn solve_on(
    model: &Model,
    pool: &[u32],
    costs: &dyn Costs,
    start: &[u32],
    settings: Settings,
    rng: &mut Rng,
) -> Option<Outcome> {
    let subset = model.problem.subset(pool);
    let own = Model::new(&subset.problem(&model.problem, costs));
    let start = start.iter().filter_map(|site| Some(pool.binary_search(site).ok()? as u32)).collect();
    let mut outcome = own.check().and_then(|()| super::minimise(&own, start, settings, rng)).ok()?;
    outcome.best.sites.iter_mut().for_each(|site| *site = pool[*site as usize]);
    Some(outcome)
}

/// The `size` most profitable sites of the `pool`, and some others for each of the `best` solution's facilities.
fn next(pool: &[u32], earnings: &[Earnings], best: &Allocation, size: usize) -> Vec<u32> {
    let by_profit = |&a: &u32, &b: &u32| earnings[b as usize].profit.total_cmp(&earnings[a as usize].profit);
    let mut kept = pool.to_vec();
    kept.sort_by(by_profit);
    kept.truncate(size);
    let mut others = Vec::from_iter((0..earnings.len() as u32).filter(|site| pool.binary_search(site).is_err()));
    others.sort_by(by_profit);
    let (open, each) = (best.sites.len(), (size / best.sites.len() / SITE_POOL.renewal).max(2));
    let mut seen = vec![0_usize; open + 1];
    // The best sites of one area lie close together, so the cubes give the ranks that are taken.
    others.retain(|&site| {
        let area = best.sharing.assignment[earnings[site as usize].nearest as usize] as usize;
        seen[area.min(open)] += 1;
        (1..=each).any(|taken| taken.pow(3) == seen[area.min(open)])
    });
    [kept, others].concat()
}

//! The pool of sites to work on when all sites would give too many point-site pairs.
//!
//! Sites enter and leave by their Lagrangian reduced costs, as in column generation. The search uses a smaller core of
//! the pool, like the core heuristic of Avella, Boccia, Salerno and Vasilyev (2012). The rules of selection are this
//! project's own.

use super::anneal;
use super::instance::Instance;
use super::interchange::Interchange;
use super::model::{DualBound, Evaluated, Model};
use super::seeding::draw;
use crate::Rng;
use crate::bound::State;
use crate::budget::Budget;
use crate::tuning::POOL;

pub(super) fn sorted(mut sites: Vec<u32>) -> Vec<u32> {
    sites.sort_unstable();
    sites.dedup();
    sites
}

/// The local optimum among the sites of a `pool` that `from` leads to. Its sites are in the pool, and its service gives
/// the caps.
pub(super) fn descend(model: &Model, pool: Vec<u32>, from: &Evaluated, budget: Budget) -> Evaluated {
    let instance = model.instance(pool, from.service.iter().map(|it| it.deep).collect(), budget);
    let mut interchange = Interchange::new(&instance, &instance.to_local(&from.open));
    anneal::descend(&mut interchange, budget);
    budget.spend(interchange.work);
    model.score(instance.to_parent(&interchange.sites()), POOL.depth, budget)
}

/// The initial pool: all free sites, or the open ones and a sample large enough to give about this many `pairs` below
/// the `caps`.
pub(super) fn first(
    model: &Model,
    from: &Evaluated,
    caps: &[f64],
    pairs: f64,
    rng: &mut Rng,
    budget: Budget,
) -> Vec<u32> {
    let (all, k) = (model.free.len(), from.open.len().max(1));
    let size = ((all as f64 * pairs / model.pairs(&model.free, caps).max(1.0)) as usize).max(POOL.least * k);
    if size >= all - all / 3 {
        return model.free.clone();
    }
    sorted([from.open.clone(), draw(model, from, size - k, rng, budget)].concat())
}

/// The sites outside the pool with the best reduced costs, limited to a few for each open site so that they are spread
/// out.
pub(super) fn entering(pool: &Instance, dual_bound: &DualBound, best: &Evaluated) -> Vec<u32> {
    let DualBound { reduced_costs, payers, .. } = dual_bound;
    let mut inside = Vec::from_iter(pool.sites.iter().map(|&site| reduced_costs[site as usize]));
    let rank = best.open.len().min(inside.len() - 1);
    let cutoff = *inside.select_nth_unstable_by(rank, f64::total_cmp).1;
    let outside = (0..reduced_costs.len() as u32)
        .filter(|site| reduced_costs[*site as usize] <= cutoff && pool.sites.binary_search(site).is_err());
    let mut sites = Vec::from_iter(outside);
    sites.sort_by(|&a, &b| reduced_costs[a as usize].total_cmp(&reduced_costs[b as usize]));
    let (k, mut seen) = (best.open.len(), vec![0_usize; best.open.len() + 1]);
    // The best sites of one cell lie close together, so take them at increasing intervals.
    let spread = (pool.sites.len() / k.max(1) / POOL.renewal).max(2);
    sites.retain(|&site| {
        let seen = &mut seen[(best.service[payers[site as usize] as usize].site as usize).min(k)];
        *seen += 1;
        let stride = 1 << (2 * *seen / spread + 1).ilog2();
        seen.is_multiple_of(stride * stride) && stride <= 8
    });
    sites
}

/// The next pool: adds `added`, and drops the sites with the worst reduced costs if there are too many pairs.
pub(super) fn next(pool: &Instance, added: Vec<u32>, openness: &[f64], reduced_costs: &[f64]) -> Vec<u32> {
    let mut sites = pool.sites.clone();
    let max_sites = (sites.len() as f64 * POOL.pairs / pool.rows.total().max(1) as f64) as usize;
    let kept = max_sites.saturating_sub(added.len()).max(POOL.least * pool.count.min).max(sites.len() * 3 / 4);
    let key =
        |&site: &u32| if openness[site as usize] > 1e-3 { f64::NEG_INFINITY } else { reduced_costs[site as usize] };
    sites.sort_by(|a, b| key(a).total_cmp(&key(b)));
    sites.truncate(kept);
    sorted([sites, added].concat())
}

/// The core for the search: closes all sites but the `kept` ones and the `size` best by openness and reduced cost.
pub(super) fn core(kept: &[&[u32]], openness: &[f64], reduced_costs: &[f64], size: usize) -> Vec<State> {
    let mut order = Vec::from_iter(0..openness.len());
    let key = |&site: &usize| if openness[site] > 0.02 { f64::NEG_INFINITY } else { reduced_costs[site] };
    order.sort_by(|a, b| key(a).total_cmp(&key(b)));
    let mut states = vec![State::Closed; openness.len()];
    let kept = kept.iter().copied().flatten().map(|&site| site as usize);
    order.into_iter().take(size).chain(kept).for_each(|site| states[site] = State::Free);
    states
}

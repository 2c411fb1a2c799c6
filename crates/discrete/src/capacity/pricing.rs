//! The Lagrangian bound under load limits over all sites, for when there are too many to list each point's.
//!
//! The sites are taken in blocks. A range query gives the points whose price exceeds their cost at each, and a
//! continuous knapsack gives its profit. Minimum loads are dropped, which can only lower the bound.

use rayon::prelude::*;

use super::knapsack::{self, Item};
use super::model::{Model, SLACK};
use crate::bound::{Certificate, Choice, rounding};
use crate::budget::Budget;
use crate::interval::Interval;
use crate::lists::Lists;
use crate::tuning::SITE_POOL;
use crate::{Costs, Link, nearest};

/// What a site earns at given prices.
#[derive(Clone, Copy)]
pub(super) struct Earnings {
    /// Net of its opening cost.
    pub(super) profit: f64,
    /// The point that is nearest to it among those that contribute.
    pub(super) nearest: u32,
}

/// The bound of some prices, and the earnings of every site.
pub(super) struct Priced {
    pub(super) certificate: Certificate,
    pub(super) earnings: Vec<Earnings>,
}

/// `None` if the run was stopped. Any prices give a valid bound.
pub(super) fn price(model: &Model, prices: &[f64], budget: Budget) -> Option<Priced> {
    let usable =
        |(point, &price): (usize, &f64)| if model.needs(point) && price > 0.0 { price.min(1e250) } else { 0.0 };
    let prices = Vec::from_iter(prices.iter().enumerate().map(usable));
    let (costs, sites, mut links) = (model.problem.costs, model.limits.len(), Vec::new());
    let stride = model.points().div_ceil(61);
    let count = |point| {
        payments(model, costs, point, prices[point], &mut links);
        links.len() * stride
    };
    let blocks = (0..model.points()).step_by(stride).map(count).sum::<usize>().div_ceil(SITE_POOL.block_pairs).max(1);
    let mut earnings = Vec::with_capacity(sites);
    for block in Vec::from_iter(0..sites as u32).chunks(sites.div_ceil(blocks)) {
        earnings.extend(earnings_of(model, block, &prices, budget)?);
    }

    let profit = |site: u32| earnings[site as usize].profit;
    let free = model.problem.free_sites().into_iter().filter(|&site| model.is_usable(site));
    let (profits, count) = (Vec::from_iter(free.map(profit)), model.problem.count());
    let most = count.max.min(profits.len());
    let mut choice = Choice::default();
    choice.choose(&profits, Interval::new(count.min.max(model.least_count()).min(most), most));
    let fixed: f64 = model.problem.fixed_sites().into_iter().map(profit).sum();
    let (total, chosen) = (prices.iter().sum::<f64>(), choice.sites().len());
    let opening = chosen as f64 * model.opening.iter().copied().fold(0.0, f64::max);
    let error =
        rounding(prices.len() + chosen + model.problem.fixed.len(), total + choice.size + fixed + 2.0 * opening);
    Some(Priced { certificate: Certificate { lower: total - choice.profit - fixed - error, prices }, earnings })
}

/// Replaces `links` by the sites of `view` that may serve a point for at most its price, with their distances.
fn payments(model: &Model, view: &dyn Costs, point: usize, price: f64, links: &mut Vec<Link>) {
    let radius = price / (model.problem.rate * model.problem.weight(point)) * (1.0 + 1e-12);
    view.within(point, if price > 0.0 { radius.min(model.radius(point)) } else { -1.0 }, links);
}

fn earnings_of(model: &Model, sites: &[u32], prices: &[f64], budget: Budget) -> Option<Vec<Earnings>> {
    let (problem, view) = (&model.problem, model.problem.costs.only(sites));
    let parts = nearest::in_parts(model.points(), 16, |points| {
        let (mut pairs, mut links) = (Vec::new(), Vec::new());
        for point in points {
            if point % 64 == 0 && budget.is_stopped() {
                return None;
            }
            payments(model, &*view, point, prices[point], &mut links);
            pairs.extend(links.iter().map(|link| (link.index, Link { index: point as u32, ..*link })));
        }
        Some(Lists::grouped(sites.len(), pairs.iter().copied()))
    });
    let parts = parts.into_iter().collect::<Option<Vec<_>>>()?;
    let found = parts.iter().map(Lists::total).sum::<usize>() as f64 / model.points() as f64;
    budget.spend(model.points() as f64 * (view.work(found) + 25.0 * found));
    let earnings = |items: &mut Vec<Item>, (at, &site): (usize, &u32)| {
        let links = parts.iter().flat_map(|part| &part[at]);
        let item = |link: &Link| {
            let point = link.index as usize;
            let profit = prices[point] - problem.rate * problem.weight(point) * link.cost;
            Item { profit: profit.max(0.0), load: problem.load_of(point), taken: 0.0, id: link.index }
        };
        items.clear();
        items.extend(links.clone().map(item));
        let limits = Interval::new(0.0, model.limits[site as usize].max * (1.0 + SLACK));
        let profit = knapsack::fractional(items, limits).profit - model.opening[site as usize];
        Earnings { profit, nearest: links.min_by(|a, b| a.order(b)).map_or(0, |link| link.index) }
    };
    Some(sites.par_iter().enumerate().map_init(Vec::new, earnings).collect())
}

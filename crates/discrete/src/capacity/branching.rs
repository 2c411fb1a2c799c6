//! Branches on whether a site is open, and then on where a whole point goes.

use super::packing::Packing;
use super::plan::Plan;
use super::relaxation::{Market, Rows, Settled};
use super::terms::Terms;
use crate::bound::{Ascent, Branching, Explored, Goal, Relaxation, State};
use crate::budget::Budget;
use crate::tuning::TREE;

pub(super) struct Splitter<'a> {
    pub(super) terms: &'a Terms<'a>,
    /// They are complete.
    pub(super) rows: &'a Rows,
    pub(super) scales: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Case {
    pub(super) settled: Settled,
    pub(super) prices: Vec<f64>,
}

/// The sites that the relaxation chooses most: as many as it does, and more while they lack room.
pub(super) fn favoured(terms: &Terms, market: &Market, mut noise: impl FnMut() -> f64) -> Vec<u32> {
    let mut order = Vec::from_iter(market.free.iter().map(|&site| (market.shares.get(site as usize), site)));
    let count = market.open.len() + order.iter().map(|(share, _)| share).sum::<f64>().round() as usize;
    order.iter_mut().for_each(|(share, _)| *share *= noise());
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut sites = market.open.clone();
    let mut room: f64 = sites.iter().map(|&site| terms.limits[site as usize][1]).sum();
    let (mut is_served, mut is_taken) = (vec![false; terms.points()], vec![false; terms.limits.len()]);
    let uses =
        market.rows.pairs().zip(0..).map(|((point, link), id)| (link.index, (point as usize, market.uses.get(id))));
    let users = crate::lists::Lists::grouped(terms.limits.len(), uses.filter(|(_, (_, used))| *used > 1e-3));
    // A site whose points an earlier one has mostly taken waits.
    for (overlap, least) in [(0.4, 0.2), (0.7, 0.05), (1.0, -1.0)] {
        for &(share, site) in order.iter().take_while(|(share, _)| *share > least) {
            let is_enough = sites.len() >= count.max(terms.count[0]) && room >= terms.total;
            let users = &users[site as usize];
            let [lost, all] = users
                .iter()
                .fold([0.0; 2], |sum, &(at, used)| [sum[0] + used * f64::from(is_served[at]), sum[1] + used]);
            if sites.len() < terms.count[1] && !is_enough && lost <= overlap * all && !is_taken[site as usize] {
                users.iter().for_each(|&(point, used)| is_served[point] |= used > 0.6 * share);
                (is_taken[site as usize], room) = (true, room + terms.limits[site as usize][1]);
                sites.push(site);
            }
        }
    }
    sites
}

impl Splitter<'_> {
    /// A solution like the relaxation's, and the work that it took.
    fn guess(&self, market: &Market, settled: &Settled, budget: Budget) -> (Option<Plan>, f64) {
        let sites = favoured(self.terms, market, || 1.0);
        if self.terms.problem.is_split || !market.free.is_empty() {
            return Plan::of_sites(self.terms, self.rows, sites, false, budget);
        }
        let mut owners = settled.owners.clone();
        for (point, owner) in owners.iter_mut().enumerate() {
            let likeliest =
                market.rows.range(point).rev().max_by(|&a, &b| market.uses.get(a).total_cmp(&market.uses.get(b)));
            *owner = likeliest.map_or(*owner, |pair| market.rows.items()[pair].index);
        }
        let mut packing = Packing::new(self.terms, self.rows, &sites, &owners, false);
        packing.settle(budget);
        (packing.plan(), packing.work)
    }

    /// The two cases into which a case with every site settled falls: a point goes to a site, or does not.
    fn by_point(&self, market: &Market, case: Case) -> Vec<Case> {
        let doubt = |&((point, _), pair): &((u32, _), usize)| {
            let used = market.uses.get(pair);
            (used * (1.0 - used) + 1e-6 * used + 1e-9)
                * (self.terms.problem.load_of(point as usize) + f64::MIN_POSITIVE)
        };
        let Some(((point, link), _)) = market.rows.pairs().zip(0..).max_by(|a, b| doubt(a).total_cmp(&doubt(b))) else {
            return Vec::new();
        };
        let mut cases = vec![case.clone(), case];
        cases[0].settled.bans.push((point, link.index));
        cases[1].settled.owners[point as usize] = link.index;
        cases
    }
}

impl Branching for Splitter<'_> {
    type Case = Case;
    type Found = Plan;

    fn explore(&self, mut case: Case, lower: f64, goal: Goal, budget: Budget) -> Explored<Case, Plan> {
        let mut explored = Explored { children: Vec::new(), found: None, work: 3.0 * self.rows.links.total() as f64 };
        let Some(mut market) = Market::new(self.terms, self.rows, &case.settled) else { return explored };
        let is_leaf = market.free.is_empty() && self.terms.problem.is_split;
        let mut ascent = Ascent::new(case.prices, self.scales.clone());
        if !is_leaf {
            explored.work += ascent.pursue(&mut market, lower, goal, TREE.steps, budget);
        }
        let lower = lower.max(ascent.lower);
        if lower >= goal.bar() {
            return explored;
        }
        let (plan, work) = self.guess(&market, &case.settled, budget);
        (explored.found, case.prices) = (plan.map(|plan| (plan.cost, plan)), ascent.prices);
        explored.work += work + 2.0 * market.work();
        if budget.is_stopped() {
            explored.children.push((lower, case));
            return explored;
        }
        if market.free.is_empty() {
            let cases = if is_leaf { Vec::new() } else { self.by_point(&market, case) };
            explored.children.extend(cases.into_iter().map(|case| (lower, case)));
            return explored;
        }
        let (bound, regrets) = market.regrets(&case.prices);
        for (&site, &regret) in market.free.iter().zip(&regrets) {
            case.settled.states[site as usize] = State::by_regret(regret, (goal.bar() - bound).max(0.0));
        }
        let doubt = |&(&site, _): &(&u32, &f64)| {
            let share = market.shares.get(site as usize);
            (share * (1.0 - share) + 1e-6) * (market.earnings[site as usize].0.max(0.0) + f64::MIN_POSITIVE)
        };
        let free =
            market.free.iter().zip(&regrets).filter(|(site, _)| case.settled.states[**site as usize] == State::Free);
        match free.max_by(|a, b| doubt(a).total_cmp(&doubt(b))) {
            None => explored.children.push((lower, case)),
            Some((&site, &regret)) => {
                for (state, regret) in [(State::Closed, -regret), (State::Open, regret)] {
                    case.settled.states[site as usize] = state;
                    explored.children.push((lower.max(bound + regret * (1.0 - 1e-12)), case.clone()));
                }
            }
        }
        explored
    }

    fn size(&self) -> usize {
        300 + 12 * self.scales.len() + self.terms.limits.len()
    }
}

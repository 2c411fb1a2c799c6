//! A single-source assignment for points of very different loads, by diving on the flow.
//!
//! The heaviest points are placed first, as in the decreasing-size heuristics for bin packing (Johnson, 1974). The flow is
//! then solved again for the lighter points and the capacity that is left, so that they make room for the heavy ones.

use super::allocation::Allocation;
use super::model::Model;
use super::packing::Packing;
use super::relaxation::NeighborLists;
use super::transport;
use crate::UNSERVED;
use crate::budget::Budget;
use crate::interval::Interval;
use crate::tuning::PACKING;

/// Which of the sites with enough room takes a heavy point.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Cheapest,
    /// Worst fit, which balances the loads.
    MostRoom,
    /// Best fit.
    LeastRoom,
}

/// A feasible allocation to `sites`, if one is found, and the work done. `flow` is the split solution, if there is one.
///
/// If the budget is stopped, the remaining points are placed at the last prices without solving any more flows.
pub(super) fn pack(
    model: &Model,
    rows: &NeighborLists,
    sites: &[u32],
    flow: Option<&Allocation>,
    budget: Budget,
) -> (Option<Allocation>, f64) {
    let load = |point: u32| model.problem.load_of(point as usize);
    let mut order = Vec::from_iter((0..model.points() as u32).filter(|&point| model.needs(point as usize)));
    order.sort_by(|&a, &b| load(b).total_cmp(&load(a)));
    let mut work = 60.0 * order.len() as f64;
    for rule in [Rule::Cheapest, Rule::MostRoom, Rule::LeastRoom] {
        let mut dive = Dive::new(model, sites, flow);
        dive.run(&order, rule, budget);
        let mut packing = Packing::new(model, rows, sites, &dive.owners, false);
        let unrepaired = packing.allocation();
        packing.repair(budget);
        work += dive.work + packing.work;
        let found = packing.allocation().into_iter().chain(unrepaired).min_by(|a, b| a.cost.total_cmp(&b.cost));
        if found.is_some() {
            return (found, work);
        }
    }
    (None, work)
}

struct Dive<'a> {
    model: &'a Model<'a>,
    sites: &'a [u32],
    /// The site of each point that has been placed.
    owners: Vec<u32>,
    /// The load that has been placed at each of `sites`.
    placed: Vec<f64>,
    /// The last flow's shadow prices, its facility for each point, and the largest load that it splits.
    prices: Vec<f64>,
    guide: Vec<u32>,
    largest_split: f64,
    work: f64,
}

impl<'a> Dive<'a> {
    fn new(model: &'a Model<'a>, sites: &'a [u32], flow: Option<&Allocation>) -> Self {
        let (owners, placed) = (vec![UNSERVED; model.points()], vec![0.0; sites.len()]);
        let (prices, guide) = (placed.clone(), Vec::new());
        let mut dive = Self { model, sites, owners, placed, prices, guide, largest_split: 0.0, work: 0.0 };
        flow.into_iter().for_each(|flow| dive.follow(flow.sharing.clone()));
        dive
    }

    fn follow(&mut self, flow: crate::Sharing) {
        self.largest_split = flow.parts.iter().fold(0.0, |most, part| self.model.problem.load_of(part.point).max(most));
        (self.prices, self.guide) = (flow.shadow_prices, flow.assignment);
    }

    /// Places the points of `order`, which are by decreasing load.
    fn run(&mut self, mut order: &[u32], rule: Rule, budget: Budget) {
        let model = self.model;
        let load = |point: &u32| model.problem.load_of(*point as usize);
        let capacity: f64 = self.sites.iter().map(|&site| model.limits[site as usize].max).sum();
        // Some site always has room for a point that is no heavier than the mean spare capacity.
        let light = (capacity - model.total) / self.sites.len() as f64;
        let negligible = PACKING.negligible_load * model.total / self.sites.len() as f64;
        for dive in 1.. {
            let is_last = dive == PACKING.dives || self.largest_split <= negligible.min(light);
            let mut least = if is_last { 0.0 } else { PACKING.dive_step * self.largest_split };
            least = if rule == Rule::Cheapest { least } else { least.min(light) };
            let (heavy, rest) = order.split_at(order.partition_point(|point| load(point) >= least));
            heavy.iter().for_each(|point| self.place(*point, if load(point) > light { rule } else { Rule::Cheapest }));
            order = rest;
            if order.is_empty() {
                return;
            }
            self.solve_rest(budget);
        }
    }

    fn place(&mut self, point: u32, rule: Rule) {
        let (model, load) = (self.model, self.model.problem.load_of(point as usize));
        let room = |at: usize| model.limits[self.sites[at] as usize].max - self.placed[at];
        let guided = self.guide.get(point as usize).map(|&at| at as usize);
        let guided = guided.filter(|&at| rule == Rule::Cheapest && at < self.sites.len() && load <= room(at));
        let key = |at: usize| {
            let cost = model.cost(point, self.sites[at]) + load * self.prices[at];
            let preference = match rule {
                _ if load > room(at) => -room(at),
                Rule::Cheapest => cost,
                Rule::MostRoom => -room(at),
                Rule::LeastRoom => room(at),
            };
            (cost.is_infinite(), load > room(at), preference, cost)
        };
        let best = || (0..self.sites.len()).map(|at| (key(at), at)).reduce(|a, b| if b.0 < a.0 { b } else { a });
        let at = guided.or_else(|| best().map(|(_, at)| at)).unwrap_or(0);
        self.work += 10.0 + if guided.is_some() { 0.0 } else { 15.0 * self.sites.len() as f64 };
        self.owners[point as usize] = self.sites[at];
        self.placed[at] += load;
    }

    /// Solves the flow of the points that are not yet placed. If that fails, the last flow guides them all.
    fn solve_rest(&mut self, budget: Budget) {
        let (model, problem) = (self.model, &self.model.problem);
        let rest = |value: &dyn Fn(usize) -> f64| {
            Vec::from_iter(
                (0..model.points()).map(|point| if self.owners[point] == UNSERVED { value(point) } else { 0.0 }),
            )
        };
        let (weights, loads) = (rest(&|point| problem.weight(point)), rest(&|point| problem.load_of(point)));
        let mut limits = model.limits.clone();
        for (&site, placed) in self.sites.iter().zip(&self.placed) {
            let Interval { min, max } = limits[site as usize];
            limits[site as usize] = Interval::new((min - placed).max(0.0), (max - placed).max(0.0));
        }
        let (opening, is_fixed) = (model.opening.clone(), model.is_fixed.clone());
        let (problem, total) = (problem.weights(&weights).load(&loads), loads.iter().sum());
        let rest = Model { problem, limits, opening, is_fixed, count: model.count, total };
        let (flow, work) = transport::share(&rest, self.sites, &mut self.prices.clone(), false, budget);
        self.work += work;
        match flow {
            Ok((_, flow)) => self.follow(flow),
            Err(_) => self.largest_split = f64::NEG_INFINITY,
        }
    }
}

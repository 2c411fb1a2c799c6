//! Branch and bound under load limits, with the Lagrangian bound at each node.
//!
//! It branches first on whether a site is open. When all sites are fixed and points may not be split, it branches on
//! whether a point is assigned to a site.

use super::allocation::Allocation;
use super::model::Model;
use super::packing::Packing;
use super::relaxation::{Fixings, LagrangianRelaxation, NeighborLists};
use crate::bound::{Ascent, Branching, Explored, Goal, Incumbent, OpenNode, Relaxation, State};
use crate::budget::Budget;
use crate::tuning::TREE;

pub(super) struct Brancher<'a> {
    pub(super) model: &'a Model<'a>,
    /// The lists must be complete.
    pub(super) rows: &'a NeighborLists,
    pub(super) scales: Vec<f64>,
}

#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) fixings: Fixings,
    pub(crate) prices: Vec<f64>,
}

/// Rounds the relaxation's fractional solution. Takes the sites that are most often open: as many as the relaxation
/// opens, and more while their capacity is below the total load.
pub(crate) fn round_sites(
    model: &Model,
    relaxation: &LagrangianRelaxation,
    mut noise: impl FnMut() -> f64,
) -> Vec<u32> {
    let mut order = Vec::from_iter(relaxation.free.iter().map(|&site| (relaxation.openness.get(site as usize), site)));
    let count = relaxation.open.len() + order.iter().map(|(openness, _)| openness).sum::<f64>().round() as usize;
    order.iter_mut().for_each(|(openness, _)| *openness *= noise());
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut sites = relaxation.open.clone();
    let mut capacity: f64 = sites.iter().map(|&site| model.limits[site as usize].max).sum();
    let (mut is_served, mut is_taken) = (vec![false; model.points()], vec![false; model.limits.len()]);
    let uses = relaxation
        .rows
        .pairs()
        .zip(0..)
        .map(|((point, link), id)| (link.index, (point as usize, relaxation.uses.get(id))));
    let users = crate::lists::Lists::grouped(model.limits.len(), uses.filter(|(_, (_, used))| *used > 1e-3));
    // Defer a site if most of its points are already served by a site that was taken earlier.
    for (overlap, least) in [(0.4, 0.2), (0.7, 0.05), (1.0, -1.0)] {
        for &(openness, site) in order.iter().take_while(|(openness, _)| *openness > least) {
            let is_enough = sites.len() >= count.max(model.count.min) && capacity >= model.total;
            let users = &users[site as usize];
            let (lost, all) = users
                .iter()
                .fold((0.0, 0.0), |(lost, all), &(at, used)| (lost + used * f64::from(is_served[at]), all + used));
            if sites.len() < model.count.max && !is_enough && lost <= overlap * all && !is_taken[site as usize] {
                users.iter().for_each(|&(point, used)| is_served[point] |= used > 0.6 * openness);
                (is_taken[site as usize], capacity) = (true, capacity + model.limits[site as usize].max);
                sites.push(site);
            }
        }
    }
    sites
}

impl Brancher<'_> {
    /// A feasible solution rounded from the relaxation, if one is found, and the work done.
    fn primal_heuristic(
        &self,
        relaxation: &LagrangianRelaxation,
        fixings: &Fixings,
        budget: Budget,
    ) -> (Option<Allocation>, f64) {
        let sites = round_sites(self.model, relaxation, || 1.0);
        if self.model.problem.is_split || !relaxation.free.is_empty() {
            return Allocation::of_sites(self.model, self.rows, sites, false, budget);
        }
        let mut packing = Packing::new(self.model, self.rows, &sites, &likeliest_owners(relaxation, fixings), false);
        packing.repair(budget);
        (packing.allocation(), packing.work)
    }
}

/// Each point's site: the one that it is fixed to, or the one that the relaxation gives most of it.
pub(crate) fn likeliest_owners(relaxation: &LagrangianRelaxation, fixings: &Fixings) -> Vec<u32> {
    let owner = |(point, &fixed): (usize, &u32)| {
        let pairs = relaxation.rows.range(point).rev();
        let likeliest = pairs.max_by(|&a, &b| relaxation.uses.get(a).total_cmp(&relaxation.uses.get(b)));
        likeliest.map_or(fixed, |pair| relaxation.rows.items()[pair].index)
    };
    fixings.owners.iter().enumerate().map(owner).collect()
}

/// The two children of a node whose sites are all fixed: one forbids a point-site pair, and the other forces it.
pub(crate) fn by_point(
    model: &Model,
    relaxation: &LagrangianRelaxation,
    node: Node,
    lower: f64,
) -> Vec<OpenNode<Node>> {
    let branching_score = |&((point, _), pair): &((u32, _), usize)| {
        let used = relaxation.uses.get(pair);
        (used * (1.0 - used) + 1e-6 * used + 1e-9) * (model.problem.load_of(point as usize) + f64::MIN_POSITIVE)
    };
    let Some(((point, link), _)) =
        relaxation.rows.pairs().zip(0..).max_by(|a, b| branching_score(a).total_cmp(&branching_score(b)))
    else {
        return Vec::new();
    };
    let mut nodes = [node.clone(), node];
    nodes[0].fixings.bans.push((point, link.index));
    nodes[1].fixings.owners[point as usize] = link.index;
    nodes.map(|node| OpenNode { lower, node }).into()
}

/// Fixes the sites that their reduced costs at this `bound` decide, and branches on one of the others.
pub(crate) fn by_site(
    relaxation: &LagrangianRelaxation,
    mut node: Node,
    (bound, reduced_costs): (f64, &[f64]),
    lower: f64,
    goal: Goal,
) -> Vec<OpenNode<Node>> {
    for (&site, &reduced_cost) in relaxation.free.iter().zip(reduced_costs) {
        node.fixings.states[site as usize] = State::by_reduced_cost(reduced_cost, (goal.cutoff() - bound).max(0.0));
    }
    let branching_score = |&(&site, _): &(&u32, &f64)| {
        let openness = relaxation.openness.get(site as usize);
        (openness * (1.0 - openness) + 1e-6) * (relaxation.profits[site as usize].value.max(0.0) + f64::MIN_POSITIVE)
    };
    let free = relaxation
        .free
        .iter()
        .zip(reduced_costs)
        .filter(|(site, _)| node.fixings.states[**site as usize] == State::Free);
    let Some((&site, &reduced_cost)) = free.max_by(|a, b| branching_score(a).total_cmp(&branching_score(b))) else {
        return vec![OpenNode { lower, node }];
    };
    let child = |(state, reduced_cost): (State, f64)| {
        node.fixings.states[site as usize] = state;
        OpenNode { lower: lower.max(bound + reduced_cost * (1.0 - 1e-12)), node: node.clone() }
    };
    [(State::Closed, -reduced_cost), (State::Open, reduced_cost)].map(child).into()
}

impl Branching for Brancher<'_> {
    type Node = Node;
    type Found = Allocation;

    fn explore(&self, mut node: Node, lower: f64, goal: Goal, budget: Budget) -> Explored<Node, Allocation> {
        let mut explored = Explored { children: Vec::new(), found: None, work: 3.0 * self.rows.links.total() as f64 };
        let Some(mut relaxation) = LagrangianRelaxation::new(self.model, self.rows, &node.fixings) else {
            return explored;
        };
        let is_leaf = relaxation.free.is_empty() && self.model.problem.is_split;
        let mut ascent = Ascent::new(node.prices, self.scales.clone());
        if !is_leaf {
            explored.work += ascent.ascend_in_node(&mut relaxation, lower, goal, TREE.steps, budget);
        }
        let lower = lower.max(ascent.lower);
        if lower >= goal.cutoff() {
            return explored;
        }
        let (allocation, work) = self.primal_heuristic(&relaxation, &node.fixings, budget);
        (explored.found, node.prices) =
            (allocation.map(|allocation| Incumbent { cost: allocation.cost, solution: allocation }), ascent.prices);
        explored.work += work + 2.0 * relaxation.work();
        explored.children = match () {
            () if budget.is_stopped() => vec![OpenNode { lower, node }],
            () if is_leaf => Vec::new(),
            () if relaxation.free.is_empty() => by_point(self.model, &relaxation, node, lower),
            () => {
                let (bound, reduced_costs) = relaxation.reduced_costs(&node.prices);
                by_site(&relaxation, node, (bound, &reduced_costs), lower, goal)
            }
        };
        explored
    }

    fn size(&self) -> usize {
        300 + 12 * self.scales.len() + self.model.limits.len()
    }
}

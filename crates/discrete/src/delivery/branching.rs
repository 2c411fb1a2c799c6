//! Branch and bound under side constraints, for a small problem.
//!
//! It is that of the [load limits](crate::capacity), whose relaxation gets the multipliers as two more prices. A
//! problem without load limits has infinite capacities there.

use super::{Assigned, Network, Restated, Side, SideConstraints, Sides};
use crate::bound::{Ascent, Branching, Explored, Goal, Incumbent, OpenNode, Relaxation};
use crate::budget::Budget;
use crate::capacity::Model;
use crate::capacity::branching::{Node, by_point, by_site, likeliest_owners, round_sites};
use crate::capacity::relaxation::{Fixings, LagrangianRelaxation, NeighborLists};
use crate::interval::Interval;
use crate::tuning::TREE;
use crate::{Error, UNSERVED};

/// The steps of the first ascent, relative to those of a node.
const ROOT_STEPS: usize = 10;

pub(crate) struct Brancher<'a> {
    constraints: &'a SideConstraints<'a>,
    /// The problem restated with multipliers of 0, and its model.
    restated: &'a Restated<'a>,
    model: Model<'a>,
    rows: NeighborLists,
    scales: Vec<f64>,
}

impl<'a> Brancher<'a> {
    /// The brancher and its root. `scale` is a typical cost of a unit of weight.
    pub(crate) fn new(
        constraints: &'a SideConstraints<'a>,
        restated: &'a Restated<'a>,
        multipliers: Sides,
        scale: f64,
    ) -> (Self, Node) {
        let (problem, total) = (restated.problem(), constraints.total_weight);
        let model = Model::new(&problem);
        let (rows, mean) = (NeighborLists::new(&model, problem.costs.sites()), total / problem.costs.points() as f64);
        let weights = || (0..problem.costs.points()).map(|point| problem.weight(point));
        let prices = weights().map(|weight| weight * scale).chain([multipliers.far, multipliers.unserved]).collect();
        let own = 4.0 * (scale + multipliers.max()) / total;
        let scales = weights().map(|weight| scale * (0.8 * weight + 0.2 * mean)).chain([own; 2]).collect();
        let root = Node { fixings: Fixings::root(&model), prices };
        (Self { constraints, restated, model, rows, scales }, root)
    }

    /// More than any solution costs.
    pub(crate) fn ceiling(&self) -> f64 {
        self.rows.ceiling(&self.model)
    }

    /// What a point counts for in the side constraints if a site of the restated problem serves it.
    fn uses(&self, point: u32, site: u32) -> Sides {
        let (problem, point, site) = (&self.constraints.problem, point as usize, site as usize);
        self.constraints.uses(self.restated.is_real(site).then(|| problem.costs.cost(point, site)))
            * problem.weight(point)
    }

    /// `None` if the fixings are infeasible.
    fn relaxation(&self, fixings: &Fixings) -> Option<Dualised<'_>> {
        let inner = LagrangianRelaxation::new(&self.model, &self.rows, fixings)?;
        let uses = Vec::from_iter(inner.rows.pairs().map(|(point, link)| self.uses(point, link.index)));
        let placed = fixings.owners.iter().zip(0..).filter(|(owner, _)| **owner != UNSERVED);
        let used = placed.fold(Sides::default(), |sum, (&owner, point)| sum + self.uses(point, owner));
        let least = |point: usize| {
            uses[inner.rows.range(point)]
                .iter()
                .copied()
                .min_by(|a, b| (a.far + a.unserved).total_cmp(&(b.far + b.unserved)))
        };
        let least = (0..inner.rows.len()).filter_map(least).fold(used, |sum, uses| sum + uses);
        (self.constraints.excess(least).max() <= 0.0).then_some(Dualised {
            inner,
            constraints: self.constraints,
            uses,
            used,
        })
    }

    fn network(&self, sites: &[u32], multipliers: Sides) -> Network<'a> {
        let problem = &self.constraints.problem;
        let is_new = |&site: &u32| self.restated.is_real(site as usize) && !problem.fixed.contains(&(site as usize));
        let mut new = Vec::from_iter(sites.iter().copied().filter(is_new));
        new.sort_unstable();
        Network::new(self.constraints, &new, multipliers)
    }
}

impl Branching for Brancher<'_> {
    type Node = Node;
    type Found = Assigned;

    fn explore(&self, mut node: Node, lower: f64, goal: Goal, budget: Budget) -> Explored<Node, Assigned> {
        let mut explored = Explored { children: Vec::new(), found: None, work: 20.0 * self.rows.links.total() as f64 };
        let Some(mut relaxation) = self.relaxation(&node.fixings) else { return explored };
        let is_root = node.fixings.states == Fixings::root(&self.model).states && !node.fixings.has_assignments();
        let (mut ascent, steps) = (Ascent::new(node.prices, self.scales.clone()), if is_root { ROOT_STEPS } else { 1 });
        explored.work += ascent.ascend_in_node(&mut relaxation, lower, goal, steps * TREE.steps, budget);
        let mut lower = lower.max(ascent.lower);
        if lower >= goal.cutoff() {
            return explored;
        }
        node.prices = ascent.prices;
        let (prices, multipliers) = split(&node.prices);
        let (is_leaf, problem) = (relaxation.inner.free.is_empty(), &self.constraints.problem);
        let mut network = self.network(&round_sites(&self.model, &relaxation.inner, || 1.0), multipliers);
        let found = if node.fixings.has_assignments() {
            let owners = likeliest_owners(&relaxation.inner, &node.fixings);
            let facility =
                |owner: &u32| network.sites.iter().position(|site| site == owner).map_or(UNSERVED, |at| at as u32);
            let assignment = Vec::from_iter(owners.iter().map(facility));
            self.model.holds(&relaxation.inner.open, &owners).then(|| network.repair(&assignment)).flatten()
        } else {
            let assigned = network.assign(goal.cutoff(), budget);
            if is_leaf {
                let is_exact = |it: &Assigned| problem.is_split && problem.has_limits() || it.lower >= it.cost;
                let is_closed = assigned.as_ref().map_or_else(|it| matches!(it, Error::Impossible(_)), is_exact);
                lower = if is_closed { f64::INFINITY } else { lower.max(network.lower) };
            }
            assigned.ok()
        };
        let is_allowed = |it: &Assigned| problem.count().contains(it.sites.len() - problem.fixed.len());
        explored.found = found.filter(is_allowed).map(|solution| Incumbent { cost: solution.cost, solution });
        explored.work += network.work;
        explored.children = match () {
            () if lower >= goal.cutoff() => Vec::new(),
            () if budget.is_stopped() => vec![OpenNode { lower, node }],
            () if is_leaf => by_point(&self.model, &relaxation.inner, node, lower),
            () => {
                let constant = relaxation.charge(multipliers);
                let (bound, reduced_costs) = relaxation.inner.reduced_costs(prices);
                by_site(&relaxation.inner, node, (bound + constant, &reduced_costs), lower, goal)
            }
        };
        explored
    }

    fn size(&self) -> usize {
        300 + 12 * self.scales.len() + self.model.problem.costs.sites()
    }
}

/// The prices of the points, and the multipliers that follow them.
fn split(prices: &[f64]) -> (&[f64], Sides) {
    let (own, more) = prices.split_at(prices.len() - 2);
    (own, Sides { far: more[0], unserved: more[1] })
}

/// The relaxation of both the assignment and the side constraints.
struct Dualised<'a> {
    inner: LagrangianRelaxation<'a>,
    constraints: &'a SideConstraints<'a>,
    /// What each pair of its rows uses, and what the points use that are assigned already.
    uses: Vec<Sides>,
    used: Sides,
}

impl Dualised<'_> {
    /// Adds the multipliers to the costs of the pairs, and returns the constant that they add to the bound.
    fn charge(&mut self, multipliers: Sides) -> f64 {
        self.inner.surcharges.clear();
        self.inner.surcharges.extend(self.uses.iter().map(|&uses| multipliers.dot(uses)));
        multipliers.dot(self.used - self.constraints.allowed - Sides::both(self.constraints.tolerance))
    }
}

impl Relaxation for Dualised<'_> {
    fn evaluate(&mut self, prices: &[f64], subgradient: &mut [f64]) -> f64 {
        let (prices, multipliers) = split(prices);
        let (own, more) = subgradient.split_at_mut(prices.len());
        let lower = self.charge(multipliers) + self.inner.evaluate(prices, own);
        let used = self.inner.taken().fold(self.used, |sum, (pair, part)| sum + self.uses[pair as usize] * part);
        let excess = used - self.constraints.allowed;
        more.copy_from_slice(&[excess.far, excess.unserved]);
        lower
    }

    fn blend(&mut self, weight: f64) {
        self.inner.blend(weight);
    }

    fn range(&self, index: usize) -> Interval {
        let Some(more) = index.checked_sub(self.inner.rows.len()) else { return self.inner.range(index) };
        let is_used = self.constraints.sides.contains(&[Side::Far, Side::Unserved][more]);
        Interval::new(0.0, if is_used { 1e150 } else { 0.0 })
    }

    fn work(&self) -> f64 {
        self.inner.work() + 2.0 * self.uses.len() as f64
    }
}

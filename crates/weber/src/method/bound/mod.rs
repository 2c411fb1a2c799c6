//! The lower bound for free centres: Lagrangian relaxation, solved by branch and price.
//!
//! [`proof`] evaluates the bound for given prices (the multipliers of the assignment constraints); any give a valid one.
//! [`prices`] finds them by column generation (Krau, 1997), first on the aggregates of [`coarse`] if there are many points.
//! This module runs a best-first branch and bound above that: a node is split on whether a box holds a centre.
//! The model only chooses the [`rows`] that are relaxed. [`covering`] bounds a number of centres, or a radius.

mod coarse;
mod covering;
mod fractions;
mod given;
mod heaviest;
mod prices;
mod proof;
mod rows;
#[cfg(test)]
mod tests;
mod tuning;

use std::time::Instant;

use discrete::Sides;

use crate::Problem;
use crate::answer::CountBound;
use crate::context::Context;
use crate::space::{Lanes, MAX_AXES, flatten};
use coarse::Coarse;
pub(crate) use covering::{least_count, least_radius};
pub(crate) use given::{GivenPrices, proved_by};
pub(crate) use heaviest::{DISC_WIDENING, heaviest_disc};
pub(crate) use prices::Goal;
use prices::{Ascent, Column, Start};
pub(crate) use proof::Limit;
use proof::{Demand, Proof, Zone, prove};
use tuning::{aggregates, branching, covers, pool, smoothing, useful};

/// Estimates the minimum work for a useful bound. Returns `None` above `MAX_AXES` dimensions.
pub(crate) fn least_work(problem: &Problem) -> Option<f64> {
    let (n, m) = (problem.points().dimension(), problem.demand.len() as f64);
    let slowness = (0.5 + problem.metric.tangent_work() as f64 / 24.0) * 4_f64.powi(n.max(2) as i32 - 2);
    let first = m.min((aggregates::POINTS_PER_CENTER * problem.k()) as f64);
    (n <= MAX_AXES && !problem.is_cosine() && !problem.demand.is_sparse())
        .then_some((1000.0 * m + 3000.0 * first) * slowness)
}

/// By default a bound goes on beyond its share of a run until the gap is this small, within [`useful_work`].
pub(crate) const USEFUL_GAP: f64 = 0.008;

/// The most work for a useful default bound. It is 0 for too many points, and outside the plane and the sphere.
pub(crate) fn useful_work(problem: &Problem) -> f64 {
    let (n, m) = (problem.points().dimension(), problem.demand.len());
    let work = (useful::WORK_PER_POINT * m as f64).min(useful::WORK + useful::MORE_PER_POINT * m as f64);
    if n <= 2 && m <= useful::MAX_POINTS { work } else { 0.0 }
}

/// Estimates the work that gets done before `end`. The speed-up is taken as √threads.
pub(crate) fn work_in(end: Instant) -> f64 {
    end.saturating_duration_since(Instant::now()).as_nanos() as f64 * (rayon::current_num_threads() as f64).sqrt()
}

fn net_spacing(context: Context) -> f64 {
    if context.gap.is_requested() { covers::FINE_NET } else { covers::NET }
}

/// An open node of the tree: the solutions whose centres lie in these zones.
struct Node<'a> {
    lower: f64,
    zones: Vec<Zone<'a>>,
    start: Start,
}

/// The branch-and-price tree. No step lowers its bound.
pub(crate) struct Prover<'a> {
    all: Demand<'a>,
    /// The aggregate that the ascent is on, if it is on one.
    coarse: Option<Coarse<'a>>,
    ascent: Ascent<'a>,
    /// The bound of the current node after each of its rounds.
    history: Vec<f64>,
    /// The best bound of the current node.
    current: f64,
    waiting: Vec<Node<'a>>,
    /// The lowest bound of the closed nodes.
    closed: f64,
    /// The best bound without branching, and the unit prices that prove it.
    pub(super) root_lower: f64,
    root_prices: Vec<Lanes>,
    /// Their sum, less the profits of the fixed facilities.
    root_net: f64,
    nodes: u64,
    pub(super) work: u64,
    /// Whether further steps cannot raise the bound.
    pub(super) is_over: bool,
}

impl<'a> Prover<'a> {
    /// Starts from k centres in working coordinates, which have this positive cost. [`least_work`] must be `Some`.
    ///
    /// Costs are uncovered weights, or in the unit of the metric's distances. The side constraints are relaxed with
    /// these `multipliers`.
    pub(crate) fn new(problem: &'a Problem, multipliers: Sides, centers: &[f64], cost: f64, context: Context) -> Self {
        let (all, zones) = (rows::of(problem, multipliers, net_spacing(context)), Zone::all(problem));
        let coarse = coarser(&all, (aggregates::POINTS_PER_CENTER * problem.k()).max(aggregates::MIN_POINTS));
        let start = Start::around(coarse.as_ref().map_or(&all, |it| &it.demand), &zones, centers, cost);
        let work = all.points.len() as u64 * if coarse.is_some() { 400 } else { 200 };
        let (history, current, waiting, root_lower, root_prices, root_net, is_over) = Default::default();
        let (ascent, closed) = (Ascent::new(&all, zones, start), f64::INFINITY);
        Self {
            all,
            coarse,
            ascent,
            history,
            current,
            waiting,
            closed,
            root_lower,
            root_prices,
            root_net,
            nodes: 1,
            work,
            is_over,
        }
    }

    /// No solution costs less.
    pub(crate) fn lower(&self) -> f64 {
        self.waiting.iter().fold(self.closed.min(self.current), |least, node| least.min(node.lower))
    }

    /// The prices at the root, one for each point: the sum over its rows.
    pub(crate) fn prices(&self) -> Vec<f64> {
        let (points, mut prices) = (&self.all.points, vec![0.0; self.all.problem.demand.len()]);
        for (index, unit_price) in flatten(&self.root_prices).iter().enumerate().take(points.len()) {
            prices[points.id(index)] += points.weight(index) * unit_price;
        }
        prices
    }

    /// What the prices at the root prove for other numbers of new centres.
    pub(crate) fn by_count(&self) -> Option<CountBound> {
        let (net, new) = (self.root_net, self.all.problem.new_centers() as f64);
        let bound = CountBound { price_sum: net * (1.0 - 1e-9), max_profit: (net - self.root_lower) / new };
        (self.root_lower > 0.0 && new > 0.0).then_some(bound)
    }

    /// The places that the linear relaxation opens for new centres, the most open first.
    pub(crate) fn open_places(&self, most: usize) -> Vec<f64> {
        let is_open = |column: &&Column| column.fraction > 0.0 && !self.ascent.zones[column.zone].is_fixed();
        let mut columns = Vec::from_iter(self.ascent.columns().filter(is_open));
        columns.sort_by(|a, b| b.fraction.total_cmp(&a.fraction));
        columns.iter().take(most).flat_map(|column| &column.place[..self.all.points.dimension()]).copied().collect()
    }

    fn keep_root(&mut self, proof: &Proof, unit_price: &[Lanes]) {
        (self.root_lower, self.root_net, self.root_prices) = (proof.lower, proof.net, self.all.capped(unit_price));
    }

    /// An estimate of how much better prices could add to the bound without branching.
    pub(crate) fn expected_gain(&self) -> f64 {
        let is_settled = self.ascent.ramp < 0.1 && self.history.len() >= aggregates::MIN_ROUNDS;
        if is_settled { self.ascent.master_value + self.ascent.loss - self.lower() } else { f64::INFINITY }
    }

    pub(crate) fn has_branched(&self) -> bool {
        self.nodes > 1
    }

    /// Rounds the LP solution to k centres, once it has nearly converged. Returns whether it did.
    pub(crate) fn suggest(&self, centers: &mut [f64], goal: Goal) -> bool {
        let Ascent { ramp, master_value, slack, .. } = self.ascent;
        let is_ready = ramp < 0.05 && master_value + 2.0 * slack < goal.upper && self.history.len() >= 8;
        if is_ready {
            self.round(centers);
        }
        is_ready
    }

    /// Moves the new ones of the k `centers` to where the LP solution is densest. The objective must be the sum.
    pub(crate) fn round(&self, centers: &mut [f64]) {
        let (Ascent { zones, levels, .. }, metric) = (&self.ascent, &self.all.problem.metric);
        let columns = Vec::from_iter(self.ascent.columns().filter(|column| !zones[column.zone].is_fixed()).copied());
        let width = |column: &Column| metric.span() * levels[column.zone] / column.serves;
        fractions::round(zones, &columns, width, centers, metric.dimension);
    }

    /// Does one round of column generation. `left` estimates the work available for this step and all later ones.
    pub(crate) fn step(&mut self, goal: Goal, left: f64, limit: &Limit) {
        if self.coarse.is_some() {
            return self.step_coarsely(goal, left, limit);
        }
        let (proof, work) = self.ascent.round(&self.all, &[], goal, limit);
        self.work += work;
        let Some(proof) = proof else { return self.is_over = true };
        if self.nodes == 1 && proof.lower > self.root_lower {
            self.keep_root(&proof, &self.ascent.priced.clone());
        }
        self.current = self.current.max(proof.lower);
        self.history.push(self.history.last().map_or(proof.lower, |best| best.max(proof.lower)));
        if self.current >= goal.enough {
            return self.next_node();
        }
        let Ascent { master_value, loss, slack, ramp, .. } = self.ascent;
        let (rounds, pace) = if self.has_branched() {
            (branching::ROUNDS, branching::PACE)
        } else {
            (branching::ROOT_ROUNDS, branching::ROOT_PACE)
        };
        let [.., now] = self.history[..] else { return };
        let Some(before) = self.history.iter().rev().nth(rounds) else { return };
        // Branch when better prices could gain little, compared with the gap that would remain.
        if (now - before).max(master_value + loss - now).max(0.5 * slack) < pace * (goal.enough - master_value - loss)
            || ramp <= smoothing::LAST
        {
            self.branch(goal);
        }
    }

    /// Splits the current node in two, if its fractional solution suggests a box.
    fn branch(&mut self, goal: Goal) {
        let mut start = self.ascent.save();
        let block = fractions::branching_box(&start.columns);
        if block.is_none() && start.ramp > smoothing::LAST {
            return;
        }
        let has_room =
            (self.waiting.len() + 2) * (64 * start.unit_price.len() + 80 * start.columns.len()) < branching::MEMORY;
        let Some(block) = block.filter(|_| has_room) else {
            // No other node can lift the bound above this one's.
            return self.is_over = true;
        };
        let short = goal.upper - self.current;
        (start.ramp, start.slack) = ((short / goal.upper).sqrt().min(0.2), short);
        for (zones, columns) in fractions::cases(&self.ascent.zones, &start.columns, block) {
            self.waiting.push(Node { lower: self.current, zones, start: Start { columns, ..start.clone() } });
        }
        self.current = f64::INFINITY;
        self.next_node();
    }

    /// Closes the current node, and continues with the open one of lowest bound.
    fn next_node(&mut self) {
        self.closed = self.closed.min(self.current);
        let least = (0..self.waiting.len()).min_by(|&a, &b| self.waiting[a].lower.total_cmp(&self.waiting[b].lower));
        let Some(node) = least.map(|index| self.waiting.swap_remove(index)) else { return self.is_over = true };
        (self.ascent, self.current) = (Ascent::new(&self.all, node.zones, node.start), node.lower);
        self.history.clear();
        self.nodes += 1;
    }

    /// A round on the aggregate. Once that stalls or the work is nearly spent, its prices are evaluated on all
    /// points, and the ascent moves to a finer aggregate.
    fn step_coarsely(&mut self, goal: Goal, left: f64, limit: &Limit) {
        let Some(coarse) = &self.coarse else { return };
        let (proof, work) = self.ascent.round(&coarse.demand, &coarse.blur, goal, limit);
        self.work += work;
        let Some(proof) = proof else { return self.is_over = true };
        self.history.push(proof.lower);
        let (m, size) = (self.all.assigned, coarse.demand.assigned);
        let proof_work = (self.ascent.proof_work as f64 * self.all.points.len() as f64
            / coarse.demand.points.len() as f64) as u64
            + 100 * m as u64;
        let limit = Limit { work: limit.work.saturating_sub(work), ..*limit };
        let left = (left - work as f64).max(1.0);
        let is_last = left < 2.0 * (proof_work + work) as f64;
        let is_blurred = self.ascent.ramp < aggregates::LEFT_AT * coarse.relative_blur(&self.ascent.unit_price);
        let is_gaining = self.history.len() < aggregates::MAX_ROUNDS && !is_blurred && proof.lower < goal.enough;
        if !is_last && (self.history.len() < aggregates::MIN_ROUNDS || is_gaining) {
            return;
        }
        let unit_price = coarse.spread(&self.ascent.priced);
        // The work of pricing falls about in proportion to its tolerance.
        let coarsening = (1.5 * proof_work as f64 / left).max(1.0);
        let mut cutoff = self.ascent.cutoff(goal, 0.3 * coarsening);
        cutoff.iter_mut().for_each(|cutoff| cutoff.tolerance *= coarsening);
        let (proof, work) = prove(&self.all, &unit_price, &self.ascent.zones, &cutoff, &limit);
        self.work += work;
        // If each group's points coincide, no aggregate is finer.
        let finer = if coarse.relative_blur(&self.ascent.unit_price) > 0.0 { aggregates::GROWTH * size } else { m };
        if let Some(proof) = proof.filter(|proof| proof.lower > self.root_lower) {
            self.keep_root(&proof, &unit_price);
            self.current = proof.lower;
        }
        let growth = if is_worthwhile(&self.all, finer) { aggregates::GROWTH } else { m.div_ceil(size) };
        let has_room = self.ascent.size() * growth < pool::MAX_TILES.max(m);
        self.is_over = is_last || !has_room || self.current >= goal.enough;
        if !self.is_over {
            self.coarse = coarser(&self.all, finer);
            self.ascent.unit_price =
                self.coarse.as_ref().map(|it| it.gather(&self.all, &unit_price)).unwrap_or(unit_price);
            self.work += 300 * m as u64;
            self.history.clear();
        }
    }
}

/// Whether an aggregate of `size` points has far fewer than all. Points with loads of their own do not share a price.
fn is_worthwhile(all: &Demand, size: usize) -> bool {
    3 * size < all.assigned && all.points.dimension() <= 3 && all.problem.allocation.loads().is_none()
}

fn coarser<'a>(all: &Demand<'a>, size: usize) -> Option<Coarse<'a>> {
    is_worthwhile(all, size).then(|| Coarse::new(all, size))
}

//! A single-source assignment that satisfies the side constraints, from one that is best at their multipliers.
//!
//! This is a multiple-choice knapsack problem. Greedy changes in order of reduced cost give a solution. Without load
//! limits, a depth-first search over the changes with the lowest reduced costs then finds the best, as in the expanding
//! core of Pisinger (1995).

use super::offers::Offers;
use super::{SideConstraints, Sides};
use crate::{Sharing, UNSERVED};

/// The number of changes that are sorted, and the limits of the exact search among them.
const CORE: usize = 4096;
const MAX_STEPS: usize = 60_000;
const MAX_DEPTH: usize = 48;

/// A saving below this fraction of the cost is not looked for.
const PRECISION: f64 = 1e-12;

/// Giving a point one of its offers.
#[derive(Clone, Copy)]
struct Change {
    /// The reduced cost for a unit of weight.
    rate: f64,
    point: u32,
    offer: u32,
}

pub(super) struct Rounding<'a> {
    constraints: &'a SideConstraints<'a>,
    offers: &'a Offers,
    multipliers: Sides,
    /// Each point's offer at the start, and now.
    start: Vec<Option<usize>>,
    chosen: Vec<Option<usize>>,
    /// The first `CORE` of them are the cheapest, in order.
    changes: Vec<Change>,
    pub(super) work: f64,
}

impl<'a> Rounding<'a> {
    /// Starts from the facilities of the assignment `present`, or else from the offers that are best at the `multipliers`.
    pub(super) fn new(
        constraints: &'a SideConstraints<'a>,
        offers: &'a Offers,
        multipliers: Sides,
        present: Option<&[u32]>,
    ) -> Self {
        let (lists, all) = (&offers.lists, offers.lists.items());
        let start = Vec::from_iter((0..lists.len()).map(|point| match present {
            Some(present) => lists.range(point).find(|&at| all[at].facility == present[point]),
            None => offers.best(point, multipliers),
        }));
        let mut changes = Vec::new();
        for (point, own) in start.iter().enumerate().filter(|(point, _)| constraints.problem.weight(*point) > 0.0) {
            for (at, own) in lists.range(point).filter_map(|at| own.filter(|&own| own != at).map(|own| (at, own))) {
                let rate = all[at].value(multipliers) - all[own].value(multipliers);
                changes.push(Change { rate, point: point as u32, offer: at as u32 });
            }
        }
        let order = |a: &Change, b: &Change| a.rate.total_cmp(&b.rate).then(a.offer.cmp(&b.offer));
        let core = changes.len().min(CORE);
        if core < changes.len() {
            changes.select_nth_unstable_by(core, order);
        }
        changes[..core].sort_unstable_by(order);
        let work = 40.0 * all.len() as f64 + 60.0 * core as f64;
        Self { constraints, offers, multipliers, chosen: start.clone(), start, changes, work }
    }

    pub(super) fn cost(&self) -> f64 {
        self.offers.totals(self.constraints, |point| self.chosen[point]).0
    }

    pub(super) fn sharing(&self) -> Sharing {
        self.offers.sharing(|point| self.chosen[point])
    }

    /// Makes changes until the side constraints hold, and then those that save and still fit. No change takes one of the
    /// `sites` beyond its load limits. Returns whether the constraints hold.
    pub(super) fn round_greedily(&mut self, sites: &[u32]) -> bool {
        let (constraints, all) = (self.constraints, self.offers.lists.items());
        let (problem, mut used) = (&constraints.problem, self.offers.totals(constraints, |it| self.chosen[it]).1);
        let mut loads = vec![0.0; sites.len()];
        for (point, offer) in self.chosen.iter().enumerate() {
            offer.and_then(|at| loads.get_mut(all[at].facility as usize)).into_iter().for_each(|load| {
                *load += problem.load_of(point);
            });
        }
        let mut undone = Vec::new();
        for is_repair in [true, false] {
            let earlier = std::mem::take(&mut undone);
            for &Change { point, offer, .. } in earlier.iter().rev().chain(&self.changes) {
                let (point, excess) = (point as usize, constraints.excess(used));
                let Some(present) = self.chosen[point].filter(|_| is_repair == (excess.max() > 0.0)) else { break };
                let (old, new, load) = (&all[present], &all[offer as usize], problem.load_of(point));
                let more = (new.uses() - old.uses()) * problem.weight(point);
                let is_wanted = match is_repair {
                    true => more.max() <= 0.0 && more.dot(excess.map(|excess| f64::from(excess > 0.0))) < 0.0,
                    false => new.cost < old.cost && constraints.excess(used + more).max() <= 0.0,
                };
                let moves = [(old.facility, -load), (new.facility, load)].into_iter().filter(|it| it.0 != UNSERVED);
                let fits = |(facility, more): (u32, f64)| {
                    problem.limits(sites[facility as usize] as usize).contains(loads[facility as usize] + more)
                };
                if is_wanted && (!problem.has_limits() || moves.clone().all(fits)) {
                    moves.for_each(|(facility, more)| loads[facility as usize] += more);
                    (used, self.chosen[point]) = (used + more, Some(offer as usize));
                    undone.push(Change { rate: 0.0, point: point as u32, offer: present as u32 });
                }
            }
        }
        constraints.excess(used).max() <= 0.0
    }

    /// Improves a feasible assignment, and returns whether it is proved to be the best. There must be no load limits, and
    /// the start must have been the best at the multipliers.
    pub(super) fn optimise(&mut self) -> bool {
        let (cost, used) = self.offers.totals(self.constraints, |point| self.start[point]);
        let (upper, excess) = (self.cost(), used - self.constraints.allowed);
        let gap = upper * (1.0 - PRECISION) - cost - self.multipliers.dot(excess);
        let is_useful = |change: &&Change| change.rate * self.constraints.problem.weight(change.point as usize) < gap;
        let (core, others) = self.changes.split_at(self.changes.len().min(CORE));
        let (changes, is_complete) =
            (core.iter().filter(is_useful).copied().collect(), !others.iter().any(|it| is_useful(&it)));
        let mut search = Exact { rounding: self, changes, gap, path: Vec::new(), best: None, steps: 0, is_complete };
        search.descend(0, 0.0, excess);
        let Exact { best, steps, is_complete, gap, .. } = search;
        if let Some(best) = best {
            self.chosen.clone_from(&self.start);
            best.iter().for_each(|change| self.chosen[change.point as usize] = Some(change.offer as usize));
        }
        self.work += 25.0 * steps as f64;
        is_complete || gap <= 0.0
    }
}

/// An assignment costs the Lagrangian bound, plus the reduced costs of its changes, plus the multipliers times its slack.
struct Exact<'a> {
    rounding: &'a Rounding<'a>,
    changes: Vec<Change>,
    /// A better assignment exceeds the bound by less than this.
    gap: f64,
    path: Vec<Change>,
    best: Option<Vec<Change>>,
    steps: usize,
    is_complete: bool,
}

impl Exact<'_> {
    /// Extends the path by changes from `first` on. Its reduced costs add up to `loss`.
    fn descend(&mut self, first: usize, loss: f64, excess: Sides) {
        let Rounding { constraints, offers, multipliers, start, .. } = self.rounding;
        let above = loss - multipliers.dot(excess);
        if excess.max() <= constraints.tolerance && above < self.gap {
            (self.gap, self.best) = (above * (1.0 - 1e-9), Some(self.path.clone()));
        }
        for at in first..self.changes.len() {
            let change @ Change { rate, point, offer } = self.changes[at];
            // Excess must be moved at this rate or a higher one. Slack must be moved too, or else paid for.
            let needed = |&side: &_| match excess[side] {
                excess if excess > constraints.tolerance => rate * (excess - constraints.tolerance),
                excess => rate.min(multipliers[side]) * -excess,
            };
            if loss + constraints.sides.iter().map(needed).fold(0.0, f64::max) >= self.gap {
                return;
            } else if self.steps >= MAX_STEPS || self.path.len() == MAX_DEPTH {
                return self.is_complete = false;
            }
            self.steps += 1;
            let (weight, all) = (constraints.problem.weight(point as usize), offers.lists.items());
            let is_free = loss + rate * weight < self.gap && self.path.iter().all(|it| it.point != point);
            if let Some(old) = start[point as usize].filter(|_| is_free) {
                self.path.push(change);
                self.descend(
                    at + 1,
                    loss + rate * weight,
                    excess + (all[offer as usize].uses() - all[old].uses()) * weight,
                );
                self.path.pop();
            }
        }
    }
}

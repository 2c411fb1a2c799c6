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
    /// Starts from the facilities of the assignment `present`, or else from the offers that are best at the
    /// `multipliers`.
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

    /// Makes changes until the side constraints hold, and then those that save and still fit. No change takes one of
    /// the `sites` beyond its load limits. Returns whether the constraints hold.
    pub(super) fn round_greedily(&mut self, sites: &[u32]) -> bool {
        let mut greedy = Greedy::new(self.constraints, self.offers, sites, &mut self.chosen);
        let undone = greedy.repair(&self.changes);
        if !greedy.holds(Sides::default()) {
            return false;
        }
        for &change in undone.iter().rev().chain(&self.changes) {
            if greedy.effect(change).is_some_and(|(cost, more)| cost < 0.0 && greedy.holds(more)) {
                greedy.apply(change);
            }
        }
        true
    }

    /// Improves a feasible assignment, and returns whether it is proved to be the best. There must be no load limits,
    /// and the start must have been the best at the multipliers.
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

/// An assignment under single changes.
struct Greedy<'a> {
    constraints: &'a SideConstraints<'a>,
    offers: &'a Offers,
    sites: &'a [u32],
    chosen: &'a mut [Option<usize>],
    used: Sides,
    loads: Vec<f64>,
}

impl<'a> Greedy<'a> {
    fn new(
        constraints: &'a SideConstraints<'a>,
        offers: &'a Offers,
        sites: &'a [u32],
        chosen: &'a mut [Option<usize>],
    ) -> Self {
        let (used, mut loads) = (offers.totals(constraints, |point| chosen[point]).1, vec![0.0; sites.len()]);
        for (point, offer) in chosen.iter().enumerate() {
            if let Some(load) = offer.and_then(|at| loads.get_mut(offers.lists.items()[at].facility as usize)) {
                *load += constraints.problem.load_of(point);
            }
        }
        Self { constraints, offers, sites, chosen, used, loads }
    }

    /// Whether the side constraints hold if this much `more` is used.
    fn holds(&self, more: Sides) -> bool {
        self.constraints.excess(self.used + more).max() <= 0.0
    }

    /// What a change adds to the cost and to the used weights, unless it breaks a load limit.
    fn effect(&self, Change { point, offer, .. }: Change) -> Option<(f64, Sides)> {
        let (problem, all, point) = (&self.constraints.problem, self.offers.lists.items(), point as usize);
        let (old, new, weight) = (&all[self.chosen[point]?], &all[offer as usize], problem.weight(point));
        let fits = |facility: u32, sign: f64| {
            let load = || self.loads[facility as usize] + sign * problem.load_of(point);
            facility == UNSERVED || problem.limits(self.sites[facility as usize] as usize).contains(load())
        };
        (!problem.has_limits() || fits(old.facility, -1.0) && fits(new.facility, 1.0))
            .then(|| (weight * (new.cost - old.cost), (new.uses() - old.uses()) * weight))
    }

    /// Makes a change, and returns the one that undoes it.
    fn apply(&mut self, change: Change) -> Change {
        let (problem, all, point) = (&self.constraints.problem, self.offers.lists.items(), change.point as usize);
        let old = self.chosen[point].replace(change.offer as usize).unwrap_or(change.offer as usize);
        for (offer, sign) in [(&all[old], -1.0), (&all[change.offer as usize], 1.0)] {
            self.used = self.used + offer.uses() * (sign * problem.weight(point));
            self.loads
                .get_mut(offer.facility as usize)
                .into_iter()
                .for_each(|load| *load += sign * problem.load_of(point));
        }
        Change { offer: old as u32, ..change }
    }

    /// Removes the excess by `changes` in their order, and returns those that would undo this. A heavy point may remove
    /// far more than is needed, so the last change is only noted while lighter ones are tried (Gens and Levner, 1979).
    fn repair(&mut self, changes: &[Change]) -> Vec<Change> {
        let (mut undone, mut paid, mut best) = (Vec::new(), 0.0, None::<(f64, usize, Change)>);
        for (rank, &change) in changes.iter().enumerate() {
            if self.holds(Sides::default()) || rank >= CORE && best.is_some() {
                break;
            }
            let is_over = self.constraints.excess(self.used).map(|excess| f64::from(excess > 0.0));
            let Some((cost, more)) =
                self.effect(change).filter(|(_, more)| more.max() <= 0.0 && more.dot(is_over) < 0.0)
            else {
                continue;
            };
            if !self.holds(more) {
                undone.push(self.apply(change));
                paid += cost;
            } else if best.is_none_or(|(least, ..)| paid + cost < least) {
                best = Some((paid + cost, undone.len(), change));
            }
        }
        if let Some((_, kept, last)) = best {
            undone.split_off(kept).into_iter().rev().for_each(|change| _ = self.apply(change));
            undone.push(self.apply(last));
        }
        undone
    }
}

/// An assignment costs the Lagrangian bound, plus the reduced costs of its changes, plus the multipliers times its
/// slack.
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

//! The few ways of serving each point that matter, once the sites are chosen.

use super::costs::{Delivered, Tariff};
use super::dual::Mixture;
use super::{SideConstraints, Sides};
use crate::lists::Lists;
use crate::sum::CostFunction;
use crate::{Costs, Sharing, UNSERVED, nearest};

/// Under load limits, a point is offered this many of its cheapest sites, and as many near ones.
const ALTERNATIVES: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Offer {
    /// For a unit of weight.
    pub(super) cost: f64,
    /// An index into the open sites, or [`UNSERVED`].
    pub(super) facility: u32,
    is_far: bool,
    is_outlier: bool,
}

impl Offer {
    /// What a unit of weight counts for in the side constraints.
    #[inline]
    pub(super) fn uses(&self) -> Sides {
        Sides { far: f64::from(self.is_far), unserved: f64::from(self.is_outlier) }
    }

    #[inline]
    pub(super) fn value(&self, multipliers: Sides) -> f64 {
        self.cost + multipliers.dot(self.uses())
    }
}

/// For each point its cheapest site, its cheapest within the service distance, and going unserved. Without load limits
/// no best assignment needs others. A point's list is empty if it has no route and may not go unserved.
pub(super) struct Offers {
    pub(super) lists: Lists<Offer>,
    pub(super) work: f64,
}

impl Offers {
    /// Each point is also offered its facility in the assignment `present`, if there is one.
    pub(super) fn new(constraints: &SideConstraints, sites: &[u32], present: Option<&[u32]>) -> Self {
        let problem = &constraints.problem;
        let Tariff { served, unserved } = Tariff::new(problem, Sides::default());
        let near = CostFunction { limit: served.limit.min(served.within), ..served };
        let [all, near] = [served, near].map(|served| Delivered::new(problem, Tariff { served, unserved: None }));
        let (all, count) = (all.only(sites), if problem.has_limits() { ALTERNATIVES } else { 1 });
        let near = problem.service.map(|_| near.only(sites));
        let offer = |cost: f64, facility: u32, distance: Option<f64>| {
            let Sides { far, unserved } = constraints.uses(distance);
            Offer { cost, facility, is_far: far > 0.0, is_outlier: unserved > 0.0 }
        };
        let parts = nearest::in_parts(problem.costs.points(), 64, |points| {
            let (mut lists, mut links, mut own) = (Lists::default(), Vec::new(), Vec::<Offer>::new());
            for point in points {
                own.clear();
                // A near site has the cost that it has among the near ones, and any other is far.
                let distance = |facility: u32| match near.as_ref() {
                    Some(near) if near.cost(point, facility as usize).is_infinite() => Some(f64::INFINITY),
                    _ => Some(0.0),
                };
                all.nearest(point, count, &mut links);
                own.extend(links.iter().map(|link| offer(link.cost, link.index, distance(link.index))));
                let has_choice = problem.unit_costs.is_some() && own.iter().any(|offer| offer.is_far);
                if let Some(near) = near.as_ref().filter(|_| has_choice) {
                    near.nearest(point, count, &mut links);
                    links.retain(|link| own.iter().all(|offer| offer.facility != link.index));
                    own.extend(links.iter().map(|link| offer(link.cost, link.index, Some(0.0))));
                }
                let facility = present.map_or(UNSERVED, |present| present[point]);
                if facility != UNSERVED && own.iter().all(|offer| offer.facility != facility) {
                    own.push(offer(all.cost(point, facility as usize), facility, distance(facility)));
                }
                if problem.weight(point) > 0.0 || present.is_some() && facility == UNSERVED {
                    own.extend(unserved.map(|cost| offer(cost, UNSERVED, None)));
                }
                lists.push(own.iter().copied());
            }
            lists
        });
        let work = problem.costs.points() as f64 * (40.0 + all.nearest_work(count as f64));
        Self { lists: Lists::joined(parts), work }
    }

    /// The index in `lists` of a point's best offer at these multipliers. A tie goes to the first.
    #[inline]
    pub(super) fn best(&self, point: usize, multipliers: Sides) -> Option<usize> {
        let (mut best, mut least) = (None, f64::INFINITY);
        for at in self.lists.range(point) {
            let value = self.lists.items()[at].value(multipliers);
            if value < least {
                (best, least) = (Some(at), value);
            }
        }
        best
    }

    /// The cost and the used weights if each point takes the offer that is `chosen` for it.
    pub(super) fn totals(
        &self,
        constraints: &SideConstraints,
        chosen: impl Fn(usize) -> Option<usize>,
    ) -> (f64, Sides) {
        let (mut cost, mut used) = (0.0, Sides::default());
        for point in 0..self.lists.len() {
            if let Some(at) = chosen(point) {
                let (offer, weight) = (&self.lists.items()[at], constraints.problem.weight(point));
                (cost, used) = (cost + weight * offer.cost, used + offer.uses() * weight);
            }
        }
        (cost, used)
    }

    /// The assignment that is best at these multipliers.
    pub(super) fn respond<T>(&self, constraints: &SideConstraints, multipliers: Sides) -> Mixture<T> {
        let (cost, used) = self.totals(constraints, |point| self.best(point, multipliers));
        Mixture { cost, excess: constraints.excess(used), parts: Vec::new() }
    }

    /// The least weight that any assignment uses in each side constraint. One assignment attains both.
    pub(super) fn least_used(&self, constraints: &SideConstraints) -> Sides {
        let least = |point: usize| self.lists.range(point).min_by_key(|&at| self.rank(at));
        self.totals(constraints, least).1
    }

    /// An offer of a lower rank uses no more of either side constraint.
    pub(super) fn rank(&self, at: usize) -> u8 {
        u8::from(self.lists.items()[at].is_far) + u8::from(self.lists.items()[at].is_outlier)
    }

    pub(super) fn sharing(&self, chosen: impl Fn(usize) -> Option<usize>) -> Sharing {
        let facility = |point: usize| chosen(point).map_or(UNSERVED, |at| self.lists.items()[at].facility);
        Sharing { assignment: (0..self.lists.len()).map(facility).collect(), ..Sharing::default() }
    }
}

//! The assignment of the points to given sites, under all the terms.

use std::rc::Rc;

use super::dual::{Dual, Mixture, Search};
use super::offers::Offers;
use super::rounding::Rounding;
use super::{Restated, SideConstraints, Sides, Tariff};
use crate::budget::Budget;
use crate::capacity::{self, Model};
use crate::{Error, Obstacle, Part, Sharing, UNSERVED};

/// Under load limits, the highest multiplier relative to the scale of the costs. With it no cost outweighs a
/// constraint.
const MAX_MULTIPLIER: f64 = 1e9;

/// The factors on the multipliers with which whole points are packed, until the side constraints hold.
const PACKING_FACTORS: [f64; 4] = [1.0, 1.3, 4.0, 1e3];

/// An assignment that satisfies all the terms.
#[derive(Clone)]
pub(crate) struct Assigned {
    /// The fixed sites, and then the others in ascending order.
    pub(crate) sites: Vec<u32>,
    pub(crate) sharing: Sharing,
    /// With the opening costs.
    pub(crate) cost: f64,
    /// No assignment to these sites costs less.
    pub(crate) lower: f64,
    pub(crate) multipliers: Sides,
}

/// Open sites.
pub(crate) struct Network<'a> {
    constraints: SideConstraints<'a>,
    pub(crate) sites: Vec<u32>,
    opening: f64,
    offers: Offers,
    /// The best multipliers of the last assignment, from which the next starts.
    pub(crate) multipliers: Sides,
    /// No assignment costs less.
    pub(crate) lower: f64,
    /// Under load limits, the dual prices of the last flow.
    pub(crate) prices: Vec<f64>,
    /// The work since it was last taken.
    pub(crate) work: f64,
}

impl<'a> Network<'a> {
    /// The fixed sites and these `new` ones, in the order given.
    pub(crate) fn new(constraints: &SideConstraints<'a>, new: &[u32], multipliers: Sides) -> Self {
        let problem = &constraints.problem;
        let opening = new.iter().fold(0.0, |sum, &site| sum + problem.opening.map_or(0.0, |all| all[site as usize]));
        let sites = [&problem.fixed_sites(), new].concat();
        let offers = Offers::new(constraints, &sites, None);
        let (constraints, work) = (*constraints, offers.work);
        Self { constraints, sites, opening, offers, multipliers, lower: 0.0, prices: Vec::new(), work }
    }

    /// A typical positive cost of a unit of weight: the median over a sample of the points.
    pub(crate) fn scale(&self) -> f64 {
        let (problem, lists) = (&self.constraints.problem, &self.offers.lists);
        let sample = lists.iter().step_by(lists.len().div_ceil(101)).filter_map(|offers| offers.first());
        let mut costs = Vec::from_iter(sample.map(|offer| offer.cost).filter(|&cost| cost > 0.0));
        costs.sort_unstable_by(f64::total_cmp);
        costs.get(costs.len() / 2).copied().unwrap_or(problem.rate)
    }

    /// Fails if no assignment can satisfy the terms, even without the load limits.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let SideConstraints { problem, sides, .. } = &self.constraints;
        let is_lost = |&point: &usize| self.offers.lists[point].is_empty() && problem.weight(point) > 0.0;
        let points = Vec::from_iter((0..problem.costs.points()).filter(is_lost));
        if !points.is_empty() {
            return Err(Error::Impossible(Obstacle::OutOfReach { points }));
        }
        let least = if sides.is_empty() { Sides::default() } else { self.offers.least_used(&self.constraints) };
        let obstacle = sides.iter().find_map(|&side| self.constraints.obstacle(side, least[side]));
        obstacle.map_or(Ok(()), |obstacle| Err(Error::Impossible(obstacle)))
    }

    /// The assignment that is best at these multipliers. Under load limits it is a flow, which may split points.
    pub(crate) fn respond(&mut self, multipliers: Sides, budget: Budget) -> Result<Mixture<Rc<Sharing>>, Error> {
        let constraints = &self.constraints;
        if !constraints.problem.has_limits() {
            self.work += 6.0 * self.offers.lists.total() as f64;
            let mixture = self.offers.respond(constraints, multipliers);
            return Ok(Mixture { cost: mixture.cost + self.opening, ..mixture });
        }
        let (restated, sites) = self.restated(multipliers);
        let (flow, work) = capacity::share(&Model::new(&restated.problem()), &sites, &mut self.prices, false, budget);
        let sharing = restated.without_dummy(sites.iter().map(|&site| site as usize), flow?.1);
        let (cost, used) = constraints.measure(&self.sites, &sharing);
        self.work += work + 30.0 * sharing.assignment.len() as f64;
        Ok(Mixture { cost: cost + self.opening, excess: constraints.excess(used), parts: vec![(1.0, sharing.into())] })
    }

    /// The restated problem, and the open sites in it.
    fn restated(&self, multipliers: Sides) -> (Restated<'a>, Vec<u32>) {
        let problem = &self.constraints.problem;
        let restated = Restated::new(problem, Tariff::new(problem, multipliers));
        let dummy = restated.has_dummy.then_some(problem.costs.sites() as u32);
        (restated, self.sites.iter().copied().chain(dummy).collect())
    }

    /// Solves the linear relaxation of the assignment, and keeps its bound and its multipliers.
    fn relax(&mut self, precision: f64, budget: Budget) -> Result<Mixture<Rc<Sharing>>, Error> {
        self.check()?;
        let (SideConstraints { problem, sides, .. }, start, scale) = (self.constraints, self.multipliers, self.scale());
        let dearest = self.offers.lists.items().iter().fold(scale, |most, offer| most.max(offer.cost));
        let (limit, mut error) = (MAX_MULTIPLIER * dearest, Error::Unsolved);
        let oracle = &mut |multipliers| self.respond(multipliers, budget).map_err(|it| error = it).ok();
        let dual = Search { oracle, scale, limit, precision }.maximise(sides, start);
        let Dual { lower, multipliers, mixture } = dual.ok_or(error)?;
        if problem.has_limits() && mixture.excess.max() > 0.0 {
            return Err(Error::Impossible(Obstacle::Packing));
        }
        (self.lower, self.multipliers) = (lower.max(self.lower), multipliers);
        Ok(mixture)
    }

    /// The best assignment if points may be split under load limits. Without load limits they are whole.
    pub(crate) fn share(&mut self, precision: f64, budget: Budget) -> Result<Assigned, Error> {
        let mixture = self.relax(precision, budget)?;
        if self.constraints.problem.has_limits() {
            return Ok(self.assigned(mixed(&mixture.parts), mixture.cost));
        } else if self.constraints.sides.is_empty() {
            return Ok(
                self.assigned(self.offers.sharing(|point| self.offers.best(point, Sides::default())), mixture.cost)
            );
        }
        let mut rounding = Rounding::new(&self.constraints, &self.offers, self.multipliers, None);
        rounding.round_greedily(&self.sites).then_some(()).ok_or(Error::Unsolved)?;
        let (is_best, cost) = (rounding.optimise(), rounding.cost() + self.opening);
        let (sharing, work) = (rounding.sharing(), rounding.work);
        (self.work, self.lower) = (self.work + work, if is_best { cost } else { self.lower });
        Ok(self.assigned(sharing, cost))
    }

    /// The best assignment that it finds. It gives up with [`Error::Unsolved`] if none can cost less than `cutoff`.
    pub(crate) fn assign(&mut self, cutoff: f64, budget: Budget) -> Result<Assigned, Error> {
        let flow = self.share(1e-12, budget)?;
        if self.constraints.problem.is_split || flow.sharing.parts.is_empty() {
            return Ok(flow);
        }
        for factor in PACKING_FACTORS.into_iter().take_while(|_| flow.lower < cutoff) {
            let more = 0.1 * (factor - 1.0) * self.scale();
            let (restated, sites) = self.restated(flow.multipliers.map(|it| factor * it + more));
            let (whole, work) = capacity::single_source(&restated.problem(), &sites, budget);
            self.work += work;
            let whole = whole.map(|whole| restated.without_dummy(sites.iter().map(|&site| site as usize), whole));
            if let Some(assigned) = whole.and_then(|whole| self.repair(&whole.assignment)) {
                return Ok(assigned);
            }
        }
        Err(Error::Unsolved)
    }

    /// Makes a single-source assignment that satisfies the load limits satisfy the side constraints too, if it can.
    pub(crate) fn repair(&mut self, assignment: &[u32]) -> Option<Assigned> {
        let offers = Offers::new(&self.constraints, &self.sites, Some(assignment));
        let mut rounding = Rounding::new(&self.constraints, &offers, self.multipliers, Some(assignment));
        let is_feasible = rounding.round_greedily(&self.sites);
        self.work += offers.work + rounding.work;
        let shadow_prices = self.prices.iter().take(self.sites.len()).copied().collect();
        is_feasible
            .then(|| self.assigned(Sharing { shadow_prices, ..rounding.sharing() }, rounding.cost() + self.opening))
    }

    fn assigned(&self, sharing: Sharing, cost: f64) -> Assigned {
        Assigned {
            sites: self.sites.clone(),
            sharing,
            cost,
            lower: self.lower.min(cost),
            multipliers: self.multipliers,
        }
    }
}

/// The convex combination of assignments. It has the shadow prices of the last.
fn mixed(parts: &[(f64, Rc<Sharing>)]) -> Sharing {
    let mut sharing = parts.last().map_or_else(Sharing::default, |(_, last)| Sharing::clone(last));
    if parts.len() < 2 {
        return sharing;
    }
    let shares = |(factor, sharing): &'_ (f64, Rc<Sharing>)| {
        Vec::from_iter(sharing.shares().map(|(point, facility, own)| Part { point, facility, fraction: factor * own }))
    };
    let mut all = Vec::from_iter(parts.iter().flat_map(shares));
    all.sort_by_key(|part| (part.point, part.facility));
    all.dedup_by(|next, first| {
        let is_same = (next.point, next.facility) == (first.point, first.facility);
        first.fraction += if is_same { next.fraction } else { 0.0 };
        is_same
    });
    all.retain(|part| part.fraction > 1e-14);
    sharing.assignment.fill(UNSERVED);
    sharing.parts.clear();
    for own in all.chunk_by(|a, b| a.point == b.point) {
        sharing.assignment[own[0].point] = Part::largest(own);
        sharing.parts.extend(own.iter().filter(|_| own.len() > 1 || own[0].fraction < 1.0 - 1e-14));
    }
    sharing
}

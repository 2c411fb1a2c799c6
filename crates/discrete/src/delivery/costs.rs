//! The delivered costs: what it costs to serve a unit of a point's weight from each site, or from none.

use std::borrow::Cow;

use super::Sides;
use crate::costs::are_whole;
use crate::sum::{CostFunction, pick};
use crate::{Costs, Link, Problem};

/// With unit costs and at most this many sites, the cheapest are found by looking at all.
const FEW_SITES: usize = 32;

/// The number of points from which the work of a query is estimated.
const SAMPLE: usize = 15;

/// The cost of a unit of weight, apart from the sites' unit costs.
#[derive(Clone, Copy)]
pub(crate) struct Tariff {
    /// The cost at a distance. It is infinite beyond the maximum distance.
    pub(crate) served: CostFunction,
    /// The cost of leaving it unserved, if that is allowed.
    pub(crate) unserved: Option<f64>,
}

impl Tariff {
    /// The problem's own costs, with its side constraints relaxed by these `multipliers`.
    pub(crate) fn new(problem: &Problem, multipliers: Sides) -> Self {
        let (step, within) = problem.service.map_or((0.0, f64::INFINITY), |it| (multipliers.far, it.within));
        let unserved = problem.unserved_cost.or(problem.outliers.map(|_| multipliers.unserved));
        let served = CostFunction { step, within, ..CostFunction::linear(problem.rate, problem.max_distance) };
        Self { served, unserved: unserved.map(|cost| cost + step) }
    }
}

enum Distances<'a> {
    All(&'a dyn Costs),
    Some(Box<dyn Costs + 'a>),
}

/// The sites are those of the distances, with perhaps one dummy site among them, which "serves" the unserved points.
pub(super) struct Delivered<'a> {
    problem: Problem<'a>,
    distances: Distances<'a>,
    tariff: Tariff,
    /// The unit cost of each real site; empty if there are none.
    unit_costs: Cow<'a, [f64]>,
    lowest_unit_cost: f64,
    /// The index of the dummy site, or `usize::MAX`.
    dummy: usize,
    /// The fraction of the sites that a query finds by distance, only to drop them for their unit costs.
    waste: f64,
    is_whole: bool,
}

impl<'a> Delivered<'a> {
    /// The dummy site is the last, if the tariff has one.
    pub(super) fn new(problem: &Problem<'a>, tariff: Tariff) -> Self {
        let (costs, unit_costs) = (problem.costs, problem.unit_costs.unwrap_or_default());
        let CostFunction { slope, step, .. } = tariff.served;
        let mut delivered = Self {
            problem: *problem,
            distances: Distances::All(costs),
            tariff,
            unit_costs: unit_costs.into(),
            lowest_unit_cost: lowest(unit_costs),
            dummy: tariff.unserved.map_or(usize::MAX, |_| costs.sites()),
            waste: 0.0,
            is_whole: (slope == 0.0 || costs.is_whole())
                && are_whole([slope, step].iter().chain(&tariff.unserved).chain(unit_costs)),
        };
        if !unit_costs.is_empty() && costs.sites() > FEW_SITES {
            let (points, mut links) = ((0..costs.points()).step_by(costs.points().div_ceil(SAMPLE)), Vec::new());
            let found = Vec::from_iter(points.map(|point| {
                delivered.nearest(point, 1, &mut links);
                costs.within(point, links.first().map_or(-1.0, |link| delivered.radius(point, link.cost)), &mut links);
                links.len()
            }));
            delivered.waste = found.iter().sum::<usize>() as f64 / (found.len() * costs.sites()) as f64;
        }
        delivered
    }

    fn distances(&self) -> &dyn Costs {
        match &self.distances {
            Distances::All(costs) => *costs,
            Distances::Some(costs) => &**costs,
        }
    }

    /// The maximum distance does not apply to a point without weight.
    #[inline]
    fn served(&self, point: usize) -> CostFunction {
        let limit = if self.problem.weight(point) > 0.0 { self.tariff.served.limit } else { f64::MAX };
        CostFunction { limit, ..self.tariff.served }
    }

    /// A point with neither weight nor load gains nothing by going unserved.
    fn unserved(&self, point: usize) -> f64 {
        let is_demand = self.problem.weight(point) > 0.0 || self.problem.load_of(point) > 0.0;
        self.tariff.unserved.filter(|_| is_demand).unwrap_or(f64::INFINITY)
    }

    /// A distance beyond which every site costs more than `limit`.
    fn radius(&self, point: usize, limit: f64) -> f64 {
        let spare = (limit - self.lowest_unit_cost + 1e-12 * limit).min(f64::MAX);
        if spare >= 0.0 { self.served(point).radius(spare.next_up()) } else { -1.0 }
    }

    /// Turns the distances of real sites into costs, adds the dummy site, and keeps those that cost at most `limit`.
    fn convert(&self, point: usize, limit: f64, links: &mut Vec<Link>) {
        let (served, limit, mut kept) = (self.served(point), limit.min(f64::MAX), 0);
        for at in 0..links.len() {
            let Link { cost: distance, index } = links[at];
            let cost = served.cost(distance) + self.unit_costs.get(index as usize).unwrap_or(&0.0);
            links[kept] = Link { cost, index: index + u32::from(index as usize >= self.dummy) };
            kept += usize::from(cost <= limit);
        }
        links.truncate(kept);
        if self.dummy != usize::MAX && self.unserved(point) <= limit {
            links.push(Link { cost: self.unserved(point), index: self.dummy as u32 });
        }
    }

    /// The index among the distances of a site that is not the dummy.
    fn real(&self, site: usize) -> usize {
        site - usize::from(site > self.dummy)
    }
}

fn lowest(unit_costs: &[f64]) -> f64 {
    unit_costs.iter().copied().reduce(f64::min).unwrap_or(0.0)
}

impl Costs for Delivered<'_> {
    fn points(&self) -> usize {
        self.distances().points()
    }

    fn sites(&self) -> usize {
        self.distances().sites() + usize::from(self.dummy != usize::MAX)
    }

    fn cost(&self, point: usize, site: usize) -> f64 {
        if site == self.dummy {
            return self.unserved(point);
        }
        let site = self.real(site);
        self.served(point).cost(self.distances().cost(point, site)) + self.unit_costs.get(site).unwrap_or(&0.0)
    }

    fn is_whole(&self) -> bool {
        self.is_whole
    }

    fn is_checked(&self) -> bool {
        true
    }

    fn within(&self, point: usize, limit: f64, out: &mut Vec<Link>) {
        self.distances().within(point, self.radius(point, limit), out);
        self.convert(point, limit, out);
    }

    fn within_each(&self, queries: &[(usize, f64)], outs: &mut [Vec<Link>]) {
        let radii = Vec::from_iter(queries.iter().map(|&(point, limit)| (point, self.radius(point, limit))));
        self.distances().within_each(&radii, outs);
        queries.iter().zip(outs).for_each(|(&(point, limit), out)| self.convert(point, limit, out));
    }

    fn nearest(&self, point: usize, count: usize, out: &mut Vec<Link>) {
        let has_unit_costs = !self.unit_costs.is_empty();
        if has_unit_costs && self.unit_costs.len() <= FEW_SITES {
            self.within(point, f64::MAX, out);
            return Link::keep_cheapest(out, count);
        }
        self.distances().nearest(point, count, out);
        self.convert(point, f64::MAX, out);
        Link::keep_cheapest(out, count);
        // The nearest sites show how much the cheapest can cost.
        if let Some(last) = out.last().filter(|_| has_unit_costs && out.len() == count) {
            self.within(point, last.cost, out);
            Link::keep_cheapest(out, count);
        }
    }

    fn only(&self, sites: &[u32]) -> Box<dyn Costs + '_> {
        let real = sites.iter().filter(|&&site| site as usize != self.dummy);
        let real = Vec::from_iter(real.map(|&site| self.real(site as usize) as u32));
        let unit_costs = if self.unit_costs.is_empty() { Vec::new() } else { pick(&self.unit_costs, &real) };
        Box::new(Delivered {
            problem: self.problem,
            distances: Distances::Some(self.distances().only(&real)),
            tariff: self.tariff,
            lowest_unit_cost: lowest(&unit_costs),
            unit_costs: unit_costs.into(),
            dummy: sites.iter().position(|&site| site as usize == self.dummy).unwrap_or(usize::MAX),
            waste: self.waste,
            is_whole: self.is_whole,
        })
    }

    fn work(&self, found: f64) -> f64 {
        let found = found + self.waste * self.sites() as f64;
        self.distances().work(found) + 2.0 * found
    }

    fn nearest_work(&self, found: f64) -> f64 {
        self.distances().nearest_work(found) + if self.unit_costs.is_empty() { 10.0 } else { self.work(found) }
    }

    fn effort(&self) -> f64 {
        self.distances().effort()
    }
}

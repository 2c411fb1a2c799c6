//! The transportation problem for a given set of open sites, by arc generation.
//!
//! It solves a minimum-cost [flow](super::flow) on a few arcs for each point, adds the arcs that have a negative
//! reduced cost, and repeats. A large problem takes its initial prices from a sample of the points.

use super::flow::{Arc, Flow};
use super::model::{Model, SLACK};
use crate::budget::Budget;
use crate::interval::Interval;
use crate::lists::Lists;
use crate::tuning::TRANSPORT;
use crate::{Costs, Error, Link, Obstacle, Part, Sharing, UNSERVED, nearest};

/// Solves the transportation problem for `sites`, warm-started from `prices` unless they are empty. With
/// `least_prices`, each shadow price is the marginal value of a small change in the limit. Also returns the work done.
pub(crate) fn share(
    model: &Model,
    sites: &[u32],
    prices: &mut Vec<f64>,
    least_prices: bool,
    budget: Budget,
) -> (Result<(f64, Sharing), Error>, f64) {
    let view = model.problem.costs.only(sites);
    let limits = Vec::from_iter(sites.iter().map(|&site| model.limits[site as usize]));
    let mut network = Network { model, view: &*view, budget, work: 0.0 };
    let found = model
        .check_totals(&limits, Interval::exactly(limits.len()))
        .and_then(|()| network.solve(1, &limits, prices, least_prices));
    let found = found.and_then(|(arcs, amounts)| network.sharing(&arcs, &amounts, &limits, prices));
    (found, network.work)
}

struct Network<'a> {
    model: &'a Model<'a>,
    view: &'a dyn Costs,
    budget: Budget<'a>,
    work: f64,
}

impl Network<'_> {
    /// Replaces `links` by the facilities allowed for a point, each with its unit cost plus its price. A point without
    /// load gets none.
    fn offers(&self, point: usize, prices: &[f64], links: &mut Vec<Link>) {
        let (problem, load) = (&self.model.problem, self.model.problem.load_of(point));
        if load == 0.0 {
            return links.clear();
        }
        self.view.within(point, self.model.radius(point), links);
        let factor = problem.rate * problem.weight(point) / load;
        links.iter_mut().for_each(|link| link.cost = factor * link.cost + prices[link.index as usize]);
    }

    fn arc(&self, point: usize, row: usize, facility: u32) -> Arc {
        let problem = &self.model.problem;
        let unit =
            problem.rate * problem.weight(point) / problem.load_of(point) * self.view.cost(point, facility as usize);
        Arc { unit, facility, point: row as u32 }
    }

    /// Solves the flow for every `stride`-th point, with the limits scaled to the load of that sample.
    fn solve(
        &mut self,
        stride: usize,
        limits: &[Interval],
        prices: &mut Vec<f64>,
        least_prices: bool,
    ) -> Result<(Lists<Arc>, Vec<f64>), Error> {
        let (problem, k) = (&self.model.problem, limits.len());
        let (rows, load) = (problem.costs.points().div_ceil(stride), |row: usize| problem.load_of(row * stride));
        let is_cold = prices.is_empty()
            && (rows < TRANSPORT.sampled_from * k
                || self.solve(stride * TRANSPORT.sample, limits, prices, false).is_err());
        prices.resize(k, 0.0);
        let total: f64 = if stride > 1 { (0..rows).map(load).sum() } else { self.model.total };
        let scaled =
            |limit: f64| if stride > 1 && limit.is_finite() { limit * total / self.model.total } else { limit };
        let limits = Vec::from_iter(limits.iter().map(|limits| limits.map(scaled)));
        let width = match (rows < TRANSPORT.sampled_from * k, is_cold) {
            (false, false) => TRANSPORT.many_points,
            (true, true) => TRANSPORT.cold_start,
            _ => TRANSPORT.few_points,
        };
        let pass = self.view.work(k as f64) + 2.0 * k as f64;
        let parts = nearest::in_parts(rows, 256, |part| {
            let (mut arcs, mut others, mut links) = (Lists::default(), Vec::new(), Vec::new());
            for row in part {
                self.offers(row * stride, prices, &mut links);
                Link::keep_cheapest(&mut links, width + 1);
                arcs.push(links.iter().take(width).map(|link| self.arc(row * stride, row, link.index)));
                others.push(links.get(width).map_or(f64::INFINITY, |link| link.cost));
            }
            (arcs, others)
        });
        self.work += rows as f64 * (pass + 20.0 * width as f64);
        // `others` holds each point's lowest unit cost plus initial price among the arcs that are not listed.
        let (arcs, others): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let (mut arcs, others, first) = (Lists::joined(arcs), others.concat(), prices.clone());
        let points = Vec::from_iter((0..rows).filter(|&row| load(row) > 0.0 && arcs[row].is_empty()));
        if !points.is_empty() {
            return Err(Error::Impossible(Obstacle::OutOfReach { points }));
        }
        loop {
            let mut flow = Flow::new(&arcs, load, &limits, prices);
            let is_stuck = flow.balance(0.1 * SLACK * total / k as f64, self.budget);
            let is_balanced = is_stuck.as_ref().is_some_and(|it| !it.contains(&true));
            if is_balanced && least_prices {
                flow.lower_prices();
            }
            self.work += flow.work;
            *prices = flow.prices();
            let (is_stuck, amounts) = (is_stuck.ok_or(Error::Unsolved)?, flow.amounts);
            let fall = prices.iter().zip(&first).fold(f64::INFINITY, |fall, (now, first)| fall.min(now - first));
            let noise = prices.iter().fold(0.0_f64, |most, price| most.max(price.abs()));
            let entering = nearest::map(rows, |row, links| {
                let used = || arcs.range(row).filter(|&arc| amounts[arc] > 0.0).map(|arc| arcs.items()[arc]);
                let value = used().map(|arc| arc.unit + prices[arc.facility as usize]).fold(f64::INFINITY, f64::min);
                let is_trapped = used().any(|arc| is_stuck[arc.facility as usize]);
                if !is_trapped && (value <= others[row] + fall || value.is_infinite()) {
                    return None;
                }
                self.offers(row * stride, prices, links);
                let cutoff = value - 1e-12 * (value.abs() + noise);
                links.retain(|link| link.cost < cutoff || is_trapped && !is_stuck[link.index as usize]);
                links.retain(|link| arcs[row].iter().all(|arc| arc.facility != link.index));
                Link::keep_cheapest(links, 2);
                Some([0, 1].map(|at| links.get(at).map_or(UNSERVED, |link| link.index)))
            });
            self.work += 15.0 * rows as f64 + pass * entering.iter().flatten().count() as f64;
            if entering.iter().flatten().all(|new| new[0] == UNSERVED) {
                return if is_balanced { Ok((arcs, amounts)) } else { Err(Error::Impossible(Obstacle::Packing)) };
            }
            let mut more = Lists::default();
            for (row, (old, new)) in arcs.iter().zip(entering).enumerate() {
                let new = new.into_iter().flatten().filter(|&facility| facility != UNSERVED);
                more.push(old.iter().copied().chain(new.map(|facility| self.arc(row * stride, row, facility))));
            }
            arcs = more;
        }
    }

    fn sharing(
        &self,
        arcs: &Lists<Arc>,
        amounts: &[f64],
        limits: &[Interval],
        prices: &[f64],
    ) -> Result<(f64, Sharing), Error> {
        let (problem, mut sharing, mut cost) = (&self.model.problem, Sharing::default(), 0.0);
        let (mut links, mut used) = (Vec::new(), Vec::new());
        for point in 0..arcs.len() {
            let load = problem.load_of(point);
            // Ignore amounts that are only rounding errors.
            used.clear();
            used.extend(arcs.range(point).filter(|&arc| amounts[arc] > 0.1 * SLACK * load));
            used.sort_by_key(|&arc| arcs.items()[arc].facility);
            let total: f64 = used.iter().map(|&arc| amounts[arc]).sum();
            for &arc in &used {
                let (Arc { unit, facility, .. }, fraction) = (arcs.items()[arc], amounts[arc] / total);
                cost += unit * load * fraction;
                sharing.parts.extend((used.len() > 1).then_some(Part { point, facility: facility as usize, fraction }));
            }
            let largest = used.iter().rev().max_by(|&&a, &&b| amounts[a].total_cmp(&amounts[b]));
            sharing.assignment.push(largest.map_or(UNSERVED, |&arc| arcs.items()[arc].facility));
            if load == 0.0 {
                self.view.nearest(point, 1, &mut links);
                match links.first().filter(|link| link.cost <= self.model.radius(point)) {
                    Some(link) => {
                        sharing.assignment[point] = link.index;
                        cost += problem.rate * problem.weight(point) * link.cost;
                    }
                    None if problem.weight(point) == 0.0 => {}
                    None => return Err(Error::Impossible(Obstacle::OutOfReach { points: vec![point] })),
                }
            }
        }
        let shown =
            |(&price, limits): (&f64, &Interval)| if limits.min > 0.0 { price + 0.0 } else { price.max(0.0) + 0.0 };
        sharing.shadow_prices = prices.iter().zip(limits).map(shown).collect();
        Ok((cost, sharing))
    }
}

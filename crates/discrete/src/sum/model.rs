//! A problem without load limits, stated as a sum over the points: each pays for its cheapest open site, or its ceiling
//! if that is lower.

use super::instance::Instance;
use crate::bound::{Certificate, Choice, rounding};
use crate::budget::Budget;
use crate::interval::Interval;
use crate::lists::Lists;
use crate::{Costs, Link, Problem, UNSERVED, nearest};

/// The number of points in one range query.
const BATCH: usize = 4;

/// The cost of one unit of weight at a distance: `slope` times the distance, plus `step` beyond `within`.
#[derive(Clone, Copy)]
pub(crate) struct CostFunction {
    pub(crate) slope: f64,
    pub(crate) step: f64,
    pub(crate) within: f64,
    /// The maximum distance at which a point can be served.
    pub(crate) limit: f64,
    /// The cost of leaving a point unserved.
    pub(crate) unserved: f64,
}

impl CostFunction {
    pub(crate) fn linear(slope: f64, limit: f64) -> Self {
        Self { slope, step: 0.0, within: f64::INFINITY, limit: limit.min(f64::MAX), unserved: f64::INFINITY }
    }

    /// The covering objective: 1 beyond `within`, and otherwise 0. If `limit` is finite, every point must be served
    /// within it.
    pub(crate) fn uncovered(within: f64, limit: f64) -> Self {
        let unserved = if limit.is_finite() { f64::INFINITY } else { 1.0 };
        Self { step: 1.0, within, unserved, ..Self::linear(0.0, limit) }
    }

    #[inline]
    pub(crate) fn cost(&self, distance: f64) -> f64 {
        let cost = self.slope * distance + if distance > self.within { self.step } else { 0.0 };
        if distance <= self.limit { cost } else { self.unserved }
    }

    /// A distance beyond which the cost is at least `cost`.
    pub(crate) fn radius(&self, cost: f64) -> f64 {
        let free = |cost: f64| if self.slope > 0.0 { cost / self.slope * (1.0 + 1e-12) } else { f64::INFINITY };
        let far = if cost > self.step { free(cost - self.step + 1e-12 * cost) } else { 0.0 };
        free(cost).min(self.within).max(far).min(self.limit)
    }
}

/// A point's costs at its nearest open sites, each limited to its ceiling.
#[derive(Clone, Copy)]
pub(crate) struct Service {
    pub(crate) first: f64,
    /// The cost if its nearest site were closed.
    pub(crate) second: f64,
    /// The cost at the farthest of the sites that were requested.
    pub(crate) deep: f64,
    /// The index of its site among the open ones, or [`UNSERVED`] if it pays its ceiling.
    pub(crate) site: u32,
}

/// A set of new sites, evaluated on the full problem.
#[derive(Clone)]
pub(crate) struct Evaluated {
    pub(crate) open: Vec<u32>,
    pub(crate) cost: f64,
    pub(crate) service: Vec<Service>,
}

pub(crate) struct Model<'a> {
    pub(crate) problem: Problem<'a>,
    pub(crate) cost_function: CostFunction,
    /// The sites that may be opened.
    pub(crate) free: Vec<u32>,
    /// Each site's opening cost; infinite for a fixed site, so that it is never opened again.
    pub(crate) opening: Vec<f64>,
    pub(crate) count: Interval<usize>,
    /// Each point's cost if no new site serves it: that of its nearest fixed site, or of being unserved.
    pub(crate) ceilings: Vec<f64>,
    pub(crate) is_whole: bool,
}

impl<'a> Model<'a> {
    pub(crate) fn new(problem: &Problem<'a>, cost_function: CostFunction, budget: Budget) -> Self {
        let mut opening = problem.opening_by_site();
        problem.fixed.iter().for_each(|&site| opening[site] = f64::INFINITY);
        let ceiling = |(point, link): (usize, &Link)| match problem.weight(point) {
            0.0 => 0.0,
            weight => weight * cost_function.cost(link.cost),
        };
        let ceilings = nearest::with_fixed(problem, &[], budget).iter().enumerate().map(ceiling).collect();
        let is_whole = match cost_function.slope {
            0.0 => problem.has_whole_weights(),
            _ => cost_function.step == 0.0 && problem.has_whole_sums(),
        };
        Self {
            problem: *problem,
            cost_function,
            free: problem.free_sites(),
            opening,
            count: problem.count(),
            ceilings,
            is_whole,
        }
    }

    /// Lets any point go unserved for a finite penalty, which is too high to occur in a solution that costs at most
    /// `cost`.
    pub(crate) fn lower_ceilings(&mut self, cost: f64) {
        let penalty = if self.is_whole { (2.0 * cost).ceil() + 1.0 } else { 2.0 * cost + f64::MIN_POSITIVE };
        self.ceilings.iter_mut().for_each(|ceiling| *ceiling = ceiling.min(penalty));
    }

    pub(crate) fn points(&self) -> usize {
        self.ceilings.len()
    }

    /// For each query (point, cap), calls `each` with the query's position and the sites of `view` that serve the point
    /// for less than the cap, with their weighted costs. Returns the work done, or `None` if the run was stopped.
    pub(crate) fn cheaper(
        &self,
        view: &dyn Costs,
        mut queries: impl Iterator<Item = (usize, f64)>,
        budget: Option<Budget>,
        mut each: impl FnMut(usize, &mut Vec<Link>),
    ) -> Option<f64> {
        let (cost_function, mut lists, mut work) = (self.cost_function, [const { Vec::new() }; BATCH], 0.0);
        let (mut batch, mut limits) = (Vec::new(), Vec::new());
        for first in (0..).step_by(BATCH) {
            if first % (16 * BATCH) == 0 && budget.is_some_and(|budget| budget.is_stopped()) {
                return None;
            }
            batch.splice(.., queries.by_ref().take(BATCH));
            let radius = |point: usize, cap: f64| {
                if cap > 0.0 { cost_function.radius(cap / self.problem.weight(point)) } else { -1.0 }
            };
            limits.splice(.., batch.iter().map(|&(point, cap)| (point, radius(point, cap))));
            view.within_each(&limits, &mut lists[..batch.len()]);
            for ((&(point, cap), links), place) in batch.iter().zip(&mut lists).zip(first..) {
                let (weight, mut most) = (self.problem.weight(point), 0.0);
                for link in links.iter_mut() {
                    link.cost = weight
                        * if cost_function.step == 0.0 {
                            cost_function.slope * link.cost
                        } else {
                            cost_function.cost(link.cost)
                        };
                    most = if link.cost > most { link.cost } else { most };
                }
                if most >= cap {
                    links.retain(|link| link.cost < cap);
                }
                work += view.work(links.len() as f64) + 4.0 * links.len() as f64;
                each(place, links);
            }
            if batch.len() < BATCH {
                break;
            }
        }
        Some(work)
    }

    /// Evaluates the sites `open`, finding the `depth` nearest of them for each point.
    pub(crate) fn score(&self, open: Vec<u32>, depth: usize, budget: Budget) -> Evaluated {
        let view = self.problem.costs.only(&open);
        budget.spend(self.points() as f64 * view.nearest_work(8.0 * depth as f64));
        let service = nearest::map(self.points(), |point, links| {
            let (weight, ceiling) = (self.problem.weight(point), self.ceilings[point]);
            view.nearest(point, depth, links);
            let cost = |rank: usize| {
                links.get(rank).map_or(ceiling, |it| ceiling.min(weight * self.cost_function.cost(it.cost)))
            };
            let site = if cost(0) < ceiling { links[0].index } else { UNSERVED };
            Service { first: cost(0), second: cost(1), deep: cost(depth - 1), site }
        });
        let opening: f64 = open.iter().map(|&site| self.opening[site as usize]).sum();
        Evaluated { cost: opening + service.iter().map(|it| it.first).sum::<f64>(), open, service }
    }

    /// The problem restricted to the `pool` of sites, with each point's cost limited to its cap. The caps can only
    /// lower the cost of a solution.
    pub(crate) fn instance(&self, pool: Vec<u32>, caps: Vec<f64>, budget: Budget) -> Instance {
        let view = self.problem.costs.only(&pool);
        let rows = Lists::joined(nearest::in_parts(self.points(), 64, |points| {
            let mut rows = Lists::default();
            self.cheaper(&*view, points.map(|point| (point, caps[point])), None, |_, links| {
                links.sort_unstable_by(Link::order);
                rows.push(links.iter().copied());
            });
            rows
        }));
        let found = rows.total() as f64 / self.points() as f64;
        budget.spend(self.points() as f64 * (view.work(found) + 30.0 * found));
        let opening = pool.iter().map(|&site| self.opening[site as usize]).collect();
        drop(view);
        Instance::new(rows, caps, pool, opening, self.count)
    }

    /// Estimates, from a sample, the number of pairs of a point and one of `sites` that cost less than the point's cap.
    pub(crate) fn pairs(&self, sites: &[u32], caps: &[f64]) -> f64 {
        let (view, stride) = (self.problem.costs.only(sites), self.points().div_ceil(61));
        let (sample, mut found) = ((0..self.points()).step_by(stride).map(|point| (point, caps[point])), 0);
        self.cheaper(&*view, sample, None, |_, links| found += links.len());
        (found * stride) as f64
    }

    /// The Lagrangian bound of these prices over all sites, or `None` if the run was stopped. No price may exceed its
    /// point's ceiling.
    pub(crate) fn dual_bound(&self, prices: &[f64], budget: Budget) -> Option<DualBound> {
        let (costs, sites) = (self.problem.costs, self.opening.len());
        let parts = nearest::in_parts(self.points(), 8, |points| {
            let (mut revenues, first) = (vec![Revenue::default(); sites], points.start);
            let work =
                self.cheaper(costs, points.map(|point| (point, prices[point])), Some(budget), |place, links| {
                    for link in links.iter() {
                        let (Revenue { total, largest, payer }, paid) =
                            (&mut revenues[link.index as usize], prices[first + place] - link.cost);
                        *total += paid;
                        if paid > *largest {
                            (*largest, *payer) = (paid, (first + place) as u32);
                        }
                    }
                })?;
            Some((revenues, work))
        });
        let mut revenues = vec![Revenue::default(); sites];
        for (part, work) in parts.into_iter().collect::<Option<Vec<_>>>()? {
            budget.spend(work);
            for (all, part) in revenues.iter_mut().zip(part) {
                all.total += part.total;
                if part.largest > all.largest {
                    (all.largest, all.payer) = (part.largest, part.payer);
                }
            }
        }
        let profits =
            Vec::from_iter(revenues.iter().zip(&self.opening).map(|(revenue, opening)| revenue.total - opening));
        let mut choice = Choice::default();
        choice.choose(&profits, self.count);
        let (total, opening) = (prices.iter().sum::<f64>(), choice.sites().iter().map(|&it| self.opening[it as usize]));
        let size = total + choice.size + 2.0 * opening.sum::<f64>();
        Some(DualBound {
            lower: total - choice.profit - rounding(prices.len() + choice.sites().len(), size),
            reduced_costs: choice.reduced_costs(&profits, self.count),
            prices: prices.to_vec(),
            payers: revenues.iter().map(|revenue| revenue.payer).collect(),
        })
    }
}

/// A site's revenue at given prices: the sum over the points of price minus cost, where that is positive.
#[derive(Clone, Copy, Default)]
struct Revenue {
    total: f64,
    /// The largest term of the sum, and its point.
    largest: f64,
    payer: u32,
}

/// The Lagrangian bound of a set of prices on the full problem.
#[derive(Clone)]
pub(crate) struct DualBound {
    pub(crate) lower: f64,
    pub(crate) prices: Vec<f64>,
    /// See [`Choice::reduced_costs`].
    pub(crate) reduced_costs: Vec<f64>,
    /// For each site, the point that contributes most to its revenue.
    pub(crate) payers: Vec<u32>,
}

impl DualBound {
    pub(crate) fn certificate(self) -> Certificate {
        Certificate { lower: self.lower, prices: self.prices }
    }
}

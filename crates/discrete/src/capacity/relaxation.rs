//! The Lagrangian relaxation of the assignment constraints under load limits.
//!
//! The subproblem separates into one [knapsack] for each site: continuous if points may be split, and
//! 0-1 otherwise. Where the number of sites is free, a further knapsack makes the open sites hold the total load.
//! Cornuéjols, Sridharan and Thizy (1991) compare this relaxation with the alternatives.

use super::knapsack::{self, Fractional, INFEASIBLE, Item};
use super::model::{Model, SLACK};
use crate::bound::{Choice, Relaxation, RunningMean, State, rounding};
use crate::interval::Interval;
use crate::lists::Lists;
use crate::{Link, UNSERVED};

/// Each point's nearest sites, with the cost of assigning the point to each.
pub(crate) struct NeighborLists {
    pub(crate) links: Lists<Link>,
    /// For each point, a lower bound on its cost at any unlisted site.
    pub(crate) caps: Vec<f64>,
    /// Whether every allowed site of every point is listed.
    pub(crate) is_complete: bool,
}

impl NeighborLists {
    pub(crate) fn new(model: &Model, width: usize) -> Self {
        let (problem, is_complete) = (&model.problem, width >= model.limits.len());
        let parts = crate::nearest::in_parts(model.points(), 64, |points| {
            let (mut rows, mut caps, mut links) = (Lists::default(), Vec::new(), Vec::new());
            for point in points {
                problem.costs.nearest(point, width + 1, &mut links);
                links.retain(|link| model.needs(point) && link.cost <= model.radius(point));
                links.iter_mut().for_each(|link| link.cost *= problem.rate * problem.weight(point));
                rows.push(links.iter().take(width).copied());
                caps.push(
                    links.get(width).map_or(if model.needs(point) { f64::INFINITY } else { 0.0 }, |link| link.cost),
                );
            }
            (rows, caps)
        });
        let (rows, caps): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        Self { links: Lists::joined(rows), caps: caps.concat(), is_complete }
    }

    /// If the lists are complete, this exceeds the cost of every feasible allocation.
    pub(crate) fn ceiling(&self, model: &Model) -> f64 {
        let highest =
            |(row, &cap): (&[Link], &f64)| if cap.is_finite() { cap } else { row.last().map_or(0.0, |it| it.cost) };
        (2.0 * self.links.iter().zip(&self.caps).map(highest).chain(model.opening.iter().copied()).sum::<f64>()).ceil()
            + 2.0
    }
}

/// The variables that are fixed at a branch-and-bound node.
#[derive(Clone)]
pub(crate) struct Fixings {
    pub(crate) states: Vec<State>,
    /// Each point's site, or [`UNSERVED`] if that is not fixed.
    pub(crate) owners: Vec<u32>,
    /// Forbidden assignments, as (point, site).
    pub(crate) bans: Vec<(u32, u32)>,
}

impl Fixings {
    pub(crate) fn root(model: &Model) -> Self {
        let state =
            |site: u32| match (model.is_fixed[site as usize], model.is_usable(site) && model.problem.count().max > 0) {
                (true, _) => State::Open,
                (false, true) => State::Free,
                (false, false) => State::Closed,
            };
        let states = (0..model.limits.len() as u32).map(state).collect();
        Self { states, owners: vec![UNSERVED; model.points()], bans: Vec::new() }
    }

    pub(crate) fn has_assignments(&self) -> bool {
        !self.bans.is_empty() || self.owners.iter().any(|&owner| owner != UNSERVED)
    }

    pub(crate) fn sites(&self, state: State) -> Vec<u32> {
        (0..self.states.len() as u32).filter(|&site| self.states[site as usize] == state).collect()
    }
}

/// The value of one site's knapsack.
#[derive(Clone, Copy, Default)]
pub(crate) struct SiteProfit {
    pub(crate) value: f64,
    /// The [rate](Fractional::rate) of the continuous relaxation, while the 0-1 knapsack remains to be solved.
    rate: Option<f64>,
}

pub(crate) struct LagrangianRelaxation<'a> {
    model: &'a Model<'a>,
    pub(crate) rows: Lists<Link>,
    /// What is added to the cost of each entry of `rows`, which is never negative. It may be empty.
    pub(crate) surcharges: Vec<f64>,
    /// The point of each entry of `rows`.
    pair_points: Vec<u32>,
    caps: Vec<f64>,
    /// This and the next two fields are what remains after the fixings: of each site's limits, of the total load that
    /// needs capacity, and of the number of sites.
    limits: Vec<Interval>,
    required_capacity: f64,
    count: Interval<usize>,
    constant: f64,
    /// Whether minimum loads may force a site to take a point whose cost exceeds its price.
    is_forcing: bool,
    pub(crate) open: Vec<u32>,
    pub(crate) free: Vec<u32>,
    items: Vec<Vec<Item>>,
    pub(crate) profits: Vec<SiteProfit>,
    /// The sites that are fixed open and the free sites that the subproblem chose, each with the fraction that is open.
    chosen: Vec<(u32, f64)>,
    /// The running means of the subproblem's solutions: for each site, and in `uses` for each entry of `rows`.
    pub(crate) openness: RunningMean,
    pub(crate) uses: RunningMean,
    work: f64,
}

impl<'a> LagrangianRelaxation<'a> {
    /// Returns `None` if the fixings are infeasible.
    pub(crate) fn new(model: &'a Model<'a>, all: &NeighborLists, fixings: &Fixings) -> Option<Self> {
        let (open, free) = (fixings.sites(State::Open), fixings.sites(State::Free));
        let count = Interval::new(
            model.count.min.saturating_sub(open.len()),
            model.count.max.checked_sub(open.len())?.min(free.len()),
        );
        let widened = |&Interval { min, max }: &Interval| {
            Interval::new(if all.is_complete { min * (1.0 - SLACK) } else { 0.0 }, max * (1.0 + SLACK))
        };
        let mut limits = Vec::from_iter(model.limits.iter().map(widened));
        let required_capacity =
            model.total - open.iter().map(|&site| limits[site as usize].max.min(model.total)).sum::<f64>();
        let mut constant: f64 = open.iter().map(|&site| model.opening[site as usize]).sum();
        for (&owner, point) in fixings.owners.iter().zip(0..).filter(|(owner, _)| **owner != UNSERVED) {
            constant += model.cost(point, owner);
            limits[owner as usize] = limits[owner as usize].map(|limit| limit - model.problem.load_of(point as usize));
        }
        let (mut rows, mut caps, mut bans) = (Lists::default(), all.caps.clone(), fixings.bans.clone());
        bans.sort_unstable();
        for (links, point) in all.links.iter().zip(0..) {
            let (is_placed, load) = (fixings.owners[point as usize] != UNSERVED, model.problem.load_of(point as usize));
            let is_allowed = |link: &Link| {
                (fixings.states[link.index as usize] == State::Open
                    || fixings.states[link.index as usize] == State::Free && count.max > 0)
                    && (model.problem.is_split || load <= limits[link.index as usize].max)
                    && bans.binary_search(&(point, link.index)).is_err()
            };
            rows.push(links.iter().copied().filter(|link| !is_placed && is_allowed(link)));
            caps[point as usize] = if is_placed { 0.0 } else { caps[point as usize] };
            (caps[point as usize].is_finite() || !rows[point as usize].is_empty()).then_some(())?;
        }
        (count.min <= count.max && open.iter().all(|&site| limits[site as usize].max >= 0.0)).then(|| Self {
            model,
            pair_points: rows.pairs().map(|(point, _)| point).collect(),
            caps,
            is_forcing: open.iter().chain(&free).any(|&site| limits[site as usize].min > 0.0),
            items: vec![Vec::new(); limits.len()],
            profits: vec![SiteProfit::default(); limits.len()],
            openness: RunningMean::new(vec![0.0; limits.len()]),
            uses: RunningMean::new(vec![0.0; rows.total()]),
            work: 3.0 * all.links.total() as f64,
            rows,
            limits,
            required_capacity: required_capacity - SLACK * model.total,
            count,
            constant,
            open,
            free,
            chosen: Vec::new(),
            surcharges: Vec::new(),
        })
    }

    fn net_profits(&self, capacity_price: f64) -> Vec<f64> {
        let profit = |&site: &u32| {
            let site = site as usize;
            self.profits[site].value - self.model.opening[site]
                + capacity_price * self.limits[site].max.min(self.model.total)
        };
        self.free.iter().map(profit).collect()
    }

    /// Chooses among the free sites. Returns their net profit, and the dual price of the total-capacity constraint.
    fn choose(&mut self) -> (f64, f64) {
        let profits = self.net_profits(0.0);
        self.work += 15.0 * profits.len() as f64;
        self.chosen = self.open.iter().map(|&site| (site, 1.0)).collect();
        if self.count.min > 1 || self.count.max < self.free.len() || self.required_capacity <= 0.0 {
            let mut choice = Choice::default();
            choice.choose(&profits, self.count);
            self.chosen.extend(choice.sites().iter().map(|&at| (self.free[at as usize], 1.0)));
            return (choice.profit, 0.0);
        }
        // The number of sites is free, but the open sites must still hold the total load.
        let item = |(&id, &profit): (&u32, &f64)| Item {
            profit,
            load: self.limits[id as usize].max.min(self.model.total),
            taken: 0.0,
            id,
        };
        let (mut items, limits) = (
            Vec::from_iter(self.free.iter().zip(&profits).map(item)),
            Interval::new(self.required_capacity, f64::INFINITY),
        );
        let bound = knapsack::fractional(&mut items, limits);
        let (profit, steps) = knapsack::whole(&mut items, limits, bound);
        self.work += 3.0 * steps as f64 + 30.0 * items.len() as f64;
        self.chosen.extend(items.iter().filter(|item| item.taken > 0.0).map(|item| (item.id, item.taken)));
        (profit, -bound.rate)
    }

    /// Solves a site's 0-1 knapsack unless that is already done. Returns whether its profit fell.
    fn solve_integer(&mut self, site: usize) -> bool {
        let SiteProfit { value: bound, rate: Some(rate) } = self.profits[site] else { return false };
        let (profit, steps) =
            knapsack::whole(&mut self.items[site], self.limits[site], Fractional { profit: bound, rate });
        self.profits[site] = SiteProfit { value: profit, rate: None };
        self.work = self.work + 4.0 * steps as f64 + 200.0 * f64::from(steps > 0);
        profit < bound
    }

    /// The entries of `rows` in the last solution of the subproblem, each with the fraction that is taken.
    pub(crate) fn taken(&self) -> impl Iterator<Item = (u32, f64)> {
        taken(&self.chosen, &self.items)
    }

    /// The bound when the chosen free sites have this net `profit`.
    fn bound(&self, prices: &[f64], profit: f64) -> f64 {
        let open_profit: f64 = self.open.iter().map(|&site| self.profits[site as usize].value).sum();
        let paid = self.constant + prices.iter().sum::<f64>();
        let magnitudes = self
            .chosen
            .iter()
            .map(|&(site, _)| self.profits[site as usize].value.abs() + self.model.opening[site as usize]);
        let size = self.constant + prices.iter().map(|price| price.abs()).chain(magnitudes).sum::<f64>();
        paid - open_profit - profit - rounding(prices.len() + self.chosen.len(), 2.0 * size)
    }

    /// A bound at these prices, and the reduced cost of each free site; see [`Choice::reduced_costs`].
    pub(crate) fn reduced_costs(&mut self, prices: &[f64]) -> (f64, Vec<f64>) {
        self.evaluate(prices, &mut vec![0.0; prices.len()]);
        self.free.clone().into_iter().for_each(|site| _ = self.solve_integer(site as usize));
        let (_, capacity_price) = self.choose();
        let capacity_price = capacity_price.clamp(0.0, 1e100);
        let (profits, mut choice) = (self.net_profits(capacity_price), Choice::default());
        choice.choose(&profits, self.count);
        let lower = self.bound(prices, choice.profit - capacity_price * self.required_capacity)
            - rounding(profits.len(), choice.size);
        (lower, choice.reduced_costs(&profits, self.count))
    }
}

fn taken(chosen: &[(u32, f64)], items: &[Vec<Item>]) -> impl Iterator<Item = (u32, f64)> {
    chosen.iter().flat_map(|&(site, part)| items[site as usize].iter().map(move |it| (it.id, part * it.taken)))
}

impl Relaxation for LagrangianRelaxation<'_> {
    fn evaluate(&mut self, prices: &[f64], subgradient: &mut [f64]) -> f64 {
        self.open.iter().chain(&self.free).for_each(|&site| self.items[site as usize].clear());
        self.work = 200.0 + 15.0 * prices.len() as f64;
        for (point, &price) in prices.iter().enumerate() {
            let (load, pairs) =
                (self.model.problem.load_of(point), self.rows[point].iter().zip(self.rows.range(point)));
            for (link, id) in pairs.take_while(|(link, _)| link.cost < price || self.is_forcing) {
                self.items[link.index as usize].push(Item {
                    profit: price - link.cost - self.surcharges.get(id).unwrap_or(&0.0),
                    load,
                    taken: 0.0,
                    id: id as u32,
                });
            }
        }
        for site in self.open.iter().chain(&self.free).map(|&site| site as usize) {
            let Fractional { profit, rate } = knapsack::fractional(&mut self.items[site], self.limits[site]);
            self.profits[site] =
                SiteProfit { value: profit, rate: Some(rate).filter(|_| !self.model.problem.is_split) };
            self.work += 10.0 + self.items[site].len() as f64 * if rate == 0.0 { 5.0 } else { 25.0 };
        }
        // Solve 0-1 knapsacks lazily: a site that is not chosen at its continuous bound would not be chosen at its
        // exact profit.
        let profit = loop {
            let (profit, _) = self.choose();
            if !self.chosen.clone().into_iter().fold(false, |any, (site, _)| self.solve_integer(site as usize) | any) {
                break profit;
            }
        };
        subgradient.fill(1.0);
        for &(site, part) in &self.chosen {
            self.items[site as usize]
                .iter()
                .for_each(|item| subgradient[self.pair_points[item.id as usize] as usize] -= part * item.taken);
        }
        for ((slope, price), cap) in subgradient.iter_mut().zip(prices).zip(&self.caps) {
            *slope = if price >= cap && *slope > 0.0 { 0.0 } else { *slope };
        }
        self.bound(prices, profit).min(-INFEASIBLE)
    }

    fn blend(&mut self, weight: f64) {
        self.openness.blend(weight, self.chosen.iter().copied());
        self.uses.blend(weight, taken(&self.chosen, &self.items));
    }

    fn range(&self, point: usize) -> Interval {
        let floor = self.rows[point].first().map(|link| if self.is_forcing { -1e150 } else { link.cost });
        Interval::new(floor.unwrap_or(self.caps[point]), self.caps[point].min(1e150))
    }

    fn work(&self) -> f64 {
        self.work
    }
}

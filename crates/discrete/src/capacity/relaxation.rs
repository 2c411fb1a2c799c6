//! The bound under limits on load: what a site earns is a knapsack.

use super::knapsack::{self, BARRED, Item};
use super::terms::{SLACK, Terms};
use crate::bound::{Average, Choice, Relaxation, State, rounding};
use crate::lists::Lists;
use crate::{Link, UNSERVED};

/// Each point's nearest sites, with what it pays there.
pub(super) struct Rows {
    pub(super) links: Lists<Link>,
    /// It pays no less at any other site.
    pub(super) caps: Vec<f64>,
    /// Whether every site that a point may go to is listed.
    pub(super) is_complete: bool,
}

impl Rows {
    pub(super) fn new(terms: &Terms, width: usize) -> Self {
        let (problem, is_complete) = (&terms.problem, width >= terms.limits.len());
        let parts = crate::nearest::in_parts(terms.points(), 64, |points| {
            let (mut rows, mut caps, mut links) = (Lists::default(), Vec::new(), Vec::new());
            for point in points {
                problem.costs.nearest(point, width + 1, &mut links);
                links.retain(|link| terms.needs(point) && link.cost <= terms.radius(point));
                links.iter_mut().for_each(|link| link.cost *= problem.rate * problem.weight(point));
                rows.push(links.iter().take(width).copied());
                caps.push(
                    links.get(width).map_or(if terms.needs(point) { f64::INFINITY } else { 0.0 }, |link| link.cost),
                );
            }
            (rows, caps)
        });
        let (rows, caps): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        Self { links: Lists::joined(rows), caps: caps.concat(), is_complete }
    }
}

/// What is settled in one part of the solutions.
#[derive(Clone)]
pub(super) struct Settled {
    pub(super) states: Vec<State>,
    /// Each point's site, or [`UNSERVED`] if that is open.
    pub(super) owners: Vec<u32>,
    /// Pairs of a point and a site that it does not go to.
    pub(super) bans: Vec<(u32, u32)>,
}

impl Settled {
    pub(super) fn root(terms: &Terms) -> Self {
        let state =
            |site: u32| match (terms.is_fixed[site as usize], terms.is_usable(site) && terms.problem.count()[1] > 0) {
                (true, _) => State::Open,
                (false, true) => State::Free,
                (false, false) => State::Closed,
            };
        let states = (0..terms.limits.len() as u32).map(state).collect();
        Self { states, owners: vec![UNSERVED; terms.points()], bans: Vec::new() }
    }

    pub(super) fn sites(&self, state: State) -> Vec<u32> {
        (0..self.states.len() as u32).filter(|&site| self.states[site as usize] == state).collect()
    }
}

pub(super) struct Market<'a> {
    terms: &'a Terms<'a>,
    pub(super) rows: Lists<Link>,
    /// The point of each pair in the rows.
    payers: Vec<u32>,
    caps: Vec<f64>,
    /// What is left of each site's limits, and of the total load and the count once the open sites have theirs.
    limits: Vec<[f64; 2]>,
    wanted: f64,
    count: [usize; 2],
    constant: f64,
    /// Whether a point may have to go where it pays more than its price.
    is_forcing: bool,
    pub(super) open: Vec<u32>,
    pub(super) free: Vec<u32>,
    items: Vec<Vec<Item>>,
    /// By site: the earnings, and the rate of its fractional knapsack until it is solved whole.
    pub(super) earnings: Vec<(f64, Option<f64>)>,
    /// The open sites, and the free ones that were chosen, each with its part.
    chosen: Vec<(u32, f64)>,
    /// How often each site is chosen, and each pair.
    pub(super) shares: Average,
    pub(super) uses: Average,
    work: f64,
}

impl<'a> Market<'a> {
    /// `None` if what is settled leaves no solution.
    pub(super) fn new(terms: &'a Terms<'a>, all: &Rows, settled: &Settled) -> Option<Self> {
        let (open, free) = (settled.sites(State::Open), settled.sites(State::Free));
        let count =
            [terms.count[0].saturating_sub(open.len()), terms.count[1].checked_sub(open.len())?.min(free.len())];
        let widened = |&[least, most]: &[f64; 2]| {
            [if all.is_complete { least * (1.0 - SLACK) } else { 0.0 }, most * (1.0 + SLACK)]
        };
        let mut limits = Vec::from_iter(terms.limits.iter().map(widened));
        let wanted = terms.total - open.iter().map(|&site| limits[site as usize][1].min(terms.total)).sum::<f64>();
        let mut constant: f64 = open.iter().map(|&site| terms.opening[site as usize]).sum();
        for (&owner, point) in settled.owners.iter().zip(0..).filter(|(owner, _)| **owner != UNSERVED) {
            constant += terms.cost(point, owner);
            limits[owner as usize] = limits[owner as usize].map(|limit| limit - terms.problem.load_of(point as usize));
        }
        let (mut rows, mut caps, mut bans) = (Lists::default(), all.caps.clone(), settled.bans.clone());
        bans.sort_unstable();
        for (links, point) in all.links.iter().zip(0..) {
            let (is_placed, load) = (settled.owners[point as usize] != UNSERVED, terms.problem.load_of(point as usize));
            let is_allowed = |link: &Link| {
                (settled.states[link.index as usize] == State::Open
                    || settled.states[link.index as usize] == State::Free && count[1] > 0)
                    && (terms.problem.is_split || load <= limits[link.index as usize][1])
                    && bans.binary_search(&(point, link.index)).is_err()
            };
            rows.push(links.iter().copied().filter(|link| !is_placed && is_allowed(link)));
            caps[point as usize] = if is_placed { 0.0 } else { caps[point as usize] };
            (caps[point as usize].is_finite() || !rows[point as usize].is_empty()).then_some(())?;
        }
        (count[0] <= count[1] && open.iter().all(|&site| limits[site as usize][1] >= 0.0)).then(|| Self {
            terms,
            payers: rows.pairs().map(|(point, _)| point).collect(),
            caps,
            is_forcing: open.iter().chain(&free).any(|&site| limits[site as usize][0] > 0.0),
            items: vec![Vec::new(); limits.len()],
            earnings: vec![(0.0, None); limits.len()],
            shares: Average::new(vec![0.0; limits.len()]),
            uses: Average::new(vec![0.0; rows.total()]),
            work: 3.0 * all.links.total() as f64,
            rows,
            limits,
            wanted: wanted - SLACK * terms.total,
            count,
            constant,
            open,
            free,
            chosen: Vec::new(),
        })
    }

    fn profits(&self, premium: f64) -> Vec<f64> {
        let profit = |&site: &u32| {
            let site = site as usize;
            self.earnings[site].0 - self.terms.opening[site] + premium * self.limits[site][1].min(self.terms.total)
        };
        self.free.iter().map(profit).collect()
    }

    /// Chooses among the free sites. Returns their profit, and what a unit of room is worth beyond what it earns.
    fn choose(&mut self) -> (f64, f64) {
        let profits = self.profits(0.0);
        self.work += 15.0 * profits.len() as f64;
        self.chosen = self.open.iter().map(|&site| (site, 1.0)).collect();
        if self.count[0] > 1 || self.count[1] < self.free.len() || self.wanted <= 0.0 {
            let mut choice = Choice::default();
            choice.choose(&profits, self.count);
            self.chosen.extend(choice.sites().iter().map(|&at| (self.free[at as usize], 1.0)));
            return (choice.profit, 0.0);
        }
        // Where the count is free, the sites must still hold the whole load.
        let item = |(&id, &profit): (&u32, &f64)| Item {
            profit,
            load: self.limits[id as usize][1].min(self.terms.total),
            taken: 0.0,
            id,
        };
        let (mut items, limits) =
            (Vec::from_iter(self.free.iter().zip(&profits).map(item)), [self.wanted, f64::INFINITY]);
        let bound = knapsack::fractional(&mut items, limits);
        let (profit, steps) = knapsack::whole(&mut items, limits, bound);
        self.work += 3.0 * steps as f64 + 30.0 * items.len() as f64;
        self.chosen.extend(items.iter().filter(|item| item.taken > 0.0).map(|item| (item.id, item.taken)));
        (profit, -bound.1)
    }

    /// Solves the knapsack of a site whole. Returns whether it had not been.
    fn sharpen(&mut self, site: usize) -> bool {
        let (bound, Some(rate)) = self.earnings[site] else { return false };
        let (earned, steps) = knapsack::whole(&mut self.items[site], self.limits[site], (bound, rate));
        (self.earnings[site], self.work) =
            ((earned, None), self.work + 4.0 * steps as f64 + 200.0 * f64::from(steps > 0));
        earned < bound
    }

    /// The bound if the sites in `profit` are chosen with the open ones.
    fn bound(&self, prices: &[f64], profit: f64) -> f64 {
        let earned: f64 = self.open.iter().map(|&site| self.earnings[site as usize].0).sum();
        let paid = self.constant + prices.iter().sum::<f64>();
        let terms = self
            .chosen
            .iter()
            .map(|&(site, _)| self.earnings[site as usize].0.abs() + self.terms.opening[site as usize]);
        let size = self.constant + prices.iter().map(|price| price.abs()).chain(terms).sum::<f64>();
        paid - earned - profit - rounding(prices.len() + self.chosen.len(), 2.0 * size)
    }

    /// A bound at these prices, and how it would rise for each free site; see [`Choice::regrets`].
    pub(super) fn regrets(&mut self, prices: &[f64]) -> (f64, Vec<f64>) {
        self.evaluate(prices, &mut vec![0.0; prices.len()]);
        self.free.clone().into_iter().for_each(|site| _ = self.sharpen(site as usize));
        let premium = self.choose().1.clamp(0.0, 1e100);
        let (profits, mut choice) = (self.profits(premium), Choice::default());
        choice.choose(&profits, self.count);
        let lower = self.bound(prices, choice.profit - premium * self.wanted) - rounding(profits.len(), choice.size);
        (lower, choice.regrets(&profits, self.count))
    }
}

impl Relaxation for Market<'_> {
    fn evaluate(&mut self, prices: &[f64], slopes: &mut [f64]) -> f64 {
        self.open.iter().chain(&self.free).for_each(|&site| self.items[site as usize].clear());
        self.work = 200.0 + 15.0 * prices.len() as f64;
        for (point, &price) in prices.iter().enumerate() {
            let (load, pairs) =
                (self.terms.problem.load_of(point), self.rows[point].iter().zip(self.rows.range(point)));
            for (link, id) in pairs.take_while(|(link, _)| link.cost < price || self.is_forcing) {
                self.items[link.index as usize].push(Item {
                    profit: price - link.cost,
                    load,
                    taken: 0.0,
                    id: id as u32,
                });
            }
        }
        for site in self.open.iter().chain(&self.free).map(|&site| site as usize) {
            let (earned, rate) = knapsack::fractional(&mut self.items[site], self.limits[site]);
            self.earnings[site] = (earned, Some(rate).filter(|_| !self.terms.problem.is_split));
            self.work += 10.0 + self.items[site].len() as f64 * if rate == 0.0 { 5.0 } else { 25.0 };
        }
        // A site that is not chosen at its fractional bound would not be chosen whole.
        let profit = loop {
            let (profit, _) = self.choose();
            if !self.chosen.clone().into_iter().fold(false, |any, (site, _)| self.sharpen(site as usize) | any) {
                break profit;
            }
        };
        slopes.fill(1.0);
        for &(site, part) in &self.chosen {
            self.items[site as usize]
                .iter()
                .for_each(|item| slopes[self.payers[item.id as usize] as usize] -= part * item.taken);
        }
        for ((slope, price), cap) in slopes.iter_mut().zip(prices).zip(&self.caps) {
            *slope = if price >= cap && *slope > 0.0 { 0.0 } else { *slope };
        }
        self.bound(prices, profit).min(-BARRED)
    }

    fn blend(&mut self, share: f64) {
        self.shares.blend(share, self.chosen.iter().copied());
        let uses = self
            .chosen
            .iter()
            .flat_map(|&(site, part)| self.items[site as usize].iter().map(move |it| (it.id, part * it.taken)));
        self.uses.blend(share, uses);
    }

    fn range(&self, point: usize) -> [f64; 2] {
        let floor = self.rows[point].first().map(|link| if self.is_forcing { -1e150 } else { link.cost });
        [floor.unwrap_or(self.caps[point]), self.caps[point].min(1e150)]
    }

    fn work(&self) -> f64 {
        self.work
    }
}

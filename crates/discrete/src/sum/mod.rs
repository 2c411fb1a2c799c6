//! The p-median problem and uncapacitated facility location, by a Lagrangian heuristic (as in Beasley, 1993) followed
//! by branch and bound. Maximal covering is the same problem with another [`CostFunction`].
//!
//! The work is done on a sparse [`Instance`]: a [`pool`] of sites, and for each point the pool's sites near it. In each
//! round, the volume algorithm improves the prices on one core, while [`anneal`] searches on another among the sites
//! with the best reduced costs. A pricing pass over all sites then gives a bound for the whole problem and the sites to
//! add to the pool. When the prices have converged, branch and bound runs on the sites that reduced-cost fixing leaves
//! free.

mod anneal;
pub(crate) mod crossover;
pub(crate) mod exchange;
mod instance;
mod interchange;
mod model;
mod pool;
mod relaxation;
mod seeding;

use rand::{RngExt, SeedableRng};

pub(crate) use instance::{Instance, pick};
pub(crate) use model::{CostFunction, Evaluated, Model};
pub(crate) use relaxation::{Brancher, Node};
pub(crate) use seeding::seed;

use crate::Rng;
use crate::bound::{Ascent, AscentLimits, Certificate, Goal, State, Tree};
use crate::budget::Budget;
use crate::tuning::{ASCENT, POOL, ROUNDS, TREE};
use model::DualBound;
use relaxation::{LagrangianRelaxation, rounded};

/// The best solution found, and the lower bound.
pub(crate) struct Outcome {
    pub(crate) best: Evaluated,
    /// `None` if the bound was false.
    pub(crate) lower: Option<f64>,
    /// The best prices. They are empty if none were computed.
    pub(crate) certificate: Certificate,
}

/// Minimises the cost from the feasible solution `start`, until the gap is within `gap_tolerance` or the budget is
/// spent.
pub(crate) fn minimise(model: &Model, start: Evaluated, gap_tolerance: f64, rng: &mut Rng, budget: Budget) -> Outcome {
    if model.count.max == 0 || start.cost == 0.0 || budget.is_over() {
        let (lower, prices) =
            if model.count.max == 0 { (start.cost, model.ceilings.clone()) } else { (0.0, Vec::new()) };
        return Outcome { best: start, lower: Some(lower), certificate: Certificate { lower, prices } };
    }
    let mut run = match Run::new(model, start, gap_tolerance, rng, budget) {
        Ok(run) => run,
        Err(best) => return Outcome { best, lower: Some(0.0), certificate: Certificate::default() },
    };
    let mut slice = (ROUNDS.first_sweeps * run.instance.rows.total() as f64).max(ROUNDS.least);
    while !run.goal().is_met(run.lower) && !budget.is_over() {
        run.round(slice.min(budget.left().max(ROUNDS.least)), rng);
        budget.report(run.best.cost, run.goal().checked(run.lower));
        slice = (slice * ROUNDS.growth).min(ROUNDS.most);
    }
    let lower = run.goal().checked(run.lower);
    Outcome { best: run.best, lower, certificate: run.dual_bound.map(DualBound::certificate).unwrap_or_default() }
}

struct Run<'a> {
    model: &'a Model<'a>,
    budget: Budget<'a>,
    gap_tolerance: f64,
    best: Evaluated,
    lower: f64,
    /// The number of open sites that each point's row should contain.
    depth: usize,
    instance: Instance,
    /// The caps for the next rebuild of the instance.
    caps: Vec<f64>,
    ascent: Ascent,
    /// For each site of the problem, its value in the relaxation's fractional solution.
    openness: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// The best Lagrangian bound so far.
    dual_bound: Option<DualBound>,
    has_converged: bool,
    tree: Option<Tree<Brancher>>,
    /// The incumbent's cost when the tree was started.
    tree_start_cost: f64,
    rounds: usize,
}

impl<'a> Run<'a> {
    /// Returns the best solution as the error if the initial descents use up the budget.
    fn new(
        model: &'a Model<'a>,
        start: Evaluated,
        gap_tolerance: f64,
        rng: &mut Rng,
        budget: Budget<'a>,
    ) -> Result<Self, Evaluated> {
        let mut best = model.score(start.open, POOL.depth, budget);
        let caps = |evaluated: &Evaluated| Vec::from_iter(evaluated.service.iter().map(|it| it.deep));
        // Descend first: rows sized for a poor start would be too long in some places and too short in others.
        for _ in 0..POOL.descents {
            let found =
                pool::descend(model, pool::first(model, &best, &caps(&best), POOL.first, rng, budget), &best, budget);
            best = if found.cost < best.cost { found } else { best };
        }
        if budget.is_over() {
            return Err(best);
        }
        let is_small = model.pairs(&model.free, &caps(&best)) < POOL.small;
        let depth = if is_small { POOL.small_depth } else { POOL.depth };
        best = if is_small { model.score(best.open, depth, budget) } else { best };
        let (caps, sites) = (caps(&best), model.opening.len());
        let pairs = POOL.pairs.min(budget.left() / ROUNDS.first_sweeps / 4.0);
        let instance = model.instance(pool::first(model, &best, &caps, pairs, rng, budget), caps.clone(), budget);
        let mean = best.cost / model.points() as f64;
        let price = |(service, row): (&model::Service, &[crate::Link])| {
            let (floor, last) = (row.first().map_or(0.0, |it| it.cost), row.last().map_or(0.0, |it| it.cost));
            let top = if service.second < best.cost { service.second } else { last.max(service.first) + mean };
            let scale = if top > floor { top - floor } else { (service.deep - floor).min(mean) };
            (0.7 * service.first + 0.3 * top, scale.max(1e-3 * (top + mean)))
        };
        let (prices, scales) = best.service.iter().zip(instance.rows.iter()).map(price).unzip();
        Ok(Self {
            model,
            budget,
            gap_tolerance,
            best,
            lower: 0.0,
            depth,
            instance,
            caps,
            ascent: Ascent::new(prices, scales),
            openness: vec![0.0; sites],
            reduced_costs: vec![0.0; sites],
            dual_bound: None,
            has_converged: false,
            tree: None,
            tree_start_cost: 0.0,
            rounds: 0,
        })
    }

    fn goal(&self) -> Goal {
        Goal { upper: self.best.cost, gap_tolerance: self.gap_tolerance, is_whole: self.model.is_whole }
    }

    fn round(&mut self, slice: f64, rng: &mut Rng) {
        let (goal, budget, instance) = (self.goal(), self.budget, &self.instance);
        self.rounds += 1;
        let (best, openness) = (instance.to_local(&self.best.open), pick(&self.openness, &instance.sites));
        let guide = if self.rounds > 1 { rounded(instance, &openness, &self.ascent.prices) } else { best.clone() };
        let reduced_costs = pick(&self.reduced_costs, &instance.sites);
        let search = |seed: u64, width: usize| {
            let mut rng = Rng::seed_from_u64(seed);
            let states =
                pool::core(&[&best, &guide], &openness, &reduced_costs, width.saturating_mul(best.len().max(4)));
            let Some((core, _)) = instance.restricted(&states) else { return (best.clone(), 0.0) };
            let (found, work) =
                anneal::search(&core, &core.to_local(&best), &core.to_local(&guide), slice, &mut rng, budget);
            (core.to_parent(&found), work + 4.0 * instance.rows.total() as f64)
        };
        let width = if self.rounds > 1 { POOL.cores[self.rounds % POOL.cores.len()] } else { usize::MAX };
        let seeds: [u64; 2] = rng.random();
        let mut relaxation = LagrangianRelaxation::new(instance, openness.clone());
        let prove = || match &mut self.tree {
            _ if !self.has_converged => {
                (None, self.ascent.ascend(&mut relaxation, AscentLimits::at_root(goal, slice), budget))
            }
            Some(tree) => tree.advance(
                goal,
                goal.gap_tolerance,
                slice * if self.rounds < ROUNDS.searches { 1.0 } else { 3.0 },
                budget,
            ),
            None => {
                let (found, work) = search(seeds[1], POOL.cores[(self.rounds + 1) % POOL.cores.len()]);
                (Some(instance.to_parent(&found)), work)
            }
        };
        let ((found, work), (other, proof_work)) = rayon::join(|| search(seeds[0], width), prove);
        budget.spend(work + proof_work);
        instance
            .sites
            .iter()
            .enumerate()
            .for_each(|(at, &site)| self.openness[site as usize] = relaxation.openness.get(at));
        let found = instance.to_parent(&found);
        [found].into_iter().chain(other).for_each(|open| self.offer(open));

        let mut added = self.best.open.clone();
        if !self.has_converged && (budget.wants_bound() || !budget.is_over()) {
            added.extend(self.reprice());
        }
        if let Some(tree) = &self.tree {
            self.lower = self.lower.max(tree.lower());
        }
        if self.goal().is_met(self.lower) || budget.is_over() {
            return;
        }
        if self.caps != self.instance.caps || self.instance.to_local(&added).len() < added.len() {
            let pool = pool::next(&self.instance, added, &self.openness, &self.reduced_costs);
            self.instance = self.model.instance(pool, self.caps.clone(), budget);
        }
        // Restart the tree after a large improvement, since reduced-cost fixing can then close more sites.
        let cost = self.tree_start_cost;
        let is_stale = |tree: &Tree<Brancher>| tree.is_closed() || cost - self.best.cost > 0.5 * (cost - self.lower);
        if self.has_converged && self.tree.as_ref().is_none_or(is_stale) {
            self.start_tree();
            // A few failed steps can look like convergence. Without a tree, only the prices can close the gap.
            self.has_converged = self.tree.is_some() || self.ascent.has_stalled();
        }
    }

    /// Evaluates a solution on the full problem, and keeps it unless it is worse. Raises the caps that it shows to be
    /// too low.
    fn offer(&mut self, mut open: Vec<u32>) {
        open.sort_unstable();
        if open == self.best.open {
            return;
        }
        let found = self.model.score(open, self.depth, self.budget);
        for (cap, service) in self.caps.iter_mut().zip(&found.service).filter(|(cap, it)| **cap < it.second) {
            *cap = service.deep;
        }
        if found.cost <= self.best.cost {
            self.best = found;
        }
    }

    /// The pricing pass: computes the bound of the current prices over all sites. Returns the sites to add to the pool.
    fn reprice(&mut self) -> Vec<u32> {
        let Some(dual_bound) = self.model.dual_bound(&self.ascent.prices, self.budget) else { return Vec::new() };
        let (gained, gap) = (dual_bound.lower - self.lower, self.best.cost - dual_bound.lower);
        let entering = pool::entering(&self.instance, &dual_bound, &self.best);
        if self.model.problem.max_distance.is_finite() {
            self.ascent.hasten_unserved(self.best.cost);
        }
        let mut is_at_cap = false;
        for (point, row) in self.instance.rows.iter().enumerate() {
            let (cap, ceiling) = (self.instance.caps[point], self.model.ceilings[point]);
            if self.ascent.prices[point] >= cap && cap < ceiling && !row.is_empty() {
                self.caps[point] = self.caps[point].max(cap + self.ascent.scales[point]).min(ceiling);
                is_at_cap = true;
            }
        }
        let is_pool_sufficient = self.ascent.lower - dual_bound.lower < ASCENT.settled * gap
            && (!is_at_cap || gained < ASCENT.settled * gap);
        self.has_converged = is_pool_sufficient && (self.ascent.has_stalled() || gained.abs() < ASCENT.settled * gap);
        if !is_pool_sufficient {
            self.ascent.step_factor = self.ascent.step_factor.max(ASCENT.renewed_step_factor);
        }
        self.reduced_costs.clone_from(&dual_bound.reduced_costs);
        if dual_bound.lower > self.lower || self.dual_bound.is_none() {
            self.lower = dual_bound.lower.max(0.0);
            self.dual_bound = Some(dual_bound);
        }
        entering
    }

    /// Starts branch and bound on the sites that reduced-cost fixing does not close, if they give few enough pairs.
    fn start_tree(&mut self) {
        let (Some(dual_bound), goal, model) = (&self.dual_bound, self.goal(), self.model) else { return };
        let (prices, gap) = (&dual_bound.prices, goal.cutoff() - dual_bound.lower);
        let state = |site: u32| State::by_reduced_cost(dual_bound.reduced_costs[site as usize], gap);
        let sites = Vec::from_iter(model.free.iter().copied().filter(|&site| state(site) != State::Closed));
        // Any solution in which a point's cost exceeds its price by this much costs more than the incumbent.
        let more = 1.01 * (goal.upper - dual_bound.lower) + f64::from(model.is_whole);
        let cap = |(price, ceiling): (&f64, &f64)| {
            if model.is_whole { (price + more).ceil() } else { price + more }.min(*ceiling)
        };
        let caps = Vec::from_iter(prices.iter().zip(&model.ceilings).map(cap));
        if model.pairs(&sites, &caps) <= TREE.pairs {
            let root = Node {
                states: sites.iter().map(|&site| state(site)).collect(),
                prices: prices.clone(),
                steps: TREE.steps,
            };
            let brancher =
                Brancher { instance: model.instance(sites, caps, self.budget), scales: self.ascent.scales.clone() };
            self.tree = Some(Tree::new(brancher, root, dual_bound.lower, goal));
            self.tree_start_cost = goal.upper;
        }
    }
}

//! A Lagrangian heuristic for the side constraints.
//!
//! Each round solves the problem that is restated with the present multipliers. That gives a lower bound, and a set of
//! sites, whose best feasible assignment is a solution. The next multipliers maximise the dual over the sets so far.

use rand::RngExt;

use crate::Sides;
use crate::bound::{Goal, Tree};
use crate::budget::Budget;
use crate::delivery::branching::Brancher;
use crate::delivery::dual::Search;
use crate::delivery::exchange::{self, Neighbor};
use crate::delivery::{Assigned, Network, Restated, SideConstraints, Tariff};
use crate::solver::{self, context::Context};
use crate::sum::exchange::TOLERANCE;
use crate::tuning::{SIDES, WORK};
use crate::{Error, Obstacle, Problem, Solution};

pub(super) struct Run<'a> {
    constraints: &'a SideConstraints<'a>,
    pub(super) context: Context<'a>,
    /// The sets of sites that the dual is maximised over.
    networks: Vec<Network<'a>>,
    pub(super) best: Option<Assigned>,
    pub(super) lower: f64,
    pub(super) multipliers: Sides,
    /// The maximum of the dual over the networks. No multipliers prove more.
    dual_value: f64,
    /// Whether the run ended at its gap tolerance, with no test of the exchanges.
    pub(super) is_within_tolerance: bool,
}

impl<'a> Run<'a> {
    pub(super) fn new(constraints: &'a SideConstraints<'a>, context: Context<'a>) -> Self {
        let (networks, best, lower, multipliers, is_within_tolerance) = Default::default();
        Self {
            constraints,
            context,
            networks,
            best,
            lower,
            multipliers,
            dual_value: f64::INFINITY,
            is_within_tolerance,
        }
    }

    fn upper(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    pub(super) fn is_met(&self) -> bool {
        self.best.is_some() && self.lower >= self.upper() * (1.0 - self.context.gap_tolerance)
    }

    /// A budget for the steps without which there is no solution.
    fn reserve(&self) -> Budget<'a> {
        if self.best.is_some() { self.context.budget } else { self.context.budget.ignoring_deadline(0.0) }
    }

    fn keep(&mut self, assigned: Option<Assigned>) {
        if let Some(assigned) = assigned.filter(|it| it.cost < self.upper()) {
            self.context.budget.report(assigned.cost, Some(self.lower.min(assigned.cost)));
            self.best = Some(assigned);
        }
    }

    /// Assigns the points to these new sites, and adds them to the networks. Under load limits, `hint` may be a
    /// single-source assignment to them that ignores the side constraints.
    fn offer(&mut self, mut new: Vec<u32>, hint: Option<&[u32]>) -> Result<(), Error> {
        new.sort_unstable();
        let fixed = self.constraints.problem.fixed.len();
        let known = self.networks.iter().position(|network| network.sites[fixed..] == new);
        let mut network =
            known.map_or_else(|| Network::new(self.constraints, &new, self.multipliers), |at| self.networks.remove(at));
        let assigned = known.is_none().then(|| network.assign(self.upper(), self.reserve())).transpose();
        self.keep(assigned.clone().ok().flatten());
        self.keep(hint.and_then(|hint| network.repair(hint)));
        self.context.budget.spend(std::mem::take(&mut network.work));
        if !matches!(assigned, Err(Error::Impossible(Obstacle::OutOfReach { .. }))) {
            self.networks.push(network);
        }
        if self.networks.len() > SIDES.networks {
            self.networks.remove(0);
        }
        assigned.map(|_| ())
    }

    /// Solves `problem`, which has the run's sites and limits, with this tariff. Offers the sites that it finds.
    fn relax(
        &mut self,
        problem: &Problem,
        tariff: Tariff,
        gap_tolerance: f64,
        budget: Budget<'a>,
    ) -> Result<Solution, Error> {
        let (restated, fixed) = (Restated::new(problem, tariff), problem.fixed.len());
        let known = self.best.as_ref().map(|best| &best.sites).or(self.networks.last().map(|network| &network.sites));
        let start = known.map_or(&self.context.start[..], |sites| &sites[fixed..]).to_vec();
        self.context.rng.jump();
        let context = Context { start, gap_tolerance, budget: budget.silent(), ..self.context.part(1.0) };
        let found = solver::solve(&restated.problem(), context)?;
        let new = found.sites().iter().filter(|&&site| restated.is_real(site)).skip(fixed).map(|&site| site as u32);
        let whole = (problem.has_limits() && !problem.is_split)
            .then(|| restated.without_dummy(found.sites().iter().copied(), found.sharing().clone()).assignment);
        _ = self.offer(new.collect(), whole.as_deref());
        Ok(found)
    }

    /// One round at these multipliers. Returns the Lagrangian value of the solution that it found.
    fn round(&mut self, multipliers: Sides, gap_tolerance: f64, budget: Budget<'a>) -> Result<f64, Error> {
        let (problem, constant) = (&self.constraints.problem, multipliers.dot(self.constraints.allowed));
        let gap_tolerance = gap_tolerance / (1.0 + constant / self.upper().max(f64::MIN_POSITIVE));
        let found = self.relax(problem, Tariff::new(problem, multipliers), gap_tolerance.max(1e-10), budget)?;
        let margin = multipliers.dot(Sides::both(self.constraints.tolerance));
        self.lower = self.lower.max(found.lower.unwrap_or(0.0) - constant - margin);
        Ok(found.objective() - constant)
    }

    fn is_small(&self) -> bool {
        let costs = self.constraints.problem.costs;
        (costs.points() * costs.sites()) as f64 <= SIDES.tree_pairs
    }

    /// The budget of a round that looks for sites, and not for a bound. Under load limits, a short one finds none.
    fn quick(&self) -> Budget<'a> {
        if self.constraints.problem.has_limits() && !self.is_small() {
            return self.context.budget.part(SIDES.limited_fraction);
        }

        let work = SIDES.quick.base + SIDES.quick.per_point * self.constraints.problem.costs.points() as f64;
        self.context.budget.part(SIDES.quick_fraction).at_most(work.min(SIDES.quick.max))
    }

    /// Sets the multipliers that are best for the networks, up to `limit`. Returns whether none is at that limit.
    fn choose_multipliers(&mut self, limit: f64) -> bool {
        let (budget, Some(scale)) = (self.context.budget, self.networks.last().map(Network::scale)) else {
            return false;
        };
        let oracle = &mut |multipliers| {
            let each = self.networks.iter_mut().filter_map(|network| network.respond(multipliers, budget).ok());
            each.min_by(|a, b| a.value(multipliers).total_cmp(&b.value(multipliers)))
        };
        let precision = if self.constraints.problem.has_limits() { 1e-5 } else { 1e-9 };
        let dual = Search { oracle, scale, limit, precision }.maximise(self.constraints.sides, self.multipliers);
        self.networks.iter_mut().for_each(|network| budget.spend(std::mem::take(&mut network.work)));
        let Some(dual) = dual else { return false };
        (self.multipliers, self.dual_value) = (dual.multipliers, dual.lower);
        dual.mixture.excess.max() <= 0.0
    }

    /// Minimises the weight that the side constraints count. Fails if that proves the problem infeasible.
    fn minimise_violation(&mut self) -> Result<(), Error> {
        let (constraints, free) = (self.constraints, vec![0.0; self.constraints.problem.costs.sites()]);
        let mut problem = constraints.problem.opening_cost(&free).rate(0.0);
        (problem.unit_costs, problem.unserved_cost) = (None, problem.unserved_cost.map(|_| 0.0));
        let effort = self.context.budget.part(SIDES.feasibility_fraction).at_least(WORK.feasibility / 10.0);
        for (budget, &side) in
            [self.quick(), effort].into_iter().flat_map(|it| constraints.sides.iter().map(move |side| (it, side)))
        {
            // The other constraint only breaks ties at first.
            let other = if budget.left() < effort.left() && constraints.sides.len() > 1 { 1.0 } else { 0.0 };
            let found =
                self.relax(&problem, Tariff::new(&problem, Sides::both(other).with(side, 1.0)), 1e-7, budget)?;
            let least = found.lower.unwrap_or(0.0) - other * constraints.allowed.with(side, 0.0).max();
            if self.best.is_some() {
                break;
            } else if let Some(obstacle) = constraints.obstacle(side, least) {
                return Err(Error::Impossible(obstacle));
            }
        }
        Ok(())
    }

    /// The new sites of the first feasible solution that it finds.
    pub(super) fn satisfy(&mut self) -> Result<Vec<u32>, Error> {
        self.minimise_violation()?;
        if self.best.is_none() {
            self.branch()?;
        }
        self.best.take().map(|best| best.sites[self.constraints.problem.fixed.len()..].to_vec()).ok_or(Error::Unsolved)
    }

    /// Looks for a good solution and good multipliers.
    pub(super) fn search(&mut self) -> Result<(), Error> {
        let (problem, start) = (self.constraints.problem, self.context.start.clone());
        if problem.count().max == 0 {
            match self.offer(start, None) {
                Err(error @ Error::Impossible(_)) => return Err(error),
                _ => self.lower = self.networks.last().map_or(0.0, |network| network.lower),
            }
        } else if start.len() >= problem.count().min.max(1) {
            _ = self.offer(start, None);
        }
        self.multipliers = self.best.as_ref().map_or(Sides::default(), |best| best.multipliers);
        if self.is_met() || self.best.is_some() && !self.context.searches {
            return Ok(());
        } else if self.networks.is_empty() && problem.has_limits() && !self.is_small() {
            self.start_without_limits()?;
        } else if self.networks.is_empty() {
            // The first outliers are those that are far from a single site, so that no site is spent on them.
            let mut single = Vec::new();
            problem.costs.nearest(problem.costs.points() / 2, 1, &mut single);
            let single = Vec::from_iter(
                single.iter().map(|link| link.index).filter(|&it| !problem.fixed.contains(&(it as usize))),
            );
            let mut uncapacitated = problem.without_limits().max_distance(f64::INFINITY);
            uncapacitated.service = None;
            let mut network = Network::new(&SideConstraints::new(&uncapacitated), &single, Sides::default());
            let multipliers = network.share(1e-3, self.reserve()).map_or(Sides::default(), |it| it.multipliers);
            self.multipliers.unserved = multipliers.unserved.max(network.scale());
            self.round(self.multipliers, SIDES.quick_gap, self.quick())?;
        }
        for round in 0..SIDES.rounds {
            let scale = self.networks.last().map_or(1.0, Network::scale).max(self.multipliers.max());
            let is_free = self.choose_multipliers(scale * SIDES.growth);
            if self.best.is_none() && round == SIDES.rounds_before_feasibility {
                self.minimise_violation()?;
                continue;
            } else if self.best.is_some() && (self.is_met() || self.context.budget.is_over()) {
                break;
            }
            let value = self.round(self.multipliers, SIDES.quick_gap, self.quick())?;
            if is_free && self.best.is_some() && value >= self.dual_value * (1.0 - SIDES.quick_gap) {
                break;
            }
        }
        self.descend();
        Ok(())
    }

    /// Takes a bound, the multipliers and the first sites from the problem without its load limits.
    fn start_without_limits(&mut self) -> Result<(), Error> {
        let (problem, budget) = (self.constraints.problem, self.context.budget.part(WORK.uncapacitated_start).silent());
        // Points may be split under the limits, so the allowed weights must not be rounded anew.
        let constraints = SideConstraints { problem: problem.without_limits(), ..*self.constraints };

        let mut run =
            Run::new(&constraints, Context { budget, gap_tolerance: SIDES.quick_gap, ..self.context.part(1.0) });
        run.search()?;
        run.close_gap()?;

        (self.lower, self.multipliers) = (self.lower.max(run.lower), run.multipliers);
        let sites = run.best.as_ref().map(|best| &best.sites).or(run.networks.last().map(|network| &network.sites));
        if let Some(sites) = sites {
            self.context.start = sites[problem.fixed.len()..].to_vec();
            _ = self.offer(self.context.start.clone(), None);
        }
        Ok(())
    }

    /// Spends the rest of the budget on the bound, and on solutions near the best multipliers.
    pub(super) fn close_gap(&mut self) -> Result<(), Error> {
        let (budget, problem) = (self.context.budget, &self.constraints.problem);
        let is_small = self.is_small();

        for round in 0.. {
            let is_enough = round >= SIDES.closing_rounds && (is_small || !budget.is_timed());
            if self.is_met() || budget.is_over() || is_enough || self.best.is_none() {
                break;
            }
            self.choose_multipliers(f64::MAX.sqrt());
            let (upper, remaining) = (self.upper(), self.dual_value - self.lower);
            let tolerance = self.context.gap_tolerance.max(SIDES.settled * (1.0 - self.dual_value / upper));
            if budget.wants_bound() && remaining > 2.0 * tolerance * upper {
                let fraction = if is_small { 0.2 } else { 0.7 };
                self.round(self.multipliers, tolerance, budget.part(fraction))?;
            } else {
                let factor = SIDES.perturbation.powf(self.context.rng.random_range(-1.0..1.0));
                self.round(self.multipliers * factor, SIDES.quick_gap, self.quick())?;
            }
            if let Some(last) = self.networks.last().filter(|_| !self.is_met() && !budget.is_over()) {
                let open = last.sites[problem.fixed.len()..].to_vec();
                self.exchange(&open, last.multipliers, self.upper() * (1.0 - TOLERANCE), true);
            }
            if self.upper() < upper {
                self.descend();
            }
        }
        if !self.is_met() && (self.best.is_none() || !budget.is_over()) {
            self.branch()?;
        }
        self.is_within_tolerance = self.is_met();
        Ok(())
    }

    /// Branch and bound, if the problem is small.
    fn branch(&mut self) -> Result<(), Error> {
        let (constraints, problem) = (self.constraints, &self.constraints.problem);
        if !self.is_small() {
            return Ok(());
        }
        let restated = Restated::new(problem, Tariff::new(problem, Sides::default()));
        let scale = self.best.as_ref().map(|best| best.cost / constraints.total_weight).filter(|&scale| scale > 0.0);
        let scale = scale.or(self.networks.last().map(Network::scale)).unwrap_or(problem.rate);
        let multipliers = if self.best.is_some() { self.multipliers } else { Sides::default() };
        let (brancher, root) = Brancher::new(constraints, &restated, multipliers, scale);
        let (ceiling, gap_tolerance) = (brancher.ceiling(), self.context.gap_tolerance);
        let is_whole = restated.problem().has_whole_sums() && !(problem.is_split && problem.has_limits());
        let goal = |best: &Option<Assigned>| {
            let (upper, gap_tolerance) = best.as_ref().map_or((ceiling, 0.4), |best| (best.cost, gap_tolerance));
            Goal { upper, gap_tolerance, is_whole }
        };
        let mut tree = Tree::new(brancher, root, self.lower, goal(&self.best));
        let reserve = self.context.budget.at_least(WORK.feasibility / 4.0).with_grace(WORK.grace);
        while !tree.is_closed() {
            let budget = if self.best.is_some() { self.context.budget } else { reserve };
            if budget.is_over() {
                break;
            }
            let (found, work) = tree.advance(goal(&self.best), gap_tolerance, SIDES.slice, budget);
            budget.spend(work);
            self.keep(found);
        }
        if self.best.is_none() && tree.is_closed() {
            return Err(Error::Impossible(Obstacle::Packing));
        }
        self.lower = self.lower.max(goal(&self.best).round_up(tree.lower()));
        Ok(())
    }

    /// Exchanges sites of the best solution while that lowers its cost. Returns whether no single exchange can.
    pub(super) fn descend(&mut self) -> bool {
        for _ in 0..WORK.passes {
            let Some(Assigned { sites, cost, multipliers, .. }) = self.best.clone() else { break };
            let open = &sites[self.constraints.problem.fixed.len()..];
            let is_complete = self.exchange(open, multipliers, cost * (1.0 - TOLERANCE), true);
            if self.upper() == cost {
                return is_complete;
            }
        }
        false
    }

    /// Looks for an exchange from the new sites `open`, whose assignment has the multipliers `own`, that costs less
    /// than `cutoff`. Returns whether all were ruled out.
    pub(super) fn exchange(&mut self, open: &[u32], own: Sides, cutoff: f64, tries_pairs: bool) -> bool {
        let (constraints, budget) = (self.constraints, self.context.budget);
        if constraints.problem.count().max == 0 || constraints.problem.has_limits() {
            return constraints.problem.count().max == 0;
        }
        let scale = (cutoff / constraints.total_weight).max(self.multipliers.far);
        let mut screens = vec![Sides { far: self.multipliers.far, ..own }];
        if constraints.problem.service.is_some() {
            let far = [0.0, own.far, 3.0 * self.multipliers.far, 1e4 * scale];
            screens.extend(far.map(|far| Sides { far, ..own }));
        }
        screens.extend([0.8, 1.25].map(|factor| Sides { unserved: factor * own.unserved, ..own }));
        let is_first = |&at: &usize| !screens[..at].contains(&screens[at]);
        let screens = Vec::from_iter((0..screens.len()).filter(is_first).map(|at| screens[at]));
        let Some(found) = exchange::neighborhood(constraints, open, &screens, cutoff, budget) else { return false };
        let mut try_each = |neighbors: &[Neighbor], most: f64| {
            let (mut work, mut is_complete) = (0.0, true);
            for neighbor in neighbors {
                if work > most || budget.is_stopped() {
                    return Some(false);
                }
                let mut network = Network::new(constraints, &neighbor.sites(open), own);
                let assigned = network.assign(cutoff, budget);
                budget.spend(network.work);
                budget.count_moves(1);
                work += network.work;
                match assigned {
                    Ok(assigned) if assigned.cost < cutoff => {
                        self.keep(Some(assigned));
                        return None;
                    }
                    Err(Error::Impossible(_)) => {}
                    _ => is_complete &= network.lower >= cutoff * (1.0 - TOLERANCE),
                }
            }
            Some(is_complete)
        };
        // Pairs that promise more than any single exchange come first.
        let first = found.singles.first().map_or(cutoff, |single| single.value);
        let pairs = found.pairs.iter().take_while(|pair| tries_pairs && pair.value < first).take(SIDES.pairs).count();
        try_each(&found.pairs[..pairs], f64::INFINITY).and_then(|_| try_each(&found.singles, SIDES.exchange_work))
            == Some(true)
    }
}

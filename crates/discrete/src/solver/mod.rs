//! The solver's settings and entry points.

mod capacitated;
mod constrained;
mod context;
mod delivered;
mod uncapacitated;

use std::ops::ControlFlow;
use std::time::Duration;

use rand::SeedableRng;

use crate::bound::{Certificate, checked_bound, checked_count};
use crate::budget::{Budget, Clock, Observer};
use crate::tuning::WORK;
use crate::{Error, Exchange, Problem, Progress, Rng, Solution, Status};
use context::Context;

/// The gap tolerance when none is requested.
const DEFAULT_GAP: f64 = 1e-7;

/// A smaller requested gap tolerance is raised to this.
const MIN_GAP: f64 = 1e-10;

/// How much work goes into a lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Gap {
    /// A fixed amount of work. The run ends early if the relative gap falls below 10⁻⁷.
    #[default]
    Auto,
    /// No bound is reported, and the run does far less work.
    None,
    /// Runs until the relative gap is at most this. Without a time limit it gives up after 30 times the work of `Auto`.
    Within(f64),
}

/// The settings of a run. Without a time limit, the same problem and seed give the same solution on any number of
/// threads. It runs on rayon's current pool.
#[derive(Clone, Copy)]
#[must_use]
pub struct Solver<'a> {
    seed: u64,
    effort: f64,
    time_limit: Option<Duration>,
    is_timed: bool,
    gap: Gap,
    init: &'a [usize],
    prices: Option<&'a [f64]>,
    observer: Option<Observer<'a>>,
}

impl Default for Solver<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Solver");
        fields.field("seed", &self.seed).field("effort", &self.effort).field("time_limit", &self.time_limit);
        fields.field("gap", &self.gap).finish_non_exhaustive()
    }
}

impl<'a> Solver<'a> {
    /// A solver with seed 0 and effort 1.
    pub fn new() -> Self {
        let (time_limit, gap) = (None, Gap::Auto);
        Self { seed: 0, effort: 1.0, time_limit, is_timed: false, gap, init: &[], prices: None, observer: None }
    }

    /// Seeds every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Multiplies the planned work. At 0 the run is only a local descent from its start.
    pub fn effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// Runs for this long instead of doing a fixed amount of work, unless the gap closes first.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), is_timed: true, ..self }
    }

    /// Does the planned work, but stops at this time limit.
    #[doc(hidden)]
    pub fn at_most(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), is_timed: false, ..self }
    }

    /// Sets how much work goes into a lower bound.
    pub fn gap(self, gap: Gap) -> Self {
        Self { gap, ..self }
    }

    /// Starts from these sites, and adds others if there are too few. The solution is never worse than a feasible
    /// start.
    pub fn init(self, sites: &'a [usize]) -> Self {
        Self { init: sites, ..self }
    }

    /// Gives [`check`](Self::check) a price (Lagrange multiplier) for each point, from which it computes a bound for
    /// the sum objective. Any values give a valid bound.
    pub fn prices(self, prices: &'a [f64]) -> Self {
        Self { prices: Some(prices), ..self }
    }

    /// Calls `observer` up to 100 times a second, from any thread. If it returns `Break`, the run stops soon afterwards
    /// with the best solution so far.
    pub fn observer(self, observer: &'a (dyn Fn(&Progress) -> ControlFlow<()> + Sync)) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// Chooses the sites.
    pub fn solve(&self, problem: &Problem) -> Result<Solution, Error> {
        self.run(problem, self.init, |context| solve(problem, context))
    }

    /// Returns the first feasible solution found, whatever its objective. The problem must have k and no load limits.
    #[doc(hidden)]
    pub fn satisfy(&self, problem: &Problem) -> Result<Solution, Error> {
        if problem.k.is_none() || problem.has_limits() || problem.has_delivery_terms() {
            return Err(Error::Combination("a first solution needs k, and no load limits"));
        }
        self.run(problem, self.init, |context| uncapacitated::satisfy(problem, context))
    }

    /// Optimises only the prices of a problem with load limits, starting from the [`init`](Self::init) sites and any
    /// [`prices`](Self::prices). It does not search for better sites.
    #[doc(hidden)]
    pub fn prices_of(&self, problem: &Problem) -> Result<Vec<f64>, Error> {
        let solution = self.run(problem, self.init, |context| capacitated::price(problem, self.prices, context))?;
        solution.certificate.map(|certificate| certificate.prices).ok_or(Error::Unsolved)
    }

    /// Evaluates these sites together with the fixed ones, tests them for local optimality, and bounds the optimum for
    /// the same number of sites. Under load limits it finds the best assignment to them.
    pub fn check(&self, problem: &Problem, sites: &[usize]) -> Result<Solution, Error> {
        let k = problem.fixed.len() + sites.iter().filter(|site| !problem.fixed.contains(site)).count();
        let problem = &problem.k(k);
        let expected = problem.costs.points();
        if let Some(found) = self.prices.map(<[f64]>::len).filter(|&found| found != expected) {
            return Err(Error::Length { what: "list of prices", expected, found });
        }
        self.run(problem, sites, |context| {
            let (start, budget, gap_tolerance) = (context.start.clone(), context.budget, context.gap_tolerance);
            let mut solution = evaluate(problem, &start, context.part(if self.gap == Gap::None { 1.0 } else { 0.5 }))?;
            if self.gap == Gap::None {
                return Ok(solution);
            }
            let given = self.prices.and_then(|prices| prove(problem, prices, budget));
            let given = given.filter(|given| checked_bound(given.lower, solution.objective()).is_some());
            let mut lower = given.as_ref().map_or(0.0, |given| given.lower);
            let reference = || solve(problem, context);
            if let Some(Ok(reference)) = (lower < solution.objective() * (1.0 - gap_tolerance)).then(reference) {
                let (sites, objective) = (reference.sites().to_vec(), reference.objective());
                if solution.exchange == Exchange::Unknown && objective < solution.objective() * (1.0 - DEFAULT_GAP) {
                    solution.exchange = Exchange::Saves { sites, objective };
                }
                lower = lower.max(reference.lower.unwrap_or(0.0));
                // The reference solution may cost less than the checked sites, which makes it the stricter test.
                if reference.lower.and_then(|_| checked_bound(lower, objective)).is_none() {
                    return Ok(solution);
                }
                solution.certificate = reference.certificate;
            }
            solution.lower = Some(lower);
            solution.certificate =
                solution.certificate.into_iter().chain(given).max_by(|a, b| a.lower.total_cmp(&b.lower));
            Ok(solution)
        })
    }

    fn run(
        &self,
        problem: &Problem,
        start: &[usize],
        work: impl FnOnce(Context) -> Result<Solution, Error>,
    ) -> Result<Solution, Error> {
        problem.check()?;
        problem.check_sites(start)?;
        let start = Vec::from_iter(start.iter().filter(|site| !problem.fixed.contains(site)).map(|&site| site as u32));
        if start.len() > problem.count().max {
            return Err(Error::Length {
                what: "list of starting sites",
                expected: problem.count().max,
                found: start.len(),
            });
        }
        if !(0.0..=1e6).contains(&self.effort) {
            return Err(Error::Value { what: "effort", value: self.effort, expected: "from 0 to 1e6" });
        }
        let (gap_tolerance, plan, factor) = match self.gap {
            Gap::Within(value) if !(0.0..1.0).contains(&value) => {
                return Err(Error::Value { what: "gap", value, expected: "a fraction from 0 to below 1" });
            }
            Gap::Within(gap_tolerance) => (gap_tolerance.max(MIN_GAP), WORK.with_bound, WORK.requested_gap_factor),
            Gap::Auto => (DEFAULT_GAP, WORK.with_bound, 1.0),
            Gap::None => (DEFAULT_GAP, WORK.without_bound, 1.0),
        };
        let points = problem.costs.points() as f64;
        let effort = self.effort * problem.costs.effort();
        let planned = effort * (plan.base * factor + plan.per_point * factor * points).min(plan.max * factor);
        let is_timed = self.is_timed && self.effort > 0.0;
        let clock = Clock::new(
            if is_timed { f64::INFINITY } else { planned },
            self.gap != Gap::None,
            self.time_limit,
            self.observer,
        );
        // The margin keeps the reported gap, which is rounded, within the tolerance.
        let (gap_tolerance, rng, budget) =
            (gap_tolerance * (1.0 - 1e-3), Rng::seed_from_u64(self.seed), clock.budget());
        let mut solution = work(Context { start, gap_tolerance, searches: self.effort > 0.0, rng, budget })?;

        let objective = solution.objective();
        let are_prices_sound = checked_bound(solution.priced(), objective).is_some();
        solution.lower = solution.lower.and_then(|lower| checked_bound(lower, objective)).filter(|_| are_prices_sound);
        solution.certificate = solution.certificate.filter(|_| solution.lower.is_some());
        solution.least_k = solution.least_k.and_then(|least| checked_count(least, solution.sites().len()));
        let is_within = |gap_tolerance: f64| {
            objective == 0.0 || solution.lower.is_some_and(|it| it >= objective * (1.0 - gap_tolerance))
        };
        if solution.exchange == Exchange::Unknown && is_within(DEFAULT_GAP) {
            solution.exchange = Exchange::NoneSaves;
        }
        let is_least = solution.least_k.is_none_or(|least| least == solution.sites().len());
        solution.status = match () {
            () if clock.is_cancelled() => Status::Cancelled,
            () if (is_timed || budget.is_stopped()) && !(is_within(gap_tolerance * 1.001) && is_least) => {
                Status::TimeLimit
            }
            () => Status::Converged,
        };
        solution.moves = clock.moves();
        if self.gap == Gap::None {
            (solution.lower, solution.certificate) = (None, None);
        }
        Ok(solution)
    }
}

fn solve(problem: &Problem, context: Context) -> Result<Solution, Error> {
    match () {
        () if problem.has_side_constraints() => constrained::solve(problem, context),
        () if problem.has_delivery_terms() => delivered::solve(problem, context),
        () if problem.has_limits() => capacitated::solve(problem, context),
        () => uncapacitated::solve(problem, context),
    }
}

/// Assigns the points to the fixed sites and `open`, and tests those for local optimality.
fn evaluate(problem: &Problem, open: &[u32], context: Context) -> Result<Solution, Error> {
    match () {
        () if problem.has_side_constraints() => constrained::check(problem, open, context),
        () if problem.has_delivery_terms() => delivered::check(problem, open, context),
        () if problem.has_limits() => capacitated::check(problem, open, context),
        () => uncapacitated::check(problem, open, context.budget),
    }
}

/// The bound that a caller's prices prove. Under side constraints they prove none without the multipliers.
fn prove(problem: &Problem, prices: &[f64], budget: Budget) -> Option<Certificate> {
    match () {
        () if problem.has_side_constraints() => None,
        () if problem.has_delivery_terms() => delivered::prove(problem, prices, budget),
        () if problem.has_limits() => capacitated::prove(problem, prices, budget),
        () => uncapacitated::prove(problem, prices, budget),
    }
}

//! Feasible solutions, and the local search that suits the problem's terms.

use std::time::{Duration, Instant};

use discrete::{Objective, Sides};

use crate::answer::optimality::Reason;
use crate::answer::{Found, Network};
use crate::context::Context;
use crate::method::allocation::{self, Allocated};
use crate::method::covering::search::{Aim, Bands, GuidedSearch};
use crate::method::covering::{self, geometry, maximal};
use crate::{Error, Gap, Optimality, Problem, Verdict};

/// The work of the first guided search, relative to the standard work.
const FIRST_SEARCH: f64 = 0.05;

/// The fraction of the time that the first descent may take.
const FIRST_DESCENT: f64 = 0.15;

/// A generous estimate for a descent under load limits.
const DESCENT_TIME_PER_POINT: Duration = Duration::from_micros(50);

/// The guided search for the sum is divided into this many runs, each of which gives the pool its places.
const SUM_RUNS: usize = 2;

/// The work of settling centres that were chosen from the pool, relative to the standard work.
const SETTLING: f64 = 0.12;

/// k centres in working coordinates that satisfy all the terms.
#[derive(Clone)]
pub(super) struct Plan {
    pub(super) centers: Vec<f64>,
    /// The objective, without opening costs.
    pub(super) cost: f64,
    /// The assignment, unless each point has its nearest centre.
    allocated: Option<Allocated>,
}

impl From<Allocated> for Plan {
    fn from(allocated: Allocated) -> Self {
        Self { centers: allocated.centers.clone(), cost: allocated.cost, allocated: Some(allocated) }
    }
}

impl Plan {
    pub(super) fn new(centers: Vec<f64>, cost: f64) -> Self {
        Self { centers, cost, allocated: None }
    }

    /// Takes `other` if it costs less by more than rounding, and returns whether it did.
    pub(super) fn keep_better(&mut self, other: Self) -> bool {
        let is_better = other.cost < self.cost * (1.0 - 1e-12);
        if is_better {
            *self = other;
        }
        is_better
    }

    /// The multipliers of the side constraints.
    pub(super) fn multipliers(&self) -> Sides {
        self.allocated.as_ref().map_or(Sides::default(), |allocated| allocated.multipliers)
    }

    pub(super) fn set_multipliers(&mut self, multipliers: Sides) {
        self.allocated.iter_mut().for_each(|allocated| allocated.multipliers = multipliers);
    }

    pub(super) fn is_best_assignment(&self) -> bool {
        self.allocated.as_ref().is_none_or(|allocated| allocated.is_best_assignment)
    }

    /// Scores and tests the plan. Where the objective is not the sum, the sum first breaks ties.
    pub(super) fn into_found(self, problem: &Problem, context: Context) -> Result<Found, Error> {
        let Self { mut centers, cost, allocated } = self;
        match (allocated, problem.objective) {
            (Some(allocated), _) => return allocation::evaluate(problem, problem.to_centers(&centers), allocated),
            (_, Objective::Cover { within }) => centers = maximal::break_ties(problem, centers, within, context),
            (_, Objective::Max) => {
                let mut cheap = centers.clone();
                geometry::cheapen(problem, &mut cheap, cost, context);
                centers = if geometry::longest(problem, &cheap) <= cost * (1.0 + 1e-12) { cheap } else { centers };
            }
            _ => {}
        }
        tested(problem, problem.to_centers(&centers), context)
    }
}

/// Scores centres that have no limits on load. Only the sum has a test of local optimality. That test ignores the maximum
/// distance, so it can confirm the centres, but the better ones that it finds may be infeasible.
pub(super) fn tested(problem: &Problem, centers: Vec<Vec<f64>>, context: Context) -> Result<Found, Error> {
    if problem.objective != Objective::Sum {
        return Found::scored(problem, Network::free(centers));
    }
    let found = Found::tested(&problem.plain(), centers, context)?.rescaled(problem, context)?;
    let is_local = found.optimality.verdict() == Verdict::Local;
    Ok(if is_local { found } else { Found { optimality: Optimality::undecided(Reason::NoTest), ..found } })
}

pub(super) struct LocalSearch<'a> {
    problem: &'a Problem,
    seed: u64,
    guided: Option<GuidedSearch<'a>>,
    /// Under load limits, about how long a descent takes. Much of one cannot be cut short.
    descent_time: Duration,
    pub(super) moves: u64,
}

impl<'a> LocalSearch<'a> {
    pub(super) fn new(problem: &'a Problem, seed: u64) -> Self {
        Self { problem, seed, guided: None, descent_time: Duration::ZERO, moves: 0 }
    }

    /// A first plan from k centres, which need not meet the limits. If they do and `is_binding`, it costs no more.
    pub(super) fn first(&mut self, centers: Vec<f64>, is_binding: bool, context: Context) -> Result<Plan, Error> {
        let (problem, centers) = (self.problem, covering::feasible(self.problem, centers, context)?);
        let searching = Context { gap: Gap::None, deadline: context.deadline_after(0.6), ..context.untimed() };
        if problem.needs_allocation() {
            let start =
                is_binding.then(|| allocation::assign_given(problem, &centers, context.child(0.3)).ok()).flatten();
            let begun = Instant::now();
            let found = allocation::search(problem, allocation::by_load(problem, centers), true, searching);
            self.descent_time = (begun.elapsed() / 2).min(DESCENT_TIME_PER_POINT * problem.demand.len() as u32);
            self.moves += found.as_ref().map_or(0, |found| found.moves);
            let start = start.filter(|start| !found.as_ref().is_ok_and(|found| found.cost <= start.cost));
            return Ok(start.map_or(found, |start| allocation::polish(problem, start, searching))?.into());
        }
        let mut plan = self.descend(centers, context.child(FIRST_DESCENT)).ok_or(Error::Unsolved)?;
        let start = plan.clone();
        self.guide(&start, 1, searching.child(FIRST_SEARCH)).into_iter().for_each(|found| _ = plan.keep_better(found));
        Ok(plan)
    }

    /// Searches from a plan, in the stage with this rank. Returns the local optima that it ends in.
    pub(super) fn improve(&mut self, plan: &Plan, rank: usize, context: Context) -> Vec<Plan> {
        let context = Context { gap: Gap::None, ..context };
        if !self.problem.needs_allocation() {
            return self.guide(plan, SUM_RUNS, context);
        }
        // The first plan had a full search.
        let found = (rank > 0 && self.has_time(context))
            .then(|| allocation::search(self.problem, plan.centers.clone(), false, context).ok())
            .flatten();
        self.moves += found.as_ref().map_or(0, |found| found.moves);
        Vec::from_iter(found.map(Plan::from))
    }

    /// The guided search, for the objectives that it serves. For the sum it makes this many `runs`.
    fn guide(&mut self, plan: &Plan, runs: usize, context: Context) -> Vec<Plan> {
        let (problem, mut centers) = (self.problem, plan.centers.clone());
        let (aim, radius, runs) = match (problem.objective, problem.allocation.distance_limit()) {
            (Objective::Max, _) => (Aim::Shortest, 0.75 * plan.cost, 1),
            (Objective::Sum, limit) => (Aim::Cheapest(limit), limit, runs),
            _ => return Vec::new(),
        };
        let (work, mut plans) =
            (context.effort * covering::standard_work(problem, problem.k()) / runs as f64, Vec::new());
        let mut bands = if aim == Aim::Shortest { Bands::COVERING } else { Bands::SUM };
        for run in (0..runs).take_while(|_| work > 0.0) {
            let (guided, part) = (self.guided(radius), context.child(0.9 / (runs - run) as f64));
            let reached = guided.run(centers, aim, bands, work, part);
            self.moves += std::mem::take(&mut guided.trials);
            let found = self.descend(reached.centers.clone(), context);
            // Where the limit leaves little room, a run may never get back to it. The next starts again, more gently.
            (centers, bands) =
                if found.is_some() { (reached.centers, bands) } else { (plan.centers.clone(), Bands::SETTLING) };
            plans.extend(found);
        }
        plans
    }

    /// As [`descend`](Self::descend), for centres that were chosen on an aggregate and may be well beyond the limit.
    pub(super) fn settle(&mut self, mut centers: Vec<f64>, context: Context) -> Option<Plan> {
        let (problem, limit) = (self.problem, self.problem.allocation.distance_limit());
        if problem.objective == Objective::Sum && !problem.needs_allocation() {
            let work = SETTLING * context.effort.min(4.0) * covering::standard_work(problem, problem.k());
            centers = self
                .guided(limit)
                .run(centers, Aim::Cheapest(limit), Bands::SETTLING, work, context.child(0.5).silent())
                .centers;
        }
        self.descend(centers, context)
    }

    /// Takes the places that the guided search has visited since the last call.
    pub(super) fn take_visited(&mut self) -> Vec<f64> {
        self.guided.as_mut().map_or(Vec::new(), |guided| std::mem::take(&mut guided.visited))
    }

    /// Whether a descent can end before the run's time limit.
    fn has_time(&self, context: Context) -> bool {
        context.control.deadline().is_none_or(|end| Instant::now() + self.descent_time < end)
    }

    fn guided(&mut self, radius: f64) -> &mut GuidedSearch<'a> {
        let (problem, seed) = (self.problem, self.seed);
        self.guided.get_or_insert_with(|| GuidedSearch::new(problem, radius, problem.objective == Objective::Sum, seed))
    }

    /// Makes k centres meet the limits, if it can, and moves each to the best place for its points.
    pub(super) fn descend(&mut self, mut centers: Vec<f64>, context: Context) -> Option<Plan> {
        let (problem, limit, context) = (self.problem, self.problem.allocation.distance_limit(), context.silent());
        if problem.needs_allocation() {
            self.has_time(context).then_some(())?;
            return allocation::search(problem, centers, false, context.auxiliary(1.0).with_effort(0.0))
                .ok()
                .map(Plan::from);
        }
        if limit.is_finite() && geometry::longest(problem, &centers) > problem.distance_limit() {
            centers = covering::repaired(self.guided(limit), problem, centers, context)?;
        }
        let cost = match problem.objective {
            Objective::Max => geometry::tighten(problem, &mut centers, 100, context),
            Objective::Cover { within } => maximal::descend(problem, &mut centers, within, context),
            _ => problem.cost.rate * geometry::cheapen(problem, &mut centers, limit, context),
        };
        Some(Plan::new(centers, cost))
    }
}

//! Closes the gap between an answer and a lower bound from both sides.
//!
//! The answer's cost is the target of the bound's ascent. In return the relaxation's fractional centres are rounded and
//! used as starts for a descent, which is known as a Lagrangian heuristic.

use std::time::Instant;

use crate::answer::{Found, LowerBound, is_sound};
use crate::context::Context;
use crate::method::bound::{self, GivenPrices, Goal, Limit, Prover, work_in};
use crate::method::{Start, search};
use crate::{Error, Problem, Status};

/// The Lagrangian heuristic runs on up to this many points × dimensions, and takes at most this fraction of the bound's work.
const HEURISTIC_COORDINATES: usize = 200_000;
const HEURISTIC_FRACTION: f64 = 0.15;

/// Branching has stalled when doubling its work, by at least `MIN_SLICE`, closes less than this fraction of the gap.
const STALLED: f64 = 0.15;
const STALLED_WITH_TIME_LIMIT: f64 = 0.03;
const MIN_SLICE: f64 = 1e9;

/// The bound that takes no work: on a convex problem the optimality test has proved one, and a cost of 0 is optimal.
pub(super) fn convex_bound(problem: &Problem, found: &Found) -> Option<f64> {
    let (cost, test) = (found.objective(), &found.optimality);
    let gap = test.local_gap().filter(|_| problem.is_convex()).or((cost == 0.0).then_some(0.0))?;
    // The test widens its tolerance for the rounding of coordinates. The rounding of sums is far below 10⁻⁹.
    Some(cost * (1.0 - 1e-9 - (test.tolerance() - 1e-7).max(0.0)) - gap)
}

pub(super) struct GapClosing<'a> {
    problem: &'a Problem,
    context: Context<'a>,
    /// If it `is_anytime`, a cheaper solution replaces it; otherwise that only lowers `upper`.
    answer: Found,
    /// The lowest known cost.
    upper: f64,
    /// Centres with that cost, if they are not the answer's.
    rival: Option<Found>,
    prover: Option<Prover<'a>>,
    /// A caller's prices, and the bound that they prove.
    given: Option<&'a GivenPrices>,
    given_lower: f64,
    searches: u64,
    /// The prover's work at which the Lagrangian heuristic runs next, and the work that the heuristic has taken.
    heuristic_due: f64,
    heuristic_work: f64,
}

impl<'a> GapClosing<'a> {
    pub(super) fn new(problem: &'a Problem, answer: Found, is_anytime: bool, context: Context<'a>) -> Self {
        let (rival, prover, given, given_lower, searches, heuristic_due, heuristic_work) = Default::default();
        let (upper, answer) = (answer.objective(), Found { is_anytime, ..answer });
        Self {
            problem,
            context,
            answer,
            upper,
            rival,
            prover,
            given,
            given_lower,
            searches,
            heuristic_due,
            heuristic_work,
        }
    }

    fn lower(&self) -> f64 {
        self.prover.as_ref().map_or(0.0, Prover::lower).max(self.given_lower)
    }

    fn goal(&self) -> Goal {
        // The margin keeps the reported gap, which is rounded, within the tolerance.
        let factor = 1.0 - self.context.gap.tolerance() * (1.0 - 1e-6);
        let (for_answer, for_best) = (self.answer.objective() * factor, self.upper * factor);
        Goal { upper: self.upper, enough: if for_answer < self.upper * (1.0 - 1e-9) { for_answer } else { for_best } }
    }

    /// How much the bound must still rise.
    fn shortfall(&self) -> f64 {
        self.goal().enough - self.lower()
    }

    fn work(&self) -> f64 {
        self.prover.as_ref().map_or(0.0, |prover| prover.work as f64)
    }

    /// Raises the bound for `work`, and for up to `most` work while the gap is above the useful one.
    pub(super) fn prove_usefully(&mut self, work: f64, most: f64, deadline: Option<Instant>) -> Result<(), Error> {
        let useful = self.upper * (1.0 - bound::USEFUL_GAP);
        let is_wanted =
            |prover: &Prover| (prover.work as f64) < work || prover.lower() < useful && !prover.has_branched();
        self.prove(work.max(most), deadline, is_wanted)
    }

    /// Whether the gap is open and the run may go on.
    pub(super) fn is_open(&self) -> bool {
        self.shortfall() > 0.0 && self.context.control.stop().is_none() && self.answer.status != Status::NotFinite
    }

    fn can_prove(&self) -> bool {
        self.is_open() && !self.prover.as_ref().is_some_and(|prover| prover.is_over)
    }

    pub(super) fn take_prices(&mut self, given: &'a GivenPrices) {
        (self.given_lower, self.given) = (bound::proved_by(self.problem, given, self.context), Some(given));
    }

    /// Raises the bound while `wanted` holds. A round that `work` or `deadline` cuts short is discarded.
    pub(super) fn prove(
        &mut self,
        work: f64,
        deadline: Option<Instant>,
        wanted: impl Fn(&Prover) -> bool,
    ) -> Result<(), Error> {
        let (problem, context) = (self.problem, self.context);
        let deadline = deadline.or(context.deadline);
        let stop = || Context { deadline, ..context }.is_over();
        while self.can_prove() && !stop() {
            let (goal, spent) = (self.goal(), self.work() + self.heuristic_work);
            let Some(prover) = &mut self.prover else {
                let best = self.rival.as_ref().unwrap_or(&self.answer).working(problem)?;
                self.prover = Some(Prover::new(problem, Default::default(), &best, self.upper, context));
                continue;
            };
            if spent >= work || !wanted(prover) {
                break;
            }
            let left = work - spent;
            prover.step(goal, deadline.map_or(left, work_in).min(left), &Limit { work: left as u64, stop: &stop });
            self.run_heuristic(left)?;

            let gap = (1.0 - self.lower() / self.answer.objective()).max(1e-12);
            let done = if work.is_finite() { spent / work } else { gap.ln() / context.gap.tolerance().max(1e-12).ln() };
            context.report(self.answer.objective(), if done.is_finite() { done } else { 0.0 });
            context.report_bound(self.lower());
        }
        Ok(())
    }

    /// Proves until the gap is closed or the bound stalls. Calls `between` after each slice, with that slice's work.
    pub(super) fn branch_and_bound(
        &mut self,
        between: impl Fn(&mut Self, f64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let stalled = if self.context.deadline.is_some() { STALLED_WITH_TIME_LIMIT } else { STALLED };
        self.prove(f64::INFINITY, None, |prover| !prover.has_branched())?;
        while self.can_prove() {
            let (shortfall, done) = (self.shortfall(), self.work());
            let slice = done.max(MIN_SLICE);
            self.prove(f64::INFINITY, None, |prover| (prover.work as f64) < done + slice)?;
            between(self, slice)?;
            if self.shortfall() > shortfall * (1.0 - stalled) {
                break;
            }
        }
        Ok(())
    }

    /// Descends from the relaxation's centres, if that is due and fits in the work that is `left`.
    fn run_heuristic(&mut self, left: f64) -> Result<(), Error> {
        let (problem, done, work) = (self.problem, self.work(), search::descent_work(self.problem));
        let is_large = problem.demand.len() * problem.points().dimension() > HEURISTIC_COORDINATES;
        if done < self.heuristic_due || is_large || 2.0 * work > left || !self.is_open() {
            return Ok(());
        }
        let mut start = Start { is_binding: false, ..Start::new(problem, self.answer.working(problem)?) };
        if self.prover.as_ref().is_some_and(|prover| prover.suggest(&mut start.centers, self.goal())) {
            self.heuristic_due = done + (work / HEURISTIC_FRACTION).max(0.05 * done);
            self.heuristic_work += work;
            self.offer(
                search::solve(problem, start, Context { seed: 0, effort: 0.0, is_timed: false, ..self.context })?,
                false,
            );
        }
        Ok(())
    }

    /// Searches from the answer, with a seed that was not used before.
    pub(super) fn search_again(&mut self, is_binding: bool, context: Context) -> Result<(), Error> {
        if self.answer.is_anytime && self.is_open() {
            self.searches += 1;
            let context = Context { seed: context.seed.wrapping_add(self.searches << 32), ..context };
            let start = Start { is_binding, ..Start::new(self.problem, self.answer.working(self.problem)?) };
            self.offer(search::solve(self.problem, start, context)?, false);
        }
        Ok(())
    }

    /// Takes `found` as the answer if it costs less by more than rounding, or if it `wins_ties` and costs the same.
    pub(super) fn offer(&mut self, found: Found, wins_ties: bool) {
        let threshold = self.answer.objective() * if wins_ties { 1.0 + 1e-12 } else { 1.0 - 1e-12 };
        let is_best = found.objective() < self.upper;
        self.upper = self.upper.min(found.objective());
        if !self.answer.is_anytime && is_best {
            self.rival = Some(found);
        } else if self.answer.is_anytime {
            self.answer.iterations += found.iterations;
            let Found { iterations, start_objective, is_anytime, .. } = self.answer;
            if found.objective() <= threshold.min(start_objective.unwrap_or(f64::INFINITY)) {
                self.answer = Found { iterations, start_objective, is_anytime, ..found };
            }
        }
    }

    /// The answer with its bound, and with the prices if a gap was requested.
    pub(super) fn into_found(self) -> Found {
        let own = self.prover.as_ref().filter(|it| self.given.is_none() || self.given_lower < it.root_lower);
        let priced = own.map_or(self.given_lower, |prover| prover.root_lower);
        let prices = self.context.gap.is_requested().then(|| match (own, self.given) {
            (Some(prover), _) => prover.prices(),
            (None, Some(given)) if priced > 0.0 => given.usable(),
            _ => vec![0.0; self.problem.demand.len()],
        });
        let by_count = own.and_then(Prover::by_count);
        let lower = self.lower().max(convex_bound(self.problem, &self.answer).unwrap_or(0.0));
        let bound =
            is_sound(lower, self.upper).then_some(LowerBound { lower, priced, prices, least_k: None, by_count });
        self.answer.with_bound(bound, self.context)
    }
}

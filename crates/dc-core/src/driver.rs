//! The DC algorithm (Pham Dinh and Le Thi, 1997), with an optional boost after each step. Every method runs this one
//! loop, which owns the limits, the counts and the observer.

use std::ops::ControlFlow;

use num_traits::Float;

use crate::decomposition::{DcDecomposition, Quadratic};
use crate::error::{Error, widen};
use crate::guard::{Guard, Move};
use crate::line_search::LineSearch;
use crate::oracle::Oracle;
use crate::outcome::{Iteration, Outcome, Stop};
use crate::settings::{Method, Solver};
use crate::vector::{along, is_finite, norm};
use crate::workspace::Workspace;

impl<T: Float> Solver<T> {
    /// Descends from `x`, and leaves the last point there.
    ///
    /// # Errors
    /// If `x` is not finite, or not of the problem's dimension.
    pub fn run<P: DcDecomposition<T> + ?Sized>(
        &self,
        problem: &mut P,
        x: &mut [T],
        workspace: &mut Workspace<T>,
    ) -> Result<Outcome, Error> {
        self.run_observed(problem, x, workspace, |_, _| ControlFlow::Continue(()))
    }

    /// As [`run`](Self::run), but passes each iteration and its new point to `observer`, which can end the run.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_observed<P: DcDecomposition<T> + ?Sized>(
        &self,
        problem: &mut P,
        x: &mut [T],
        workspace: &mut Workspace<T>,
        observer: impl FnMut(&Iteration<T>, &[T]) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        self.run_stages(problem, x, workspace, [()], |_, ()| {}, observer)
    }

    /// Continuation: for each item of `stages`, lets `enter` change the problem, then descends from where the last stage
    /// ended. The line search starts afresh in each stage. [`Workspace::stages`] has the counts of each.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_stages<P: DcDecomposition<T> + ?Sized, S>(
        &self,
        problem: &mut P,
        x: &mut [T],
        workspace: &mut Workspace<T>,
        stages: impl IntoIterator<Item = S>,
        mut enter: impl FnMut(&mut P, S),
        mut observer: impl FnMut(&Iteration<T>, &[T]) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        if let Some(index) = x.iter().position(|x| !x.is_finite()) {
            return Err(Error::Start { index, value: widen(x[index]) });
        }
        workspace.reset(x.len());
        let mut total = Outcome::EMPTY;
        let mut stages = stages.into_iter().peekable();
        while let Some(stage) = stages.next() {
            // Only `Auto` looks ahead, to escape in the last stage alone.
            let solver =
                Self { escape: self.escape && self.method == Method::Auto && stages.peek().is_none(), ..*self };
            enter(problem, stage);
            if x.len() != problem.dimension() {
                return Err(Error::Dimension { expected: problem.dimension(), found: x.len() });
            }
            if total.iterations == self.max_iterations {
                total.stop = Stop::IterationLimit;
                break;
            }
            let (outcome, is_final) = solver.descend(problem, x, workspace, total.iterations, &mut observer);
            workspace.stages.push(outcome);
            total = total.then(outcome);
            if is_final {
                break;
            }
        }
        Ok(total)
    }

    /// One stage, which follows `earlier` iterations. Also returns whether it ends the run.
    fn descend<P: DcDecomposition<T> + ?Sized>(
        &self,
        problem: &mut P,
        x: &mut [T],
        workspace: &mut Workspace<T>,
        earlier: u64,
        observer: &mut impl FnMut(&Iteration<T>, &[T]) -> ControlFlow<()>,
    ) -> (Outcome, bool) {
        let Workspace { direction, candidate, spare, auto, stages, trace } = workspace;
        let limit = self.max_stage_iterations.min(self.max_iterations - earlier);
        let earlier_calls = problem.oracle_calls();
        problem.begin_stage();
        problem.restore_feasibility(x);
        let mut oracle = Oracle { problem, counts: Outcome::EMPTY, earlier_calls };
        let mut guard = self.safeguards.then(|| Guard::new(self, limit, x, spare));
        let mut line_search = LineSearch::new(self);
        let mut auto = (self.method == Method::Auto).then(|| auto.begin(x.len()));
        let stop = loop {
            if oracle.counts.iterations == limit {
                break Stop::IterationLimit;
            }
            let may_search = guard.as_ref().is_none_or(Guard::allows_boost);
            let choice = auto.as_mut().map(|auto| auto.step(&mut oracle, may_search, x, direction));
            let known = choice.and_then(|choice| choice.known);
            match &mut guard {
                Some(guard) => {
                    if let Some(choice) = choice.filter(|choice| choice.jump > T::zero()) {
                        guard.moved(choice.jump, None);
                    }
                    guard.step(&mut oracle, x, direction, known);
                }
                None if known.is_some() => {}
                None => {
                    oracle.counts.steps += 1;
                    oracle.problem.step(x, Quadratic::zero(), direction);
                }
            }
            along(candidate, x, T::one(), direction);
            if !is_finite(candidate) {
                break Stop::NotFinite;
            }
            oracle.counts.iterations += 1;
            let length = norm(direction);
            oracle.problem.restore_feasibility(candidate);
            let mut verdict = match &mut guard {
                Some(guard) => guard.judge(&mut oracle, &Move { from: x, to: candidate, direction, length }),
                None => (length <= self.tolerance || candidate == x).then_some(Stop::Converged),
            };
            if verdict != Some(Stop::Ascent) {
                x.copy_from_slice(candidate);
            }

            if let Some(auto) = &mut auto {
                let mut value = guard.as_ref().and_then(Guard::value);
                verdict = auto.conclude(&mut oracle, self, verdict, x, &mut value);
                guard.iter_mut().for_each(|guard| guard.moved(T::zero(), value));
            }

            let searches = verdict.is_none() && line_search.is_due() && guard.as_ref().is_none_or(Guard::allows_boost);
            let boost = searches
                .then(|| line_search.search(oracle.problem, x, direction, length, candidate, &mut oracle.counts));
            let mut iteration = Iteration {
                stage: stages.len(),
                iterations: earlier + oracle.counts.iterations,
                length,
                boost: boost.map(|boost| boost.step).or(choice.map(|choice| choice.boost)).unwrap_or_else(T::zero),
                merit: boost.map(|boost| boost.merit),
                value: None,
                residual: None,
            };
            if let Some(guard) = &mut guard {
                if let Some(boost) = boost.filter(|boost| boost.step > T::zero()) {
                    guard.moved(boost.step * length, None);
                }
                guard.record(&mut iteration);
            }
            if self.trace {
                iteration.value = iteration.value.or_else(|| Some(oracle.value(x)));
                trace.push(iteration);
            }
            if iteration.merit.is_some_and(|merit| !merit.is_finite()) {
                break Stop::NotFinite;
            }
            if observer(&iteration, x).is_break() {
                break Stop::Cancelled;
            }
            if let Some(stop) = verdict {
                break stop;
            }
        };
        oracle.counts.stop = stop;
        if let Some(value) = auto.filter(|_| stop != Stop::Converged).and_then(|auto| auto.finish(&mut oracle, x)) {
            guard.iter_mut().for_each(|guard| guard.moved(T::zero(), Some(value)));
        }
        let overflowed = guard.is_some_and(|guard| guard.finish(&mut oracle, x));
        let calls = oracle.calls();
        (Outcome { calls, ..oracle.counts }, overflowed || matches!(stop, Stop::Cancelled | Stop::NotFinite))
    }
}

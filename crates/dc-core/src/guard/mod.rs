//! The safeguards: they verify convergence, and detect a run that has gone wrong.
//!
//! A step is short near a critical point, but also where its subproblem failed or g has a high curvature. So a short
//! step only *claims* convergence, and the residual must confirm it. The number of steps at which f is evaluated is
//! logarithmic in the run's length.

mod drift;
mod probe;
mod stagnation;

use num_traits::Float;

use self::drift::Drift;
use self::probe::Probe;
use self::stagnation::Stagnation;
use crate::decomposition::DcDecomposition;
use crate::error::widen;
use crate::noise::rounding;
use crate::oracle::Oracle;
use crate::outcome::{End, Iteration, Stop};
use crate::report::{Accuracy, StepReport, Subproblem};
use crate::settings::Solver;
use crate::vector::{constant, norm, precision};

/// A DCA step that is yet to be taken.
pub(crate) struct Move<'a, T> {
    pub(crate) from: &'a [T],
    pub(crate) to: &'a [T],
    pub(crate) direction: &'a [T],
    pub(crate) length: T,
}

/// What the caller already knows about a step that it has chosen.
#[derive(Clone, Copy)]
pub(crate) struct Known<T> {
    pub(crate) report: StepReport<T>,
    /// f at its two ends.
    pub(crate) before: Option<T>,
    pub(crate) after: Option<T>,
    /// Whether it is the DCA step, which must lower f. The caller tests any other step itself.
    pub(crate) is_dca: bool,
}

/// The safeguards of one stage.
pub(crate) struct Guard<'a, T> {
    tolerance: T,
    critical_residual: T,
    limit: u64,
    probe: Probe<'a, T>,
    drift: Drift<'a, T>,
    stagnation: Stagnation<'a, T>,
    /// The current step's report, and whether the step is too short to change the point.
    report: StepReport<T>,
    lost: bool,
    /// Whether it is the DCA step, whether it has a scheduled check, and f at its end if that is known.
    is_dca: bool,
    checked: bool,
    after: Option<T>,
    /// Between the scheduled checks, only a step this short claims convergence. Each false claim lowers it.
    trusted: T,
    /// f at the current point, and the residual of the current step, if known.
    value: Option<T>,
    residual: Option<T>,
    /// The first finite value and the first residual.
    first_value: Option<T>,
    first_residual: Option<T>,
}

impl<'a, T: Float> Guard<'a, T> {
    /// For a stage of at most `limit` steps from `start`.
    pub(crate) fn new(solver: &Solver<T>, limit: u64, start: &[T], spare: &'a mut Vec<T>) -> Self {
        spare.resize(6 * start.len(), T::zero());
        let mut vectors = spare.chunks_exact_mut(start.len().max(1));
        let [ahead, behind, step, sample, mark, anchor] = std::array::from_fn(|_| vectors.next().unwrap_or_default());
        Self {
            tolerance: solver.tolerance,
            critical_residual: solver.critical_residual(),
            limit,
            probe: Probe { ahead, behind, step, sample },
            drift: Drift::new(start, mark),
            stagnation: Stagnation::new(anchor),
            report: StepReport::new(Subproblem::Exact, None),
            lost: false,
            is_dca: true,
            checked: false,
            after: None,
            trusted: solver.tolerance,
            value: None,
            residual: None,
            first_value: None,
            first_residual: None,
        }
    }

    /// Writes the DCA direction, unless a step is `known` and in `direction` already. An inexact step may be short only
    /// because it ended early, so before one claims convergence it is solved in full.
    pub(crate) fn step<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        x: &[T],
        direction: &mut [T],
        mut known: Option<Known<T>>,
    ) {
        self.is_dca = known.is_none_or(|known| known.is_dca);
        self.checked = self.is_checked(oracle.counts.iterations + 1);
        self.value = known.and_then(|known| known.before).or(self.value);
        self.first_value = self.first_value.or(self.value.filter(|value| value.is_finite()));
        for accuracy in [Accuracy::Usual, Accuracy::Full] {
            self.after = known.and_then(|known| known.after);
            self.report = known.take().map_or_else(|| oracle.step(x, accuracy, direction), |known| known.report);
            self.lost = x.iter().zip(&*direction).all(|(&x, &d)| x + d == x);
            let inexact = matches!(self.report.subproblem, Subproblem::Approximate | Subproblem::Unfinished);
            if !(inexact && self.claims(norm(direction))) {
                break;
            }
        }
        self.residual = self.report.residual;
        self.first_residual = self.first_residual.or(self.residual);
    }

    /// Whether step `number` has a scheduled check. Checks come in pairs, so that a cycle of two steps shows its rise.
    /// Steps that the caller tests are checked only for drift.
    fn is_checked(&self, number: u64) -> bool {
        if !self.is_dca {
            return (number.is_power_of_two() && 2 * number >= drift::FIRST_CHECK) || number == self.limit;
        }
        number.is_power_of_two() || (number - 1).is_power_of_two() || number == self.limit
    }

    /// Whether the current step is lost in rounding.
    fn is_negligible(&self, length: T) -> bool {
        self.lost || (self.report.residual.is_none() && length <= T::epsilon() * self.tolerance)
    }

    fn claims(&self, length: T) -> bool {
        let short = length <= if self.checked { self.tolerance } else { self.trusted };
        self.is_negligible(length) || (short && self.report.residual.is_none_or(|r| r <= self.critical_residual))
    }

    /// The reason to stop at this step, if there is one.
    pub(crate) fn judge<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        step: &Move<T>,
    ) -> Option<Stop> {
        let (number, known) = (oracle.counts.iterations, self.value.take());
        let short = self.lost || step.length <= self.tolerance;
        match self.report.subproblem {
            Subproblem::Failed if short => return Some(Stop::SubproblemFailed),
            Subproblem::NotFinite if short => return Some(Stop::NotFinite),
            _ => {}
        }
        let stagnant = self.stagnation.observe(oracle, &mut self.probe, step, self.tolerance);
        let claims = self.claims(step.length);
        if !(stagnant || claims || self.checked) {
            return None;
        }
        let before = known.unwrap_or_else(|| oracle.value(step.from));
        let after = if step.from == step.to { before } else { self.after.unwrap_or_else(|| oracle.value(step.to)) };
        self.value = Some(after);
        self.first_value = self.first_value.or([before, after].into_iter().find(|value| value.is_finite()));
        // +∞ decides nothing: an indicator may count a projected point as outside, by a rounding error.
        if after.is_nan() || after == T::neg_infinity() {
            return Some(Stop::NotFinite);
        }
        if self.report.residual.is_none() {
            let change = (after - before).abs();
            self.residual = Some(if change > rounding(before, after) { change / step.length } else { T::zero() });
        }
        if self.is_dca && self.rises(oracle, step, before, after) {
            self.value = Some(before);
            return Some(Stop::Ascent);
        }
        if (stagnant || claims)
            && let Some(stop) = self.examine(oracle, step, stagnant, (before - after).abs(), after)
        {
            return Some(stop);
        }
        if self.drift.is_unbounded(oracle, &mut self.probe, step.to, after) {
            return Some(Stop::Unbounded);
        }
        (short && number == self.limit).then_some(Stop::Stalled)
    }

    fn rises<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        step: &Move<T>,
        before: T,
        after: T,
    ) -> bool {
        let rise = after - before;
        // A step from an iterative solver may lose a tiny part of the decrease so far.
        let gained = self.first_value.map_or(T::zero(), |first| (first - before).max(T::zero()));
        let allowed = gained.min(T::epsilon().sqrt() * before.abs());
        (oracle.counts.iterations > 1 || self.report.residual.is_some())
            && (step.length > self.tolerance || rise > self.critical_residual * step.length)
            && rise > allowed
            && self.probe.is_real(oracle, step.from, step.to, rise, after)
    }

    /// Decides a claim of convergence. The step changes f by `change`, to `value`.
    fn examine<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        step: &Move<T>,
        stagnant: bool,
        change: T,
        value: T,
    ) -> Option<Stop> {
        let (critical, at_floor) = (self.critical_residual, stagnant || self.is_negligible(step.length));
        let slope = match self.report.residual {
            Some(residual) if residual <= critical => residual,
            Some(_)
                if self.report.subproblem == Subproblem::Exact || self.report.subproblem == Subproblem::Approximate =>
            {
                let shrunk = self.residual < self.first_residual.map(|first| first * constant(0.01));
                if !shrunk && self.drift.is_far(step.to) {
                    // The rounding error has grown with x until it hides the residual.
                    return Some(Stop::Unbounded);
                }
                self.probe.slope(oracle, step, value, self.tolerance, critical)
            }
            Some(_) => return Some(Stop::SubproblemFailed),
            None => {
                let along = self.residual.unwrap_or_else(T::zero);
                let steep =
                    along > critical && !at_floor && self.probe.is_real(oracle, step.from, step.to, change, value);
                let slope = if steep {
                    along
                } else if step.length == T::zero() {
                    T::zero()
                } else {
                    let beyond = self.probe.slope(oracle, step, value, self.tolerance, critical);
                    if along > critical { beyond } else { beyond.max(along) }
                };
                self.residual = Some(slope);
                slope
            }
        };
        if slope <= critical && !self.probe.persists(oracle, step, value, self.tolerance) {
            return Some(Stop::Converged);
        }
        self.trusted = step.length * (critical / slope).min(constant(0.5));
        // An endless fall can reach the limits of rounding before its first check for drift.
        let is_endless = at_floor && self.drift.runs_away(oracle, &mut self.probe, step.to, value);
        at_floor.then_some(if is_endless { Stop::Unbounded } else { Stop::Stalled })
    }

    /// Whether this iteration may do a line search.
    pub(crate) fn allows_boost(&self) -> bool {
        self.stagnation.allows_boost()
    }

    /// Notes that the point has moved by `length` other than by a step. f there is `value`, if that is known.
    pub(crate) fn moved(&mut self, length: T, value: Option<T>) {
        self.value = value;
        if length > T::zero() {
            self.stagnation.boosted(length);
        }
    }

    /// f at the current point, if it is known.
    pub(crate) fn value(&self) -> Option<T> {
        self.value
    }

    /// Fills in an iteration's value and residual, if they are known.
    pub(crate) fn record(&self, iteration: &mut Iteration<T>) {
        (iteration.value, iteration.residual) = (self.value, self.residual);
    }

    /// Completes the outcome of a stage that ended at `x`, and returns whether f fell until it overflowed.
    pub(crate) fn finish<P: DcDecomposition<T> + ?Sized>(self, oracle: &mut Oracle<P>, x: &[T]) -> bool {
        let value = self.value.unwrap_or_else(|| oracle.value(x));
        let broke = matches!(oracle.counts.stop, Stop::NotFinite | Stop::SubproblemFailed | Stop::Stalled);
        // Where g and h both overflow, f is NaN.
        let vast = value.is_nan() && self.drift.is_far(x) && norm(x) > precision::<T>(-1.0);
        let deep = |first: T| value < -T::max_value().sqrt() && value < first + first;
        let overflowed = broke && self.first_value.is_some_and(|first| vast || deep(first));
        if overflowed {
            oracle.counts.stop = Stop::Unbounded;
        }
        oracle.counts.end = End { value: Some(widen(value)), residual: self.residual.map(widen) };
        overflowed
    }
}

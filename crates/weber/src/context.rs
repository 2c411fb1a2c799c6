//! What every method is given besides its problem and its start: a seed, a gap tolerance, a budget and a way to report.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::Status;
use crate::control::Control;
use crate::model::CostScale;

/// A relative gap below this counts as closed.
pub(crate) const CLOSED_GAP: f64 = 1e-7;

/// Without a time limit, a method gives up on a requested gap after this many [stages](Context::stages).
const REQUESTED_GAP_STAGES: usize = 3;

/// How far to go in proving a [`Bound`](crate::Bound). A number converts to [`Within`](Self::Within).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Gap {
    /// The search spends up to a fifth of its work on a bound, and ends early if the gap falls below 10⁻⁷. A check spends
    /// a small fixed amount, and the paper's methods nothing.
    #[default]
    Auto,
    /// No bound is computed.
    None,
    /// The run goes on until the relative gap to the global optimum is proved to be at most this, or the bound stalls.
    #[serde(untagged)]
    Within(f64),
}

impl Gap {
    pub(crate) fn is_auto(&self) -> bool {
        *self == Self::Auto
    }

    /// Whether the caller asked for a particular gap.
    pub(crate) fn is_requested(self) -> bool {
        matches!(self, Self::Within(_))
    }

    /// The relative gap at which a method may stop.
    pub(crate) fn tolerance(self) -> f64 {
        if let Self::Within(tolerance) = self { tolerance } else { CLOSED_GAP }
    }
}

impl From<f64> for Gap {
    fn from(tolerance: f64) -> Self {
        Self::Within(tolerance)
    }
}

/// The settings of a run, or of one step of it. A method derives a context for each of its steps from its own.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) seed: u64,
    /// Multiplies the method's standard amount of work. At 0 the method only descends from its start.
    pub(crate) effort: f64,
    pub(crate) gap: Gap,
    /// When the step must end, which may be before the run does.
    pub(crate) deadline: Option<Instant>,
    /// Whether the budget is the time until the deadline, instead of the work that `effort` gives.
    pub(crate) is_timed: bool,
    /// Converts the step's costs to the run's objective. Without it, the step's progress is not shown.
    pub(crate) shown_as: Option<CostScale>,
    pub(crate) control: &'a Control,
}

impl<'a> Context<'a> {
    pub(crate) fn new(control: &'a Control, seed: u64, effort: f64, gap: Gap) -> Self {
        let (deadline, shown_as) = (control.deadline(), Some(CostScale::IDENTITY));
        Self { seed, effort, gap, deadline, is_timed: deadline.is_some(), shown_as, control }
    }

    /// A step that gets this fraction of the work, and of the time that is left.
    pub(crate) fn child(self, fraction: f64) -> Self {
        Self { effort: self.effort * fraction, deadline: self.deadline_after(fraction), ..self }
    }

    /// A step that is a means to the answer: it has this effort whatever the time limit, proves nothing and shows nothing.
    pub(crate) fn auxiliary(self, effort: f64) -> Self {
        Self { effort: if self.effort > 0.0 { effort } else { 0.0 }, gap: Gap::None, is_timed: false, ..self.silent() }
    }

    /// A check, which spends little on its bound unless a gap was requested.
    pub(crate) fn for_check(self) -> Self {
        if self.gap.is_auto() { Self { effort: 0.25, is_timed: false, ..self } } else { self }
    }

    pub(crate) fn with_effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// The same step with a budget of work, which its deadline may still cut short.
    pub(crate) fn untimed(self) -> Self {
        Self { is_timed: false, ..self }
    }

    /// The stages of a method that plans its work in advance. There is one by default. Under a time limit or a requested
    /// gap more follow, each with twice the effort.
    pub(crate) fn stages(self) -> impl Iterator<Item = Self> {
        let count = match () {
            () if self.fills_time() => usize::MAX,
            () if self.gap.is_requested() => REQUESTED_GAP_STAGES,
            () => 1,
        };
        (0..count).take_while(move |&stage| stage == 0 || !self.is_over()).map(move |stage| Self {
            seed: self.seed.wrapping_add((stage as u64) << 32),
            effort: self.effort * (stage.min(20) as f64).exp2(),
            ..self.untimed()
        })
    }

    /// Runs two steps side by side. On one thread they share the time that is left.
    pub(crate) fn join<A: Send, B: Send>(
        self,
        first: impl FnOnce(Self) -> A + Send,
        second: impl FnOnce(Self) -> B + Send,
    ) -> (A, B) {
        let deadline = self.deadline_after(if rayon::current_num_threads() > 1 { 1.0 } else { 0.6 });
        rayon::join(|| first(Self { deadline, ..self }), || second(self))
    }

    pub(crate) fn silent(self) -> Self {
        Self { shown_as: None, ..self }
    }

    /// A step whose costs `scale` converts to those of this one.
    pub(crate) fn scaled(self, scale: CostScale) -> Self {
        Self { shown_as: self.shown_as.map(|outer| outer.after(scale)), ..self }
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|end| end.saturating_duration_since(Instant::now()))
    }

    /// When this fraction of the time that is left will have passed.
    pub(crate) fn deadline_after(&self, fraction: f64) -> Option<Instant> {
        self.time_left().and_then(|left| Instant::now().checked_add(left.mul_f64(fraction))).min(self.deadline)
    }

    pub(crate) fn is_over(&self) -> bool {
        self.control.stop().is_some() || self.time_left() == Some(Duration::ZERO)
    }

    /// Whether the method is to search until the deadline.
    pub(crate) fn fills_time(&self) -> bool {
        self.is_timed && self.effort > 0.0
    }

    /// The work budget of a method that does `standard` work at effort 1. A requested gap gets ten times as much.
    pub(crate) fn work(&self, standard: f64) -> f64 {
        if self.fills_time() {
            f64::INFINITY
        } else {
            self.effort * standard * if self.gap.is_requested() { 10.0 } else { 1.0 }
        }
    }

    /// Shows the best cost so far, and the fraction of the current phase that is done.
    pub(crate) fn report(&self, cost: f64, fraction: f64) {
        self.shown_as.iter().for_each(|scale| self.control.report(scale.apply(cost), fraction));
    }

    pub(crate) fn report_bound(&self, lower: f64) {
        self.shown_as.iter().for_each(|scale| self.control.report_bound((lower > 0.0).then(|| scale.apply(lower))));
    }

    /// Runs `call` with a solver of the crate `discrete` that has these settings.
    pub(crate) fn discrete<T>(&self, call: impl FnOnce(discrete::Solver) -> T) -> T {
        let observer = |progress: &discrete::Progress| {
            if let Some(objective) = progress.objective {
                self.report(objective, progress.fraction);
                self.report_bound(progress.lower.unwrap_or(0.0));
            }
            if self.control.stop() == Some(Status::Cancelled) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let gap = match self.gap {
            Gap::Auto => discrete::Gap::Auto,
            Gap::None => discrete::Gap::None,
            Gap::Within(tolerance) => discrete::Gap::Within(tolerance),
        };
        let solver = discrete::Solver::new().seed(self.seed).effort(self.effort.min(1e6)).gap(gap).observer(&observer);
        call(match self.time_left() {
            Some(left) if self.is_timed => solver.time_limit(left),
            Some(left) => solver.at_most(left),
            None => solver,
        })
    }
}

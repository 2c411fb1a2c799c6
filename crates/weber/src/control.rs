//! The clock and the observer of a run.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

/// The least time between two calls of the observer.
const INTERVAL: Duration = Duration::from_millis(40);

/// How long the essential steps of a search may go on past the time limit.
const GRACE: Duration = Duration::from_millis(60);

pub(crate) type Observer = Arc<dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync>;

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The method did all its planned work, and its last descent came to rest.
    Converged,
    /// The time limit was reached.
    TimeLimit,
    /// The cap on steps was reached; or, on a large input, the last descent of the search had stopped paying.
    IterationLimit,
    /// The observer asked to stop.
    Cancelled,
    /// A gauge or a set of the caller's own returned NaN or an infinity.
    NotFinite,
    /// Nothing was solved: the centres were given, and scored.
    Checked,
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The number of facilities being placed, which changes during a sweep.
    pub k: usize,
    /// The best cost so far, once there is one. On large problems it is an estimate until the last phase.
    pub objective: Option<f64>,
    /// No solution costs less, once that is proved.
    pub lower: Option<f64>,
    /// The share of the planned work that is done, from 0 to 1.
    pub fraction: f64,
}

/// Tells a method when to stop. It may be asked from any thread.
pub(crate) struct Control {
    deadline: Option<Instant>,
    observer: Option<Observer>,
    cancelled: AtomicBool,
    shown: Mutex<Shown>,
}

struct Shown {
    progress: Progress,
    /// When the observer is next called.
    due: Instant,
    /// The fractions of the run at which its present phase begins and ends.
    phase: [f64; 2],
    /// What a reported cost is multiplied by and what is then added, unless it is not the run's.
    terms: Option<[f64; 2]>,
}

impl Control {
    pub(crate) fn new(k: usize, time_limit: Option<Duration>, observer: Option<Observer>) -> Self {
        let now = Instant::now();
        Self {
            deadline: time_limit.and_then(|limit| now.checked_add(limit)),
            observer,
            cancelled: AtomicBool::new(false),
            shown: Mutex::new(Shown {
                progress: Progress { k, objective: None, lower: None, fraction: 0.0 },
                due: now,
                phase: [0.0, 1.0],
                terms: Some([1.0, 0.0]),
            }),
        }
    }

    /// When the whole run must be over.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Begins a phase that takes this share of the run, or all that is left of it.
    pub(crate) fn allot(&self, share: f64) {
        if let Ok(mut shown) = self.shown.lock() {
            shown.phase = [shown.progress.fraction, (shown.progress.fraction + share).min(1.0)];
        }
    }

    /// Sets what reported costs are multiplied by and what is then added. With `None` they are ignored.
    pub(crate) fn restate(&self, terms: Option<[f64; 2]>) {
        if let Ok(mut shown) = self.shown.lock() {
            shown.terms = terms;
        }
    }

    /// Records the progress that the observer sees next. `fraction` is of the present phase.
    pub(crate) fn report(&self, objective: f64, fraction: f64) {
        if let Ok(mut shown) = self.shown.lock() {
            let Shown { progress, phase: [from, to], terms: Some([scale, offset]), .. } = &mut *shown else { return };
            let objective = objective * *scale + *offset;
            // Once there is a bound the costs are exact, and a later search may begin above the best of them.
            let best = progress.objective.filter(|_| progress.lower.is_some());
            progress.objective = Some(best.map_or(objective, |best| best.min(objective)));
            progress.fraction = (*from + (*to - *from) * fraction.min(1.0)).max(progress.fraction).min(1.0);
        }
    }

    pub(crate) fn report_bound(&self, lower: f64) {
        if let Ok(mut shown) = self.shown.lock()
            && let Some([scale, offset]) = shown.terms
        {
            shown.progress.lower = (lower > 0.0).then_some(lower * scale + offset);
        }
    }

    /// Whether the run is cancelled, or would be past its deadline and a short grace after `more` time.
    ///
    /// The grace is for the steps that an answer is poor without: seeding, a first descent and the last.
    pub(crate) fn is_over(&self, more: Duration) -> bool {
        self.stop() == Some(Status::Cancelled)
            || self.deadline.is_some_and(|end| (Instant::now() + more).saturating_duration_since(end) >= GRACE)
    }

    /// Calls the observer if it is due, and says why the run must stop, if it must. Costs a reading of the clock.
    pub(crate) fn stop(&self) -> Option<Status> {
        let now = Instant::now();
        if let (Some(observer), Ok(mut shown)) = (&self.observer, self.shown.try_lock())
            && now >= shown.due
        {
            shown.due = now + INTERVAL;
            self.cancelled.fetch_or(observer(&shown.progress).is_break(), Ordering::Relaxed);
        }
        if self.cancelled.load(Ordering::Relaxed) {
            return Some(Status::Cancelled);
        }
        self.deadline.is_some_and(|deadline| now >= deadline).then_some(Status::TimeLimit)
    }
}

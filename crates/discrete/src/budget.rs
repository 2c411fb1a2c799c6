//! Limits on work and time, and progress reports. A run has one [`Clock`], and each of its stages has a [`Budget`] on
//! that clock.
//!
//! Work is counted in approximate nanoseconds of one core. It is charged and read only between parallel steps, each of
//! which gets a fixed amount, so a run without a time limit does not depend on the number of threads.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The minimum time between two calls of the observer.
const INTERVAL: Duration = Duration::from_millis(10);

pub(crate) type Observer<'a> = &'a (dyn Fn(&Progress) -> ControlFlow<()> + Sync);

/// The progress of a run, as passed to the observer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The best objective so far, once there is one.
    pub objective: Option<f64>,
    /// The best lower bound so far, once there is one.
    pub lower: Option<f64>,
    /// The fraction of the work or time limit that has been used, from 0 to 1.
    pub fraction: f64,
}

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The run reached its gap tolerance, or did all its planned work.
    Converged,
    /// The time limit was reached.
    TimeLimit,
    /// The observer asked to stop.
    Cancelled,
}

/// The elapsed time, the work done and the observer of one run.
pub(crate) struct Clock<'a> {
    start: Instant,
    limit: Option<Duration>,
    work: f64,
    wants_bound: bool,
    spent: AtomicU64,
    moves: AtomicU64,
    observer: Option<Observer<'a>>,
    is_cancelled: AtomicBool,
    /// The next report to the observer, and the earliest time for it.
    progress: Mutex<(Progress, Instant)>,
}

impl<'a> Clock<'a> {
    pub(crate) fn new(work: f64, wants_bound: bool, limit: Option<Duration>, observer: Option<Observer<'a>>) -> Self {
        let (start, (spent, moves, is_cancelled)) = (Instant::now(), Default::default());
        let progress = Mutex::new((Progress::default(), start));
        Self { start, limit, work, wants_bound, spent, moves, observer, is_cancelled, progress }
    }

    /// The budget of the whole run.
    pub(crate) fn budget(&'a self) -> Budget<'a> {
        let until = self.limit.and_then(|limit| self.start.checked_add(limit));
        Budget { clock: self, end: self.work, until, reports: true }
    }

    pub(crate) fn moves(&self) -> u64 {
        self.moves.load(Relaxed)
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        let now = Instant::now();
        if let (Some(observer), Ok(mut progress)) = (self.observer, self.progress.try_lock())
            && now >= progress.1
        {
            let timed = self.limit.map_or(0.0, |limit| (now - self.start).div_duration_f64(limit));
            let fraction = (self.spent.load(Relaxed) as f64 / self.work).max(timed).min(1.0);
            *progress = (Progress { fraction, ..progress.0 }, now + INTERVAL);
            self.is_cancelled.fetch_or(observer(&progress.0).is_break(), Relaxed);
        }
        self.is_cancelled.load(Relaxed)
    }
}

/// The work and time that one stage of a run may use.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    clock: &'a Clock<'a>,
    /// The clock's work count at which the stage ends.
    end: f64,
    until: Option<Instant>,
    /// Whether the stage reports its objective and bound to the observer.
    reports: bool,
}

impl Budget<'_> {
    /// This fraction of the remaining work and time.
    pub(crate) fn part(self, fraction: f64) -> Self {
        let (spent, now) = (self.spent(), Instant::now());
        let until = self.until.map(|end| now + end.saturating_duration_since(now).mul_f64(fraction));
        Self { end: spent + fraction * (self.end - spent), until, ..self }
    }

    /// Limits the remaining work to `work`.
    pub(crate) fn at_most(self, work: f64) -> Self {
        Self { end: self.end.min(self.spent() + work), ..self }
    }

    /// Raises the remaining work to at least `work`. The time limit still applies.
    pub(crate) fn at_least(self, work: f64) -> Self {
        Self { end: self.end.max(self.spent() + work), ..self }
    }

    /// Exactly this much work, with no time limit: for a step without which there is no solution.
    pub(crate) fn ignoring_deadline(self, work: f64) -> Self {
        Self { end: self.spent() + work, until: None, ..self }
    }

    /// Ends at the latest `grace` after the time limit of the whole run.
    pub(crate) fn with_grace(self, grace: Duration) -> Self {
        Self { until: self.clock.budget().until.and_then(|end| end.checked_add(grace)), ..self }
    }

    /// Turns reports off, for a stage whose objective differs from the run's.
    pub(crate) fn silent(self) -> Self {
        Self { reports: false, ..self }
    }

    /// Whether the caller wants a bound. Otherwise prices only guide the search.
    pub(crate) fn wants_bound(&self) -> bool {
        self.clock.wants_bound
    }

    /// Whether the run is to use all its time.
    pub(crate) fn is_timed(&self) -> bool {
        self.clock.work.is_infinite()
    }

    pub(crate) fn spent(&self) -> f64 {
        self.clock.spent.load(Relaxed) as f64
    }

    pub(crate) fn spend(&self, work: f64) {
        self.clock.spent.fetch_add(work as u64, Relaxed);
    }

    pub(crate) fn count_moves(&self, moves: u64) {
        self.clock.moves.fetch_add(moves, Relaxed);
    }

    /// The approximate remaining work for each of two parallel tasks.
    pub(crate) fn left(&self) -> f64 {
        let time = self.until.map(|end| end.saturating_duration_since(Instant::now()).as_nanos() as f64);
        (0.5 * (self.end - self.spent())).min(time.map_or(f64::INFINITY, |time| 0.6 * time)).max(0.0)
    }

    /// Whether the time limit has passed or the run is cancelled. Any thread may call this.
    pub(crate) fn is_stopped(&self) -> bool {
        self.clock.is_cancelled() || self.until.is_some_and(|end| Instant::now() >= end)
    }

    pub(crate) fn is_over(&self) -> bool {
        self.spent() >= self.end || self.is_stopped()
    }

    pub(crate) fn report(&self, objective: f64, lower: Option<f64>) {
        if let (true, Ok(mut progress)) = (self.reports, self.clock.progress.lock()) {
            progress.0.objective = objective.is_finite().then_some(objective);
            progress.0.lower = lower.filter(|&lower| lower > 0.0);
        }
    }
}

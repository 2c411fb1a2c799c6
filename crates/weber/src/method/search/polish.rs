//! The last phase, on all points: descends until the optimality test finds nothing better.

use std::time::Instant;

use super::layout::{Accuracy, Layout};
use super::patience::Patience;
use super::tuning::descent;
use super::{momentum, vectors};
use crate::answer::Found;
use crate::context::Context;
use crate::space::Partition;
use crate::{Error, Problem, Status, Verdict};

/// The maximum number of restarts from better centres that the test finds.
const RESTARTS: usize = 30;

/// The maximum number of rounds of the exact descent for vectors: if it may stop short, and otherwise.
const SHORT_ROUNDS: usize = 8;
const MAX_ROUNDS: usize = 10_000;

pub(super) struct Polish<'a> {
    pub(super) problem: &'a Problem,
    pub(super) context: Context<'a>,
    pub(super) moves: u64,
    /// Whether the search ran until its deadline.
    pub(super) timed_out: bool,
    /// Whether the descent may end once it gains too little for its work.
    pub(super) may_stop_short: bool,
    /// Whether to put interchangeable centres in order of their coordinates.
    pub(super) sort: bool,
}

impl Polish<'_> {
    /// Starts from k feasible centres.
    pub(super) fn run(&self, mut centers: Vec<f64>) -> Result<Found, Error> {
        let (problem, mut restarts) = (self.problem, 0..RESTARTS);
        if vectors::suits(problem) {
            return self.run_on_vectors(centers, true);
        }
        loop {
            problem.check_found(&centers)?;
            let begun = Instant::now();
            let layout = Layout::new(problem, &problem.demand, problem.weights(), &centers, &|| false);
            // Scoring and testing the result takes about twice as long as laying it out.
            let scoring = 2 * begun.elapsed();
            let go_on = || !self.context.control.is_over(scoring);
            let stop = || !go_on();
            let mut layout = Layout { stop: &stop, ..layout };
            let (mut patience, mut is_short) = (Patience::default(), false);
            let mut rested = momentum::descend(&mut layout, descent::LAST, |layout| {
                self.context.report(layout.cost(), 1.0);
                is_short = self.may_stop_short && !patience.lasts(layout.cost(), layout.work());
                go_on() && !is_short
            });
            // On many points, exact steps would only start another slow drift, far below the test's tolerance.
            if rested && (!layout.is_parallel || layout.moving.is_empty() || restarts.start > 0) {
                layout.mark_all_stale();
                rested = layout.descend(Accuracy::Exact, |_, _| go_on());
            }
            let status = match () {
                () if !go_on() => Status::TimeLimit,
                () if rested => Status::Converged,
                () => Status::IterationLimit,
            };
            let reached = std::mem::take(&mut layout.centers);
            drop(layout);
            let found = self.score(&reached, status)?;
            match found.optimality.better_centers() {
                Some(better) if go_on() && !is_short && restarts.next().is_some() => {
                    centers = problem.to_working("centre", better)?
                }
                _ => return Ok(found),
            }
        }
    }

    /// As [`run`](Self::run), for vectors. If it may stop short, it descends only from centres that are `settled`.
    pub(super) fn run_on_vectors(&self, mut centers: Vec<f64>, settled: bool) -> Result<Found, Error> {
        let (problem, mut restarts) = (self.problem, 0..RESTARTS);
        let rounds = match (self.may_stop_short, settled) {
            (true, false) => 0,
            (true, true) => SHORT_ROUNDS,
            (false, _) => MAX_ROUNDS,
        };
        loop {
            problem.check_found(&centers)?;
            let begun = Instant::now();
            let mut partition = Partition::new(&problem.metric, &problem.demand, self.arranged(&centers)?.1);
            let scoring = begun.elapsed();
            let stop = || self.context.control.is_over(scoring);
            let rested = vectors::descent::descend(problem, &mut partition, rounds, &stop);
            let status = self.overruled(match () {
                () if rested => Status::Converged,
                () if stop() => Status::TimeLimit,
                () => Status::IterationLimit,
            });
            let (shown, working) = self.arranged(partition.centers())?;
            if working != partition.centers() {
                partition.move_to(working);
            }
            let found = self.ended(Found::of_partition(problem, shown, partition, !rested, self.context)?, status);
            let has_idle = !found.optimality.idle_centers().is_empty();
            match found.optimality.better_centers() {
                Some(better) if !stop() && (rested || has_idle) && restarts.next().is_some() => {
                    centers = problem.to_working("centre", better)?
                }
                _ => return Ok(found),
            }
        }
    }

    /// Scores and tests `centers`. `status` tells how their descent ended.
    pub(super) fn score(&self, centers: &[f64], status: Status) -> Result<Found, Error> {
        self.problem.check_found(centers)?;
        let status = self.overruled(status);
        Ok(self.ended(Found::tested(self.problem, self.shown(centers), self.context)?, status))
    }

    /// The centres as the caller will see them.
    fn shown(&self, centers: &[f64]) -> Vec<Vec<f64>> {
        let (problem, mut centers) = (self.problem, self.problem.to_centers(centers));
        if self.sort {
            let last = problem.site(problem.k() - 1);
            let is_alike = |&center: &usize| !last.is_fixed() && std::ptr::eq(problem.site(center), last);
            let first = problem.k() - (0..problem.k()).rev().take_while(is_alike).count();
            centers[first..].sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        }
        centers
    }

    /// The centres as the caller will see them, and those in working coordinates.
    fn arranged(&self, centers: &[f64]) -> Result<(Vec<Vec<f64>>, Vec<f64>), Error> {
        let shown = self.shown(centers);
        self.problem.to_working("centre", &shown).map(|working| (shown, working))
    }

    /// `status`, unless the run was cancelled or the search used all its time.
    fn overruled(&self, status: Status) -> Status {
        match self.context.control.stop() {
            Some(Status::Cancelled) => Status::Cancelled,
            _ if self.timed_out => Status::TimeLimit,
            _ => status,
        }
    }

    fn ended(&self, found: Found, status: Status) -> Found {
        // A descent that stopped short may have had nothing left to gain.
        let has_arrived =
            self.may_stop_short && status == Status::IterationLimit && found.optimality.verdict() == Verdict::Local;
        Found { status: if has_arrived { Status::Converged } else { status }, iterations: self.moves, ..found }
    }
}

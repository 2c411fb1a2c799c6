//! The last phase, on all points: descends until the optimality test finds nothing better.

use std::time::Instant;

use super::layout::{Accuracy, Layout};
use super::momentum;
use super::tuning::DESCENT;
use crate::control::Control;
use crate::{Error, Problem, Solution, Status};

/// The most times that the test's better centres are taken up.
const RESTARTS: usize = 30;

pub(super) struct Finisher<'a> {
    pub(super) problem: &'a Problem,
    pub(super) control: &'a Control,
    pub(super) moves: u64,
    /// Whether the search ended by the clock.
    pub(super) timed_out: bool,
    /// Whether to put interchangeable centres in order of their coordinates.
    pub(super) sort: bool,
}

impl Finisher<'_> {
    /// Starts from k feasible centres.
    pub(super) fn run(&self, mut centers: Vec<f64>) -> Result<Solution, Error> {
        let (problem, mut restarts) = (self.problem, 0..RESTARTS);
        loop {
            problem.check_found(&centers)?;
            let begun = Instant::now();
            let layout = Layout::new(problem, &problem.demand, problem.weights(), &centers, &|| false);
            // Scoring and testing the result takes about twice as long as laying it out.
            let scoring = 2 * begun.elapsed();
            let go_on = || !self.control.is_over(scoring);
            let stop = || !go_on();
            let mut layout = Layout { stop: &stop, ..layout };
            let mut rested = momentum::descend(&mut layout, DESCENT.last, |layout| {
                self.control.report(layout.cost(), 1.0);
                go_on()
            });
            // On many points, exact steps would only set off more creeping, far below the test's tolerance.
            if rested && (!layout.wide || layout.moving.is_empty() || restarts.start > 0) {
                layout.wake();
                rested = layout.descend(Accuracy::Exact, |_, _| go_on());
            }
            let status = match self.control.stop() {
                Some(Status::Cancelled) => Status::Cancelled,
                _ if self.timed_out || !go_on() => Status::TimeLimit,
                _ if rested => Status::Converged,
                _ => Status::IterationLimit,
            };
            problem.check_found(&layout.centers)?;
            let found = self.ordered(layout);
            let solution = Solution::new(problem, found, status, self.moves, self.control)?;
            match solution.optimality().better_centers() {
                Some(better) if go_on() && restarts.next().is_some() => {
                    centers = problem.to_working("centre", better)?
                }
                _ => return Ok(solution),
            }
        }
    }

    /// The centres in the caller's coordinates.
    fn ordered(&self, layout: Layout) -> Vec<Vec<f64>> {
        let mut centers = self.problem.to_centers(&layout.centers);
        let last = self.problem.site(centers.len() - 1);
        let alike = layout.cells.iter().rev().take_while(|cell| !cell.is_fixed() && std::ptr::eq(cell.site, last));
        if self.sort {
            let first = layout.len() - alike.count();
            centers[first..].sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        }
        centers
    }
}

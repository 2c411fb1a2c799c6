//! Demand that lives elsewhere: in other processes, on other machines, or on disk.
//!
//! Each [`Shard`] answers a [`Request`] with a small [`Reply`], and [`Shards`] is whatever carries them. The first pass
//! gathers a weighted aggregate of the demand. The caller states a [`Problem`] on that, the ordinary [`Solver`] searches
//! it, and a few more passes refine and score its answer on all points.
//!
//! ```
//! use weber::gauges::Manhattan;
//! use weber::sharded::{Shard, Sharded};
//! use weber::{Problem, Solver};
//!
//! let shards = [Shard::new([[0.0, 0.0], [9.0, 9.0]], Manhattan)?, Shard::new([[1.0, 0.0], [9.0, 7.0]], Manhattan)?];
//! let mut demand = Sharded::gather(&shards[..], 2, 0)?;
//! let problem = Problem::builder(demand.points(), 2).weights(demand.weights()).gauge(Manhattan).build()?;
//! let solution = demand.solve(&Solver::new(), &problem)?;
//! assert!((solution.objective() - 3.0).abs() < 1e-9);
//! # Ok::<(), weber::Error>(())
//! ```

mod message;
mod quantile;
mod refine;
mod rule;
mod shard;
mod summary;
#[cfg(test)]
mod tests;
mod totals;
mod trials;

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use rayon::prelude::*;

pub use message::{Reply, Request};
#[doc(hidden)]
pub use rule::Rule;
pub use shard::Shard;

use crate::{Error, Gap, MAX_FACILITIES, Objective, Points, Problem, Solution, Solver, Status};
use message::{Answer, MISMATCH, Question};

/// The number of passes for which time is reserved after each search.
const RESERVED_PASSES: u32 = 3;

/// The connection to all the shards of the demand.
pub trait Shards {
    /// An error in the input or in the transport.
    type Error: From<Error>;

    /// Has every shard [`answer`](Shard::answer) the request, and [`merge`](Reply::merge)s the replies in a fixed order.
    fn ask(&mut self, request: &Request) -> Result<Reply, Self::Error>;
}

impl Shards for &[Shard] {
    type Error = Error;

    fn ask(&mut self, request: &Request) -> Result<Reply, Error> {
        Reply::merge(self.par_iter().map(|shard| shard.answer(request)).collect::<Result<Vec<_>, _>>()?)
    }
}

/// Shards, with an aggregate of their demand.
///
/// In its solutions the objective and the facilities are exact for all points. The assignment and the distances are
/// those of the aggregate's points; [`Shard::assign_as`] gives the real ones. Outliers are all the points above one
/// cost, so they may fall short of their share by the weight of the points at that cost.
///
/// If the aggregate holds all the demand, the verdict is that of the ordinary test. Otherwise it is never `Local`: it is
/// `NotLocal` if centres were found that save over a millionth of the cost, and else `Undecided`.
#[derive(Debug)]
pub struct Sharded<S> {
    shards: S,
    points: Points,
    weights: Vec<f64>,
    whole: bool,
    signature: Vec<f64>,
    total_points: u64,
    passes: usize,
    first_pass: Duration,
}

impl<S: Shards> Sharded<S> {
    /// Gathers, in one pass, an aggregate that is fine enough for up to this many facilities.
    pub fn gather(mut shards: S, facilities: usize, seed: u64) -> Result<Self, S::Error> {
        if !(1..=MAX_FACILITIES).contains(&facilities) {
            return Err(Error::Facilities { facilities, limit: MAX_FACILITIES }.into());
        }
        let begun = Instant::now();
        match shards.ask(&Request(Question::Summary { facilities, seed }))?.0 {
            Answer::Summary(summary) if summary.weights.is_empty() => Err(Error::NoDemand { total: 0.0 }.into()),
            Answer::Summary(summary) => Ok(Self {
                shards,
                points: Points::from_columns(summary.columns)?,
                weights: summary.weights,
                whole: summary.whole,
                signature: summary.signature,
                total_points: summary.points,
                passes: 1,
                first_pass: begun.elapsed(),
            }),
            Answer::Nothing => Err(Error::NoPoints.into()),
            _ => Err(MISMATCH.into()),
        }
    }

    /// The points of the aggregate.
    pub fn points(&self) -> &Points {
        &self.points
    }

    /// Their weights, which add up to those of all the demand.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The passes over the shards so far.
    pub fn passes(&self) -> usize {
        self.passes
    }

    /// As [`Solver::solve`], for a `problem` on the aggregate. One pass scores the answer even after a time limit.
    pub fn solve(&mut self, solver: &Solver, problem: &Problem) -> Result<Solution, S::Error> {
        let control = solver.control(problem.k());
        let inner = self.for_aggregate(solver, problem, 1)?;
        let found = inner.solve(problem)?;
        let problem = &problem.or_with_k(found.centers().len())?;
        // What is better on the aggregate may be worse on all points.
        let start = if solver.init.is_empty() { None } else { inner.check(problem, &solver.init).ok() };
        self.refine(solver, problem, &found, start.as_ref().map(Solution::centers), &control)
    }

    /// As [`Solver::check`], for a `problem` on the aggregate.
    pub fn check(
        &mut self,
        solver: &Solver,
        problem: &Problem,
        centers: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Solution, S::Error> {
        let control = solver.control(problem.k());
        let given = self.for_aggregate(solver, problem, 1)?.check(problem, centers)?;
        self.refine(solver, &problem.or_with_k(given.centers().len())?, &given, None, &control)
    }

    /// As [`Solver::sweep`], for a `problem` on the aggregate.
    pub fn sweep(
        &mut self,
        solver: &Solver,
        problem: &Problem,
        facilities: RangeInclusive<usize>,
    ) -> Result<Vec<Solution>, S::Error> {
        let control = solver.control(*facilities.end());
        let runs = facilities.end().saturating_sub(*facilities.start()).min(MAX_FACILITIES) as u32 + 1;
        let mut solutions: Vec<Solution> = Vec::new();
        for found in self.for_aggregate(solver, problem, runs)?.sweep(problem, facilities)? {
            let problem = problem.with_k(found.centers().len())?;
            let solution = self.refine(solver, &problem, &found, None, &control)?;
            let cancelled = solution.status() == Status::Cancelled;
            solutions.push(solution);
            if cancelled {
                break;
            }
        }
        Ok(solutions)
    }

    /// Checks that `problem` is on the aggregate, and returns the solver for it, which leaves time for the passes.
    fn for_aggregate(&self, solver: &Solver, problem: &Problem, runs: u32) -> Result<Solver, Error> {
        let distance = &problem.cost.distance;
        if problem.points() != &self.points || problem.weights() != self.weights {
            return Err(Error::Shards { fault: "the problem does not have the points and weights of the aggregate" });
        } else if !summary::agree(&self.signature, &summary::signature(&problem.metric)) {
            return Err(Error::Shards {
                fault: "the shards have a different gauge or unit of distance from the problem",
            });
        } else if problem.objective != Objective::Sum
            || !problem.allocation.is_unlimited()
            || !(distance.is_plain() || distance.is_table())
        {
            return Err(Error::Shards {
                fault: "they support candidates, costs, suppliers and unserved demand; other objectives, limits, a minimum share and a circuity need the demand in memory",
            });
        } else if distance.is_table() {
            return Err(Error::Shards { fault: "a table of costs needs the demand in memory" });
        } else if solver.gap.is_requested() {
            return Err(Error::Shards {
                fault: "a gap is proved only for demand in memory, since it takes a price for each point",
            });
        }
        let reserve = self.first_pass.saturating_mul(RESERVED_PASSES * runs);
        let mut solver = solver.clone().gap(Gap::None);
        solver.time_limit = solver.time_limit.map(|limit| limit.saturating_sub(reserve).max(limit / 4));
        Ok(solver)
    }

    fn ask(&mut self, question: Question) -> Result<Answer, S::Error> {
        self.passes += 1;
        Ok(self.shards.ask(&Request(question))?.0)
    }
}

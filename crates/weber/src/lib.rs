//! The generalized multi-source Weber problem: place k facilities so that the weighted distance from each demand
//! point to its nearest facility is least, under any Minkowski gauge and with constraints on each facility.
//!
//! ```
//! use weber::Problem;
//! use weber::gauges::Manhattan;
//!
//! let points = [[0.0, 0.0], [1.0, 0.0], [9.0, 9.0], [9.0, 7.0]];
//! let problem = Problem::builder(points, 2).gauge(Manhattan).weights([1.0, 5.0, 2.0, 1.0]).build()?;
//! let solution = weber::solve(&problem)?;
//! assert!((solution.objective() - 3.0).abs() < 1e-9);
//! # Ok::<(), weber::Error>(())
//! ```
//!
//! [`Problem::builder`] states a problem, [`Solver`] holds the settings of a run, and [`Solution`] is its answer.

mod answer;
mod context;
mod control;
mod error;
mod facility;
mod method;
mod model;
pub mod sharded;
mod solver;
mod space;

pub use {dc_core, discrete, faer, gauges, penalty};

pub use answer::optimality::{self, Optimality, Verdict};
pub use answer::{Bound, CostParts, Facility, FacilityCosts, Solution, Unserved};
pub use context::Gap;
pub use control::{Progress, Status};
pub use discrete::{Objective, Obstacle};
pub use error::Error;
pub use method::paper;
pub use model::{Amounts, MAX_FACILITIES, Problem, ProblemBuilder};
pub use solver::{Method, Settings, Solver};
pub use space::region::Region;
#[doc(hidden)]
pub use space::simd::cap_instruction_set;
pub use space::sphere::Unit;
pub use space::{IntoPoints, MAX_MAGNITUDE, Points};

/// Places the facilities with the default [`Solver`].
pub fn solve(problem: &Problem) -> Result<Solution, Error> {
    Solver::new().solve(problem)
}

/// Scores the given centres and tests them for local optimality; see [`Solver::check`].
pub fn check(problem: &Problem, centers: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<Solution, Error> {
    Solver::new().check(problem, centers)
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

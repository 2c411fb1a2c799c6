//! What can be proved about a solution: Section 3 of the paper.
//!
//! | In the paper | Here |
//! |---|---|
//! | Lemma 3.1 | [`asymmetry_bound`] |
//! | Theorem 3.3 | [`ExistenceBall`] |
//! | Definition 3.5, Proposition 3.7, the natural clustering | [`Attraction`] |
//! | Proposition 3.6 | [`Attraction::idle_centers`], [`Attraction::coincident_centers`], [`repair`] |
//! | Theorem 3.9 | [`Optimality`], which [`check`](crate::check) and every solve report |
//!
//! Example 3.10 is a local optimum that is not global:
//!
//! ```
//! use weber::optimality::Attraction;
//! use weber::{Problem, Verdict};
//!
//! let square = Problem::builder([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]], 2).build()?;
//! let centers = [[0.5, 0.0], [0.5, 1.0]];
//! assert_eq!(Attraction::new(&square, centers)?.attraction_set(1), [2, 3]);
//!
//! let checked = weber::check(&square, centers)?;
//! assert_eq!((checked.objective(), checked.optimality().verdict()), (2.0, Verdict::Local));
//! assert!(weber::check(&square, [[0.2, 0.2], [1.0, 1.0]])?.objective() < 1.94);
//! # Ok::<(), weber::Error>(())
//! ```

mod assess;
mod attraction;
mod bounds;
mod cases;
mod evidence;
mod gap;
mod repair;
#[cfg(test)]
mod tests;
mod ties;
mod vectors;

pub use attraction::Attraction;
pub use bounds::{ExistenceBall, asymmetry_bound};
pub use evidence::{Optimality, Reason, Scope, Verdict};
pub(crate) use repair::relocate_idle;
pub use repair::repair;

pub(crate) use assess::assess;
pub(crate) use vectors::refute;

use crate::{Error, Problem};

/// Checks a caller's k centres, and lays them out in working coordinates.
fn working(problem: &Problem, centers: &[Vec<f64>]) -> Result<Vec<f64>, Error> {
    problem.require_plain()?;
    Error::check_length("list of centres", problem.k(), centers.len())?;
    problem.to_working("centre", centers)
}

//! The DC algorithm (DCA) and the boosted DCA, for any difference of convex functions.
//!
//! To minimise f = g − h, the DCA replaces h by its linearisation and minimises the resulting convex function. The
//! boosted DCA then searches further along the same direction. Give a smooth g and any h as closures to [`Difference`],
//! give a nonsmooth term by its proximal map to [`Proximal`], or implement [`DcDecomposition`] where the step has a
//! closed form. [`laws`] checks your functions, and [`Stop`] says how a run ended.
//!
//! ```
//! use dc_core::{Difference, Method, Solver, Stop, Workspace};
//!
//! // x⁴ − 2x² has its minima at ±1. Each closure returns a value and writes a (sub)gradient.
//! let g = |x: &[f64], slope: &mut [f64]| {
//!     slope[0] = 4.0 * x[0].powi(3);
//!     x[0].powi(4)
//! };
//! let h = |x: &[f64], slope: &mut [f64]| {
//!     slope[0] = 4.0 * x[0];
//!     2.0 * x[0].powi(2)
//! };
//! let solver = Solver::builder(Method::Abdca).tolerance(1e-9).build()?;
//! let mut x = [0.1];
//! let outcome = solver.run(&mut Difference::new(1, g, h), &mut x, &mut Workspace::new())?;
//! assert_eq!(outcome.stop, Stop::Converged);
//! assert!((x[0] - 1.0).abs() < 1e-6);
//! # Ok::<(), dc_core::Error>(())
//! ```

mod auto;
mod decomposition;
mod difference;
mod driver;
mod error;
mod guard;
pub mod laws;
mod lbfgs;
mod line_search;
mod noise;
mod nonsmooth;
mod oracle;
mod outcome;
mod proximal;
mod report;
mod schedule;
mod secant;
mod settings;
mod vector;
mod wolfe;
mod workspace;

pub use decomposition::{DcDecomposition, Quadratic};
pub use difference::Difference;
pub use error::Error;
pub use nonsmooth::Nonsmooth;
pub use outcome::{Iteration, Outcome, Stop};
pub use proximal::{L1, Proximal, ProximalMap};
pub use report::{Accuracy, Calls, LocalStep, StepReport, Subproblem};
pub use schedule::Schedule;
pub use settings::{Method, Solver, SolverBuilder};
pub use workspace::Workspace;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

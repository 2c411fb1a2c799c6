//! Minimises a difference of convex functions, f = g − h.
//!
//! The DC algorithm (DCA) replaces h by its linearisation, minimises the resulting convex function, and repeats. To use
//! it, choose a decomposition for your problem, and a [`Method`].
//!
//! # Which decomposition
//!
//! h may always have kinks. Take the first row that fits, since they go from fast to slow.
//!
//! | You have | Choose |
//! |---|---|
//! | A closed form for the DCA step | Implement [`DcDecomposition`] |
//! | A smooth function, minus a convex one, plus a term with a proximal map, such as ‖x‖₁ | [`Proximal`] |
//! | The gradient of a smooth g | [`Difference`] |
//! | Only subgradients of g | [`Nonsmooth`] |
//!
//! The crate `penalty` adds constraints and more proximal maps. [`laws`] checks your functions.
//!
//! # Which method
//!
//! Use [`Method::Auto`]. It has nothing to tune, and is far faster than the others where they are slow. It also tries
//! to [leave](SolverBuilder::escape) a critical point that is not a minimum, at the cost of some dozens of steps.
//!
//! The other four are the published methods, for comparisons and for
//! reproducing papers: the plain [DCA](Method::Dca), the [boosted](Method::Bdca) one, that with an
//! [adaptive](Method::Abdca) trial step, and that with [skipping](Method::AbdcaSkip).
//!
//! # A first run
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
//! let solver = Solver::builder(Method::Auto).tolerance(1e-9).build()?;
//! let mut x = [0.1];
//! let outcome = solver.run(&mut Difference::new(1, g, h), &mut x, &mut Workspace::new())?;
//! assert_eq!(outcome.stop, Stop::Converged);
//! assert!((x[0] - 1.0).abs() < 1e-6);
//! # Ok::<(), dc_core::Error>(())
//! ```
//!
//! If g has kinks, give the same closures to [`Nonsmooth::new`] in place of [`Difference::new`].
//!
//! # Reading the outcome
//!
//! Always look at [`Outcome::stop`]. Only [`Stop::Converged`] means a critical point, and each other [`Stop`] names its
//! usual cause. A critical point need not be a global minimum, so try several starts if that matters.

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

//! Constraint sets, projections and distance-squared penalties for DC programs.
//!
//! A [`ConvexSet`] is defined by its projection. The sets are [`Ball`], [`Bounds`], [`Halfspace`], [`Affine`], [`Hull`]
//! and [`Intersection`]. [`Projected`] keeps a function's variables in them exactly, and [`Penalized`] adds a quadratic
//! penalty for leaving them to any [`DcDecomposition`](dc_core::DcDecomposition).
//!
//! ```
//! use penalty::dc_core::{Difference, Method, Solver, Workspace};
//! use penalty::{Ball, ConvexSet, Penalized};
//!
//! // The point of a disc that is furthest from the origin minimises 0 − ‖x‖²/2.
//! let disc = Ball::new([3.0, 4.0], 1.0)?;
//! let zero = |_: &[f64], slope: &mut [f64]| {
//!     slope.fill(0.0);
//!     0.0
//! };
//! let square = |x: &[f64], slope: &mut [f64]| {
//!     slope.copy_from_slice(x);
//!     (x[0] * x[0] + x[1] * x[1]) / 2.0
//! };
//! let mut problem = Penalized::new(Difference::new(2, zero, square)).inside(0, disc.clone())?;
//!
//! let solver = Solver::builder(Method::Abdca).tolerance(1e-10).build()?;
//! let (mut x, mut workspace) = ([3.0, 3.0], Workspace::new());
//! for strength in [1e1, 1e3, 1e5] {
//!     problem.set_strength(strength)?;
//!     solver.run(&mut problem, &mut x, &mut workspace)?;
//! }
//! let mut feasible = [0.0; 2];
//! disc.project(&x, &mut feasible);
//! assert!((feasible[0] - 3.6).hypot(feasible[1] - 4.8) < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod affine;
mod ball;
mod bounds;
mod brief;
mod closed;
mod cuts;
mod error;
mod halfspace;
mod hull;
mod intersection;
mod l1_ball;
mod nonconvex;
mod penalized;
mod projected;
pub mod prox;
mod set;
mod simplex;

pub use affine::Affine;
pub use ball::Ball;
pub use bounds::Bounds;
pub use closed::ClosedSet;
pub use dc_core;
pub use error::Error;
pub use gauges::{InputError, Real};
pub use halfspace::Halfspace;
pub use hull::Hull;
pub use intersection::Intersection;
pub use l1_ball::L1Ball;
pub use nonconvex::{FiniteSet, OutsideBall, Sparse, Sphere};
pub use penalized::Penalized;
pub use projected::Projected;
pub use set::{ConvexSet, NonconvexSet};
pub use simplex::Simplex;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

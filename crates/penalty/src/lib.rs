//! Constraint sets, distance-squared penalties and proximal maps for DC programs.
//!
//! # What to choose
//!
//! | You have | Choose | The iterates |
//! |---|---|---|
//! | A gradient, a bound L on the curvature, and at most one set for each block of variables | [`Projected`]. Prefer this | Are all feasible |
//! | Any other [`DcDecomposition`](dc_core::DcDecomposition), or blocks that overlap | [`Penalized`] | Lie outside by about ‖∇f‖/τ |
//! | A gradient, a bound L, and a convex term such as a norm | A map from [`prox`], in [`Proximal`](dc_core::Proximal) | Have exact zeros, if the term favours them |
//!
//! | The variables must be | Set | Convex |
//! |---|---|---|
//! | Between bounds, or nonnegative | [`Bounds`] | Yes |
//! | Nonnegative, with a given sum | [`Simplex`] | Yes |
//! | Near a point | [`Ball`], [`L1Ball`] | Yes |
//! | Solutions of linear equations, or of an inequality | [`Affine`], [`Halfspace`] | Yes |
//! | A mixture of given points | [`Hull`] | Yes |
//! | In several convex sets at once | [`Intersection`] | Yes |
//! | At a given distance from a point, or at least that far | [`Sphere`], [`OutsideBall`] | No |
//! | One of given points | [`FiniteSet`] | No |
//! | Zero, except for a few | [`Sparse`] | No |
//!
//! For another set, implement [`ConvexSet`] or [`NonconvexSet`] by its projection. With a nonconvex set a run still
//! descends, but where it ends depends on the start. [`Projected`] and [`Penalized`] each say what holds.
//!
//! # Exact constraints
//!
//! Give the function with its gradient, and L. This finds the shares that are nearest to a target.
//!
//! ```
//! use penalty::dc_core::{Method, Solver, Workspace};
//! use penalty::{Projected, Simplex};
//!
//! let target = [1.0, 0.5, -2.0];
//! let s = |x: &[f64], slope: &mut [f64]| {
//!     (0..3).for_each(|j| slope[j] = x[j] - target[j]);
//!     slope.iter().map(|r| r * r / 2.0).sum()
//! };
//! let mut problem = Projected::new(3, s, 1.0)?.inside(0, Simplex::unit(3)?)?;
//! let mut x = [0.0; 3];
//! Solver::builder(Method::Auto).build()?.run(&mut problem, &mut x, &mut Workspace::new())?;
//! assert!((x[0] - 0.75).hypot(x[1] - 0.25) < 1e-12 && x[2] == 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # A penalty
//!
//! Raise the strength τ in stages, and project at the end. A nonconvex set goes into `inside_nonconvex` in the same
//! way.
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
//! let solver = Solver::builder(Method::Auto).tolerance(1e-10).build()?;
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
//!
//! # A nonsmooth term
//!
//! The closure and L are as for `Projected`. The group lasso sets the weaker of two groups to zero.
//!
//! ```
//! use penalty::dc_core::{Method, Proximal, Solver, Workspace};
//! use penalty::prox::GroupL2;
//!
//! let target = [3.0, 4.0, 0.3, -0.4];
//! let s = |x: &[f64], slope: &mut [f64]| {
//!     (0..4).for_each(|j| slope[j] = x[j] - target[j]);
//!     slope.iter().map(|r| r * r / 2.0).sum()
//! };
//! let mut problem = Proximal::new(4, s, 1.0, GroupL2::new([(2, 1.0), (2, 1.0)])?)?;
//! let mut x = [0.0; 4];
//! Solver::builder(Method::Auto).build()?.run(&mut problem, &mut x, &mut Workspace::new())?;
//! assert!((x[0] - 2.4).hypot(x[1] - 3.2) < 1e-12 && x[2..] == [0.0, 0.0]);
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

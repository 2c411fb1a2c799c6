//! Minkowski gauges: value, subgradient, polar projection and Nesterov smoothing.
//!
//! The gauge of a compact convex set F with 0 inside is ρ(v) = inf {t ≥ 0 : v ∈ tF}: a norm, except that it need not be
//! symmetric. Each one here is a [`Gauge`], over `f64` or `f32`.
//!
//! ```
//! use gauges::{Chebyshev, Gauge};
//!
//! let v = [3.0, -4.0];
//! assert_eq!(Chebyshev.value(&v), 4.0);
//!
//! // The smoothed gauge lies just below, and has a gradient everywhere.
//! let mut gradient = [0.0; 2];
//! assert_eq!(Chebyshev.smoothed(&v, 0.5, &mut gradient), 3.75);
//! assert_eq!(gradient, [0.0, -1.0]);
//! ```
//!
//! # Which gauge
//!
//! Think of F as the places within reach in one unit of time. Then ρ(v) is the time to travel v.
//!
//! | To measure | Choose |
//! |---|---|
//! | Straight lines | [`Euclidean`] |
//! | Moves along one axis at a time | [`Manhattan`] |
//! | Moves along all axes at once, where the slowest decides | [`Chebyshev`] |
//! | Something between those, such as a fit to road distances | [`Lp`] |
//! | A speed that varies smoothly with direction, as in a wind or a current | [`Ellipsoid`] |
//! | Moves in a few given directions, each with its own speed | [`Polytope`] |
//! | Any of these, with a different cost along each axis | [`Scaled`] |
//!
//! Only an `Ellipsoid` or a `Polytope` can make the way back differ from the way out. The first three gauges are the
//! fastest. To add one, implement [`Gauge`] and test it with [`laws::check`].
//!
//! `Ellipsoid` needs the default feature `ellipsoid`, which compiles faer.

#![cfg_attr(not(feature = "ellipsoid"), allow(rustdoc::broken_intra_doc_links))]

mod chebyshev;
#[cfg(feature = "ellipsoid")]
mod ellipsoid;
mod error;
mod euclidean;
mod gauge;
#[doc(hidden)]
pub mod geometry;
pub mod laws;
mod lp;
mod manhattan;
mod polytope;
mod scaled;

pub use chebyshev::Chebyshev;
#[cfg(feature = "ellipsoid")]
pub use ellipsoid::Ellipsoid;
pub use error::{Error, InputError};
pub use euclidean::Euclidean;
pub use gauge::{Form, Gauge, Real};
pub use lp::Lp;
pub use manhattan::Manhattan;
pub use polytope::Polytope;
pub use scaled::Scaled;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

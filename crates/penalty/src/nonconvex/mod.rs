//! The sets that are not convex.

mod finite;
mod outside_ball;
mod sparse;
mod sphere;

pub use finite::FiniteSet;
pub use outside_ball::OutsideBall;
pub use sparse::Sparse;
pub use sphere::Sphere;

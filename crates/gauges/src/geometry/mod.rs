//! The geometry that this crate shares with `penalty`. It is not part of the public interface, and may change.

mod active_set;
mod balls;
mod basis;
mod constraints;
mod dual_newton;
mod face;
mod facets;
pub mod input;
mod line;
mod projection;
mod shrink;
mod simplex;
mod split;
pub mod vector;

pub use basis::Basis;
pub use constraints::Constraints;
pub use facets::facets;
pub(crate) use shrink::shrink_to_ellipsoid;
pub use simplex::{project_l1_ball, project_simplex};

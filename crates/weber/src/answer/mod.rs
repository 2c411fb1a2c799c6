//! The score, the verdict and the bound of a set of centres, whichever method found it.

mod bound;
mod costs;
mod found;
pub mod optimality;
mod score;
mod solution;

pub use bound::Bound;
pub(crate) use bound::{CountBound, LowerBound, is_sound};
pub use costs::{CostParts, FacilityCosts};
pub(crate) use found::Found;
pub(crate) use score::Network;
pub use solution::{Facility, Solution, Unserved};

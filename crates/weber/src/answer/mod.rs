//! What a set of centres is worth, whatever found it.

pub(crate) mod bound;
pub mod optimality;
pub(crate) mod score;
pub(crate) mod solution;

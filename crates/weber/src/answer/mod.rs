//! What a set of centres is worth, whatever found it.

pub mod optimality;
pub(crate) mod solution;

//! The ways to find centres. Each takes a problem, its own settings and a `Control`.

pub(crate) mod aggregate;
pub(crate) mod bound;
pub mod paper;
pub(crate) mod search;

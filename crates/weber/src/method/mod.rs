//! The ways to find centres. Each takes a problem, its own settings and a `Control`.

pub(crate) mod aggregate;
pub(crate) mod bound;
pub(crate) mod errand;
pub(crate) mod gap;
pub mod paper;
pub(crate) mod reach;
pub(crate) mod search;
pub(crate) mod sharing;
pub(crate) mod sites;

//! The single-facility problem under great-circle distance.

mod descent;
mod probe;
mod step;
mod survey;
#[cfg(test)]
mod tests;

pub(crate) use probe::Probe;
pub(crate) use step::{search_widely, solve, solve_locally};

//! The single-facility problem on land, which need not be convex.

mod cuts;
mod shore;
mod step;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use step::solve;
pub(crate) use walk::solve_locally;

#![doc = include_str!("../README.md")]

mod bound;
mod budget;
mod capacity;
mod costs;
mod cover;
mod delivery;
mod error;
mod interval;
mod lists;
mod nearest;
mod problem;
mod sides;
mod solution;
mod solver;
mod sum;
mod transport;
mod tuning;

pub use budget::{Progress, Status};

pub use costs::{Computed, Costs, Dense, Link, Sparse, UNSERVED};
pub use error::{Error, Obstacle};
pub use problem::{Objective, Problem};
#[doc(hidden)]
pub use sides::Sides;
pub use solution::{Exchange, Part, Sharing, Solution};
pub use solver::{Gap, Solver};
#[doc(hidden)]
pub use transport::Transport;

type Rng = rand_xoshiro::Xoshiro256PlusPlus;

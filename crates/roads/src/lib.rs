#![doc = include_str!("../README.md")]

mod adjacency;
mod components;
mod dimacs;
mod error;
mod graph;
mod map;
#[cfg(feature = "osm")]
pub mod osm;
mod paths;

pub use dimacs::{read_dimacs, read_dimacs_positions};
pub use error::Error;
pub use graph::{Direction, Edge, Graph};
use graph::{MAX_EDGES, MAX_NODES};
#[doc(hidden)]
pub use map::Road;
pub use map::{Joined, Line, Network, Position, Snap, Stop, Surface};
pub use paths::{NearestSite, PathCosts, nearest_sites, table};

//! Points, distances and regions. Nothing here optimises.

mod assignment;
mod checks;
mod cluster;
mod distance_index;
mod into_points;
pub(crate) mod matrix;
mod metric;
mod points;
mod power;
pub(crate) mod region;
pub(crate) mod simd;
pub(crate) mod single;
mod site;
pub(crate) mod sphere;
mod storage;
mod vector;

pub use checks::MAX_MAGNITUDE;
pub use into_points::IntoPoints;
pub use points::Points;

pub(crate) use assignment::{Assignment, CHUNK, Partition, Screen, distance_table};
pub(crate) use checks::{check_rows, in_range};
pub(crate) use cluster::Cluster;
pub(crate) use distance_index::DistanceIndex;
pub(crate) use metric::tangent::{MAX_AXES, Tangent};
pub(crate) use metric::{Kernel, Kind, Metric, flatten, shape};
pub(crate) use points::rows;
pub(crate) use power::power;
pub(crate) use simd::{LANES, Lanes, NO_SIGN, Vector, with_simd};
pub(crate) use site::Site;
pub(crate) use vector::{distance, distance_squared, dot, norm, unit_vector};

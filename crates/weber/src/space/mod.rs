//! Points, distances and regions. Nothing here optimises.

mod assignment;
mod cluster;
mod distance_index;
mod metric;
mod points;
mod power;
pub(crate) mod region;
pub(crate) mod rows;
pub(crate) mod simd;
pub(crate) mod single;
mod site;
pub(crate) mod sphere;
mod storage;
mod vector;

pub use points::{IntoPoints, MAX_MAGNITUDE, Points};

pub(crate) use assignment::{Assignment, CHUNK, Partition, distance_table};
pub(crate) use cluster::Cluster;
pub(crate) use distance_index::DistanceIndex;
pub(crate) use metric::tangent::{MAX_AXES, Tangent};
pub(crate) use metric::{Kernel, Kind, Metric, flatten, shape};
pub(crate) use points::{check_rows, in_range, rows};
pub(crate) use power::power;
pub(crate) use simd::{LANES, Lanes, NO_SIGN, Vector, with_simd};
pub(crate) use site::Site;
pub(crate) use vector::{distance, distance_squared, dot, norm, unit_vector};

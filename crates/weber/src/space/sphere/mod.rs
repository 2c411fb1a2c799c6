//! Great-circle distance: places as unit vectors.

mod degrees;
pub(crate) mod place;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub(crate) use degrees::{check_degrees, sin_cos, to_degrees, to_rough_degrees, to_vector, to_vectors};

/// The unit of great-circle distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Unit {
    /// Kilometres.
    #[default]
    Kilometers,
    /// International miles of 1.609344 km.
    Miles,
}

impl Unit {
    /// The Earth's mean radius, 6371.0088 km, in this unit.
    pub fn earth_radius(self) -> f64 {
        match self {
            Self::Kilometers => 6371.0088,
            Self::Miles => 6371.0088 / 1.609344,
        }
    }
}

//! A network with positions, and what they mean.

use std::sync::Arc;

use roads::{Network, Position};
use weber_formats::Crs;
use weber_formats::system::in_degrees;

use crate::Dataset;

const METERS_PER_MILE: f64 = 1609.344;

/// A network, and what its coordinates mean.
#[derive(Clone, Debug)]
pub(crate) struct RoadMap {
    pub(crate) network: Arc<Network>,
    pub(crate) system: Option<Crs>,
    /// The metres in the network's unit of length, if that is known.
    pub(crate) meters: Option<f64>,
    /// The credit that a picture of it must carry.
    pub(crate) credit: Option<&'static str>,
}

impl RoadMap {
    /// The symbol of the unit in which the user gives and reads lengths, and the network's units in one of those.
    pub(crate) fn length_unit(&self, is_miles: bool) -> (&'static str, f64) {
        length_unit(self.meters, is_miles)
    }
}

pub(crate) fn length_unit(meters: Option<f64>, is_miles: bool) -> (&'static str, f64) {
    match meters {
        Some(meters) if is_miles => ("mi", METERS_PER_MILE / meters),
        Some(1000.0) => ("km", 1.0),
        Some(1.0) => ("m", 1.0),
        Some(0.3047..0.3049) => ("ft", 1.0),
        _ => ("", 1.0),
    }
}

/// DIMACS gives longitude and latitude in millionths of a degree.
pub(crate) const MILLIONTHS: f64 = 1e6;

/// Whether the `positions` of a DIMACS graph are on the Earth. They are if the demand is, or if there are no
/// coordinates of demand to go by and they look like millionths of a degree.
pub(crate) fn is_on_earth(positions: &[Position], demand: Option<&Dataset>) -> bool {
    positions.iter().all(|position| in_degrees(&position.map(|value| value / MILLIONTHS)))
        && match demand.filter(|demand| !demand.columns().is_empty()) {
            Some(demand) => demand.is_degrees(),
            None => positions.iter().flatten().any(|value| value.abs() > MILLIONTHS),
        }
}

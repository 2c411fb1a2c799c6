//! Builds a network from lines, on the Earth or on a plane.

use rayon::prelude::*;
use roads::{Line, Network, Position, Surface};
use weber_formats::{Crs, Notes};

use super::map::{RoadMap, length_unit};
use super::options::RoadOptions;
use crate::read::road_error;
use crate::{Error, Location};

/// The speed between a position and the road, in km/h.
const LEG_SPEED: f64 = 15.0;

/// Vertices are the same if they round to the same multiple of this: about a tenth of a millimetre in degrees, or this
/// fraction of the extent on a plane. That absorbs the last digits, in which programs differ.
const PRECISION: f64 = 1e-9;

/// The lines of a layer, before it is decided how their lengths are measured.
#[derive(Debug)]
pub(super) struct Lines {
    /// The vertices of all lines, one line after another.
    pub(super) positions: Vec<Position>,
    /// Each line's row, and its number of vertices.
    pub(super) parts: Vec<(usize, usize)>,
    /// Each row's speed in km/h, if trips are measured by their time.
    pub(super) speeds: Option<Vec<f64>>,
    /// Whether each row is open forwards and backwards.
    pub(super) open: Vec<[bool; 2]>,
}

impl Lines {
    /// The network of the layer `name`, and the symbol of its unit of travel.
    pub(super) fn network(
        &self,
        name: &str,
        system: Option<Crs>,
        degrees: bool,
        options: &RoadOptions,
        notes: &mut Notes,
    ) -> Result<(RoadMap, &'static str), Error> {
        let meters = if degrees { Some(1000.0) } else { system.as_ref().and_then(Crs::meters_per_unit) };
        if options.miles && meters.is_none() {
            let cause = format!("--miles needs the unit of {name}, which declares no reference system");
            return Err(Error::Conflict(cause));
        } else if self.speeds.is_some() && meters.is_none() {
            let text = "it declares no reference system, so --speed takes its coordinates to be metres";
            notes.warn(&Location::new(name), text);
        }
        let (length, size) = length_unit(meters, options.miles);
        let rate = |speed: Option<f64>| speed.map_or(size.recip(), |speed| 0.06 * meters.unwrap_or(1.0) / speed);
        let (vertices, mut indices) = shared_vertices(&self.positions, degrees);
        let line = |&(row, count): &(usize, usize)| {
            let speed = self.speeds.as_ref().map(|speeds| speeds[row]);
            let [forward, backward] = self.open[row].map(|is_open| if is_open { rate(speed) } else { f64::INFINITY });
            let mut own = Vec::from_iter(indices.by_ref().take(count));
            own.dedup();
            // Where speeds are known, the faster roads are the more important ones on a map.
            Line::new(own, forward, backward).rank(speed.map_or(0, |speed| (speed / LEG_SPEED * 1.1).min(7.0) as u8))
        };
        let lines = Vec::from_iter(self.parts.iter().map(line));
        let surface = if degrees { Surface::Earth } else { Surface::Plane };
        let leg_cost = rate(self.speeds.as_ref().map(|_| LEG_SPEED));
        let network = Network::from_lines(surface, &vertices, &lines, leg_cost).map_err(|it| road_error(name, it))?;
        let system = system.or_else(|| degrees.then(|| Crs::from_epsg(4326)));
        let map = RoadMap { network: network.into(), system, meters, credit: None };
        Ok((map, if self.speeds.is_some() { "min" } else { length }))
    }
}

/// The distinct vertices, and the index among them of each of the `positions`.
fn shared_vertices(positions: &[Position], degrees: bool) -> (Vec<Position>, impl Iterator<Item = u32> + use<>) {
    let reach = |it: &Position| (it[0] - positions[0][0]).abs().max((it[1] - positions[0][1]).abs());
    let extent = positions.iter().map(reach).fold(f64::MIN_POSITIVE, f64::max);
    // A power of ten puts coordinates that were rounded in the middle of a step.
    let step = if degrees { PRECISION } else { 10_f64.powf((PRECISION * extent).log10().floor()) };
    let key = |at: u32| positions[at as usize].map(|value| ((value / step).round() + 0.0).to_bits());
    let mut order = Vec::from_iter((0..positions.len() as u32).map(|at| (key(at), at)));
    order.par_sort_unstable();
    let (mut vertices, mut indices) = (Vec::new(), vec![0; positions.len()]);
    for same in order.chunk_by(|a, b| a.0 == b.0) {
        same.iter().for_each(|it| indices[it.1 as usize] = vertices.len() as u32);
        vertices.push(positions[same[0].1 as usize]);
    }
    (vertices, indices.into_iter())
}

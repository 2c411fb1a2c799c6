//! Converts positions between the demand's coordinates and those of a road map.

use roads::{Graph, Network, Position, Surface};
use weber_formats::Crs;
use weber_formats::system::{Target, in_degrees, reproject};

use crate::read::{MILLIONTHS, RoadMap, is_on_earth, road_error};
use crate::{Dataset, Error, Location};

/// A map, and how the demand's coordinates relate to it.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    source: String,
    pub(crate) map: RoadMap,
    /// The demand's reference system, if both are known and differ.
    other_system: Option<Crs>,
    is_north_first: bool,
}

impl Frame {
    pub(super) fn new(source: &str, map: RoadMap, demand: &Dataset) -> Self {
        let own = demand.system().filter(|own| map.system.as_ref().is_some_and(|system| system != own));
        Self { source: source.into(), map, other_system: own, is_north_first: demand.is_north_first() }
    }

    /// Rows in the demand's coordinates, as positions on the map. Also returns any warning about the conversion.
    pub(super) fn to_map(&self, rows: &[[f64; 2]]) -> Result<(Vec<Position>, Option<String>), Error> {
        let mut positions = Vec::from_iter(rows.iter().map(|&row| self.oriented(row)));
        let warning = self.convert(&mut positions, self.other_system.as_ref(), self.map.system.as_ref())?;
        // The conversion's message assumes that its target is the demand.
        Ok((positions, warning.map(|text| text.replace("the demand's", "the network's"))))
    }

    /// Positions on the map, in the demand's coordinates.
    pub(crate) fn to_demand(&self, mut positions: Vec<Position>) -> Result<Vec<[f64; 2]>, Error> {
        self.convert(&mut positions, self.map.system.as_ref(), self.other_system.as_ref())?;
        Ok(positions.into_iter().map(|position| self.oriented(position)).collect())
    }

    fn oriented(&self, [first, second]: [f64; 2]) -> [f64; 2] {
        if self.is_north_first { [second, first] } else { [first, second] }
    }

    fn convert(
        &self,
        positions: &mut [Position],
        from: Option<&Crs>,
        to: Option<&Crs>,
    ) -> Result<Option<String>, Error> {
        let Some((from, to)) = from.zip(to) else { return Ok(None) };
        let target = Target::new(Some(to), to.is_geographic(), &[], &[]);
        reproject(positions, Some(from), &target).map_err(|fault| Location::new(&self.source).error(fault))
    }
}

/// The map of a DIMACS graph, whose file does not say what its coordinates are.
pub(super) fn map_of_graph(
    source: &str,
    graph: Graph,
    mut positions: Vec<Position>,
    demand: Option<&Dataset>,
) -> Result<RoadMap, Error> {
    let are_degrees = positions.iter().all(in_degrees) && positions.iter().flatten().any(|value| value.fract() != 0.0);
    let is_on_earth = is_on_earth(&positions, demand);
    if is_on_earth && !are_degrees {
        positions.iter_mut().flatten().for_each(|value| *value /= MILLIONTHS);
    }
    let surface = if is_on_earth { Surface::Earth } else { Surface::Plane };
    let network = Network::from_graph(surface, graph, positions).map_err(|error| road_error(source, error))?;
    Ok(RoadMap { network: network.into(), system: None, meters: is_on_earth.then_some(1000.0), credit: None })
}

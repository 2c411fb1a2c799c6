//! Graphs that have costs of their own and numbered nodes: those of DIMACS, and OR-Library's p-median instances.

use roads::Position;
use std::collections::BTreeMap;
use weber_formats::system::in_degrees;

use roads::{Edge, Graph};
use weber_formats::format::orlib::{Instance, Trips};
use weber_formats::{Input, Notes};

use super::options::Kind;
use super::{NodeIds, RoadFile, RoadOptions, Roads, road_error};
use crate::{Dataset, Error, Fault, Location};

pub(super) fn dimacs(input: Input, options: &RoadOptions, mut notes: Notes) -> Result<RoadFile, Error> {
    options.check(&input.name, Kind::Graph)?;
    let graph = roads::read_dimacs(&String::from_utf8_lossy(&input.bytes)).map_err(|it| road_error(&input.name, it))?;
    let positions = |bytes: Vec<u8>| {
        let positions = roads::read_dimacs_positions(&String::from_utf8_lossy(&bytes), graph.nodes());
        positions.map_err(|error| road_error(&format!("the .co file of {}", input.name), error))
    };
    let positions = input.sibling("co")?.map(positions).transpose()?;
    notes.detected.push(if positions.is_some() { "DIMACS, with coordinates" } else { "DIMACS" }.into());
    let (ids, roads) = (Some(NodeIds::Numbered(graph.nodes())), Roads::Graph(graph.into(), positions));
    Ok(RoadFile { ids, ..RoadFile::new(input.name, options.clone(), roads, "", notes) })
}

pub(super) fn instance(instance: Instance, options: &RoadOptions, notes: Notes) -> Result<RoadFile, Error> {
    let Instance { name, sites, trips, facilities, .. } = instance;
    let Trips::Edges(edges) = trips else {
        let fault =
            Fault::Unsupported { kind: "an instance without a graph", advice: "give it in place of the demand" };
        return Err(Location::new(&name).error(fault));
    };
    options.check(&name, Kind::Graph)?;
    let roads = Roads::Graph(graph_of_instance(sites, &edges).map_err(|it| road_error(&name, it))?.into(), None);
    let ids = Some(NodeIds::Numbered(sites));
    Ok(RoadFile { ids, facilities, ..RoadFile::new(name, options.clone(), roads, "", notes) })
}

/// The graph of a p-median instance. Its published optima assume that a repeated edge takes its last length.
pub(in crate::read) fn graph_of_instance(nodes: usize, edges: &[(usize, usize, f64)]) -> Result<Graph, roads::Error> {
    let last_lengths = BTreeMap::from_iter(edges.iter().map(|&(a, b, length)| ((a.min(b), a.max(b)), length)));
    Graph::new(
        nodes,
        last_lengths.into_iter().map(|((a, b), length)| Edge::two_way(a as u32, b as u32, length)).collect(),
    )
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

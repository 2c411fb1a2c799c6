//! Graphs that have costs of their own and numbered nodes: those of DIMACS, and OR-Library's p-median instances.

use weber_formats::format::orlib::{Instance, Trips};
use weber_formats::{Input, Notes};

use super::options::Kind;
use super::{NodeIds, RoadFile, RoadOptions, Roads};
use crate::read::graph::{graph_of_instance, road_error};
use crate::{Error, Fault, Location};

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

//! A road network that has been read.

use std::path::PathBuf;
use std::sync::Arc;

use roads::{Graph, Position};
use weber_formats::Notes;

use super::ids::NodeIds;
use super::lines::Lines;
use super::map::{RoadMap, is_on_earth};
use super::options::RoadOptions;
use crate::Error;
use crate::read::{Centers, Dataset, ReadOptions, Source, read_candidates, read_sites};

/// A road network that has been read, for [`Setup::with_roads`](crate::Setup::with_roads).
#[derive(Clone, Debug)]
pub struct RoadFile {
    pub(crate) source: String,
    /// With the defaults that were applied.
    pub(crate) options: RoadOptions,
    pub(crate) roads: Roads,
    /// The ids of the nodes, if rows can name them.
    pub(crate) ids: Option<NodeIds>,
    /// The symbol of the unit of travel, or nothing if it is not known.
    pub(crate) unit: &'static str,
    /// The number of facilities that an instance states.
    pub(crate) facilities: Option<usize>,
    pub(crate) notes: Notes,
    /// The lines of a layer that was taken to be in degrees only because its coordinates are in their range.
    pub(super) undeclared: Option<Arc<Lines>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Roads {
    Map(RoadMap),
    /// A graph, perhaps with coordinates whose meaning depends on the demand.
    Graph(Arc<Graph>, Option<Vec<Position>>),
}

impl RoadFile {
    pub(super) fn new(source: String, options: RoadOptions, roads: Roads, unit: &'static str, notes: Notes) -> Self {
        Self { source, options, roads, ids: None, unit, facilities: None, notes, undeclared: None }
    }

    /// The name of the file.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// Whether its nodes have ids, by which points and sites may name them. If so, read the demand with
    /// [`ReadOptions::for_costs`].
    pub fn has_node_ids(&self) -> bool {
        self.ids.is_some()
    }

    /// Reads candidates or facilities on this network. They have coordinates, ids of nodes or both, as it allows.
    pub fn read_sites(
        &self,
        source: impl Into<Source>,
        demand: Option<&Dataset>,
        options: &ReadOptions,
    ) -> Result<Centers, Error> {
        match (&self.roads, demand) {
            (Roads::Map(_), Some(demand)) => read_candidates(source, demand, options),
            // The demand will be placed at its nodes, so the sites are read in the network's coordinates.
            (Roads::Graph(_, Some(positions)), _) if demand.is_none_or(|demand| demand.columns().is_empty()) => {
                let nowhere = Dataset::new(weber::Points::without_coordinates(1)?)?;
                read_sites(source, Some(&nowhere.located_at(&[[0.0; 2]], is_on_earth(positions, None))?), options)
            }
            _ => read_sites(source, demand, options),
        }
    }

    /// The network as it is meant beside this `demand`: a layer that declares no reference system is on a plane if the
    /// demand is on one and declares none either.
    pub(crate) fn for_demand(mut self, demand: Option<&Dataset>) -> Result<Self, Error> {
        let is_planar = demand.is_some_and(|demand| !demand.is_geographic() && demand.system.is_none());
        if let Some(lines) = self.undeclared.take().filter(|_| is_planar) {
            let (map, unit) = lines.network(&self.source, None, false, &self.options, &mut self.notes)?;
            (self.roads, self.unit) = (Roads::Map(map), unit);
        }
        Ok(self)
    }

    /// The number of facilities, if the file is an instance from OR-Library.
    pub fn k(&self) -> Option<usize> {
        self.facilities
    }

    /// Warnings to show to the user. Control characters are escaped.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }

    pub(crate) fn files(&self) -> &[PathBuf] {
        &self.notes.files
    }
}

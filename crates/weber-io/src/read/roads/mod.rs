//! Road networks: OpenStreetMap, layers of lines, tables of edges, and the graphs of DIMACS and OR-Library.

mod edges;
mod graphs;
mod layer;
mod oneway;
mod options;
mod osm;

use std::path::PathBuf;
use std::sync::Arc;

use roads::{Graph, Network, Position};
use weber_formats::format::{self, NetworkFormat, Opened};
use weber_formats::ids::Ids;
use weber_formats::table::ScanSettings;
use weber_formats::{Content, Crs, Notes, Options, Role};

pub(super) use graphs::graph_of_instance;
pub(crate) use graphs::{MILLIONTHS, is_on_earth};
pub use options::{Direction, Mode, RoadOptions, Travel};

use super::open::content;
use super::{Centers, Dataset, ReadOptions, Source, SourceRows, read_candidates, read_sites};
use crate::{Error, Fault, Location};

const METERS_PER_MILE: f64 = 1609.344;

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
    undeclared: Option<Arc<layer::Lines>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Roads {
    Map(RoadMap),
    /// A graph, perhaps with coordinates whose meaning depends on the demand.
    Graph(Arc<Graph>, Option<Vec<Position>>),
}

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

#[derive(Clone, Debug)]
pub(crate) enum NodeIds {
    /// This many nodes are numbered from 1.
    Numbered(usize),
    Named(Arc<Ids>),
}

impl NodeIds {
    pub(crate) fn node(&self, id: &str) -> Option<u32> {
        let id = without_zero_decimals(id);
        match self {
            Self::Numbered(count) => id.parse::<u32>().ok()?.checked_sub(1).filter(|&node| (node as usize) < *count),
            Self::Named(ids) => ids.place(id).map(|node| node as u32),
        }
    }

    /// It is empty for a node that was added to the network.
    pub(crate) fn id(&self, node: u32) -> String {
        match self {
            Self::Numbered(count) if (node as usize) < *count => (node + 1).to_string(),
            Self::Numbered(_) => String::new(),
            Self::Named(ids) => ids.distinct.get(node as usize).cloned().unwrap_or_default(),
        }
    }
}

/// An id such as `7.0` as `7`. Data frames write whole numbers so, once their column has had a missing value.
fn without_zero_decimals(id: &str) -> &str {
    let is_whole =
        |(whole, decimals): &(&str, &str)| whole.parse::<i64>().is_ok() && decimals.bytes().all(|it| it == b'0');
    id.split_once('.').filter(is_whole).map_or(id, |(whole, _)| whole)
}

impl RoadFile {
    fn new(source: String, options: RoadOptions, roads: Roads, unit: &'static str, notes: Notes) -> Self {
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
        match self.undeclared.take().filter(|_| is_planar) {
            Some(lines) => lines.network(self.source, None, false, self.options, self.notes),
            None => Ok(self),
        }
    }

    /// The number of facilities, if the file is an instance from OR-Library.
    pub fn facilities(&self) -> Option<usize> {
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

impl RoadMap {
    /// The symbol of the unit in which the user gives and reads lengths, and the network's units in one of those.
    pub(crate) fn length_unit(&self, is_miles: bool) -> (&'static str, f64) {
        length_unit(self.meters, is_miles)
    }
}

fn length_unit(meters: Option<f64>, is_miles: bool) -> (&'static str, f64) {
    match meters {
        Some(meters) if is_miles => ("mi", METERS_PER_MILE / meters),
        Some(1000.0) => ("km", 1.0),
        Some(1.0) => ("m", 1.0),
        Some(0.3047..0.3049) => ("ft", 1.0),
        _ => ("", 1.0),
    }
}

/// Reads a road network in any of the formats of `docs/roads.md`, on the current `rayon` pool. Of the demand's
/// `reading` options, only the encoding and the decimal mark apply.
pub fn read_roads(source: impl Into<Source>, options: &RoadOptions, reading: &ReadOptions) -> Result<RoadFile, Error> {
    let (source, mut notes) = (source.into().inner, Notes::default());
    if let Some((NetworkFormat::OpenStreetMap, file)) = source.open_network() {
        notes.files = source.files();
        return osm::read(source.name(), std::io::BufReader::new(file), options, notes);
    }
    // The names of roads are not used, so assume an encoding instead of warning about it.
    let formats = reading.for_other_file().for_formats();
    let formats =
        Options { fallback_encoding: formats.fallback_encoding.or(Some(encoding_rs::WINDOWS_1252)), ..formats };
    let content = match format::open(source, Role::Roads, &formats, &mut notes)? {
        Opened::Network(NetworkFormat::OpenStreetMap, input) => {
            return osm::read(&input.name, std::io::Cursor::new(&input.bytes), options, notes);
        }
        Opened::Network(NetworkFormat::Dimacs, input) => return graphs::dimacs(input, options, notes),
        Opened::Instance(instance) => return graphs::instance(instance, options, notes),
        opened => content(opened, Role::Roads, &mut notes)?.0,
    };
    let wants_lines = options.cost_columns.is_empty();
    let (mut geometry, mut has_columns, mut name) = (None, true, String::new());
    if let Content::Frame(named) = &content {
        (has_columns, name) = (!named.frame.names().is_empty(), named.name.clone());
        geometry = named.frame.geometry().map_err(|fault| Location::new(&name).reject(fault))?.filter(|_| wants_lines);
    }
    if let Some(geometry) = geometry.take_if(|_| !has_columns) {
        return layer::read(name, geometry, None, options, notes);
    }
    let rows = content.into_rows(Role::Costs, &formats, ScanSettings::DEFAULT, &mut notes)?;
    let name = rows.preview().source.clone();
    let rows = SourceRows::checked(rows, reading.decimal_mark(), &mut notes)?;
    if geometry.is_none() && wants_lines {
        geometry = layer::column_of_lines(&rows)?;
    }
    match geometry {
        Some(geometry) => layer::read(name, geometry, Some(&rows), options, notes),
        None => edges::read(name, &rows, options, notes),
    }
}

/// An error of the crate `roads`, about the file `source`.
pub(crate) fn road_error(source: &str, error: roads::Error) -> Error {
    Location::new(source).error(match error {
        roads::Error::Io(cause) => return Error::Open { file: source.into(), cause },
        roads::Error::Syntax { format, cause } => Fault::syntax(format, cause),
        roads::Error::Limit { what, limit } => Fault::Limit { what, limit: limit as u64 },
        error => Fault::invalid("the network cannot be used", error.to_string()),
    })
}

//! Road networks: OpenStreetMap, layers of lines, tables of edges, and the graphs of DIMACS and OR-Library.

mod edges;
mod file;
mod graphs;
mod ids;
mod layer;
mod lines;
mod map;
mod oneway;
mod options;
mod osm;

use weber_formats::format::{self, NetworkFormat, Opened};
use weber_formats::table::ScanSettings;
use weber_formats::{Content, Notes, Options, Role};

pub use file::RoadFile;
pub(crate) use file::Roads;
pub(crate) use ids::NodeIds;
pub(crate) use map::{MILLIONTHS, RoadMap, is_on_earth, length_unit};
pub use options::{Direction, Mode, RoadOptions, Travel};

use super::open::content;
use super::{ReadOptions, Source, SourceRows};
use crate::{Error, Location};

/// Reads a road network in any of the formats of `docs/roads.md`, on the current `rayon` pool. Of the demand's
/// `reading` options, only the encoding and the decimal mark apply.
pub fn read_roads(source: impl Into<Source>, options: &RoadOptions, reading: &ReadOptions) -> Result<RoadFile, Error> {
    let (source, mut notes) = (source.into().inner, Notes::default());
    if let Some((NetworkFormat::OpenStreetMap, file)) = NetworkFormat::open(&source) {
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

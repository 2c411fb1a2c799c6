//! Turns the tables and layers of `weber-formats` into demand, centres, regions, costs and roads, and reads model
//! files.

mod array;
mod assigned;
mod attributes;
mod centers;
pub(crate) mod costs;
mod crs;
mod dataset;
mod extend;
mod extract;
mod gazetteer;
mod graph;
mod instance;
mod join;
mod join_table;
mod limits;
mod model;
mod open;
mod options;
mod places;
mod region;
mod result;
mod roads;
mod routing;
mod source;
mod source_rows;
mod sum;
#[cfg(test)]
mod tests;
mod without_coordinates;

pub(crate) use attributes::{Attributes, find_column};
pub use centers::{Centers, read_candidates, read_centers, read_sites};
pub use costs::{CostTable, read_costs, stream_costs};
pub use crs::Crs;
pub(crate) use dataset::Assigned;
pub use dataset::Dataset;
pub use gazetteer::Gazetteer;
pub(crate) use graph::road_error;
pub use instance::Instance;
pub use join::read_join;
pub use join_table::JoinTable;
pub use model::{GaugeSpec, Model, SetSpec, read_model};
pub use options::{Decimal, Encoding, Header, InputFormat, ReadOptions, Separator};
pub use places::read_places;
pub use region::{RegionFile, read_region};
pub use roads::{Direction, Mode, RoadFile, RoadOptions, Travel, read_roads};
pub(crate) use roads::{MILLIONTHS, NodeIds, RoadMap, Roads, is_on_earth, length_unit};
pub use source::Source;
pub use source_rows::SourceRows;
pub(crate) use weber_formats::cell::is_value;

use std::sync::Arc;

use weber_formats::format::{self, Opened};
use weber_formats::frame::NamedFrame;
use weber_formats::table::ScanSettings;
use weber_formats::{Content, Notes, Role};

use crate::Error;
use extend::extend;
use extract::{Selection, extract};
use open::content;
use sum::sum;

/// Reads demand points, with their weights and names. Large text files are read on the current `rayon` pool.
///
/// `docs/input.md` says how columns are chosen, and `docs/formats.md` describes the formats.
pub fn read_demand(source: impl Into<Source>, options: &ReadOptions) -> Result<Dataset, Error> {
    read_demand_with(ScanSettings::DEFAULT, source.into(), options)
}

fn read_demand_with(settings: ScanSettings, source: Source, options: &ReadOptions) -> Result<Dataset, Error> {
    options.check()?;
    let options = &options.clone().keep_rows(options.keep_rows || options.extends() || options.assigned.is_some());
    // A large file is streamed first. If that fails, it is read whole, because only then can a message give the line
    // number.
    if !options.keep_rows
        && let Some((table, notes)) = format::open_streamed(&source.inner, &options.for_formats(), settings)
        && let Ok(dataset) = demand_in(Content::Table(table), options, settings, notes)
    {
        return Ok(dataset);
    }
    let mut notes = Notes::default();
    match format::open(source.inner, Role::Demand, &options.for_formats(), &mut notes)? {
        Opened::Instance(stated) => {
            let (instance, unweighted) = (Instance::new(stated)?, options.weight.is_none());
            let points = NamedFrame { name: instance.source().into(), frame: Arc::new(instance.point_table()) };
            let own = ReadOptions { unweighted, ..options.clone() }.for_costs(true);
            let dataset = demand_in(Content::Frame(points), &own, settings, notes)?;
            Ok(Dataset { instance: Some(instance), reading: options.flags(), ..dataset })
        }
        opened => demand_in(content(opened, Role::Demand, &mut notes)?.0, options, settings, notes),
    }
}

fn demand_in(
    content: Content,
    options: &ReadOptions,
    settings: ScanSettings,
    mut notes: Notes,
) -> Result<Dataset, Error> {
    let content = match content {
        Content::Array(array) if array::is_plain(&array, options) => return array::dataset(array, options, notes),
        content => content,
    };
    let rows = content.into_rows(Role::Demand, &options.for_formats(), settings, &mut notes)?;
    let own_position = |preview: &_| Selection::choose(preview, options).ok().filter(|own| !own.tentative);
    let (rows, spellings) = extend(rows, Role::Demand, options, &mut notes, own_position)?;
    let unjoined = options.joins.iter().find(|table| notes.joined.iter().all(|it| it.source != table.source()));
    let dataset = match options.for_costs {
        true => without_coordinates::read(rows, options, notes),
        false => extract(rows, Role::Demand, options, notes, |preview| Selection::choose(preview, options)),
    };
    let dataset = dataset.and_then(|dataset| assigned::read(dataset, options));
    dataset.and_then(|dataset| sum(dataset, options, &spellings)).map_err(|error| match (&error, unjoined) {
        // The column that is missing is in a table that could not be joined.
        (Error::Input { fault, .. }, Some(table)) if table.has_column_of(fault) => table.unmatched(),
        _ => error,
    })
}

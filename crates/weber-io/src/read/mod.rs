//! Turns the tables and layers of `weber-formats` into demand, centres, regions and costs, and reads model files.

mod array;
mod attributes;
mod centers;
pub(crate) mod costs;
mod crs;
mod dataset;
mod extract;
mod limits;
mod model;
mod open;
mod options;
mod region;
mod result;
mod source;
mod source_rows;
#[cfg(test)]
mod tests;
mod without_coordinates;

pub(crate) use attributes::{Attributes, Ids};
pub use centers::{Centers, read_candidates, read_centers, read_sites};
pub use costs::{CostTable, read_costs};
pub use crs::Crs;
pub use dataset::Dataset;
pub use model::{GaugeSpec, Model, SetSpec, read_model};
pub use options::{Decimal, Encoding, Header, InputFormat, ReadOptions, Separator};
pub use region::{RegionFile, read_region};
pub use source::Source;
pub use source_rows::SourceRows;
pub(crate) use weber_formats::cell::is_value;

use weber_formats::table::ScanSettings;
use weber_formats::{Content, Notes, Role, format};

use crate::Error;
use extract::{Selection, extract};
use open::open;

/// Reads demand points, with their weights and names. Large text files are read on the current `rayon` pool.
///
/// `docs/input.md` says how columns are chosen, and `docs/formats.md` describes the formats.
pub fn read_demand(source: impl Into<Source>, options: &ReadOptions) -> Result<Dataset, Error> {
    read_demand_with(ScanSettings::DEFAULT, source.into(), options)
}

fn read_demand_with(settings: ScanSettings, source: Source, options: &ReadOptions) -> Result<Dataset, Error> {
    options.check()?;
    // A large file is streamed first. If that fails, it is read whole, because only then can a message give the line
    // number.
    if !options.keep_rows
        && let Some((table, notes)) = format::open_streamed(&source.inner, &options.for_formats(), settings)
        && let Ok(dataset) = demand_in(Content::Table(table), options, settings, notes)
    {
        return Ok(dataset);
    }
    let mut notes = Notes::default();
    let (content, _) = open(source, Role::Demand, &options.for_formats(), &mut notes)?;
    demand_in(content, options, settings, notes)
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
    if options.for_costs {
        return without_coordinates::read(rows, options, notes);
    }
    extract(rows, Role::Demand, options, notes, |preview| Selection::choose(preview, options))
}

//! Reading: bytes become text, text of any format becomes a table, and a table becomes checked numbers.

mod archive;
mod centers;
mod content;
mod dataset;
mod encoding;
mod format;
pub(crate) mod frame;
pub(crate) mod geometry;
mod layer;
mod input;
mod limits;
mod lines;
mod model;
mod notes;
mod options;
mod part;
mod region;
mod source;
pub(crate) mod system;
mod table;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use centers::{Centers, read_centers};
pub use dataset::{Dataset, SourceRows};
pub use model::{GaugeSpec, Model, SetSpec, read_model};
pub use options::{Decimal, Encoding, Header, InputFormat, ReadOptions, Separator};
pub use region::{RegionFile, read_region};
pub use source::Source;

use crate::{Error, Fault};
use notes::{Notes, Role};
use table::{Layout, Pace, Selection};

/// Reads demand points, with their weights and names. Large text files are read on the current `rayon` pool.
///
/// `docs/input.md` describes the formats and how columns are chosen.
pub fn read_demand(source: impl Into<Source>, options: &ReadOptions) -> Result<Dataset, Error> {
    read_demand_at(Pace::FAST, source.into(), options)
}

fn read_demand_at(pace: Pace, source: Source, options: &ReadOptions) -> Result<Dataset, Error> {
    options.check()?;
    let choose = |layout: &Layout, geometry: &[usize]| Selection::choose(layout, geometry, options);
    // A large file is first read piece by piece. Only the whole text can say on which line something is wrong.
    if let Some((table, notes)) = format::abridged(&source, options, pace)
        && let Ok(dataset) = table.extract(options, pace, notes, choose)
    {
        return Ok(dataset);
    }
    let mut notes = Notes::default();
    format::open(source, Role::Demand, options, &mut notes)?
        .into_table(Role::Demand, &mut notes)?
        .extract(options, pace, notes, choose)
}

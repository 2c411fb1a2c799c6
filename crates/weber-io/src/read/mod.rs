//! Reading: bytes of any format become a table or a frame, and that becomes checked numbers.

mod archive;
mod attributes;
mod cell;
mod centers;
mod content;
mod cursor;
mod dataset;
mod encoding;
mod extract;
mod format;
pub(crate) mod frame;
mod framed;
pub(crate) mod geometry;
mod input;
mod kept;
mod layer;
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
pub(crate) mod travel;
mod unplaced;
mod vocabulary;

pub(crate) use attributes::{Attributes, Ids};
pub(crate) use cell::is_value;
pub use centers::{Centers, read_candidates, read_centers, read_sites};
pub use dataset::Dataset;
pub use kept::SourceRows;
pub use model::{GaugeSpec, Model, SetSpec, read_model};
pub use options::{Decimal, Encoding, Header, InputFormat, ReadOptions, Separator};
pub use region::{RegionFile, read_region};
pub use source::Source;
pub use travel::{CostTable, read_costs};

use crate::{Error, Fault};
use content::Content;
use extract::{Selection, extract};
use notes::{Notes, Role};
use table::Pace;

/// Reads demand points, with their weights and names. Large text files are read on the current `rayon` pool.
///
/// `docs/input.md` says how columns are chosen, and `docs/formats.md` describes the formats.
pub fn read_demand(source: impl Into<Source>, options: &ReadOptions) -> Result<Dataset, Error> {
    read_demand_at(Pace::FAST, source.into(), options)
}

fn read_demand_at(pace: Pace, source: Source, options: &ReadOptions) -> Result<Dataset, Error> {
    options.check()?;
    // A large file is first read piece by piece. Only the whole text can say on which line something is wrong.
    if let Some((table, notes)) = format::abridged(&source, options, pace)
        && let Ok(dataset) = demand_in(Content::Table(table), options, pace, notes)
    {
        return Ok(dataset);
    }
    let mut notes = Notes::default();
    demand_in(format::open(source, Role::Demand, options, &mut notes)?, options, pace, notes)
}

fn demand_in(content: Content, options: &ReadOptions, pace: Pace, mut notes: Notes) -> Result<Dataset, Error> {
    let rows = content.into_rows(Role::Demand, options, pace, &mut notes)?;
    if options.for_costs {
        return unplaced::read(rows, options, notes);
    }
    extract(rows, Role::Demand, options, notes, |outline| Selection::choose(outline, options))
}

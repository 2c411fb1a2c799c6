//! What the extraction needs of a table, whatever it is stored as.

use super::{Outline, Selection, Tally};
use crate::read::frame::Names;
use crate::read::kept::SourceRows;
use crate::read::{Decimal, Notes, Separator};
use crate::{Error, Location, Place};

/// Text in lines, or a frame.
pub(in crate::read) trait Rows {
    fn outline(&self) -> &Outline;

    /// What separates the cells, if they are all spelled out as text.
    fn separator(&self) -> Option<Separator>;

    /// Gives each tally the cells of its column, and reads the names.
    fn scan(&mut self, tallies: Vec<Tally>, selection: &Selection, notes: &mut Notes) -> Result<Scan, Error>;

    /// Where these rows of the last scan are in the user's file. They count from 0, and ascend.
    fn places(&self, rows: &[usize]) -> Vec<Place>;

    /// Warns of what was odd in the last scan, now that only these tallies are used.
    fn review(&self, _: &[Tally], _: &mut Notes) {}

    /// `error`, unless the format knows the cause behind it.
    fn blame(&self, error: Error) -> Error {
        error
    }

    /// Ends the reading, and gives every cell if they are `wanted`.
    fn finish(self: Box<Self>, wanted: bool, decimal: Option<Decimal>) -> Result<Option<SourceRows>, Error>;

    fn whole(&self) -> Location {
        Location::new(&self.outline().source)
    }

    fn location(&self, row: usize) -> Location {
        self.places(&[row]).into_iter().fold(self.whole(), Location::at)
    }
}

/// The columns that were read.
pub(in crate::read) struct Scan {
    pub tallies: Vec<Tally>,
    pub names: Names,
    /// Whether a row of totals follows, which has a place in the input but is no point.
    pub has_total: bool,
}

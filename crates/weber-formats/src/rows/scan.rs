//! The interface through which columns are read from a table, however it is stored.

use super::{ColumnReader, Preview, Records};
use crate::frame::Names;
use crate::ids::Ids;
use crate::{Decimal, Error, Location, Notes, Place, Separator};

/// The data rows of a text table or a frame.
pub trait Rows: Send + Sync {
    /// The column names and the first rows.
    fn preview(&self) -> &Preview;

    /// The separator, if every cell is stored as text.
    fn separator(&self) -> Option<Separator>;

    /// Feeds each reader the cells of its column, and reads the row names and the keys.
    fn scan(&self, readers: Vec<ColumnReader>, roles: &ColumnRoles, notes: &mut Notes) -> Result<Scan, Error>;

    /// The locations of these rows in the user's file. `rows` count from 0 and must ascend.
    fn places(&self, rows: &[usize]) -> Vec<Place>;

    /// Brings every cell into memory, for [`records`](Self::records).
    fn load(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// Every row, once the rows are [loaded](Self::load). Text is parsed, under the `decimal` mark, only if
    /// `with_numbers` is set.
    fn records(&self, decimal: Decimal, with_numbers: bool) -> Records<'_>;

    /// Fails if the numbers of a column cannot be known, as when its formulas were never calculated.
    fn check_numbers(&self, _column: usize) -> Result<(), Error> {
        Ok(())
    }

    /// Whether the rows are streamed, and a result or a message so far has depended on lines that were left out. The
    /// file must then be read whole.
    fn needs_whole_file(&self) -> bool {
        false
    }

    /// Warns about irregular rows that a scan has met, given the readers that are actually used.
    fn review(&self, _: &[ColumnReader], _: &mut Notes) {}

    /// Replaces `error` by a more specific one if the format knows the underlying cause.
    fn explain(&self, error: Error) -> Error {
        error
    }

    /// The location of the input as a whole.
    fn whole(&self) -> Location {
        Location::new(&self.preview().source).advising(&self.preview().advice)
    }

    /// The location of one row.
    fn location(&self, row: usize) -> Location {
        self.places(&[row]).into_iter().fold(self.whole(), Location::at)
    }

    /// These columns as text. With no columns, it only checks that every row can be split into cells.
    fn keys(&self, columns: &[usize]) -> Result<Vec<Ids>, Error> {
        let roles = ColumnRoles { keys: columns, ..ColumnRoles::default() };
        Ok(self.scan(Vec::new(), &roles, &mut Notes::default())?.keys)
    }
}

/// The result of a scan.
pub struct Scan {
    /// The number of rows that were scanned.
    pub rows: usize,
    /// The readers that were passed in, with their values.
    pub readers: Vec<ColumnReader>,
    /// The name of each row, if a column of names was chosen.
    pub names: Names,
    /// The text of each column of [`ColumnRoles::keys`].
    pub keys: Vec<Ids>,
    /// Whether the input ends with a row of totals, which counts as an input row but was not scanned.
    pub has_total: bool,
}

/// What the scanned columns are used for. Columns are given by their index.
#[derive(Clone, Copy, Default)]
pub struct ColumnRoles<'a> {
    /// The columns of coordinates, or of other numbers that must all be known.
    pub coordinates: &'a [usize],
    /// Whether the coordinates are only candidates, of which the numeric ones will be used.
    pub tentative: bool,
    /// The column of weights.
    pub weight: Option<usize>,
    /// The column that names the rows.
    pub name: Option<usize>,
    /// The columns to read as ids. No column may be listed twice.
    pub keys: &'a [usize],
}

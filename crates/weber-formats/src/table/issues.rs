//! Sheet cells whose values may be wrong. They matter only if the table uses them.

use crate::range::column_letters;

/// Why a cell's value may be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CellIssue {
    /// A formula that has never been calculated. Its cell is empty.
    Uncalculated,
    /// A formula saved as 0 while other formulas have values, in a workbook that requests recalculation.
    Stale,
    /// A number that is merged with the cell above, and is therefore counted again.
    Merged,
}

/// A cell with an issue. Its row counts from 1, and its column from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FlaggedCell {
    pub row: usize,
    pub column: usize,
    /// The column of the sheet in which the table starts.
    pub first_column: usize,
    pub issue: CellIssue,
}

impl FlaggedCell {
    /// The name that a spreadsheet gives the cell: `C4`.
    pub(super) fn name(self) -> String {
        format!("{}{}", column_letters(self.first_column + self.column), self.row)
    }
}

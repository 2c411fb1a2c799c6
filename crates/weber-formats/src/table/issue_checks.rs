//! Errors and warnings for the flagged cells that a table uses.

use std::ops::Range;

use super::issues::{CellIssue, FlaggedCell};
use super::text::Table;
use crate::{Error, Fault, Notes, Place};

impl Table {
    /// Reports an error or a warning for flagged cells within `data` that are in the `coordinates` or the `weight`
    /// column.
    pub(super) fn check_issues(
        &self,
        data: &Range<usize>,
        coordinates: &[usize],
        weight: Option<usize>,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let first = |issue: CellIssue, coordinates: &[usize]| {
            let is_used = |column: usize| weight == Some(column) || coordinates.contains(&column);
            self.flagged_among(data, issue).find(|cell| is_used(cell.column))
        };
        if let Some(cell) = first(CellIssue::Uncalculated, coordinates) {
            return Err(self.refuse(cell));
        }
        if let Some(cell) = first(CellIssue::Stale, coordinates) {
            let text = format!(
                "the formula in {} is saved as 0, and may never have been calculated; \
                 open the workbook in a spreadsheet and save it",
                cell.name()
            );
            notes.warn(&self.whole().at(Place::Row(cell.row)), text);
        }
        if let Some(cell) = first(CellIssue::Merged, &[]) {
            let text = format!("the cell {} is merged with the one above, so its weight is counted twice", cell.name());
            notes.warn(&self.whole().at(Place::Row(cell.row)), text);
        }
        Ok(())
    }

    /// If `error` reports missing rows or coordinates and the sheet has uncalculated formulas, reports those formulas
    /// instead.
    pub(crate) fn explain_by_formulas(&self, error: Error) -> Error {
        let Error::Input { fault, .. } = &error else { return error };
        match (&**fault, self.flagged.iter().find(|cell| cell.issue == CellIssue::Uncalculated)) {
            (Fault::NoRows | Fault::NoCoordinates { .. }, Some(&cell)) => self.refuse(cell),
            _ => error,
        }
    }

    /// Fails if `column` has an uncalculated formula within `data`.
    pub(super) fn check_calculated(&self, data: &Range<usize>, column: usize) -> Result<(), Error> {
        let found = self.flagged_among(data, CellIssue::Uncalculated).find(|cell| cell.column == column);
        found.map_or(Ok(()), |cell| Err(self.refuse(cell)))
    }

    pub(super) fn refuse(&self, cell: FlaggedCell) -> Error {
        self.whole().at(Place::Row(cell.row)).reject(Fault::Uncalculated { cell: cell.name() })
    }

    fn flagged_among(&self, data: &Range<usize>, issue: CellIssue) -> impl Iterator<Item = FlaggedCell> {
        // A row of only uncalculated formulas is absent from the text, so extend the range up to the neighbouring rows.
        let number = |index: Option<usize>| match self.places.get(index?) {
            Some((_, Place::Row(row))) => Some(*row),
            _ => None,
        };
        let index = |offset: usize| self.places.partition_point(|&(start, _)| start < offset);
        let above = number(index(data.start).checked_sub(1)).unwrap_or(0);
        let rows = above + 1..number(Some(index(data.end))).unwrap_or(usize::MAX);
        self.flagged.iter().copied().filter(move |cell| cell.issue == issue && rows.contains(&cell.row))
    }
}

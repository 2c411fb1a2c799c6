//! Converts the cells of a sheet to a table, filling in merged cells.

use std::collections::BTreeMap;

use super::header::{self, Merges, Row, Value};
use crate::limits::{COLUMNS, Limit};
use crate::table::{CellIssue, FlaggedCell, Grid, Table};
use crate::{Fault, Place};

/// The number of leading rows that are searched for a multi-row header.
const HEAD: usize = 32;

/// A workbook of any kind.
pub(super) trait Book {
    fn tabs(&self) -> Vec<Tab>;

    /// Passes the cells of a tab to `sheet` in row order. A merged range must be reported no later than its first cell.
    fn read(&mut self, tab: usize, sheet: &mut Sheet) -> Result<(), Fault>;
}

#[derive(Clone)]
pub(super) struct Tab {
    pub name: String,
    pub is_hidden: bool,
    /// False for a chart sheet.
    pub has_cells: bool,
}

/// A sheet that is being read. A position is `(row, column)`, both counted from 0.
pub(super) struct Sheet {
    kind: &'static str,
    grid: Grid,
    limit: Limit,
    /// A lower bound on the size in bytes of the cells so far.
    size: usize,
    previous: Option<(usize, usize)>,
    row: Row,
    /// The first rows, buffered until there are enough to find the header.
    head: Option<Vec<Row>>,
    merges: Merges,
    /// The merged cells that extend below the last written row, keyed by column, with the last row of each.
    open_merges: BTreeMap<usize, (usize, Value)>,
    flagged: Vec<FlaggedCell>,
}

impl Sheet {
    pub(super) fn new(kind: &'static str, limit: Limit) -> Self {
        Self {
            kind,
            grid: Grid::new(limit),
            limit,
            size: 0,
            previous: None,
            row: Row::default(),
            head: Some(Vec::new()),
            merges: Merges::new(),
            open_merges: BTreeMap::new(),
            flagged: Vec::new(),
        }
    }

    pub(super) fn merge(&mut self, first: (usize, usize), last: (usize, usize)) -> Result<(), Fault> {
        self.merges.insert(first, last);
        self.count_bytes(32)
    }

    pub(super) fn put(&mut self, position @ (row, column): (usize, usize), value: Value) -> Result<(), Fault> {
        if self.previous.replace(position) >= Some(position) {
            return Err(Fault::syntax(self.kind, format_args!("the cells of row {} are out of order", row + 1)));
        }
        COLUMNS.check(column + 1)?;
        self.count_bytes(Self::size(&value))?;
        if row != self.row.index {
            self.end_row(row)?;
        }
        self.row.cells.push((column, value));
        Ok(())
    }

    pub(super) fn flag(&mut self, (row, column): (usize, usize), issue: CellIssue) -> Result<(), Fault> {
        self.flagged.push(FlaggedCell { row: row + 1, column, first_column: 0, issue });
        self.count_bytes(size_of::<FlaggedCell>())
    }

    /// Treats every formula that is saved as 0 as never calculated.
    pub(super) fn mark_zeros_uncalculated(&mut self) {
        self.flagged
            .iter_mut()
            .filter(|cell| cell.issue == CellIssue::Stale)
            .for_each(|cell| cell.issue = CellIssue::Uncalculated);
    }

    /// The bytes that a cell counts towards the limit.
    pub(super) fn size(value: &Value) -> usize {
        if let Value::Text(text) = value { text.len() + 8 } else { 8 }
    }

    /// Fails if `size` more bytes would exceed the limit.
    pub(super) fn check_size(&self, size: usize) -> Result<(), Fault> {
        self.limit.check(self.size.saturating_add(size))
    }

    pub(super) fn finish(mut self, name: &str) -> Result<Table, Fault> {
        self.end_row(0)?;
        self.end_head()?;
        Ok(Table { flagged: self.flagged, ..self.grid.finish(name, None)? })
    }

    fn count_bytes(&mut self, size: usize) -> Result<(), Fault> {
        self.check_size(size).map(|()| self.size += size)
    }

    fn end_row(&mut self, next: usize) -> Result<(), Fault> {
        let cells = Vec::with_capacity(self.row.cells.len());
        let row = std::mem::replace(&mut self.row, Row { index: next, cells });
        match &mut self.head {
            _ if row.cells.is_empty() => Ok(()),
            None => self.write(row),
            Some(head) => {
                head.push(row);
                if head.len() < HEAD { Ok(()) } else { self.end_head() }
            }
        }
    }

    fn end_head(&mut self) -> Result<(), Fault> {
        let mut head = self.head.take().unwrap_or_default();
        if !self.merges.is_empty() {
            header::join(&mut head, &mut self.merges);
        }
        head.into_iter().try_for_each(|row| self.write(row))
    }

    fn write(&mut self, mut row: Row) -> Result<(), Fault> {
        if !self.merges.is_empty() {
            self.fill(&mut row)?;
        }
        self.grid.row(Place::Row(row.index + 1));
        row.cells.iter().try_for_each(|(column, value)| match value {
            Value::Number(number) => self.grid.number(*column, *number),
            Value::Text(text) => self.grid.text(*column, text),
        })
    }

    /// Copies into `row` the values of merged cells that extend into it from above.
    fn fill(&mut self, row: &mut Row) -> Result<(), Fault> {
        self.open_merges.retain(|_, (last, _)| *last >= row.index);
        let is_free = |column: &usize| row.cells.binary_search_by_key(column, |cell| cell.0).is_err();
        let taken = self.open_merges.iter().filter(|(column, _)| is_free(column));
        let taken: Vec<_> = taken.map(|(&column, (_, value))| (column, value.clone())).collect();
        for (column, value) in &row.cells {
            if let Some(&(last, _)) = self.merges.get(&(row.index, *column)).filter(|end| end.0 > row.index) {
                self.open_merges.insert(*column, (last, value.clone()));
            }
        }
        for (column, value) in taken {
            if matches!(value, Value::Number(number) if number != 0.0) {
                self.flag((row.index, column), CellIssue::Merged)?;
            }
            row.cells.push((column, value));
        }
        row.cells.sort_by_key(|cell| cell.0);
        Ok(())
    }
}

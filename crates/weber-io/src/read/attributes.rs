//! The non-coordinate columns of a table: ids, costs and loads.

use weber_formats::Decimal;
use weber_formats::fault::excerpt;
use weber_formats::ids::Ids;
use weber_formats::lines::trim;
use weber_formats::rows::{CellFault, ColumnReader, Quantity, Rows, Typed, first_fault, mixed_units, resolve_marks};
use weber_formats::vocabulary::key;

use super::{Dataset, SourceRows};
use crate::{Error, Fault};

/// A view of a table's source rows, for reading further columns from them.
#[derive(Clone, Copy)]
pub(crate) struct Attributes<'a> {
    pub(crate) rows: &'a SourceRows,
    /// The rows to ignore, in ascending order.
    pub(crate) skipped: &'a [usize],
}

impl Dataset {
    /// The source rows of the points, if they were kept. Rows that were summed are represented by the first.
    pub(crate) fn attributes(&self) -> Option<Attributes<'_>> {
        self.rows.as_ref().map(|rows| Attributes { rows, skipped: self.other_rows() })
    }
}

impl<'a> Attributes<'a> {
    pub(crate) fn header(&self) -> &'a [String] {
        self.rows.header()
    }

    /// The columns that have a usual name for ids, the most preferred first.
    pub(crate) fn usual_ids(self) -> impl Iterator<Item = usize> {
        ["site_id", "id", "site"].into_iter().filter_map(move |name| self.named(name))
    }

    /// The column with this name. An exact match is preferred; otherwise case and spaces are ignored.
    pub(crate) fn named(&self, wanted: &str) -> Option<usize> {
        named(self.header(), wanted)
    }

    /// The column with this name, or with this number counted from 1.
    pub(crate) fn asked(&self, wanted: &str) -> Result<usize, Error> {
        find_column(self.table(), wanted)
    }

    /// The table, for a scan of all its rows.
    pub(crate) fn table(&self) -> &'a dyn Rows {
        self.rows.inner.table()
    }

    /// Calls `each` with the index and the cells of every row that is not skipped.
    fn each(&self, mut each: impl FnMut(usize, &[Typed])) {
        let rows =
            self.rows.inner.records(false).enumerate().filter(|(row, _)| self.skipped.binary_search(row).is_err());
        rows.for_each(|(row, cells)| each(row, &cells));
    }

    /// Reads these columns as ids.
    pub(crate) fn ids(&self, columns: &[usize]) -> Vec<Ids> {
        let mut all = vec![Ids::default(); columns.len()];
        self.each(|_, cells| all.iter_mut().zip(columns).for_each(|(ids, &at)| ids.push(trim(&cells[at].0))));
        all
    }

    /// Reads these columns as non-negative numbers. An empty cell, or a placeholder such as `null` or `inf`, gets the
    /// value `blank`, and is an error if `blank` is `None`. A failed formula counts as blank only if `blank` is NaN,
    /// which marks a row to leave out.
    pub(crate) fn amounts(
        &self,
        columns: &[usize],
        what: &'static str,
        blank: Option<f64>,
        given: Option<Decimal>,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let table = self.table();
        columns.iter().try_for_each(|&column| table.check_numbers(column))?;
        let scan = |marks: &[Option<Decimal>]| {
            let reader = |(&at, &mark)| ColumnReader::new(at, Quantity::Weight, mark, false).with_blank(blank);
            let mut readers = Vec::from_iter(columns.iter().zip(marks).map(reader));
            self.each(|row, cells| {
                readers.iter_mut().for_each(|reader| match &cells[reader.column] {
                    (_, Some(number)) => reader.take_stored(*number, row),
                    (text, None) => reader.take(trim(text), row),
                });
            });
            readers
        };
        let refuse = |CellFault { row, column, fault }| -> Error {
            let fault = if let Fault::NegativeWeight { cell } = fault {
                Fault::Negative { what, cell, row: self.describe(row) }
            } else {
                fault
            };
            table.location(row).column(table.preview().describe(column)).error(fault)
        };
        let mut readers = scan(&vec![given; columns.len()]);
        first_fault(&readers).or_else(|| mixed_units(&readers)).map_or(Ok(()), |fault| Err(refuse(fault)))?;
        let marks =
            resolve_marks(&readers, self.rows.inner.separator(), self.rows.inner.shown_decimal()).map_err(refuse)?;
        if marks.misread {
            readers = scan(&Vec::from_iter(marks.columns.into_iter().map(Some)));
        }
        Ok(readers.into_iter().map(|reader| reader.values).collect())
    }

    /// The first few cells of a row, for a message.
    fn describe(&self, row: usize) -> String {
        let cells = self.rows.iter().nth(row).unwrap_or_default();
        excerpt(&cells[..cells.len().min(4)].join(", "))
    }
}

fn named(header: &[String], wanted: &str) -> Option<usize> {
    header.iter().position(|name| name == wanted).or_else(|| header.iter().position(|name| key(name) == key(wanted)))
}

/// The column of `table` with this name, or with this number counted from 1.
pub(crate) fn find_column(table: &dyn Rows, wanted: &str) -> Result<usize, Error> {
    let columns = table.preview().labels(0..table.preview().names.len());
    let numbered = || wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < columns.len());
    let found = named(&columns, wanted).or_else(numbered);
    found.ok_or_else(|| table.whole().error(Fault::NoColumn { wanted: wanted.into(), columns }))
}

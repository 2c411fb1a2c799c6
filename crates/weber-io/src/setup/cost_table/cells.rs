//! Reads the ids and the costs of a table, in the one scan that demand goes through too.

use weber_formats::fault::{List, excerpt};
use weber_formats::ids::Ids;
use weber_formats::rows::{
    CellFault, ColumnReader, ColumnRoles, Preview, Quantity, Rows, first_fault, mixed_units, resolve_marks,
};
use weber_formats::{Decimal, Notes, Separator};

use crate::{Error, Fault};

/// A table of costs that is still cells.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub(super) rows: &'a dyn Rows,
    pub(super) header: &'a [String],
    /// The decimal mark that the user gave.
    pub(super) decimal: Option<Decimal>,
}

/// The columns that were asked for.
pub(super) struct Scanned {
    pub(super) ids: Vec<Ids>,
    pub(super) costs: Vec<Vec<f64>>,
}

impl<'a> Cells<'a> {
    pub(super) fn preview(&self) -> &'a Preview {
        self.rows.preview()
    }

    /// Whether a column has no name.
    pub(super) fn is_unnamed(&self, column: usize) -> bool {
        self.header[column] == format!("column{}", column + 1)
    }

    /// The columns that have a name, or a value in their first rows. This excludes the empty margin of a sheet.
    pub(super) fn filled(&self) -> Vec<usize> {
        let is_filled = |&at: &usize| !self.is_unnamed(at) || self.preview().cells(at).any(|cell| !cell.is_empty());
        (0..self.header.len()).filter(is_filled).collect()
    }

    /// Reads the columns of `ids` and of `costs`. A blank cost is infinite.
    pub(super) fn scan(&self, ids: &[usize], costs: &[usize], notes: &mut Notes) -> Result<Scanned, Error> {
        let (rows, roles) = (self.rows, ColumnRoles { coordinates: costs, keys: ids, ..ColumnRoles::default() });
        let read = |marks: &[Option<Decimal>], notes: &mut Notes| {
            let reader =
                |(&at, &mark)| ColumnReader::new(at, Quantity::Cost, mark, false).with_blank(Some(f64::INFINITY));
            rows.scan(costs.iter().zip(marks).map(reader).collect(), &roles, notes)
        };
        let mut scan = read(&vec![self.decimal; costs.len()], notes)?;
        if let Some(mut cell) = first_fault(&scan.readers).or_else(|| mixed_units(&scan.readers)) {
            if let Fault::NegativeWeight { cell: text } = cell.fault {
                let row = Vec::from_iter(scan.keys.iter().take(3).map(|ids| ids.get(cell.row))).join(", ");
                cell.fault = Fault::Negative { what: "cost", cell: text, row: excerpt(&row) };
            }
            return Err(self.refuse(cell));
        }
        let separator = rows.separator().unwrap_or(Separator::Comma);
        let marks = resolve_marks(&scan.readers, separator, None).map_err(|cell| self.refuse(cell))?;
        // Three decimals are usual for costs, and a file with commas between its cells has decimal points.
        if let Some(CellFault { row, fault, .. }) = marks.assumed.filter(|_| separator != Separator::Comma) {
            notes.warn(&rows.location(row), format_args!("assumed a decimal point: {fault}"));
        }
        if marks.misread {
            drop(scan);
            scan = read(&Vec::from_iter(marks.columns.into_iter().map(Some)), &mut Notes::default())?;
        }
        // A short row of a matrix lacks its last costs, and nothing is shifted.
        if costs.len() == 1 {
            rows.review(&scan.readers, notes);
        }
        Ok(Scanned { ids: scan.keys, costs: scan.readers.into_iter().map(|reader| reader.values).collect() })
    }

    pub(super) fn refuse_empty(&self, ids: &Ids, column: usize) -> Result<(), Error> {
        let Some(row) = ids.place("").and_then(|_| ids.iter().position(str::is_empty)) else { return Ok(()) };
        let cause = format!("the id in the column {:?} is empty", self.header[column]);
        Err(self.rows.location(row).error(Fault::invalid("the costs", cause)))
    }

    fn refuse(&self, CellFault { row, column, fault }: CellFault) -> Error {
        self.rows.location(row).column(self.preview().describe(column)).error(fault)
    }

    pub(super) fn invalid(&self, cause: impl Into<String>) -> Error {
        self.rows.explain(self.rows.whole().reject(Fault::invalid("the costs", cause))).into()
    }

    pub(super) fn ambiguous(&self, what: &str) -> Error {
        let columns = List(self.header);
        self.invalid(format!("it is not clear {what}; name them with --cost-columns SITE,DEMAND,COST among {columns}"))
    }
}

//! A table with further columns, whose cells are looked up in another table.

use std::sync::Arc;

use crate::frame::{Cell, Column, Names};
use crate::ids::Ids;
use crate::lines::trim;
use crate::rows::{ColumnReader, ColumnRoles, Preview, Records, Rows, Scan, plain_number, typed};
use crate::{Crs, Decimal, Error, Fault, Location, Notes, Place, Separator};

/// The entry of a row for which the other table has none.
pub const NO_ENTRY: u32 = u32::MAX;

/// While a column is scanned, this stands for a blank cell that will be filled in.
const BLANK: f64 = f64::INFINITY;

/// A column of the other table.
#[derive(Clone, Debug)]
pub struct AddedColumn {
    /// Its name in the extended table.
    pub name: String,
    /// The name of the other table.
    pub source: String,
    /// One cell for each entry.
    pub cells: Arc<Column>,
    /// Why its numbers cannot be read, if so.
    pub fault: Option<(Location, Fault)>,
    /// The column of the extended table whose blank numbers it fills in, instead of becoming a column itself.
    pub fills: Option<usize>,
}

/// The columns of a base table, followed by added ones.
pub struct Extended {
    base: Box<dyn Rows>,
    /// For each row of the base, its entry in the other table, or [`NO_ENTRY`].
    entries: Vec<u32>,
    appended: Vec<AddedColumn>,
    filling: Vec<AddedColumn>,
    preview: Preview,
}

impl Extended {
    /// Adds `columns` to `base`. `entries` has the entry of each row.
    pub fn new(base: Box<dyn Rows>, entries: Vec<u32>, columns: Vec<AddedColumn>) -> Self {
        let (filling, appended) = columns.into_iter().partition(|column| column.fills.is_some());
        let mut rows = Self { preview: base.preview().clone(), base, entries, appended, filling };
        let sampled = rows.preview.sample.first().map_or(0, Column::len);
        for column in &rows.appended {
            let mut sample = Column::default();
            (0..sampled).for_each(|row| sample.push(rows.cell(column, row)));
            rows.preview.add_column(column.name.clone(), column.source.clone(), sample);
        }
        rows
    }

    /// Declares the appended columns, if there are any, to be the position, in this reference system.
    #[must_use]
    pub fn with_position(mut self, system: Option<Crs>) -> Self {
        if !self.appended.is_empty() {
            (self.preview.geometry, self.preview.system) = ((self.width()..self.preview.names.len()).collect(), system);
        }
        self
    }

    /// The number of columns in the base.
    fn width(&self) -> usize {
        self.base.preview().names.len()
    }

    fn cell<'a>(&self, column: &'a AddedColumn, row: usize) -> Cell<'a> {
        self.entries.get(row).map_or(Cell::Empty, |&entry| column.cells.cell(entry as usize))
    }

    fn filler(&self, column: usize) -> Option<&AddedColumn> {
        self.filling.iter().find(|it| it.fills == Some(column))
    }

    /// The text of an appended column in the first `rows` rows.
    fn texts(&self, column: usize, rows: usize) -> impl Iterator<Item = std::borrow::Cow<'_, str>> {
        let column = &self.appended[column - self.width()];
        (0..rows).map(move |row| typed(self.cell(column, row), Decimal::Point).0)
    }
}

impl Rows for Extended {
    fn preview(&self) -> &Preview {
        &self.preview
    }

    fn separator(&self) -> Option<Separator> {
        self.base.separator()
    }

    fn scan(&self, mut readers: Vec<ColumnReader>, roles: &ColumnRoles, notes: &mut Notes) -> Result<Scan, Error> {
        let is_own = |column: &usize| *column < self.width();
        let own_readers = readers.iter().filter(|it| is_own(&it.column)).map(|it| match self.filler(it.column) {
            Some(_) => it.clone().with_blank(Some(BLANK)),
            None => it.clone(),
        });
        let keys = Vec::from_iter(roles.keys.iter().copied().filter(is_own));
        let own_roles = ColumnRoles { name: roles.name.filter(is_own), keys: &keys, ..*roles };
        let mut scan = self.base.scan(own_readers.collect(), &own_roles, notes)?;
        let rows = scan.rows;

        let mut own_readers = scan.readers.into_iter();
        for reader in &mut readers {
            if is_own(&reader.column) {
                let blank = reader.blank;
                own_readers.next().into_iter().for_each(|own| *reader = own);
                if let Some(column) = self.filler(reader.column) {
                    reader.fill(BLANK, |row| self.cell(column, row).number().or(blank));
                }
            } else {
                self.check_numbers(reader.column)?;
                let column = &self.appended[reader.column - self.width()];
                (0..rows).for_each(|row| reader.take_cell(self.cell(column, row), row));
            }
        }
        if let Some(column) = roles.name.filter(|column| !is_own(column)) {
            scan.names = Names::default();
            self.texts(column, rows).for_each(|name| scan.names.push(&name));
        }
        let mut own_keys = scan.keys.into_iter();
        let key = |column: &usize| match is_own(column) {
            true => own_keys.next().unwrap_or_default(),
            false => Ids::of(self.texts(*column, rows)),
        };
        Ok(Scan { readers, keys: roles.keys.iter().map(key).collect(), ..scan })
    }

    fn places(&self, rows: &[usize]) -> Vec<Place> {
        self.base.places(rows)
    }

    fn load(&mut self) -> Result<(), Error> {
        self.base.load()
    }

    fn records(&self, decimal: Decimal, with_numbers: bool) -> Records<'_> {
        Box::new(self.base.records(decimal, with_numbers).enumerate().map(move |(row, mut cells)| {
            for (column, at) in self.filling.iter().filter_map(|column| Some((column, column.fills?))) {
                if trim(&cells[at].0).is_empty() {
                    cells[at] = typed(self.cell(column, row), decimal);
                }
            }
            cells.extend(self.appended.iter().map(|column| {
                let (text, number) = typed(self.cell(column, row), decimal);
                let number = number.or_else(|| with_numbers.then(|| plain_number(&text, decimal)).flatten());
                (text, number)
            }));
            cells
        }))
    }

    fn check_numbers(&self, column: usize) -> Result<(), Error> {
        let Some(index) = column.checked_sub(self.width()) else { return self.base.check_numbers(column) };
        self.appended[index].fault.clone().map_or(Ok(()), |(location, fault)| Err(location.reject(fault)))
    }

    fn review(&self, readers: &[ColumnReader], notes: &mut Notes) {
        self.base.review(readers, notes);
    }

    fn explain(&self, error: Error) -> Error {
        self.base.explain(error)
    }
}

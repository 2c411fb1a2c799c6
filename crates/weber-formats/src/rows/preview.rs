//! What is known about a table before it is scanned: its column names and its first rows.

use std::borrow::Cow;

use super::{ColumnReader, Quantity, typed};
use crate::cell::{Kind, KindCounts, angle, decimals, split_currency};
use crate::fault::excerpt;
use crate::frame::{Cell, Column};
use crate::lines::trim;
use crate::range::Address;
use crate::vocabulary::{INDEX, is};
use crate::{Crs, Decimal};

/// The number of leading rows from which columns are chosen, in every format.
pub const SAMPLE: usize = 400;

/// A table's column names and first rows.
#[derive(Clone, Default)]
pub struct Preview {
    /// The name of the input, for messages.
    pub source: String,
    /// One name for each column, empty where it has none.
    pub names: Vec<String>,
    /// Whether the names come from the input.
    pub has_header: bool,
    /// The first cells of each column.
    pub sample: Vec<Column>,
    /// The counts of numbers and text in each column of the sample.
    pub counts: Vec<KindCounts>,
    /// The columns that the format itself declares to be coordinates.
    pub geometry: Vec<usize>,
    /// The reference system of those columns, or the one that a result file declares.
    pub system: Option<Crs>,
    /// Whether the format defines the meaning of every column, so that no heuristic warnings apply.
    pub is_fixed: bool,
    /// Whether the first column names the rows, whatever it holds.
    pub has_row_names: bool,
    /// For each of the columns at the end that come from other tables, the name of that table.
    pub added: Vec<String>,
    /// How to write a range of the table's cells, if it is in a sheet or a text file.
    pub address: Option<Address>,
    /// A sentence to add to any error in the table, or nothing.
    pub advice: String,
}

impl Preview {
    pub(crate) fn new(source: &str, names: Vec<String>, sample: Vec<Column>) -> Self {
        let counts = sample.iter().map(count).collect();
        Self { source: source.into(), names, has_header: true, sample, counts, ..Self::default() }
    }

    pub(crate) fn add_column(&mut self, name: String, source: String, sample: Column) {
        self.names.push(name);
        self.counts.push(count(&sample));
        self.sample.push(sample);
        self.added.push(source);
    }

    /// The text of each cell in a column's sample.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = Cow<'_, str>> + Clone {
        let cells = &self.sample[column];
        (0..cells.len()).map(|row| match cells.cell(row) {
            Cell::Text(text) => trim(text).into(),
            cell => typed(cell, Decimal::Point).0,
        })
    }

    /// A column's sample as numbers, with NaN for cells that are not numbers. An ambiguous mark counts as decimal.
    pub fn numbers(&self, column: usize) -> Vec<f64> {
        let (cells, mut reader) = (&self.sample[column], ColumnReader::new(column, Quantity::Coordinate, None, true));
        (0..cells.len()).for_each(|row| reader.take_cell(cells.cell(row), row));
        reader.values
    }

    /// A column's name, or `columnN` if it has none.
    pub fn label(&self, column: usize) -> String {
        if self.names[column].is_empty() { format!("column{}", column + 1) } else { self.names[column].clone() }
    }

    /// The [label](Self::label) of each of these columns.
    pub fn labels(&self, columns: impl IntoIterator<Item = usize>) -> Vec<String> {
        columns.into_iter().map(|column| self.label(column)).collect()
    }

    /// A column as it appears in messages: `2 (lat)`.
    pub fn describe(&self, column: usize) -> String {
        if let Some(source) = (column + self.added.len()).checked_sub(self.names.len()).map(|at| &self.added[at]) {
            return format!("{} (joined from {source})", excerpt(&self.names[column]));
        }
        match self.names[column].as_str() {
            "" => (column + 1).to_string(),
            name => format!("{} ({})", column + 1, excerpt(name)),
        }
    }

    /// A column as the user would pass it to a command-line flag.
    pub fn argument(&self, column: usize) -> String {
        match excerpt(&self.names[column]) {
            name if name.is_empty() => (column + 1).to_string(),
            name if name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c)) => name,
            name => format!("{name:?}"),
        }
    }

    /// All columns except row indices.
    pub fn candidates(&self) -> impl Iterator<Item = usize> {
        let is_index =
            |at: usize| is(&self.names[at], INDEX) || (at == 0 && self.has_header && self.names[0].is_empty());
        (0..self.names.len()).filter(move |&at| !is_index(at))
    }

    /// The candidates that hold numbers in the first rows.
    pub fn numeric_candidates(&self) -> impl Iterator<Item = usize> {
        self.candidates().filter(|&at| self.counts[at].is_numeric())
    }

    /// The cells of a column's sample that have a value.
    pub fn filled(&self, column: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        let cells = &self.sample[column];
        (0..cells.len()).map(|row| cells.cell(row)).filter(|&cell| matches!(kind(cell), Kind::Number | Kind::Text))
    }

    /// The text cells among those that have a value.
    pub fn texts(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.filled(column).filter_map(|cell| if let Cell::Text(text) = cell { Some(trim(text)) } else { None })
    }

    /// Whether more than half of the values in a column's sample are text that passes `test`.
    pub fn is_mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let KindCounts { numbers, texts } = self.counts[column];
        2 * self.texts(column).filter(|text| test(text)).count() > numbers + texts
    }

    /// Whether a column holds numbers, with or without a currency.
    pub fn is_amount(&self, column: usize) -> bool {
        self.counts[column].is_numeric() || self.is_mostly(column, |text| split_currency(text).is_some())
    }

    /// A column's sample as degrees, with NaN for cells that are not angles.
    pub fn angles(&self, column: usize) -> Vec<f64> {
        let cells = &self.sample[column];
        let degrees = |row| match cells.cell(row) {
            Cell::Number(value) => Some(value),
            Cell::Text(text) if text.len() < 64 => angle(trim(text)).map(|angle| angle.degrees),
            _ => None,
        };
        (0..cells.len()).map(|row| degrees(row).unwrap_or(f64::NAN)).collect()
    }

    /// Whether most values in a column's sample are angles of magnitude at most `limit`, with at least `digits` decimal
    /// places. Zeros, which failed geocoding produces, do not count against this.
    pub fn is_angular(&self, column: usize, limit: f64, digits: u32) -> bool {
        let (KindCounts { numbers, texts }, angles) = (self.counts[column], self.angles(column));
        let fits = |value: f64| value.abs() <= limit && decimals(value).is_none_or(|found| found >= digits);
        let zeros = if digits > 0 { angles.iter().filter(|&&value| value == 0.0).count() } else { 0 };
        2 * angles.into_iter().filter(|&value| fits(value)).count() + zeros > numbers + texts
    }
}

fn count(column: &Column) -> KindCounts {
    let mut counts = KindCounts::default();
    (0..column.len()).for_each(|row| counts.count(kind(column.cell(row))));
    counts
}

fn kind(cell: Cell) -> Kind {
    match cell {
        Cell::Empty => Kind::Empty,
        Cell::Number(_) => Kind::Number,
        Cell::Text(text) => Kind::of(trim(text)),
    }
}

//! Builds a [`Table`] from the cells of a format that distinguishes numbers from text.

use std::iter::repeat_n;

use super::text::Table;
use crate::limits::{COLUMNS, Limit};
use crate::rows::spelled;
use crate::{Fault, Place, Separator};

/// Comma-separated text in which text is always quoted and numbers never are.
pub struct Grid {
    text: String,
    places: Vec<(usize, Place)>,
    /// The number of cells in each row.
    widths: Vec<usize>,
    limit: Limit,
}

impl Grid {
    /// An empty grid that may grow to `limit` bytes.
    pub fn new(limit: Limit) -> Self {
        Self { text: String::new(), places: Vec::new(), widths: Vec::new(), limit }
    }

    /// Starts a row, which messages locate at `place`.
    pub fn row(&mut self, place: Place) {
        if !self.places.is_empty() {
            self.text.push('\n');
        }
        self.places.push((self.text.len(), place));
        self.widths.push(1);
    }

    /// Starts the row that names the columns.
    pub fn header(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<(), Fault> {
        self.row(Place::Line(1));
        names.into_iter().enumerate().try_for_each(|(column, name)| self.text(column, name.as_ref()))
    }

    /// Puts a number into the current row. Columns must be filled from left to right.
    pub fn number(&mut self, column: usize, value: f64) -> Result<(), Fault> {
        self.move_to(column)?;
        self.text.push_str(&spelled(value));
        Ok(())
    }

    /// Puts text into the current row. Columns must be filled from left to right.
    pub fn text(&mut self, column: usize, text: &str) -> Result<(), Fault> {
        self.move_to(column)?;
        self.text.extend(["\"", &text.replace('"', "\"\""), "\""]);
        Ok(())
    }

    /// Builds the table, padding all rows to the same width. For a format with a fixed header, `geometry` lists the
    /// columns that it declares to be coordinates.
    pub fn finish(self, name: &str, geometry: Option<Vec<usize>>) -> Result<Table, Fault> {
        let Self { mut text, mut places, widths, limit } = self;
        let width = widths.iter().copied().max().unwrap_or(0);
        let missing: usize = widths.iter().map(|cells| width - cells).sum();
        limit.check(text.len() + missing)?;
        if missing > 0 {
            let mut filled = String::with_capacity(text.len() + missing + 1);
            for row in 0..places.len() {
                let end = places.get(row + 1).map_or(text.len(), |next| next.0 - 1);
                let start = std::mem::replace(&mut places[row].0, filled.len());
                filled.push_str(&text[start..end]);
                filled.extend(repeat_n(',', width - widths[row]).chain(['\n']));
            }
            text = filled;
        }
        let (fixed_header, geometry) = (geometry.is_some(), geometry.unwrap_or_default());
        Ok(Table { places, fixed_header, geometry, ..Table::new(name.into(), text, Separator::Comma) })
    }

    fn move_to(&mut self, column: usize) -> Result<(), Fault> {
        COLUMNS.check(column.saturating_add(1))?;
        if let Some(width) = self.widths.last_mut() {
            self.text.extend(repeat_n(',', (column + 1).saturating_sub(*width)));
            *width = (column + 1).max(*width);
        }
        self.limit.check(self.text.len())
    }
}

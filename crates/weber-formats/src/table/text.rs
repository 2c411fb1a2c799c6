//! A table as delimited text, and the location of its rows in the input.

use super::issues::FlaggedCell;
use super::streamed::StreamedLines;
use super::{sample, separator};
use crate::cursor::Cursor;
use crate::lines::{check_line_lengths, line_at, line_starts};
use crate::range::Address;
use crate::vocabulary::{Axes, names_coordinates, pairs};
use crate::{Crs, Error, Location, Notes, Place, Separator};

/// Rows of cells as delimited text.
pub struct Table {
    /// The name for messages.
    pub name: String,
    /// The rows.
    pub text: String,
    /// The offset of the first row.
    pub start: usize,
    /// The separator between the cells of `text`.
    pub separator: Separator,
    /// For a table converted from another format, the offset of each row and its location in the source. Otherwise
    /// empty.
    pub places: Vec<(usize, Place)>,
    /// Whether the first row is known to be the header, and all others to be data.
    pub fixed_header: bool,
    /// The columns that the format itself declares to be coordinates.
    pub geometry: Vec<usize>,
    /// The reference system of the coordinates, if the format declares one.
    pub system: Option<Crs>,
    /// The lines that are left out of `text`, if any.
    pub(crate) streamed: Option<StreamedLines>,
    /// The cells of a sheet whose values may be wrong.
    pub(crate) flagged: Vec<FlaggedCell>,
    /// How to write a range of the cells, if the table is a sheet or a text file.
    pub(crate) address: Option<Address>,
    /// A sentence to add to any error in the table, or nothing.
    pub(crate) advice: String,
}

/// How much the first rows of a table look like demand, in increasing order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Suitability {
    /// The number of rows that have numbers, capped at a few.
    Numbers(usize),
    Coordinates,
}

impl Table {
    /// A table from CSV, TSV or space-aligned text.
    pub(crate) fn from_text(
        name: String,
        text: String,
        wanted: Option<Separator>,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        check_line_lengths(&name, text.as_bytes())?;
        let (declared, start) = separator::declared(&text).unzip();
        let separator = wanted.or(declared).unwrap_or_else(|| separator::detect(&text));
        let description = match separator {
            Separator::Comma => "comma-separated",
            Separator::Semicolon => "semicolon-separated",
            Separator::Tab => "tab-separated",
            Separator::Pipe => "pipe-separated",
            Separator::Space => "space-separated",
            Separator::Aligned => "aligned columns",
        };
        notes.detected.push(description.into());
        let address = Some(Address { prefix: format!("{name}#"), ..Address::default() });
        Ok(Self { start: start.unwrap_or(0), address, ..Self::new(name, text, separator) })
    }

    /// Plain rows of text, whose header has to be found.
    pub(super) fn new(name: String, text: String, separator: Separator) -> Self {
        Self {
            name,
            text,
            start: 0,
            separator,
            places: Vec::new(),
            fixed_header: false,
            geometry: Vec::new(),
            system: None,
            streamed: None,
            flagged: Vec::new(),
            address: None,
            advice: String::new(),
        }
    }

    /// Rates the first rows, for choosing among sheets.
    pub(crate) fn suitability(&self) -> Suitability {
        let (rows, _) = sample::sample(&mut self.cursor(self.start), self.text.len(), 20);
        let has_pair = |row: &sample::Row| {
            !row.has_number() && pairs(&row.cells).iter().any(|it| matches!(it.axes, Axes::Degrees | Axes::Plane))
        };
        if rows.iter().any(|row| names_coordinates(&row.cells) || has_pair(row)) {
            return Suitability::Coordinates;
        }
        // A cover sheet may have a year or a version number.
        Suitability::Numbers(rows.iter().filter(|row| row.has_number()).count().min(3))
    }

    /// Whether the table was converted from a format that stores numbers as numbers. If so, exactly the unquoted cells
    /// are numbers.
    pub(super) fn is_typed(&self) -> bool {
        !self.places.is_empty()
    }

    /// Records that the result depends on the text up to `offset` being complete. If lines were left out before it,
    /// streaming is invalidated.
    pub(super) fn rely_on(&self, offset: usize) {
        self.streamed.iter().filter(|streamed| offset >= streamed.cut).for_each(StreamedLines::invalidate);
    }

    pub(super) fn cursor(&self, at: usize) -> Cursor<'_> {
        Cursor::new(&self.text, at, self.separator)
    }

    /// The location in the user's file of the record at `offset`.
    pub(super) fn place(&self, offset: usize) -> Place {
        self.rely_on(offset);
        match self.places.partition_point(|&(start, _)| start <= offset).checked_sub(1) {
            Some(row) => self.places[row].1,
            None => line_at(self.text.as_bytes(), offset),
        }
    }

    /// The locations of many records, found in one pass. The `offsets` must ascend.
    pub(super) fn places_at(&self, offsets: &[usize]) -> Vec<Place> {
        let mut number = self.row_numbers();
        offsets.iter().map(|&at| if self.is_typed() { self.place(at) } else { Place::Line(number(at)) }).collect()
    }

    /// A function from the offset of a record to its line, or its row in a sheet. The offsets must ascend.
    pub(super) fn row_numbers(&self) -> impl FnMut(usize) -> usize {
        let (mut starts, mut line) = (line_starts(self.text.as_bytes()).peekable(), 0);
        move |offset| {
            if self.is_typed() {
                return self.place(offset).number();
            }
            self.rely_on(offset);
            line += std::iter::from_fn(|| starts.next_if(|&start| start <= offset)).count();
            line
        }
    }

    /// The offset of a line or a sheet's row, counted from 1.
    pub(super) fn offset_of(&self, number: usize) -> usize {
        let row = self.places.iter().find(|(_, place)| matches!(place, Place::Row(row) if *row >= number));
        let line = || line_starts(self.text.as_bytes()).nth(number.saturating_sub(1));
        if self.places.is_empty() { line() } else { row.map(|row| row.0) }.unwrap_or(self.text.len())
    }

    pub(super) fn location(&self, offset: usize) -> Location {
        self.whole().at(self.place(offset))
    }

    pub(super) fn whole(&self) -> Location {
        Location::new(&self.name).advising(&self.advice)
    }
}

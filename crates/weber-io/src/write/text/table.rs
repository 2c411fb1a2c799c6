//! A table of text for people to read.

use unicode_width::UnicodeWidthStr;

use super::number::{Precision, percent};

pub(in crate::write) struct Table {
    pub(in crate::write) columns: Vec<Column>,
    /// Sentences on what the table omits, or on what a column means.
    pub(in crate::write) notes: Vec<String>,
}

#[derive(Default)]
pub(in crate::write) struct Column {
    pub(in crate::write) head: String,
    pub(in crate::write) cells: Vec<String>,
    /// Text is aligned left, and numbers right.
    pub(in crate::write) is_text: bool,
    /// Whether a page that lacks room may leave it out.
    pub(in crate::write) is_minor: bool,
    /// The length of a bar beside each cell, from 0 to 1, if the column has bars.
    pub(in crate::write) bars: Vec<Option<f64>>,
    pub(in crate::write) tones: Vec<Option<Tone>>,
}

/// Whether a figure is good or bad news.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::write) enum Tone {
    Good,
    Bad,
}

impl Tone {
    pub(in crate::write) fn of(is_good: bool) -> Self {
        if is_good { Self::Good } else { Self::Bad }
    }
}

impl Table {
    /// Drops the columns whose cells are all empty.
    pub(in crate::write) fn new(mut columns: Vec<Column>, notes: Vec<String>) -> Self {
        columns.retain(|column| column.cells.iter().any(|cell| !cell.is_empty()));
        Self { columns, notes }
    }

    pub(in crate::write) fn len(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    /// The table and its notes as lines of text.
    pub(in crate::write) fn to_text(&self) -> String {
        let width = |it: &Column| it.cells.iter().fold(it.head.width(), |most, cell| most.max(cell.width()));
        let widths = Vec::from_iter(self.columns.iter().map(width));
        let line = |row: Option<usize>| {
            let cells = self.columns.iter().zip(&widths).map(|(column, width)| {
                let cell = row.map_or(&column.head, |row| &column.cells[row]);
                let padding = " ".repeat(width - cell.width());
                if column.is_text { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
            });
            format!("{}\n", cells.collect::<Vec<_>>().join("  ").trim_end())
        };
        let rows = (0..self.len()).map(|row| line(Some(row)));
        [line(None)].into_iter().chain(rows).chain(self.notes.iter().map(|note| format!("{note}\n"))).collect()
    }
}

impl Column {
    pub(in crate::write) fn new(head: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Self {
        Self { head: head.into(), cells: cells.into_iter().collect(), ..Self::default() }
    }

    pub(in crate::write) fn text(head: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self { is_text: true, ..Self::new(head, cells) }
    }

    /// Numbers with the same decimals, of which the largest has `digits` significant digits.
    pub(in crate::write) fn numbers(
        head: impl Into<String>,
        values: impl Iterator<Item = impl Into<Option<f64>>>,
        digits: i32,
    ) -> Self {
        let values = Vec::from_iter(values.map(Into::into));
        let precision = Precision::of(&Vec::from_iter(values.iter().flatten().copied()), digits);
        Self::new(head, values.iter().map(|value| value.map(|it| precision.grouped(it)).unwrap_or_default()))
    }

    pub(in crate::write) fn shares(head: impl Into<String>, values: impl Iterator<Item = Option<f64>>) -> Self {
        Self::new(head, values.map(|value| value.map(percent).unwrap_or_default()))
    }

    pub(in crate::write) fn minor(self) -> Self {
        Self { is_minor: true, ..self }
    }
}

//! The first records of a table, from which its layout is detected.

use std::borrow::Cow;

use crate::Fault;
use crate::cell::{Kind, KindCounts, Position};
use crate::cursor::Cursor;

/// A record, with its range in the text.
#[derive(Clone, Debug)]
pub(super) struct Row<'a> {
    pub start: usize,
    pub end: usize,
    pub cells: Vec<Cow<'a, str>>,
    /// A whole position counts as a number here, because it marks a data row equally well.
    pub kinds: Vec<Kind>,
}

impl<'a> Row<'a> {
    /// Reads the record at the cursor.
    pub(super) fn read(cursor: &mut Cursor<'a>) -> Result<Self, Fault> {
        let start = cursor.at;
        let cells = cursor.record()?;
        let is_position = |cell: &str| {
            cell.ends_with(|c: char| c.is_ascii_hexdigit() || ")]}/NSEW".contains(c))
                && cell.contains(|c: char| c.is_ascii_digit())
                && Position::parse(cell, false).is_some_and(|found| found.is_ok_and(Position::is_distinct))
        };
        let kind = |cell: &Cow<str>| match Kind::of(cell) {
            Kind::Text if is_position(cell) => Kind::Number,
            kind => kind,
        };
        Ok(Self { start, end: cursor.at, kinds: cells.iter().map(kind).collect(), cells })
    }

    pub(super) fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or(Kind::Empty)
    }

    pub(super) fn has_number(&self) -> bool {
        self.kinds.contains(&Kind::Number)
    }

    /// The number of cells that are not empty.
    pub(super) fn filled(&self) -> usize {
        self.kinds.iter().filter(|&&kind| kind != Kind::Empty).count()
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn filled_width(&self) -> usize {
        self.kinds.iter().rposition(|&kind| kind != Kind::Empty).map_or(0, |last| last + 1)
    }
}

/// Reads up to `count` records from the cursor, or fewer if they are very long. A malformed record ends the sample, and
/// is returned with its offset.
pub(super) fn sample<'a>(cursor: &mut Cursor<'a>, end: usize, count: usize) -> (Vec<Row<'a>>, Option<(usize, Fault)>) {
    let (mut rows, first) = (Vec::new(), cursor.at);
    while rows.len() < count && (rows.len() < 8 || cursor.at - first < 256 * count) && cursor.seek_record(end) {
        let start = cursor.at;
        match Row::read(cursor) {
            Ok(row) => rows.push(row),
            Err(fault) => return (rows, Some((start, fault))),
        }
    }
    (rows, None)
}

/// Counts the numbers and the text cells in each column of `rows`.
fn count_kinds<'a>(rows: impl IntoIterator<Item = &'a Row<'a>>) -> Vec<KindCounts> {
    let mut columns = Vec::new();
    for row in rows {
        columns.resize(columns.len().max(row.kinds.len()), KindCounts::default());
        columns.iter_mut().zip(&row.kinds).for_each(|(column, &kind)| column.count(kind));
    }
    columns
}

/// The most common number of cells in `rows`. A tie goes to the width that occurs first.
pub(super) fn usual_width<'a>(rows: impl Iterator<Item = &'a Row<'a>>) -> usize {
    let widths: Vec<usize> = rows.map(|row| row.cells.len()).collect();
    let count = |width: &usize| widths.iter().filter(|&other| other == width).count();
    widths.iter().copied().rev().max_by_key(count).unwrap_or(0)
}

/// The columns that are numeric in at least half of the rows that have any number.
pub(super) fn numeric_columns(rows: &[Row]) -> Vec<usize> {
    let data = || rows.iter().filter(|row| row.has_number());
    let count = data().count();
    count_kinds(data()).iter().enumerate().filter(|(_, counts)| 2 * counts.numbers >= count).map(|(at, _)| at).collect()
}

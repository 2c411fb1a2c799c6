//! Cuts a range of cells out of a table.

use std::borrow::Cow;

use super::issues::{CellIssue, FlaggedCell};
use super::text::Table;
use crate::limits::{COLUMNS, unpacked};
use crate::range::{Address, CellRange};
use crate::{Error, Fault, Place, Separator};

/// A cell, and whether it was in quotes. In a typed table, the quotes make it text.
type Cell<'a> = (Cow<'a, str>, bool);

/// A row's number in the file, and its cells within the range.
type Row<'a> = (usize, Vec<Cell<'a>>);

impl Table {
    /// The table of the cells in `range`. Messages keep the row numbers of the file, unless the range is transposed.
    pub(crate) fn crop(self, range: &CellRange) -> Result<Self, Error> {
        let first_column = *range.columns.start();
        let is_inside = |cell: &&FlaggedCell| range.rows.contains(&cell.row) && range.columns.contains(&cell.column);
        let shift = |cell: &FlaggedCell| FlaggedCell { column: cell.column - first_column, first_column, ..*cell };
        let mut flagged = Vec::from_iter(self.flagged.iter().filter(is_inside).map(shift));
        let (mut rows, whole) = (self.rows_in(range)?, self.whole());
        let mut width = rows.iter().map(|row| row.1.len()).max().unwrap_or(0);
        unpacked(self.text.len()).check(rows.len().saturating_mul(width)).map_err(|it| whole.clone().reject(it))?;
        if let Some(&cell) = flagged.iter().find(|it| it.issue == CellIssue::Uncalculated)
            && (range.is_transposed || rows.is_empty())
        {
            return Err(self.refuse(cell));
        } else if rows.is_empty() {
            return Err(whole.reject(Fault::invalid(format!("the range {range}"), "it is empty")));
        } else if range.is_transposed {
            COLUMNS.check(rows.len()).map_err(|fault| whole.reject(fault))?;
            let column = |at: usize| rows.iter().map(|row| row.1.get(at).cloned().unwrap_or_default()).collect();
            (rows, width, flagged) = ((0..width).map(|at| (at + 1, column(at))).collect(), rows.len(), Vec::new());
        }

        // Runs of spaces cannot separate empty cells.
        let separator = if self.separator.byte().is_some() { self.separator } else { Separator::Tab };
        let (mut text, mut places, mut line) = (String::new(), Vec::new(), 1);
        for (number, mut cells) in rows {
            if self.is_typed() {
                places.push((text.len(), Place::Row(number)));
            } else {
                text.extend(std::iter::repeat_n('\n', number.saturating_sub(line)));
                line = number + 1 + cells.iter().map(|cell| cell.0.matches('\n').count()).sum::<usize>();
            }
            cells.resize(width, Cell::default());
            let quoted = |(cell, is_quoted): Cell<'_>| match is_quoted {
                true => format!("\"{}\"", cell.replace('"', "\"\"")),
                false => cell.into_owned(),
            };
            let between = String::from_iter(separator.byte().map(char::from));
            text.extend([Vec::from_iter(cells.into_iter().map(quoted)).join(&between), "\n".into()]);
        }
        let address = self.address.filter(|_| !range.is_transposed).map(|it| Address { first_column, ..it });
        let name = format!("{}, range {range}", self.name);
        Ok(Self { places, flagged, address, ..Self::new(name, text, separator) })
    }

    /// The rows that have anything within `range`.
    fn rows_in(&self, range: &CellRange) -> Result<Vec<Row<'_>>, Error> {
        let (mut cursor, mut rows, mut numbers) = (self.cursor(self.start), Vec::new(), self.row_numbers());
        while cursor.seek_record(self.text.len()) {
            let (start, mut cells) = (cursor.at, Vec::new());
            let number = numbers(start);
            if number > *range.rows.end() {
                break;
            }
            for column in 0.. {
                let is_quoted = cursor.is_at_quote();
                let (cell, is_last) = cursor.cell().map_err(|fault| self.location(start).reject(fault))?;
                cells.extend(range.columns.contains(&column).then_some((cell, is_quoted)));
                if is_last {
                    break;
                }
            }
            if range.rows.contains(&number) && cells.iter().any(|cell| !cell.0.is_empty()) {
                rows.push((number, cells));
            }
        }
        Ok(rows)
    }
}

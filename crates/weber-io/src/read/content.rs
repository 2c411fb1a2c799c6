//! The two forms that every input takes.

use super::frame::{Cell, Framed};
use super::limits::FILE;
use super::table::{Grid, Table};
use crate::{Error, Location};

/// What an input holds.
pub(super) enum Content {
    /// Rows of text, whose header has yet to be found.
    Table(Table),
    /// Named columns.
    Frame(Framed),
}

impl Content {
    pub(super) fn into_table(self) -> Result<Table, Error> {
        let Framed { name, frame } = match self {
            Self::Table(table) => return Ok(table),
            Self::Frame(framed) => framed,
        };
        let lay_out = || {
            let columns = (0..frame.names().len()).map(|index| frame.column(index, frame.rows()));
            let columns = columns.collect::<Result<Vec<_>, _>>()?;
            let mut grid = Grid::new(FILE);
            grid.header(frame.names())?;
            for row in 0..frame.rows() {
                grid.row(frame.place(row));
                for (index, column) in columns.iter().enumerate() {
                    match column.cell(row) {
                        Cell::Empty => {}
                        Cell::Number(value) => grid.number(index, value)?,
                        Cell::Text(text) => grid.text(index, text)?,
                    }
                }
            }
            grid.finish(&name, Some(Vec::new()))
        };
        lay_out().map_err(|fault| Location::new(&name).error(fault))
    }
}

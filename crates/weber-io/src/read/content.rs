//! The two forms that every input takes.

use super::frame::{Cell, Framed};
use super::limits::FILE;
use super::table::{Grid, Table};
use super::{Notes, ReadOptions, Role};
use crate::{Error, Location};

/// What an input holds.
pub(super) enum Content {
    /// Rows of text, whose header has yet to be found.
    Table(Table),
    /// Named columns.
    Frame(Framed),
}

impl Content {
    pub(super) fn into_frame(self, _: &ReadOptions, _: &mut Notes) -> Result<Framed, Error> {
        match self {
            Self::Table(table) => {
                let found = "a table without a column of WKT, WKB or GeoJSON";
                Err(Location::new(&table.name).error(crate::Fault::Geometry { found, expected: "polygons" }))
            }
            Self::Frame(framed) => Ok(framed),
        }
    }

    pub(super) fn into_table(self, role: Role, notes: &mut Notes) -> Result<Table, Error> {
        let framed = match self {
            Self::Table(table) => return Ok(table),
            Self::Frame(framed) => framed,
        };
        let (Framed { name, frame }, axes) =
            match framed.frame.geometry().map_err(|fault| Location::new(&framed.name).error(fault))? {
                Some(geometry) => (super::layer::locate(framed, geometry, role, notes)?.0, vec![0, 1]),
                None => (framed, Vec::new()),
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
            grid.finish(&name, Some(axes))
        };
        lay_out().map_err(|fault| Location::new(&name).error(fault))
    }
}

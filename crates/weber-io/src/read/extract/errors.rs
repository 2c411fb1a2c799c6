//! Errors that point to a cell or a column of the table.

use weber_formats::Error;
use weber_formats::cell::Position;
use weber_formats::rows::{CellFault, Rows};

use super::warnings::no_position;
use crate::Fault;

pub(super) fn cell_error(rows: &dyn Rows, CellFault { row, column, fault }: CellFault) -> Error {
    let preview = rows.preview();
    match fault {
        Fault::EmptyCell if preview.geometry.contains(&column) => rows.location(row).reject(Fault::NO_GEOMETRY),
        _ => rows.location(row).column(preview.describe(column)).reject(fault),
    }
}

/// The error for a table without usable coordinates: either a geometry column is malformed, or no column is numeric.
pub(super) fn no_coordinates(rows: &dyn Rows) -> Error {
    let (preview, all) = (rows.preview(), 0..rows.preview().names.len());
    let broken = all.clone().find_map(|column| {
        let fault = Position::parse(preview.texts(column).next()?, false)?.err()?;
        Some(rows.whole().column(preview.describe(column)).reject(fault))
    });
    let file = rows.whole().advising(&no_position::advice(preview).unwrap_or_default());
    broken.unwrap_or_else(|| rows.explain(file.reject(Fault::NoCoordinates { columns: preview.labels(all) })))
}

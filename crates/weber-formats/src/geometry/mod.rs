//! The shapes of features, and their text and binary encodings.

mod centroid;
pub(crate) mod json;
pub(crate) mod rings;
mod shape;
mod wkb;
mod wkt;

use crate::Fault;
use crate::system::Crs;

pub use rings::Polygon;
pub(crate) use shape::Parts;
pub use shape::Shape;

/// The shapes of a table's rows.
#[derive(Clone, Debug, Default)]
pub struct Geometry {
    /// One for each row.
    pub shapes: Vec<Shape>,
    /// The reference system, if one is declared.
    pub system: Option<Crs>,
}

impl Shape {
    /// Reads well-known binary, as ISO and PostGIS write it.
    pub fn from_wkb(bytes: &[u8]) -> Result<Self, Fault> {
        wkb::parse(bytes).map(|(shape, _)| shape)
    }

    /// Whether a cell holds a valid shape that has lines.
    pub fn cell_has_lines(cell: &str) -> bool {
        Self::from_cell(cell).is_some_and(|parsed| parsed.is_ok_and(|(shape, _)| !shape.as_lines().is_empty()))
    }

    /// Reads WKT, EWKT, hexadecimal WKB or a GeoJSON geometry, with its SRID. `None` if the cell is none of these.
    pub fn from_cell(cell: &str) -> Option<Result<(Self, Option<u32>), Fault>> {
        let cell = cell.trim();
        match cell.as_bytes().first()? {
            b'{' => Some(json::parse_cell(cell)?.map(|shape| (shape, None))),
            b'0' | b'\\' => wkb::parse_hex(cell),
            letter if letter.is_ascii_alphabetic() => wkt::parse(cell),
            _ => None,
        }
    }
}

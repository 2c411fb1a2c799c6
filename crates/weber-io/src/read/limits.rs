//! The stated limits on input. `docs/formats.md` lists them.

use super::Fault;

/// The most of something that an input may hold.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub most: u64,
    pub what: &'static str,
}

impl Limit {
    pub(super) fn fault(self) -> Fault {
        Fault::Limit { what: self.what, limit: self.most }
    }

    pub(super) fn check(self, count: usize) -> Result<(), Fault> {
        if count as u64 <= self.most { Ok(()) } else { Err(self.fault()) }
    }
}

pub(super) const FILE: Limit = Limit { most: 16 << 30, what: "bytes in a file" };
pub(super) const GEOJSON: Limit = Limit { most: 1 << 30, what: "bytes in a GeoJSON file" };
pub(super) const JSON: Limit = Limit { most: 1 << 30, what: "bytes in a JSON file" };
pub(super) const ARCHIVES: Limit = Limit { most: 3, what: "archives inside one another" };
#[cfg(feature = "parquet")]
pub(super) const FOOTER: Limit = Limit { most: 256 << 20, what: "bytes in a Parquet footer" };
#[cfg(feature = "parquet")]
pub(super) const PARQUET_NESTING: Limit = Limit { most: 64, what: "levels of nesting" };
pub(super) const MODEL: Limit = Limit { most: 16 << 20, what: "bytes in a model file" };
pub(super) const LINE: Limit = Limit { most: 16 << 20, what: "bytes in a line" };
pub(super) const QUOTED: Limit = Limit { most: LINE.most, what: "bytes in a cell whose quote (\") is not yet closed" };
pub(super) const ROWS: Limit = Limit { most: 500_000_000, what: "rows" };
pub(super) const COLUMNS: Limit = Limit { most: 100_000, what: "columns" };
pub(super) const VERTICES: Limit = Limit { most: 5_000_000, what: "polygon vertices" };
pub(super) const SHEETS: Limit = Limit { most: 1000, what: "sheets" };
#[cfg(feature = "geopackage")]
pub(super) const LAYERS: Limit = Limit { most: 1000, what: "layers" };
pub(super) const NESTING: Limit = Limit { most: 128, what: "levels of nesting" };
pub(super) const HOLE_TESTS: Limit = Limit { most: 1 << 30, what: "steps to match a shape's holes to its outlines" };
pub(super) const SETS: Limit = Limit { most: 1000, what: "sets for one centre" };
pub(super) const MODEL_ROWS: Limit = Limit { most: 2000, what: "vertices or matrix rows" };
pub(super) const HULL_DIMENSION: Limit = Limit { most: 128, what: "coordinates of a vertex" };
pub(super) const CENTERS: Limit = Limit { most: weber::MAX_FACILITIES as u64, what: "centres" };

/// What a file of `size` bytes may grow to when it is unpacked or laid out as a table.
pub(super) fn unpacked(size: usize) -> Limit {
    Limit { most: (size as u64).saturating_mul(100).clamp(32 << 20, 2 << 30), what: "unpacked bytes" }
}

/// What the columns that are read from `size` bytes of Parquet may take. A number counts 8 bytes, however it is packed.
#[cfg(feature = "parquet")]
pub(super) fn decoded(size: u64) -> Limit {
    Limit { most: size.saturating_mul(100).clamp(256 << 20, FILE.most), what: "unpacked bytes" }
}

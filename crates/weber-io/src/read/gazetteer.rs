//! A list of places with their positions.

use std::fmt;
use std::sync::Arc;

use weber_formats::ids::Ids;
use weber_formats::vocabulary::PlaceKind;
use weber_formats::{Crs, Notes};

/// Postcodes, towns or other places with their positions, for [`ReadOptions::places`](crate::ReadOptions::places). A
/// clone shares the entries.
#[derive(Clone)]
pub struct Gazetteer(pub(super) Arc<Entries>);

#[derive(Default)]
pub(super) struct Entries {
    pub(super) source: String,
    pub(super) notes: Notes,
    /// Whether the file is one of GeoNames' dumps, whose columns have fixed meanings.
    pub(super) is_geonames: bool,
    /// The number of rows that were left out because they have no usable position.
    pub(super) skipped: usize,
    /// East, then north.
    pub(super) positions: Vec<[f64; 2]>,
    pub(super) degrees: bool,
    pub(super) system: Option<Crs>,
    pub(super) columns: Vec<PlaceColumn>,
    /// The other names of each town, separated by commas, if the file has any.
    pub(super) aliases: Vec<String>,
    /// The population of each town, if the file has it.
    pub(super) population: Vec<f64>,
    /// Pairs of a state's code, such as `US.IL`, and one of its names. A file of these has no positions.
    pub(super) state_names: Vec<(String, String)>,
}

/// A column by which entries can be looked up.
pub(super) struct PlaceColumn {
    pub(super) name: String,
    pub(super) kind: Option<PlaceKind>,
    pub(super) ids: Ids,
}

impl Entries {
    pub(super) fn columns_of(&self, kind: PlaceKind) -> impl Iterator<Item = &PlaceColumn> {
        self.columns.iter().filter(move |column| column.kind == Some(kind))
    }
}

impl Gazetteer {
    /// The name of the file.
    pub fn source(&self) -> &str {
        &self.0.source
    }
}

impl fmt::Debug for Gazetteer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gazetteer").field("source", &self.0.source).finish_non_exhaustive()
    }
}

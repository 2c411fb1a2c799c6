//! The paths of a picture that are drawn alike.

use serde::Serialize;

use super::path::Path;

/// What a layer shows.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum LayerKind {
    Sea,
    Land,
    State,
    Lakes,
    Border,
    Road,
    #[serde(rename = "major-road")]
    MajorRoad,
    /// The polygons of the demand.
    Area,
    Inside,
    Outside,
    #[serde(rename = "reach")]
    Radius,
}

impl LayerKind {
    pub(super) fn is_area(self) -> bool {
        !matches!(self, Self::State | Self::Border | Self::Radius) && !self.is_road()
    }

    /// Whether it belongs to the base map.
    pub(super) fn is_base(self) -> bool {
        matches!(self, Self::Sea | Self::Land | Self::State | Self::Lakes | Self::Border)
    }

    pub(super) fn is_road(self) -> bool {
        matches!(self, Self::Road | Self::MajorRoad)
    }
}

pub(super) struct Layer {
    pub(super) kind: LayerKind,
    pub(super) paths: Vec<Path>,
    /// The resolution to which the paths are rounded, in scene units.
    pub(super) detail: f64,
    /// For a layer of roads, the facility whose colour it has in each view.
    pub(super) facilities: Vec<Option<u32>>,
    /// The one view that shows it, unless all do.
    pub(super) view: Option<usize>,
}

impl Layer {
    pub(super) fn new(kind: LayerKind, paths: Vec<Path>, detail: f64) -> Self {
        Self { kind, paths, detail, facilities: Vec::new(), view: None }
    }
}

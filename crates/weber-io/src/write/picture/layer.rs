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
    Inside,
    Outside,
    #[serde(rename = "reach")]
    Radius,
}

impl LayerKind {
    pub(super) fn is_area(self) -> bool {
        !matches!(self, Self::State | Self::Border | Self::Radius) && !self.is_road()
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
    /// The facility whose colour it has, if it is a layer of roads that one serves.
    pub(super) facility: Option<u32>,
}

//! The polygons of the demand, where its points are their centroids.

use rayon::prelude::*;

use super::frame::Frame;
use super::marks::Marks;
use super::path::{Path, simplify, wound};
use crate::write::run::Run;

/// The most points whose polygons are drawn.
pub(super) const MAX_AREAS: usize = 20_000;

/// The outlines are simplified until they have about this many vertices.
const MAX_VERTICES: usize = 130_000;

/// The finest detail that is kept, in scene units.
const FINEST_DETAIL: f64 = 0.01;

/// The rings of one point's polygons.
pub(super) struct Area {
    pub(super) mark: u32,
    pub(super) rings: Vec<Path>,
}

/// Whether the demand has polygons, and few enough to draw.
pub(super) fn are_drawn(run: &Run) -> bool {
    run.dataset().has_polygons() && run.points() <= MAX_AREAS
}

/// The areas, and the detail to which they were simplified.
pub(super) fn areas(run: &Run, frame: &Frame, marks: &Marks) -> (Vec<Area>, f64) {
    let area = |point: usize| Area {
        mark: marks.of_point[point],
        rings: frame.paths(&wound(run.dataset().polygons(point)).concat(), true),
    };
    let points = 0..if are_drawn(run) { run.points() } else { 0 };
    let (mut areas, mut detail): (Vec<Area>, _) = (points.into_par_iter().map(area).collect(), FINEST_DETAIL / 2.0);
    loop {
        detail *= 2.0;
        for area in &mut areas {
            area.rings = area.rings.iter().map(|ring| simplify(ring, detail)).filter(|ring| ring.len() > 3).collect();
        }
        if areas.iter().flat_map(|area| &area.rings).map(Vec::len).sum::<usize>() <= MAX_VERTICES {
            areas.retain(|area| !area.rings.is_empty());
            return (areas, detail);
        }
    }
}

//! Regions, constraint sets and the facilities' coverage boundaries, as paths in the data's two coordinates.

use std::f64::consts::{PI, TAU};

use super::path::{Path, Xy, wound};
use crate::write::longitude::{destination_point, wrap};
use crate::write::run::Run;
use crate::{Model, RegionFile};

/// The maximum number of coverage boundaries, and of constraint sets, that are drawn.
const MAX_OUTLINES: usize = 200;

fn directions(count: usize) -> impl Iterator<Item = f64> {
    (0..=count).map(move |i| TAU * i as f64 / count as f64)
}

/// The rings of the regions, wound so that the nonzero rule fills their union.
pub(super) fn regions(files: &[RegionFile]) -> Vec<Path> {
    files.iter().flat_map(|file| wound(file.region().polygons())).flatten().collect()
}

/// The outline of each convex set of the model, found by projecting onto the set a circle that lies far outside the
/// view.
pub(super) fn sets(model: &Model, middle: Xy, radius: f64) -> Vec<Path> {
    let sets =
        model.inside().iter().chain(model.centers().flatten()).take(MAX_OUTLINES).filter_map(|spec| spec.build().ok());
    sets.filter(|set| set.dimension() == 2)
        .map(|set| {
            let nearest = |angle: f64| {
                let mut out = [0.0; 2];
                set.project(&[middle[0] + radius * angle.cos(), middle[1] + radius * angle.sin()], &mut out);
                out
            };
            directions(720).map(nearest).collect()
        })
        .collect()
}

/// For each facility, the curve of the points at `distance` from it. None are drawn if there are too many facilities,
/// or under cosine distance.
pub(super) fn coverage_boundaries(run: &Run, centers: &[Vec<f64>], distance: f64) -> Vec<Path> {
    let around = |center: Xy| match run.problem.unit().map(|unit| distance / unit.earth_radius()) {
        Some(arc) if arc >= PI => Path::new(),
        Some(arc) => {
            // Each longitude is unwrapped relative to the previous one, so that the curve is continuous even around a
            // pole.
            let mut last = wrap(center[0], 0.0);
            let positions = directions(120).map(|bearing| destination_point(center, bearing, arc));
            positions
                .map(|[longitude, latitude]| {
                    last = wrap(longitude, last);
                    [last, latitude]
                })
                .collect()
        }
        None => directions(360)
            .map(|angle| {
                let (y, x) = angle.sin_cos();
                let length = (distance / run.problem.gauge().value(&[x, y])).min(1e150);
                [center[0] - length * x, center[1] - length * y]
            })
            .collect(),
    };
    if centers.len() > MAX_OUTLINES || run.problem.is_cosine() {
        Vec::new()
    } else {
        centers.iter().map(|center| around([center[0], center[1]])).collect()
    }
}

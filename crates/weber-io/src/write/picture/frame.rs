//! Converts the data's coordinates to scene coordinates, in which the data is [`SIDE`] units across and y points down.

use rayon::prelude::*;
use serde::Serialize;
use weber::Points;

use super::path::{Bounds, Path, Xy};
use super::principal::PrincipalAxes;
use super::projection::Projection;

use crate::write::run::Run;
use crate::write::text::number::percent;
use crate::write::text::phrase::{listed, shorten};

/// The longer side of the box around the demand and the facilities.
pub(super) const SIDE: f64 = 1000.0;

/// Paths are clipped at this distance from the origin, which is beyond what the widest view shows.
pub(super) const CLIP_EXTENT: f64 = 12.0 * SIDE;

/// The plane that the data is drawn on.
pub(super) enum Plane {
    Line,
    Cartesian,
    Map(Projection),
    Principal(PrincipalAxes),
}

/// An axis with ticks. Its value at a scene coordinate is `origin + step · coordinate`.
#[derive(Serialize)]
pub(super) struct Axis {
    pub(super) label: String,
    pub(super) origin: f64,
    pub(super) step: f64,
}

pub(super) struct Frame {
    pub(super) plane: Plane,
    /// The point of the plane in the middle of the scene.
    middle: Xy,
    /// Scene units per unit of the plane.
    pub(super) scale: f64,
    pub(super) size: Xy,
}

impl Plane {
    fn new(run: &Run, places: &[Vec<f64>]) -> Self {
        let points = run.dataset().points();
        let demand = (0..points.len()).map(|row| [points.column(0)[row], points.column(1)[row]]);
        let positions = demand.chain(places.iter().map(|place| [place[0], place[1]]));
        match points.dimension() {
            1 => Self::Line,
            2 if run.dataset().is_geographic() => Self::Map(Projection::fitting(positions)),
            2 if run.is_degrees => Self::Map(Projection::plain(Bounds::of(positions).middle()[0])),
            2 => Self::Cartesian,
            _ => Self::Principal(PrincipalAxes::new(points, run.problem.is_cosine())),
        }
    }

    fn project(&self, place: &[f64]) -> Xy {
        match self {
            Self::Line => [place[0], 0.0],
            Self::Cartesian => [place[0], place[1]],
            Self::Map(projection) => projection.point([place[0], place[1]]),
            Self::Principal(axes) => axes.project(place),
        }
    }

    fn project_row(&self, points: &Points, row: usize) -> Xy {
        match self {
            Self::Principal(axes) => axes.project_row(points, row),
            _ => self.project(&[0, 1].map(|axis| points.column(axis).get(row).copied().unwrap_or(0.0))),
        }
    }
}

impl Frame {
    /// The frame around the demand and these other `places`.
    pub(super) fn new(run: &Run, places: &[Vec<f64>]) -> Self {
        let (plane, points) = (Plane::new(run, places), run.dataset().points());
        let demand = (0..points.len()).into_par_iter().map(|row| plane.project_row(points, row));
        let demand = demand.fold(|| Bounds::EMPTY, Bounds::with).reduce(|| Bounds::EMPTY, Bounds::join);
        let bounds = demand.join(Bounds::of(places.iter().map(|place| plane.project(place))));
        let (middle, [width, height]) = (bounds.middle(), bounds.size());
        let (longer, distance) = (width.max(height), middle[0].abs().max(middle[1].abs()));
        let side = match &plane {
            Plane::Map(projection) if longer < 1e-7 * projection.degree() => 10.0 * projection.degree(),
            _ if longer < 1e-200 => distance.max(1.0),
            _ => longer.max(1e-12 * distance),
        };
        let scale = SIDE / side;
        Self { plane, middle, scale, size: [width, height].map(|length| (length * scale).max(SIDE / 4.0)) }
    }

    /// A line to a facility is not drawn if its horizontal extent exceeds this, because it would wrap around the edge
    /// of the map.
    pub(super) fn longest_link(&self) -> f64 {
        if matches!(self.plane, Plane::Map(projection) if projection.is_world()) {
            2.2 * self.scale
        } else {
            2.0 * SIDE
        }
    }

    fn to_scene(&self, [x, y]: Xy) -> Xy {
        [self.size[0] / 2.0 + (x - self.middle[0]) * self.scale, self.size[1] / 2.0 - (y - self.middle[1]) * self.scale]
    }

    pub(super) fn center(&self, center: &[f64]) -> Xy {
        self.to_scene(self.plane.project(center))
    }

    pub(super) fn row(&self, points: &Points, row: usize) -> Xy {
        self.to_scene(self.plane.project_row(points, row))
    }

    /// Projects paths from the data's two coordinates into the scene, and clips them.
    pub(super) fn paths(&self, paths: &[Path], is_ring: bool) -> Vec<Path> {
        let kept = Bounds { low: [-CLIP_EXTENT; 2], high: [CLIP_EXTENT; 2] };
        let flat = paths.iter().flat_map(|path| match &self.plane {
            Plane::Map(projection) => projection.path(path, is_ring),
            _ => vec![path.clone()],
        });
        flat.flat_map(|path| kept.clip(path.into_iter().map(|point| self.to_scene(point)).collect(), is_ring)).collect()
    }

    /// The horizontal and the vertical axis. A map of the sphere has none.
    pub(super) fn axes(&self, run: &Run) -> [Option<Axis>; 2] {
        [(0, 1.0), (1, -1.0)].map(|(index, sign)| {
            let label = match &self.plane {
                _ if run.dataset().is_geographic() => return None,
                Plane::Principal(axes) => {
                    let main = Vec::from_iter(
                        axes.main_columns(index).iter().map(|&axis| shorten(&run.dataset().columns()[axis])),
                    );
                    let main = if main.is_empty() { String::new() } else { format!(": mostly {}", listed(&main)) };
                    format!("Principal axis {} ({}){main}", index + 1, percent(axes.explained_variance[index]))
                }
                _ => shorten(run.dataset().columns().get(index)?),
            };
            let step = sign / self.scale;
            Some(Axis { label, origin: self.middle[index] - step * self.size[index] / 2.0, step })
        })
    }
}

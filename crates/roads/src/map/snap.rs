//! Finds where positions meet the road.

use rayon::prelude::*;

use super::index::{EdgeIndex, Hit};
use super::{Network, Position, Road};
use crate::Error;

/// The place at which a position joins a network.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Snap {
    pub(super) position: Position,
    pub(super) on_road: Position,
    pub(super) distance: f64,
    pub(super) edge: u32,
    /// The length of the edge before the place.
    pub(super) offset: f64,
    /// The length of the whole edge.
    pub(super) length: f64,
    nearer: Option<f64>,
}

impl Snap {
    /// The nearest place on a road of the network's main part.
    pub fn on_road(&self) -> Position {
        self.on_road
    }

    /// The length of the straight leg to that place.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The distance to a nearer road, if there is one, that is cut off from the main part.
    pub fn cut_off_road(&self) -> Option<f64> {
        self.nearer
    }
}

impl Network {
    /// For each position, the nearest place on a road of the [main part](crate::Graph::main_part), other than a ferry.
    /// It builds an index, so give all positions at once.
    pub fn snap(&self, positions: &[Position]) -> Result<Vec<Snap>, Error> {
        positions.iter().try_for_each(|&position| self.surface.check(position))?;
        let (main, others) = rayon::join(
            || EdgeIndex::new(self, |road| road.is_joinable()),
            || EdgeIndex::new(self, |road| !road.is_main() && !road.is_ferry()),
        );
        let (surface, tolerance) = (self.surface, self.tolerance());
        let snap = |&position: &Position| {
            let point = surface.vector(position);
            let hit = main.nearest(point)?;
            let (offset, length) = self.road(hit.edge).measure(hit);
            let distance = Some(surface.length(point, hit.point)).filter(|&it| it > tolerance).unwrap_or(0.0);
            let on_road = if distance > 0.0 { surface.position(hit.point) } else { position };
            let nearer = others.nearest(point).map(|hit| surface.length(point, hit.point)).filter(|&it| it < distance);
            Some(Snap { position, on_road, distance, edge: hit.edge, offset, length, nearer })
        };
        let snaps: Option<_> = positions.par_iter().with_min_len(64).map(snap).collect();
        snaps.ok_or_else(|| Error::NoRoads("there is no road to join".into()))
    }
}

impl Road<'_> {
    /// Its length up to the `hit`, and its whole length.
    fn measure(self, hit: Hit) -> (f64, f64) {
        let (surface, mut offset, mut length) = (self.network.surface, 0.0, 0.0);
        for (segment, (a, b)) in self.segments().enumerate() {
            if segment == hit.segment {
                offset = length + surface.length(a, hit.point);
            }
            length += surface.length(a, b);
        }
        (offset, length)
    }
}

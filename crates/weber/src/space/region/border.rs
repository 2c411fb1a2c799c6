//! The parts of the regions' edges at which the land ends.
//!
//! Edges are cut wherever they meet. A part belongs to the border if the land lies on exactly one of its sides. So the
//! seam between two forbidden polygons is forbidden, and so is a coast that an inside and an outside region share.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::cover::Cover;
use super::rings::Ring;
use super::tree::{Extent, Tree};
use super::{Cancel, MAX_POSITIONS, Point, Segment, along, edges, length, magnitude, normal, side, sideways_magnitude};
use crate::Error;
use crate::space::sphere::place::place;

/// Lines this close, as a share of their coordinates, are one line.
const TOUCHING: f64 = 256.0 * f64::EPSILON;

/// The edges of all rings.
pub(super) struct Edges {
    tree: Tree<Segment>,
    geographic: bool,
}

impl Edges {
    pub(super) fn new(rings: &[Ring], geographic: bool) -> Self {
        let all = rings.iter().flat_map(|ring| edges(&ring.points)).collect();
        Self { tree: Tree::new(all, |edge| Extent::new(edge.map(|end| place(&end)), 0.0)), geographic }
    }

    /// The parts of the edges that have land on one side only.
    pub(super) fn border(&self, cover: &Cover, cancel: &Cancel) -> Result<Vec<Segment>, Error> {
        self.parts(self.tree.items(), cover, cancel, |left, right| left != right)
    }

    /// The parts of other segments that are on land.
    pub(super) fn on_land(&self, segments: &[Segment], cover: &Cover, cancel: &Cancel) -> Result<Vec<Segment>, Error> {
        self.parts(segments, cover, cancel, |left, right| left || right)
    }

    fn parts(
        &self,
        segments: &[Segment],
        cover: &Cover,
        cancel: &Cancel,
        keep: fn(bool, bool) -> bool,
    ) -> Result<Vec<Segment>, Error> {
        let count = AtomicUsize::new(0);
        let cuts = segments.par_iter().with_min_len(256).map(|segment| {
            let cuts = cancel.check().map(|()| self.cuts(*segment))?;
            let fits = count.fetch_add(cuts.len(), Ordering::Relaxed) + cuts.len() <= MAX_POSITIONS;
            fits.then_some(cuts).ok_or(Error::IntricateRegions { limit: MAX_POSITIONS })
        });
        let cuts: Vec<_> = cuts.collect::<Result<_, _>>()?;
        let kept = segments.par_iter().zip(&cuts).with_min_len(256).flat_map_iter(|(&segment, cuts)| {
            let starts = [segment[0]].into_iter().chain(cuts.iter().copied());
            let parts = starts.zip(cuts.iter().copied().chain([segment[1]])).map(|(a, b)| [a, b]);
            parts.filter(move |&part| {
                let (middle, normal) = (along(part, 0.5), normal(segment));
                let step = self.tolerance(segment, &part);
                let beside = |step: f64| cover.allows([middle[0] + step * normal[0], middle[1] + step * normal[1]]);
                // The date line is at both ends of the chart. A part on it is kept at the end that has the land.
                let is_shown = !self.geographic
                    || middle[0].abs() < 180.0 - step
                    || middle[0].abs() <= 180.0 + step
                        && cover.allows([middle[0] - step.copysign(middle[0]), middle[1]]);
                length(part) > 0.0 && is_shown && keep(beside(step), beside(-step))
            })
        });
        Ok(kept.collect())
    }

    /// How near to the line of `segment` these points must be to count as on it.
    fn tolerance(&self, segment: Segment, points: &[Point]) -> f64 {
        TOUCHING * if self.geographic { 360.0 } else { sideways_magnitude(segment).max(magnitude(points)) }
    }

    /// The points between the ends of `segment` where an edge, or the date line, crosses or touches it; in order.
    fn cuts(&self, segment: Segment) -> Vec<Point> {
        let [a, b] = segment;
        let axis = usize::from((b[1] - a[1]).abs() > (b[0] - a[0]).abs());
        let (length, widest) = (length(segment), self.tolerance(segment, &segment));
        let mut cuts = Vec::new();
        let mut meet = |other: &Segment| {
            let sides = other.map(|end| side(segment, end) / length);
            let touches = |end: usize| {
                sides[end].abs() <= widest && sides[end].abs() <= self.tolerance(segment, &other[end..=end])
            };
            cuts.extend((0..2).filter(|end| touches(*end)).map(|end| other[end]));
            if (sides[0] < 0.0) != (sides[1] < 0.0) && !touches(0) && !touches(1) {
                cuts.extend(crossing(segment, *other));
            }
        };
        self.tree.near(Extent::new(segment.map(|end| place(&end)), widest), &mut meet);
        if self.geographic {
            [-180.0, 180.0].into_iter().for_each(|x| meet(&[[x, -100.0], [x, 100.0]]));
        }
        let forwards = |point: &Point| point[axis] * (b[axis] - a[axis]).signum();
        cuts.retain(|cut| forwards(&a) < forwards(cut) && forwards(cut) < forwards(&b));
        cuts.sort_unstable_by(|p, q| forwards(p).total_cmp(&forwards(q)));
        cuts.dedup();
        // Most segments have none, and an empty vector holds no memory.
        cuts.shrink_to_fit();
        cuts
    }
}

/// Where two segments cross. It is measured along the shorter, and is exact on a segment that follows an axis.
fn crossing(first: Segment, second: Segment) -> Option<Point> {
    let (short, long) = if length(first) < length(second) { (first, second) } else { (second, first) };
    let [from, to] = short.map(|end| side(long, end));
    let t = from / (from - to);
    let point = along(short, t);
    (0.0..=1.0)
        .contains(&t)
        .then(|| [0, 1].map(|axis| if long[0][axis] == long[1][axis] { long[0][axis] } else { point[axis] }))
}

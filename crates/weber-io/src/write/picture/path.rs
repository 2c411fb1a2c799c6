//! Polylines and rings: bounding boxes, clipping and quantisation. Rings are clipped with the Sutherland–Hodgman
//! algorithm (Sutherland and Hodgman, 1974).

/// A position on a plane.
pub(super) type Xy = [f64; 2];

pub(super) type Path = Vec<Xy>;

/// An axis-aligned bounding box.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub(super) low: Xy,
    pub(super) high: Xy,
}

impl Bounds {
    pub(super) const EMPTY: Self = Self { low: [f64::INFINITY; 2], high: [f64::NEG_INFINITY; 2] };

    pub(super) fn of(points: impl IntoIterator<Item = Xy>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    pub(super) fn with(self, point: Xy) -> Self {
        self.join(Self { low: point, high: point })
    }

    pub(super) fn join(self, other: Self) -> Self {
        Self {
            low: [0, 1].map(|i| self.low[i].min(other.low[i])),
            high: [0, 1].map(|i| self.high[i].max(other.high[i])),
        }
    }

    pub(super) fn contains(self, point: Xy) -> bool {
        (0..2).all(|axis| (self.low[axis]..=self.high[axis]).contains(&point[axis]))
    }

    pub(super) fn size(self) -> Xy {
        [0, 1].map(|i| self.high[i] - self.low[i])
    }

    pub(super) fn middle(self) -> Xy {
        [0, 1].map(|i| f64::midpoint(self.low[i], self.high[i]))
    }

    pub(super) fn corners(self) -> Path {
        vec![self.low, [self.high[0], self.low[1]], self.high, [self.low[0], self.high[1]]]
    }

    /// Clips a path to the box. A line gives the parts that are inside; a ring gives at most one ring, around the
    /// intersection.
    pub(super) fn clip(self, path: Path, is_ring: bool) -> Vec<Path> {
        let sides = [0, 1].into_iter().flat_map(|axis| [(axis, self.low[axis], 1.0), (axis, self.high[axis], -1.0)]);
        sides.fold(vec![path], |paths, (axis, edge, sign)| {
            paths.into_iter().flat_map(|path| clip_side(path, is_ring, axis, edge, sign)).collect()
        })
    }
}

/// Clips a path to the half-plane `sign · (coordinate − edge) ≥ 0`. For a ring, this is one step of Sutherland–Hodgman.
fn clip_side(path: Path, is_ring: bool, axis: usize, edge: f64, sign: f64) -> Vec<Path> {
    let inside = |point: &Xy| sign * (point[axis] - edge) >= 0.0;
    if path.iter().all(inside) {
        return vec![path];
    }
    let (mut parts, mut part) = (Vec::new(), Path::new());
    let mut previous = path.last().filter(|_| is_ring);
    for point in &path {
        if let Some(from) = previous.replace(point).filter(|from| inside(from) != inside(point)) {
            part.push(between(*from, *point, (edge - from[axis]) / (point[axis] - from[axis])));
            if !is_ring && !inside(point) {
                parts.push(std::mem::take(&mut part));
            }
        }
        if inside(point) {
            part.push(*point);
        }
    }
    parts.push(part);
    parts.retain(|part| part.len() > 1);
    parts
}

fn between(from: Xy, to: Xy, fraction: f64) -> Xy {
    [0, 1].map(|i| from[i] + fraction * (to[i] - from[i]))
}

/// Adds vertices until no segment is longer than `longest` along either axis, so that the path can curve when it is
/// projected.
pub(super) fn subdivide(path: &[Xy], is_ring: bool, longest: f64) -> Path {
    let mut out = Path::with_capacity(path.len());
    let mut previous = path.last().filter(|_| is_ring);
    for to in path {
        if let Some(from) = previous.replace(to) {
            let pieces = ((to[0] - from[0]).abs().max((to[1] - from[1]).abs()) / longest).ceil();
            out.extend((1..pieces as usize).map(|i| between(*from, *to, i as f64 / pieces)));
        }
        out.push(*to);
    }
    out
}

/// Leaves out the vertices without which a line moves by at most `tolerance` (Douglas and Peucker, 1973).
pub(super) fn simplify(line: &[Xy], tolerance: f64) -> Path {
    let (mut kept, mut start) = (Vec::from_iter(line.first().copied()), 0);
    let mut ends = Vec::from_iter(line.len().checked_sub(1).filter(|&last| last > 0));
    while let Some(&end) = ends.last() {
        let (from, to) = (line[start], line[end]);
        let along = [to[0] - from[0], to[1] - from[1]];
        let distance = |at: usize| {
            let part = (line[at][0] - from[0]) * along[0] + (line[at][1] - from[1]) * along[1];
            let nearest = between(from, to, (part / (along[0].powi(2) + along[1].powi(2)).max(1e-300)).clamp(0.0, 1.0));
            (line[at][0] - nearest[0]).hypot(line[at][1] - nearest[1])
        };
        match (start + 1..end).map(|at| (distance(at), at)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, farthest)) if distance > tolerance => ends.push(farthest),
            _ => {
                kept.push(to);
                start = end;
                ends.pop();
            }
        }
    }
    kept
}

/// Twice the area of a ring, positive if it runs anticlockwise.
pub(super) fn signed_area(ring: &[Xy]) -> f64 {
    let offset = |point: Xy| [point[0] - ring[0][0], point[1] - ring[0][1]];
    ring.windows(2).map(|pair| (offset(pair[0]), offset(pair[1]))).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum()
}

/// The polygons with closed rings, of which the outer ones run anticlockwise and the holes clockwise. RFC 7946 asks for
/// that, and the nonzero rule then fills their union.
pub(in crate::write) fn wound(polygons: &[Vec<Path>]) -> Vec<Vec<Path>> {
    let ring = |(index, ring): (usize, &Path)| {
        let mut ring = Vec::from_iter(ring.iter().chain(ring.first().filter(|&it| Some(it) != ring.last())).copied());
        if (signed_area(&ring) > 0.0) != (index == 0) {
            ring.reverse();
        }
        ring
    };
    polygons.iter().map(|rings| rings.iter().enumerate().map(ring).collect()).collect()
}

/// Delta-encoded paths, in integer multiples of `step`: the first vertex of each, then the offset to each following
/// vertex.
pub(super) struct Packed {
    pub(super) step: f64,
    pub(super) paths: Vec<Vec<i64>>,
}

impl Packed {
    /// Rounds to `step`, doubling it until at most `vertices` vertices remain.
    pub(super) fn new(paths: &[Path], mut step: f64, vertices: usize) -> Self {
        loop {
            let paths: Vec<_> =
                paths.iter().map(|path| differences(path, step)).filter(|path| path.len() > 2).collect();
            if paths.iter().map(Vec::len).sum::<usize>() <= 2 * vertices {
                return Self { step, paths };
            }
            step *= 2.0;
        }
    }
}

/// One path as [`Packed`] has it.
pub(super) fn differences(path: &[Xy], step: f64) -> Vec<i64> {
    let mut rounded: Vec<[i64; 2]> =
        path.iter().map(|point| point.map(|value| (value / step).round() as i64)).collect();
    rounded.dedup();
    let steps = rounded.windows(2).map(|pair| [pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]]);
    rounded.first().copied().into_iter().chain(steps).flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIT: Bounds = Bounds { low: [0.0; 2], high: [1.0; 2] };

    #[test]
    fn a_clipped_ring_encloses_the_overlap() {
        let triangle = vec![[-1.0, -1.0], [2.5, -1.0], [-1.0, 2.5]];
        assert!((signed_area(&UNIT.clip(triangle, true)[0]) / 2.0 - 0.875).abs() < 1e-12);
        assert!(UNIT.clip(vec![[2.0, 2.0], [3.0, 2.0], [2.0, 3.0]], true).is_empty());
    }

    #[test]
    fn a_line_that_leaves_and_returns_is_split() {
        let parts = UNIT.clip(vec![[0.0, 0.5], [0.5, 1.5], [1.0, 0.5]], false);
        assert_eq!(parts, [[[0.0, 0.5], [0.25, 1.0]], [[0.75, 1.0], [1.0, 0.5]]]);
    }
}

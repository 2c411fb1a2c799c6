//! A tree of bounding boxes over the edges of a network, for nearest-edge queries.
//!
//! It is a static k-d tree with one box for several edges, so it adds about 20 bytes to each.

use super::surface::{Vector, squared_distance};
use super::{Network, Road};

/// The most edges in a leaf.
const LEAF: usize = 8;

#[derive(Clone, Copy)]
struct Bounds {
    low: Vector,
    high: Vector,
}

impl Bounds {
    const EMPTY: Self = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3] };

    fn around(center: Vector, margin: f64) -> Self {
        Self { low: center.map(|it| it - margin), high: center.map(|it| it + margin) }
    }

    fn join(self, other: Self) -> Self {
        let (low, high) = (|at: usize| self.low[at].min(other.low[at]), |at: usize| self.high[at].max(other.high[at]));
        Self { low: [0, 1, 2].map(low), high: [0, 1, 2].map(high) }
    }

    fn squared_distance(&self, point: Vector) -> f64 {
        squared_distance(point, [0, 1, 2].map(|axis| point[axis].max(self.low[axis]).min(self.high[axis])))
    }
}

/// The point of an edge that is nearest to a query.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub(super) edge: u32,
    /// The index of the edge's segment that it is on.
    pub(super) segment: usize,
    pub(super) point: Vector,
    squared_distance: f64,
}

pub(super) struct EdgeIndex<'a> {
    network: &'a Network,
    /// The edges of a subtree are consecutive, and its children have one half each.
    edges: Vec<u32>,
    /// In preorder. The tree is complete, so a subtree's children also have half of its other boxes each.
    boxes: Vec<Bounds>,
}

/// An edge with the position of one of its vertices, by which it is sorted.
type Item = (u32, [f32; 2]);

impl<'a> EdgeIndex<'a> {
    pub(super) fn new(network: &'a Network, is_wanted: impl Fn(Road) -> bool) -> Self {
        let origin = network.positions[0];
        let item = |road: Road| {
            let position = network.positions[road.edge().from as usize];
            (road.index, [0, 1].map(|axis| (position[axis] - origin[axis]) as f32))
        };
        let mut items = Vec::from_iter(network.roads().filter(|&road| is_wanted(road)).map(item));
        let mut boxes = vec![Bounds::EMPTY; 2 * items.len().div_ceil(LEAF).next_power_of_two() - 1];
        build(network, &mut items, &mut boxes);
        Self { network, edges: items.into_iter().map(|item| item.0).collect(), boxes }
    }

    /// The nearest point on any edge. Ties go to the lowest edge.
    pub(super) fn nearest(&self, point: Vector) -> Option<Hit> {
        let mut best = None;
        self.descend(&self.edges, &self.boxes, point, &mut best);
        best
    }

    fn descend(&self, edges: &[u32], boxes: &[Bounds], point: Vector, best: &mut Option<Hit>) {
        if best.is_some_and(|best| boxes[0].squared_distance(point) > best.squared_distance) {
            return;
        } else if boxes.len() > 1 {
            let ((left, right), (first, second)) =
                (edges.split_at(edges.len() / 2), boxes[1..].split_at(boxes.len() / 2));
            let mut children = [(left, first), (right, second)];
            if second[0].squared_distance(point) < first[0].squared_distance(point) {
                children.reverse();
            }
            return children.into_iter().for_each(|(edges, boxes)| self.descend(edges, boxes, point, best));
        }
        for &edge in edges {
            for (segment, (a, b)) in self.network.road(edge).segments().enumerate() {
                let nearest = self.network.surface.nearest_on(a, b, point);
                let hit = Hit { edge, segment, point: nearest, squared_distance: squared_distance(nearest, point) };
                if best.is_none_or(|best| (hit.squared_distance, edge) < (best.squared_distance, best.edge)) {
                    *best = Some(hit);
                }
            }
        }
    }
}

/// Orders the `items` of a subtree, and fills its `boxes`.
fn build(network: &Network, items: &mut [Item], boxes: &mut [Bounds]) {
    let [own, below @ ..] = boxes else { return };
    if below.is_empty() {
        for (a, b) in items.iter().flat_map(|item| network.road(item.0).segments()) {
            let margin = network.surface.bulge(a, b);
            *own = own.join(Bounds::around(a, margin)).join(Bounds::around(b, margin));
        }
        return;
    }
    let side = |axis: usize| {
        let values = items.iter().step_by(1 + items.len() / 64).map(|item| item.1[axis]);
        values.clone().fold(f32::MIN, f32::max) - values.fold(f32::MAX, f32::min)
    };
    let (axis, half) = (usize::from(side(1) > side(0)), items.len() / 2);
    items.select_nth_unstable_by(half, |a, b| a.1[axis].total_cmp(&b.1[axis]));
    let ((left, right), (first, second)) = (items.split_at_mut(half), below.split_at_mut(below.len() / 2));
    rayon::join(|| build(network, left, first), || build(network, right, second));
    *own = first[0].join(second[0]);
}

impl<'a> Road<'a> {
    /// The ends of each of its straight pieces.
    pub(super) fn segments(self) -> impl Iterator<Item = (Vector, Vector)> + 'a {
        let mut vectors = self.vertices().map(move |vertex| self.network.surface.vector(vertex));
        let first = vectors.next().unwrap_or_default();
        vectors.scan(first, |last, next| Some((std::mem::replace(last, next), next)))
    }
}

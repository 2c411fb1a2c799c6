//! The distances between points and a list of places, as the [`Costs`] of a discrete problem. No table is kept: queries
//! use a k-d tree of the places (Bentley, 1975).

use std::sync::Arc;

use discrete::{Costs, Link};
use pulp::Simd;

use super::shape::{BATCH, Shape};
use super::{Kernel, Kind, LANES, Lanes, Metric, Points, Vector};

/// The maximum number of places in a leaf.
const LEAF: usize = 4 * LANES;

/// A box around a range of the places. Its first child is the next node.
struct Node {
    low: [f64; 3],
    high: [f64; 3],
    places: std::ops::Range<usize>,
    /// Its second child, or 0 in a leaf.
    second: usize,
}

impl Node {
    /// The squared distance from `x`.
    #[inline(always)]
    fn gap(&self, x: &[f64]) -> f64 {
        let mut squared = 0.0;
        for ((low, high), x) in self.low.iter().zip(&self.high).zip(x) {
            let (below, above) = (low - x, x - high);
            let off = if below > above { below } else { above };
            squared += if off > 0.0 { off * off } else { 0.0 };
        }
        squared
    }
}

pub(crate) struct DistanceIndex {
    metric: Metric,
    /// What each distance is multiplied by.
    factor: f64,
    /// The points one after another. Here and in the tiles all coordinates are negated, since the kernels take
    /// ρ(x − a) from one x to many a, and a trip is ρ(place − point).
    points: Arc<Vec<f64>>,
    /// The places, in tiles and in the order of the boxes.
    tiles: Vec<Lanes>,
    order: Vec<u32>,
    /// Where each place is in that order.
    ranks: Vec<u32>,
    nodes: Vec<Node>,
}

impl DistanceIndex {
    /// `places` lie one after another. Both are in working coordinates.
    pub(crate) fn new(metric: &Metric, factor: f64, points: &Points, places: &[f64]) -> Self {
        let points = (0..points.len()).flat_map(|row| points.coordinates(row)).map(|value| -value).collect();
        Self::between(metric, factor, Arc::new(points), places)
    }

    /// From the same points to other places.
    pub(crate) fn to(&self, places: &[f64]) -> Self {
        Self::between(&self.metric, self.factor, self.points.clone(), places)
    }

    fn between(metric: &Metric, factor: f64, points: Arc<Vec<f64>>, places: &[f64]) -> Self {
        let n = metric.dimension;
        let (mut order, mut nodes) = (Vec::from_iter(0..(places.len() / n) as u32), Vec::new());
        // The radii that a caller's own gauge states are not trusted for pruning.
        let has_boxes = n <= 3 && !matches!(metric.kind, Kind::General | Kind::Cosine);
        let coordinate = |place: u32, axis: usize| -places[place as usize * n + axis];
        divide(&mut order, 0, &coordinate, if has_boxes { n } else { 0 }, &mut nodes);
        let mut tiles = vec![Lanes::default(); order.len().div_ceil(LANES) * n];
        let mut ranks = vec![0; order.len()];
        for (rank, &place) in order.iter().enumerate() {
            ranks[place as usize] = rank as u32;
            (0..n).for_each(|axis| tiles[rank / LANES * n + axis].0[rank % LANES] = coordinate(place, axis));
        }
        Self { metric: metric.clone(), factor, points, tiles, order, ranks, nodes }
    }

    fn point(&self, point: usize) -> &[f64] {
        &self.points[point * self.metric.dimension..][..self.metric.dimension]
    }

    fn tile(&self, rank: usize) -> &[Lanes] {
        &self.tiles[rank / LANES * self.metric.dimension..][..self.metric.dimension]
    }
}

/// Builds the tree: splits `order`, which starts at `first`, at the median of the widest of the first `axes`, recursively.
fn divide(
    order: &mut [u32],
    first: usize,
    coordinate: &impl Fn(u32, usize) -> f64,
    axes: usize,
    nodes: &mut Vec<Node>,
) {
    let (mut low, mut high, at) = ([0.0; 3], [0.0; 3], nodes.len());
    for axis in 0..axes {
        let values = order.iter().map(|&place| coordinate(place, axis));
        (low[axis], high[axis]) = values.fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)));
    }
    nodes.push(Node { low, high, places: first..first + order.len(), second: 0 });
    let widest = (0..axes).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b])));
    if let Some(axis) = widest.filter(|_| order.len() > LEAF) {
        let half = (order.len() / 2).next_multiple_of(LANES);
        order.select_nth_unstable_by(half, |&a, &b| coordinate(a, axis).total_cmp(&coordinate(b, axis)));
        let (before, after) = order.split_at_mut(half);
        divide(before, first, coordinate, axes, nodes);
        nodes[at].second = nodes.len();
        divide(after, first + half, coordinate, axes, nodes);
    }
}

impl Costs for DistanceIndex {
    fn points(&self) -> usize {
        self.points.len() / self.metric.dimension
    }

    fn sites(&self) -> usize {
        self.order.len()
    }

    fn is_checked(&self) -> bool {
        true
    }

    fn cost(&self, point: usize, site: usize) -> f64 {
        let rank = self.ranks[site] as usize;
        let (x, tile, lane) = (self.point(point), self.tile(rank), rank % LANES);
        self.factor
            * match (&self.metric.kind, x, tile) {
                // The same bits as the kernel's.
                (Kind::Euclidean, [x, y], [xs, ys]) => ((x - xs.0[lane]).powi(2) + (y - ys.0[lane]).powi(2)).sqrt(),
                _ => self.metric.run(One { x, tile, lane }),
            }
    }

    fn within(&self, point: usize, limit: f64, out: &mut Vec<Link>) {
        self.metric.run(Scan { index: self, x: self.point(point), limit: limit.min(f64::MAX), count: usize::MAX, out });
    }

    fn within_each(&self, asked: &[(usize, f64)], outs: &mut [Vec<Link>]) {
        match (asked.try_into(), self.metric.dimension > 3) {
            (Ok(asked), true) => self.metric.run(Sweep { index: self, asked, outs }),
            _ => asked.iter().zip(outs).for_each(|(&(point, limit), out)| self.within(point, limit, out)),
        }
    }

    fn nearest(&self, point: usize, count: usize, out: &mut Vec<Link>) {
        self.metric.run(Scan { index: self, x: self.point(point), limit: f64::MAX, count, out });
        Link::keep_cheapest(out, count);
    }

    fn only(&self, sites: &[u32]) -> Box<dyn Costs + '_> {
        let ranks = sites.iter().map(|&site| self.ranks[site as usize] as usize);
        Box::new(
            self.to(&Vec::from_iter(
                ranks.flat_map(|rank| self.tile(rank).iter().map(move |row| -row.0[rank % LANES])),
            )),
        )
    }

    fn work(&self, found: f64) -> f64 {
        let each = 1.5 + self.metric.tangent_work() as f64 / if self.metric.dimension > 3 { 50.0 } else { 16.0 };
        40.0 + each
            * if self.nodes.len() > 1 { (70.0 + 1.6 * found).min(self.sites() as f64) } else { self.sites() as f64 }
    }
}

/// The distance to one place.
struct One<'a> {
    x: &'a [f64],
    tile: &'a [Lanes],
    lane: usize,
}

impl Kernel for One<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<S: Simd, D: Shape>(self, simd: S, shape: D) -> f64 {
        let (mut lengths, part) = (Lanes::default(), self.lane * Vector::<S>::PARTS / LANES);
        shape.distance(shape.key(simd, self.x, self.tile, part)).store(&mut lengths, part);
        lengths.0[self.lane]
    }
}

/// The places within the limits of several points, with one load of each tile.
struct Sweep<'a> {
    index: &'a DistanceIndex,
    asked: [(usize, f64); BATCH],
    outs: &'a mut [Vec<Link>],
}

impl Kernel for Sweep<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, D: Shape>(self, simd: S, shape: D) {
        let Self { index, asked, outs } = self;
        let xs = asked.map(|(point, _)| index.point(point));
        outs.iter_mut().for_each(Vec::clear);
        for (tile, places) in index.tiles.chunks_exact(index.metric.dimension).zip(index.order.chunks(LANES)) {
            let mut lengths = [Lanes::default(); BATCH];
            for part in 0..Vector::<S>::PARTS {
                for (key, lengths) in shape.keys(simd, xs, tile, part).into_iter().zip(&mut lengths) {
                    (shape.distance(key) * key.with(index.factor)).store(lengths, part);
                }
            }
            for ((lengths, (_, limit)), out) in lengths.iter().zip(asked).zip(&mut *outs) {
                let links = lengths.0.iter().zip(places).map(|(&cost, &place)| Link { cost, index: place });
                out.extend(links.filter(|link| link.cost <= limit));
            }
        }
    }
}

/// The places within `limit`, among which are the `count` nearest.
struct Scan<'a> {
    index: &'a DistanceIndex,
    x: &'a [f64],
    limit: f64,
    count: usize,
    out: &'a mut Vec<Link>,
}

impl Kernel for Scan<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, D: Shape>(self, simd: S, shape: D) {
        let Self { index, x, mut limit, count, out } = self;
        let (n, span) = (D::dimension(x.len()), index.metric.span() / index.factor * (1.0 + 1e-9));
        let x = &x[..n];
        let (mut stack, mut height) = ([(0, 0.0); 40], 1);
        out.clear();
        while height > 0 {
            height -= 1;
            let (at, squared) = stack[height];
            let node = &index.nodes[at];
            if squared > (limit * span).powi(2) + f64::MIN_POSITIVE {
                continue;
            } else if node.second > 0 {
                let (first, second) =
                    ((at + 1, index.nodes[at + 1].gap(x)), (node.second, index.nodes[node.second].gap(x)));
                (stack[height], stack[height + 1]) = if first.1 < second.1 { (second, first) } else { (first, second) };
                height += 2;
                continue;
            }
            let tiles = index.tiles[node.places.start / LANES * n..].chunks_exact(n);
            for (tile, places) in tiles.zip(index.order[node.places.clone()].chunks(LANES)) {
                let (mut lengths, mut beyond) = (Lanes::default(), 0);
                for part in 0..Vector::<S>::PARTS {
                    let length = shape.distance(shape.key(simd, x, tile, part));
                    let length = length * length.with(index.factor);
                    beyond |= length.with(limit).less(length).bits() << (part * LANES / Vector::<S>::PARTS);
                    length.store(&mut lengths, part);
                }
                let mut near = !beyond & ((1 << places.len()) - 1);
                if near == (1 << LANES) - 1 {
                    out.extend(lengths.0.iter().zip(places).map(|(&cost, &place)| Link { cost, index: place }));
                    near = 0;
                }
                while near != 0 {
                    let lane = near.trailing_zeros() as usize;
                    out.push(Link { cost: lengths.0[lane], index: places[lane] });
                    near &= near - 1;
                }
                if out.len() > count || out.len() == count && limit == f64::MAX {
                    if count > 12 && out.len() < count + count / 2 {
                        continue;
                    }
                    Link::keep_cheapest(out, count);
                    limit = out.last().map_or(-1.0, |link| link.cost);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use gauges::{Chebyshev, Euclidean, Gauge, Lp, Polytope};
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    /// Whole coordinates make many ties, and the triangle tells a trip from its return.
    #[test]
    fn agrees_with_the_gauge_and_with_a_scan() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
        let triangle = Polytope::new([[1.0, 1.0], [1.0, -5.0], [-5.0, 1.0]]).unwrap();
        let gauges: [(Arc<dyn Gauge>, usize); 5] = [
            (Arc::new(Euclidean), 2),
            (Arc::new(Euclidean), 7),
            (Arc::new(Chebyshev), 3),
            (Arc::new(Lp::new(1.5).unwrap()), 2),
            (Arc::new(triangle), 2),
        ];
        for (gauge, n) in gauges {
            let values: Vec<f64> = (0..n * 333).map(|_| f64::from(rng.random_range(0..30))).collect();
            let (points, places) = values.split_at(n * 30);
            let all = DistanceIndex::new(
                &Metric::planar(gauge.clone(), n),
                1.5,
                &Points::from_rows(points, n).unwrap(),
                places,
            );
            let odd = Vec::from_iter((1..303).step_by(2));
            let (index, mut found) = (all.only(&odd), Vec::new());
            for (point, a) in points.chunks(n).enumerate() {
                let mut links =
                    Vec::from_iter((0..151).map(|site| Link { cost: index.cost(point, site), index: site as u32 }));
                for (link, x) in links.iter().zip(places.chunks(n).skip(1).step_by(2)) {
                    let plain = 1.5 * gauge.value(&Vec::from_iter(x.iter().zip(a).map(|(x, a)| x - a)));
                    assert!((link.cost - plain).abs() <= 1e-12 * plain, "{gauge:?}");
                }
                Link::keep_cheapest(&mut links, 151);
                index.nearest(point, 5, &mut found);
                assert_eq!(found, links[..5]);
                index.within(point, links[20].cost, &mut found);
                let mut together = [const { Vec::new() }; BATCH];
                index.within_each(&[(0, 1.0), (point, links[20].cost), (1, -1.0), (2, 9e9)], &mut together);
                assert!(together[1] == found && together[2].is_empty() && together[3].len() == 151);
                Link::keep_cheapest(&mut found, 151);
                assert_eq!(found, links[..links.partition_point(|link| link.cost <= links[20].cost)]);
            }
        }
    }
}

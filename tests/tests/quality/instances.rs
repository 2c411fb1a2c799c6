//! Problems with very many local optima, whose least cost is known without the search.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weber::penalty::Ball;
use weber::{Problem, Region};

use crate::space::{Demand, Rectangle, Space, weiszfeld};

pub(crate) struct Instance {
    pub(crate) problem: Problem,
    pub(crate) space: Space,
    pub(crate) optimum: f64,
}

/// Islands come in this many shapes, of this many points in a unit cube.
const SHAPES: usize = 4;
const POINTS: usize = 8;

/// Forty islands in the plane or on the sphere, with about three centres for each.
pub(crate) fn islands(space: Space) -> Instance {
    archipelago(space, 2, &[], |demand| space.least_cost(demand, [[-1.0, 49.0], [2.0, 52.0]]))
}

/// The same, but centres must keep off a river that runs through each island.
pub(crate) fn islands_with_rivers(space: Space) -> Instance {
    let banks = [[[0.0, 50.0], [0.3, 51.0]], [[0.7, 50.0], [1.0, 51.0]]];
    archipelago(space, 2, &banks, |demand| space.least_cost(demand, banks[0]).min(space.least_cost(demand, banks[1])))
}

/// In many dimensions nearly every grouping of an island's points is a local optimum.
pub(crate) fn islands_in_dimension(dimension: usize) -> Instance {
    archipelago(Space::L2, dimension, &[], weiszfeld)
}

/// Islands in a row, so far apart that each needs a centre and no centre serves two. Enumeration gives the cost of
/// an island with any number of centres, and a knapsack shares the centres out.
fn archipelago(space: Space, dimension: usize, land: &[Rectangle], one: impl Fn(&[Demand]) -> f64) -> Instance {
    let (count, k, rng) = (40, 110, &mut Rng::seed_from_u64(1));
    let mut draw = || {
        let point = (0..dimension).map(|axis| rng.random::<f64>() + if axis == 1 { 50.0 } else { 0.0 }).collect();
        (point, rng.random_range(1.0..1.5))
    };
    let shapes: Vec<Vec<Demand>> = (0..SHAPES).map(|_| (0..POINTS).map(|_| draw()).collect()).collect();
    let costs: Vec<_> = shapes.iter().map(|shape| partitions(shape, &one)).collect();
    let (mut demand, mut polygons, mut least) = (Vec::new(), Vec::new(), vec![f64::INFINITY; k + 1]);
    least[0] = 0.0;
    for island in 0..count {
        let (shape, east, scale) = (island % SHAPES, 8.0 * island as f64 - 160.0, rng.random_range(1.0..2.0));
        for (mut point, weight) in shapes[shape].clone() {
            point[0] += east;
            demand.push((point, scale * weight));
        }
        let ring = |&[[a, b], [c, d]]: &Rectangle| [[a, b], [c, b], [c, d], [a, d], [a, b]].map(|[x, y]| [x + east, y]);
        polygons.extend(land.iter().map(|rectangle| vec![ring(rectangle).to_vec()]));
        let with = |all: usize| min((1..=all.min(POINTS)).map(|own| least[all - own] + scale * costs[shape][own - 1]));
        least = (0..=k).map(with).collect();
    }
    let builder = space.builder(&demand, k);
    let builder = if land.is_empty() { builder } else { builder.inside_region(Region::new(polygons).unwrap()) };
    Instance { problem: builder.build().unwrap(), space, optimum: least[k] }
}

/// The least cost with 1, 2, … centres, over all partitions. `one` is the least cost of a group with one centre.
fn partitions(demand: &[Demand], one: impl Fn(&[Demand]) -> f64) -> Vec<f64> {
    let all = (1_usize << demand.len()) - 1;
    let members = |set: usize| (0..demand.len()).filter(move |index| set >> index & 1 == 1).map(|i| demand[i].clone());
    let single: Vec<f64> =
        (0..=all).map(|set| if set == 0 { 0.0 } else { one(&members(set).collect::<Vec<_>>()) }).collect();
    let one_more = |least: &Vec<f64>| {
        let split = |set: usize| min((0..=set).filter(|part| part & !set == 0).map(|p| single[p] + least[set ^ p]));
        Some((0..=all).map(split).collect())
    };
    std::iter::successors(Some(single.clone()), one_more).take(demand.len()).map(|least| least[all]).collect()
}

/// Points of uneven density along a line, or a meridian. Under a norm, some optimum serves runs of consecutive points
/// from one of each run, so dynamic programming finds it.
pub(crate) fn road(space: Space, count: usize, k: usize) -> Instance {
    let (rng, slope) = (&mut Rng::seed_from_u64(2), if matches!(space, Space::Sphere) { 0.0 } else { 0.6 });
    let mut along = -60.0;
    let mut next = || {
        along += 400.0 / count as f64 * rng.random::<f64>().powi(3);
        (vec![slope * along, along], rng.random_range(0.2..2.0))
    };
    let demand: Vec<Demand> = (0..count).map(|_| next()).collect();
    // The least cost of the points before each index, with the centres so far.
    let mut least = vec![f64::INFINITY; count + 1];
    least[0] = 0.0;
    // What centre c pays for the points before each index.
    let sums = |(center, _): &Demand| {
        let add = |sum: &mut f64, (point, weight): &Demand| {
            *sum += weight * space.distance(center, point);
            Some(*sum)
        };
        std::iter::once(0.0).chain(demand.iter().scan(0.0, add)).collect()
    };
    let paid: Vec<Vec<f64>> = demand.iter().map(sums).collect();
    for _ in 0..k {
        let before: Vec<f64> = (0..count).map(|c| min((0..=c).map(|first| least[first] - paid[c][first]))).collect();
        least = (0..=count).map(|end| min((0..end).map(|c| before[c] + paid[c][end]))).collect();
    }
    Instance { problem: space.builder(&demand, k).build().unwrap(), space, optimum: least[count] }
}

/// Whole points of the plane, tiled by `side`² diamonds under l1, with a centre for each.
///
/// Charge each point `radius`. A centre, which may be taken to be whole, earns back at most what the middle of a
/// diamond does, so the tiling is optimal.
pub(crate) fn diamonds(radius: i32, side: i32) -> Instance {
    let square = |range: std::ops::Range<i32>| range.clone().flat_map(move |x| range.clone().map(move |y| (x, y)));
    let tile = || square(-radius..radius + 1).filter(|(x, y)| x.abs() + y.abs() <= radius);
    let middles = square(0..side).map(|(i, j)| (i * (radius + 1) - j * radius, i * radius + j * (radius + 1)));
    let points = middles.flat_map(|(a, b)| tile().map(move |(x, y)| vec![f64::from(a + x), f64::from(b + y)]));
    let demand: Vec<Demand> = points.map(|point| (point, 1.0)).collect();
    let optimum = f64::from(side * side * tile().map(|(x, y)| x.abs() + y.abs()).sum::<i32>());
    Instance { problem: Space::L1.builder(&demand, (side * side) as usize).build().unwrap(), space: Space::L1, optimum }
}

/// Towns of four points around a ring, each a little farther out than the last, and for each a centre whose disc just
/// reaches its middle. A town costs 4 from there, and no less from anywhere.
pub(crate) fn nested_discs(k: usize) -> Instance {
    let radius = |town: usize| 10.0 * k as f64 + 0.1 * town as f64;
    let town = |town: usize| {
        let (sin, cos) = (TAU * town as f64 / k as f64).sin_cos();
        let corner = |[x, y]: [f64; 2]| (vec![radius(town) * cos + x, radius(town) * sin + y], 1.0);
        [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]].map(corner)
    };
    let builder = Space::L2.builder(&(0..k).flat_map(town).collect::<Vec<_>>(), k);
    let disc = |center: usize| Ball::new([0.0, 0.0], radius(center)).unwrap();
    let builder = (0..k).fold(builder, |builder, center| builder.center_inside(center, disc(center)));
    Instance { problem: builder.build().unwrap(), space: Space::L2, optimum: 4.0 * k as f64 }
}

fn min(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

//! The places that a pool starts from and is renewed with. All are allowed to a new centre, and lie one after another.

use std::collections::HashSet;

use discrete::Costs;
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::Problem;
use crate::facility::{disc, ellipsoid};
use crate::method::covering::{self, geometry};
use crate::model::RADIUS_ROUNDING;
use crate::space::sphere::place::{Place, place, scale, sub};
use crate::space::{dot, in_range};

/// Without circles, the places between pairs of points stand in for faces, on up to this many points.
const MAX_PAIRED: usize = 40;

/// A priced place may be this fraction too far from a point that it is meant to reach.
const OVERREACH: f64 = 0.003;
const FITTING_STEPS: usize = 20;

/// Moves places that may be anywhere to allowed ones.
pub(super) fn allowed(problem: &Problem, mut places: Vec<f64>) -> Vec<f64> {
    for x in places.chunks_exact_mut(problem.metric.dimension) {
        problem.site(problem.fixed().len()).project(&Vec::from(&*x), x);
    }
    places
}

/// The places nearest to at most `count` points: all, or else the heaviest and as many drawn at random.
pub(super) fn at_points(problem: &Problem, count: usize, rng: &mut Rng) -> Vec<f64> {
    let (m, weights) = (problem.demand.len(), problem.weights());
    let mut points = Vec::from_iter(0..m);
    if m > count {
        let offset = rng.random_range(0..m);
        points.select_nth_unstable_by(count / 2, |&a, &b| {
            weights[b].total_cmp(&weights[a]).then(((a + offset) % m).cmp(&((b + offset) % m)))
        });
        points.truncate(count / 2);
        points.extend((count / 2..count).map(|_| rng.random_range(0..m)));
    }
    points.into_iter().flat_map(|point| geometry::beside(problem, point)).collect()
}

/// For each point, the places at this `distance` from it on the way to each of the `targets`.
pub(super) fn on_edges(problem: &Problem, targets: &[f64], distance: f64) -> Vec<f64> {
    let (n, index, mut places) = (problem.metric.dimension, problem.distances(targets), Vec::new());
    for point in problem.weighted_points() {
        for (site, target) in targets.chunks_exact(n).enumerate() {
            let fraction = distance / index.cost(point, site);
            if fraction < 1.0 {
                let mut x =
                    Vec::from_iter(problem.demand.coordinates(point).zip(target).map(|(a, b)| a + fraction * (b - a)));
                problem.metric.retract(&mut x);
                places.extend(x);
            }
        }
    }
    allowed(problem, places)
}

/// The `places` without repeats, in their order.
pub(super) fn distinct(places: &[f64], dimension: usize) -> Vec<f64> {
    let mut seen = HashSet::new();
    let is_new = |x: &&[f64]| seen.insert(Vec::from_iter(x.iter().map(|&value| value.to_bits())));
    places.chunks_exact(dimension).filter(is_new).flatten().copied().collect()
}

/// `each` places at random about every one of the `centers`, mostly far nearer than the `distance`.
pub(super) fn around(problem: &Problem, centers: &[f64], distance: f64, each: usize, rng: &mut Rng) -> Vec<f64> {
    let (metric, mut places) = (&problem.metric, Vec::new());
    for center in centers.chunks_exact(metric.dimension).flat_map(|center| std::iter::repeat_n(center, each)) {
        let width = problem.metric_length(distance) * metric.span() * rng.random::<f64>().powi(2);
        let mut x = Vec::from_iter(center.iter().map(|value| value + width * rng.random_range(-1.0..=1.0)));
        metric.retract(&mut x);
        if x.iter().all(|&value| in_range(value)) {
            places.extend(x);
        }
    }
    allowed(problem, places)
}

/// Pricing lets a place reach a little beyond `distance`. This moves each of the `places` until the points that it nearly
/// reaches are within the distance, by Polyak's subgradient steps, if a few steps are enough.
pub(super) fn fitted(problem: &Problem, places: &[f64], distance: f64) -> Vec<f64> {
    let (metric, n, radius) = (&problem.metric, problem.metric.dimension, problem.metric_length(distance));
    let (index, mut links, mut near) = (problem.distances(places), Vec::new(), vec![Vec::new(); places.len() / n]);
    for point in (0..problem.demand.len()).filter(|&point| problem.weights()[point] > 0.0) {
        index.within(point, (1.0 + OVERREACH) * distance, &mut links);
        for link in links.iter().filter(|link| link.cost > (1.0 - 5.0 * OVERREACH) * distance) {
            near[link.index as usize].push(geometry::place_of(problem, point));
        }
    }
    let fit = |(x, points): (&[f64], Vec<Place>)| {
        let mut x = place(x);
        for step in 0..FITTING_STEPS {
            let (longest, far) = disc::farthest(metric, x, &points);
            if longest <= radius {
                return (step > 0).then(|| x[..n].to_vec());
            }
            let slope = disc::slope(metric, x, far);
            let length = 1.5 * (longest - radius * (1.0 - 1e-7)) / dot(&slope, &slope);
            length.is_finite().then_some(())?;
            x = sub(x, scale(slope, length));
            metric.retract(&mut x[..n]);
            x = ellipsoid::allowed(problem.site(problem.fixed().len()), x, n);
        }
        None
    };
    places.chunks_exact(n).zip(near).filter_map(fit).flatten().collect()
}

/// Places that reach as many of these points as one centre can, within `distance`.
pub(super) fn reaching(problem: &Problem, points: &[usize], distance: f64) -> Vec<f64> {
    let places: Vec<Place> = points.iter().map(|&point| geometry::place_of(problem, point)).collect();
    if disc::has_circles(&problem.metric) {
        return allowed(problem, covering::faces(problem, &places, distance * (1.0 + RADIUS_ROUNDING)));
    }
    let (site, count) =
        (problem.site(problem.fixed().len()), if points.len() <= MAX_PAIRED { points.len() } else { 0 });
    let between = |(first, second): (usize, usize)| {
        let mut x = geometry::beside(problem, points[first]);
        (disc::enclose(&problem.metric, &[places[first], places[second]], site, &mut x)
            <= problem.metric_length(problem.widened(distance)))
        .then_some(x)
    };
    (0..count).flat_map(|first| (0..first).map(move |second| (first, second))).filter_map(between).flatten().collect()
}

//! The 1-centre problem, and the Weber problem under a maximum distance, for any gauge in up to three dimensions and for
//! great circles. Distances are the metric's own.
//!
//! The smallest enclosing disc is found from a growing set of extreme points, after Elzinga and Hearn (1972). For circles
//! the centre of those few has a closed form. Otherwise it comes from the [`ellipsoid`] method.

use super::ellipsoid::{self, allowed};
use crate::space::sphere::place::{Place, add, cross, place, scale, sub, tangent_axes, unit};
use crate::space::{Cluster, Kind, Metric, Site, distance, distance_squared, dot, norm};

/// The most extreme points that are collected.
const MAX_CORE: usize = 32;

/// Whether the metric's discs are circles, in the plane or on the sphere.
pub(crate) fn has_circles(metric: &Metric) -> bool {
    metric.is_spherical() || metric.kind == Kind::Euclidean && metric.dimension == 2
}

/// The distance from a centre at `x` to the point `a`.
pub(crate) fn length(metric: &Metric, x: Place, a: Place) -> f64 {
    match metric.kind {
        Kind::Euclidean => distance(&x, &a),
        Kind::Sphere(radius) => 2.0 * radius * distance(&x, &a).atan2(norm(&add(x, a))),
        _ => metric.gauge.value(&sub(x, a)[..metric.dimension]),
    }
}

/// A subgradient of that distance with respect to `x`.
#[inline]
pub(crate) fn slope(metric: &Metric, x: Place, a: Place) -> Place {
    let (mut way, mut size) = (sub(x, a), 1.0);
    match metric.kind {
        Kind::Euclidean => {}
        Kind::Sphere(radius) => (way, size) = (sub(way, scale(x, dot(&way, &x))), radius),
        _ => {
            let mut slope = [0.0; 3];
            metric.gauge.subgradient(&way[..metric.dimension], &mut slope[..metric.dimension]);
            return slope;
        }
    }
    let squared = way[0] * way[0] + way[1] * way[1] + way[2] * way[2];
    if squared.is_normal() { scale(way, size / squared.sqrt()) } else { [0.0; 3] }
}

/// The distance to the farthest of `points`, and that point.
pub(crate) fn farthest(metric: &Metric, x: Place, points: &[Place]) -> (f64, Place) {
    let is_round = matches!(metric.kind, Kind::Euclidean | Kind::Sphere(_));
    let keyed = points.iter().map(|&a| (if is_round { distance_squared(&x, &a) } else { length(metric, x, a) }, a));
    keyed.max_by(|a, b| a.0.total_cmp(&b.0)).map_or((0.0, x), |(_, a)| (length(metric, x, a), a))
}

/// The centres of the circles through these points: with two as a diameter, or through all three.
fn circumcenters(metric: &Metric, a: Place, b: Place, c: Option<Place>) -> [Place; 2] {
    let (u, v) = (sub(b, a), sub(c.unwrap_or(a), a));
    let normal = cross(u, v);
    match (c, metric.is_spherical()) {
        (None, false) => [scale(add(a, b), 0.5); 2],
        (None, true) => [unit(add(a, b)), tangent_axes(a)[0]],
        (_, true) => [unit(normal), scale(unit(normal), -1.0)],
        (_, false) => {
            let direction = cross(sub(scale(v, dot(&u, &u)), scale(u, dot(&v, &v))), normal);
            [add(a, scale(direction, 0.5 / dot(&normal, &normal))); 2]
        }
    }
}

/// The radius and the centre of the smallest circle around `core` that passes through its last point.
fn smallest_circle(metric: &Metric, core: &[Place]) -> Option<(f64, Place)> {
    let (&last, others) = core.split_last()?;
    let pairs = (0..others.len())
        .flat_map(|at| others[..at].iter().copied().map(Some).chain([None]).map(move |c| (others[at], c)));
    let middles = pairs.flat_map(|(b, c)| circumcenters(metric, last, b, c)).chain([last]);
    let finite = middles.filter(|middle| middle.iter().all(|value| value.is_finite()));
    finite.map(|middle| (farthest(metric, middle, core).0, middle)).min_by(|a, b| a.0.total_cmp(&b.0))
}

/// Moves the feasible `x` to minimise the distance to the farthest of `points`, and returns that distance.
pub(crate) fn enclose(metric: &Metric, points: &[Place], site: &Site, x: &mut [f64]) -> f64 {
    let (radius, far) = farthest(metric, place(x), points);
    let (mut best, mut core) = ((radius, place(x)), vec![far]);
    for _ in 0..if site.is_fixed() || points.is_empty() { 0 } else { MAX_CORE } {
        let circle = has_circles(metric).then(|| smallest_circle(metric, &core)).flatten();
        let oracle = |y: Place| {
            let (radius, far) = farthest(metric, y, &core);
            (Some(radius), slope(metric, y, far))
        };
        let (radius, middle) = circle
            .filter(|&(_, middle)| allowed(site, middle, x.len()) == middle)
            .or_else(|| ellipsoid::minimise(metric, site, (best.1, 2.0 * best.0 * metric.span()), oracle))
            .unwrap_or(best);
        let (longest, far) = farthest(metric, middle, points);
        best = if longest < best.0 { (longest, middle) } else { best };
        if longest <= radius * (1.0 + 1e-13) {
            break;
        }
        core.push(far);
    }
    // The iteration only approaches an optimum. Points on a grid often have one with few binary digits.
    let grid = (1e-8 * best.0 * metric.span()).log2().ceil().exp2();
    let rounded = best.1.map(|value| (value / grid).round() * grid);
    if !has_circles(metric) && grid.is_normal() && allowed(site, rounded, x.len()) == rounded {
        let longest = farthest(metric, rounded, points).0;
        best = if longest <= best.0 { (longest, rounded) } else { best };
    }
    x.copy_from_slice(&best.1[..x.len()]);
    best.0
}

/// Points that a centre must stay within a distance of.
pub(crate) struct Held {
    pub(crate) points: Vec<Place>,
    pub(crate) limit: f64,
}

impl Held {
    /// Whether `x` is within the limit of them all, by more than rounding.
    pub(crate) fn admits(&self, metric: &Metric, x: &[f64]) -> bool {
        farthest(metric, place(x), &self.points).0 <= self.limit * (1.0 - 1e-9)
    }
}

/// Moves `x` to the feasible place within reach of all the `held` points that minimises the cost of the cluster.
pub(crate) fn cheapest(metric: &Metric, cluster: &Cluster, held: &[&Held], site: &Site, x: &mut [f64]) {
    let points = Vec::from_iter((0..cluster.len()).map(|at| (place_of(cluster, at), cluster.weight(at))));
    // A margin, since conversion to degrees and the other distance formulas round differently.
    let margin = 4.0 * f64::EPSILON * norm(x) * metric.steepest();
    let beyond = |y: Place, factor: f64, margin: f64| {
        let too_far =
            |held: &&Held| Some(farthest(metric, y, &held.points)).filter(|far| far.0 > held.limit * factor - margin);
        held.iter().filter(|held| !held.points.is_empty()).find_map(too_far)
    };
    let oracle = |y: Place| match beyond(y, 1.0 - 1e-11, margin) {
        Some((_, far)) => (None, slope(metric, y, far)),
        None => {
            let gradient =
                points.iter().fold([0.0; 3], |sum, &(a, weight)| add(sum, scale(slope(metric, y, a), weight)));
            (Some(metric.cost(cluster, &y[..x.len()])), gradient)
        }
    };
    let limit = held.iter().fold(0.0, |most, held| held.limit.max(most));
    let found = ellipsoid::minimise(metric, site, (place(x), 2.0 * limit * metric.span()), oracle);
    let is_beyond = beyond(place(x), 1.0, 0.0).is_some();
    if let Some((_, y)) = found.filter(|found| is_beyond || found.0 < metric.cost(cluster, x)) {
        x.copy_from_slice(&y[..x.len()]);
    }
}

/// A point of a cluster that has at most three coordinates.
pub(crate) fn place_of(cluster: &Cluster, index: usize) -> Place {
    std::array::from_fn(|axis| if axis < cluster.dimension() { cluster.coordinate(index, axis) } else { 0.0 })
}

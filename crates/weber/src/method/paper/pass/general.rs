//! The pass over a chunk for any gauge, through its trait.

use gauges::geometry::vector::Scratch;

use super::{Chunk, Query, Want};
use crate::space::distance;

/// Answers a query for one chunk, whose tiles hold one point each.
pub(super) fn run(query: &Query<'_>, chunk: &mut Chunk) {
    let &Query { want, metric, centers, fixed, mu, .. } = query;
    let (gauge, dimension) = (&*metric.gauge, metric.dimension);
    let Chunk { tiles, value, gradient, loads, .. } = chunk;
    let mut distances = Scratch::from_elem(0.0, centers.len() / dimension);
    let [mut v, mut smooth_slope, mut slope] = [(); 3].map(|()| Scratch::from_elem(0.0, dimension));
    let (v, smooth_slope, slope) = (&mut v[..], &mut smooth_slope[..], &mut slope[..]);
    let mut total = 0.0;
    gradient.fill(0.0);
    loads.fill(0.0);
    let radius = if want == Want::Model { gauge.polar_radius(dimension) } else { 0.0 };

    for tile in tiles.get().chunks_exact(dimension + 1) {
        let (point, weight) = (&tile[..dimension], tile[dimension]);
        let (mut best, mut owner) = (f64::INFINITY, 0);
        for (l, (center, distance)) in centers.chunks_exact(dimension).zip(distances.iter_mut()).enumerate() {
            *distance = gauge.value(offset(center, point, v));
            if *distance < best || distance.is_nan() {
                (best, owner) = (*distance, l);
            }
        }
        total += weight * best;
        if want == Want::Objective {
            continue;
        }
        let rows = centers.chunks_exact(dimension).zip(gradient.chunks_exact_mut(dimension));
        for (l, (center, row)) in rows.enumerate().skip(fixed) {
            total += weight * (gauge.smoothed(offset(center, point, v), mu, smooth_slope) - distances[l]);
            if want != Want::Smoothed {
                if l != owner || want == Want::Model {
                    gauge.subgradient(v, slope);
                }
                if want == Want::Model {
                    // The smoothing changes the slope by about ‖F°‖ within μ of a kink, and hardly at all elsewhere.
                    let own = if l == owner { (best / (radius * radius)).max(mu).recip() } else { 0.0 };
                    loads[l] += weight * own.max(distance(smooth_slope, slope) / (mu * radius));
                }
                if l == owner {
                    slope.fill(0.0);
                }
                for ((sum, smooth_slope), slope) in row.iter_mut().zip(&*smooth_slope).zip(&*slope) {
                    *sum += weight * (smooth_slope - slope);
                }
            }
        }
    }
    *value = total;
}

fn offset<'a>(center: &[f64], point: &[f64], v: &'a mut [f64]) -> &'a [f64] {
    for ((v, x), a) in v.iter_mut().zip(center).zip(point) {
        *v = x - a;
    }
    v
}

//! Enumerates the tie-breaks that decide whether a centre is locally optimal.
//!
//! Near x the objective is the minimum of convex functions, one for each tie-break. So x is a local optimum exactly
//! when each centre is optimal for its own points together with any subset of its tied points. For a move along d, the
//! subset that gains most consists of the points that d brings nearer. One subset for each such sign pattern is
//! therefore enough, and there are often few patterns.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, TAU};

use crate::space::{Cluster, Kind, Metric, Site, dot, norm};

/// The subsets to try, each as a flag for every tied point.
pub(super) struct Cases {
    pub(super) subsets: Vec<Vec<bool>>,
    /// Whether testing these subsets proves local optimality.
    pub(super) complete: bool,
}

/// At most `limit` subsets of the points `tied` at the centre `x`.
pub(super) fn choose(metric: &Metric, site: &Site, x: &[f64], tied: &Cluster, limit: usize) -> Cases {
    let offsets: Vec<f64> = (0..tied.len()).flat_map(|index| tied.point(index).zip(x).map(|(a, x)| x - a)).collect();
    let offsets = offsets.chunks_exact(x.len());
    // Copies of a point stay together. With more than `limit` distinct points, a sample gives the directions.
    let mut places: Vec<&[f64]> = Vec::new();
    for v in offsets.clone() {
        if places.len() <= limit && !places.contains(&v) {
            places.push(v);
        }
    }
    let deciding = deciding_directions(metric, site, &places);
    let affordable = deciding.as_ref().map_or(limit, |directions| directions.len().min(limit));
    if places.len() <= affordable.max(1).ilog2() as usize {
        let groups: Vec<usize> = offsets.filter_map(|v| places.iter().position(|place| *place == v)).collect();
        let subset = |mask: usize| groups.iter().map(|group| mask >> group & 1 == 1).collect();
        return Cases { subsets: (0..1 << places.len()).map(subset).collect(), complete: true };
    }
    let is_sample = places.len() > limit && metric.kind == Kind::Euclidean;
    let complete = !is_sample && deciding.as_ref().is_some_and(|directions| directions.len() <= limit);
    let directions = deciding.unwrap_or_else(|| {
        let lengths = places.iter().map(|v| (v, norm(v))).filter(|(_, length)| *length > 0.0);
        lengths.map(|(v, length)| v.iter().map(|v| -v / length).collect()).chain(axes(x.len())).collect()
    });
    let mut moved = x.to_vec();
    let pattern = |d: &Vec<f64>| offsets.clone().map(|v| brings_nearer(metric, v, d, &mut moved)).collect();
    let mut subsets: Vec<Vec<bool>> =
        directions.iter().step_by(directions.len().div_ceil(limit)).map(pattern).collect();
    subsets.sort_unstable();
    subsets.dedup();
    Cases { subsets, complete }
}

/// Unit directions that produce every relevant sign pattern, for the gauges where these are known.
fn deciding_directions(metric: &Metric, site: &Site, offsets: &[&[f64]]) -> Option<Vec<Vec<f64>>> {
    // A distance is stationary at right angles to its gradient, so the signs change only in those directions.
    let gradients: Vec<f64> = match (&metric.kind, metric.dimension) {
        // Under l1 the slope along d is the sum of the slopes along its coordinates.
        (Kind::Manhattan, n) if n == 1 || site.is_free() => return Some(axes(n).collect()),
        (Kind::Manhattan, 2) => vec![FRAC_PI_4, -FRAC_PI_4],
        (Kind::Chebyshev, 2) => vec![0.0, FRAC_PI_2],
        (Kind::Facets(facets), 2) => facets.chunks_exact(2).map(|g| g[1].atan2(g[0])).collect(),
        (Kind::Euclidean, 2) => offsets.iter().map(|v| v[1].atan2(v[0])).collect(),
        _ => return None,
    };
    let mut borders: Vec<f64> =
        gradients.iter().flat_map(|angle| [angle - FRAC_PI_2, angle + FRAC_PI_2]).map(|a| a.rem_euclid(TAU)).collect();
    borders.sort_by(f64::total_cmp);
    borders.push(borders.first()? + TAU);
    let middles = borders.windows(2).filter(|ends| ends[1] - ends[0] > 1e-12).map(|ends| ends[0].midpoint(ends[1]));
    Some(middles.map(|angle| vec![angle.cos(), angle.sin()]).collect())
}

fn axes(n: usize) -> impl Iterator<Item = Vec<f64>> {
    let axis = move |axis: usize, side: f64| (0..n).map(|other| if other == axis { side } else { 0.0 }).collect();
    (0..n).flat_map(move |index| [axis(index, 1.0), axis(index, -1.0)])
}

/// Whether a short move along the unit vector `d` shortens the offset `v`. `moved` is a buffer.
fn brings_nearer(metric: &Metric, v: &[f64], d: &[f64], moved: &mut [f64]) -> bool {
    if matches!(metric.kind, Kind::Euclidean | Kind::Sphere(_) | Kind::Cosine) {
        return dot(v, d) < 0.0;
    }
    let step = 1e-9 * norm(v);
    moved.iter_mut().zip(v).zip(d).for_each(|((moved, v), d)| *moved = v + step * d);
    metric.gauge.value(moved) < metric.gauge.value(v)
}

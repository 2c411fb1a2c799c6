//! The choice among well-separated clusters.
//!
//! If there are more of them than centres, deciding which share a centre is a combinatorial problem that takes thousands of
//! moves. So the general search anneals on a summary: the centres of a finer clustering, with their weights and radii.

use penalty::Bounds;

use super::clustering::{Clustering, Member, NONE};
use super::tuning::summary;
use crate::{Points, Problem};

/// Runs the general search on a problem with about this much work and this seed, and returns its centres.
pub(crate) type Anneal<'a> = &'a (dyn Fn(&Problem, f64, u64) -> Vec<f64> + Sync);

/// Whether a good part of the cost is from points that are far nearer to their own centre than to any other.
pub(super) fn is_separated(clustering: &Clustering) -> bool {
    let clear = clustering.members.iter().filter(|member| member.margin > summary::margin(clustering.data.is_cosine));
    clear.map(Member::cost).sum::<f64>() >= summary::CLEAR_FRACTION * clustering.cost()
}

/// `k` centres for the clusters of `fine`, in working coordinates. `None` if it has too few.
pub(super) fn centers(fine: &Clustering, k: usize, anneal: impl FnOnce(&Problem) -> Vec<f64>) -> Option<Vec<Vec<f64>>> {
    let (data, mut totals) = (fine.data, vec![(0.0, 0.0); fine.centers.stats.len()]);
    for member in fine.members.iter().filter(|member| member.label != NONE) {
        let (weight, cost) = &mut totals[member.label as usize];
        (*weight, *cost) = (*weight + f64::from(member.weight), *cost + member.cost());
    }
    let (mut values, mut weights, mut n) = (Vec::new(), Vec::new(), 0);
    for &center in fine.centers.open.iter().filter(|&&center| fine.centers.follows_points(center)) {
        let (place, (weight, cost)) = (data.back(fine.centers.place(center)), totals[center as usize]);
        // In many dimensions, a cluster of radius r is about √(d² + r²) from a place d away from its centre. Two points at
        // ±r on an extra axis are just as far. Cosine distance is linear in the points, so it needs no radius.
        let radius = data.unit * cost / weight;
        for offset in if data.is_cosine { vec![0.0] } else { vec![radius, -radius] } {
            values.extend(place.iter().chain([&offset]));
            weights.push(weight);
        }
        n = place.len();
    }
    let weights_total: f64 = weights.iter().sum();
    let builder = Problem::builder(Points::from_rows(&values, n + 1).ok()?, k).weights(weights);
    // The centres must not use the extra axis. By symmetry they leave 0 only by rounding, which the bounds allow.
    let mut upper = vec![f64::INFINITY; n + 1];
    upper[n] = 1e-6 * data.unit * fine.cost() / weights_total;
    let bounds = Bounds::new(Vec::from_iter(upper.iter().map(|bound| -bound)), upper).ok()?;
    let problem = if data.is_cosine { builder.cosine() } else { builder.inside(bounds) }.build().ok()?;
    Some(anneal(&problem).chunks_exact(n + 1).map(|x| x[..n].to_vec()).collect())
}

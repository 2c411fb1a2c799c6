//! The places at which a centre's cost is evaluated on all the demand.
//!
//! The direction comes from the exact subgradient. The aggregate supplies only the length of a step.

use super::totals::{Totals, subgradient};
use crate::Problem;
use crate::model::Candidates;
use crate::space::{Cluster, Metric, Site, distance, flatten};

/// Multiples of the estimated step. Smooth costs are least among the first; the last ones are for kinks.
const LADDER: [f64; 8] = [4.0, 2.5, 1.6, 1.0, 0.6, 0.25, 1.0 / 16.0, 1.0 / 128.0];

/// The fraction of a cluster's weight, nearest first, that sets the scale. Outliers would inflate it.
const CORE: f64 = 0.8;

/// The candidates that are tried for each centre.
const CANDIDATES: usize = 12;

/// A candidate that a centre could move to.
#[derive(Clone, Copy)]
pub(super) struct Alternative {
    pub(super) site: usize,
    pub(super) extra_opening: f64,
}

/// For each of the centres, which stand on `sites`, the nearest of the candidates that are nearer to no other centre.
pub(super) fn nearby_candidates(
    problem: &Problem,
    candidates: &Candidates,
    centers: &[f64],
    sites: &[usize],
) -> Vec<Vec<Alternative>> {
    let (n, mut near) = (problem.metric.dimension, vec![Vec::new(); sites.len()]);
    let opening = |site: usize| candidates.origins[site].map_or(0.0, |at| problem.cost.opening_at(at));
    for (site, place) in candidates.places.chunks_exact(n).enumerate().skip(problem.fixed().len()) {
        let lengths = centers.chunks_exact(n).map(|x| distance(x, place)).enumerate().skip(problem.fixed().len());
        if let Some((center, length)) = lengths.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| !sites.contains(&site)) {
            near[center].push((length, site));
        }
    }
    let nearest = |(mut near, &own): (Vec<(f64, usize)>, &usize)| {
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        near.iter()
            .take(CANDIDATES)
            .map(|&(_, site)| Alternative { site, extra_opening: opening(site) - opening(own) })
            .collect()
    };
    near.into_iter().zip(sites).map(nearest).collect()
}

/// Feasible places for the centre at `x`, one after another. `sample` is its cluster in the aggregate.
pub(super) fn trials(problem: &Problem, site: &Site, x: &[f64], totals: &Totals, sample: &Cluster) -> Vec<f64> {
    let (metric, mut totals) = (&problem.metric, totals.clone());
    let kink = totals.add_unit_cost(problem, x);
    if site.is_fixed() || totals.anchor.is_empty() {
        return Vec::new();
    }
    // A projected step is sure to descend only if all axes have one scale.
    let scales = scales(metric, x, sample, site.is_free() && !metric.is_spherical() && !metric.is_cosine());
    let fallback = distance(x, &totals.anchor);
    let stepped = LADDER.iter().map(|multiple| {
        let step = |slope: f64, scale: Option<f64>| multiple * scale.unwrap_or(fallback) * (slope / totals.load);
        let mut y: Vec<f64> = (0..x.len()).map(|axis| x[axis] - step(totals.slope[axis], scales[axis])).collect();
        metric.retract(&mut y);
        y
    });
    let mut places = Vec::new();
    let mut feasible = x.to_vec();
    for y in
        stepped.chain([totals.anchor.clone()]).chain(kink).filter(|y| y.iter().copied().all(crate::space::in_range))
    {
        site.project(&y, &mut feasible);
        if feasible != x && !places.ends_with(&feasible) {
            places.extend(&feasible);
        }
    }
    places
}

/// How far each coordinate must move to change the mean subgradient by one: Σ w|x − a| / Σ w|∂ρ| over the core.
fn scales(metric: &Metric, x: &[f64], sample: &Cluster, by_axis: bool) -> Vec<Option<f64>> {
    let mut tiles = Vec::new();
    metric.distances(sample, x, &mut tiles);
    let distances = flatten(&tiles);
    let mut order: Vec<usize> = (0..sample.len()).filter(|&index| distances[index] > 0.0).collect();
    order.sort_unstable_by(|&a, &b| distances[a].total_cmp(&distances[b]));
    let mut left = CORE * order.iter().map(|&index| sample.weight(index)).sum::<f64>();

    let [mut v, mut u, mut offsets, mut slopes] = [(); 4].map(|()| vec![0.0; x.len()]);
    for index in order {
        let weight = sample.weight(index).min(left);
        v.iter_mut().zip(x).zip(sample.point(index)).for_each(|((v, x), a)| *v = x - a);
        subgradient(metric, x, &v, distances[index], &mut u);
        offsets.iter_mut().zip(&v).for_each(|(sum, v)| *sum += weight * v.abs());
        slopes.iter_mut().zip(&u).for_each(|(sum, u)| *sum += weight * u.abs());
        left -= weight;
    }
    let ratio = |offset: f64, slope: f64| Some(offset / slope).filter(|ratio| ratio.is_normal());
    let common = ratio(offsets.iter().sum(), slopes.iter().sum());
    (0..x.len()).map(|axis| ratio(offsets[axis], slopes[axis]).filter(|_| by_axis).or(common)).collect()
}

//! The location steps that all the covering problems share.
//!
//! Centres and places lie one after another in working coordinates, the fixed facilities first.

use rayon::prelude::*;

use crate::Problem;
use crate::context::Context;
use crate::facility::{self, Scratch, Task, disc};

use crate::space::sphere::place::{Place, place};
use crate::space::{Assignment, Cluster};

/// The rounds of [`cheapen`] times the number of points, and the range of their number.
const CHEAPEN_POINTS: usize = 200_000;
const MIN_ROUNDS: usize = 2;
const MAX_ROUNDS: usize = 60;

pub(crate) fn place_of(problem: &Problem, point: usize) -> Place {
    std::array::from_fn(|axis| problem.demand.columns().get(axis).map_or(0.0, |column| column[point]))
}

/// The allowed place nearest to a point.
pub(crate) fn beside(problem: &Problem, point: usize) -> Vec<f64> {
    let mut near = vec![0.0; problem.metric.dimension];
    problem.site(problem.fixed().len()).project(&problem.demand.row(point), &mut near);
    near
}

/// The longest distance from a point with weight to the nearest of the centres.
pub(crate) fn longest(problem: &Problem, centers: &[f64]) -> f64 {
    longest_of(problem, &problem.nearest(centers))
}

pub(super) fn longest_of(problem: &Problem, assignment: &Assignment) -> f64 {
    let distances = assignment.distances.iter().zip(problem.weights());
    distances.filter(|(_, weight)| **weight > 0.0).fold(0.0, |longest, (&distance, _)| longest.max(distance))
}

/// Of the points `beyond`, the farthest from each centre, and an even sample of `more` others that it serves.
pub(crate) fn spread(assignment: &Assignment, mut beyond: Vec<usize>, more: usize) -> Vec<usize> {
    let Assignment { labels, distances } = assignment;
    beyond.sort_unstable_by(|&a, &b| {
        labels[a].cmp(&labels[b]).then(distances[b].total_cmp(&distances[a])).then(a.cmp(&b))
    });
    let cells = beyond.chunk_by(|&a, &b| labels[a] == labels[b]);
    cells.flat_map(|cell| cell.iter().step_by(cell.len().div_ceil(more + 1))).copied().collect()
}

/// Moves each centre to the centre of the smallest disc around those of the `points` that it serves.
pub(super) fn enclose(problem: &Problem, centers: &mut [f64], assignment: &Assignment, points: &[usize]) {
    let (n, fixed) = (problem.metric.dimension, problem.fixed().len());
    let mut clusters = vec![Vec::new(); centers.len() / n];
    points.iter().for_each(|&point| clusters[assignment.labels[point] as usize].push(place_of(problem, point)));
    let each = centers.par_chunks_exact_mut(n).zip(&clusters).skip(fixed);
    each.for_each(|(x, cluster)| _ = disc::enclose(&problem.metric, cluster, problem.site(fixed), x));
}

/// Alternates that with the assignment for at most `rounds` rounds. Returns the longest distance.
pub(crate) fn tighten(problem: &Problem, centers: &mut Vec<f64>, rounds: usize, context: Context) -> f64 {
    let mut assignment = problem.nearest(centers);
    let mut longest = longest_of(problem, &assignment);
    for _ in (0..rounds).take_while(|&round| round == 0 || !context.is_over()) {
        let mut next = centers.clone();
        enclose(problem, &mut next, &assignment, &problem.weighted_points());
        assignment = problem.nearest(&next);
        let (before, after) = (longest, longest_of(problem, &assignment));
        if after <= longest {
            (*centers, longest) = (next, after);
        }
        if after >= before * (1.0 - 1e-9) {
            break;
        }
    }
    longest
}

/// Moves a new centre to the cheapest place for its cluster that takes none of its points beyond `limit`.
pub(crate) fn recentre(problem: &Problem, cluster: &Cluster, limit: f64, x: &mut [f64], scratch: &mut Scratch) {
    let (metric, site) = (&problem.metric, problem.site(problem.fixed().len()));
    // A feasible solution may use the limit widened twice. Once more allows for another distance formula.
    let widened = problem.metric_length((0..3).fold(limit, |limit, _| problem.widened(limit)));
    let limit = problem.metric_length(limit);
    let points = (0..cluster.len()).map(|at| disc::place_of(cluster, at));
    let held = disc::Held { points: points.filter(|&a| disc::length(metric, place(x), a) <= widened).collect(), limit };
    let mut free = x.to_vec();
    facility::solve(&Task { metric, cluster, site, precision: 1e-9, stop: &|| false }, &mut free, scratch);
    if held.admits(metric, &free) {
        x.copy_from_slice(&free);
    } else {
        scratch.work += 1200 * cluster.len() as u64;
        disc::cheapest(metric, cluster, &[&held], site, x);
    }
}

/// Lowers the sum by location and allocation, without taking any point beyond `limit`. Returns the weighted sum of
/// distances.
pub(crate) fn cheapen(problem: &Problem, centers: &mut Vec<f64>, limit: f64, context: Context) -> f64 {
    let (Problem { demand, .. }, weights, n) = (problem, problem.weights(), problem.metric.dimension);
    let mut assignment = problem.nearest(centers);
    let (mut cost, mut is_stale) = (assignment.cost(weights), vec![true; centers.len() / n]);
    for _ in (0..(CHEAPEN_POINTS / demand.len()).clamp(MIN_ROUNDS, MAX_ROUNDS)).take_while(|_| !context.is_over()) {
        let (clusters, mut next) = (assignment.clusters(demand, weights, is_stale.len()), centers.clone());
        let each = next.par_chunks_exact_mut(n).zip(&clusters).zip(&is_stale).skip(problem.fixed().len());
        each.filter(|(_, is_stale)| **is_stale).for_each_init(Scratch::default, |scratch, ((x, cluster), _)| {
            recentre(problem, cluster, limit, x, scratch);
        });
        let old = std::mem::replace(&mut assignment, problem.nearest(&next));
        is_stale.fill(false);
        for (&old, &new) in old.labels.iter().zip(&assignment.labels).filter(|(old, new)| old != new) {
            (is_stale[old as usize], is_stale[new as usize]) = (true, true);
        }
        let (before, after) = (cost, assignment.cost(weights));
        // Centres that met the limit only within rounding come back inside it, at a slightly higher cost.
        if after < cost || longest_of(problem, &old) > limit && after <= cost * (1.0 + 1e-6) {
            (*centers, cost) = (next, after);
        }
        if after >= before * (1.0 - 1e-9) {
            break;
        }
    }
    cost
}

/// Adds centres at the farthest points until there are k.
pub(crate) fn fill(problem: &Problem, centers: &mut Vec<f64>, k: usize) {
    let n = problem.metric.dimension;
    while centers.len() < k * n {
        let assignment = problem.nearest(centers);
        let mut far = spread(&assignment, problem.weighted_points(), 0);
        far.sort_by(|&a, &b| assignment.distances[b].total_cmp(&assignment.distances[a]));
        let count = (k - centers.len() / n).min(far.len().div_ceil(2));
        centers.extend(far[..count].iter().flat_map(|&point| beside(problem, point)));
    }
}

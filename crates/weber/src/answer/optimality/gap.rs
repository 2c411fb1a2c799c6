//! The optimality gap of one centre for its cluster, from the single-facility solvers.

use super::cases;
use super::evidence::TOLERANCE;
use super::ties::Clustering;
use crate::facility::{self, Bracket, Scratch, Task, resolution};
use crate::facility::{land, sphere};
use crate::space::{Cluster, Kind, Site};

/// The width of each cluster's bracket, relative to its cost.
pub(super) const PRECISION: f64 = 0.1 * TOLERANCE;

/// The maximum total of coordinates over one centre's tie-breaks. At least eight tie-breaks are always allowed.
const CASE_BUDGET: usize = 1 << 20;

#[derive(Clone, Debug)]
pub(super) struct Gap {
    /// No move saves more than this.
    pub(super) bound: f64,
    /// The move to `place` saves this.
    pub(super) saving: f64,
    pub(super) place: Vec<f64>,
    /// The part of the bound that is attributed to rounding the centre's coordinates.
    pub(super) rounding: f64,
}

impl Gap {
    /// The larger bound and the larger saving of the two.
    pub(super) fn worse(self, other: Self) -> Self {
        Self { bound: self.bound.max(other.bound), ..if other.saving > self.saving { other } else { self } }
    }
}

/// Brackets the minimum cost near `x`, and moves `x` by descent.
fn bracket(task: &Task, x: &mut [f64], scratch: &mut Scratch) -> Bracket {
    match (task.site, &task.metric.kind) {
        _ if task.cluster.is_empty() => facility::solve(task, x, scratch),
        (Site::Land(land), _) => land::solve_locally(task, land, x, scratch),
        (Site::Free, Kind::Sphere(radius)) => sphere::solve_locally(task, x, *radius, scratch),
        _ => facility::solve(task, x, scratch),
    }
}

/// The gap of `center` if it serves `cluster`.
pub(super) fn measure(
    clustering: &Clustering,
    center: usize,
    cluster: &Cluster,
    stop: &dyn Fn() -> bool,
    scratch: &mut Scratch,
) -> Gap {
    let (metric, mut place) = (&clustering.problem.metric, clustering.center(center).to_vec());
    let cost = metric.cost(cluster, &place);
    let task = Task { metric, cluster, site: clustering.problem.site(center), precision: PRECISION, stop };
    let estimate = 16.0 * resolution(metric, cluster.total_weight(), &place);
    let is_coarse =
        estimate > TOLERANCE * cost && !metric.is_spherical() && !metric.is_cosine() && !task.site.is_fixed();
    let (mut found, mut rounding) = (bracket(&task, &mut place, scratch), estimate);
    if is_coarse {
        // The descent stopped at the floating-point spacing of the coarsest axis.
        let mut free = clustering.center(center).to_vec();
        let (relaxed, mut allowed) = (bracket_about(&task, &mut free, scratch), place.clone());
        task.site.project(&free, &mut allowed);
        let there = metric.cost(cluster, &allowed);
        if allowed == free {
            (found.lower, rounding) = (relaxed.lower, there - relaxed.cost);
        }
        if there < found.cost {
            (found.cost, place) = (there, allowed);
        }
    }
    // No cost is negative, and `max` ignores a NaN.
    let (bound, saving) = ((cost - found.lower.max(0.0)).max(0.0), (cost - found.cost).max(0.0));
    // A saving at a representable place is not attributed to rounding.
    Gap { bound, saving, place, rounding: rounding.min(bound - saving).max(0.0) }
}

/// Brackets the unconstrained minimum, and moves `x` there. It works with `x` as the origin, where floats are dense.
fn bracket_about(task: &Task, x: &mut [f64], scratch: &mut Scratch) -> Bracket {
    let (mut cluster, mut step) = (task.cluster.clone(), vec![0.0; x.len()]);
    for index in 0..cluster.len() {
        cluster.set(index, task.cluster.point(index).zip(&*x).map(|(a, x)| a - x), task.cluster.weight(index));
    }
    let found = facility::solve(&Task { cluster: &cluster, site: &Site::Free, ..*task }, &mut step, scratch);
    x.iter_mut().zip(step).for_each(|(x, step)| *x += step);
    found
}

/// The largest gap of `center` over ways of dividing the sorted points `tied` between it and other centres, and whether
/// the ways that were tried cover every case.
pub(super) fn worst(
    clustering: &Clustering,
    center: usize,
    tied: &[usize],
    stop: &dyn Fn() -> bool,
    scratch: &mut Scratch,
) -> (Gap, bool) {
    let (problem, x) = (clustering.problem, clustering.center(center));
    let own = clustering.members(center).filter(|point| tied.binary_search(point).is_err());
    let mut cluster = Cluster::gather(&problem.demand, problem.weights(), own);
    let tied = Cluster::gather(&problem.demand, problem.weights(), tied.iter().copied());
    let own = cluster.len();
    let limit = (CASE_BUDGET / ((own + tied.len()) * x.len())).clamp(8, 1024);
    let cases = cases::choose(&problem.metric, problem.site(center), x, &tied, limit);
    let mut worst = Gap { bound: 0.0, saving: 0.0, place: x.to_vec(), rounding: 0.0 };
    for subset in &cases.subsets {
        if stop() {
            return (worst, false);
        }
        (own..cluster.len()).rev().for_each(|index| cluster.swap_remove(index));
        (0..tied.len()).filter(|&index| subset[index]).for_each(|index| cluster.push_from(&tied, index));
        let gap = measure(clustering, center, &cluster, stop, scratch);
        worst = worst.worse(gap);
    }
    (worst, cases.complete)
}

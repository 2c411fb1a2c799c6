//! The location step: each centre moves to the best place for the demand that it serves.
//!
//! A supplier pulls on a centre like one more point, whose weight is in proportion to the centre's load. The maximum
//! distance and the service level hold the centre within discs about its points.

use discrete::Sharing;
use rayon::prelude::*;

use crate::Problem;
use crate::facility::disc::{self, Held};
use crate::facility::{self, Scratch, Task};
use crate::model::Suppliers;
use crate::space::sphere::place::{Place, place};
use crate::space::{Cluster, flatten};

/// At this precision or a finer one, a centre is tried with each supplier, and not just with its nearest.
pub(super) const EXACT: f64 = 1e-9;

/// What moving the centres did to the cost, in the metric's own distance.
#[derive(Default)]
pub(super) struct Recentred {
    pub(super) saved: f64,
    /// The most that moving could still save, if no discs held the centres.
    pub(super) remaining: f64,
    /// Whether a centre moved towards points that were beyond the maximum distance.
    pub(super) is_repair: bool,
    pub(super) work: u64,
}

/// Moves each centre, without breaking the service level or taking a point beyond the maximum distance.
pub(super) fn recentre(problem: &Problem, centers: &mut [f64], sharing: &Sharing, precision: f64) -> Recentred {
    let n = problem.metric.dimension;
    let mut clusters = vec![Cluster::with_capacity(n, 0); problem.k()];
    for (point, center, part) in sharing.shares().filter(|share| problem.weights()[share.0] > 0.0) {
        clusters[center].push(problem.demand.coordinates(point), part * problem.weights()[point], point);
    }
    let step = |scratch: &mut Scratch, spare: &mut f64, (center, (x, cluster)): (usize, (&mut [f64], &mut Cluster))| {
        Location { problem, center, precision, spare }.improve(cluster, x, scratch)
    };
    let steps = if let Some(level) = problem.service_level() {
        // The centres take turns to use the weight by which the service level is exceeded.
        let near = centers.chunks_exact(n).zip(&clusters).flat_map(|(x, cluster)| near_points(problem, cluster, x));
        let mut spare =
            near.map(|(_, weight)| weight).sum::<f64>() - level.share * problem.total_weight * (1.0 - 1e-13);
        let each = centers.chunks_exact_mut(n).zip(&mut clusters).enumerate().skip(problem.fixed().len());
        Vec::from_iter(each.map(|own| step(&mut Scratch::default(), &mut spare, own)))
    } else {
        let each = centers.par_chunks_exact_mut(n).zip(&mut clusters).enumerate().skip(problem.fixed().len());
        each.map_init(Scratch::default, |scratch, own| step(scratch, &mut 0.0, own)).collect()
    };
    steps.iter().fold(Recentred::default(), |sum, it| Recentred {
        saved: sum.saved + it.saved,
        remaining: sum.remaining + it.remaining,
        is_repair: sum.is_repair || it.is_repair,
        work: sum.work + it.work,
    })
}

/// The points of a cluster that are within the service distance of `x`, with their weights.
fn near_points(problem: &Problem, cluster: &Cluster, x: &[f64]) -> Vec<(Place, f64)> {
    let Some(level) = problem.service_level() else { return Vec::new() };
    // The other formulas for the distance round differently.
    let radius = problem.metric_length(level.within) * (1.0 + 1e-13);
    let points = (0..cluster.len()).map(|at| (disc::place_of(cluster, at), cluster.weight(at)));
    points.filter(|&(a, _)| disc::length(&problem.metric, place(x), a) <= radius).collect()
}

struct Location<'a> {
    problem: &'a Problem,
    center: usize,
    precision: f64,
    /// The weight that may still leave the service distance.
    spare: &'a mut f64,
}

impl Location<'_> {
    fn task<'b>(&'b self, cluster: &'b Cluster) -> Task<'b> {
        let Self { problem, center, precision, .. } = *self;
        Task { metric: &problem.metric, cluster, site: problem.site(center), precision, stop: &|| false }
    }

    fn improve(&mut self, cluster: &mut Cluster, x: &mut [f64], scratch: &mut Scratch) -> Recentred {
        let (problem, size, load) = (self.problem, cluster.len(), cluster.total_weight());
        let transport = self.task(cluster).cost(x, &mut scratch.work);
        let sources =
            problem.suppliers().filter(|_| size > 0).map_or(vec![Source::default()], |it| self.sources(it, x));
        let before = transport + load * sources[0].cost;
        let (mut reach, mut is_repair) = (None, false);
        if problem.allocation.max_distance.is_some() {
            let points = Vec::from_iter((0..size).map(|at| disc::place_of(cluster, at)));
            let limit = problem.metric_length(problem.distance_limit());
            is_repair = points.iter().any(|&a| disc::length(&problem.metric, place(x), a) > limit);
            let can_reach =
                !is_repair || disc::enclose(&problem.metric, &points, problem.site(self.center), x) <= limit;
            reach =
                Some((Held { points, limit: problem.metric_length(problem.allocation.distance_limit()) }, can_reach));
        }
        let (near, start) = (near_points(problem, cluster, x), x.to_vec());
        let (mut after, mut lower, mut released) = (f64::INFINITY, f64::INFINITY, 0.0);
        for source in &sources {
            // By the triangle inequality, no place is cheap for both the cluster and a supplier that is far from it.
            let least = (load * source.least - transport) / problem.metric.skew;
            if least >= after {
                lower = lower.min(least);
                continue;
            }
            source.points.iter().for_each(|(point, weight)| cluster.push(point.iter().copied(), load * weight, 0));
            let (mut y, mut lost) = (start.clone(), 0.0);
            let bracket = facility::solve(&self.task(cluster), &mut y, scratch);
            lower = lower.min(bracket.lower);
            if reach.as_ref().is_some_and(|(_, can_reach)| !can_reach) {
                y.clone_from(&start);
            } else if bracket.lower < after {
                let kept = self.kept(&near, &y, &mut lost);
                let held = Vec::from_iter(reach.iter().map(|(held, _)| held).chain(&kept));
                if !held.iter().all(|held| held.admits(&problem.metric, &y)) {
                    y.clone_from(&start);
                    scratch.work += 1200 * size as u64;
                    disc::cheapest(&problem.metric, cluster, &held, problem.site(self.center), &mut y);
                }
            }
            let cost = self.task(cluster).cost(&y, &mut scratch.work);
            if cost < after && bracket.lower < after {
                (after, released) = (cost, lost);
                x.copy_from_slice(&y);
            }
            (size..cluster.len()).rev().for_each(|last| cluster.swap_remove(last));
        }
        *self.spare -= released;
        let work = std::mem::take(&mut scratch.work) + 20 * size as u64;
        Recentred { saved: before - after, remaining: after - lower, is_repair, work }
    }

    /// The `near` points that must stay near. Those farthest from the `target` are released, as far as the spare weight
    /// allows, and their weight is added to `released`.
    fn kept(&self, near: &[(Place, f64)], target: &[f64], released: &mut f64) -> Option<Held> {
        let limit = self.problem.metric_length(self.problem.allocation.service?.within);
        let length = |&(a, weight): &(Place, f64)| (disc::length(&self.problem.metric, place(target), a), a, weight);
        let mut near = Vec::from_iter(near.iter().map(length));
        near.sort_by(|a, b| b.0.total_cmp(&a.0));
        near.retain(|&(length, _, weight)| {
            let is_released = length > limit && *released + weight <= *self.spare;
            *released += if is_released { weight } else { 0.0 };
            !is_released
        });
        Some(Held { points: near.into_iter().map(|(_, a, _)| a).collect(), limit })
    }

    /// The ways in which a centre near `x` may be supplied, the cheapest at `x` first.
    fn sources(&self, suppliers: Suppliers, x: &[f64]) -> Vec<Source> {
        let (Suppliers { points, ratio, draws_from_all }, mut distances) = (suppliers, Vec::new());
        self.problem.metric.distances(points, x, &mut distances);
        let (distances, pull) =
            (flatten(&distances), |at: usize| (points.point(at).collect(), ratio * points.weight(at)));
        if draws_from_all {
            let cost = ratio * suppliers.combine(distances.iter().copied()).0;
            return vec![Source { points: (0..points.len()).map(pull).collect(), cost, least: 0.0 }];
        }
        let mut order = Vec::from_iter(0..points.len());
        order.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        order.truncate(if self.precision <= EXACT { points.len() } else { 1 });
        let least = |at: usize| ratio.min(1.0) * distances[at] / self.problem.metric.skew;
        order
            .into_iter()
            .map(|at| Source { points: vec![pull(at)], cost: ratio * distances[at], least: least(at) })
            .collect()
    }
}

/// One supplier, or all of them together.
#[derive(Default)]
struct Source {
    /// The places, with their weights for a unit of load.
    points: Vec<(Vec<f64>, f64)>,
    /// For a unit of load: the inbound cost of the centre where it is, and a lower bound on that of any place plus its
    /// distance to where the centre is.
    cost: f64,
    least: f64,
}

//! The location step of the continuous maximal covering problem: each centre in turn moves to the heaviest disc among
//! the points that no other centre covers.

use discrete::Costs;

use super::geometry;
use crate::Problem;
use crate::context::Context;
use crate::facility::disc;
use crate::method::bound;
use crate::space::{Cluster, distance, flatten};

const MAX_SWEEPS: usize = 12;

/// The weight that is farther than `within` from all the centres.
pub(crate) fn uncovered(problem: &Problem, centers: &[f64], within: f64) -> f64 {
    problem.beyond(&problem.nearest(centers), within).iter().fold(0.0, |sum, &point| sum + problem.weights()[point])
}

/// Moves the centres while that covers more, and takes no point beyond the maximum distance. Returns the uncovered weight.
pub(crate) fn descend(problem: &Problem, centers: &mut Vec<f64>, within: f64, context: Context) -> f64 {
    let (n, fixed, limit) = (problem.metric.dimension, problem.fixed().len(), problem.distance_limit());
    // A place of the pool may lie on a circle. The centre of the points that it covers has more slack.
    let (assignment, mut middles) = (problem.nearest(centers), centers.clone());
    let covered =
        problem.weighted_points().into_iter().filter(|&it| assignment.distances[it] <= problem.widened(within));
    geometry::enclose(problem, &mut middles, &assignment, &Vec::from_iter(covered));
    let is_feasible = |centers: &[f64]| limit.is_infinite() || geometry::longest(problem, centers) <= limit;
    if is_feasible(&middles) && uncovered(problem, &middles, within) <= uncovered(problem, centers, within) {
        *centers = middles;
    }

    let (before, mut links) = (centers.clone(), Vec::new());
    let (index, m) = (problem.distances(centers), problem.demand.len());
    let radii = Vec::from_iter([within, limit].into_iter().filter(|radius| radius.is_finite()));
    let mut count_within = |point: usize, radius: f64| {
        index.within(point, radius, &mut links);
        links.len() as u32
    };
    let counts = radii.iter().map(|&radius| Vec::from_iter((0..m).map(|point| count_within(point, radius))));
    let mut cover = Coverage {
        problem,
        counts: counts.collect(),
        radii,
        all: Cluster::gather(&problem.demand, problem.weights(), 0..m),
        context,
    };
    let mut is_settled = vec![false; problem.k()];
    for _ in 0..MAX_SWEEPS {
        for center in (fixed..problem.k()).take_while(|_| !context.is_over()) {
            let x = &mut centers[center * n..][..n];
            if !std::mem::replace(&mut is_settled[center], true) && cover.improve(x) {
                let (x, reach) = (x.to_vec(), 3.0 * problem.metric_length(within) * problem.metric.span());
                let others = centers.chunks_exact(n).zip(&mut is_settled);
                others.for_each(|(y, is_settled)| *is_settled &= y == x || distance(&x, y) > reach);
            }
        }
    }
    // The distances here and those of the score may differ by rounding.
    if !is_feasible(centers) || uncovered(problem, centers, within) > uncovered(problem, &before, within) {
        *centers = before;
    }
    uncovered(problem, centers, within)
}

struct Coverage<'a> {
    problem: &'a Problem,
    /// The distance to cover within, and then the maximum distance if there is one.
    radii: Vec<f64>,
    /// For each of those, the number of centres within it of each point.
    counts: Vec<Vec<u32>>,
    all: Cluster,
    context: Context<'a>,
}

impl Coverage<'_> {
    /// The distance from `x` to each point of `all`.
    fn distances(&self, x: &[f64]) -> Vec<f64> {
        let mut tiles = Vec::new();
        self.problem.metric.distances(&self.all, x, &mut tiles);
        flatten(&tiles)[..self.all.len()].to_vec()
    }

    /// Adds a centre at these `distances` to the counts, or takes it off.
    fn count(&mut self, distances: &[f64], change: i32) {
        for (counts, &radius) in self.counts.iter_mut().zip(&self.radii) {
            let radius = self.problem.metric_length(radius);
            for (index, _) in distances.iter().enumerate().filter(|(_, distance)| **distance <= radius) {
                counts[self.all.id(index)] = counts[self.all.id(index)].saturating_add_signed(change);
            }
        }
    }

    /// Moves the centre at `x` to the best place nearby, and returns whether that covers more.
    fn improve(&mut self, x: &mut [f64]) -> bool {
        let (problem, old) = (self.problem, self.distances(x));
        let radius = problem.metric_length(self.radii[0]);
        self.count(&old, -1);
        let alone = |counts: &[u32], reach: f64| {
            Vec::from_iter((0..old.len()).filter(|&index| old[index] <= reach && counts[self.all.id(index)] == 0))
        };
        let (free, held) =
            (alone(&self.counts[0], 3.0 * radius), self.counts.get(1).map_or(Vec::new(), |it| alone(it, f64::MAX)));
        let weight = |distances: &[f64]| {
            free.iter().filter(|&&it| distances[it] <= radius).map(|&it| self.all.weight(it)).sum::<f64>()
        };
        let ids = |indices: &[usize]| Vec::from_iter(indices.iter().map(|&index| self.all.id(index)));
        let place =
            bound::heaviest_disc(problem, (&ids(&free), self.radii[0]), &ids(&held), weight(&old), self.context);
        let mut candidates = Vec::from_iter(place);
        // The place may cover a point only within a tolerance, which the centre of its points does not need.
        if let Some(mut middle) = candidates.first().cloned() {
            let distances = self.distances(&middle);
            let near = free.iter().filter(|&&index| distances[index] <= radius * bound::DISC_WIDENING);
            let points = Vec::from_iter(near.map(|&index| disc::place_of(&self.all, index)));
            disc::enclose(&problem.metric, &points, problem.site(problem.fixed().len()), &mut middle);
            candidates.insert(0, middle);
        }
        let limit = problem.metric_length(problem.distance_limit());
        let measured = candidates.into_iter().map(|place| (self.distances(&place), place));
        let better = Vec::from_iter(measured).into_iter().find(|(distances, _)| {
            held.iter().all(|&index| distances[index] <= limit) && weight(distances) > weight(&old) * (1.0 + 1e-12)
        });
        self.count(better.as_ref().map_or(&old, |(distances, _)| distances), 1);
        better.map(|(_, place)| x.copy_from_slice(&place)).is_some()
    }
}

/// Lowers the sum of distances, if that uncovers no weight and meets the maximum distance.
pub(crate) fn break_ties(problem: &Problem, centers: Vec<f64>, within: f64, context: Context) -> Vec<f64> {
    let mut cheap = centers.clone();
    geometry::cheapen(problem, &mut cheap, within, context);
    let is_as_good = uncovered(problem, &cheap, within) <= uncovered(problem, &centers, within);
    if is_as_good && geometry::longest(problem, &cheap) <= problem.distance_limit() { cheap } else { centers }
}

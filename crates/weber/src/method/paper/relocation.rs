//! The distant points from which [`dc_core::Method::Auto`] tries to reach a lower basin of the Weber function.
//!
//! A move along one axis, which `dc_core` would try, only takes a centre away from its cluster. Here the centre that is
//! missed least goes to share the most costly cluster (Fritzke's LBG-U, 1997).

use crate::method::aggregate;
use crate::space::distance_table;
use crate::{Points, Problem};

/// The most moves that are tried, and the failures in a row that end the trials.
const MAX_TRIALS: usize = 8;
const MAX_FAILURES: usize = 4;
/// The size of the aggregate on which moves are chosen, for each centre and in all.
const POINTS_PER_CENTER: usize = 256;
const MAX_TABLE: usize = 1 << 22;
/// A moved centre starts this fraction of the way from the cluster's centre to one of its points.
const OFFSET: f64 = 0.5;

pub(super) struct Relocations<'a> {
    problem: &'a Problem,
    points: Points,
    weights: Vec<f64>,
    trials: usize,
    /// The moves that have failed since the last success, each as its centre and its cluster.
    failed: Vec<(usize, usize)>,
}

impl<'a> Relocations<'a> {
    /// `None` if there is no centre to move, or none to join.
    pub(super) fn new(problem: &'a Problem, seed: u64) -> Option<Self> {
        let k = problem.k();
        (k > 1 && movable(problem).next().is_some()).then_some(())?;
        let (points, weights) = aggregate::of_demand(problem, (POINTS_PER_CENTER * k).min(MAX_TABLE.div_ceil(k)), seed);
        Some(Self { problem, points, weights, trials: MAX_TRIALS.min(k / 2), failed: Vec::new() })
    }

    /// The next start to try, given the best centres so far without the fixed ones.
    pub(super) fn propose(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        let (problem, k, n) = (self.problem, self.problem.k(), self.problem.metric.dimension);
        self.trials = self.trials.checked_sub(1).filter(|_| self.failed.len() < MAX_FAILURES)?;
        let mut centers = [&problem.fixed().concat(), x].concat();
        let mut table = vec![0.0; self.points.len() * k];
        distance_table(&problem.metric, &self.points, &centers, &mut table);

        // For each centre: what its removal would cost, the cost of its cluster, and the cluster's points.
        let (mut utilities, mut costs, mut members) = (vec![0.0; k], vec![0.0; k], vec![Vec::new(); k]);
        for (point, (distances, weight)) in table.chunks_exact(k).zip(&self.weights).enumerate() {
            let by_distance = |&a: &usize, &b: &usize| distances[a].total_cmp(&distances[b]);
            let nearest = (0..k).min_by(by_distance)?;
            let second = (0..k).filter(|&l| l != nearest).min_by(by_distance)?;
            utilities[nearest] += weight * (distances[second] - distances[nearest]);
            costs[nearest] += weight * distances[nearest];
            members[nearest].push((point, costs[nearest]));
        }
        let is_new = |&(center, cluster): &(usize, usize)| {
            center != cluster && self.failed.iter().all(|&(a, b)| a != center && b != cluster)
        };
        let loss = |&(center, cluster): &(usize, usize)| utilities[center] / costs[cluster];
        let moves = movable(problem).flat_map(|center| (0..k).map(move |cluster| (center, cluster))).filter(is_new);
        let (center, cluster) = moves.filter(|it| costs[it.1] > 0.0).min_by(|a, b| loss(a).total_cmp(&loss(b)))?;
        self.failed.push((center, cluster));

        // The point at half of the running cost is a draw in proportion to cost.
        let &(point, _) = members[cluster].iter().find(|(_, running)| *running >= costs[cluster] / 2.0)?;
        for (j, target) in self.points.coordinates(point).enumerate() {
            centers[center * n + j] = centers[cluster * n + j] + OFFSET * (target - centers[cluster * n + j]);
        }
        Some(centers.split_off(problem.fixed().len() * n))
    }

    /// Notes that the last proposal led to a lower cost.
    pub(super) fn succeeded(&mut self) {
        self.failed.clear();
    }
}

/// The centres that may stand anywhere.
fn movable(problem: &Problem) -> impl Iterator<Item = usize> {
    (problem.fixed().len()..problem.k()).filter(|&center| !problem.site(center).is_constrained())
}

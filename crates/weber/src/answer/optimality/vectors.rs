//! The parts of the test that read vectors in place: a cluster's gap, its ties, and a quick refutation.

use super::Optimality;
use super::evidence::TOLERANCE;
use super::gap::{Gap, PRECISION};
use super::ties::{Clustering, EQUAL, Tie};
use crate::Problem;
use crate::facility::rows::Members;
use crate::space::matrix::Place;
use crate::space::{Partition, with_simd};

/// Weiszfeld's algorithm needs more steps than this only if a cluster lies nearly on a line.
const STEPS: usize = 60;

/// Sparse points have no faster method to fall back on.
const SPARSE_STEPS: usize = 1000;

/// Every way of dividing this many tied sparse points is tried.
const MAX_TIED: usize = 6;

/// The number of centres that a quick refutation tries to move.
const ATTEMPTS: usize = 3;

fn members<'a>(problem: &'a Problem, rows: &'a [u32]) -> Members<'a> {
    Members { metric: &problem.metric, table: problem.demand.table(), rows, weights: problem.weights() }
}

/// The gap of `center` if it serves these `rows`, which have weight. `None` if dense points need the general solvers.
pub(super) fn measure(clustering: &Clustering, center: usize, rows: &[u32], stop: &dyn Fn() -> bool) -> Option<Gap> {
    let (problem, mut place) = (clustering.problem, clustering.center(center).to_vec());
    if problem.site(center).is_fixed() {
        return Some(Gap { bound: 0.0, saving: 0.0, place, rounding: 0.0 });
    }
    let is_sparse = problem.demand.is_sparse();
    let (cost, found) =
        members(problem, rows).descend(&mut place, PRECISION, if is_sparse { SPARSE_STEPS } else { STEPS }, stop);
    let (bound, saving) = ((cost - found.lower).max(0.0), (cost - found.cost).max(0.0));
    // The lengths of unit vectors are rounded, so cosine distances this small cannot be told from zero.
    let weight = || rows.iter().map(|&row| problem.weights()[row as usize]).sum::<f64>();
    let rounding = if problem.metric.is_cosine() { bound.min(1e-28 * weight()) } else { 0.0 };
    let is_settled = found.cost - found.lower <= PRECISION * found.cost;
    (is_settled || is_sparse || problem.metric.is_cosine() || stop()).then_some(Gap { bound, saving, place, rounding })
}

/// As [`gap::worst`](super::gap::worst), for sparse points.
pub(super) fn worst(clustering: &Clustering, center: usize, tied: &[usize], stop: &dyn Fn() -> bool) -> (Gap, bool) {
    let is_own = |point: &usize| clustering.problem.weights()[*point] > 0.0 && tied.binary_search(point).is_err();
    let own = Vec::from_iter(clustering.members(center).filter(is_own));
    let mut worst = Gap { bound: 0.0, saving: 0.0, place: clustering.center(center).to_vec(), rounding: 0.0 };
    let is_complete = tied.len() <= MAX_TIED;
    // Each bit of a case stands for a tied point, or for all of them if there are too many.
    for case in 0..if is_complete { 1 << tied.len() } else { 2 } {
        let taken = (0..).zip(tied).filter(|&(bit, _)| case >> if is_complete { bit } else { 0 } & 1 == 1);
        let rows = Vec::from_iter(own.iter().chain(taken.map(|it| it.1)).map(|&row| row as u32));
        match measure(clustering, center, &rows, stop).filter(|_| !stop()) {
            Some(gap) => worst = worst.worse(gap),
            None => return (worst, false),
        }
    }
    (worst, is_complete)
}

/// The ties of these `rows` of `center`, in their order, with at most `rivals` for each.
pub(super) fn ties(problem: &Problem, partition: &Partition, center: usize, rows: &[u32], rivals: usize) -> Vec<Tie> {
    let (table, mut ties) = (problem.demand.table(), Vec::new());
    let doubtful = Vec::from_iter(rows.iter().copied().filter(|&row| partition.may_tie(row as usize)));
    let centers = partition.centers().chunks_exact(table.dimension).take_while(|_| !doubtful.is_empty());
    let places = Vec::from_iter(centers.map(Place::new));
    with_simd!(problem.metric.arch, |_simd| {
        for &point in &doubtful {
            let (row, first) = (table.row(point as usize), ties.len());
            let limit = EQUAL * row.key(places[center]);
            for (rival, &place) in (0..).zip(&places) {
                if rival as usize != center && ties.len() < first + rivals && row.key(place) <= limit {
                    ties.push(Tie { point, rival });
                }
            }
        }
    });
    ties
}

/// Shows that the centres are not a local optimum by moving just one of them, if that saves more than the tolerance. It
/// takes a small part of the work of the whole test. `costs` are those of the clusters.
pub(crate) fn refute(problem: &Problem, mut partition: Partition, costs: &[f64], objective: f64) -> Option<Optimality> {
    let (n, weights) = (problem.metric.dimension, problem.weights());
    let mut order = Vec::from_iter(problem.fixed().len()..problem.k());
    order.sort_by(|&a, &b| costs[b].total_cmp(&costs[a]));
    // Clusters of middling cost are typical, and few enough of the points to be quick.
    let (center, place) = order[order.len() / 2..].iter().take(ATTEMPTS).find_map(|&center| {
        let is_member = |&(row, label): &(u32, u32)| label as usize == center && weights[row as usize] > 0.0;
        let rows = Vec::from_iter((0..).zip(partition.labels()).filter(is_member).map(|it| it.0));
        let mut place = partition.centers()[center * n..][..n].to_vec();
        let (before, after) = members(problem, &rows).descend(&mut place, PRECISION, 1, &|| false);
        (before - after.cost > TOLERANCE * objective).then_some((center, place))
    })?;
    let mut better = partition.centers().to_vec();
    better[center * n..][..n].copy_from_slice(&place);
    partition.move_to(better);
    let cost = partition.assignment().cost(weights);
    (cost < objective).then(|| Optimality::refuted(problem.to_centers(partition.centers()), cost))
}

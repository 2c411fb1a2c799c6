//! Parallel passes over all points.

use std::ops::Range;

use rayon::prelude::*;

use crate::budget::Budget;
use crate::{Link, Problem, UNSERVED};

/// The minimum number of points in one parallel task.
pub(crate) const CHUNK: usize = 256;

/// Maps every index below `count` in parallel. `each` also gets a scratch buffer.
pub(crate) fn map<T: Send>(count: usize, each: impl Fn(usize, &mut Vec<Link>) -> T + Sync) -> Vec<T> {
    (0..count).into_par_iter().with_min_len(CHUNK).map_init(Vec::new, |links, index| each(index, links)).collect()
}

/// Divides the indices below `count` into at most `most` consecutive ranges, and maps them in parallel.
pub(crate) fn in_parts<T: Send>(count: usize, most: usize, each: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    let size = count.div_ceil(most).max(CHUNK);
    (0..count.div_ceil(size)).into_par_iter().map(|part| each(part * size..count.min((part + 1) * size))).collect()
}

/// Each point's nearest site, as an index into `sites`. A point without a route gets [`UNSERVED`] and an infinite cost.
pub(crate) fn nearest(problem: &Problem, sites: &[u32], budget: Budget) -> Vec<Link> {
    let (view, points) = (problem.costs.only(sites), problem.costs.points());
    budget.spend(points as f64 * view.nearest_work(1.0));
    map(points, |point, links| {
        view.nearest(point, 1, links);
        links.first().copied().unwrap_or(Link { cost: f64::INFINITY, index: UNSERVED })
    })
}

/// [`nearest`] among the fixed sites followed by the `new` ones.
pub(crate) fn with_fixed(problem: &Problem, new: &[u32], budget: Budget) -> Vec<Link> {
    nearest(problem, &[&problem.fixed_sites(), new].concat(), budget)
}

/// The longest distance of a point with positive weight.
pub(crate) fn longest(problem: &Problem, nearest: &[Link]) -> f64 {
    let weighted = nearest.iter().enumerate().filter(|&(point, _)| problem.weight(point) > 0.0);
    weighted.fold(0.0, |longest, (_, link)| longest.max(link.cost))
}

/// The points with positive weight that are farther than `limit` or have no route.
pub(crate) fn beyond(problem: &Problem, nearest: &[Link], limit: f64) -> Vec<usize> {
    let limit = limit.min(f64::MAX);
    (0..nearest.len()).filter(|&point| nearest[point].cost > limit && problem.weight(point) > 0.0).collect()
}

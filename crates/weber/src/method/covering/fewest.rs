//! The continuous set covering problem: the fewest centres that reach every point within the maximum distance.
//!
//! Centres are taken away, and the guided search restores the cover. The linear relaxation is solved beside it.

use discrete::Costs;

use super::decision::{Answer, CoverDecision};
use super::feasibility::greedy;
use super::search::{Aim, Bands, GuidedSearch};
use super::{geometry, standard_work};
use crate::context::Context;
use crate::method::{aggregate, bound};
use crate::{Error, Gap, MAX_FACILITIES, Problem};

/// The work of a first search, relative to the standard work, and that of the exact decisions after it.
const FIRST_SEARCH: f64 = 0.1;
const FIRST_DECISIONS: f64 = 0.05;

/// The work of the bound, relative to that of the search beside it.
const BOUND_WORK: f64 = 2.0;

/// The exact decisions get this fraction of the work at the end, if the count is within `NEARLY_PROVED` of its bound.
const LAST_DECISIONS: f64 = 0.3;
const NEARLY_PROVED: usize = 2;

/// The fractions of a search that its first run gets, and that any run gets at most.
const FIRST_RUN: f64 = 0.04;
const LONGEST_RUN: f64 = 0.3;

/// As few centres as it can find, and a lower bound on their number.
pub(crate) fn fewest(problem: &Problem, start: &[f64], context: Context) -> Result<(Vec<f64>, usize), Error> {
    let (problem, context) = (&problem.uncapacitated(), context.silent());
    let (distance, n) = (problem.allocation.distance_limit(), problem.metric.dimension);
    let best = greedy(problem, start.to_vec(), 4 * MAX_FACILITIES)?;
    if best.len() / n > 4 * MAX_FACILITIES {
        return Err(Error::Facilities { facilities: best.len() / n, limit: MAX_FACILITIES });
    }
    let net = aggregate::net(problem, problem.weighted_points(), 0.25 * problem.metric_length(distance));
    let mut cover = Cover { problem, best, net, least: problem.fixed().len().max(1) };
    let (mut search, mut decision) =
        (GuidedSearch::new(problem, distance, false, context.seed), CoverDecision::new(problem, context));
    let standard = standard_work(problem, cover.best.len() / n);
    let first = context.child(FIRST_SEARCH).untimed();
    cover.reduce(&mut search, first.effort * standard, first);
    cover.decide(&mut decision, FIRST_DECISIONS * context.effort * standard.max(2e9))?;
    for stage in context.stages() {
        if cover.count() <= cover.least {
            break;
        }
        let (work, centers, count) = (stage.effort * standard, cover.best.clone(), cover.count());
        let posed = problem.or_with_k(count.min(MAX_FACILITIES))?;
        let prove = |context: Context| match context.gap {
            Gap::None => 0,
            _ => bound::least_count(
                &posed,
                &centers[..posed.k() * n],
                count,
                BOUND_WORK * work.max(0.25 * standard),
                context,
            ),
        };
        let ((), least) = stage.child(0.9).join(|context| cover.reduce(&mut search, work, context), prove);
        cover.least = cover.least.max(least);
        if cover.count() <= cover.least + NEARLY_PROVED {
            cover.decide(&mut decision, LAST_DECISIONS * stage.effort * standard.max(2e9))?;
        }
    }
    Ok((cover.best, cover.least))
}

struct Cover<'a> {
    problem: &'a Problem,
    best: Vec<f64>,
    /// The points by which centres are judged for removal.
    net: Vec<usize>,
    /// A lower bound on the number of centres.
    least: usize,
}

impl Cover<'_> {
    fn count(&self) -> usize {
        self.best.len() / self.problem.metric.dimension
    }

    /// Looks for smaller covers, in steps that shrink after each failure while the runs grow longer.
    fn reduce(&mut self, search: &mut GuidedSearch, work: f64, context: Context) {
        let (problem, limit, end) = (self.problem, self.problem.distance_limit(), search.work + work);
        let (mut stride, mut fraction, mut centers) = (self.count() / 8, FIRST_RUN, self.best.clone());
        while self.count() > self.least.max(problem.fixed().len() + 1) && search.work < end && !context.is_over() {
            let k = self.count().saturating_sub(stride.max(1)).max(self.least).max(problem.fixed().len() + 1);
            geometry::fill(problem, &mut centers, k);
            thin(problem, &self.net, &mut centers, k);
            search.work += 300.0 * problem.demand.len() as f64;
            let left = end - search.work;
            let run = if left < 1.5 * fraction * work { left } else { fraction * work };
            centers = search
                .run(centers, Aim::Within(limit), Bands::COVERING, run, context.child(run / left.max(1.0)))
                .centers;
            let longest = geometry::tighten(problem, &mut centers, 3, context);
            if longest <= limit {
                self.best.clone_from(&centers);
                continue;
            }
            // The count falls about as the radius to the power of the dimension.
            let needed = k as f64 * (longest / limit).powf(0.7 * problem.points().dimension() as f64);
            stride = (stride / 2).min(self.count().saturating_sub(needed as usize).max(stride / 4));
            fraction = (2.0 * fraction).min(LONGEST_RUN);
        }
    }

    /// Decides exactly whether one centre fewer is enough, for as long as it is.
    fn decide(&mut self, decision: &mut CoverDecision, work: f64) -> Result<(), Error> {
        let end = decision.work + work;
        while self.count() > self.least {
            let distance = self.problem.allocation.distance_limit();
            match decision.decide(self.count() - 1, distance, &self.best, end - decision.work)? {
                Answer::Found(centers) => self.best = centers,
                Answer::Impossible(least) => self.least = least,
                Answer::Open => break,
            }
        }
        Ok(())
    }
}

/// Removes the new centres that are missed least, until there are k. Neighbours are not removed in the same pass.
fn thin(problem: &Problem, net: &[usize], centers: &mut Vec<f64>, k: usize) {
    let (n, limit) = (problem.metric.dimension, problem.allocation.distance_limit());
    while centers.len() > k * n {
        let (index, count, mut links) = (problem.distances(centers), centers.len() / n, Vec::new());
        let (mut losses, mut heirs) = (vec![0.0; count], vec![Vec::new(); count]);
        for &point in net {
            index.nearest(point, 2, &mut links);
            let [first, second] = links[..] else { continue };
            losses[first.index as usize] += (second.cost - limit).max(0.0).powi(2);
            heirs[first.index as usize].push(second.index as usize);
        }
        let mut order = Vec::from_iter(problem.fixed().len()..count);
        order.sort_by(|&a, &b| losses[a].total_cmp(&losses[b]));
        let (mut is_removed, mut is_needed) = (vec![false; count], vec![false; count]);
        for center in order.into_iter().take(count - k) {
            is_removed[center] = !is_needed[center] && !heirs[center].iter().any(|&heir| is_removed[heir]);
            heirs[center].iter().filter(|_| is_removed[center]).for_each(|&heir| is_needed[heir] = true);
        }
        *centers =
            centers.chunks_exact(n).zip(is_removed).filter(|(_, it)| !it).flat_map(|(x, _)| x).copied().collect();
    }
}

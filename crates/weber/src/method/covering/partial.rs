//! Partial set covering: the fewest free centres that leave at most a given weight beyond a distance.
//!
//! It solves maximal covering for a series of k. The uncovered weight falls about exponentially with k, so the secant
//! method on its logarithm needs few runs.

use std::cell::Cell;

use crate::answer::Found;
use crate::context::Context;
use crate::method::{Solve, Start};
use crate::model::PartialCover;
use crate::{Error, Gap, MAX_FACILITIES, Problem};

/// The number of new centres that is tried first, and the most by which a step multiplies it.
const FIRST: usize = 4;
const GROWTH: usize = 8;

/// Every so many steps, an interval of counts is halved instead.
const BISECTION: usize = 3;

/// The most full runs after the quick ones.
const PROOFS: usize = 5;

/// A count, and the logarithm of the weight that it left uncovered, relative to the weight that is allowed.
#[derive(Clone, Copy)]
struct Trial {
    k: usize,
    excess: f64,
}

/// Where the line through two trials has no excess. It is infinite or NaN if they have the same.
fn secant(first: Trial, second: Trial) -> f64 {
    first.k as f64 + (second.k as f64 - first.k as f64) * first.excess / (first.excess - second.excess)
}

/// As few centres as it can find, and a lower bound on their number. The first runs are `quick`.
pub(crate) fn fewest(
    solve: Solve,
    problem: &Problem,
    cover: PartialCover,
    quick: Context,
    context: Context,
) -> Result<(Vec<f64>, usize), Error> {
    let (fixed, covering) = (problem.fixed().len(), problem.covering(cover.within));
    let (first, most) = (fixed.max(1), (fixed + problem.distinct_places(MAX_FACILITIES)?).min(MAX_FACILITIES));
    let least = Cell::new(first);
    let attempt = |k: usize, context| -> Result<Found, Error> {
        let found = solve(&covering.with_k(k)?, Start::new(problem, problem.fixed_places()), context)?;
        if found.bound.as_ref().is_some_and(|bound| cover.obstacle(bound.lower).is_some()) {
            least.set(least.get().max(k + 1));
        }
        Ok(found)
    };

    let is_enough = |found: &Found| cover.obstacle(found.objective()).is_none();
    let trial = |k: usize, uncovered: f64| Trial { k, excess: (uncovered / cover.allowed()).max(0.05).ln() };

    let (mut failed, mut k) = (trial(first - 1, problem.total_weight), (fixed + FIRST).min(most));
    let mut best = loop {
        let found = attempt(k, quick)?;
        let next = trial(k, found.objective());
        if is_enough(&found) {
            break found;
        } else if k == most || next.excess >= failed.excess && failed.k >= first {
            // More centres gain nothing, so the constraints keep them away from the rest.
            return Err(Error::Unsolved);
        }
        k = (secant(failed, next).ceil() as usize).clamp(k + 1 + k / 50, GROWTH * k).min(most);
        failed = next;
    };
    for step in 1.. {
        let enough = trial(best.centers.len(), best.objective());
        if failed.k + 1 >= enough.k {
            break;
        }
        let k =
            if step % BISECTION == 0 { failed.k.midpoint(enough.k) } else { secant(failed, enough).ceil() as usize };
        let found = attempt(k.clamp(failed.k + 1, enough.k - 1), quick)?;
        if is_enough(&found) { best = found } else { failed = trial(found.centers.len(), found.objective()) }
    }

    // Full runs on fewer centres either do better, or bound the number.
    let (mut fewer, full) = (1, Context { gap: Gap::Auto, ..context.child(0.5).untimed().silent() });
    for _ in (0..PROOFS).take_while(|_| context.effort > 0.0 && !context.is_over()) {
        let Some(k) = best.centers.len().checked_sub(fewer).filter(|&k| k >= least.get()) else { break };
        let found = attempt(k, full)?;
        if is_enough(&found) {
            (best, fewer) = (found, 1);
        } else {
            fewer = (2 * fewer).max(k / 16);
        }
    }
    Ok((best.working(problem)?, least.get()))
}

//! The continuous p-centre problem, solved exactly by a series of covering decisions on the radius (Minieka, 1970).

use super::decision::{Answer, CoverDecision};
use super::geometry;
use super::search::Reached;
use crate::context::Context;
use crate::{Error, Problem};

/// The largest relative step down in the radius, and the step below which the radius itself is to be proved.
const MAX_STRIDE: f64 = 0.1;
const LAST_STRIDE: f64 = 1e-3;

/// Lowers the radius of `best` and raises `lower`, until they meet or this much work is done. It does nothing unless the
/// problem's discs are circles. Returns the number of decisions.
pub(crate) fn close_gap(
    problem: &Problem,
    best: &mut Reached,
    lower: &mut f64,
    work: f64,
    context: Context,
) -> Result<u64, Error> {
    let (k, tolerance) = (problem.k(), (0.99 * context.gap.tolerance()).max(2e-8));
    // The next radius is below the best by the fraction `stride`.
    let (mut decision, mut stride) = (CoverDecision::new(problem, context), 0.0);
    while *lower < best.longest * (1.0 - tolerance) && decision.may_go_on(work) {
        let (upper, is_last) = (best.longest, stride < LAST_STRIDE);
        let enough = upper * (1.0 - tolerance);
        let radius = if is_last { enough } else { (upper * (1.0 - stride)).max(upper.midpoint(*lower)).min(enough) };
        match decision.attempt(k, radius, &best.centers, work)? {
            Answer::Found(mut centers) => {
                geometry::fill(problem, &mut centers, k);
                let longest = geometry::tighten(problem, &mut centers, 10, context);
                if longest >= upper {
                    break;
                }
                (*best, stride) = (Reached { centers, longest }, (4.0 * stride.max(LAST_STRIDE)).min(MAX_STRIDE));
            }
            Answer::Impossible(_) => (*lower, stride) = (radius, stride / 3.0),
            Answer::Open if is_last => (decision.effort, stride) = (3.0 * decision.effort, 0.03),
            Answer::Open => stride /= 4.0,
        }
    }
    Ok(decision.attempts)
}

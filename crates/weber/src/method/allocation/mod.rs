//! Free centres when a point need not go to its nearest: under limits on load, unit costs or a service level, or if it
//! may go unserved.
//!
//! The [`descent`] is Cooper's alternating transportation-location method (1972), and the [`search`] relocates centres
//! between descents.

mod descent;
mod location;
mod penalised;
mod search;

use crate::answer::optimality::{Reason, Scope};
use crate::answer::{Found, Network};
use crate::context::CLOSED_GAP;
use crate::{Error, Optimality, Problem};
pub(crate) use descent::Allocated;
pub(crate) use search::{assign_given, by_load, coarse, polish, search};

/// Scores and tests an allocation. `centers` are its centres in the caller's coordinates.
pub(crate) fn evaluate(problem: &Problem, centers: Vec<Vec<f64>>, allocated: Allocated) -> Result<Found, Error> {
    let (factor, mut moved) = (problem.cost_scale().factor, allocated.centers.clone());
    let step = location::recentre(problem, &mut moved, &allocated.sharing, location::EXACT);
    let (saved, remaining) = (factor * step.saved, factor * step.remaining);
    let found = Found::scored(problem, Network { centers, sites: None, sharing: Some(allocated.sharing) })?;
    let (objective, tolerance) = (found.objective(), CLOSED_GAP * found.objective());
    let optimality = match () {
        () if saved > tolerance => Optimality::refuted(problem.to_centers(&moved), objective - saved),
        () if saved + remaining > 2.0 * tolerance => {
            Optimality::undecided(if problem.allocation.limits_distance() { Reason::NoTest } else { Reason::NoBound })
        }
        () if allocated.is_best_assignment => Optimality::local(Scope::Assigned),
        // A flow is exact, so it is missing only if the run was stopped.
        () if problem.allocation.is_split() => Optimality::undecided(Reason::Interrupted),
        () => Optimality::undecided(Reason::Assignment),
    };
    Ok(Found { optimality, ..found })
}

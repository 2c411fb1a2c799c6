//! The answer to a problem.

use discrete::Part;
use serde::{Deserialize, Serialize};

use super::found::Found;
use super::score::Flow;
use crate::{Bound, CostParts, FacilityCosts, Optimality, Problem, Status};

/// What one facility serves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Facility {
    /// Whether it was given as fixed.
    pub fixed: bool,
    /// The number of points assigned to it.
    pub points: usize,
    /// Their total weight.
    pub load: f64,
    /// Their weighted sum of distances.
    pub cost: f64,
    /// `cost / load`, or 0 without load.
    pub mean_distance: f64,
    /// The longest distance to one of them that has weight.
    pub max_distance: f64,
    /// The index of the candidate that it stands on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub candidate: Option<usize>,
    /// Under load limits, the capacity that it uses.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub used: Option<f64>,
    /// Its capacity, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// Under load limits, what one more unit of capacity here would save if points could be split. If negative, it is
    /// what one more unit of minimum load would cost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shadow_price: Option<f64>,
    /// The index of the supplier that it draws from, unless it draws from all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub supplier: Option<usize>,
}

/// The demand that no facility serves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unserved {
    /// The number of points without a facility.
    pub points: usize,
    /// Their total weight, and that of the unserved parts of split points.
    pub weight: f64,
}

/// Feasible centres, with their true cost, the assignment of the points and the verdict of the optimality test.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) found: Found,
    pub(crate) bound: Option<Bound>,
}

impl Solution {
    /// What was minimised, with no smoothing and no penalty: by default Σᵢ wᵢ · minₗ ρ(xₗ − aᵢ).
    pub fn objective(&self) -> f64 {
        self.found.score.objective
    }

    /// The parts of the total cost, which is the objective unless another was chosen.
    pub fn costs(&self) -> CostParts {
        self.found.score.parts
    }

    /// Each facility's part of the [`costs`](Self::costs). Only the price of unserved demand belongs to none.
    pub fn facility_costs(&self) -> &[FacilityCosts] {
        &self.found.score.facility_costs
    }

    /// The demand that is left out: at a price, as outliers, or because it is not covered and has no route or no room.
    pub fn unserved(&self) -> Unserved {
        self.found.score.unserved
    }

    /// Every part of every point that is split, in the order of the points. If a point's parts add up to less than 1,
    /// the rest of it is unserved.
    pub fn splits(&self) -> impl Iterator<Item = Part> {
        self.found.score.splits.iter().map(|(part, _)| *part)
    }

    /// The points that load limits or a minimum share send past a cheaper facility, in order.
    pub fn detours(&self) -> &[usize] {
        &self.found.score.detours
    }

    /// For each of the [`detours`](Self::detours), the cheapest facility, which it passes.
    #[doc(hidden)]
    pub fn passed(&self) -> &[u32] {
        &self.found.score.passed
    }

    /// Every flow, as the point, its facility, the fraction that goes there and the distance. Split points come last.
    #[doc(hidden)]
    pub fn shares(&self) -> impl Iterator<Item = (usize, usize, f64, f64)> {
        self.found.score.flows().map(|flow| (flow.point, flow.facility, flow.fraction, flow.distance))
    }

    /// The cost of the [start](crate::Solver::init), if the search scored it as it stood: k centres, all feasible.
    #[doc(hidden)]
    pub fn start_objective(&self) -> Option<f64> {
        self.found.start_objective
    }

    /// The k centres, the fixed ones first.
    pub fn centers(&self) -> &[Vec<f64>] {
        &self.found.centers
    }

    /// The index of each point's nearest centre. A tie goes to the lowest.
    ///
    /// With unit costs it is the cheapest centre. Under load limits or a minimum share it is the centre that serves the
    /// point, or its largest part. An [unserved](Self::unserved) point has `u32::MAX`.
    pub fn assignment(&self) -> &[u32] {
        &self.found.score.assignment.labels
    }

    /// Each point's distance to that centre; infinite if it has none.
    pub fn distances(&self) -> &[f64] {
        &self.found.score.assignment.distances
    }

    /// What each centre serves.
    pub fn facilities(&self) -> &[Facility] {
        &self.found.score.facilities
    }

    /// Why the run stopped.
    pub fn status(&self) -> Status {
        self.found.status
    }

    /// The DCA steps of the paper's methods, or the moves that the search tried.
    pub fn iterations(&self) -> u64 {
        self.found.iterations
    }

    /// Whether the centres are a local optimum, and the evidence.
    pub fn optimality(&self) -> &Optimality {
        &self.found.optimality
    }

    /// How far the cost can be from the global optimum, if a bound was [computed](crate::Solver::gap).
    pub fn bound(&self) -> Option<&Bound> {
        self.bound.as_ref()
    }

    /// The fraction, from 0 to 1, of the weight of the solved `problem` that is at most `distance` from its centre.
    pub fn share_within(&self, problem: &Problem, distance: f64) -> f64 {
        let distance = problem.tolerant(distance);
        let near = self.found.score.flows().filter(|flow| flow.distance <= distance);
        let weight = |flow: Flow| flow.fraction * problem.weights().get(flow.point).unwrap_or(&0.0);
        near.map(weight).fold(0.0, |sum, weight| sum + weight) / problem.total_weight
    }
}

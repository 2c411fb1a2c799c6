//! The answer to a problem.

use serde::{Deserialize, Serialize};

use crate::answer::optimality;
use crate::control::Control;
use crate::space::Assignment;
use crate::{Bound, Error, Optimality, Problem, Status};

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
}

/// Feasible centres, with their true cost, the natural clustering and the verdict of the optimality test.
#[derive(Clone, Debug)]
pub struct Solution {
    objective: f64,
    centers: Vec<Vec<f64>>,
    assignment: Assignment,
    facilities: Vec<Facility>,
    status: Status,
    iterations: u64,
    optimality: Optimality,
    start_objective: Option<f64>,
    bound: Option<Bound>,
}

impl Solution {
    /// Scores `centers`, which are in the caller's coordinates, on all points.
    pub(crate) fn new(
        problem: &Problem,
        centers: Vec<Vec<f64>>,
        status: Status,
        iterations: u64,
        control: &Control,
    ) -> Result<Self, Error> {
        let working = problem.to_working("centre", &centers)?;
        let assignment = Assignment::new(&problem.metric, &problem.demand, &working);
        let objective = assignment.cost(problem.weights());
        if !objective.is_finite() {
            return Err(Error::Gauge { what: "sum over the demand", value: objective });
        }
        let optimality = optimality::assess(problem, &working, &assignment, control);
        let facilities = facilities(problem, &assignment);
        let (start_objective, bound) = (None, None);
        Ok(Self { objective, centers, assignment, facilities, status, iterations, optimality, start_objective, bound })
    }

    /// Replaces what was found on an aggregate by the figures of all the demand.
    pub(crate) fn with_totals(self, facilities: Vec<Facility>, optimality: Optimality) -> Self {
        Self {
            objective: facilities.iter().map(|facility| facility.cost).sum(),
            facilities,
            optimality,
            start_objective: None,
            bound: None,
            ..self
        }
    }

    pub(crate) fn with_start(self, start_objective: Option<f64>) -> Self {
        Self { start_objective, ..self }
    }

    pub(crate) fn with_bound(self, bound: Option<Bound>) -> Self {
        Self { bound, ..self }
    }

    /// Replaces the account of one search by that of the run which it was part of.
    pub(crate) fn ended(self, status: Status, iterations: u64) -> Self {
        Self { status, iterations, ..self }
    }

    /// The least cost of `problem`, from below, if it is 0 or the test of local optimality bounds it.
    pub(crate) fn convex_bound(&self, problem: &Problem) -> Option<f64> {
        let gap =
            self.optimality.local_gap().filter(|_| problem.is_convex()).or((self.objective == 0.0).then_some(0.0))?;
        // The test allows for the rounding of coordinates by a wider tolerance, and that of sums is far below this.
        Some(self.objective * (1.0 - 1e-9 - (self.optimality.tolerance() - 1e-7).max(0.0)) - gap)
    }

    /// Σᵢ wᵢ · minₗ ρ(xₗ − aᵢ), with no smoothing and no penalty: the quantity that was minimised.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The cost of the [start](crate::Solver::init), if the search scored it as it stood: k centres, all feasible.
    pub fn start_objective(&self) -> Option<f64> {
        self.start_objective
    }

    /// The k centres, the fixed ones first.
    pub fn centers(&self) -> &[Vec<f64>] {
        &self.centers
    }

    /// The index of each point's nearest centre. A tie goes to the lowest.
    pub fn assignment(&self) -> &[u32] {
        &self.assignment.labels
    }

    /// Each point's distance to its nearest centre.
    pub fn distances(&self) -> &[f64] {
        &self.assignment.distances
    }

    /// What each centre serves.
    pub fn facilities(&self) -> &[Facility] {
        &self.facilities
    }

    /// Why the run stopped.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The DCA steps of the paper's methods, or the moves that the search tried.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Whether the centres are a local optimum, and the evidence.
    pub fn optimality(&self) -> &Optimality {
        &self.optimality
    }

    /// How far the cost can be from the global optimum, if a bound was [computed](crate::Solver::gap).
    pub fn bound(&self) -> Option<&Bound> {
        self.bound.as_ref()
    }

    /// The share, from 0 to 1, of the weight of the solved `problem` that is at most `distance` from its centre.
    pub fn share_within(&self, problem: &Problem, distance: f64) -> f64 {
        let near = self.distances().iter().zip(problem.weights()).filter(|(d, _)| **d <= distance);
        near.fold(0.0, |sum, (_, weight)| sum + weight) / problem.total_weight
    }
}

fn facilities(problem: &Problem, assignment: &Assignment) -> Vec<Facility> {
    let mut facilities = vec![Facility::default(); problem.k()];
    for ((&label, &distance), &weight) in assignment.labels.iter().zip(&assignment.distances).zip(problem.weights()) {
        let facility = &mut facilities[label as usize];
        facility.points += 1;
        if weight > 0.0 {
            facility.load += weight;
            facility.cost += weight * distance;
            facility.max_distance = facility.max_distance.max(distance);
        }
    }
    for (index, facility) in facilities.iter_mut().enumerate() {
        facility.fixed = index < problem.fixed().len();
        facility.mean_distance = if facility.load > 0.0 { facility.cost / facility.load } else { 0.0 };
    }
    facilities
}

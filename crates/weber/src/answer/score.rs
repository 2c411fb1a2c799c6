//! The one scorer: it computes every figure of a solution from the centres and the assignment.

use discrete::{Costs, Objective, Part, Sharing, UNSERVED};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::model::SiteData;
use crate::space::Assignment;
use crate::{Facility, Problem};

/// The parts of a total cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CostParts {
    /// The rate times the weighted sum of distances.
    pub transport: f64,
    /// The opening costs of the new facilities.
    pub opening: f64,
}

/// k facilities, the fixed ones first.
#[derive(Clone)]
pub(crate) struct Network {
    /// In the caller's coordinates.
    pub(crate) centers: Vec<Vec<f64>>,
    /// Their sites, if the problem has candidates.
    pub(crate) sites: Option<Vec<usize>>,
    /// The assignment under load limits. Without it, each point goes to its nearest facility.
    pub(crate) sharing: Option<Sharing>,
}

/// The part of a point's demand that one facility serves, and the distance between them.
pub(crate) struct Flow {
    pub(crate) point: usize,
    pub(crate) facility: usize,
    pub(crate) fraction: f64,
    pub(crate) distance: f64,
}

impl Network {
    /// Free centres, each serving the points nearest to it.
    pub(crate) fn free(centers: Vec<Vec<f64>>) -> Self {
        Self { centers, sites: None, sharing: None }
    }

    pub(crate) fn site_data<'a>(&self, problem: &'a Problem) -> SiteData<'a> {
        SiteData::new(problem, self.origins(problem).into_iter())
    }

    fn origins(&self, problem: &Problem) -> Vec<Option<usize>> {
        let origin = |index: usize| problem.sites.candidates()?.origins[self.sites.as_ref()?[index]];
        (0..self.centers.len()).map(origin).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Score {
    pub(crate) objective: f64,
    pub(crate) parts: CostParts,
    pub(crate) assignment: Assignment,
    /// Each part of a split point, with its distance.
    pub(crate) splits: Vec<(Part, f64)>,
    /// The points that pass a nearer facility, ascending.
    pub(crate) detours: Vec<usize>,
    pub(crate) facilities: Vec<Facility>,
}

impl Score {
    /// For a plain problem, in which each point has its nearest centre.
    pub(crate) fn plain(problem: &Problem, assignment: Assignment) -> Self {
        let objective = assignment.cost(problem.weights());
        let (parts, splits) = (CostParts { transport: objective, opening: 0.0 }, Vec::new());
        let mut score = Self { objective, parts, assignment, splits, detours: Vec::new(), facilities: Vec::new() };
        score.tally(problem, problem.k());
        score
    }

    /// `costs` are from the points to the network's facilities.
    pub(crate) fn new(problem: &Problem, network: &Network, costs: &dyn Costs) -> Self {
        let serve = |links: &mut Vec<_>, point: usize| match network.sharing.as_ref().map(|it| it.assignment[point]) {
            Some(UNSERVED) => (UNSERVED, f64::INFINITY),
            Some(label) => (label, costs.cost(point, label as usize)),
            None => {
                costs.nearest(point, 1, links);
                links.first().map_or((UNSERVED, f64::INFINITY), |link| (link.index, link.cost))
            }
        };
        let (labels, distances) =
            (0..costs.points()).into_par_iter().with_min_len(1024).map_init(Vec::new, serve).unzip();
        let parts = network.sharing.iter().flat_map(|sharing| &sharing.parts);
        let splits = parts.map(|&part| (part, costs.cost(part.point, part.facility))).collect();
        let assignment = Assignment { labels, distances };
        let is_detour = |links: &mut Vec<_>, point: usize| {
            costs.nearest(point, 1, links);
            links.first().is_some_and(|link| link.cost < assignment.distances[point] * (1.0 - 1e-9)).then_some(point)
        };
        let points = (0..if problem.allocation.capacities.is_some() { costs.points() } else { 0 })
            .into_par_iter()
            .with_min_len(1024);
        let detours = points.map_init(Vec::new, is_detour).flatten_iter().collect();
        Self::of_flows(problem, network, assignment, splits, detours)
    }

    /// For a network in which each point has its nearest centre.
    pub(crate) fn nearest(problem: &Problem, network: &Network, assignment: Assignment) -> Self {
        Self::of_flows(problem, network, assignment, Vec::new(), Vec::new())
    }

    fn of_flows(
        problem: &Problem,
        network: &Network,
        assignment: Assignment,
        splits: Vec<(Part, f64)>,
        detours: Vec<usize>,
    ) -> Self {
        let mut score =
            Self { objective: 0.0, parts: CostParts::default(), assignment, splits, detours, facilities: Vec::new() };
        score.tally(problem, network.centers.len());
        let (site_data, prices) =
            (network.site_data(problem), network.sharing.as_ref().map(|sharing| &sharing.shadow_prices));
        for ((index, facility), origin) in score.facilities.iter_mut().enumerate().zip(network.origins(problem)) {
            facility.candidate = origin;
            facility.capacity = Some(site_data.capacity[index]).filter(|capacity| capacity.is_finite());
            facility.shadow_price = prices.and_then(|prices| prices.get(index).copied());
        }
        score.parts.opening = site_data.opening();
        score.total(problem);
        score
    }

    /// Sets the objective and the transport cost from the facilities' figures.
    pub(crate) fn total(&mut self, problem: &Problem) {
        self.parts.transport = problem.cost.rate * self.facilities.iter().map(|facility| facility.cost).sum::<f64>();
        self.objective = match problem.objective {
            Objective::Max => self.facilities.iter().fold(0.0, |most, facility| facility.max_distance.max(most)),
            Objective::Cover { within } => {
                let far =
                    self.assignment.distances.iter().zip(problem.weights()).filter(|(distance, _)| **distance > within);
                far.fold(0.0, |sum, (_, weight)| sum + weight)
            }
            _ => self.parts.transport + self.parts.opening,
        };
    }

    /// Every flow. Those of split points come last.
    pub(crate) fn flows(&self) -> impl Iterator<Item = Flow> {
        let mut split = self.splits.chunk_by(|(a, _), (b, _)| a.point == b.point).map(|it| it[0].0.point).peekable();
        let whole = self.assignment.labels.iter().zip(&self.assignment.distances).enumerate();
        let whole = whole.filter(move |(point, (label, _))| split.next_if_eq(point).is_none() && **label != UNSERVED);
        let parts = self.splits.iter().map(|&(Part { point, facility, fraction, .. }, distance)| Flow {
            point,
            facility,
            fraction,
            distance,
        });
        whole
            .map(|(point, (&label, &distance))| Flow { point, facility: label as usize, fraction: 1.0, distance })
            .chain(parts)
    }

    fn tally(&mut self, problem: &Problem, k: usize) {
        let used = problem.allocation.capacities.is_some().then_some(0.0);
        let mut facilities = vec![Facility { used, ..Facility::default() }; k];
        let (weights, loads) = (problem.weights(), problem.load());
        for Flow { point, facility: index, fraction, distance } in self.flows() {
            let (facility, weight) = (&mut facilities[index], fraction * weights[point]);
            facility.points += usize::from(self.assignment.labels[point] as usize == index);
            facility.used.iter_mut().for_each(|used| *used += fraction * loads[point]);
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
        self.facilities = facilities;
    }
}

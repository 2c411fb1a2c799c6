//! The one scorer: it computes every figure of a solution from the centres and the assignment.

use discrete::{Costs, Objective, Part, Sharing, UNSERVED};
use rayon::prelude::*;

use super::{CostParts, FacilityCosts};
use crate::model::SiteData;
use crate::space::Assignment;
use crate::{Facility, Problem, Unserved};

/// k facilities, the fixed ones first.
#[derive(Clone)]
pub(crate) struct Network {
    /// In the caller's coordinates.
    pub(crate) centers: Vec<Vec<f64>>,
    /// Their sites, if the problem has candidates.
    pub(crate) sites: Option<Vec<usize>>,
    /// The assignment. Without it, each point goes to its nearest facility.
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
        SiteData::new(problem, self.origins(problem).into_iter(), &self.places(problem))
    }

    /// The centres in working coordinates, if their unit costs depend on those.
    fn places(&self, problem: &Problem) -> Vec<f64> {
        let has_places = problem.cost.has_unit_costs() && problem.points().dimension() > 0;
        has_places.then(|| problem.to_working("centre", &self.centers).ok()).flatten().unwrap_or_default()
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
    pub(crate) unserved: Unserved,
    /// The points that pass a cheaper facility, ascending.
    pub(crate) detours: Vec<usize>,
    /// For each of those points, its cheapest facility.
    pub(crate) passed: Vec<u32>,
    pub(crate) facilities: Vec<Facility>,
    pub(crate) facility_costs: Vec<FacilityCosts>,
}

impl Score {
    /// For a plain problem, in which each point has its nearest centre.
    pub(crate) fn plain(problem: &Problem, assignment: Assignment) -> Self {
        let objective = assignment.cost(problem.weights());
        let score = Self::tallied(problem, problem.k(), assignment, Vec::new());
        let costs = |facility: &Facility| FacilityCosts { transport: facility.cost, ..FacilityCosts::default() };
        let parts = CostParts { transport: objective, lists_all: problem.cost.is_itemized, ..CostParts::default() };
        Self { objective, parts, facility_costs: score.facilities.iter().map(costs).collect(), ..score }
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
        let (detours, passed) = detours(problem, &network.site_data(problem), &assignment, costs);
        Self { detours, passed, ..Self::of_flows(problem, network, assignment, splits) }
    }

    /// For a network in which each point has the centre and the distance of this `assignment`.
    pub(crate) fn assigned(problem: &Problem, network: &Network, assignment: Assignment) -> Self {
        Self::of_flows(problem, network, assignment, Vec::new())
    }

    fn of_flows(problem: &Problem, network: &Network, assignment: Assignment, splits: Vec<(Part, f64)>) -> Self {
        let mut score = Self::tallied(problem, network.centers.len(), assignment, splits);
        let (labels, weights) = (&score.assignment.labels, problem.weights());
        let lost = labels.iter().zip(weights).filter(|(label, _)| **label == UNSERVED);
        let (points, whole) = lost.fold((0, 0.0), |(points, sum), (_, weight)| (points + 1, sum + weight));
        let weight = network.sharing.as_ref().map_or(whole, |sharing| sharing.unserved_weight(|point| weights[point]));
        score.unserved = Unserved { points, weight };
        let prices = network.sharing.as_ref().map(|sharing| &sharing.shadow_prices);
        for ((index, facility), origin) in score.facilities.iter_mut().enumerate().zip(network.origins(problem)) {
            facility.candidate = origin;
            facility.shadow_price = prices.and_then(|prices| prices.get(index).copied());
        }
        score.charge(problem, &network.places(problem));
        score
    }

    /// Sets the facilities' costs and capacities, the parts of the cost and the objective from what each facility
    /// serves. With suppliers, `places` has the centres in working coordinates, unless the distance is a table.
    pub(crate) fn charge(&mut self, problem: &Problem, places: &[f64]) {
        let site_data = SiteData::new(problem, self.facilities.iter().map(|facility| facility.candidate), places);
        self.facility_costs.clear();
        for (index, facility) in self.facilities.iter_mut().enumerate() {
            let unit_cost = site_data.unit_cost(index);
            facility.capacity = Some(site_data.capacity[index]).filter(|capacity| capacity.is_finite());
            facility.supplier = unit_cost.supplier;
            self.facility_costs.push(FacilityCosts {
                transport: problem.cost.rate * facility.cost,
                opening: site_data.opening[index],
                inbound: facility.load * unit_cost.inbound,
                handling: facility.load * unit_cost.handling,
            });
        }
        let sum =
            |part: fn(&FacilityCosts) -> f64| self.facility_costs.iter().fold(0.0, |sum, costs| sum + part(costs));
        self.parts = CostParts {
            transport: problem.cost.rate * self.facilities.iter().fold(0.0, |sum, facility| sum + facility.cost),
            opening: sum(|costs| costs.opening),
            inbound: sum(|costs| costs.inbound),
            handling: sum(|costs| costs.handling),
            unserved: problem.allocation.price_of(self.unserved.weight),
            lists_all: problem.cost.is_itemized,
        };
        self.objective = match problem.objective {
            Objective::Max => self.facilities.iter().fold(0.0, |most, facility| facility.max_distance.max(most)),
            Objective::Cover { .. } if problem.allocation.capacities.is_some() => self.unserved.weight,
            Objective::Cover { within } => {
                let far =
                    self.assignment.distances.iter().zip(problem.weights()).filter(|(distance, _)| **distance > within);
                far.fold(0.0, |sum, (_, weight)| sum + weight)
            }
            _ => self.parts.total(),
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

    /// What each of k facilities serves, with no costs yet.
    fn tallied(problem: &Problem, k: usize, assignment: Assignment, splits: Vec<(Part, f64)>) -> Self {
        let (objective, parts, unserved, detours, passed, facilities, facility_costs) = Default::default();
        let score =
            Self { objective, parts, assignment, splits, unserved, detours, passed, facilities, facility_costs };
        let used = problem.allocation.capacities.is_some().then_some(0.0);
        let mut facilities = vec![Facility { used, ..Facility::default() }; k];
        let (weights, loads) = (problem.weights(), problem.load());
        for Flow { point, facility: index, fraction, distance } in score.flows() {
            let (facility, weight) = (&mut facilities[index], fraction * weights[point]);
            facility.points += usize::from(score.assignment.labels[point] as usize == index);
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
        Self { facilities, ..score }
    }
}

/// The points that are served although another facility is cheaper for them, and the cheapest facility of each. Only
/// limits on load and a service level lead to that.
fn detours(
    problem: &Problem,
    site_data: &SiteData,
    assignment: &Assignment,
    costs: &dyn Costs,
) -> (Vec<usize>, Vec<u32>) {
    let has_unit_costs = problem.cost.has_unit_costs();
    let may_have =
        problem.allocation.capacities.is_some() || has_unit_costs && problem.allocation.has_side_constraints();
    let cost =
        |facility: u32, distance: f64| problem.cost.rate * distance + site_data.unit_cost(facility as usize).total();
    let is_detour = |links: &mut Vec<_>, point: usize| {
        let label = Some(assignment.labels[point]).filter(|&label| label != UNSERVED)?;
        match has_unit_costs {
            true => costs.within(point, problem.allocation.distance_limit(), links),
            false => costs.nearest(point, 1, links),
        }
        let own = cost(label, assignment.distances[point]) * (1.0 - 1e-9);
        let cheaper = links.iter().map(|link| (cost(link.index, link.cost), link.index)).filter(|it| it.0 < own);
        cheaper.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))).map(|(_, facility)| (point, facility))
    };
    let points = (0..if may_have { costs.points() } else { 0 }).into_par_iter().with_min_len(1024);
    points.map_init(Vec::new, is_detour).flatten_iter().collect()
}

//! One network as a reader sees it: a solution or today's facilities, with names, figures and the changes from today.

use std::collections::{BTreeMap, HashMap};

use weber::Solution;

use super::figures::{Figures, same_site_tolerance};
use super::label::{Label, distinct};
use super::moves::{Move, moves};
use super::records;
use super::result::FacilityRecord;
use super::run::Run;
use crate::setup::ExistingSite;
use crate::setup::places::pair_up;

pub(super) struct Plan<'a> {
    pub(super) solution: &'a Solution,
    /// Each facility's position, which is empty if it has none.
    pub(super) centers: Vec<Vec<f64>>,
    /// The index of the problem's candidate under each facility.
    pub(super) candidates: Vec<Option<usize>>,
    /// Each facility's node, on roads.
    pub(super) nodes: Vec<u32>,
    pub(super) records: Vec<FacilityRecord>,
    pub(super) labels: Vec<Label>,

    pub(super) figures: Figures,
    /// For a solution that has a baseline.
    pub(super) transition: Option<Transition>,
}

/// How a solution differs from today's facilities.
pub(super) struct Transition {
    /// For each of today's facilities, the one of the solution that it remains as.
    pub(super) successors: Vec<Option<usize>>,
    /// The inverse of that.
    pub(super) predecessors: Vec<Option<usize>>,
    /// The weight that moves from each of today's facilities to each of the solution's. `None` stands for no facility.
    pub(super) flows: BTreeMap<(Option<usize>, Option<usize>), f64>,
    /// Their sum.
    pub(super) moved: f64,
}

impl<'a> Plan<'a> {
    /// A solution of the run. `today` is the run's baseline, if it has one.
    pub(super) fn new(run: &Run<'a>, solution: &'a Solution, today: Option<&Self>) -> Self {
        let candidates = Vec::from_iter(solution.facilities().iter().map(|facility| facility.candidate));
        let nodes = candidates.iter().filter_map(|&site| run.setup.routes()?.node_of(site?)).collect();
        let records = records::of_solution(run, solution);
        let mut plan =
            Self { candidates, nodes, ..Self::of(run, solution, solution.centers().into(), records, "facility") };
        let Some((today, existing)) = today.zip(run.existing) else { return plan };

        let successors = plan.successors(run, &existing.sites);
        let (mut predecessors, mut flows) = (vec![None; plan.records.len()], BTreeMap::new());
        for (old, new) in successors.iter().enumerate().filter_map(|(old, new)| Some((old, (*new)?))) {
            predecessors[new] = Some(old);
            if matches!(today.labels[old], Label::Own(_)) || !matches!(plan.labels[new], Label::Own(_)) {
                plan.labels[new] = today.labels[old].clone();
            }
        }
        for Move { from, to, weight, .. } in
            moves(run.problem.weights(), [today.solution, solution], successors.clone())
        {
            *flows.entry((from.facility, to.facility)).or_default() += weight;
        }
        let moved = flows.values().fold(0.0, |sum, weight| sum + weight);
        Self { transition: Some(Transition { successors, predecessors, flows, moved }), ..plan }
    }

    /// The run's baseline, if it has one.
    pub(super) fn today(run: &Run<'a>) -> Option<Self> {
        let existing = run.existing?;
        let (sites, records) = (&existing.sites, records::of_baseline(run, existing));
        let centers = sites.iter().map(|site| site.position.clone()).collect();
        Some(Self {
            candidates: sites.iter().map(|site| site.candidate).collect(),
            nodes: sites.iter().filter_map(|site| site.node).collect(),
            ..Self::of(run, &existing.solution, centers, records, "site")
        })
    }

    fn of(
        run: &Run<'a>,
        solution: &'a Solution,
        centers: Vec<Vec<f64>>,
        records: Vec<FacilityRecord>,
        noun: &str,
    ) -> Self {
        let labels =
            distinct(records.iter().enumerate().map(|(index, record)| Label::new(record, noun, index)).collect());
        let figures = Figures::new(run, solution);
        Self {
            solution,
            centers,
            candidates: Vec::new(),
            nodes: Vec::new(),
            records,
            labels,
            figures,
            transition: None,
        }
    }

    /// For each of today's `sites`, the facility that is the same fixed one, on the same candidate, or at the same
    /// place.
    fn successors(&self, run: &Run, sites: &[ExistingSite]) -> Vec<Option<usize>> {
        let new = || self.records.iter().enumerate().filter(|(_, record)| !record.service.fixed).map(|it| it.0);
        let others = if run.problem.candidates().is_some() {
            let on = HashMap::<_, _>::from_iter(new().map(|index| (self.candidates[index], index)));
            sites.iter().map(|site| on.get(&site.candidate).copied()).collect()
        } else {
            let (mut old, mut free) = (vec![Vec::new(); sites.len()], vec![Vec::new(); self.centers.len()]);
            old.iter_mut()
                .zip(sites)
                .filter(|it| it.1.fixed.is_none())
                .for_each(|(at, site)| at.clone_from(&site.position));
            new().for_each(|index| free[index].clone_from(&self.centers[index]));
            pair_up(&old, &free, same_site_tolerance(self.figures.mean, run.problem.unit()), |_, _| ())
        };
        sites
            .iter()
            .zip(others)
            .map(|(site, other)| site.fixed.filter(|&it| it < self.records.len()).or(other))
            .collect()
    }

    /// Whether a facility is `kept` or `opened`, if there is a baseline.
    pub(super) fn change(&self, facility: usize) -> Option<&'static str> {
        self.transition.as_ref().map(|it| if it.predecessors[facility].is_some() { "kept" } else { "opened" })
    }

    /// Today's facilities that stay.
    pub(super) fn kept(&self) -> impl Iterator<Item = usize> {
        self.transition
            .iter()
            .flat_map(|it| it.successors.iter().enumerate())
            .filter(|it| it.1.is_some())
            .map(|it| it.0)
    }

    /// Today's facilities that close.
    pub(super) fn closed(&self) -> impl Iterator<Item = usize> {
        self.transition
            .iter()
            .flat_map(|it| it.successors.iter().enumerate())
            .filter(|it| it.1.is_none())
            .map(|it| it.0)
    }

    /// The facilities that do not exist today.
    pub(super) fn opened(&self) -> impl Iterator<Item = usize> {
        (0..self.records.len()).filter(|&facility| self.change(facility) == Some("opened"))
    }

    /// Whether every facility has a position.
    pub(super) fn is_placed(&self) -> bool {
        self.centers.iter().all(|center| !center.is_empty())
    }
}

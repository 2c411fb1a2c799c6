//! One round of the Lagrangian heuristic under load limits: the search and the bound, in parallel.

use rand::{RngExt, SeedableRng};

use super::allocation::Allocation;
use super::branching::{Brancher, Node, round_sites};
use super::model::Model;
use super::packing::Packing;
use super::relaxation::{Fixings, LagrangianRelaxation, NeighborLists};
use super::search::Search;
use crate::Rng;
use crate::bound::{Ascent, AscentLimits, Goal, Tree};
use crate::budget::Budget;
use crate::tuning::{ASCENT, PACKING, TREE, WORK};

/// The settings of one capacitated solve.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    /// The relative gap at which to stop. At 1, the first feasible allocation is accepted.
    pub(crate) gap_tolerance: f64,
    /// If false, only the prices are improved, and the run ends when they have converged.
    pub(crate) searches: bool,
    /// The initial prices.
    pub(crate) prices: Option<&'a [f64]>,
    pub(crate) budget: Budget<'a>,
    /// The budget of the first flow, which has no time limit, and the work that applies until an allocation is found.
    pub(crate) reserve: Budget<'a>,
}

/// Open sites and a site for each point, which may violate the load limits.
#[derive(Clone, Default)]
pub(super) struct Attempt {
    pub(super) sites: Vec<u32>,
    pub(super) owners: Vec<u32>,
}

pub(super) struct Run<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) rows: &'a NeighborLists,
    pub(super) settings: Settings<'a>,
    pub(super) best: Option<Allocation>,
    /// Where the search continues while there is no feasible allocation.
    pub(super) attempt: Attempt,
    /// If the neighbour lists are complete, this exceeds the cost of every feasible allocation.
    pub(super) ceiling: f64,
    pub(super) lower: f64,
    pub(super) relaxation: LagrangianRelaxation<'a>,
    pub(super) ascent: Ascent,
    pub(super) has_converged: bool,
    pub(super) tree: Option<Tree<Brancher<'a>>>,
    pub(super) rounds: usize,
}

impl<'a> Run<'a> {
    pub(super) fn goal(&self) -> Goal {
        let is_whole = self.model.problem.has_whole_sums() && !self.model.problem.is_split;
        let (upper, gap_tolerance) =
            self.best.as_ref().map_or((self.ceiling, 0.4), |best| (best.cost, self.settings.gap_tolerance));
        Goal { upper, gap_tolerance, is_whole }
    }

    pub(super) fn budget(&self) -> Budget<'a> {
        if self.best.is_some() { self.settings.budget } else { self.settings.reserve.with_grace(WORK.grace) }
    }

    pub(super) fn round(&mut self, slice: f64, rng: &mut Rng) {
        let (model, rows, goal, budget) = (self.model, self.rows, self.goal(), self.budget());
        self.rounds += 1;
        let promising_sites = Vec::from_iter(
            self.relaxation.free.iter().copied().filter(|&site| self.relaxation.openness.get(site as usize) > 0.01),
        );
        let is_guided = self.ascent.lower > 0.0 && self.rounds.is_multiple_of(2);
        let guide = is_guided.then(|| round_sites(model, &self.relaxation, || 0.7 + 0.6 * rng.random::<f64>()));
        let search = Search { model, rows, promising_sites: &promising_sites, work: slice, budget };
        let (seeds, best, mut attempt): ([u64; 2], _, _) = (rng.random(), self.best.as_ref(), None);
        let run_search = |seed: u64, guide: Option<Vec<u32>>, attempt: &mut Option<_>| {
            let rng = &mut Rng::seed_from_u64(seed);
            let is_crowded = model.points()
                > PACKING.flow_search_from
                    * best.map_or(usize::MAX / PACKING.flow_search_from, |best| best.sites.len());
            if let Some(best) = best.filter(|_| {
                model.problem.is_split || is_crowded && model.problem.count().max > 0 && !seed.is_multiple_of(4)
            }) {
                let (flow, work) = search.anneal_sites(guide.unwrap_or_else(|| best.sites.clone()), rng);
                let (allocation, more) =
                    flow.map_or((None, 0.0), |flow| flow.single_sourced(model, rows, true, budget));
                return (allocation, work + more);
            }
            let (flow, work) =
                guide.map_or((None, 0.0), |sites| Allocation::of_flow(model, sites, &mut Vec::new(), budget));
            let Attempt { sites, owners } = flow.as_ref().or(best).map_or_else(
                || self.attempt.clone(),
                |allocation| Attempt { sites: allocation.sites.clone(), owners: allocation.owners() },
            );
            let mut packing = Packing::new(model, rows, &sites, &owners, true);
            let allocation = search.anneal_assignment(&mut packing, rng);
            *attempt = Some(Attempt { sites: packing.open.clone(), owners: packing.owners.clone() });
            match model.problem.is_split {
                true => (
                    Allocation::of_flow(model, allocation.map_or(packing.open, |it| it.sites), &mut Vec::new(), budget)
                        .0,
                    work + packing.work,
                ),
                false => (allocation, work + packing.work),
            }
        };
        let before = self.ascent.lower;
        let prove = || match &mut self.tree {
            _ if !self.has_converged => {
                (None, self.ascent.ascend(&mut self.relaxation, AscentLimits::at_root(goal, slice), budget))
            }
            Some(tree) => tree.advance(goal, self.settings.gap_tolerance, slice, budget),
            None => run_search(seeds[1], None, &mut None),
        };
        let ((found, work), (other, more)) = rayon::join(
            || if self.settings.searches { run_search(seeds[0], guide, &mut attempt) } else { (None, 0.0) },
            prove,
        );
        budget.spend(work + more);
        self.attempt = attempt.filter(|_| self.best.is_none()).unwrap_or_else(|| std::mem::take(&mut self.attempt));
        for allocation in found.into_iter().chain(other) {
            self.best = Some(match self.best.take() {
                Some(best) if !model.problem.is_split => best.crossed(&allocation, model),
                Some(best) if best.cost <= allocation.cost => best,
                _ => allocation,
            });
        }
        self.lower = self.lower.max(self.ascent.lower).max(self.tree.as_ref().map_or(0.0, Tree::lower));
        let is_slow = self.rounds > 3 && self.ascent.lower - before < ASCENT.settled * (goal.upper - self.ascent.lower);
        if !self.has_converged && (self.ascent.has_stalled() || is_slow) {
            self.has_converged = true;
            if rows.is_complete && rows.links.total() as f64 <= TREE.pairs {
                let root = Node { fixings: Fixings::root(model), prices: self.ascent.prices.clone() };
                let brancher = Brancher { model, rows, scales: self.ascent.scales.clone() };
                self.tree = Some(Tree::new(brancher, root, self.lower, self.goal()));
            }
        }
    }
}

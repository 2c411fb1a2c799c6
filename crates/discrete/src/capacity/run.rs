//! The rounds in which search and bound take turns.

use rand::{RngExt, SeedableRng};

use super::branching::{Case, Splitter, favoured};
use super::packing::Packing;
use super::relaxation::{Market, Rows, Settled};
use super::search::Search;
use super::{Aim, Plan, Terms};
use crate::Rng;
use crate::bound::{Ascent, Goal, Tree};
use crate::budget::Budget;
use crate::tuning::{ASCENT, PACKING, TREE};

pub(super) struct Run<'a> {
    pub(super) terms: &'a Terms<'a>,
    pub(super) rows: &'a Rows,
    pub(super) aim: Aim<'a>,
    pub(super) best: Option<Plan>,
    /// Until there is one: the sites and the owners that broke the limits least.
    pub(super) attempt: (Vec<u32>, Vec<u32>),
    /// More than any plan costs, if the rows are complete.
    pub(super) ceiling: f64,
    pub(super) lower: f64,
    pub(super) market: Market<'a>,
    pub(super) ascent: Ascent,
    pub(super) has_settled: bool,
    pub(super) tree: Option<Tree<Splitter<'a>>>,
    pub(super) rounds: usize,
}

impl<'a> Run<'a> {
    pub(super) fn goal(&self) -> Goal {
        let is_whole = self.terms.problem.has_whole_sums() && !self.terms.problem.is_split;
        let (upper, share) = self.best.as_ref().map_or((self.ceiling, 0.4), |best| (best.cost, self.aim.share));
        Goal { upper, share, is_whole }
    }

    pub(super) fn budget(&self) -> Budget<'a> {
        if self.best.is_some() { self.aim.budget } else { self.aim.reserve }
    }

    pub(super) fn round(&mut self, slice: f64, rng: &mut Rng) {
        let (terms, rows, goal, budget) = (self.terms, self.rows, self.goal(), self.budget());
        self.rounds += 1;
        let liked = Vec::from_iter(
            self.market.free.iter().copied().filter(|&site| self.market.shares.get(site as usize) > 0.01),
        );
        let is_guided = self.ascent.lower > 0.0 && self.rounds.is_multiple_of(2);
        let guide = is_guided.then(|| favoured(terms, &self.market, || 0.7 + 0.6 * rng.random::<f64>()));
        let search = Search { terms, rows, liked: &liked, work: slice, budget };
        let (seeds, best, mut attempt): ([u64; 2], _, _) = (rng.random(), self.best.as_ref(), None);
        let walk = |seed: u64, guide: Option<Vec<u32>>, attempt: &mut Option<_>| {
            let rng = &mut Rng::seed_from_u64(seed);
            let is_crowded =
                terms.points() > PACKING.crowd * best.map_or(usize::MAX / PACKING.crowd, |best| best.sites.len());
            if let Some(best) = best.filter(|_| {
                terms.problem.is_split || is_crowded && terms.problem.count()[1] > 0 && !seed.is_multiple_of(4)
            }) {
                let (flow, work) = search.reseat(guide.unwrap_or_else(|| best.sites.clone()), rng);
                let (plan, more) = flow.map_or((None, 0.0), |flow| flow.made_whole(terms, rows, true, budget));
                return (plan, work + more);
            }
            let (flow, work) = guide.map_or((None, 0.0), |sites| Plan::of_flow(terms, sites, &mut Vec::new(), budget));
            let (sites, owners) =
                flow.as_ref().or(best).map_or_else(|| self.attempt.clone(), |plan| (plan.sites.clone(), plan.owners()));
            let mut packing = Packing::new(terms, rows, &sites, &owners, true);
            let plan = search.shake(&mut packing, rng);
            *attempt = Some((packing.open.clone(), packing.owners.clone()));
            match terms.problem.is_split {
                true => (
                    Plan::of_flow(terms, plan.map_or(packing.open, |it| it.sites), &mut Vec::new(), budget).0,
                    work + packing.work,
                ),
                false => (plan, work + packing.work),
            }
        };
        let before = self.ascent.lower;
        let prove = || match &mut self.tree {
            _ if !self.has_settled => {
                (None, self.ascent.climb(&mut self.market, [goal.upper, goal.bar()], (usize::MAX, slice), budget))
            }
            Some(tree) => tree.grow(goal, self.aim.share, slice, budget),
            None => walk(seeds[1], None, &mut None),
        };
        let ((found, work), (other, more)) =
            rayon::join(|| if self.aim.searches { walk(seeds[0], guide, &mut attempt) } else { (None, 0.0) }, prove);
        budget.spend(work + more);
        self.attempt = attempt.filter(|_| self.best.is_none()).unwrap_or_else(|| std::mem::take(&mut self.attempt));
        for plan in found.into_iter().chain(other) {
            self.best = Some(match self.best.take() {
                Some(best) if !terms.problem.is_split => best.crossed(&plan, terms),
                Some(best) if best.cost <= plan.cost => best,
                _ => plan,
            });
        }
        self.lower = self.lower.max(self.ascent.lower).max(self.tree.as_ref().map_or(0.0, Tree::lower));
        let is_slow = self.rounds > 3 && self.ascent.lower - before < ASCENT.settled * (goal.upper - self.ascent.lower);
        if !self.has_settled && (self.ascent.has_stalled() || is_slow) {
            self.has_settled = true;
            if rows.is_complete && rows.links.total() as f64 <= TREE.pairs {
                let root = Case { settled: Settled::root(terms), prices: self.ascent.prices.clone() };
                let rules = Splitter { terms, rows, scales: self.ascent.scales.clone() };
                self.tree = Some(Tree::new(rules, root, self.lower, self.goal()));
            }
        }
    }
}

//! Whether k sites can reach some points: two walkers look for them, while a tree tries to rule them out.

use rand::RngExt;

use super::sets::Sets;
use super::walker::Walker;
use crate::Rng;
use crate::bound::{Goal, State, Tree};
use crate::budget::Budget;
use crate::sum::{Case, Splitter, pick};
use crate::tuning::COVER;

pub(super) enum Verdict {
    /// These sites of the problem do.
    Found(Vec<u32>),
    Impossible,
    Open,
}

pub(super) struct Contest {
    sets: Sets,
    walkers: [Walker; 2],
    /// With the k that it is for.
    tree: Option<(Tree<Splitter>, usize)>,
    /// No fewer sites cover.
    pub(super) least: usize,
    /// The bound that the tree has reached.
    lower: f64,
}

impl Contest {
    pub(super) fn new(sets: Sets, start: &[u32], rng: &mut Rng) -> Self {
        let start = sets.inward(start);
        let walkers = [(); 2].map(|()| Walker::new(&sets, &start, rng.random()));
        Self { least: usize::from(sets.rows.len() > 0), sets, walkers, tree: None, lower: f64::INFINITY }
    }

    /// Gives each walker about so much `work`.
    pub(super) fn search(&mut self, k: usize, work: f64, budget: Budget) -> Verdict {
        if k < self.least {
            return Verdict::Impossible;
        }
        let (sets, [first, second]) = (&self.sets, &mut self.walkers);
        let mut left = work;
        // Short turns spare one walker the wait for the other.
        loop {
            let turn = left.min((work - left).max(COVER.turn));
            let done = rayon::join(|| first.walk(sets, k, turn, budget), || second.walk(sets, k, turn, budget));
            budget.spend(done.0 + done.1);
            left -= turn;
            if let Some(winner) = [&*first, &*second].into_iter().find(|walker| walker.has_cover()) {
                return Verdict::Found(pick(&sets.sites, &winner.open));
            } else if left <= 0.0 || budget.is_stopped() {
                return Verdict::Open;
            }
        }
    }

    /// Gives the tree about so much `work`, or less if it is far from its goal.
    pub(super) fn prove(&mut self, k: usize, work: f64, budget: Budget) -> Verdict {
        let goal = Goal { upper: (k + 1) as f64, share: 0.0, is_whole: true };
        let sets = &self.sets;
        // What was ruled out for more sites is ruled out for fewer.
        let (tree, _) = match &mut self.tree {
            Some(tree) if tree.1 >= k => tree,
            slot => {
                let crowd = |row: &[u32]| row.iter().map(|&site| sets.columns[site as usize].len()).max().unwrap_or(1);
                let prices = Vec::from_iter(sets.rows.iter().map(|row| 1.0 / crowd(row) as f64));
                let rules = Splitter { instance: sets.instance(), scales: prices.clone() };
                let root = Case { states: vec![State::Free; sets.sites.len()], prices, steps: COVER.root_steps };
                slot.insert((Tree::new(rules, root, 0.0, goal), k))
            }
        };
        let is_far = self.lower < k as f64 - COVER.hopeless;
        let (found, done) = tree.grow(goal, goal.share, work * if is_far { COVER.idle_share } else { 2.0 }, budget);
        budget.spend(done);
        if let Some(sites) = found {
            self.tree = None;
            return Verdict::Found(pick(&sets.sites, &sets.completed(sites)));
        }
        self.lower = tree.lower();
        self.least = self.least.max(goal.lift(self.lower) as usize);
        if self.least > k { Verdict::Impossible } else { Verdict::Open }
    }

    /// Both, in turn.
    pub(super) fn round(&mut self, k: usize, work: f64, budget: Budget) -> Verdict {
        match self.search(k, work, budget) {
            Verdict::Open => self.prove(k, work, budget),
            verdict => verdict,
        }
    }
}

//! Branch and bound, the weakest case first.

use rayon::prelude::*;

use super::Goal;
use crate::budget::Budget;
use crate::tuning::TREE;

/// How to bound and split a part of the solutions.
pub(crate) trait Branching: Sync {
    type Case: Send;
    type Found: Send;

    /// Bounds `case`, which is known to cost at least `lower`. Whatever it leaves out of the children costs at least
    /// the goal's bar, or no less than what it found.
    fn explore(&self, case: Self::Case, lower: f64, goal: Goal, budget: Budget) -> Explored<Self::Case, Self::Found>;

    /// About the bytes of a case.
    fn size(&self) -> usize;
}

pub(crate) struct Explored<Case, Found> {
    /// Each with its bound.
    pub(crate) children: Vec<(f64, Case)>,
    /// A solution, with its cost.
    pub(crate) found: Option<(f64, Found)>,
    pub(crate) work: f64,
}

pub(crate) struct Tree<B: Branching> {
    pub(crate) rules: B,
    waiting: Vec<(f64, B::Case)>,
    /// The lowest bar at which anything was given up.
    floor: f64,
}

impl<B: Branching> Tree<B> {
    /// All solutions but those of `root` cost at least the bar of `goal`.
    pub(crate) fn new(rules: B, root: B::Case, lower: f64, goal: Goal) -> Self {
        Self { rules, waiting: vec![(lower, root)], floor: goal.bar() }
    }

    /// No solution costs less.
    pub(crate) fn lower(&self) -> f64 {
        self.waiting.iter().fold(self.floor, |least, case| least.min(case.0))
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Does about so much `work`. Returns the best solution below the goal that it met, and the work that it did. From
    /// such a solution on, the gap that is enough is `share`.
    pub(crate) fn grow(&mut self, mut goal: Goal, share: f64, work: f64, budget: Budget) -> (Option<B::Found>, f64) {
        let (mut best, mut done) = (None, 0.0);
        loop {
            self.floor = self.floor.min(goal.bar());
            self.waiting.retain(|case| case.0 < self.floor);
            if self.is_closed() || done >= work || budget.is_stopped() {
                return (best, done);
            }
            let rest = self.waiting.len().saturating_sub(TREE.batch);
            // When memory is short the newest cases go first, which dives and frees them.
            if rest > 0 && self.waiting.len() * self.rules.size() < TREE.memory {
                self.waiting.select_nth_unstable_by(rest, |a, b| b.0.total_cmp(&a.0));
            }
            done += 4.0 * rest as f64;
            let batch = self.waiting.split_off(rest).into_par_iter();
            let explored: Vec<_> = batch.map(|(lower, case)| self.rules.explore(case, lower, goal, budget)).collect();
            for Explored { children, found, work } in explored {
                self.waiting.extend(children);
                done += work;
                if let Some((cost, found)) = found.filter(|found| found.0 < goal.upper) {
                    (goal, best) = (Goal { upper: cost, share, ..goal }, Some(found));
                }
            }
        }
    }
}

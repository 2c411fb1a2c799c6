//! Momentum for descents on many points.
//!
//! There the cost is nearly smooth, and centres creep along its valleys for hundreds of rounds. A centre whose step
//! repeats its last step adds its last move again; one whose step has shrunk or turned back adds less, or nothing.

use super::layout::Layout;
use super::step::Accuracy;
use crate::space::{Kind, dot, norm};

/// The rounds after which a descent goes on without momentum, whatever happens.
const ROUNDS: usize = 1000;

/// The greatest share of a move that is carried into the next.
const MOMENTUM: f64 = 0.9;

/// What each centre did in the last round, one after another.
struct History {
    steps: Vec<f64>,
    /// The steps with their momentum.
    moves: Vec<f64>,
}

impl History {
    fn at_rest(len: usize) -> Self {
        Self { steps: vec![0.0; len], moves: vec![0.0; len] }
    }
}

impl Layout<'_> {
    /// Descends everywhere until a round is expected to save less than `tolerance` of the cost, or `go_on` says no.
    /// Returns whether the tolerance was reached.
    pub(super) fn glide(&mut self, tolerance: f64, mut go_on: impl FnMut(&Self) -> bool) -> bool {
        self.measure();
        let accuracy = Accuracy::Gain(0.1 * tolerance * self.mean_cost());
        let (mut history, mut before) = (History::at_rest(self.centers.len()), f64::INFINITY);
        self.wake();
        for _ in 0..ROUNDS {
            let (gain, cost) = (self.plan(accuracy), self.cost());
            if gain <= tolerance * cost || !go_on(self) {
                return gain <= tolerance * cost;
            }
            if cost > std::mem::replace(&mut before, cost) {
                history = History::at_rest(self.centers.len());
            }
            history = self.push_targets(&history);
            self.advance();
        }
        self.descend(accuracy, |layout, _| go_on(layout))
    }

    fn push_targets(&mut self, last: &History) -> History {
        let (n, mut next) = (self.metric.dimension, History::at_rest(self.centers.len()));
        for (&cell, target) in self.moving.iter().zip(self.targets.chunks_exact_mut(n)) {
            let own = cell * n..(cell + 1) * n;
            let (x, last_step) = (&self.centers[own.clone()], &last.steps[own.clone()]);
            (0..n).for_each(|axis| next.steps[own.start + axis] = target[axis] - x[axis]);
            let repeat = dot(&next.steps[own.clone()], last_step) / dot(last_step, last_step);
            if repeat > 0.0 {
                let share = (1.5 * repeat).min(MOMENTUM);
                let mut pushed: Vec<f64> =
                    target.iter().zip(&last.moves[own.clone()]).map(|(t, v)| t + share * v).collect();
                if let Kind::Sphere(_) = self.metric.kind {
                    let length = norm(&pushed);
                    pushed.iter_mut().for_each(|value| *value /= length);
                }
                if self.stepper.allows(self.cells[cell].site, &pushed) {
                    target.copy_from_slice(&pushed);
                    self.cells[cell].facts.solved = false;
                }
            }
            (0..n).for_each(|axis| next.moves[own.start + axis] = target[axis] - x[axis]);
        }
        next
    }
}

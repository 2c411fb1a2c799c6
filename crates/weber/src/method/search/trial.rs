//! A trial: centres jump, their neighbourhood descends, and the result is kept or undone.

use super::layout::{Layout, Prices};
use super::step::Accuracy;

/// What a trial must achieve.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// The rise in cost that it must stay below.
    pub(super) threshold: f64,
    /// The gain below which a centre stays where it is.
    pub(super) tolerance: f64,
    /// A descent is given up when this many times the gain of its next round would not be enough.
    pub(super) hope: f64,
}

/// The most rounds of one trial's descent.
const ROUNDS: usize = 200;

/// The relative change in a cell's cost after which its prices are forgotten.
const UPHEAVAL: f64 = 0.2;

/// How far one trial moves the price of opening towards what it found.
const LEARNING_RATE: f64 = 0.4;

impl Layout<'_> {
    /// Sends each of `cells` to its place in `places`, and descends. Returns whether the result meets the terms; the
    /// trial stays open.
    pub(super) fn attempt(&mut self, cells: &[usize], places: &[f64], terms: Terms) -> bool {
        self.begin();
        for (&cell, x) in cells.iter().zip(places.chunks_exact(self.metric.dimension)) {
            self.measure();
            self.jump(cell, x);
        }
        self.wake_changed();
        let passes = |layout: &Self, hope: f64| {
            let rise = layout.rise();
            rise - hope < terms.threshold && (rise < -terms.tolerance || !layout.is_back())
        };
        let mut rounds = 0..ROUNDS;
        self.descend(Accuracy::Gain(terms.tolerance), |layout, gain| {
            rounds.next().is_some() && passes(layout, terms.hope * gain)
        });
        passes(self, 0.0)
    }

    /// Ends the open trial.
    pub(super) fn conclude(&mut self, accepted: bool) {
        if !accepted {
            return self.undo();
        }
        for entry in self.journal.entries() {
            let cell = &mut self.cells[entry.cell];
            if (cell.facts.cost - entry.facts.cost).abs() > UPHEAVAL * entry.facts.cost {
                cell.prices = Prices::default();
            }
        }
        self.keep();
    }

    /// Splits the rise of an open trial, in which the centre of `cell` went to a point of `host`, between the two
    /// places: the cells that became dearer took over its old points, and those that became cheaper gave it new ones.
    pub(super) fn learn_prices(&mut self, cell: usize, host: usize) {
        let (mut inherited, mut relieved, mut before) = (0.0, 0.0, 0.0);
        for entry in self.journal.entries() {
            match self.cells[entry.cell].facts.cost - entry.facts.cost {
                _ if entry.cell == cell => before = entry.facts.cost,
                rise if rise > 0.0 => inherited += rise,
                rise => relieved -= rise,
            }
        }
        if inherited <= before && before > 0.0 {
            // It kept some of its old points, so the two places cannot be told apart.
            self.cells[cell].prices.closing += 0.5 * before;
            return;
        }
        self.cells[cell].prices.closing = inherited - before;
        let opening = relieved - self.cells[cell].facts.cost;
        // The gain depends on the point that was drawn, so one poor draw must not rule the host out.
        let host = &mut self.cells[host];
        let known = host.prices.opening.min(host.facts.cost + relieved);
        host.prices.opening = known + LEARNING_RATE * (opening - known);
    }
}

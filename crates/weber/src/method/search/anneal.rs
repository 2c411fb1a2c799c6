//! One cooling of a layout, which keeps the best of every place that it passes through.

use rand::{RngExt, SeedableRng};

use super::budget::Budget;
use super::layout::Layout;
use super::step::Accuracy;
use super::walk::Walk;
use super::{Rng, Stop};

/// The settings of a cooling.
#[derive(Clone, Copy)]
pub(super) struct Cooling<'a> {
    pub(super) budget: Budget,
    /// The number of districts that are walked side by side.
    pub(super) districts: usize,
    /// The work of a typical move.
    pub(super) move_work: f64,
    pub(super) stop: Stop<'a>,
    /// Is told the best cost and the share of the budget that is spent.
    pub(super) report: &'a (dyn Fn(f64, f64) + Sync),
}

/// The first and the last temperature. Temperatures and tolerances are shares of the mean cost of a cell.
const HOT: f64 = 0.05;
const COLD: f64 = 0.006;

/// The moves for each centre between two recombinations.
const ROUND: f64 = 8.0;

/// The tolerance at which layouts are compared.
pub(super) const FINE: f64 = 1e-8;

impl Cooling<'_> {
    /// Returns the best layout, and the number of moves tried.
    pub(super) fn run<'a>(self, mut chain: Layout<'a>, rng: &mut Rng) -> (Layout<'a>, u64) {
        let stop = || self.budget.is_overdue() || (self.stop)();
        let mut best = chain.copy();
        best.settle(self.stop);
        let round = (ROUND * chain.len() as f64 * self.move_work)
            .min(self.budget.work(self.districts.min(rayon::current_num_threads())) / 24.0);
        let (begun, mut moves) = (chain.work(), 0);
        let mut done = 0.0;
        while self.budget.spent(done) < 1.0 && best.cost() > 0.0 && !stop() {
            let spent = self.budget.spent(done);
            let heat = HOT * (COLD / HOT).powf(spent);
            let scale = best.mean_cost();
            let tolerance = scale * heat * 0.05;
            let walk =
                Walk { temperature: scale * heat, tolerance, far: Walk::usual_far(&chain), quota: round as u64 + 1 };
            if self.districts > 1 {
                let across = Walk { far: 1.0, quota: (round * 0.02) as u64, ..walk };
                moves += across.run(&mut chain, rng, &stop);
                let (seed, walk) =
                    (rng.random::<u64>(), Walk { quota: walk.quota / self.districts as u64 + 1, ..walk });
                moves += chain.in_districts(self.districts, rng, |district, index| {
                    walk.run(district, &mut Rng::seed_from_u64(seed ^ index as u64), &stop)
                });
                chain.descend(Accuracy::Gain(tolerance), |_, _| !stop());
            } else {
                moves += walk.run(&mut chain, rng, &stop);
            }
            let before = best.work();
            best.merge(&chain, self.stop);
            chain.add_work(best.work().saturating_sub(before));
            done = (chain.work() - begun) as f64;
            (self.report)(best.cost(), spent);
        }
        (best, moves)
    }
}

impl Layout<'_> {
    /// Descends everywhere, finely enough to be compared with another layout.
    pub(super) fn settle(&mut self, stop: Stop) {
        self.wake();
        self.descend(Accuracy::Gain(FINE * self.mean_cost()), |_, _| !stop());
    }

    /// Becomes the better of itself and `other`, with the better parts of the worse.
    pub(super) fn merge(&mut self, other: &Self, stop: Stop) {
        let tolerance = FINE * self.mean_cost();
        if other.cost() < self.cost() {
            let worse = std::mem::replace(self, other.copy());
            self.add_work(worse.work());
            self.settle(stop);
            if !stop() {
                self.absorb(&worse, tolerance);
            }
        } else if !stop() {
            self.absorb(other, tolerance);
        }
    }
}

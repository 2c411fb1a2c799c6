//! Spends the budget on annealing runs (coolings): one that all threads share if the budget is tight, and otherwise waves
//! of independent ones.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::anneal::{Cooling, merge, settle};
use super::budget::Budget;
use super::layout::{Accuracy, Layout};
use super::tuning::{annealing, descent, effort};
use super::walk::Walk;
use super::{Rng, Stop};
use crate::Problem;
use crate::context::Context;

pub(super) struct Explorer<'a, 'b> {
    pub(super) problem: &'a Problem,
    pub(super) context: Context<'b>,
    /// The work to do, in place of the standard amount for the effort.
    pub(super) work: Option<f64>,
    /// Seeds a new layout.
    pub(super) fresh: &'b (dyn Fn(&mut Rng) -> Layout<'a> + Sync),
}

impl<'a> Explorer<'a, '_> {
    /// Returns a layout that costs no more than `best`, the number of moves tried, and the work that was allowed.
    pub(super) fn run(&self, mut best: Layout<'a>, rng: &mut Rng) -> (Layout<'a>, u64, f64) {
        let stop = || self.context.control.is_over(Duration::ZERO) || self.context.time_left() == Some(Duration::ZERO);
        prepare(&mut best, &stop);
        let (before, descent_work) = (best.cost(), best.work() as f64);
        let (mut moves, move_work) = probe(&mut best, rng, &stop);
        // Extrapolated to a probe of full length.
        let saved = (1.0 - best.cost() / before) * effort::MAX_PROBE as f64 / moves.max(1) as f64;
        settle(&mut best, &stop);
        let timed = self.context.deadline.filter(|_| self.context.is_timed);
        let budget = match timed {
            Some(until) => Budget::Time { from: Instant::now(), until },
            None => Budget::Work(self.work.unwrap_or_else(|| {
                self.context.effort * Budget::standard(self.problem, best.points(), move_work, saved)
            })),
        };
        // A cooling descends everywhere several times, whatever its budget.
        if timed.is_none() && budget.work(1) < descent_work {
            return (best, moves, budget.work(1));
        }
        // A count of work must be divided in the same way on every machine.
        let (k, threads) = (best.len(), if timed.is_some() { rayon::current_num_threads() } else { 4 });
        let coolings = budget.work(threads) / (annealing::LENGTH * k as f64 * move_work);
        let many = (k / (annealing::MANY_CORE_DISTRICT_SIZE * threads) * threads).min(annealing::MANY_CORE_DISTRICTS);
        let spread = if timed.is_some() { 1 } else { many };
        let (tasks, districts) = match threads {
            _ if coolings < threads as f64 && k >= 2 * annealing::MIN_DISTRICT => {
                (1, districts(k, threads).max(spread))
            }
            _ if timed.is_none() && coolings >= 8.0 => (8, 1),
            _ => (threads, 1),
        };
        let mut waves = (coolings / tasks as f64).floor().max(1.0);
        let (fraction, most_waves) = (waves.recip(), waves + budget.more_waves(waves));
        let shown = Mutex::new(best.cost());
        let mut wave = 0.0;
        while wave < waves && best.cost() > 0.0 && !stop() {
            let report = |cost: f64, spent: f64| {
                if let Ok(mut shown) = shown.lock() {
                    *shown = shown.min(cost);
                    self.context.report(*shown, (wave + spent) / waves);
                }
            };
            let budget = budget.part(fraction, tasks);
            let cooling = Cooling { budget, districts, move_work, stop: &stop, report: &report };
            let seeds: Vec<u64> = (0..tasks).map(|_| rng.random()).collect();
            let cool = |(task, seed): (usize, u64)| {
                let rng = &mut Rng::seed_from_u64(seed);
                let mut start = if (task + wave as usize).is_multiple_of(2) { best.copy() } else { (self.fresh)(rng) };
                prepare(&mut start, &stop);
                cooling.run(start, rng)
            };
            let mut mean = 0.0;
            for (layout, tried) in seeds.into_par_iter().enumerate().map(cool).collect::<Vec<_>>() {
                merge(&mut best, &layout, budget, &stop);
                (moves, mean) = (moves + tried, mean + layout.cost() / tasks as f64);
            }
            wave += 1.0;
            if wave == waves && mean > best.cost() * (1.0 + effort::DISAGREEMENT) {
                waves = (waves + 1.0).min(most_waves);
            }
        }
        (best, moves, budget.work(threads))
    }
}

/// Descends roughly, and keeps the layout to one thread from then on.
fn prepare(layout: &mut Layout, stop: Stop) {
    layout.mark_all_stale();
    layout.descend(Accuracy::Gain(descent::ROUGH * layout.mean_cost()), |_, _| !stop());
    layout.is_parallel = false;
}

/// Tries a few moves downhill, and returns their number and the mean work of one.
fn probe(layout: &mut Layout, rng: &mut Rng, stop: Stop) -> (u64, f64) {
    let walk = Walk {
        temperature: 0.0,
        tolerance: descent::ROUGH * layout.mean_cost(),
        far: Walk::usual_far(layout),
        quota: 1,
    };
    let (before, mut moves) = (layout.work(), 0);
    for tried in 0..effort::MAX_PROBE {
        if tried >= effort::MIN_PROBE && (layout.work() - before) as f64 > 0.25 * effort::MIN_MOVES_WORK {
            break;
        }
        moves += walk.run(layout, rng, stop);
    }
    (moves, (layout.work() - before + 1) as f64 / moves.max(1) as f64)
}

/// The number of districts: a multiple of `threads`, if there are enough centres.
fn districts(k: usize, threads: usize) -> usize {
    (threads * (k / (annealing::LARGE_DISTRICT * threads)).max(1)).min(k / annealing::MIN_DISTRICT).max(1)
}

//! Descent and simulated annealing by swaps.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::crossover::cross;
use super::instance::Instance;
use super::layout::Layout;
use crate::Rng;
use crate::budget::Budget;
use crate::tuning::ANNEALING;

/// Makes every move that saves, until none does.
pub(super) fn descend(layout: &mut Layout, budget: Budget) {
    let sites = layout.is_open.len() as u32;
    // Rounding could otherwise let moves go round in a circle.
    for _ in 0..100 {
        let before = layout.cost;
        for site in 0..sites {
            if site % 1024 == 1023 && budget.is_stopped() {
                return;
            }
            let best = layout.best_move(site);
            if best.change < -1e-12 * layout.cost {
                layout.make(best);
            }
        }
        if layout.cost >= before {
            return;
        }
    }
}

/// Cools from `start` in about so much `work`, in one or more runs, and keeps the best parts of them and of `best`.
/// Returns the sites, and the work that it did.
pub(super) fn search(
    instance: &Instance,
    best: &[u32],
    start: &[u32],
    work: f64,
    rng: &mut Rng,
    budget: Budget,
) -> (Vec<u32>, f64) {
    let (mut best, mut layout) = (Layout::new(instance, best), Layout::new(instance, start));
    let sweep = 2.0 * instance.columns.total() as f64 + 30.0 * instance.sites.len() as f64;
    let mut done = 0.0;
    descend(&mut layout, budget);
    loop {
        let mut child = Layout::new(instance, &cross(&best, &layout));
        descend(&mut child, budget);
        done += layout.work + child.work;
        best = child;
        if done + 5.0 * sweep > work || budget.is_stopped() {
            return (best.sites(), done);
        }
        let length = (sweep * ANNEALING.sweeps * 16_f64.powf(rng.random())).min(work - done);
        let [low, high] = ANNEALING.heat;
        let heat = scale(&best) * low * (high / low).powf(rng.random());
        layout = Layout::new(instance, &best.sites());
        let found = cool(&mut layout, heat, length, rng, budget);
        done += layout.work;
        layout = Layout::new(instance, &found);
        descend(&mut layout, budget);
    }
}

/// What a typical open site is worth. One that alone reaches some point counts for its share of the cost.
fn scale(layout: &Layout) -> f64 {
    let sites = layout.sites();
    let share = layout.cost / sites.len().max(1) as f64;
    let worth = |&site: &u32| Some(layout.losses[site as usize]).filter(|&loss| loss < layout.cost).unwrap_or(share);
    sites.iter().map(worth).sum::<f64>() / sites.len().max(1) as f64
}

/// Returns the cheapest sites that it met after it had left its start.
fn cool(layout: &mut Layout, heat: f64, work: f64, rng: &mut Rng, budget: Budget) -> Vec<u32> {
    let mut order = Vec::from_iter(0..layout.is_open.len() as u32);
    let (mut best, mut asked, first) = ((f64::INFINITY, layout.sites()), 0.0, layout.cost);
    while layout.work < work {
        let temperature = heat * ANNEALING.cooling.powf(layout.work / work);
        if layout.work > asked + 3e5 {
            asked = layout.work;
            if budget.is_stopped() {
                break;
            }
        }
        order.shuffle(rng);
        for &site in &order {
            let best = layout.best_move(site);
            if best.change < 12.0 * temperature && best.change < -temperature * (1.0 - rng.random::<f64>()).ln() {
                layout.make(best);
            }
        }
        layout.work += 10.0 * order.len() as f64 + 50.0;
        budget.count_moves(order.len() as u64);
        if layout.cost < best.0 && (layout.cost - first).abs() > 1e-11 * first {
            best = (layout.cost, layout.sites());
        }
    }
    best.1
}

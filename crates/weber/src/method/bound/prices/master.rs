//! The restricted master problem, in its dual form: one step of the proximal method of multipliers (Rockafellar, 1976).
//!
//! It maximises Σλ − Σ n·t over the prices λ and each zone's *level* t, where n is the zone's number of centres, t ≥ 0,
//! and t ≥ each column's profit. The multipliers of the last constraints are the columns' fractions in the LP relaxation.
//! With an opening cost, the level is that cost and the fractions have no limit.

use rayon::prelude::*;

use super::capacity::Fit;
use super::column::{ExactProfit, Extras, Fill, PoolEntry, Ramps, Serve, SmoothedProfit};
use super::lbfgs;
use crate::method::bound::proof::{Demand, Zone};
use crate::method::bound::tuning::{Pace, pool};
use crate::space::region::tree::{Extent, Tree};
use crate::space::simd::lanes;
use crate::space::{LANES, Lanes};

pub(super) struct Master<'a> {
    pub(super) demand: &'a Demand<'a>,
    pub(super) zones: &'a [Zone<'a>],
    /// Sorted by zone.
    pub(super) pool: &'a mut Vec<PoolEntry>,
    pub(super) pace: Pace,
    /// The factor on the radii within which columns serve cover rows.
    pub(super) widening: f64,
    pub(super) stop: &'a (dyn Fn() -> bool + Sync),
}

pub(super) struct Outcome {
    /// Each zone's level, estimated as the mean exact profit of its columns, weighted by their fractions.
    pub(super) levels: Vec<f64>,
    /// An estimate of how much higher the dual objective could be without smoothing.
    pub(super) loss: f64,
    /// How much smoothing adds to the profits of the columns with a positive fraction.
    pub(super) bias: f64,
    pub(super) work: u64,
}

impl Master<'_> {
    /// Updates the unit prices and fractions. `lengths` are the smoothing intervals; `spare` limits a price's rise.
    pub(super) fn run(mut self, unit_price: &mut [Lanes], lengths: &[Lanes], spare: Vec<Lanes>) -> Outcome {
        let (demand, arch) = (self.demand, self.demand.problem.metric.arch);
        let (n, pace) = (demand.points.dimension(), self.pace);
        let ramps = Ramps {
            top: lanes(unit_price.len(), |tile, lane| unit_price[tile].0[lane] + 0.5 * lengths[tile].0[lane]),
            inverse: lanes(unit_price.len(), |tile, lane| lengths[tile].0[lane].recip()),
            unit: lanes(unit_price.len(), |tile, lane| {
                lengths[tile].0[lane] * demand.points.rows()[tile * (n + 2) + n].0[lane]
            }),
            spare,
            radii: lanes(demand.radii.len(), |tile, lane| demand.radii[tile].0[lane] * self.widening),
        };
        self.fill(&ramps);
        let Ramps { top, inverse, unit, .. } = &ramps;
        let fall = lanes(demand.load_ratios.len(), |t, i| demand.load_ratios[t].0[i] * inverse[t].0[i].min(f64::MAX));
        let mut work = self.fit(&vec![Lanes::default(); fall.len()], unit, &fall);
        // The fixed facilities act as one more column, which is fully open.
        let fixed =
            lanes(unit_price.len(), |t, i| ((top[t].0[i] - demand.caps[t].0[i]) * inverse[t].0[i]).clamp(-1e9, 1e9));
        let scale =
            lanes(unit_price.len(), |t, i| if unit[t].0[i] > 0.0 { unit[t].0[i].recip().min(f64::MAX) } else { 0.0 });

        let pool = &self.pool[..];
        let size: usize = pool.iter().map(|entry| entry.tiles.len() + 3).sum();
        let tasks = (size / pool::PARALLEL_FROM + 1).min(rayon::current_num_threads());
        let typical = pool.iter().map(|it| it.column.fraction * it.slope).sum::<f64>() / demand.problem.k() as f64;
        let rates = Vec::from_iter(pool.iter().map(|it| pace.rate / it.slope.max(0.1 * typical).max(1e-250)));
        let (mut profits, mut fractions) = (vec![0.0; pool.len()], vec![0.0; pool.len()]);
        let mut levels = vec![0.0; self.zones.len()];
        work += size as u64 * (20 + demand.tile_work);
        let batch = pool.len().div_ceil(if tasks > 1 { 4 * tasks } else { 1 }).max(1);
        let rise = lbfgs::minimize(arch, &scale, |rise, slope| {
            work += self.fit(rise, unit, &fall);
            let pool = &self.pool[..];
            let batches = pool.par_chunks(batch).zip(profits.par_chunks_mut(batch));
            batches.for_each(|(pool, out)| arch.dispatch(SmoothedProfit { pool, rise, unit, out }));
            self.update_fractions(&profits, &rates, &mut fractions, &mut levels);
            // Each point's sum is in the order of the columns, however the points are divided.
            let span = slope.len().div_ceil(tasks);
            slope.par_chunks_mut(span).enumerate().for_each(|(task, served)| {
                let first = task * span;
                served.fill(Lanes::default());
                arch.dispatch(Serve { pool, fractions: &fractions, rise, first, served });
                for (tile, served) in (first..).zip(served) {
                    let (rise, fixed, unit) = (&rise[tile].0, &fixed[tile].0, &unit[tile].0);
                    let excess = |i: usize| {
                        served.0[i] + (fixed[i] + rise[i]).clamp(0.0, 1.0) - 1.0 + pool::PROXIMAL_WEIGHT * rise[i]
                    };
                    *served = Lanes(std::array::from_fn(|i| unit[i] * excess(i)));
                }
            });
            let open = pool.iter().zip(&fractions).filter(|(_, fraction)| **fraction > 0.0);
            work += (4 * size + 4 * open.map(|(it, _)| it.tiles.len() + 5).sum::<usize>() + 80 * rise.len()) as u64;
            !(self.stop)()
        });

        for (tile, unit_price) in unit_price.iter_mut().enumerate() {
            let risen =
                |i: usize| unit_price.0[i] + (rise[tile].0[i] * lengths[tile].0[i]).min(2.0 * ramps.spare[tile].0[i]);
            *unit_price = Lanes(std::array::from_fn(|i| risen(i).max(0.0)));
        }
        let mut outcome = Outcome { levels: vec![0.0; self.zones.len()], loss: 0.0, bias: 0.0, work };
        for ((entry, fraction), smoothed) in self.pool.iter_mut().zip(fractions).zip(profits) {
            let [profit, lost] =
                if fraction > 0.0 { arch.dispatch(ExactProfit { entry, rise: &rise, unit }) } else { [0.0; 2] };
            let column = &mut entry.column;
            outcome.levels[column.zone] += fraction * profit / self.zones[column.zone].centers.len() as f64;
            outcome.loss += fraction * lost;
            outcome.bias += fraction * (smoothed - profit);
            (column.fraction, column.idle) = (fraction, if fraction > 0.0 { 0 } else { column.idle + 1 });
        }
        demand.opening.into_iter().for_each(|opening| outcome.levels.fill(opening));
        self.pool.retain(|entry| entry.column.idle <= pace.max_idle);
        outcome
    }

    /// Gives each column that has a capacity its best multiplier for the risen prices. Returns the work.
    fn fit(&mut self, rise: &[Lanes], unit: &[Lanes], fall: &[Lanes]) -> u64 {
        let (arch, zones) = (self.demand.problem.metric.arch, self.zones);
        let fit = |entry: &mut PoolEntry| match zones[entry.column.zone].capacity {
            f64::INFINITY => 0,
            capacity => arch.dispatch(Fit { entry, capacity, rise, unit, fall }),
        };
        if fall.is_empty() { 0 } else { 6 * self.pool.par_iter_mut().with_min_len(32).map(fit).sum::<usize>() as u64 }
    }

    /// Lists the tiles near each column, with each point's unit price minus its distance.
    fn fill(&mut self, ramps: &Ramps) {
        let (Demand { problem, points, surcharges, max_distance, .. }, zones, widening) =
            (self.demand, self.zones, self.widening);
        let span = problem.metric.span();
        let range = |tile: usize| {
            let ball = |index: usize| {
                let unit_price = ramps.top[tile].0[index % LANES] + ramps.spare[tile].0[index % LANES];
                let axis = |axis: usize| if axis < points.dimension() { points.coordinate(index, axis) } else { 0.0 };
                Extent::new(
                    [[0, 1, 2].map(axis); 2],
                    span * self.demand.reach(index, unit_price.min(max_distance * widening))
                        * if index < self.demand.assigned { 1.0 } else { self.widening },
                )
            };
            let first = tile * LANES;
            ((first..points.len().min(first + LANES)).map(ball).fold(ball(first), Extent::join), tile as u32)
        };
        let tree = Tree::new((0..ramps.top.len()).map(range).collect(), |item| item.0);
        self.pool.par_iter_mut().with_min_len(64).for_each(|entry| {
            let site = Extent::new([[0, 1, 2].map(|axis| entry.column.place[axis]); 2], 0.0);
            entry.tiles.clear();
            tree.near(site, |(range, tile)| entry.tiles.extend(range.meets(&site).then_some(*tile)));
            entry.tiles.sort_unstable();
            entry.knapsack.applied = 0.0;
            let extras = (surcharges.is_any() || max_distance.is_finite()).then(|| {
                let (center, place) = (zones[entry.column.zone].centers[0], &entry.column.place[..points.dimension()]);
                let (unit_cost, within) =
                    (surcharges.unit_cost(center, place, &mut Vec::new()), surcharges.within * widening);
                Extras { unit_cost, penalty: surcharges.penalty, within, max_distance: max_distance * widening }
            });
            problem.metric.run(Fill { entry, points, ramps, extras });
        });
    }

    /// The multiplier update: moves each fraction by its rate times its column's profit above the zone's level. The
    /// level is the smallest nonnegative one at which the fractions add up to at most the zone's number of centres.
    fn update_fractions(&self, profits: &[f64], rates: &[f64], fractions: &mut [f64], levels: &mut [f64]) {
        let mut first = 0;
        for pool in self.pool.chunk_by(|a, b| a.column.zone == b.column.zone) {
            let (zone, range) = (pool[0].column.zone, first..first + pool.len());
            let (profits, rates, fractions) = (&profits[range.clone()], &rates[range.clone()], &mut fractions[range]);
            let (level, count) = (&mut levels[zone], self.zones[zone].centers.len() as f64);
            *level = self.demand.opening.unwrap_or(*level);
            // Newton's method on a convex piecewise linear function: after one step it rises to the root from below.
            for step in 0..100 {
                let (mut total, mut rate) = (0.0, 0.0);
                for (((fraction, entry), profit), own) in fractions.iter_mut().zip(pool).zip(profits).zip(rates) {
                    *fraction = (entry.column.fraction + own * (profit - *level)).max(0.0);
                    total += *fraction;
                    rate += if *fraction > 0.0 { *own } else { 0.0 };
                }
                let next = if rate > 0.0 { (*level + (total - count) / rate).max(0.0) } else { 0.0 };
                let has_converged =
                    (total - count).abs() <= 1e-10 * count || next == *level || step > 1 && next < *level;
                if has_converged || self.demand.opening.is_some() {
                    break;
                }
                *level = next;
            }
            first += pool.len();
        }
    }
}

//! Maximises the Lagrangian dual by column generation. A bound is valid whatever prices this module finds.
//!
//! Steps on the restricted [`master`] problem alternate with [pricing](super::proof), which proves a bound and adds the
//! most profitable places to the pool of columns. Krau (1997) applied column generation to the multi-source Weber
//! problem. The stabilisation is this project's own: the kink of (·)⁺ is smoothed over a ramp that shortens each round.

mod capacity;
mod column;
mod covers;
mod lbfgs;
mod master;
mod start;

use std::collections::HashMap;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

pub(super) use column::Column;
pub(super) use start::Start;

use super::proof::{Cutoff, Demand, Limit, Peak, Proof, Zone, prove};
use super::tuning::{self, Pace, pool, smoothing};
use crate::space::simd::{lanes, per_point};
use crate::space::{LANES, Lanes, MAX_AXES, flatten};
use column::PoolEntry;
use master::{Master, Outcome};

#[derive(Clone, Copy)]
pub(crate) struct Goal {
    /// The cost of a known solution.
    pub(crate) upper: f64,
    /// The lower bound at which to stop.
    pub(crate) enough: f64,
}

/// Dual ascent by column generation, for one set of points and zones.
pub(super) struct Ascent<'a> {
    pub(super) zones: Vec<Zone<'a>>,
    pub(super) unit_price: Vec<Lanes>,
    /// The unit prices of the last pricing. They are a moving average of the master's if the pace has a `memory`.
    pub(super) priced: Vec<Lanes>,
    pool: Vec<PoolEntry>,
    pub(super) ramp: f64,
    pub(super) slack: f64,
    /// The mean profit of each zone's open columns.
    pub(super) levels: Vec<f64>,
    /// The master problem's value: the bound that the prices would prove if no other place had a higher profit.
    pub(super) master_value: f64,
    /// An estimate of how much higher that value could be without smoothing.
    pub(super) loss: f64,
    /// The work of the last proof.
    pub(super) proof_work: u64,
    rng: Rng,
    pace: Pace,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(
        demand: &Demand,
        zones: Vec<Zone<'a>>,
        Start { unit_price, columns, ramp, slack }: Start,
    ) -> Self {
        let (pool, levels) = (columns.into_iter().map(PoolEntry::new).collect(), vec![0.0; zones.len()]);
        let pace = match (demand.assigned > 0, demand.covers.is_empty()) {
            (_, true) => Pace::ASSIGNMENT,
            (true, false) => Pace::BOTH,
            (false, false) => Pace::COVER,
        };
        Self {
            zones,
            unit_price,
            priced: Vec::new(),
            pool,
            ramp,
            slack,
            levels,
            master_value: 0.0,
            loss: 0.0,
            proof_work: 0,
            pace,
            rng: Rng::seed_from_u64(0),
        }
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = &Column> {
        self.pool.iter().map(|entry| &entry.column)
    }

    /// The total number of tiles that the columns list.
    pub(super) fn size(&self) -> usize {
        self.pool.iter().map(|entry| entry.tiles.len()).sum()
    }

    pub(super) fn save(&self) -> Start {
        let (unit_price, columns) = (self.unit_price.clone(), self.columns().copied().collect());
        Start { unit_price, columns, ramp: self.ramp, slack: self.slack }
    }

    /// One step on the master problem. No ramp is shorter than its `blur`, if there is one. Returns the work.
    fn step(&mut self, demand: &Demand, blur: &[Lanes], goal: Goal, limit: &Limit) -> u64 {
        let (points, tiles) = (&demand.points, self.unit_price.len());
        let (scales, pace) = (self.scales(demand, goal), self.pace);
        let lengths = lanes(tiles, |t, i| (self.ramp * scales[t].0[i]).max(blur.get(t).map_or(0.0, |it| it.0[i])));
        let spare = per_point(points.len(), |index| {
            let fraction = if index < demand.assigned { pool::SPARE_SCALE } else { tuning::covers::SPARE_SCALE };
            (fraction * flatten(&scales)[index]).min(pool::SPARE_RAMPS * flatten(&lengths)[index])
        });
        let widening = self.widening();
        self.pool.sort_by_key(|entry| entry.column.zone);
        let master = Master { demand, zones: &self.zones, pool: &mut self.pool, pace, widening, stop: limit.stop };
        let Outcome { levels, loss, bias, work } = master.run(&mut self.unit_price, &lengths, spare);
        // Short ramps slow the ascent, so they shrink only as far as smoothing is what limits the bound.
        let factor = (self.slack / (smoothing::BALANCE * bias)).powf(0.2);
        let factor = if factor.is_nan() { 1.0 } else { factor }.clamp(pace.min_factor, pace.max_factor);
        (self.levels, self.loss, self.ramp) = (levels, loss, (self.ramp * factor).max(smoothing::LAST));
        work + 40 * points.len() as u64
    }

    /// Steps on the master problem, then pricing. Returns the proof, unless it was cut short, and the work.
    pub(super) fn round(&mut self, demand: &Demand, blur: &[Lanes], goal: Goal, limit: &Limit) -> (Option<Proof>, u64) {
        let earlier_levels = self.levels.clone();
        let (pace, mut work) = (self.pace, self.step(demand, blur, goal, limit));
        for _ in 0..pace.heuristic_steps {
            self.add_neighbors(demand);
            work += self.step(demand, blur, goal, limit);
        }
        let memory = if self.priced.len() == self.unit_price.len() { pace.memory } else { 0.0 };
        let blend = |old: f64, new: f64| new + memory * (old - new);
        self.priced = match memory > 0.0 {
            true => lanes(self.priced.len(), |t, i| blend(self.priced[t].0[i], self.unit_price[t].0[i])),
            false => self.unit_price.clone(),
        };
        self.levels.iter_mut().zip(earlier_levels).for_each(|(level, old)| *level = blend(old, *level));
        self.price(demand, goal, limit, work)
    }

    /// Proves a bound from the `priced` prices, and adds the places that it finds to the pool. `work` has been done already.
    fn price(&mut self, demand: &Demand, goal: Goal, limit: &Limit, work: u64) -> (Option<Proof>, u64) {
        let points = &demand.points;
        let max_work = pool::MAX_WORK + pool::MAX_WORK_PER_POINT * points.len() as u64;
        let limit = Limit { work: limit.work.saturating_sub(work).min(max_work), ..*limit };
        let (proof, proof_work) =
            prove(demand, &self.priced, &self.zones, &self.cutoff(goal, pool::RELATIVE_TOLERANCE), &limit);
        if let Some(proof) = &proof {
            let profit: f64 = self.zones.iter().zip(&self.levels).map(|(it, t)| it.centers.len() as f64 * t).sum();
            (self.master_value, self.proof_work) =
                (proof.total - if demand.opening.is_some() { 0.0 } else { profit }, proof_work);
            self.slack = (self.master_value - proof.lower).clamp(0.0, goal.upper);
            for (zone, pricing) in proof.pricings.iter().enumerate() {
                let column = |it: Peak| Column { place: it.place, zone, fraction: 0.0, serves: it.serves, idle: 0 };
                self.pool.extend(
                    thinned(&pricing.peaks, demand, tuning::covers::SPACING)
                        .into_iter()
                        .map(column)
                        .map(PoolEntry::new),
                );
            }
        }
        (proof, work + proof_work)
    }

    /// For each row, the length that its ramp and its rise in one round are measured by.
    fn scales(&self, demand: &Demand, goal: Goal) -> Vec<Lanes> {
        let (points, unit_price, covers) =
            (&demand.points, flatten(&self.unit_price), demand.assigned..demand.points.len());
        let cost = demand.avoidable(goal.upper);
        let (unit, mean) = (cost / demand.problem.k() as f64, cost / demand.problem.total_weight);
        let cover_total: f64 = covers.clone().map(|index| points.weight(index) * unit_price[index]).sum();
        let cover_mean = cover_total.max(tuning::covers::MIN_TOTAL * goal.upper) / covers.len() as f64;
        lanes(self.unit_price.len(), |tile, lane| {
            let (index, cap) = (tile * LANES + lane, demand.caps[tile].0[lane]);
            if covers.contains(&index) {
                return unit_price[index].max(tuning::covers::MIN_SCALE * cover_mean / points.weight(index)).min(cap);
            }
            // A heavy point's price is about one centre's profit, however far away its neighbours are.
            (unit_price[index] - demand.floor(index))
                .max(smoothing::MIN_SCALE * mean)
                .min(smoothing::MAX_SCALE * unit / points.weight(index))
        })
    }

    /// The factor on the radii within which columns serve cover rows. It falls to 1 as the prices converge.
    fn widening(&self) -> f64 {
        1.0 + tuning::covers::WIDENING * self.ramp
    }

    /// The pricing cutoff for each zone. It need not be more accurate than the prices are, or than the goal requires.
    pub(super) fn cutoff(&self, goal: Goal, relative: f64) -> Vec<Cutoff> {
        let centers: usize = self.zones.iter().map(|zone| zone.centers.len()).sum();
        let ahead =
            if self.master_value > 0.0 { (self.master_value - goal.enough).min(goal.upper - goal.enough) } else { 0.0 };
        let total = (self.pace.slack_tolerance * self.slack).max(0.3 * ahead).max(-0.01 * ahead).max(1e-9 * goal.upper);
        self.levels
            .iter()
            .map(|&level| Cutoff { level, tolerance: total / centers as f64, relative, widening: self.widening() })
            .collect()
    }
}

/// The best peak in each cell of a grid, whose cells are about as wide as the mean margin of the points served there, and
/// at most `spacing` times the radius of the cover rows.
fn thinned(peaks: &[Peak], demand: &Demand, spacing: f64) -> Vec<Peak> {
    let (widest, span) = (spacing * demand.least_radius(), demand.problem.metric.span());
    let (mut best, mut cells) = (Vec::<Peak>::new(), HashMap::new());
    for peak in peaks {
        let exponent = (span * (pool::SPACING * peak.profit / peak.serves).min(widest)).log2().round();
        let inverse = (-exponent).exp2();
        let key: [i64; MAX_AXES] = peak.place.map(|x| (x * inverse).floor() as i64);
        let index = *cells.entry((exponent as i32, key)).or_insert(best.len());
        match best.get_mut(index) {
            None => best.push(*peak),
            Some(rival) if peak.profit > rival.profit => *rival = *peak,
            Some(_) => {}
        }
    }
    best
}

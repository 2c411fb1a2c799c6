//! Two additions to the ascent for cover rows, whose profit is nearly level and so is expensive to price exactly.

use discrete::Costs;
use rand::RngExt;

use super::column::PoolEntry;
use super::{Ascent, Column, Goal, thinned};
use crate::method::bound::proof::{Demand, Limit, Proof};
use crate::method::bound::tuning::covers;
use crate::space::{DistanceIndex, LANES};

impl Ascent<'_> {
    /// Heuristic pricing: adds a column at random near each open one. It stays only if the next step opens it.
    pub(super) fn add_neighbors(&mut self, demand: &Demand) {
        let (problem, n) = (demand.problem, demand.points.dimension());
        let most = covers::NEIGHBOR_DISTANCE * demand.least_radius() * problem.metric.span();
        for column in Vec::from_iter(self.columns().filter(|column| column.fraction > 0.0).copied()) {
            let (zone, mut near, mut place) = (&self.zones[column.zone], column.place, column.place);
            let width = most * self.rng.random::<f64>();
            near[..n].iter_mut().for_each(|value| *value += width * self.rng.random_range(-1.0..=1.0));
            problem.metric.retract(&mut near[..n]);
            problem.site(zone.centers[0]).project(&near[..n], &mut place[..n]);
            if zone.admits(&place) {
                self.pool.push(PoolEntry::new(Column { place, fraction: 0.0, idle: self.pace.max_idle - 1, ..column }));
            }
        }
    }

    /// Lowers the prices of the last `proof` around each place that earned more than the opening cost, by the fraction that
    /// it was too high, and prices again. A few such places then no longer decide the whole bound.
    pub(in crate::method::bound) fn trim(
        &mut self,
        demand: &Demand,
        proof: &Proof,
        goal: Goal,
        limit: &Limit,
    ) -> (Option<Proof>, u64) {
        let (points, level, widening) = (&demand.points, self.levels[0], self.widening());
        let peaks = thinned(&proof.pricings[0].peaks, demand, covers::TRIM_SPACING);
        let places = Vec::from_iter(peaks.iter().flat_map(|peak| &peak.place[..points.dimension()]).copied());
        let index = DistanceIndex::new(&demand.problem.metric, 1.0, &points.to_points().0, &places);
        let (mut links, mut work) = (Vec::new(), 0);
        for row in 0..points.len() {
            let price = &mut self.priced[row / LANES].0[row % LANES];
            if *price > 0.0 {
                index.within(row, demand.reach(row, *price) * widening, &mut links);
                *price *= level / links.iter().fold(level, |most, link| most.max(peaks[link.index as usize].profit));
                work += index.work(links.len() as f64) as u64;
            }
        }
        self.slack *= 0.5;
        self.price(demand, goal, limit, work)
    }
}

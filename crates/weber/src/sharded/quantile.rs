//! Finds the cost above which the points are outliers, from histograms that close in on it.

use serde::{Deserialize, Serialize};

use super::message::{Answer, MISMATCH, Question};
use super::{Rule, Sharded, Shards};
use crate::Problem;

/// The number of edges of a histogram.
const EDGES: usize = 4096;

/// The points whose cost is above the previous edge, and at most this bin's.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Bin {
    weight: f64,
    lowest: f64,
    highest: f64,
}

impl Bin {
    /// The histogram of these costs and weights, with one more bin than the ascending `edges`.
    pub(super) fn all(edges: &[f64], costs: impl Iterator<Item = (f64, f64)>) -> Vec<Self> {
        let mut bins = vec![Self { weight: 0.0, lowest: f64::MAX, highest: 0.0 }; edges.len() + 1];
        for (cost, weight) in costs {
            bins[edges.partition_point(|&edge| edge < cost)].add(&Self { weight, lowest: cost, highest: cost });
        }
        bins
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.weight += other.weight;
        (self.lowest, self.highest) = (self.lowest.min(other.lowest), self.highest.max(other.highest));
    }
}

impl<S: Shards> Sharded<S> {
    /// The lowest cost under `rule` that no more than this `share` of all the weight exceeds.
    pub(super) fn quantile(
        &mut self,
        problem: &Problem,
        centers: &[f64],
        rule: &Rule,
        share: f64,
    ) -> Result<f64, S::Error> {
        let sample = rule.assign(&problem.metric, &problem.demand, problem.weights(), centers)?;
        let mut edges = Vec::from_iter(rule.costs(&sample, problem.weights()).map(|(cost, _)| cost));
        edges.sort_unstable_by(f64::total_cmp);
        edges = edges.iter().copied().step_by(edges.len().div_ceil(EDGES)).collect();
        loop {
            let count = edges.len() + 1;
            let bins = match self.ask(Question::Histogram { centers: centers.to_vec(), rule: rule.clone(), edges })? {
                Answer::Histogram(bins) if bins.len() == count => bins,
                _ => return Err(MISMATCH.into()),
            };
            let mut spare = share * bins.iter().map(|bin| bin.weight).sum::<f64>() * (1.0 + 1e-12);
            let exceeds = |bin: &&Bin| {
                spare -= bin.weight;
                spare < 0.0
            };
            let Some(&Bin { lowest, highest, .. }) = bins.iter().rev().find(exceeds) else { return Ok(0.0) };
            if lowest >= highest || !highest.is_finite() {
                return Ok(highest);
            }
            // Steps in the bits divide any range of doubles, and the ends get bins of their own.
            let (low, width) = (lowest.to_bits(), u128::from(highest.next_down().to_bits() - lowest.to_bits()));
            edges =
                (0..=EDGES as u128).map(|step| f64::from_bits(low + (width * step / EDGES as u128) as u64)).collect();
        }
    }
}

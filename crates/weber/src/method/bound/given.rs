//! Evaluates the Lagrangian bound for prices that a caller gives.

use std::sync::Arc;

use discrete::Sides;

use super::proof::{Cutoff, Demand, Limit, Zone, prove};
use super::rows;
use crate::Problem;
use crate::context::Context;
use crate::model::CostScale;
use crate::space::simd::per_point;

/// The work allowed.
const WORK: u64 = 4_000_000_000;
const WORK_PER_POINT: u64 = 40_000;

/// The finest precision of pricing, relative to the sum of the prices.
const FINEST: f64 = 1e-9;

/// After this much work, it goes on only while the claim is neither proved nor refuted.
const CHEAP: u64 = 50_000_000;

/// One price for each point, and the bound that they are said to prove. Any numbers give a valid bound.
#[derive(Clone)]
pub(crate) struct GivenPrices {
    pub(crate) prices: Arc<[f64]>,
    pub(crate) claim: f64,
}

impl GivenPrices {
    /// Converts prices in the objective's unit to those of the weighted sum of the metric's distances.
    pub(crate) fn unscaled(&self, CostScale { factor, offset }: CostScale) -> Self {
        Self { prices: self.prices.iter().map(|price| price / factor).collect(), claim: (self.claim - offset) / factor }
    }

    /// The prices for a problem in which every unit of these `weights` costs this much less.
    pub(crate) fn less(&self, unit_cost: f64, weights: &[f64]) -> Self {
        let prices = self.prices.iter().zip(weights).map(|(price, weight)| price - unit_cost * weight).collect();
        Self { prices, claim: self.claim - unit_cost * weights.iter().sum::<f64>() }
    }

    /// The prices as the bound uses them: negative ones and NaN count as 0.
    pub(crate) fn usable(&self) -> Vec<f64> {
        self.prices.iter().map(|&price| if price > 0.0 { price.min(f64::MAX) } else { 0.0 }).collect()
    }
}

/// The bound that the prices prove, by ever more precise pricing. The claim only decides when to stop.
pub(crate) fn proved_by(problem: &Problem, GivenPrices { prices, claim }: &GivenPrices, context: Context) -> f64 {
    let limit =
        &Limit { work: WORK + WORK_PER_POINT * prices.len() as u64, stop: &|| context.control.stop().is_some() };
    let max_distance = problem.metric_length(problem.distance_limit());
    let (demand, zones) =
        (Demand { max_distance, ..rows::assignment(problem, Sides::default(), Vec::new()) }, Zone::all(problem));
    let points = &demand.points;
    let unit_price = per_point(points.len(), |index| prices[points.id(index)] / points.weight(index));
    let centers = problem.new_centers().max(1) as f64;
    let mut cutoff = vec![Cutoff { level: 0.0, tolerance: f64::INFINITY, relative: 0.0, widening: 1.0 }; zones.len()];
    let (mut lower, mut done, mut precision, mut next) = (0.0_f64, 0, 0.4, u64::MAX);
    loop {
        let limit = Limit { work: limit.work.saturating_sub(done).min(next), ..*limit };
        let (proof, work) = prove(&demand, &unit_price, &zones, &cutoff, &limit);
        let Some(proof) = proof else { return lower };
        (lower, done) = (lower.max(proof.lower), done + work);
        // The next pass looks only at what may beat the best place that this one saw.
        for (cutoff, pricing) in cutoff.iter_mut().zip(&proof.pricings) {
            let level = pricing.peaks.iter().fold(cutoff.level, |level, peak| level.max(peak.profit));
            let tolerance = precision * proof.total / centers;
            // Under a maximum distance that place had a little more reach than the next ones will.
            let level = if max_distance.is_finite() { (level - 0.1 * tolerance).max(0.0) } else { level };
            *cutoff = Cutoff { level, tolerance, relative: 0.2, widening: 1.0 + 1e-3 * precision };
        }
        let total_profit: f64 =
            zones.iter().zip(&cutoff).map(|(zone, cutoff)| zone.centers.len() as f64 * cutoff.level).sum();
        let is_undecided = (lower..proof.total - total_profit).contains(&(claim * (1.0 - FINEST)));
        if precision < FINEST / 4.0 || done > CHEAP && !is_undecided {
            return lower;
        }
        // A pass that takes far longer than the last has met a ridge, or the precision of a projection.
        (precision, next) = (precision / 4.0, if is_undecided { 200 * work + 4 * CHEAP } else { CHEAP });
    }
}

//! Evaluates the Lagrangian bound. Its validity depends only on this module and on `space::metric::tangent`.
//!
//! The constraints that each point is served are relaxed, as for the discrete problem in Cornuéjols, Fisher and
//! Nemhauser (1977). Point i has the multiplier, or *price*, λᵢ = wᵢ·rᵢ, where rᵢ is its *unit price*. The *profit* of
//! a facility at x is π(x) = Σ wᵢ (rᵢ − ρ(x − aᵢ))⁺. A point served from x costs at least its price minus its term of
//! π(x). So if no price exceeds the cost of the nearest fixed facility, every solution costs at least Σ λᵢ minus, for
//! each new centre, the maximum of π over its zone. This holds for any prices.
//!
//! Covering and capacities change the [rows](demand) and the [profit function](profit), and nothing else. Unit costs
//! and side constraints are [`surcharge`]s on the distance.

mod block;
mod demand;
mod majorant;
mod pricing;
mod profit;
mod surcharge;
mod zone;

use rayon::prelude::*;

pub(super) use block::{Block, Spot, spot};
pub(super) use demand::{CoverRows, Demand};
pub(super) use pricing::{Cutoff, Pricing};
pub(super) use profit::Peak;
pub(super) use surcharge::Surcharges;
pub(super) use zone::Zone;

use crate::space::{Lanes, MAX_AXES, flatten};
use pricing::{Meter, Pricer};
use profit::ProfitFunction;

/// A thousand times the rounding error of one distance, relative to the lengths that enter it.
const ROUNDING: f64 = 4096.0 * f64::EPSILON;

/// An upper bound on the relative error of a sum of `terms` nonnegative products.
fn sum_error(terms: usize) -> f64 {
    (terms + 16) as f64 * f64::EPSILON
}

/// When to give a proof up. One that is given up proves nothing.
pub(crate) struct Limit<'a> {
    pub(crate) work: u64,
    pub(crate) stop: &'a (dyn Fn() -> bool + Sync),
}

pub(super) struct Proof {
    /// No solution with its centres in their zones costs less.
    pub(super) lower: f64,
    /// Σ λᵢ, less the constant of the side constraints.
    pub(super) total: f64,
    /// At most Σ λᵢ minus the profits of the fixed facilities.
    pub(super) net: f64,
    /// One for each zone.
    pub(super) pricings: Vec<Pricing>,
}

/// The bound that these unit prices prove, with one cutoff for each zone, and the work that it took.
pub(super) fn prove(
    demand: &Demand,
    unit_price: &[Lanes],
    zones: &[Zone],
    cutoff: &[Cutoff],
    limit: &Limit,
) -> (Option<Proof>, u64) {
    let (unit_price, meter, rows) = (&demand.capped(unit_price), &Meter::default(), demand.points.len());
    let ((total, range), profit) = (total_and_range(demand, unit_price), &ProfitFunction::new(demand, unit_price));
    let pricing = |(zone, &cutoff)| Pricer { problem: demand.problem, profit, zone, cutoff, limit, meter }.run(&range);
    let pricings: Vec<Pricing> = zones.par_iter().zip(cutoff).map(pricing).collect();
    let work = meter.work.load(std::sync::atomic::Ordering::Relaxed).min(limit.work);
    if meter.is_spent.load(std::sync::atomic::Ordering::Relaxed) || pricings.len() < zones.len() {
        return (None, work);
    }
    let profits = |is_fixed: bool| {
        let zones = zones.iter().zip(&pricings).filter(move |(zone, _)| zone.is_fixed() == is_fixed);
        zones.map(|(zone, pricing)| (zone.centers.len() as f64, pricing.max_profit))
    };
    let rounding = 1.0 + sum_error(zones.len());
    let sum = |is_fixed: bool| profits(is_fixed).map(|(count, profit)| count * profit).sum::<f64>() * rounding;
    let constant = demand.surcharges.constant;
    let (net, total) = (total * (1.0 - sum_error(rows)) - constant - sum(true), total - constant);
    let lower = match demand.opening {
        // π is convex in the prices and 0 at 0, so at the prices scaled by this ratio no centre earns its opening cost.
        Some(opening) => net * opening / profits(false).fold(opening, |most, it| most.max(it.1)) / rounding,
        None => net - sum(false),
    };
    (Some(Proof { lower, total, net, pricings }), work + 10 * rows as u64)
}

/// Σ λᵢ, and a box outside which π is 0.
fn total_and_range(demand: &Demand, unit_price: &[Lanes]) -> (f64, Block) {
    let (metric, points, mut total) = (&demand.problem.metric, &demand.points, 0.0);
    let (mut range, span) = (Block { low: [0.0; MAX_AXES], high: [0.0; MAX_AXES] }, 1.001 * metric.span());
    range.low[..metric.dimension].fill(f64::INFINITY);
    range.high[..metric.dimension].fill(f64::NEG_INFINITY);
    for (index, &unit_price) in flatten(unit_price)[..points.len()].iter().enumerate() {
        total += points.weight(index) * unit_price;
        for (axis, a) in points.point(index).enumerate() {
            let length = span * demand.reach(index, unit_price) + ROUNDING * a.abs();
            (range.low[axis], range.high[axis]) = (range.low[axis].min(a - length), range.high[axis].max(a + length));
        }
    }
    (total, range)
}

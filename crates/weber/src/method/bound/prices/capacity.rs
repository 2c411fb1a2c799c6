//! Capacities in the master problem. A column's profit is the minimum, over its multiplier u ≥ 0, of u times the capacity
//! plus the smoothed profit at prices that are lower by u for each unit of load.

use pulp::{Simd, WithSimd};

use super::column::{PoolEntry, clamp};
use crate::space::{Lanes, Vector};

/// The search for a multiplier ends when the load is this close to the capacity, relatively, or after this many passes.
const PRECISION: f64 = 1e-5;
const MAX_PASSES: usize = 24;

#[derive(Clone, Copy, Default)]
pub(super) struct Knapsack {
    pub(super) multiplier: f64,
    /// The multiplier that the column's margins include.
    pub(super) applied: f64,
    /// The multiplier times the capacity.
    pub(super) constant: f64,
}

/// Finds a column's best multiplier, by Newton's method within a bracket, and lowers its margins accordingly.
pub(super) struct Fit<'a> {
    pub(super) entry: &'a mut PoolEntry,
    pub(super) capacity: f64,
    pub(super) rise: &'a [Lanes],
    pub(super) unit: &'a [Lanes],
    /// How far each margin falls for a unit of the multiplier.
    pub(super) fall: &'a [Lanes],
}

impl WithSimd for Fit<'_> {
    /// The number of tiles that it visited.
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let Self { entry, capacity, rise, unit, fall } = self;
        let (zero, mut passes) = (Vector::splat(simd, 0.0), 0);
        let (mut multiplier, mut low, mut high) = (entry.knapsack.multiplier, None::<f64>, f64::INFINITY);
        loop {
            let change = multiplier - std::mem::replace(&mut entry.knapsack.applied, multiplier);
            let [mut load, mut curvature, mut slope, mut surplus] = [zero; 4];
            for (&index, margins) in entry.tiles.iter().zip(&mut entry.margins) {
                for part in 0..Vector::<S>::PARTS {
                    let unit = Vector::load(simd, &unit[index as usize], part);
                    let fall = Vector::load(simd, &fall[index as usize], part);
                    let margin = Vector::load(simd, margins, part) - fall * change;
                    margin.store(margins, part);
                    let margin = margin + Vector::load(simd, &rise[index as usize], part);
                    let paid = clamp(margin);
                    (slope, load) = (paid.mul_add(unit, slope), (paid * unit).mul_add(fall, load));
                    let is_on_ramp = zero.less(paid * (zero.with(1.0) - paid));
                    curvature = is_on_ramp.select(unit * fall, zero).mul_add(fall, curvature);
                    surplus = zero.less(fall).select(paid * unit, zero).mul_add(margin, surplus);
                }
            }
            let (load, excess) = (load.sum(), load.sum() - capacity);
            (passes, entry.slope) = (passes + 1, slope.sum());
            if excess.abs() <= PRECISION * capacity || excess < 0.0 && multiplier == 0.0 || passes == MAX_PASSES {
                break;
            }
            (low, high) = if excess > 0.0 { (Some(multiplier), high) } else { (low, multiplier) };
            // Where the load does not change, the step is the mean margin of the points that are served.
            let farthest = if load > 0.0 { surplus.sum() / load } else { 0.5 * multiplier };
            let next = (multiplier + (excess / curvature.sum()).max(-farthest).min(farthest)).max(0.0);
            let is_inside = low.is_none_or(|low| next > low) && next < high;
            multiplier = if is_inside { next } else { low.unwrap_or(0.0).midpoint(high.min(2.0 * next)) };
        }
        entry.knapsack = Knapsack { multiplier, applied: multiplier, constant: multiplier * capacity };
        passes * entry.tiles.len()
    }
}

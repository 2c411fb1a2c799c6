//! The profit function π of one centre, which is the parameter of the [pricing problem](super::pricing).
//!
//! It is the sum of two parts, either of which may be empty:
//!
//! | Rows | Part of π(y) |
//! |---|---|
//! | Assignment rows | [`transport`]: Σ wᵢ (rᵢ − ρ(y − aᵢ) − surcharges)⁺, or the best [`knapsack`] of those terms under a capacity |
//! | Cover rows | [`coverage`]: the sum of the prices of the rows that y is within the radius of |

mod coverage;
mod knapsack;
mod transport;

use pulp::Simd;

use super::block::{Block, Spot};
use super::majorant::Majorant;
use super::{Demand, Zone, sum_error};
use crate::space::{LANES, Lanes, Tangent, Vector};
use coverage::{Coverage, Discs};
use transport::{Extras, Limits, Transport};

/// A solution may exceed a capacity by less than this fraction, through rounding.
const CAPACITY_SLACK: f64 = 1e-11;

/// A place of a zone with its profit: a candidate column.
#[derive(Clone, Copy)]
pub(crate) struct Peak {
    pub(crate) place: Spot,
    pub(crate) profit: f64,
    /// The weight of the points that contribute to the profit.
    pub(crate) serves: f64,
}

/// The rows that may contribute to π somewhere in a box. The boxes inside it need no others.
pub(super) struct Terms {
    /// The tiles of assignment rows.
    tiles: Vec<u32>,
    discs: Discs,
}

impl Terms {
    pub(super) fn has_transport(&self) -> bool {
        !self.tiles.is_empty()
    }

    /// The number of tiles that are left to examine.
    pub(super) fn size(&self) -> usize {
        self.tiles.len() + self.discs.tiles()
    }
}

/// A box, and the place at which the supporting planes of the distances are taken.
#[derive(Clone, Copy)]
struct Frame<'a> {
    x: &'a Spot,
    block: &'a Block,
    /// The distance from `x` to the farthest corner.
    radius: f64,
    /// A length r is raised to `factor` · r + `margin`, which exceeds all rounding in the plane that it is compared with.
    factor: f64,
    margin: f64,
}

impl Frame<'_> {
    /// Within this distance of a point, its plane is flattened.
    #[inline(always)]
    fn near(&self) -> f64 {
        (0.7 * self.radius).max(1e-150)
    }

    #[inline(always)]
    fn raised<S: Simd>(&self, length: Vector<S>) -> Vector<S> {
        length.mul_add(length.with(self.factor), length.with(self.margin))
    }

    /// The minimum of a plane over the box, which bounds the distance from below.
    #[inline(always)]
    fn lowest<S: Simd>(&self, plane: &Tangent<S>, dimension: usize) -> Vector<S> {
        let mut lowest = plane.height;
        for axis in 0..dimension {
            let (slope, x) = (plane.slope[axis], self.x[axis]);
            lowest = lowest + (slope * (self.block.low[axis] - x)).min(slope * (self.block.high[axis] - x));
        }
        lowest
    }
}

pub(super) struct ProfitFunction<'a> {
    demand: &'a Demand<'a>,
    /// The unit prices of the assignment rows, and −∞ in all other lanes.
    unit_price: Vec<Lanes>,
    /// The terms of the whole space.
    pub(super) all: Terms,
}

impl<'a> ProfitFunction<'a> {
    /// No unit price may exceed its cap.
    pub(super) fn new(demand: &'a Demand<'a>, unit_price: &[Lanes]) -> Self {
        let (discs, tiles) = (Discs::new(demand, unit_price), demand.assigned.div_ceil(LANES));
        let mut unit_price = unit_price[..tiles].to_vec();
        for index in demand.assigned..tiles * LANES {
            unit_price[index / LANES].0[index % LANES] = f64::NEG_INFINITY;
        }
        Self { demand, unit_price, all: Terms { tiles: Vec::from_iter(0..tiles as u32), discs } }
    }

    /// The work of [`majorize`](Self::majorize).
    pub(super) fn work(&self, terms: &Terms, capacity: f64) -> u64 {
        let knapsack = if capacity.is_finite() { knapsack::TILE_WORK } else { 0 };
        self.demand.surcharges.work()
            + terms.tiles.len() as u64 * (self.demand.tile_work + knapsack)
            + terms.discs.tiles() as u64 * (self.demand.tile_work + coverage::TILE_WORK)
    }

    /// Writes a convex majorant of π on `block` to `out`, from planes taken at `place`. Returns the profit of that place,
    /// for which all radii are multiplied by `widening`, and the terms that remain for the block.
    #[inline(never)]
    pub(super) fn majorize(
        &self,
        (block, place): (&Block, Spot),
        terms: &Terms,
        (zone, widening): (&Zone, f64),
        out: &mut Majorant,
    ) -> (Peak, Terms) {
        let (Demand { problem, points, load_ratios, max_distance, .. }, radius) = (self.demand, block.radius(&place));
        let (factor, margin) = self.demand.allowance(radius);
        let (frame, unit_price) = (Frame { x: &place, block, radius, factor, margin }, &self.unit_price[..]);
        let (mut active, mut peak) = (Vec::with_capacity(terms.tiles.len()), Peak { place, profit: 0.0, serves: 0.0 });
        let (mut constant, capacity, surcharges) = (0.0, zone.capacity, &self.demand.surcharges);
        if !terms.tiles.is_empty() {
            let (tiles, corners) = (&terms.tiles[..], &mut *out.0);
            let (widened, reach) = (max_distance * widening, max_distance + self.demand.steepest * radius);
            let unit_costs = surcharges.is_any().then(|| surcharges.in_block(zone.centers[0], block, &place));
            let unit_cost = unit_costs.as_ref().map_or(0.0, |costs| costs.here);
            let multiplier = knapsack::multiplier(self.demand, unit_price, tiles, (&place, reach, unit_cost), capacity);
            let extras = unit_costs.as_ref().map(|unit_costs| Extras {
                unit_costs,
                penalty: surcharges.penalty,
                within: surcharges.within,
                widened: surcharges.within * widening,
            });
            let limits = (multiplier > 0.0 || max_distance.is_finite()).then_some(Limits {
                multiplier,
                load_ratios,
                max_distance: *max_distance,
                widened,
            });
            let kernel = Transport { points, unit_price, tiles, frame, limits, extras, corners, active: &mut active };
            (peak.profit, peak.serves) = problem.metric.run(kernel);
            if multiplier > 0.0 {
                constant = multiplier * capacity * (1.0 + CAPACITY_SLACK);
                peak.profit += multiplier * capacity;
            }
        }
        let mut discs = terms.discs.without_rows();
        peak.profit += discs.covered;
        if terms.discs.tiles() > 0 {
            let reach = self.demand.steepest * radius;
            peak.profit +=
                problem.metric.run(Coverage { discs: &terms.discs, frame, reach, widening, out: &mut discs });
        }
        let error = sum_error(LANES * (terms.tiles.len() + self.all.discs.tiles()));
        out.0.iter_mut().for_each(|value| *value = (*value + constant + discs.most()) * (1.0 + error));
        (peak, Terms { tiles: active, discs })
    }
}

//! The transport profit Σ wᵢ (rᵢ − ρ(y − aᵢ))⁺ at one place, and a convex majorant of it at the corners of a box.

use pulp::Simd;

use super::Frame;
use crate::method::bound::proof::surcharge::UnitCosts;
use crate::space::shape::Shape;
use crate::space::{Cluster, Kernel, Lanes, MAX_AXES, Vector};

/// What a capacity and a maximum distance change.
#[derive(Clone, Copy)]
pub(super) struct Limits<'a> {
    /// The price of a unit of load. Each unit price falls by this times the point's ratio of load to weight.
    pub(super) multiplier: f64,
    pub(super) load_ratios: &'a [Lanes],
    /// A point counts in a box only if some place in the box may be within this distance.
    pub(super) max_distance: f64,
    /// It counts at the frame's place if that is within this distance, which is slightly longer.
    pub(super) widened: f64,
}

/// What unit costs and a service level change.
#[derive(Clone, Copy)]
pub(super) struct Extras<'a> {
    pub(super) unit_costs: &'a UnitCosts,
    /// A point pays this in a box only if all of the box is beyond the distance `within`.
    pub(super) penalty: f64,
    pub(super) within: f64,
    /// It pays it at the frame's place if that is beyond this distance, which is slightly longer.
    pub(super) widened: f64,
}

/// Builds the majorant by replacing each distance with a supporting plane.
pub(super) struct Transport<'a> {
    pub(super) points: &'a Cluster,
    pub(super) unit_price: &'a [Lanes],
    /// Every tile with a point that can contribute somewhere in the block.
    pub(super) tiles: &'a [u32],
    pub(super) frame: Frame<'a>,
    pub(super) limits: Option<Limits<'a>>,
    pub(super) extras: Option<Extras<'a>>,
    /// Receives the majorant's value at each corner.
    pub(super) corners: &'a mut [f64],
    /// Receives the tiles that can contribute, whatever the multiplier.
    pub(super) active: &'a mut Vec<u32>,
}

impl Kernel for Transport<'_> {
    /// The profit at the frame's place, and the weight of the points that contribute to it.
    type Output = (f64, f64);

    #[inline(always)]
    fn run<S: Simd, D: Shape>(self, simd: S, shape: D) -> (f64, f64) {
        let (n, zero) = (D::dimension(self.points.dimension()).min(MAX_AXES), Vector::splat(simd, 0.0));
        let (mut sums, mut margins) = ([zero; 1 << MAX_AXES], [zero; 1 << MAX_AXES]);
        let (mut profit, mut served, frame) = (zero, zero, self.frame);
        let (low, high, near) = (&frame.block.low, &frame.block.high, frame.near());
        for &index in self.tiles {
            let (tile, mut is_active) = (&self.points.rows()[index as usize * (n + 2)..][..n + 2], 0);
            for part in 0..Vector::<S>::PARTS {
                let weight = Vector::load(simd, &tile[n], part);
                let mut unit_price = Vector::load(simd, &self.unit_price[index as usize], part);
                let plane = shape.tangent(simd, &frame.x[..n], tile, part, near);
                let (mut raised, mut charge) = (frame.raised(unit_price), zero);
                if let Some(Limits { multiplier, load_ratios, max_distance, widened }) = self.limits {
                    if multiplier > 0.0 {
                        charge = Vector::load(simd, &load_ratios[index as usize], part) * multiplier;
                    }
                    let (limit, never) = (zero.with(max_distance), zero.with(f64::NEG_INFINITY));
                    unit_price = zero.with(widened).less(plane.distance).select(never, unit_price - charge);
                    raised = frame.raised(limit).less(frame.lowest(&plane, n)).select(never, raised - charge);
                }
                if let Some(Extras { unit_costs, penalty, within, widened }) = self.extras {
                    unit_price = unit_price - unit_costs.here;
                    if penalty > 0.0 {
                        let is_far = frame.raised(zero.with(within)).less(frame.lowest(&plane, n));
                        raised = is_far.select(raised - penalty, raised);
                        unit_price = zero.with(widened).less(plane.distance).select(unit_price - penalty, unit_price);
                    }
                }
                profit = (unit_price - plane.distance).max(zero).mul_add(weight, profit);
                served = served + plane.distance.less(unit_price).select(weight, zero);

                margins[0] = raised - plane.height;
                for ((slope, x), low) in plane.slope[..n].iter().zip(frame.x).zip(low) {
                    margins[0] = slope.mul_add(zero.with(x - low), margins[0]);
                }
                for axis in 0..n {
                    for corner in 0..1 << axis {
                        let across = zero.with(low[axis] - high[axis]);
                        margins[corner + (1 << axis)] = plane.slope[axis].mul_add(across, margins[corner]);
                    }
                }
                if let Some(Extras { unit_costs, .. }) = self.extras {
                    for (margin, cost) in margins[..1 << n].iter_mut().zip(&unit_costs.corners) {
                        *margin = *margin - *cost;
                    }
                }
                let mut best = margins[0];
                for corner in 0..1 << n {
                    sums[corner] = margins[corner].max(zero).mul_add(weight, sums[corner]);
                    best = best.max(margins[corner]);
                }
                // The factor exceeds the rounding of taking the charge off and putting it back.
                is_active |= zero.less(charge.mul_add(zero.with(1.0 + 1e-12), best)).bits();
            }
            if is_active != 0 {
                self.active.push(index);
            }
        }
        for (corner, sum) in self.corners[..1 << n].iter_mut().zip(&sums[..1 << n]) {
            *corner = sum.sum();
        }
        (profit.sum(), served.sum())
    }
}

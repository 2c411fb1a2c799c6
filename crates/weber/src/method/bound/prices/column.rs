//! The columns of the master problem, and the SIMD kernels that evaluate their profits.
//!
//! The positive part (·)⁺ in the profit is smoothed quadratically over an interval, the *ramp*. A point's margin r − ρ
//! is measured in ramp lengths and shifted by ½, so the smoothed function is 0 below 0, u²/2 up to 1, and u − ½ beyond.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::capacity::Knapsack;
use crate::method::bound::proof::Spot;
use crate::space::shape::Shape;
use crate::space::{Cluster, Kernel, Lanes, Vector};

/// A candidate place for a centre of one zone: a column of the master problem.
#[derive(Clone, Copy)]
pub(in crate::method::bound) struct Column {
    pub place: Spot,
    pub zone: usize,
    /// Its value in the LP relaxation: how far it is open. The fractions of a zone add up to its number of centres.
    pub fraction: f64,
    /// The weight of the points that contribute to its profit.
    pub serves: f64,
    /// The number of rounds since its fraction was last positive.
    pub idle: u32,
}

pub(super) struct PoolEntry {
    pub(super) column: Column,
    /// The tiles of nearby points, in ascending order.
    pub(super) tiles: Vec<u32>,
    pub(super) margins: Vec<Lanes>,
    /// The derivative of its profit when every price rises by one ramp length.
    pub(super) slope: f64,
    pub(super) knapsack: Knapsack,
}

/// The prices at the start of a round, with a row for each tile of points.
pub(super) struct Ramps {
    /// The unit price, plus half a ramp length.
    pub(super) top: Vec<Lanes>,
    /// The reciprocal of the ramp length.
    pub(super) inverse: Vec<Lanes>,
    /// The weight times the ramp length: the change in price over one ramp.
    pub(super) unit: Vec<Lanes>,
    /// How far beyond `top` a column still lists the point.
    pub(super) spare: Vec<Lanes>,
    /// The radius within which a column serves a cover row, and a negative number for an assignment row. Empty if there
    /// are no cover rows.
    pub(super) radii: Vec<Lanes>,
}

/// The margin of a cover row at a column that does not cover it.
const UNCOVERED: f64 = -1e12;

#[inline(always)]
pub(super) fn clamp<S: Simd>(margin: Vector<S>) -> Vector<S> {
    margin.max(margin.with(0.0)).min(margin.with(1.0))
}

impl PoolEntry {
    pub(super) fn new(column: Column) -> Self {
        Self { column, tiles: Vec::new(), margins: Vec::new(), slope: 0.0, knapsack: Knapsack::default() }
    }

    /// The smoothed profit π, after each price has risen by `rise` ramp lengths.
    #[inline(always)]
    pub(super) fn smoothed_profit<S: Simd>(&self, simd: S, rise: &[Lanes], unit: &[Lanes]) -> f64 {
        let mut sum = Vector::splat(simd, 0.0);
        for (&index, margins) in self.tiles.iter().zip(&self.margins) {
            let (rise, unit, mut tile) = (&rise[index as usize], &unit[index as usize], sum.with(0.0));
            for part in 0..Vector::<S>::PARTS {
                let margin = Vector::load(simd, margins, part) + Vector::load(simd, rise, part);
                let paid = clamp(margin);
                tile = (paid * Vector::load(simd, unit, part)).mul_add(paid.mul_add(paid.with(-0.5), margin), tile);
            }
            sum = sum + tile;
        }
        sum.sum() + self.knapsack.constant
    }

    /// The exact profit π, and how much of it is lost by serving points only in the proportions that the ramps give.
    #[inline(always)]
    fn exact_profit<S: Simd>(&self, simd: S, rise: &[Lanes], unit: &[Lanes]) -> [f64; 2] {
        let [mut sum, mut parts] = [Vector::splat(simd, 0.0); 2];
        for (&index, margins) in self.tiles.iter().zip(&self.margins) {
            for part in 0..Vector::<S>::PARTS {
                let margin = Vector::load(simd, margins, part) + Vector::load(simd, &rise[index as usize], part);
                let (unit, paid) = (Vector::load(simd, &unit[index as usize], part), clamp(margin));
                sum = (margin - 0.5).max(sum.with(0.0)).mul_add(unit, sum);
                parts = ((paid - 0.5).max(sum.with(0.0)) - paid * (paid - 0.5)).mul_add(unit, parts);
            }
        }
        [sum.sum() + self.knapsack.constant, parts.sum()]
    }

    /// Adds `fraction` times the proportion of each point it serves to `served`, which covers the tiles in `range`.
    #[inline(always)]
    pub(super) fn serve<S: Simd>(
        &self,
        simd: S,
        fraction: f64,
        rise: &[Lanes],
        range: Range<usize>,
        served: &mut [Lanes],
    ) {
        let [from, to] = [range.start, range.end].map(|end| self.tiles.partition_point(|&tile| (tile as usize) < end));
        for (&index, margins) in self.tiles[from..to].iter().zip(&self.margins[from..to]) {
            let (rise, served) = (&rise[index as usize], &mut served[index as usize - range.start]);
            for part in 0..Vector::<S>::PARTS {
                let paid = clamp(Vector::load(simd, margins, part) + Vector::load(simd, rise, part));
                paid.mul_add(paid.with(fraction), Vector::load(simd, served, part)).store(served, part);
            }
        }
    }
}

/// Computes the margins of a column's `tiles`, and keeps the tiles that may contribute to its profit.
pub(super) struct Fill<'a> {
    pub(super) entry: &'a mut PoolEntry,
    pub(super) points: &'a Cluster,
    pub(super) ramps: &'a Ramps,
    pub(super) extras: Option<Extras>,
}

/// What a column charges an assignment row besides its distance.
#[derive(Clone, Copy)]
pub(super) struct Extras {
    pub(super) unit_cost: f64,
    /// The penalty beyond the distance `within`.
    pub(super) penalty: f64,
    pub(super) within: f64,
    pub(super) max_distance: f64,
}

impl Kernel for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd, D: Shape>(self, simd: S, shape: D) {
        let (Self { entry, points, ramps, extras }, zero) = (self, Vector::splat(simd, 0.0));
        let (n, mut slope, mut serves) = (D::dimension(points.dimension()), zero, zero);
        entry.margins.clear();
        for at in 0..entry.tiles.len() {
            let index = entry.tiles[at] as usize;
            let (tile, mut margins, mut near) = (&points.rows()[index * (n + 2)..][..n + 2], Lanes::default(), 0);
            for part in 0..Vector::<S>::PARTS {
                let distance = shape.distance(shape.key(simd, &entry.column.place[..n], tile, part));
                let (top, inverse) =
                    (Vector::load(simd, &ramps.top[index], part), Vector::load(simd, &ramps.inverse[index], part));
                let mut left = top - distance;
                if let Some(Extras { unit_cost, penalty, within, max_distance }) = extras {
                    left = zero.with(within).less(distance).select(left - penalty, left) - unit_cost;
                    left = zero.with(max_distance).less(distance).select(zero.with(UNCOVERED) / inverse, left);
                }
                let (mut listed, mut margin) = (left + Vector::load(simd, &ramps.spare[index], part), left * inverse);
                if let Some(radii) = ramps.radii.get(index) {
                    let radius = Vector::load(simd, radii, part);
                    let (is_assigned, is_beyond) = (radius.less(zero), radius.less(distance));
                    listed = is_assigned.select(listed, is_beyond.select(zero, zero.with(1.0)));
                    margin = is_assigned.select(margin, is_beyond.select(zero.with(UNCOVERED), top * inverse));
                }
                near |= zero.less(listed).bits();
                margin.store(&mut margins, part);
                slope = clamp(margin).mul_add(Vector::load(simd, &ramps.unit[index], part), slope);
                serves = clamp(margin).mul_add(Vector::load(simd, &tile[n], part), serves);
            }
            if near != 0 {
                entry.tiles[entry.margins.len()] = index as u32;
                entry.margins.push(margins);
            }
        }
        entry.tiles.truncate(entry.margins.len());
        (entry.slope, entry.column.serves) = (slope.sum(), serves.sum());
    }
}

/// Writes the smoothed profit of each column.
pub(super) struct SmoothedProfit<'a> {
    pub(super) pool: &'a [PoolEntry],
    pub(super) rise: &'a [Lanes],
    pub(super) unit: &'a [Lanes],
    pub(super) out: &'a mut [f64],
}

impl WithSimd for SmoothedProfit<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for (entry, out) in self.pool.iter().zip(self.out) {
            *out = entry.smoothed_profit(simd, self.rise, self.unit);
        }
    }
}

/// Dispatches [`PoolEntry::exact_profit`].
pub(super) struct ExactProfit<'a> {
    pub(super) entry: &'a PoolEntry,
    pub(super) rise: &'a [Lanes],
    pub(super) unit: &'a [Lanes],
}

impl WithSimd for ExactProfit<'_> {
    type Output = [f64; 2];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> [f64; 2] {
        self.entry.exact_profit(simd, self.rise, self.unit)
    }
}

/// Adds the proportion of each point that the columns serve at these fractions, for the tiles from `first` on.
pub(super) struct Serve<'a> {
    pub(super) pool: &'a [PoolEntry],
    pub(super) fractions: &'a [f64],
    pub(super) rise: &'a [Lanes],
    pub(super) first: usize,
    pub(super) served: &'a mut [Lanes],
}

impl WithSimd for Serve<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for (entry, &fraction) in self.pool.iter().zip(self.fractions) {
            if fraction > 0.0 {
                entry.serve(simd, fraction, self.rise, self.first..self.first + self.served.len(), self.served);
            }
        }
    }
}

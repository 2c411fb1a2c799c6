//! Centres that follow their clusters as points join and leave, and what each such move costs.
//!
//! Under l2 a centre is Weiszfeld's average Σ uᵢaᵢ / Σ uᵢ, in which a point's *pull* uᵢ is its weight divided by its
//! distance. Under cosine distance the pull is the weight, and the centre is the direction of that sum.

use pulp::Simd;
use rayon::prelude::*;

use super::data::Data;
use crate::space::matrix::block::{self, Pair};
use crate::space::with_simd;

/// The change of one point's pull on one centre.
#[derive(Clone, Copy)]
pub(super) struct Update {
    pub(super) center: u32,
    pub(super) row: u32,
    pub(super) pull: f64,
}

/// The figures of one centre.
#[derive(Clone, Copy, Default)]
pub(super) struct Stats {
    pub(super) points: u32,
    /// The sum of the pulls.
    pub(super) pull: f64,
    /// The squared length of the weighted sum of the points.
    sum_square: f64,
    /// What the sum is divided by to give the centre. It is infinite if no point can move the centre.
    inertia: f32,
    /// The centre is this multiple of its stored values.
    factor: f32,
    square: f32,
}

/// A number of slots, each of which may hold a centre.
#[derive(Clone)]
pub(super) struct Centers<'a> {
    data: &'a Data<'a>,
    /// The weighted sum of each cluster's points, one after another.
    sums: Vec<f64>,
    /// For dense data, the centres one after another. For sparse data, the sums axis by axis.
    values: Vec<f32>,
    pub(super) stats: Vec<Stats>,
    /// The slots in use, ascending.
    pub(super) open: Vec<u32>,
    /// This many of the first centres never move.
    pub(super) fixed: usize,
}

impl<'a> Centers<'a> {
    pub(super) fn new(data: &'a Data<'a>, slots: usize, fixed: usize) -> Self {
        let (len, stats) = (slots * data.dimension, vec![Stats::default(); slots]);
        Self { data, sums: vec![0.0; len], values: vec![0.0; len], stats, open: Vec::new(), fixed }
    }

    /// Takes a free slot for a centre without points.
    pub(super) fn add(&mut self) -> u32 {
        let slot = (0..).zip(&self.open).position(|(slot, &open)| slot != open).unwrap_or(self.open.len());
        self.open.insert(slot, slot as u32);
        self.stats[slot] = Stats { inertia: f32::INFINITY, ..Stats::default() };
        slot as u32
    }

    /// Adds a centre at a place in working coordinates. It stays there until it gets points.
    pub(super) fn add_at(&mut self, place: &[f64]) {
        let slot = self.add() as usize;
        let (first, step) = self.position(slot);
        self.values[first..].iter_mut().step_by(step).zip(self.data.forth(place)).for_each(|(out, x)| *out = x);
        (self.stats[slot].factor, self.stats[slot].square) = (1.0, self.data.square(place) as f32);
    }

    pub(super) fn remove(&mut self, center: u32) {
        self.open.retain(|&open| open != center);
        self.stats[center as usize] = Stats::default();
    }

    pub(super) fn is_open(&self, center: u32) -> bool {
        self.stats.get(center as usize).is_some_and(|stats| stats.inertia > 0.0)
    }

    /// A centre that has points, in double precision.
    pub(super) fn place(&self, center: u32) -> impl Iterator<Item = f64> {
        let (n, divisor) = (self.data.dimension, self.stats[center as usize].divisor(self.data.is_cosine));
        self.sums[center as usize * n..][..n].iter().map(move |sum| sum / divisor)
    }

    /// A fixed centre.
    pub(super) fn fixed_place(&self, center: u32) -> Vec<f32> {
        let (first, step) = self.position(center as usize);
        self.values[first..].iter().step_by(step).take(self.data.dimension).copied().collect()
    }

    /// Where a slot's values begin, and the interval between them.
    fn position(&self, slot: usize) -> (usize, usize) {
        if self.data.is_sparse() { (slot, self.stats.len()) } else { (slot * self.data.dimension, 1) }
    }

    /// Whether points determine the place of this centre.
    pub(super) fn follows_points(&self, center: u32) -> bool {
        self.is_open(center) && self.stats[center as usize].inertia.is_finite()
    }

    /// Applies the updates to the sums, and moves the centres. The caller has counted the points.
    pub(super) fn apply(&mut self, updates: &mut Vec<Update>) {
        updates.retain(|update| update.center as usize >= self.fixed);
        updates.sort_by_key(|update| update.center);
        let (data, n, slots) = (self.data, self.data.dimension, self.stats.len());
        let own = |slot: usize| {
            let first = updates.partition_point(|update| (update.center as usize) < slot);
            &updates[first..first + updates[first..].partition_point(|update| update.center as usize == slot)]
        };
        if data.is_sparse() {
            for updates in updates.chunk_by(|a, b| a.center == b.center) {
                let slot = updates[0].center as usize;
                let (sum, stats) = (&mut self.sums[slot * n..][..n], &mut self.stats[slot]);
                stats.follow_sparse(data, updates, sum, &mut self.values[slot..], slots);
            }
        } else {
            let each = self.sums.par_chunks_mut(n).zip(self.values.par_chunks_mut(n)).zip(&mut self.stats);
            let per_task = (slots * super::tuning::TASK_WORK / (updates.len() * 4 * n).max(1)).max(1);
            each.enumerate().with_min_len(per_task).for_each(|(slot, ((sum, center), stats))| match own(slot) {
                [] => {}
                updates => with_simd!(data.arch, |simd| stats.follow_dense(simd, data, updates, sum, center)),
            });
        }
        updates.clear();
    }

    /// The squared distance from a point to a centre.
    #[inline(always)]
    pub(super) fn key<S: Simd>(&self, simd: S, row: usize, center: u32) -> f32 {
        let (data, center, slots) = (self.data, center as usize, self.stats.len());
        let Some(axes) = data.axes(row) else {
            let x = &self.values[center * data.dimension..][..data.dimension];
            return distance_squared(simd, data.values(row), data.scales[row], x);
        };
        let terms = axes.iter().zip(data.values(row)).map(|(&axis, a)| a * self.values[axis as usize * slots + center]);
        let Stats { factor, square, .. } = self.stats[center];
        (data.squares[row] + square - 2.0 * factor * terms.sum::<f32>()).max(0.0)
    }

    /// The dense centres in these slots.
    pub(super) fn dense(&self, slots: &[u32]) -> Vec<&[f32]> {
        let (n, slots) = (self.data.dimension, if self.data.is_sparse() { &[] } else { slots });
        slots.iter().map(|&slot| &self.values[slot as usize * n..][..n]).collect()
    }

    /// Writes the squared distances from the first block of `rows` to the centres in `slots`, whose values are `dense`.
    #[inline(always)]
    pub(super) fn keys<S: Simd>(
        &self,
        simd: S,
        rows: &[usize],
        (slots, dense): (&[u32], &[&[f32]]),
        scratch: &mut [Pair<S>],
        out: &mut [Pair<S>],
    ) {
        let (data, width) = (self.data, block::width::<S>());
        let (rows, later) = rows.split_at(width.min(rows.len()));
        let mut figures = [[simd.splat_f32s(0.0); 2]; 2];
        let mut points = [data.values(rows[0]); block::MAX_WIDTH];
        for (lane, &row) in rows.iter().enumerate() {
            let figures = block::floats_mut::<S>(&mut figures);
            (figures[lane], figures[width + lane], points[lane]) =
                (data.squares[row], -2.0 * data.scales[row], data.values(row));
        }
        if data.is_sparse() {
            let products = &mut block::floats_mut::<S>(scratch)[..slots[slots.len() - 1] as usize + 1];
            for (lane, &row) in rows.iter().enumerate() {
                let entries = data.axes(row).unwrap_or(&[]).iter().copied().zip(data.values(row).iter().copied());
                block::multiply_sparse(entries, &self.values, self.stats.len(), products);
                let column = block::floats_mut::<S>(out)[lane..].iter_mut().step_by(width);
                column.zip(slots).for_each(|(out, &slot)| *out = products[slot as usize]);
            }
        } else {
            block::load(simd, &points[..width], &mut scratch[..data.dimension]);
            let next = later.iter().take(width).map(|&row| bytemuck::cast_slice(data.values(row)));
            block::multiply(simd, &scratch[..data.dimension], dense, next, out);
        }
        let [squares, scales] = figures;
        for (out, &slot) in out.iter_mut().zip(slots) {
            let Stats { factor, square, .. } = self.stats[slot as usize];
            for half in 0..2 {
                let product = simd.mul_f32s(out[half], simd.splat_f32s(factor));
                let both = simd.add_f32s(squares[half], simd.splat_f32s(square));
                out[half] = simd.mul_add_e_f32s(product, scales[half], both);
            }
        }
    }

    /// The distance that has this squared length.
    #[inline(always)]
    pub(super) fn distance(&self, key: f32) -> f32 {
        if self.data.is_cosine { 0.5 * key } else { key.sqrt() }
    }

    /// The cost, per unit of weight, of adding a point to a cluster whose centre then adjusts (Hartigan, 1975).
    #[inline(always)]
    pub(super) fn cost_of_joining(&self, center: u32, key: f32, weight: f32, floor: f32) -> f32 {
        let inertia = self.stats[center as usize].inertia;
        if self.data.is_cosine {
            let part = weight / inertia;
            key / (1.0 + part + ((1.0 + part).powi(2) - part * key).max(0.0).sqrt())
        } else {
            (key / (1.0 + weight / (inertia * key.sqrt().max(floor)))).sqrt()
        }
    }

    /// The saving, per unit of weight, from removing a point with this `pull` from its cluster.
    #[inline(always)]
    pub(super) fn saving_of_leaving(&self, center: u32, key: f32, pull: f32) -> f32 {
        let part = pull / self.stats[center as usize].inertia;
        if self.data.is_cosine {
            key / (1.0 - part + ((1.0 - part).powi(2) + part * key).sqrt()).max(f32::EPSILON)
        } else {
            (key / (1.0 - part).max(0.25)).sqrt()
        }
    }
}

impl Stats {
    fn divisor(&self, is_cosine: bool) -> f64 {
        if is_cosine { self.sum_square.sqrt() } else { self.pull }
    }

    /// Records the sum's new figures, and returns the reciprocal of its divisor if the centre is defined.
    #[inline(always)]
    fn settle(&mut self, is_cosine: bool) -> Option<f64> {
        let divisor = self.divisor(is_cosine);
        let is_defined = self.points > 0 && (divisor as f32).is_normal() && divisor > 0.0;
        self.inertia = if is_defined { divisor as f32 } else { f32::INFINITY };
        is_defined.then(|| divisor.recip())
    }

    #[inline(always)]
    fn follow_dense<S: Simd>(&mut self, simd: S, data: &Data, updates: &[Update], sum: &mut [f64], center: &mut [f32]) {
        if self.pull == 0.0 {
            sum.fill(0.0);
        }
        for update in updates {
            data.add(update.row as usize, update.pull, sum);
            self.pull += update.pull;
        }
        if data.is_cosine {
            self.sum_square = crate::space::matrix::square(sum);
        }
        if let Some(factor) = self.settle(data.is_cosine) {
            center.iter_mut().zip(&*sum).for_each(|(x, sum)| *x = (factor * sum) as f32);
            (self.factor, self.square) = (1.0, block::dot(simd, center, center));
        }
    }

    /// `values` has this centre's number for each axis at intervals of `stride`.
    fn follow_sparse(&mut self, data: &Data, updates: &[Update], sum: &mut [f64], values: &mut [f32], stride: usize) {
        if self.pull == 0.0 {
            sum.fill(0.0);
            values.iter_mut().step_by(stride).for_each(|value| *value = 0.0);
        }
        for &Update { row, pull, .. } in updates {
            for (&axis, &value) in data.axes(row as usize).unwrap_or(&[]).iter().zip(data.values(row as usize)) {
                let (before, after) = (sum[axis as usize], sum[axis as usize] + pull * f64::from(value));
                self.sum_square += after * after - before * before;
                (sum[axis as usize], values[axis as usize * stride]) = (after, after as f32);
            }
            self.pull += pull;
        }
        self.sum_square = self.sum_square.max(0.0);
        let factor = self.settle(data.is_cosine).unwrap_or(0.0);
        (self.factor, self.square) = (factor as f32, (self.sum_square * factor * factor) as f32);
    }
}

/// ‖scale · a − x‖².
#[inline(always)]
fn distance_squared<S: Simd>(simd: S, a: &[f32], scale: f32, x: &[f32]) -> f32 {
    let ((a, a_rest), (x, x_rest)) = (S::as_simd_f32s(a), S::as_simd_f32s(x));
    let ((a, a_odd), (x, x_odd)) = (a.as_chunks::<4>(), x.as_chunks::<4>());
    let (mut sums, factor) = ([simd.splat_f32s(0.0); 4], simd.splat_f32s(-scale));
    for (a, x) in a.iter().zip(x) {
        for part in 0..4 {
            let offset = simd.mul_add_e_f32s(a[part], factor, x[part]);
            sums[part] = simd.mul_add_e_f32s(offset, offset, sums[part]);
        }
    }
    for (&a, &x) in a_odd.iter().zip(x_odd) {
        let offset = simd.mul_add_e_f32s(a, factor, x);
        sums[0] = simd.mul_add_e_f32s(offset, offset, sums[0]);
    }
    let total = simd.add_f32s(simd.add_f32s(sums[0], sums[1]), simd.add_f32s(sums[2], sums[3]));
    simd.reduce_sum_f32s(total) + a_rest.iter().zip(x_rest).map(|(a, x)| (scale * a - x).powi(2)).sum::<f32>()
}

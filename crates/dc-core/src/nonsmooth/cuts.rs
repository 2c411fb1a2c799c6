//! The bundle: linear functions that lie below g.

use num_traits::Float;

use crate::vector::{constant, dot};

/// The memory that the cuts may take, in numbers.
const MAX_ENTRIES: usize = 1 << 21;
/// The cuts kept beyond two for each variable, and the fewest that are kept in any dimension.
const SPARE_CUTS: usize = 40;

/// The size of the bundle in this dimension.
pub(super) fn capacity(dimension: usize) -> usize {
    (2 * dimension + SPARE_CUTS).min(MAX_ENTRIES / dimension.max(1)).max(SPARE_CUTS)
}

/// Cuts `value + ⟨slope, z − point⟩` of g, each with its linearisation error at the centre.
#[derive(Clone, Debug)]
pub(super) struct Cuts<T> {
    dimension: usize,
    slopes: Vec<T>,
    points: Vec<T>,
    values: Vec<T>,
    /// g minus the cut, at the centre, rounded up.
    pub(super) errors: Vec<T>,
    /// When each cut last had a weight, by a clock that `touch` advances.
    used: Vec<u64>,
    clock: u64,
    offset: Vec<T>,
    pub(super) len: usize,
}

impl<T: Float> Cuts<T> {
    pub(super) fn new(dimension: usize, capacity: usize) -> Self {
        let [slopes, points] = std::array::from_fn(|_| vec![T::zero(); capacity * dimension]);
        let [values, errors] = std::array::from_fn(|_| vec![T::zero(); capacity]);
        let (used, offset) = (vec![0; capacity], vec![T::zero(); dimension]);
        Self { dimension, slopes, points, values, errors, used, clock: 0, offset, len: 0 }
    }

    pub(super) fn capacity(&self) -> usize {
        self.values.len()
    }

    pub(super) fn slope(&self, cut: usize) -> &[T] {
        &self.slopes[cut * self.dimension..][..self.dimension]
    }

    /// Marks these cuts as the ones in use.
    pub(super) fn touch(&mut self, active: &[usize]) {
        self.clock += 1;
        active.iter().for_each(|&cut| self.used[cut] = self.clock);
    }

    /// A free slot, or that of the cut which has been idle longest, if any is.
    pub(super) fn vacancy(&mut self, active: &[usize]) -> Option<usize> {
        if self.len < self.capacity() {
            self.len += 1;
            return Some(self.len - 1);
        }
        self.touch(active);
        (0..self.len).min_by_key(|&cut| self.used[cut]).filter(|&cut| self.used[cut] < self.clock)
    }

    pub(super) fn set(&mut self, cut: usize, point: &[T], value: T, slope: &[T]) {
        self.points[cut * self.dimension..][..self.dimension].copy_from_slice(point);
        self.slopes[cut * self.dimension..][..self.dimension].copy_from_slice(slope);
        (self.values[cut], self.errors[cut], self.used[cut]) = (value, T::zero(), self.clock);
    }

    /// Replaces `cut` by its average with `other`, in which `other` has the weight `share`. g is `value` at `center`.
    pub(super) fn merge(&mut self, cut: usize, other: usize, share: T, (center, value): (&[T], T)) {
        let n = self.dimension;
        for j in 0..n {
            let (own, added) = (self.slopes[cut * n + j], self.slopes[other * n + j]);
            self.slopes[cut * n + j] = own + share * (added - own);
        }
        self.errors[cut] = self.errors[cut] + share * (self.errors[other] - self.errors[cut]);
        self.points[cut * n..][..n].copy_from_slice(center);
        self.values[cut] = value - self.errors[cut];
    }

    /// Sets the error of `cut` at `center`, where g is `value`. Returns false if the cut lies above g there by more
    /// than an inexact oracle would explain. `magnitude` is the size of the terms of g.
    pub(super) fn measure(&mut self, cut: usize, (center, value): (&[T], T), magnitude: T) -> bool {
        let point = &self.points[cut * self.dimension..][..self.dimension];
        self.offset.iter_mut().zip(center.iter().zip(point)).for_each(|(offset, (&x, &z))| *offset = x - z);
        let rise = dot(self.slope(cut), &self.offset);
        let (error, size) = (value - self.values[cut] - rise, self.values[cut].abs() + rise.abs());
        // A cut from a distant point carries the rounding error of its large terms.
        self.errors[cut] = error.max(T::zero()) + T::epsilon() * (size - value.abs()).max(T::zero()) * constant(4.0);
        error >= -T::epsilon().sqrt() * (size + magnitude) * constant(100.0)
    }
}

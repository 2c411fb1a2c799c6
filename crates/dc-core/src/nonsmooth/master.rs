//! The quadratic program of a bundle method, by a dual active-set method (Wolfe, 1976; Kiwiel, 1986).
//!
//! With slopes aᵢ and errors eᵢ, it finds the weights λ on the unit simplex that minimise ‖Σ λᵢ aᵢ‖²/(2u) + Σ λᵢ eᵢ.
//! The active slopes are affinely independent, and their differences from the first are kept as a QR factorisation.
//! That does not depend on the errors, on u or on a common shift of the slopes, so it lasts from one DCA step to the
//! next.
//!
//! Any weights give a valid aggregate cut, so rounding here can slow the method but cannot make it claim too much.

use std::f64::consts::FRAC_1_SQRT_2;

use num_traits::Float;

use super::cuts::Cuts;
use crate::vector::{add_scaled, along, constant, dot, norm, precision};

/// A cut enters only if it lowers the predicted decrease by this fraction.
const MIN_VIOLATION: f64 = 0.01;

#[derive(Clone, Debug)]
pub(super) struct Master<T> {
    dimension: usize,
    /// The cuts with a weight, and their weights.
    pub(super) active: Vec<usize>,
    pub(super) weights: Vec<T>,
    /// The columns of Q, and those of R at a stride of `max_rank`.
    q: Vec<T>,
    r: Vec<T>,
    max_rank: usize,
    /// The coordinates in Q of the aggregate slope and of another vector, and a change of the weights.
    aggregate: Vec<T>,
    coordinates: Vec<T>,
    change: Vec<T>,
    vector: Vec<T>,
}

impl<T: Float> Master<T> {
    pub(super) fn new(dimension: usize, capacity: usize) -> Self {
        let max_rank = dimension.min(capacity);
        let [aggregate, coordinates, change] = std::array::from_fn(|_| vec![T::zero(); max_rank + 1]);
        Self {
            dimension,
            active: Vec::with_capacity(max_rank + 1),
            weights: Vec::with_capacity(max_rank + 1),
            q: vec![T::zero(); max_rank * dimension],
            r: vec![T::zero(); max_rank * max_rank],
            max_rank,
            aggregate,
            coordinates,
            change,
            vector: vec![T::zero(); dimension],
        }
    }

    pub(super) fn clear(&mut self) {
        self.active.clear();
        self.weights.clear();
    }

    fn rank(&self) -> usize {
        self.active.len() - 1
    }

    /// Solves the program for the slopes of `cuts` plus `shift`. Writes the aggregate slope, and returns its error.
    pub(super) fn solve(&mut self, cuts: &Cuts<T>, shift: &[T], u: T, slope: &mut [T]) -> T {
        if self.active.is_empty() {
            self.insert(cuts, cuts.len - 1, T::one());
        }
        let (mut entered, mut error) = (None, T::zero());
        for _ in 0..2 * cuts.len + 8 {
            self.optimize_face(cuts, shift, u, slope);
            error = self.active.iter().zip(&self.weights).fold(T::zero(), |sum, (&i, &w)| sum + w * cuts.errors[i]);
            if entered.is_some_and(|cut| !self.active.contains(&cut)) {
                break;
            }
            // The decrease that each cut allows along the step −slope/u.
            let common = dot(shift, slope);
            let allowed = |cut: usize| cuts.errors[cut] + (dot(cuts.slope(cut), slope) + common) / u;
            let mut least = (error + dot(slope, slope) / u) * constant(1.0 - MIN_VIOLATION);
            entered = None;
            for cut in (0..cuts.len).filter(|cut| !self.active.contains(cut)) {
                let decrease = allowed(cut);
                if decrease < least {
                    (least, entered) = (decrease, Some(cut));
                }
            }
            match entered {
                Some(cut) => self.insert(cuts, cut, T::zero()),
                None => break,
            }
        }
        error
    }

    /// Moves the weights to the minimum over the affine hull of the active cuts, dropping those that reach zero.
    fn optimize_face(&mut self, cuts: &Cuts<T>, shift: &[T], u: T, slope: &mut [T]) {
        loop {
            let (rank, base) = (self.rank(), self.active[0]);
            along(&mut self.vector, cuts.slope(base), T::one(), shift);
            self.orthogonalize();
            for j in 0..rank {
                let column = &self.r[j * self.max_rank..][..=j];
                let wanted = u * (cuts.errors[base] - cuts.errors[self.active[j + 1]]);
                self.aggregate[j] = (wanted - dot(&column[..j], &self.aggregate[..j])) / column[j];
                self.coordinates[j] = self.aggregate[j] - self.coordinates[j];
            }
            self.express();
            self.change.iter_mut().zip(&self.weights).for_each(|(change, &weight)| *change = *change - weight);
            if !self.advance(T::one()).1 {
                break;
            }
        }
        slope.copy_from_slice(&self.vector);
        for (column, &coordinate) in self.q.chunks_exact(self.dimension.max(1)).zip(&self.aggregate[..self.rank()]) {
            add_scaled(slope, coordinate, column);
        }
    }

    /// Writes the aggregate slope directly from the weights.
    pub(super) fn combine(&self, cuts: &Cuts<T>, shift: &[T], slope: &mut [T]) {
        slope.copy_from_slice(shift);
        self.active.iter().zip(&self.weights).for_each(|(&cut, &weight)| add_scaled(slope, weight, cuts.slope(cut)));
    }

    /// Splits `vector` into its `coordinates` in Q and the rest, which stays. Returns the lengths before and after.
    fn orthogonalize(&mut self) -> (T, T) {
        let (rank, whole) = (self.rank(), norm(&self.vector));
        self.coordinates.fill(T::zero());
        let mut rest = whole;
        // A second pass removes the error that cancellation left in the first (Daniel, Gragg, Kaufman and Stewart,
        // 1976). Q is never recomputed, so with a lower threshold each column would amplify the errors of the others.
        for _ in (0..2).take_while(|_| rank > 0) {
            for (column, coordinate) in self.q.chunks_exact(self.dimension).zip(&mut self.coordinates[..rank]) {
                let part = dot(column, &self.vector);
                add_scaled(&mut self.vector, -part, column);
                *coordinate = *coordinate + part;
            }
            rest = norm(&self.vector);
            if rest > whole * constant(FRAC_1_SQRT_2) {
                break;
            }
        }
        (whole, rest)
    }

    /// Sets `change` to the affine weights of the point that lies at `coordinates` from the first active slope.
    fn express(&mut self) {
        let mut first = T::one();
        for j in (0..self.rank()).rev() {
            let column = &self.r[j * self.max_rank..][..=j];
            let weight = self.coordinates[j] / column[j];
            add_scaled(&mut self.coordinates[..j], -weight, column);
            (self.change[j + 1], first) = (weight, first - weight);
        }
        self.change[0] = first;
    }

    /// Adds up to `most` times `change` to the weights. If one reaches zero first, its cut leaves. Returns the multiple
    /// added, and whether a cut left.
    fn advance(&mut self, most: T) -> (T, bool) {
        let (mut step, mut blocked) = (most, None);
        for (position, (&weight, &change)) in self.weights.iter().zip(&self.change).enumerate() {
            if !change.is_finite() {
                (step, blocked) = (T::zero(), Some(self.rank()));
                break;
            } else if change < T::zero() && weight <= -change * step {
                (step, blocked) = (weight / -change, Some(position));
            }
        }
        for (weight, &change) in self.weights.iter_mut().zip(&self.change).filter(|_| step > T::zero()) {
            *weight = (*weight + step * change).max(T::zero());
        }
        blocked.map(|position| self.remove(position));
        (step, blocked.is_some())
    }

    /// Makes `cut` active with this weight. While its slope depends on the others, it takes over weight from them.
    pub(super) fn insert(&mut self, cuts: &Cuts<T>, cut: usize, mut weight: T) {
        while let Some(&base) = self.active.first() {
            along(&mut self.vector, cuts.slope(cut), -T::one(), cuts.slope(base));
            let (rank, (whole, rest)) = (self.rank(), self.orthogonalize());
            if rank < self.max_rank && rest > whole * precision(0.75) {
                let column = &mut self.q[rank * self.dimension..][..self.dimension];
                column.iter_mut().zip(&self.vector).for_each(|(entry, &v)| *entry = v / rest);
                self.coordinates[rank] = rest;
                self.r[rank * self.max_rank..][..=rank].copy_from_slice(&self.coordinates[..=rank]);
                break;
            }
            self.express();
            self.change.iter_mut().for_each(|change| *change = -*change);
            weight = weight + self.advance(T::max_value()).0;
        }
        self.active.push(cut);
        self.weights.push(weight);
        let total = self.weights.iter().fold(T::zero(), |sum, &weight| sum + weight);
        self.weights.iter_mut().for_each(|weight| *weight = if total > T::zero() { *weight / total } else { T::one() });
    }

    /// Drops the active cut at `position`, and returns it with its weight.
    pub(super) fn remove(&mut self, position: usize) -> (usize, T) {
        let (rank, stride, n) = (self.rank(), self.max_rank, self.dimension);
        if position == 0 {
            // The second cut becomes the base, so its difference is subtracted from the others.
            (1..rank).for_each(|j| self.r[j * stride] = self.r[j * stride] - self.r[0]);
        }
        let first = position.saturating_sub(1);
        for j in first + 1..rank {
            self.r.copy_within(j * stride..=j * stride + j, (j - 1) * stride);
        }
        // Givens rotations make R triangular again.
        for j in first..rank.saturating_sub(1) {
            let (a, b) = (self.r[j * stride + j], self.r[j * stride + j + 1]);
            let length = a.hypot(b);
            let (cos, sin) = (a / length, b / length);
            let rotate = |x: T, y: T| (cos * x + sin * y, cos * y - sin * x);
            for entry in (j..rank - 1).map(|column| column * stride + j) {
                (self.r[entry], self.r[entry + 1]) = rotate(self.r[entry], self.r[entry + 1]);
            }
            let (left, right) = self.q[j * n..][..2 * n].split_at_mut(n);
            left.iter_mut().zip(right).for_each(|(x, y)| (*x, *y) = rotate(*x, *y));
        }
        (self.active.remove(position), self.weights.remove(position))
    }
}

//! A QR factorisation that grows and shrinks by one column, for active-set methods.

use num_traits::Float;
use smallvec::SmallVec;

use super::vector::{Scratch, add_scaled, dot, multiply, norm, real};

/// Independent vectors A = QR, with Q orthonormal and R upper triangular. It stays on the stack up to 15 dimensions.
#[derive(Clone, Debug)]
pub struct Basis<T> {
    dimension: usize,
    rank: usize,
    /// The columns of Q, one after another.
    q: SmallVec<[T; 256]>,
    /// The columns of R down to the diagonal, one after another.
    r: SmallVec<[T; 128]>,
}

impl<T: Float> Basis<T> {
    /// The basis of {0} in a space of this positive dimension.
    #[inline]
    pub fn new(dimension: usize) -> Self {
        Self { dimension, rank: 0, q: SmallVec::new(), r: SmallVec::new() }
    }

    /// The number of vectors.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// Column `i` of Q.
    pub fn direction(&self, i: usize) -> &[T] {
        &self.q[i * self.dimension..][..self.dimension]
    }

    fn column(&self, i: usize) -> &[T] {
        &self.r[i * (i + 1) / 2..][..=i]
    }

    /// Keeps at most the first `rank` vectors.
    pub fn truncate(&mut self, rank: usize) {
        self.rank = self.rank.min(rank);
        self.q.truncate(rank * self.dimension);
        self.r.truncate(rank * (rank + 1) / 2);
    }

    /// Drops vector `index`, which is below the rank, and restores the triangle by Givens rotations.
    pub fn remove(&mut self, index: usize) {
        let start = |column: usize| column * (column + 1) / 2;
        for row in index..self.rank - 1 {
            // Column `row + 1` moves one place left, so its last entry must vanish.
            let top = start(row + 1) + row;
            let length = self.r[top].hypot(self.r[top + 1]);
            let (cos, sin) = (self.r[top] / length, self.r[top + 1] / length);
            let rotate = |a: T, b: T| (cos * a + sin * b, cos * b - sin * a);
            for at in (row + 1..self.rank).map(|column| start(column) + row) {
                (self.r[at], self.r[at + 1]) = rotate(self.r[at], self.r[at + 1]);
            }
            let (this, next) = self.q[row * self.dimension..].split_at_mut(self.dimension);
            this.iter_mut().zip(next).for_each(|(a, b)| (*a, *b) = rotate(*a, *b));
            self.r.copy_within(start(row + 1)..=top, start(row));
        }
        self.truncate(self.rank - 1);
    }

    /// Appends `vector`, unless it lies in the span to rounding.
    pub fn push(&mut self, vector: &[T]) -> bool {
        let mut rest = Scratch::from_slice(vector);
        let coordinates = self.split(&mut rest);
        let height = norm(&rest);
        let independent = height > real::<T>(32) * T::epsilon() * norm(vector);
        if independent {
            self.q.extend(rest.iter().map(|&x| x / height));
            self.r.extend_from_slice(&coordinates);
            self.r.push(height);
            self.rank += 1;
        }
        independent
    }

    /// As [`push`](Self::push), but it also refuses a vector that leaves the span only by the rounding errors of the
    /// others, which count in proportion to their coefficients.
    pub(super) fn push_if_distinct(&mut self, vector: &[T]) -> bool {
        if !self.push(vector) {
            return false;
        }
        let last = self.rank - 1;
        let height = self.column(last)[last];
        if height > T::epsilon().sqrt() * norm(vector) {
            return true;
        }
        // R⁻¹ times the last column of the identity, times the height, holds the coefficients with a change of sign.
        let mut parts = Scratch::from_elem(T::zero(), self.rank);
        parts[last] = height;
        self.solve(&mut parts);
        parts.iter_mut().enumerate().for_each(|(i, part)| *part = *part * norm(self.column(i)));
        let is_distinct = height > real::<T>(32) * T::epsilon() * norm(&parts);
        self.truncate(last + usize::from(is_distinct));
        is_distinct
    }

    /// Returns Qᵀv and leaves in `v` its part outside the span, orthogonal to the span however short it is.
    // A call would copy the whole `Scratch` to return it.
    #[inline(always)]
    pub fn split(&self, v: &mut [T]) -> Scratch<T> {
        let mut coordinates = Scratch::from_elem(T::zero(), self.rank);
        // Reorthogonalisation. Each pass gains one float's precision, so a few cover the range of any argument.
        for _ in 0..if self.rank == 0 { 0 } else { 8 } {
            let mut removed = T::zero();
            for (i, coordinate) in coordinates.iter_mut().enumerate() {
                let along = dot(self.direction(i), v);
                add_scaled(v, -along, self.direction(i));
                (*coordinate, removed) = (*coordinate + along, removed + along * along);
            }
            if self.rank == self.dimension {
                multiply(v, T::zero());
                break;
            }
            if removed <= dot(v, v) {
                break;
            }
        }
        coordinates
    }

    /// The distance from `v` to the span.
    pub fn height(&self, v: &[T]) -> T {
        let mut rest = Scratch::from_slice(v);
        self.split(&mut rest);
        norm(&rest)
    }

    /// The least sine of the angle between a vector and the span of those before it.
    pub fn least_sine(&self) -> T {
        (0..self.rank).fold(T::one(), |least, i| least.min(self.column(i)[i] / norm(self.column(i))))
    }

    /// Adds Q·`coordinates` to `sum`.
    pub fn add_to(&self, sum: &mut [T], coordinates: &[T]) {
        for (i, &coordinate) in coordinates.iter().enumerate() {
            add_scaled(sum, coordinate, self.direction(i));
        }
    }

    /// Replaces `v` by R⁻¹v, which turns coordinates along Q into coefficients of the vectors.
    pub fn solve(&self, v: &mut [T]) {
        for i in (0..self.rank).rev() {
            let column = self.column(i);
            let coefficient = v[i] / column[i];
            v[i] = coefficient;
            add_scaled(&mut v[..i], -coefficient, column);
        }
    }

    /// Replaces `v` by R⁻ᵀv, which turns a point's products with the vectors into its coordinates along Q.
    pub fn solve_transposed(&self, v: &mut [T]) {
        for i in 0..self.rank {
            let column = self.column(i);
            v[i] = (v[i] - dot(&v[..i], column)) / column[i];
        }
    }
}

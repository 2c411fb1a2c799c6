//! Rows restricted to a face of a box, factorised by QR with column pivoting (Businger and Golub, 1965).

use num_traits::Float;

use super::Basis;
use super::vector::{add_scaled, best, dot, largest, multiply, norm, real};

pub(super) struct Face<T> {
    /// The coordinates that can move.
    pub(super) free: Vec<usize>,
    /// The rows on those coordinates.
    rows: Vec<Vec<T>>,
    /// The positions of independent rows that span the rest, in the order of the basis.
    pub(super) pivots: Vec<usize>,
    pub(super) basis: Basis<T>,
}

impl<T: Float> Face<T> {
    /// The face that `y` projects onto. A coordinate exactly on a bound counts as free.
    pub(super) fn new<'a>(y: &[T], bounds: &[(T, T)], rows: impl Iterator<Item = &'a [T]>) -> Self
    where
        T: 'a,
    {
        let mut free = Vec::with_capacity(y.len());
        free.extend((0..y.len()).filter(|&j| bounds[j].0 <= y[j] && y[j] <= bounds[j].1 && bounds[j].0 < bounds[j].1));
        let rows: Vec<Vec<T>> = rows.map(|row| free.iter().map(|&j| row[j]).collect()).collect();
        let (mut basis, mut pivots) = (Basis::new(free.len().max(1)), Vec::new());
        // Each remaining row, less its part in the span. Taking the longest keeps the coefficients of a ray small.
        let mut rest: Vec<(usize, Vec<T>)> = rows.iter().cloned().enumerate().collect();
        while basis.rank() < free.len()
            && let Some((longest, _)) = best(rest.iter().map(|(_, row)| norm(row)).enumerate())
        {
            let (position, _) = rest.remove(longest);
            if basis.push_if_distinct(&rows[position]) {
                pivots.push(position);
                let direction = basis.direction(basis.rank() - 1);
                for (_, row) in &mut rest {
                    let along = dot(direction, row);
                    add_scaled(row, -along, direction);
                }
            }
        }
        Self { free, rows, pivots, basis }
    }

    /// A coefficient for every row, from those of the pivots.
    pub(super) fn scatter(&self, coefficients: &[T]) -> Vec<T> {
        let mut all = vec![T::zero(); self.rows.len()];
        self.pivots.iter().zip(coefficients).for_each(|(&position, &coefficient)| all[position] = coefficient);
        all
    }

    /// Coefficients of l1 norm 1 with which the pivots and this other row cancel on the face.
    pub(super) fn ray(&self, position: usize) -> Vec<T> {
        let mut coefficients = self.basis.split(&mut self.rows[position].clone());
        self.basis.solve(&mut coefficients);
        let mut ray = self.scatter(&coefficients);
        ray[position] = -T::one();
        // A row that takes part only by a rounding error would seem to resolve a conflict, very far away.
        let parts: Vec<T> = ray.iter().zip(&self.rows).map(|(&rate, row)| rate.abs() * norm(row)).collect();
        let noise = real::<T>(32) * T::epsilon() * largest(&parts);
        self.pivots.iter().filter(|&&pivot| parts[pivot] <= noise).for_each(|&pivot| ray[pivot] = T::zero());
        let length = ray.iter().fold(T::zero(), |sum, rate| sum + rate.abs());
        multiply(&mut ray, length.recip());
        ray
    }
}

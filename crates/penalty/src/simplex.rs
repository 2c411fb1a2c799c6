//! {x : x ≥ 0, Σ xⱼ = total}, with the algorithm of Michelot (1986) for the projection.

use std::iter::repeat_n;

use gauges::Real;
use gauges::geometry::{Constraints, project_simplex};

use crate::set::is_usable;
use crate::{ConvexSet, Error, error};

/// The nonnegative vectors with a given sum. Its projection does not allocate.
///
/// ```
/// use penalty::{ConvexSet, Simplex};
///
/// let mut shares = [0.0; 3];
/// Simplex::unit(3)?.project(&[1.0, 0.5, -2.0], &mut shares);
/// assert_eq!(shares, [0.75, 0.25, 0.0]);
/// # Ok::<(), penalty::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Simplex<T = f64> {
    dimension: usize,
    total: T,
}

impl<T: Real> Simplex<T> {
    /// The vectors of `dimension` nonnegative entries that sum to `total`.
    ///
    /// # Errors
    /// If the dimension is 0, or the total is negative or not finite.
    pub fn new(dimension: usize, total: T) -> Result<Self, Error> {
        let dimension = error::dimension("the simplex's dimension", dimension)?;
        Ok(Self { dimension, total: error::length("the simplex's total", total)? })
    }

    /// The unit simplex, whose total is 1.
    ///
    /// # Errors
    /// If the dimension is 0.
    pub fn unit(dimension: usize) -> Result<Self, Error> {
        Self::new(dimension, T::one())
    }
}

impl<T: Real> ConvexSet<T> for Simplex<T> {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if is_usable(self.dimension, x, out) {
            project_simplex(self.total, x, out);
        }
    }

    fn describe(&self) -> String {
        format!("the simplex of {} entries that sum to {:?}", self.dimension, self.total)
    }

    fn constraints(&self) -> Option<Constraints<T>> {
        let mut constraints = Constraints::new(self.dimension);
        constraints.add_bounds(repeat_n((T::zero(), T::infinity()), self.dimension));
        constraints.add_equation(&vec![T::one(); self.dimension], self.total);
        Some(constraints)
    }
}

//! {x : ‖x‖₀ ≤ k}, whose projection is hard thresholding (Blumensath and Davies, 2009).

use std::cmp::Ordering;
use std::marker::PhantomData;

use gauges::Real;
use gauges::geometry::vector::map;

use crate::set::is_usable;
use crate::{Error, NonconvexSet, error};

/// The vectors with a limited number of nonzero entries.
///
/// The projection keeps the entries of largest magnitude, and of equal ones the first. It does not allocate.
#[derive(Clone, Debug, PartialEq)]
pub struct Sparse<T = f64> {
    dimension: usize,
    nonzeros: usize,
    float: PhantomData<T>,
}

impl<T: Real> Sparse<T> {
    /// The vectors of `dimension` entries, of which at most `nonzeros` are not zero.
    ///
    /// # Errors
    /// If the dimension is 0, or less than `nonzeros`.
    pub fn new(dimension: usize, nonzeros: usize) -> Result<Self, Error> {
        let dimension = error::dimension("the sparse set's dimension", dimension)?;
        if nonzeros > dimension {
            let (what, range) = ("the number of nonzeros", "at most the dimension");
            return Err(Error::Parameter { what, range, value: nonzeros as f64 });
        }
        Ok(Self { dimension, nonzeros, float: PhantomData })
    }
}

impl<T: Real> NonconvexSet<T> for Sparse<T> {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if !is_usable(self.dimension, x, out) {
            return;
        }
        let Some(last) = self.nonzeros.checked_sub(1) else { return out.fill(T::zero()) };
        map(x, out, T::abs);
        let (larger, &mut threshold, _) =
            out.select_nth_unstable_by(last, |a, b| b.partial_cmp(a).unwrap_or(Ordering::Equal));
        let mut ties = 1 + larger.iter().filter(|&&size| size == threshold).count();
        for (out, &x) in out.iter_mut().zip(x) {
            let wins_tie = x.abs() == threshold && ties > 0;
            ties -= usize::from(wins_tie);
            *out = if x.abs() > threshold || wins_tie { x } else { T::zero() };
        }
    }

    fn describe(&self) -> String {
        format!("the set of vectors with at most {} of {} entries nonzero", self.nonzeros, self.dimension)
    }
}

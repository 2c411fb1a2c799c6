//! {p₁, …, p_m}.

use gauges::Real;
use gauges::geometry::input;

use crate::set::is_usable;
use crate::{Error, NonconvexSet, brief};

/// A list of points. The projection compares all of them, and of several nearest takes the first.
#[derive(Clone, Debug, PartialEq)]
pub struct FiniteSet<T = f64> {
    dimension: usize,
    points: Vec<T>,
}

impl<T: Real> FiniteSet<T> {
    /// The set of these `points`, which may repeat.
    ///
    /// # Errors
    /// If there is no point, a number is not finite, or the points differ in dimension.
    pub fn new(points: impl IntoIterator<Item: AsRef<[T]>>) -> Result<Self, Error> {
        let (points, dimension) = input::rows("the finite set's list of points", "a point of the finite set", points)?;
        Ok(Self { dimension, points })
    }
}

impl<T: Real> NonconvexSet<T> for FiniteSet<T> {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if !is_usable(self.dimension, x, out) {
            return;
        }
        // ‖p − x‖² − ‖q − x‖² in factors, which tells p from q even where their distances round to the same number.
        let excess = |p: &[T], q: &[T]| {
            p.iter().zip(q).zip(x).fold(T::zero(), |sum, ((&p, &q), &x)| sum + (p - q) * ((p - x) + (q - x)))
        };
        let points = self.points.chunks_exact(self.dimension);
        if let Some(nearest) = points.reduce(|best, next| if excess(next, best) < T::zero() { next } else { best }) {
            out.copy_from_slice(nearest);
        }
    }

    fn describe(&self) -> String {
        format!("the finite set {}", brief::matrix(&self.points.chunks_exact(self.dimension).collect::<Vec<_>>()))
    }
}

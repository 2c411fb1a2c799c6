//! {x : min ≤ x ≤ max}.

use gauges::geometry::vector::real;
use gauges::geometry::{Constraints, input};
use gauges::{InputError, Real};

use crate::{ConvexSet, Error, brief};

/// A box with sides along the axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds<T = f64> {
    min: Vec<T>,
    max: Vec<T>,
}

impl<T: Real> Bounds<T> {
    /// The points between two corners. An infinite bound leaves that side open.
    ///
    /// # Errors
    /// If the corners differ in dimension, or no number lies between the bounds of a coordinate.
    pub fn new(min: impl AsRef<[T]>, max: impl AsRef<[T]>) -> Result<Self, Error> {
        let (min, max) = (min.as_ref().to_vec(), max.as_ref().to_vec());
        if min.is_empty() {
            return Err(InputError::Empty { what: "the box's min" }.into());
        }
        input::length("the box's max", max.len(), min.len())?;
        let holds_a_number = |(&min, &max): (&T, &T)| min <= max && min < T::infinity() && max > T::neg_infinity();
        match min.iter().zip(&max).position(|bounds| !holds_a_number(bounds)) {
            Some(axis) => Err(Error::Bounds { axis, min: real(min[axis]), max: real(max[axis]) }),
            None => Ok(Self { min, max }),
        }
    }
}

impl<T: Real> ConvexSet<T> for Bounds<T> {
    fn dimension(&self) -> usize {
        self.min.len()
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if !input::fits(self.dimension(), x, out) {
            return;
        }
        for ((out, &x), (&min, &max)) in out.iter_mut().zip(x).zip(self.min.iter().zip(&self.max)) {
            *out = num_traits::clamp(x, min, max);
        }
    }

    fn describe(&self) -> String {
        format!("the box from {} to {}", brief::vector(&self.min), brief::vector(&self.max))
    }

    fn constraints(&self) -> Option<Constraints<T>> {
        let mut constraints = Constraints::new(self.dimension());
        constraints.add_bounds(self.min.iter().copied().zip(self.max.iter().copied()));
        Some(constraints)
    }
}

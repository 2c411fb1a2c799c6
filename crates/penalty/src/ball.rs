//! {x : ‖x − c‖ ≤ r}.

use gauges::Real;
use gauges::geometry::vector::{distance, map, real};
use gauges::geometry::{Constraints, input};

use crate::{ConvexSet, Error, brief};

/// A closed Euclidean ball.
#[derive(Clone, Debug, PartialEq)]
pub struct Ball<T = f64> {
    center: Vec<T>,
    radius: T,
}

impl<T: Real> Ball<T> {
    /// The points within `radius` of `center`. A radius of 0 gives one point.
    ///
    /// # Errors
    /// If a number is not finite, or the radius is negative.
    pub fn new(center: impl AsRef<[T]>, radius: T) -> Result<Self, Error> {
        let center = input::vector("the ball's center", center.as_ref())?;
        if radius >= T::zero() && radius.is_finite() {
            input::vector("the ball's radius", &[radius])?;
            Ok(Self { center, radius })
        } else {
            Err(Error::Radius(real(radius)))
        }
    }
}

impl<T: Real> ConvexSet<T> for Ball<T> {
    fn dimension(&self) -> usize {
        self.center.len()
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if !input::fits(self.dimension(), x, out) {
            return;
        }
        let length = distance(x, &self.center);
        map(x, out, |x| x);
        if length > self.radius {
            out.iter_mut().zip(&self.center).for_each(|(x, &c)| *x = c + (*x - c) / length * self.radius);
        }
    }

    fn describe(&self) -> String {
        format!("the ball of radius {:?} around {}", self.radius, brief::vector(&self.center))
    }

    fn constraints(&self) -> Option<Constraints<T>> {
        let mut constraints = Constraints::new(self.dimension());
        constraints.add_ball(&self.center, self.radius);
        Some(constraints)
    }
}

//! {x : ‖x − c‖ ≥ r}.

use gauges::Real;
use gauges::geometry::input;
use gauges::geometry::vector::distance;

use super::sphere::Sphere;
use crate::set::is_usable;
use crate::{Error, NonconvexSet, brief, error};

/// The outside of a Euclidean ball, with its surface. The centre projects along the first axis.
#[derive(Clone, Debug, PartialEq)]
pub struct OutsideBall<T = f64> {
    surface: Sphere<T>,
}

impl<T: Real> OutsideBall<T> {
    /// The points at least `radius` from `center`.
    ///
    /// # Errors
    /// If a number is not finite, or the radius is negative.
    pub fn new(center: impl AsRef<[T]>, radius: T) -> Result<Self, Error> {
        let center = input::vector("the ball's center", center.as_ref())?;
        Ok(Self { surface: Sphere { center, radius: error::length("the ball's radius", radius)? } })
    }
}

impl<T: Real> NonconvexSet<T> for OutsideBall<T> {
    fn dimension(&self) -> usize {
        self.surface.dimension()
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if !is_usable(self.dimension(), x, out) {
            return;
        }
        if distance(x, &self.surface.center) < self.surface.radius {
            self.surface.project(x, out);
        } else {
            out.copy_from_slice(x);
        }
    }

    fn describe(&self) -> String {
        let Sphere { center, radius } = &self.surface;
        format!("the outside of the ball of radius {radius:?} around {}", brief::vector(center))
    }
}

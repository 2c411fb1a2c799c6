//! {x : ‖x − c‖ = r}.

use gauges::Real;
use gauges::geometry::input;
use gauges::geometry::vector::{largest, norm};

use crate::set::is_usable;
use crate::{Error, NonconvexSet, brief, error};

/// The surface of a Euclidean ball. The centre, to which all its points are nearest, projects along the first axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Sphere<T = f64> {
    pub(super) center: Vec<T>,
    pub(super) radius: T,
}

impl<T: Real> Sphere<T> {
    /// The points at exactly `radius` from `center`.
    ///
    /// # Errors
    /// If a number is not finite, or the radius is negative.
    pub fn new(center: impl AsRef<[T]>, radius: T) -> Result<Self, Error> {
        let center = input::vector("the sphere's center", center.as_ref())?;
        Ok(Self { center, radius: error::length("the sphere's radius", radius)? })
    }
}

impl<T: Real> NonconvexSet<T> for Sphere<T> {
    fn dimension(&self) -> usize {
        self.center.len()
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if !is_usable(self.dimension(), x, out) {
            return;
        }
        out.iter_mut().zip(x).zip(&self.center).for_each(|((out, &x), &c)| *out = x - c);
        // Scaled first, an offset has an accurate length even if it is subnormal or about to overflow.
        match largest(out) {
            most if most == T::zero() => out[0] = T::one(),
            most => out.iter_mut().for_each(|x| *x = *x / most),
        }
        let length = norm(out);
        out.iter_mut().zip(&self.center).for_each(|(x, &c)| *x = c + *x / length * self.radius);
    }

    fn describe(&self) -> String {
        format!("the sphere of radius {:?} around {}", self.radius, brief::vector(&self.center))
    }
}

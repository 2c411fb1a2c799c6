//! {x : ‖x − c‖₁ ≤ r}, with the algorithm of Michelot (1986) for the projection.

use gauges::Real;
use gauges::geometry::{Constraints, input, project_l1_ball};

use crate::set::is_usable;
use crate::{ConvexSet, Error, brief, error};

/// A closed ball of the l1 norm. Its projection does not allocate.
#[derive(Clone, Debug, PartialEq)]
pub struct L1Ball<T = f64> {
    center: Vec<T>,
    radius: T,
}

impl<T: Real> L1Ball<T> {
    /// The points x with Σ |xⱼ − `center`ⱼ| ≤ `radius`.
    ///
    /// # Errors
    /// If a number is not finite, or the radius is negative.
    pub fn new(center: impl AsRef<[T]>, radius: T) -> Result<Self, Error> {
        let center = input::vector("the l1 ball's center", center.as_ref())?;
        Ok(Self { center, radius: error::length("the l1 ball's radius", radius)? })
    }
}

impl<T: Real> ConvexSet<T> for L1Ball<T> {
    fn dimension(&self) -> usize {
        self.center.len()
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if !is_usable(self.dimension(), x, out) {
            return;
        }
        project_l1_ball(|_| T::one(), self.radius, x.iter().zip(&self.center).map(|(&x, &c)| x - c), out);
        for ((out, &x), &c) in out.iter_mut().zip(x).zip(&self.center) {
            // Subtracting the centre and adding it again could move a point that is inside.
            *out = if *out == x - c { x } else { c + *out };
        }
    }

    fn describe(&self) -> String {
        format!("the l1 ball of radius {:?} around {}", self.radius, brief::vector(&self.center))
    }

    fn constraints(&self) -> Option<Constraints<T>> {
        Some(Constraints::from_l1_ball(&self.center, self.radius))
    }
}

//! {x : ⟨a, x⟩ ≤ b}.

use gauges::Real;
use gauges::geometry::vector::{add_scaled, dot, map, norm};
use gauges::geometry::{Constraints, input};

use crate::{ConvexSet, Error, brief};

/// A closed halfspace.
#[derive(Clone, Debug, PartialEq)]
pub struct Halfspace<T = f64> {
    normal: Vec<T>,
    offset: T,
    unit_normal: Vec<T>,
    unit_offset: T,
}

impl<T: Real> Halfspace<T> {
    /// The points x with ⟨`normal`, x⟩ ≤ `offset`.
    ///
    /// # Errors
    /// If a number is not finite, or the normal is zero.
    pub fn new(normal: impl AsRef<[T]>, offset: T) -> Result<Self, Error> {
        let normal = input::vector("the halfspace's normal", normal.as_ref())?;
        input::not_tiny("the halfspace's normal", &normal)?;
        input::vector("the halfspace's offset", &[offset])?;
        let length = norm(&normal);
        let (unit_normal, unit_offset) = (normal.iter().map(|&x| x / length).collect(), offset / length);
        if unit_offset.is_finite() {
            Ok(Self { normal, offset, unit_normal, unit_offset })
        } else {
            Err(Error::ZeroNormal)
        }
    }
}

impl<T: Real> ConvexSet<T> for Halfspace<T> {
    fn dimension(&self) -> usize {
        self.normal.len()
    }

    fn project(&self, x: &[T], out: &mut [T]) {
        if !input::fits(self.dimension(), x, out) {
            return;
        }
        map(x, out, |x| x);
        if dot(&self.unit_normal, x) > self.unit_offset {
            // The second step removes the rounding error that a distant argument leaves.
            for _ in 0..2 {
                add_scaled(out, self.unit_offset - dot(&self.unit_normal, out), &self.unit_normal);
            }
        }
    }

    fn describe(&self) -> String {
        format!("the halfspace {} · x ≤ {:?}", brief::vector(&self.normal), self.offset)
    }

    fn constraints(&self) -> Option<Constraints<T>> {
        let mut constraints = Constraints::new(self.dimension());
        constraints.add_halfspace(&self.normal, self.offset);
        Some(constraints)
    }
}

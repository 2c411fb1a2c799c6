//! r(x) = λ‖x‖₂, with prox(v) = (1 − tλ/‖v‖₂)₊ v.

use dc_core::ProximalMap;
use gauges::Real;
use gauges::geometry::vector::norm;

use super::shared::{accepts, shorten};
use crate::error::{Error, nonnegative};

/// λ‖x‖₂, which sets all of x to zero or none of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct L2<T = f64> {
    weight: T,
}

impl<T: Real> L2<T> {
    /// The function with λ = `weight`, in any dimension.
    ///
    /// # Errors
    /// Unless `weight` is finite and at least 0.
    pub fn new(weight: T) -> Result<Self, Error> {
        Ok(Self { weight: nonnegative("the weight of the l2 norm", weight)? })
    }
}

impl<T: Real> ProximalMap<T> for L2<T> {
    fn value(&mut self, x: &[T]) -> T {
        self.weight * norm(x)
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        if !accepts(v.len(), v, step, out) {
            return;
        }
        shorten(v, step * self.weight, out);
    }
}

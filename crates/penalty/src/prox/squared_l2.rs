//! r(x) = (λ/2)‖x‖₂², with prox(v) = v/(1 + tλ).

use dc_core::ProximalMap;
use gauges::Real;
use gauges::geometry::vector::{dot, map, real};

use super::shared::accepts;
use crate::error::{Error, nonnegative};

/// (λ/2)‖x‖₂², the ridge penalty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SquaredL2<T = f64> {
    weight: T,
}

impl<T: Real> SquaredL2<T> {
    /// The function with λ = `weight`, in any dimension.
    ///
    /// # Errors
    /// Unless `weight` is finite and at least 0.
    pub fn new(weight: T) -> Result<Self, Error> {
        Ok(Self { weight: nonnegative("the weight of the squared l2 norm", weight)? })
    }
}

impl<T: Real> ProximalMap<T> for SquaredL2<T> {
    fn value(&mut self, x: &[T]) -> T {
        self.weight * dot(x, x) * real(0.5)
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        if !accepts(v.len(), v, step, out) {
            return;
        }
        map(v, out, |v| v / (T::one() + step * self.weight));
    }
}

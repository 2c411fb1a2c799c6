//! r(x) = λ‖x‖∞, with prox(v) = v − proj(v; {u : ‖u‖₁ ≤ tλ}) by the decomposition of Moreau (1965).

use dc_core::ProximalMap;
use gauges::Real;
use gauges::geometry::project_l1_ball;
use gauges::geometry::vector::largest;

use super::shared::accepts;
use crate::error::{Error, nonnegative};

/// λ‖x‖∞, which clips the largest entries to a common magnitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LInfinity<T = f64> {
    weight: T,
}

impl<T: Real> LInfinity<T> {
    /// The function with λ = `weight`, in any dimension.
    ///
    /// # Errors
    /// Unless `weight` is finite and at least 0.
    pub fn new(weight: T) -> Result<Self, Error> {
        Ok(Self { weight: nonnegative("the weight of the l∞ norm", weight)? })
    }
}

impl<T: Real> ProximalMap<T> for LInfinity<T> {
    fn value(&mut self, x: &[T]) -> T {
        self.weight * largest(x)
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        if !accepts(v.len(), v, step, out) {
            return;
        }
        project_l1_ball(|_| T::one(), step * self.weight, v.iter().copied(), out);
        out.iter_mut().zip(v).for_each(|(out, &v)| *out = v - *out);
    }
}

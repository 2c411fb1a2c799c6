//! r(x) = λ Σ (1 − xⱼ)₊, with prox(v)ⱼ = max(vⱼ, min(vⱼ + tλ, 1)).

use dc_core::ProximalMap;
use gauges::Real;
use gauges::geometry::vector::map;

use super::shared::{accepts, sum};
use crate::error::{Error, nonnegative};

/// λ Σ max(0, 1 − xⱼ), the hinge loss of the margins x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hinge<T = f64> {
    weight: T,
}

impl<T: Real> Hinge<T> {
    /// The function with λ = `weight`, in any dimension.
    ///
    /// # Errors
    /// Unless `weight` is finite and at least 0.
    pub fn new(weight: T) -> Result<Self, Error> {
        Ok(Self { weight: nonnegative("the weight of the hinge loss", weight)? })
    }
}

impl<T: Real> ProximalMap<T> for Hinge<T> {
    fn value(&mut self, x: &[T]) -> T {
        self.weight * sum(x.iter().map(|&x| if x >= T::one() { T::zero() } else { T::one() - x }))
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        if !accepts(v.len(), v, step, out) {
            return;
        }
        map(v, out, |v| v.max((v + step * self.weight).min(T::one())));
    }
}

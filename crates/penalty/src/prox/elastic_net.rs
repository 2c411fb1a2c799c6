//! r(x) = λ₁‖x‖₁ + (λ₂/2)‖x‖₂², with prox(v)ⱼ = sign(vⱼ)(|vⱼ| − tλ₁)₊/(1 + tλ₂) (Zou and Hastie, 2005).

use dc_core::ProximalMap;
use gauges::Real;
use gauges::geometry::vector::{map, real};

use super::shared::{accepts, soft, sum};
use crate::error::{Error, nonnegative};

/// λ₁‖x‖₁ + (λ₂/2)‖x‖₂², the elastic net.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ElasticNet<T = f64> {
    l1: T,
    l2: T,
}

impl<T: Real> ElasticNet<T> {
    /// The function with λ₁ = `l1` and λ₂ = `l2`, in any dimension.
    ///
    /// # Errors
    /// Unless both are finite and at least 0.
    pub fn new(l1: T, l2: T) -> Result<Self, Error> {
        Ok(Self {
            l1: nonnegative("the elastic net's l1 weight", l1)?,
            l2: nonnegative("the elastic net's l2 weight", l2)?,
        })
    }
}

impl<T: Real> ProximalMap<T> for ElasticNet<T> {
    fn value(&mut self, x: &[T]) -> T {
        sum(x.iter().map(|x| x.abs() * (self.l1 + self.l2 * x.abs() * real(0.5))))
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        if !accepts(v.len(), v, step, out) {
            return;
        }
        map(v, out, |v| soft(v, step * self.l1) / (T::one() + step * self.l2));
    }
}

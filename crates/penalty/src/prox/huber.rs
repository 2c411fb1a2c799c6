//! r(x) = λ Σ h(xⱼ), where h(a) = a²/2 if |a| ≤ δ, and δ(|a| − δ/2) otherwise (Huber, 1964).
//!
//! prox(v)ⱼ = vⱼ/(1 + tλ) if that lies within δ of 0, and vⱼ − tλδ sign(vⱼ) otherwise.

use dc_core::ProximalMap;
use gauges::Real;
use gauges::geometry::vector::{map, real};

use super::shared::{accepts, soft, sum};
use crate::error::{Error, nonnegative};

/// λ times the Huber loss of each entry: a²/2 up to |a| = δ, and linear with slope δ beyond.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Huber<T = f64> {
    weight: T,
    threshold: T,
}

impl<T: Real> Huber<T> {
    /// The function with λ = `weight` and δ = `threshold`, in any dimension.
    ///
    /// # Errors
    /// Unless both are finite and at least 0.
    pub fn new(weight: T, threshold: T) -> Result<Self, Error> {
        let weight = nonnegative("the weight of the Huber loss", weight)?;
        Ok(Self { weight, threshold: nonnegative("the threshold of the Huber loss", threshold)? })
    }
}

impl<T: Real> ProximalMap<T> for Huber<T> {
    fn value(&mut self, x: &[T]) -> T {
        let loss = |x: &T| {
            let inner = x.abs().min(self.threshold);
            inner * (x.abs() - inner * real(0.5))
        };
        self.weight * sum(x.iter().map(loss))
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        if !accepts(v.len(), v, step, out) {
            return;
        }
        let pull = step * self.weight;
        map(v, out, |v| match v / (T::one() + pull) {
            inner if inner.abs() <= self.threshold => inner,
            _ => soft(v, pull * self.threshold),
        });
    }
}

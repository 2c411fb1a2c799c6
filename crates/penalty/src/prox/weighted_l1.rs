//! r(x) = Σ λⱼ|xⱼ|, with prox(v)ⱼ = sign(vⱼ)(|vⱼ| − tλⱼ)₊.

use dc_core::ProximalMap;
use gauges::Real;
use gauges::geometry::input;

use super::shared::{accepts, soft, sum};
use crate::error::{Error, nonnegative};

/// Σ λⱼ|xⱼ|. A weight of 0 leaves its variable free, as an intercept should be.
#[derive(Clone, Debug, PartialEq)]
pub struct WeightedL1<T = f64> {
    weights: Vec<T>,
}

impl<T: Real> WeightedL1<T> {
    /// The function with one of `weights` for each variable.
    ///
    /// # Errors
    /// If there is no weight, or one is negative or not finite.
    pub fn new(weights: impl AsRef<[T]>) -> Result<Self, Error> {
        let weights = input::vector("the l1 norm's list of weights", weights.as_ref())?;
        weights.iter().try_for_each(|&weight| nonnegative("each weight of the l1 norm", weight).map(drop))?;
        Ok(Self { weights })
    }
}

impl<T: Real> ProximalMap<T> for WeightedL1<T> {
    fn value(&mut self, x: &[T]) -> T {
        if x.len() != self.weights.len() {
            return T::nan();
        }
        sum(x.iter().zip(&self.weights).map(|(x, &weight)| weight * x.abs()))
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        if !accepts(self.weights.len(), v, step, out) {
            return;
        }
        out.iter_mut().zip(v).zip(&self.weights).for_each(|((out, &v), &weight)| *out = soft(v, step * weight));
    }
}

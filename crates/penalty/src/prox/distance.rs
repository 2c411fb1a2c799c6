//! r(x) = λ dist(x, Ω) for a convex set Ω, with prox(v) = p + (1 − tλ/‖v − p‖₂)₊ (v − p), where p = proj(v; Ω).

use dc_core::ProximalMap;
use gauges::Real;
use gauges::geometry::vector::distance;

use super::shared::accepts;
use crate::ConvexSet;
use crate::error::{Error, nonnegative};

/// λ times the Euclidean distance to a convex set.
///
/// It is an exact penalty: if λ exceeds the Lipschitz constant of the rest of the function, the minimisers are in the
/// set.
#[derive(Clone, Debug)]
pub struct Distance<S, T = f64> {
    set: S,
    weight: T,
    nearest: Vec<T>,
}

impl<T: Real, S: ConvexSet<T>> Distance<S, T> {
    /// The function with Ω = `set` and λ = `weight`.
    ///
    /// # Errors
    /// Unless `weight` is finite and at least 0.
    pub fn new(set: S, weight: T) -> Result<Self, Error> {
        Ok(Self { set, weight: nonnegative("the weight of the distance", weight)?, nearest: Vec::new() })
    }
}

impl<T: Real, S: ConvexSet<T>> ProximalMap<T> for Distance<S, T> {
    fn value(&mut self, x: &[T]) -> T {
        if x.len() != self.set.dimension() {
            return T::nan();
        }
        self.nearest.resize(x.len(), T::zero());
        self.set.project(x, &mut self.nearest);
        self.weight * distance(x, &self.nearest)
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        if !accepts(self.set.dimension(), v, step, out) {
            return;
        }
        self.set.project(v, out);
        let (gap, reach) = (distance(v, out), step * self.weight);
        if gap > reach {
            out.iter_mut().zip(v).for_each(|(out, &v)| *out = v + (*out - v) * (reach / gap));
        }
    }
}

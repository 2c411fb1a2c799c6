//! r(x) = 0 in a convex set Ω and +∞ outside, with prox(v) = proj(v; Ω).

use dc_core::ProximalMap;
use gauges::Real;
use gauges::geometry::vector::{distance, norm};

use super::shared::accepts;
use crate::ConvexSet;

/// The indicator of a convex set. [`Projected`](crate::Projected) does the same for several blocks of variables.
///
/// A projection is feasible only up to rounding, so the value is 0 within √ε·max(‖x‖, 1) of the set, where ε is the
/// float's precision.
#[derive(Clone, Debug)]
pub struct Indicator<S, T = f64> {
    set: S,
    nearest: Vec<T>,
}

impl<T: Real, S: ConvexSet<T>> Indicator<S, T> {
    /// The indicator of `set`.
    pub fn new(set: S) -> Self {
        Self { set, nearest: Vec::new() }
    }

    /// The distance to the nearest point, which it stores.
    fn measure(&mut self, x: &[T]) -> T {
        if x.len() != self.set.dimension() {
            return T::nan();
        }
        self.nearest.resize(x.len(), T::zero());
        self.set.project(x, &mut self.nearest);
        distance(x, &self.nearest)
    }
}

impl<T: Real, S: ConvexSet<T>> ProximalMap<T> for Indicator<S, T> {
    fn value(&mut self, x: &[T]) -> T {
        match self.measure(x) {
            gap if gap.is_nan() => gap,
            gap if gap <= T::epsilon().sqrt() * norm(x).max(T::one()) => T::zero(),
            _ => T::infinity(),
        }
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        if !accepts(self.set.dimension(), v, step, out) {
            return;
        }
        self.set.project(v, out);
    }

    fn project(&mut self, x: &mut [T]) -> bool {
        let moves = self.measure(x) > T::zero();
        if moves {
            x.copy_from_slice(&self.nearest);
        }
        moves
    }
}

//! Fits the curvature of a proximal step to the function.
//!
//! A plain step shows the true curvature along it for free: the next step's value of f is compared with the model's.
//! The envelope bounds f only if the curvature is large enough, so plain steps are forced from time to time, and the
//! best point whose value is known is kept to return to.

use num_traits::Float;

use super::sample::{Kind, Sample};
use crate::decomposition::DcDecomposition;
use crate::oracle::Oracle;
use crate::vector::{constant, precision};

/// The curvature is set to this multiple of the one observed.
const MARGIN: f64 = 1.5;
/// It is lowered once the observed one is below this fraction of it, and by at most the second factor at a time.
const SLACK: f64 = 1.0 / 3.0;
const STEEPEST_CUT: f64 = 0.125;
/// The curvature stays within this factor of the problem's own.
const RANGE: f64 = 1e6;
/// A step whose energy has grown by this factor since the last test may be the start of a divergence.
const SUSPECT_GROWTH: f64 = 16.0;

#[derive(Clone, Debug)]
pub(super) struct Curvature<T> {
    /// The factor on the problem's curvature for the next plain step.
    pub(super) scale: T,
    /// The energy of the last step that was tested.
    tested: T,
    /// The rounding error of f, where it was last measured.
    pub(super) noise: T,
    best: Vec<T>,
    best_value: T,
}

impl<T: Float> Curvature<T> {
    pub(super) fn new() -> Self {
        Self { scale: T::one(), tested: T::zero(), noise: T::zero(), best: Vec::new(), best_value: T::nan() }
    }

    pub(super) fn begin(&mut self, dimension: usize) {
        self.best.resize(dimension, T::zero());
        (self.scale, self.tested, self.noise, self.best_value) = (T::one(), T::zero(), T::zero(), T::nan());
    }

    /// Keeps a feasible point if it is the best so far.
    pub(super) fn record(&mut self, sample: &Sample<T>) {
        let value = sample.value.unwrap_or_else(T::nan);
        if sample.kind == Kind::Proximal && (value < self.best_value || self.best_value.is_nan()) {
            self.best.copy_from_slice(&sample.point);
            self.best_value = value;
        }
    }

    pub(super) fn best_point(&self) -> &[T] {
        &self.best
    }

    /// Replaces `x`, where f is `value`, by the best point if that is better. Returns f at `x`.
    pub(super) fn keep_best(&self, x: &mut [T], value: T) -> T {
        if value <= self.best_value {
            return value;
        }
        x.copy_from_slice(&self.best);
        self.best_value
    }

    /// Whether no curvature in the range has made a step descend, so that the gradient is probably wrong.
    pub(super) fn is_exhausted(&self) -> bool {
        self.scale >= constant(RANGE)
    }

    pub(super) fn needs_plain_step(&self, current: &Sample<T>, iterations: u64) -> bool {
        let is_due = iterations.is_power_of_two() || current.energy > self.tested * constant(SUSPECT_GROWTH);
        current.kind == Kind::Proximal && (is_due || current.scale != self.scale)
    }

    /// Learns from the plain step between two samples. Returns whether the model bounded f at its end.
    pub(super) fn adapt<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        from: &Sample<T>,
        to: &Sample<T>,
        scratch: &mut [T],
    ) -> bool {
        self.record(to);
        self.tested = from.energy;
        let value = to.value.filter(|_| !to.level.is_nan()).unwrap_or_else(T::nan);
        let (excess, noise) = (value - from.level, precision::<T>(0.75) * from.level.abs());
        // The observed curvature, relative to the step's own. The value is +∞ if rounding left a constraint.
        let ratio = T::one() + (excess + excess) / from.energy;
        let raised = from.scale * (ratio * constant(MARGIN)).min(constant(100.0));
        // f may be a small difference of terms as large as those of the model about the origin.
        let terms = from.point.iter().zip(&from.curvatures).fold(T::zero(), |sum, (&x, &c)| sum + c * x * x);
        if oracle.counts.iterations.is_power_of_two() {
            self.noise = T::zero();
        }
        let mut holds = excess <= noise + self.noise + T::epsilon() * (terms + terms)
            || to.level < from.level && value == T::infinity();
        if !holds && raised > T::one() && excess.is_finite() {
            // The problem's own curvature is doubted only if rounding cannot explain the excess.
            let roughness = oracle.roughness(&from.point, &to.point, scratch).max(quantum(from, to));
            holds = excess <= roughness;
            self.noise = if holds { roughness } else { self.noise };
        }
        if !holds {
            self.scale = raised.min(constant(RANGE));
        } else if ratio < constant(SLACK) && from.energy > (noise + self.noise) * constant(1e3) {
            let factor = (ratio * constant(MARGIN)).max(constant(STEEPEST_CUT));
            self.scale = self.scale.min((from.scale * factor).max(constant(RANGE.recip())));
        }
        holds
    }
}

/// If f has the same value at both ends of a step, it is rounded more coarsely than the step's gain.
fn quantum<T: Float>(from: &Sample<T>, to: &Sample<T>) -> T {
    if from.value == to.value { from.energy } else { T::zero() }
}

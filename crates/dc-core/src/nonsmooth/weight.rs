//! Proximity control (Kiwiel, 1990): the weight u of the proximal term follows the curvature seen along each step.

use num_traits::Float;

use crate::vector::{constant, precision};

/// The largest factor by which u changes at a time.
const MAX_CHANGE: f64 = 10.0;
/// After this many serious steps in a row, u falls without other evidence.
const PATIENCE: i32 = 3;
/// A trial was too far away if its cut's error at the centre is this many times the predicted decrease.
const TOO_FAR: f64 = 3.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Weight<T> {
    pub(super) u: T,
    /// Below this, the rounding error of a slope would make a long step.
    floor: T,
    /// The serious steps in a row since u changed, or minus the null steps.
    streak: i32,
    /// u before it was lowered only to prove optimality, if it was.
    working: Option<T>,
}

impl<T: Float> Weight<T> {
    pub(super) fn new() -> Self {
        Self { u: T::nan(), floor: T::zero(), streak: 0, working: None }
    }

    /// Starts a subproblem. `natural` is the weight whose first step would be as long as the point.
    pub(super) fn begin(&mut self, natural: T, floor: T) {
        self.floor = floor.max(T::min_positive_value().sqrt());
        let kept = self.working.take().unwrap_or(self.u);
        self.u = if kept.is_finite() { kept } else { natural }.max(self.floor);
    }

    /// The weight whose step would reach the minimum of a parabola that fell by `ratio` of the prediction.
    fn interpolated(&self, ratio: T) -> T {
        (self.u + self.u) * (T::one() - ratio)
    }

    pub(super) fn after_serious_step(&mut self, ratio: T) {
        let wanted = if ratio >= constant(0.5) && self.streak > 0 {
            self.interpolated(ratio)
        } else if self.streak > PATIENCE {
            self.u * constant(0.5)
        } else {
            self.u
        };
        let u = wanted.max(self.u / constant(MAX_CHANGE)).max(self.floor);
        self.streak = if u == self.u { self.streak.max(0) + 1 } else { 1 };
        self.u = u;
    }

    /// `error` is that of the new cut at the centre. It must also exceed the `variation`, an estimate of how far the
    /// function can still fall nearby. Otherwise steep kinks, which look alike at every scale, would keep raising u.
    pub(super) fn after_null_step(&mut self, ratio: T, predicted: T, error: T, variation: T) {
        if error > variation.max(predicted * constant(TOO_FAR)) && self.streak < -1 && !self.is_lengthened() {
            (self.u, self.streak) = (self.interpolated(ratio).min(self.u * constant(MAX_CHANGE)), -1);
        } else {
            self.streak = self.streak.min(0).saturating_sub(1);
        }
    }

    pub(super) fn is_lengthened(&self) -> bool {
        self.working.is_some()
    }

    /// After a trial that was outside the domain of g, or too long to be accurate.
    pub(super) fn shorten(&mut self) {
        (self.u, self.streak) = (self.u * constant(MAX_CHANGE), 0);
    }

    /// Lowers u, unless rounding would then decide the whole step, or the added curvature `bend` limits the step
    /// anyway.
    pub(super) fn lengthen(&mut self, bend: T) -> bool {
        self.working = self.working.or(Some(self.u));
        self.u = self.u / constant(MAX_CHANGE);
        self.u >= self.floor * precision(0.25) * constant(16.0) && self.u * constant(100.0) > bend
    }
}

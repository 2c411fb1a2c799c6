//! Path following for [`dc_core::Method::Auto`]: a predictor of each stage's answer, and longer strides where it is
//! right.
//!
//! Once the same kinks and constraints stay active, a stage's answer is nearly affine in μ and in 1/τ. So the last two
//! answers predict the next, and a stage that needed no correction shows that the ones after it can be skipped.

/// The answers of the last stages.
pub(super) struct Path {
    /// The answer before the last.
    earlier: Vec<f64>,
    /// The parameters of the last two stages, oldest first.
    parameters: [f64; 2],
    stages: usize,
    /// The stages of the schedule to pass over before the next one.
    skipped: usize,
}

impl Path {
    pub(super) fn new(start: &[f64]) -> Self {
        Self { earlier: start.to_vec(), parameters: [0.0; 2], stages: 0, skipped: 0 }
    }

    pub(super) fn skipped(&self) -> usize {
        self.skipped
    }

    /// Moves `x`, the last answer, to the prediction for a stage with this parameter.
    pub(super) fn predict(&mut self, x: &mut [f64], parameter: f64) {
        let [older, last] = self.parameters;
        let ratio = if self.stages >= 2 { (last - parameter) / (older - last) } else { 0.0 };
        for (x, earlier) in x.iter_mut().zip(&mut self.earlier) {
            let change = *x - std::mem::replace(earlier, *x);
            // A slow schedule could otherwise magnify the error of a stage.
            *x += ratio.min(1.0) * change;
        }
        (self.parameters, self.stages) = ([last, parameter], self.stages + 1);
    }

    /// Notes how many steps the last stage took.
    pub(super) fn record(&mut self, steps: u64) {
        self.skipped = if steps <= 1 { 4 * self.skipped + 3 } else { self.skipped / 4 };
    }
}

//! The exact line search of the dual Newton method: a continuous quadratic knapsack problem, which is solved by
//! bisecting its breakpoints at their medians (Brucker, 1984).

use std::cmp::Ordering;

use num_traits::Float;

use super::vector::{add_scaled, real};

/// The path clamp(y − t·w) for t ≥ 0. The dual's slope falls by |wⱼ| times the distance that coordinate j has moved.
pub(super) struct Line<T> {
    crossings: Vec<Crossing<T>>,
    breakpoints: Vec<T>,
}

/// The passage of one coordinate between its bounds.
struct Crossing<T> {
    axis: usize,
    /// The values of t at which it starts and stops moving.
    enter: T,
    leave: T,
    /// Its values then.
    from: T,
    to: T,
    /// The fall of the slope per unit of t in between.
    curvature: T,
}

impl<T: Float> Line<T> {
    pub(super) fn new(dimension: usize) -> Self {
        Self { crossings: Vec::with_capacity(dimension), breakpoints: Vec::with_capacity(2 * dimension + 1) }
    }

    /// Sets the path.
    pub(super) fn aim(&mut self, y: &[T], w: &[T], bounds: &[(T, T)]) {
        self.crossings.clear();
        let least_ratio = T::one() + real::<T>(4) * T::epsilon();
        for (axis, ((&y, &w), &(min, max))) in y.iter().zip(w).zip(bounds).enumerate() {
            let (from, to) = if w > T::zero() { (y.min(max), min) } else { (y.max(min), max) };
            let (enter, duration) = ((y - from) / w, (from - to) / w);
            if w != T::zero() && duration > T::zero() && enter.is_finite() {
                // Far from the box, rounding would merge the two breakpoints and lose the fall between them.
                let leave = (enter + duration).max(enter * least_ratio);
                let stretch = if leave.is_finite() { duration / (leave - enter) } else { T::one() };
                self.crossings.push(Crossing { axis, enter, leave, from, to, curvature: w * w * stretch });
            }
        }
    }

    fn fall(&self, t: T) -> T {
        self.crossings.iter().fold(T::zero(), |sum, crossing| {
            let end = if t < crossing.leave { t } else { crossing.leave };
            sum + crossing.curvature * if end > crossing.enter { end - crossing.enter } else { T::zero() }
        })
    }

    /// The last breakpoint up to `limit` at which the slope has fallen by less than `slope`, or 0; and the next
    /// breakpoint, if there is one. A finite limit counts as a breakpoint.
    pub(super) fn bracket(&mut self, slope: T, limit: T) -> (T, Option<T>) {
        let mut breakpoints = std::mem::take(&mut self.breakpoints);
        breakpoints.clear();
        for crossing in &self.crossings {
            breakpoints.extend([crossing.enter, crossing.leave].into_iter().filter(|&t| T::zero() < t && t < limit));
        }
        breakpoints.extend(limit.is_finite().then_some(limit));
        let (mut low, mut high, mut rest) = (T::zero(), None, &mut breakpoints[..]);
        while !rest.is_empty() {
            let (below, &mut median, above) =
                rest.select_nth_unstable_by(rest.len() / 2, |a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
            if self.fall(median) < slope {
                (low, rest) = (median, above);
            } else {
                (high, rest) = (Some(median), below);
            }
        }
        self.breakpoints = breakpoints;
        (low, high)
    }

    /// Whether any coordinate is still moving after `t`.
    pub(super) fn moves_after(&self, t: T) -> bool {
        self.crossings.iter().any(|crossing| crossing.leave > t)
    }

    /// The t up to the finite `limit` at which the slope has fallen by `slope`.
    pub(super) fn root(&mut self, slope: T, limit: T) -> T {
        let (low, high) = self.bracket(slope * (T::one() - real::<T>(16) * T::epsilon()), limit);
        let Some(high) = high else { return low };
        let moving = self.crossings.iter().filter(|crossing| crossing.enter <= low && low < crossing.leave);
        let curvature = moving.fold(T::zero(), |sum, crossing| sum + crossing.curvature);
        (low + (slope - self.fall(low)) / curvature).min(high)
    }

    /// Replaces `y` by y − t·w. A coordinate at a breakpoint lands exactly on its bound, from any distance.
    pub(super) fn advance(&self, y: &mut [T], t: T, w: &[T]) {
        add_scaled(y, -t, w);
        for &Crossing { axis, enter, leave, from, to, .. } in self.crossings.iter().filter(|it| it.enter <= t) {
            y[axis] = if t < leave { from - (t - enter) * w[axis] } else { to - (t - leave) * w[axis] };
        }
    }
}

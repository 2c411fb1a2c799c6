//! Limited-memory BFGS (Nocedal, 1980) for the smooth convex subproblem of an inexact step.
//!
//! No gradient is ever squared, so it works up to the limits of the float.

use num_traits::Float;

use crate::secant::Secants;
use crate::vector::{along, constant, distance, dot, is_finite, norm, precision, scatter};
use crate::wolfe::{self, Lengths, Obstacle, Sample};

/// When to stop.
pub(crate) struct Goal<'a, T> {
    /// The factor by which the gradient is to shrink.
    pub(crate) accuracy: T,
    pub(crate) max_iterations: u64,
    /// For each coordinate, the slope that is lost in rounding.
    pub(crate) noise: &'a [T],
}

/// Why a descent ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// The gradient is within its rounding error.
    Flat,
    /// The gradient has shrunk by the required factor.
    Accurate,
    OutOfIterations,
    Stuck(Obstacle),
}

/// The buffers and the curvature memory. Successive subproblems share g, so the memory is kept between them.
#[derive(Clone, Debug)]
pub(crate) struct Lbfgs<T> {
    secants: Secants<T>,
    gradient: Vec<T>,
    direction: Vec<T>,
    trial: Vec<T>,
    trial_gradient: Vec<T>,
}

impl<T: Float> Lbfgs<T> {
    pub(crate) fn new(dimension: usize) -> Self {
        let zeros = || vec![T::zero(); dimension];
        Self {
            secants: Secants::new(dimension),
            gradient: zeros(),
            direction: zeros(),
            trial: zeros(),
            trial_gradient: zeros(),
        }
    }

    /// The length of the gradient where the last descent ended.
    pub(crate) fn slope(&self) -> T {
        norm(&self.gradient)
    }

    /// Descends the convex `function` of an offset from `origin`, starting at zero, and writes the offset to `d`.
    /// Returns the first gradient's length too, or nothing if the function is not finite at zero.
    pub(crate) fn minimize(
        &mut self,
        mut function: impl FnMut(&[T], &mut [T]) -> T,
        origin: &[T],
        goal: &Goal<T>,
        d: &mut [T],
    ) -> Option<(Ending, T)> {
        d.fill(T::zero());
        let mut value = function(d, &mut self.gradient);
        if !value.is_finite() || !is_finite(&self.gradient) {
            return None;
        }
        let (first, mut iterations) = (self.slope(), 0);
        let ending = loop {
            if self.gradient.iter().zip(goal.noise).all(|(slope, &noise)| slope.abs() <= noise) {
                break Ending::Flat;
            } else if self.slope() <= goal.accuracy * first {
                break Ending::Accurate;
            } else if iterations == goal.max_iterations {
                break Ending::OutOfIterations;
            }
            iterations += 1;
            let mut found = self.search(&mut function, origin, d, value);
            if found.is_err() && !self.secants.is_empty() {
                self.secants.clear();
                found = self.search(&mut function, origin, d, value);
            }
            match found {
                Ok(lower) => value = lower,
                Err(obstacle) => break Ending::Stuck(obstacle),
            }
            self.accept(d);
        };
        Some((ending, first))
    }

    /// How much the gradient at the offset `d` changes when each coordinate moves by its own size, or by 1 if that is
    /// larger. It is extrapolated from a small move, within which the change is at most linear, and is zero if there is
    /// no such move.
    pub(crate) fn sensitivity(&mut self, mut function: impl FnMut(&[T], &mut [T]) -> T, origin: &[T], d: &[T]) -> T {
        let (mut scale, mut wider) = (precision::<T>(0.25), T::nan());
        while scale > T::epsilon() {
            for (j, (trial, (&x, &d))) in self.trial.iter_mut().zip(origin.iter().zip(d)).enumerate() {
                let spread = scatter::<T>(j);
                *trial = d + scale * (x + d).abs().max(T::one()) * (spread + spread.signum()) * constant(0.5);
            }
            let finite = function(&self.trial, &mut self.trial_gradient).is_finite();
            let rate = if finite { distance(&self.trial_gradient, &self.gradient) / scale } else { T::nan() };
            if wider.is_finite() && wider <= rate + rate {
                return wider.min(rate);
            }
            (scale, wider) = (scale / constant(16.0), rate);
        }
        T::zero()
    }

    /// Leaves a point that meets the weak Wolfe conditions in `trial`, and returns its value.
    fn search(
        &mut self,
        function: &mut impl FnMut(&[T], &mut [T]) -> T,
        origin: &[T],
        d: &[T],
        value: T,
    ) -> Result<T, Obstacle> {
        self.secants.direction(&self.gradient, None, &mut self.direction);
        let Self { gradient, direction, trial, trial_gradient, .. } = self;
        let length = norm(direction);
        direction.iter_mut().for_each(|direction| *direction = *direction / length);
        let slope = dot(gradient, direction);
        if slope.is_nan() || slope >= T::zero() {
            return Err(Obstacle::Jump);
        }
        let size = (norm(origin) + norm(d)).max(T::one());
        let spans = origin.iter().zip(d).zip(&*direction).map(|((&x, &d), &u)| ((x + d) / u).abs());
        let lengths = Lengths {
            trial: if self.secants.is_empty() { length.min(size) } else { length },
            resolution: spans.fold(T::infinity(), T::min) * T::epsilon(),
            horizon: size / T::epsilon(),
        };
        let sample = |step: T| {
            along(trial, d, step, direction);
            let value = function(trial, trial_gradient);
            Sample { value, slope: dot(trial_gradient, direction) }
        };
        wolfe::search(sample, Sample { value, slope }, &lengths)
    }

    /// Moves `d` to `trial`, and stores the curvature pair of that step.
    fn accept(&mut self, d: &mut [T]) {
        self.secants.push((d, &self.gradient), (&self.trial, &self.trial_gradient));
        d.copy_from_slice(&self.trial);
        std::mem::swap(&mut self.gradient, &mut self.trial_gradient);
    }
}

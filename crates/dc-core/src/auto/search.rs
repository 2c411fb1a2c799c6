//! The line searches along an extrapolated move.

use num_traits::Float;

use super::Auto;
use crate::decomposition::DcDecomposition;
use crate::noise::rounding;
use crate::oracle::Oracle;
use crate::report::Accuracy;
use crate::vector::{along, constant, dot, is_finite, precision};

/// The trials of a search that can fall back on a plain step, and of one that cannot.
const TRIALS: usize = 3;
const GRADIENT_TRIALS: usize = 24;
/// The most plain steps between two searches.
const MAX_SKIPPED: u64 = 63;
/// The factor that shortens a rejected extrapolation.
const BACKTRACKING: f64 = 0.3;
/// A trial must gain this fraction of what a plain step, or the slope, promises.
const SUFFICIENT: f64 = 1e-3;

impl<T: Float> Auto<T> {
    /// Tries points between the end of the ray and the DCA point. Returns whether it moved to one.
    pub(super) fn extrapolate<P: DcDecomposition<T> + ?Sized>(&mut self, oracle: &mut Oracle<P>) -> bool {
        self.aim();
        oracle.counts.searches += 1;
        let mut t = T::one();
        for _ in 0..TRIALS {
            let moves = self.current.direction.iter().zip(&self.ray);
            for ((trial, &x), (&d, &ray)) in self.trial.point.iter_mut().zip(&self.current.point).zip(moves) {
                *trial = x + (d + t * (ray - d));
            }
            let fall = self.measure_trial(oracle);
            let (old, new) = (&self.current, &self.trial);
            let noise = rounding(old.level, old.level).max(self.curvature.noise);
            // Where rounding hides the fall, a shorter step is the evidence of progress.
            let is_closer = fall.abs() <= noise && new.energy < old.energy;
            if is_closer || fall > noise.max(constant::<T>(SUFFICIENT) * self.rate * old.energy) {
                self.backoff /= 2;
                self.accept();
                return true;
            }
            t = t * constant(BACKTRACKING);
        }
        self.secants.clear();
        (self.skipping, self.backoff) = (self.backoff, MAX_SKIPPED.min(2 * self.backoff + 1));
        false
    }

    /// Backtracks along the ray until f falls, and along the gradient step if that fails. Returns whether it moved.
    pub(super) fn descend<P: DcDecomposition<T> + ?Sized>(&mut self, oracle: &mut Oracle<P>) -> bool {
        self.aim();
        oracle.counts.searches += 1;
        let (slope, level) = (dot(&self.current.gradient, &self.ray), self.current.level);
        // Sums over much data are far noisier than one rounding.
        let (mut t, noise) = (T::one(), precision::<T>(0.75) * level.abs());
        for _ in (0..GRADIENT_TRIALS).take_while(|_| slope < T::zero()) {
            along(&mut self.trial.point, &self.current.point, t, &self.ray);
            if self.trial.point == self.current.point {
                break;
            }
            let mut fall = self.measure_trial(oracle);
            if fall.abs() <= noise && -slope * t <= noise {
                // The trapezoidal rule on the slopes is more accurate here (Hager and Zhang, 2005).
                fall = -(slope + dot(&self.trial.gradient, &self.ray)) * t * constant(0.5);
            }
            if fall >= -slope * t * constant(SUFFICIENT) {
                self.accept();
                return true;
            }
            // The minimum of the parabola with this slope and this fall.
            let fraction = slope * t / (fall + slope * t) * constant(0.5);
            t = t * fraction.max(constant(0.05)).min(constant(0.5));
        }
        let was_extrapolated = self.flat || !self.secants.is_empty();
        self.secants.clear();
        self.flat = false;
        was_extrapolated && self.descend(oracle)
    }

    /// Evaluates the trial point, and returns how far its level is below the current one.
    fn measure_trial<P: DcDecomposition<T> + ?Sized>(&mut self, oracle: &mut Oracle<P>) -> T {
        if is_finite(&self.trial.point) {
            oracle.problem.restore_feasibility(&mut self.trial.point);
        }
        oracle.counts.evaluations += 1;
        self.trial.evaluate(oracle, self.current.scale, Accuracy::Usual, &mut self.scratch);
        self.current.level - self.trial.level
    }
}

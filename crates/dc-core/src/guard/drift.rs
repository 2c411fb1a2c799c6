//! Detects an unbounded descent at a steady rate, which would never overflow.

use num_traits::Float;

use super::probe::Probe;
use crate::decomposition::DcDecomposition;
use crate::oracle::Oracle;
use crate::vector::{along, constant, distance, norm, precision};

/// The first step at which a run is extrapolated. Shorter runs are not tested.
pub(super) const FIRST_CHECK: u64 = 256;
/// Twice the steps, or twice the distance, must give at least this multiple of the gain.
const EVEN_PACE: f64 = 1.25;
/// The maximum number of DCA steps that bring an extrapolated point back to the bottom of its valley.
const SETTLING_STEPS: usize = 8;

/// The run's progress between powers of two.
pub(super) struct Drift<'a, T> {
    /// The norm of the start, or 1 if that is larger.
    size: T,
    /// The point and the value at the last power of two, and the distance from the one before.
    mark: &'a mut [T],
    value: T,
    moved: T,
}

impl<'a, T: Float> Drift<'a, T> {
    pub(super) fn new(start: &[T], mark: &'a mut [T]) -> Self {
        mark.copy_from_slice(start);
        Self { size: norm(start).max(T::one()), mark, value: T::nan(), moved: T::zero() }
    }

    /// Whether `x` is orders of magnitude larger than the start.
    pub(super) fn is_far(&self, x: &[T]) -> bool {
        norm(x) * precision(0.25) > self.size
    }

    /// Whether the run, at `x` with `value`, has kept its rate, and f is unbounded below in its direction.
    pub(super) fn is_unbounded<P: DcDecomposition<T> + ?Sized>(
        &mut self,
        oracle: &mut Oracle<P>,
        probe: &mut Probe<T>,
        x: &[T],
        value: T,
    ) -> bool {
        if !oracle.counts.iterations.is_power_of_two() {
            return false;
        }
        let moved = distance(self.mark, x);
        let keeps_pace = oracle.counts.iterations >= FIRST_CHECK && moved > self.moved * constant(EVEN_PACE);
        let unbounded = keeps_pace && value < self.value && self.follow(oracle, probe, x, value);
        self.mark.copy_from_slice(x);
        (self.value, self.moved) = (value, moved);
        unbounded
    }

    /// Whether the run has gone far, and f is unbounded below in its direction.
    pub(super) fn runs_away<P: DcDecomposition<T> + ?Sized>(
        &self,
        oracle: &mut Oracle<P>,
        probe: &mut Probe<T>,
        x: &[T],
        value: T,
    ) -> bool {
        self.is_far(x) && value < self.value && self.follow(oracle, probe, x, value)
    }

    /// Doubles the distance from the mark while f keeps falling. Returns whether only the float's limits ended the
    /// fall.
    fn follow<P: DcDecomposition<T> + ?Sized>(
        &self,
        oracle: &mut Oracle<P>,
        probe: &mut Probe<T>,
        x: &[T],
        mut value: T,
    ) -> bool {
        let Probe { ahead, behind, step, sample } = probe;
        ahead.copy_from_slice(x);
        let mut gain = (self.value - value) * constant(0.5);
        let reached = loop {
            ahead.iter_mut().zip(&*self.mark).for_each(|(x, &mark)| *x = *x + (*x - mark));
            let wanted = value - gain * constant(EVEN_PACE);
            let mut reached = oracle.settle(ahead, step);
            for _ in 1..SETTLING_STEPS {
                if reached >= wanted {
                    reached = oracle.settle(ahead, step);
                }
            }
            if !(reached < wanted && reached.is_finite()) {
                break reached;
            }
            // The required gain grows no faster than the distance.
            (gain, value) = ((value - reached).min(gain + gain), reached);
        };
        if !reached.is_finite() {
            return reached < T::zero() || (value < -T::max_value().sqrt() && value < self.value + self.value);
        }
        if !self.is_far(ahead) {
            return false;
        }
        // Far out, g and h can be so large that their difference is noise, or rounds to a constant.
        along(behind, ahead, constant(1e-3), ahead);
        let noise = oracle.roughness(ahead, behind, sample);
        noise >= gain || (reached > value && oracle.value(behind) == reached)
    }
}

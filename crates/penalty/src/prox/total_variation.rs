//! r(x) = λ Σ |xⱼ₊₁ − xⱼ|, with the dynamic program of Johnson (2013) for the map, in linear time.
//!
//! Let Dⱼ(z) be the derivative of the least cost of the entries up to j, given that entry j is z. It is piecewise
//! linear and increasing, and Dⱼ₊₁(z) = clamp(Dⱼ(z), −tλ, tλ) + z − vⱼ₊₁. The last entry is the root of its D. Each
//! earlier one is the next entry, clamped to the interval on which its own D lies between −tλ and tλ.

use std::collections::VecDeque;

use dc_core::ProximalMap;
use gauges::Real;
use gauges::geometry::vector::real;

use super::shared::{accepts, sum};
use crate::error::{Error, nonnegative};

/// λ Σ |xⱼ₊₁ − xⱼ|, the total variation of a sequence, which makes it piecewise constant.
#[derive(Clone, Debug)]
pub struct TotalVariation<T = f64> {
    weight: T,
    /// Where the slope of the clamped D changes, in order, and by how much.
    knots: VecDeque<(T, T)>,
    /// The interval of each entry but the last.
    intervals: Vec<(T, T)>,
}

impl<T: Real> TotalVariation<T> {
    /// The function with λ = `weight`, in any dimension.
    ///
    /// # Errors
    /// Unless `weight` is finite and at least 0.
    pub fn new(weight: T) -> Result<Self, Error> {
        let weight = nonnegative("the weight of the total variation", weight)?;
        Ok(Self { weight, knots: VecDeque::new(), intervals: Vec::new() })
    }

    /// Finds where D reaches `level` from the left, where it is z + `intercept`, and drops the knots on the way.
    /// Returns that place and the slope there.
    fn rise_to(&mut self, level: T, mut intercept: T) -> (T, T) {
        let mut slope = T::one();
        while let Some(&(at, change)) = self.knots.front().filter(|&&(at, _)| slope * at + intercept < level) {
            (slope, intercept) = (slope + change, intercept - change * at);
            self.knots.pop_front();
        }
        ((level - intercept) / slope, slope)
    }

    /// The same from the right. The first knot stays, since D is at its lower clamp there.
    fn fall_to(&mut self, level: T, mut intercept: T) -> (T, T) {
        let mut slope = T::one();
        while self.knots.len() > 1
            && let Some(&(at, change)) = self.knots.back().filter(|&&(at, _)| slope * at + intercept > level)
        {
            (slope, intercept) = (slope - change, intercept + change * at);
            self.knots.pop_back();
        }
        ((level - intercept) / slope, slope)
    }
}

impl<T: Real> ProximalMap<T> for TotalVariation<T> {
    fn value(&mut self, x: &[T]) -> T {
        self.weight * sum(x.windows(2).map(|pair| (pair[1] - pair[0]).abs()))
    }

    fn prox(&mut self, v: &[T], step: T, out: &mut [T]) {
        if !accepts(v.len(), v, step, out) {
            return;
        }
        let Some((&last, earlier)) = v.split_last() else { return };
        // Beyond the largest partial sum about the mean, a pull only flattens the answer, and would swamp v in
        // rounding.
        let (pull, mean) = (step * self.weight, sum(v.iter().copied()) / real(v.len()));
        let partial = |total: &mut T, &v: &T| {
            *total = *total + (v - mean);
            Some(*total)
        };
        if earlier.iter().scan(T::zero(), partial).all(|total| total.abs() <= pull) {
            return out.fill(mean);
        }
        self.knots.clear();
        self.intervals.clear();
        let mut carried = T::zero();
        for &v in earlier {
            let (low, slope) = self.rise_to(-pull, -(v - mean) - carried);
            self.knots.push_front((low, slope));
            let (high, slope) = self.fall_to(pull, -(v - mean) + carried);
            self.knots.push_back((high, -slope));
            self.intervals.push((low, high));
            carried = pull;
        }
        let mut z = self.rise_to(T::zero(), -(last - mean) - carried).0;
        out[earlier.len()] = mean + z;
        for (out, &(low, high)) in out.iter_mut().zip(&self.intervals).rev() {
            z = z.max(low).min(high);
            *out = mean + z;
        }
    }
}

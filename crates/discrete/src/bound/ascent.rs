//! The volume algorithm (Barahona and Anbil, 2000), which maximises the Lagrangian dual.
//!
//! It is a subgradient method that steps along a running mean of the subgradients. The same mean of the subproblem's
//! solutions estimates a fractional primal solution, which guides rounding and branching. This version scales each
//! price separately and keeps it within a range.

use super::Goal;
use crate::budget::Budget;
use crate::interval::Interval;
use crate::tuning::{ASCENT, TREE};

/// A Lagrangian relaxation: a lower bound that is a concave function of the prices.
pub(crate) trait Relaxation {
    /// Returns the bound at these prices. Writes a subgradient: for each point, 1 minus the number of times it is
    /// served.
    fn evaluate(&mut self, prices: &[f64], subgradient: &mut [f64]) -> f64;

    /// Adds the last solution of the subproblem to the running mean, with this weight.
    fn blend(&mut self, weight: f64);

    /// The range outside which a point's price cannot improve the bound.
    fn range(&self, point: usize) -> Interval;

    /// The work of the last evaluation.
    fn work(&self) -> f64;
}

/// The target of one call of [`Ascent::ascend`], and its stopping conditions.
#[derive(Clone, Copy)]
pub(crate) struct AscentLimits {
    /// The target value in the Polyak step size: an upper estimate of the best bound.
    target: f64,
    /// The ascent stops when the bound reaches this value.
    cutoff: f64,
    steps: usize,
    work: f64,
}

impl AscentLimits {
    /// The limits at the root node: the target is the incumbent's cost, and the ascent does about this much `work`.
    pub(crate) fn at_root(goal: Goal, work: f64) -> Self {
        Self { target: goal.upper, cutoff: goal.cutoff(), steps: usize::MAX, work }
    }
}

#[derive(Clone)]
pub(crate) struct Ascent {
    /// The best prices so far.
    pub(crate) prices: Vec<f64>,
    /// The bound at those prices.
    pub(crate) lower: f64,
    /// The scale factor of each price's steps.
    pub(crate) scales: Vec<f64>,
    /// The factor of the Polyak step size: the fraction of the distance to the target that one step aims to close.
    pub(crate) step_factor: f64,
    direction: Vec<f64>,
    failures: usize,
}

impl Ascent {
    pub(crate) fn new(prices: Vec<f64>, scales: Vec<f64>) -> Self {
        Self {
            prices,
            lower: f64::NEG_INFINITY,
            scales,
            step_factor: ASCENT.first_step_factor,
            direction: Vec::new(),
            failures: 0,
        }
    }

    /// Lengthens the steps of the prices of the points that the recent subproblems have hardly ever served, up to
    /// the scale `most`.
    pub(crate) fn hasten_unserved(&mut self, most: f64) {
        for (scale, _) in self.scales.iter_mut().zip(&self.direction).filter(|(_, slope)| **slope > ASCENT.unserved) {
            *scale = (*scale * ASCENT.hastening).min(most).max(*scale);
        }
    }

    /// Whether the steps have become too short to make progress.
    pub(crate) fn has_stalled(&self) -> bool {
        self.step_factor < ASCENT.last_step_factor
    }

    /// Raises the bound until it reaches one of the `limits` or stalls, and returns the work done. The relaxation may
    /// have changed since the last call.
    pub(crate) fn ascend(&mut self, relaxation: &mut impl Relaxation, limits: AscentLimits, budget: Budget) -> f64 {
        let AscentLimits { target, cutoff, steps, work } = limits;
        let ranges = Vec::from_iter((0..self.prices.len()).map(|point| relaxation.range(point)));
        self.prices.iter_mut().zip(&ranges).for_each(|(price, range)| *price = price.max(range.min).min(range.max));
        let (mut trial, mut subgradient) = (self.prices.clone(), vec![0.0; ranges.len()]);
        self.lower = relaxation.evaluate(&self.prices, &mut subgradient);
        if self.direction.is_empty() {
            self.direction.clone_from(&subgradient);
            relaxation.blend(1.0);
        }
        let (mut done, mut last_poll) = (relaxation.work(), 0.0);
        for _ in 0..steps {
            if done > last_poll + 2e5 {
                last_poll = done;
                if budget.is_stopped() {
                    break;
                }
            }
            if self.lower >= cutoff || done > work || self.has_stalled() {
                break;
            }
            let mut length = 0.0;
            for (((&slope, scale), &price), range) in
                self.direction.iter().zip(&self.scales).zip(&self.prices).zip(&ranges)
            {
                let is_blocked = (slope > 0.0) & (price >= range.max) | (slope < 0.0) & (price <= range.min);
                length += if is_blocked { 0.0 } else { scale * slope * slope };
            }
            let step = if length > 0.0 { self.step_factor * (target - self.lower) / length } else { 0.0 };
            for ((((trial, slope), scale), price), range) in
                trial.iter_mut().zip(&self.direction).zip(&self.scales).zip(&self.prices).zip(&ranges)
            {
                *trial = (price + step * scale * slope).max(range.min).min(range.max);
            }
            let lower = relaxation.evaluate(&trial, &mut subgradient);
            done += relaxation.work() + 5.0 * trial.len() as f64;
            let (weight, agrees) = self.update_direction(&subgradient);
            relaxation.blend(weight);
            if lower > self.lower {
                std::mem::swap(&mut self.prices, &mut trial);
                (self.lower, self.failures) = (lower, 0);
                self.step_factor = (self.step_factor * if agrees { ASCENT.growth } else { 1.0 }).min(2.0);
            } else {
                self.failures += 1;
                if self.failures.is_multiple_of(ASCENT.patience) {
                    self.step_factor *= ASCENT.decay;
                }
            }
        }
        done
    }

    /// Raises the bound of a branch-and-bound node whose solutions cost at least `lower`. Takes `steps` steps, and
    /// continues while the progress suggests that the node can be pruned. Returns the work done.
    pub(crate) fn ascend_in_node(
        &mut self,
        relaxation: &mut impl Relaxation,
        lower: f64,
        goal: Goal,
        steps: usize,
        budget: Budget,
    ) -> f64 {
        // With a target above the incumbent's cost, the bound can pass the cutoff instead of only approaching it.
        let (target, cutoff) = (goal.upper + TREE.overshoot * (goal.upper - lower), goal.cutoff());
        let limits = AscentLimits { target, cutoff, steps, work: f64::INFINITY };
        let mut work = self.ascend(relaxation, limits, budget);
        for _ in 0..TREE.extensions {
            let before = self.lower;
            if before < cutoff {
                work += self.ascend(relaxation, AscentLimits { steps: TREE.steps / 2, ..limits }, budget);
            }
            if self.lower >= cutoff || self.lower - before < TREE.min_progress * (cutoff - self.lower) {
                break;
            }
        }
        work
    }

    /// Mixes `subgradient` into the direction, with approximately the weight that minimises the direction's norm.
    /// Returns that weight, and whether the two vectors had a non-negative inner product.
    fn update_direction(&mut self, subgradient: &[f64]) -> (f64, bool) {
        let (mut old, mut both, mut new) = (0.0, 0.0, 0.0);
        for ((direction, slope), scale) in self.direction.iter().zip(subgradient).zip(&self.scales) {
            old += scale * direction * direction;
            both += scale * direction * slope;
            new += scale * slope * slope;
        }
        let best = (old - both) / (old - 2.0 * both + new).max(f64::MIN_POSITIVE);
        let weight = if best.is_nan() { ASCENT.weight.min } else { best.clamp(ASCENT.weight.min, ASCENT.weight.max) };
        self.direction
            .iter_mut()
            .zip(subgradient)
            .for_each(|(direction, slope)| *direction += weight * (slope - *direction));
        (weight, both >= 0.0)
    }
}

/// An exponential moving average of sparse vectors. Old terms decay through a common divisor, so an update touches only
/// the new entries.
#[derive(Clone)]
pub(crate) struct RunningMean {
    sums: Vec<f64>,
    total: f64,
}

impl RunningMean {
    pub(crate) fn new(values: Vec<f64>) -> Self {
        Self { sums: values, total: 1.0 }
    }

    pub(crate) fn blend(&mut self, weight: f64, entries: impl Iterator<Item = (u32, f64)>) {
        if weight >= 1.0 || self.total > 1e100 {
            let kept = if weight >= 1.0 { 0.0 } else { self.total.recip() };
            self.sums.iter_mut().for_each(|sum| *sum *= kept);
            self.total = 1.0;
        }
        self.total /= if weight >= 1.0 { 1.0 } else { 1.0 - weight };
        entries.for_each(|(index, value)| self.sums[index as usize] += weight * self.total * value);
    }

    pub(crate) fn get(&self, index: usize) -> f64 {
        self.sums[index] / self.total
    }
}

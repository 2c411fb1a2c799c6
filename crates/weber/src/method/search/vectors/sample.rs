//! Nested samples of growing size, by priority sampling (Duffield, Lund and Thorup, 2007).
//!
//! A point's importance is its weight times one plus its relative distance from the middle, as in a lightweight coreset
//! (Bachem, Lucic and Krause, 2018). So heavy points and outliers are in even the smallest sample.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Rng;
use super::data::Data;

/// A point of a sample.
#[derive(Clone, Copy)]
pub(super) struct Draw {
    pub(super) row: u32,
    /// The weight that it stands for before sampling, and its own. Both are relative to the mean weight.
    weight: f32,
    own_weight: f32,
    importance: f32,
    priority: f32,
}

impl Draw {
    /// Its weight in a sample that takes every priority above `threshold`, and its own weight. Both are scaled so that the
    /// first changes little as the sample grows.
    pub(super) fn weights_in(&self, threshold: f32) -> (f32, f32) {
        let scale = threshold.max(1.0).recip();
        (scale * self.weight * (threshold / self.importance).max(1.0), scale * self.own_weight)
    }
}

/// The points with weight. The first `drawn` are the sample, in random order within each step of its growth.
#[derive(Clone)]
pub(super) struct Sample {
    pub(super) draws: Vec<Draw>,
    pub(super) drawn: usize,
    /// The highest priority of a point that is not drawn; 0 if all are.
    pub(super) threshold: f32,
}

impl Sample {
    pub(super) fn new(data: &Data, weights: &[f64], rng: &mut Rng) -> Self {
        let (total, count) = (weights.iter().sum::<f64>(), weights.iter().filter(|weight| **weight > 0.0).count());
        let cost: f64 = weights.iter().zip(&data.radii).map(|(weight, &radius)| weight * f64::from(radius)).sum();
        let (per_weight, per_radius) = (count as f64 / total, (total / cost.max(f64::MIN_POSITIVE)).min(1e30));
        let draw = |(row, &weight): (u32, &f64)| {
            let relative = (weight * per_weight).max(1e-12);
            let importance = (0.5 * relative * (1.0 + per_radius * f64::from(data.radii[row as usize]))) as f32;
            let (weight, priority) = (relative as f32, importance / (1.0 - rng.random::<f32>()));
            Draw { row, weight, own_weight: weight, importance, priority }
        };
        let draws = (0..).zip(weights).filter(|(_, weight)| **weight > 0.0).map(draw).collect();
        Self { draws, drawn: 0, threshold: f32::INFINITY }
    }

    /// A sample, with nothing drawn, of another sample's rows, each with its own weight and its weight there.
    pub(super) fn of(points: impl Iterator<Item = (u32, f32, f32)>, rng: &mut Rng) -> Self {
        let draw = |(row, own_weight, weight)| Draw {
            row,
            weight,
            own_weight,
            importance: weight,
            priority: weight / (1.0 - rng.random::<f32>()),
        };
        Self { draws: points.map(draw).collect(), drawn: 0, threshold: f32::INFINITY }
    }

    /// The same points, with nothing drawn.
    pub(super) fn undrawn(&self) -> Self {
        Self { draws: self.draws.clone(), drawn: 0, threshold: f32::INFINITY }
    }

    /// Extends the sample to `size` points, or to all.
    pub(super) fn grow(&mut self, size: usize, rng: &mut Rng) {
        let (size, rest) = (size.clamp(self.drawn, self.draws.len()), &mut self.draws[self.drawn..]);
        let count = size - self.drawn;
        self.threshold = match count < rest.len() {
            true => rest.select_nth_unstable_by(count, |a, b| b.priority.total_cmp(&a.priority)).1.priority,
            false => 0.0,
        };
        rest[..count].shuffle(rng);
        self.drawn = size;
    }
}

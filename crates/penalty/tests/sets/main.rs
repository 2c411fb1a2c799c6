//! Tests of the sets and the penalty through their public interface.

mod compatibility;
mod faults;
mod intersections;
mod large;
mod nonconvex;
mod penalized;
mod projected;
mod simplices;
mod single;

use std::sync::Arc;

use gauges::{Euclidean, Gauge};
use penalty::{Ball, ConvexSet, Halfspace};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

type Set = Arc<dyn ConvexSet>;

/// A set as it would be defined elsewhere: by its projection alone.
#[derive(Debug)]
struct Outside(Set);

impl ConvexSet for Outside {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn project(&self, x: &[f64], out: &mut [f64]) {
        self.0.project(x, out);
    }
}

/// Seeded random points, drawn in [−1, 1]ⁿ and placed at some scale and offset.
struct Frame {
    random: Xoshiro256PlusPlus,
    dimension: usize,
    scale: f64,
    offset: f64,
}

impl Frame {
    /// The unit frame, a tiny one, a huge one, and one at the offset of UTM coordinates.
    fn all(seed: u64, dimension: usize) -> [Self; 4] {
        [(1.0, 0.0), (1e-9, 0.0), (1e9, 0.0), (1.0, 4e6)].map(|(scale, offset)| Self {
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            dimension,
            scale,
            offset,
        })
    }

    fn vector(&mut self) -> Vec<f64> {
        (0..self.dimension).map(|_| self.random.random_range(-1.0..1.0)).collect()
    }

    fn direction(&mut self) -> Vec<f64> {
        let v = self.vector();
        v.iter().map(|x| x / Euclidean.value(&v)).collect()
    }

    fn point(&mut self, reach: f64) -> Vec<f64> {
        self.vector().iter().map(|x| self.offset + self.scale * reach * x).collect()
    }

    /// One rounding error of a coordinate.
    fn rounding(&self) -> f64 {
        f64::EPSILON * (self.scale + self.offset) * (self.dimension as f64).sqrt()
    }
}

fn ball(center: impl AsRef<[f64]>, radius: f64) -> Set {
    Arc::new(Ball::new(center, radius).unwrap())
}

fn halfspace(normal: impl AsRef<[f64]>, offset: f64) -> Set {
    Arc::new(Halfspace::new(normal, offset).unwrap())
}

fn project(set: &impl ConvexSet, x: &[f64]) -> Vec<f64> {
    let mut out = vec![f64::NAN; x.len()];
    set.project(x, &mut out);
    out
}

/// `from` + `length` · `direction`.
fn step(from: &[f64], length: f64, direction: &[f64]) -> Vec<f64> {
    from.iter().zip(direction).map(|(x, d)| x + length * d).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The projection onto {u ≥ 0 : Σu = total}, by the sorting method of Held, Wolfe and Crowder (1974).
fn simplex_by_sorting(x: &[f64], total: f64) -> Vec<f64> {
    let mut sorted = x.to_vec();
    sorted.sort_by(|a, b| b.total_cmp(a));
    // The sum is compensated, since the sets are tested to a few roundings in any dimension.
    let (mut sum, mut lost, mut threshold) = (-total, 0.0, f64::NEG_INFINITY);
    for (count, entry) in (1..).zip(sorted.iter().map(|x| x - sorted[0])) {
        let next = sum + entry;
        (sum, lost) = (next, lost + ((sum - next) + entry));
        threshold = threshold.max((sum + lost) / f64::from(count));
    }
    x.iter().map(|x| (x - sorted[0] - threshold).max(0.0)).collect()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let error = Euclidean.value(&step(found, -1.0, expected));
    assert!(error <= tolerance, "{found:?} is {error:e} from {expected:?}, above {tolerance:e}");
}

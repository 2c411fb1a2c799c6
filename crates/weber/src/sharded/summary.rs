//! A mergeable aggregate of bounded size, in the manner of a coreset.

use serde::{Deserialize, Serialize};

use super::message::MISMATCH;
use crate::method::aggregate::{aggregate, sample};
use crate::space::{Kind, Metric, sphere};
use crate::{Error, Points};

/// The usual size of a summary, and the coordinates that it may hold in high dimension. The unit tests take a
/// coarse one, so that the refinement has real work to do on few points.
const POINTS: usize = if cfg!(test) { 1 << 9 } else { 1 << 16 };
const NUMBERS: usize = 1 << 21;

/// The minimum size for each facility.
const POINTS_PER_FACILITY: usize = 128;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Summary {
    /// In the caller's coordinates.
    pub(super) columns: Vec<Vec<f64>>,
    /// All positive.
    pub(super) weights: Vec<f64>,
    /// The number of points that it stands for, including those of weight zero.
    pub(super) points: u64,
    /// Whether it holds every point that has weight, unchanged.
    pub(super) whole: bool,
    /// The [`signature`] of the shards' distance.
    pub(super) signature: Vec<f64>,
    size: usize,
    seed: u64,
    geographic: bool,
}

impl Summary {
    /// Summarises `points`, whose working coordinates are `demand`.
    pub(super) fn new(
        metric: &Metric,
        points: &Points,
        demand: &Points,
        weights: &[f64],
        facilities: usize,
        seed: u64,
    ) -> Self {
        let dimension = points.dimension();
        let mut summary = Self {
            columns: vec![Vec::new(); dimension],
            weights: Vec::new(),
            points: points.len() as u64,
            whole: true,
            signature: signature(metric),
            size: POINTS.min(NUMBERS / dimension).max(POINTS_PER_FACILITY.saturating_mul(facilities.max(1))),
            seed,
            geographic: demand.dimension() != dimension,
        };
        let weighted = || (0..points.len()).filter(|&row| weights[row] > 0.0);
        if weighted().nth(summary.size).is_some() {
            summary.replace(demand, weights);
        } else {
            weighted().for_each(|row| summary.push(points.coordinates(row), weights[row]));
        }
        summary
    }

    /// Adds the points of `other`. Each reduction loses accuracy, so it reduces here only if it would grow large.
    pub(super) fn append(&mut self, other: Self) -> Result<(), Error> {
        if (self.columns.len(), self.geographic, self.size) != (other.columns.len(), other.geographic, other.size) {
            return Err(MISMATCH);
        } else if !agree(&self.signature, &other.signature) {
            return Err(Error::Shards { fault: "two shards have different gauges or units" });
        }
        if self.weights.len() / 16 >= self.size {
            self.shrink()?;
        }
        self.columns.iter_mut().zip(other.columns).for_each(|(all, part)| all.extend(part));
        self.weights.extend(other.weights);
        self.points += other.points;
        self.whole &= other.whole;
        Ok(())
    }

    /// Reduces the summary to its target size.
    pub(super) fn shrink(&mut self) -> Result<(), Error> {
        if self.weights.len() > self.size {
            let points = Points::from_columns(self.columns.iter_mut().map(std::mem::take).collect())?;
            let demand = match (self.geographic, self.signature.is_empty()) {
                (true, _) => sphere::to_vectors(&points)?,
                (_, true) => points.directions()?,
                _ => points,
            };
            let weights = std::mem::take(&mut self.weights);
            self.replace(&demand, &weights);
        }
        Ok(())
    }

    /// Fills an empty summary with an aggregate of `demand`.
    fn replace(&mut self, demand: &Points, weights: &[f64]) {
        // Shards that are ordered alike should not all make the same random choices.
        let seed = self.seed ^ self.points ^ demand.row(0)[0].to_bits();
        // A centroid of directions is not a direction.
        let cluster = match self.signature.is_empty() {
            true => sample::draw(demand, weights, self.size, seed),
            false => aggregate(demand, weights, self.size, seed, self.geographic),
        };
        self.whole = false;
        // A sample keeps the total weight only on average.
        let scale = weights.iter().sum::<f64>() / cluster.total_weight();
        for index in 0..cluster.len() {
            let weight = scale * cluster.weight(index);
            if self.geographic {
                let x = [0, 1, 2].map(|axis| cluster.coordinate(index, axis));
                self.push(sphere::to_degrees(&x), weight);
            } else {
                self.push(cluster.point(index), weight);
            }
        }
    }

    fn push(&mut self, point: impl IntoIterator<Item = f64>, weight: f64) {
        self.columns.iter_mut().zip(point).for_each(|(column, value)| column.push(value));
        self.weights.push(weight);
    }
}

/// A fingerprint of the distance: the gauge's values both ways along each axis, and in some oblique directions.
/// That of cosine distance is empty.
pub(super) fn signature(metric: &Metric) -> Vec<f64> {
    const OBLIQUE: usize = 64;
    let n = metric.dimension;
    if let Kind::Sphere(radius) = metric.kind {
        return vec![radius];
    } else if metric.is_cosine() {
        return Vec::new();
    }
    let axes = (0..2 * n.min(OBLIQUE))
        .map(|at| Vec::from_iter((0..n).map(|axis| f64::from(axis == at / 2) * [1.0, -1.0][at % 2])));
    let oblique = (1..=OBLIQUE).map(|at| Vec::from_iter((1..=n).map(|axis| ((at * at * axis + at) as f64).sin())));
    axes.chain(oblique).map(|direction| metric.gauge.value(&direction)).collect()
}

/// Whether two signatures are equal up to the rounding of different machines.
pub(super) fn agree(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs())
}

//! Unweighted points, and the plain arithmetic that scores every solver's answer.

use std::f64::consts::TAU;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::{ChiSquared, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// Describes [`Instance::clustered`] on the page.
pub(super) const CLUSTERED: &str = "The generated points come from 200 clusters of unequal size and spread, each a \
    Student t distribution with 3 degrees of freedom.";

/// Points, one row after another.
pub(super) struct Instance {
    dimension: usize,
    coordinates: Vec<f64>,
}

impl Instance {
    pub(super) fn from_rows(rows: &[Vec<f64>]) -> Self {
        Self { dimension: rows[0].len(), coordinates: rows.concat() }
    }

    /// Reads a planar TSPLIB file without the program's reader, so that an error there cannot look like a record.
    pub(super) fn read(path: &Path) -> Result<Self> {
        let text = fs::read_to_string(path)?;
        let (_, nodes) = text.split_once("NODE_COORD_SECTION").context("the instance has no coordinates")?;
        let numbers = nodes.lines().flat_map(|line| line.split_whitespace().skip(1));
        Ok(Self { dimension: 2, coordinates: numbers.map(str::parse).collect::<Result<_, _>>()? })
    }

    /// Heavy-tailed clustered points with four decimals. Any `count` samples the same distribution.
    pub(super) fn clustered(count: usize, dimension: usize) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(dimension as u64);
        let clusters: Vec<(Vec<f64>, f64)> = (0..200)
            .map(|_| {
                let middle = (0..dimension).map(|_| random.random_range(0.0..1000.0)).collect();
                (middle, random.random_range(3.0..20.0) * (dimension as f64 / 2.0).sqrt())
            })
            .collect();
        let tail = ChiSquared::new(3.0).expect("3 is positive");
        let mut coordinates = Vec::with_capacity(count * dimension);
        for _ in 0..count {
            let (middle, spread) = &clusters[(random.random::<f64>().powi(2) * clusters.len() as f64) as usize];
            let scale = spread * (3.0 / random.sample::<f64, _>(tail)).sqrt();
            for x in middle {
                coordinates.push(((x + scale * random.sample::<f64, _>(StandardNormal)) * 1e4).round() / 1e4);
            }
        }
        Self { dimension, coordinates }
    }

    /// Points of 100 overlapping Gaussians in the plane, with four decimals.
    pub(super) fn diffuse(count: usize) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let middles: Vec<[f64; 2]> = (0..100).map(|_| [(); 2].map(|()| random.random_range(0.0..1000.0))).collect();
        let point = |_| {
            let middle = middles[random.random_range(0..middles.len())];
            middle.map(|x| ((x + 60.0 * random.sample::<f64, _>(StandardNormal)) * 1e4).round() / 1e4)
        };
        Self { dimension: 2, coordinates: (0..count).flat_map(point).collect() }
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.coordinates.chunks(self.dimension)
    }

    pub(super) fn write_csv(&self, path: &Path) -> Result<()> {
        let mut file = BufWriter::new(File::create(path)?);
        let header: Vec<_> = match self.dimension {
            2 => vec!["x".into(), "y".into()],
            dimension => (1..=dimension).map(|j| format!("x{j}")).collect(),
        };
        writeln!(file, "{}", header.join(","))?;
        for row in self.rows() {
            write!(file, "{}", row[0])?;
            row[1..].iter().try_for_each(|x| write!(file, ",{x}"))?;
            writeln!(file)?;
        }
        // Synced, so that the system does not write it out during a timed run.
        Ok(file.into_inner()?.sync_all()?)
    }

    /// Writes NumPy's format, which takes next to no time to read.
    pub(super) fn write_npy(&self, path: &Path) -> Result<()> {
        let (mut file, rows) = (BufWriter::new(File::create(path)?), self.coordinates.len() / self.dimension);
        let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {})}}", self.dimension);
        file.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
        writeln!(file, "{header:117}")?;
        self.coordinates.iter().try_for_each(|x| file.write_all(&x.to_le_bytes()))?;
        Ok(file.into_inner()?.sync_all()?)
    }

    /// The same points, with one in `every` multiplied by a `factor`.
    pub(super) fn with_far_rows(&self, every: usize, factor: f64) -> Self {
        let mut coordinates = self.coordinates.clone();
        coordinates.chunks_mut(self.dimension).step_by(every).flatten().for_each(|x| *x *= factor);
        Self { dimension: self.dimension, coordinates }
    }

    /// The sum of Euclidean distances to the nearest centre.
    pub(super) fn cost(&self, centers: &[Vec<f64>]) -> f64 {
        self.cost_by(centers, |x, a| x.iter().zip(a).map(|(x, a)| (x - a) * (x - a)).sum::<f64>().sqrt())
    }

    /// The sum over the points of the least `distance(center, point)`.
    pub(super) fn cost_by(&self, centers: &[Vec<f64>], distance: impl Fn(&[f64], &[f64]) -> f64 + Sync) -> f64 {
        let nearest = |point| centers.iter().map(|center| distance(center, point)).fold(f64::INFINITY, f64::min);
        self.coordinates.par_chunks(self.dimension).map(nearest).sum()
    }
}

/// A rotation, a change of scale and a new order: the same planar problem, unrecognisable to a solver.
pub(super) struct Disguise {
    seed: u64,
    angle: f64,
    pub(super) scale: f64,
}

impl Disguise {
    pub(super) fn new(seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self { seed, angle: random.random_range(0.0..TAU), scale: 10_f64.powf(random.random_range(-3.0..3.0)) }
    }

    pub(super) fn apply(&self, instance: &Instance) -> Instance {
        let mut rows: Vec<_> = instance.rows().map(|row| turn(row, self.angle, self.scale)).collect();
        rows.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(self.seed));
        Instance::from_rows(&rows)
    }

    /// Brings centres back to the original coordinates.
    pub(super) fn undo(&self, centers: &[Vec<f64>]) -> Vec<Vec<f64>> {
        centers.iter().map(|center| turn(center, -self.angle, self.scale.recip())).collect()
    }
}

fn turn(point: &[f64], angle: f64, scale: f64) -> Vec<f64> {
    let (sin, cos) = angle.sin_cos();
    vec![scale * (cos * point[0] - sin * point[1]), scale * (sin * point[0] + cos * point[1])]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disguise_only_scales_the_cost() {
        let instance = Instance::from_rows(&[vec![0.0, 0.0], vec![3.0, 4.0], vec![-5.0, 12.0]]);
        let disguise = Disguise::new(2);
        let center = vec![turn(&[3.0, 4.0], disguise.angle, disguise.scale)];
        let expected = 5.0 + 128_f64.sqrt();
        assert!((disguise.apply(&instance).cost(&center) / disguise.scale - expected).abs() < 1e-12);
        assert!((instance.cost(&disguise.undo(&center)) - expected).abs() < 1e-12);
    }
}

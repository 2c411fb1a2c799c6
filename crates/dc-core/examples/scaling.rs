//! Multidimensional scaling: recover points of the plane from their distances δ, by minimising the stress
//! ½ Σ (‖xᵢ − xⱼ‖ − δᵢⱼ)² over the pairs.
//!
//! For m points, g = m‖x‖²/2 makes h = g − stress convex, and the DCA step is then the step of SMACOF.

mod common;

use dc_core::{DcDecomposition, Error, Method, Quadratic, Solver};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

struct Scaling {
    count: usize,
    /// i, j and δᵢⱼ.
    pairs: Vec<(usize, usize, f64)>,
}

/// xᵢ − xⱼ, and its length.
fn offset(x: &[f64], i: usize, j: usize) -> ([f64; 2], f64) {
    let v = [x[2 * i] - x[2 * j], x[2 * i + 1] - x[2 * j + 1]];
    (v, (v[0] * v[0] + v[1] * v[1]).sqrt())
}

impl DcDecomposition for Scaling {
    fn dimension(&self) -> usize {
        2 * self.count
    }

    fn value(&mut self, x: &[f64]) -> f64 {
        self.pairs.iter().map(|&(i, j, wanted)| (offset(x, i, j).1 - wanted).powi(2)).sum::<f64>() / 2.0
    }

    fn step(&mut self, x: &[f64], added: Quadratic<'_>, direction: &mut [f64]) {
        direction.fill(0.0);
        for &(i, j, wanted) in &self.pairs {
            let (v, length) = offset(x, i, j);
            let stretch = if length > 0.0 { 1.0 - wanted / length } else { 1.0 };
            for (axis, v) in v.into_iter().enumerate() {
                direction[2 * i + axis] += stretch * v;
                direction[2 * j + axis] -= stretch * v;
            }
        }
        for (j, slope) in direction.iter_mut().enumerate() {
            *slope = added.direction(j, *slope, self.count as f64);
        }
    }
}

fn main() -> Result<(), Error> {
    let count = 300;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut draw = || -> Vec<f64> { (0..2 * count).map(|_| random.random_range(0.0..10.0)).collect() };
    let truth = draw();
    let pairs = (0..count).flat_map(|i| (0..i).map(move |j| (i, j))).map(|(i, j)| (i, j, offset(&truth, i, j).1));
    let mut problem = Scaling { count, pairs: pairs.collect() };
    let starts: Vec<Vec<f64>> = (0..10).map(|_| draw()).collect();

    println!("{count} points from their distances; means of {} starts", starts.len());
    common::compare(&mut problem, Solver::builder(Method::Dca).trial_step(3.0), &starts).map(drop)
}

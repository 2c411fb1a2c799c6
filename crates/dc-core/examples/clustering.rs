//! Minimum sum-of-squares clustering: the mean squared distance from each point to its nearest centre.
//!
//! g is the mean over the points of Σₗ‖xₗ − a‖², and h the same with the nearest centre left out.

mod common;

use dc_core::{DcDecomposition, Error, Method, Quadratic, Solver};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

struct Clustering {
    points: Vec<[f64; 2]>,
    clusters: usize,
}

/// The index of the centre nearest to `a`, and its squared distance.
fn nearest(centers: &[f64], a: [f64; 2]) -> (usize, f64) {
    let squares = centers.chunks_exact(2).map(|x| (x[0] - a[0]).powi(2) + (x[1] - a[1]).powi(2));
    squares.enumerate().fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
}

impl DcDecomposition for Clustering {
    fn dimension(&self) -> usize {
        2 * self.clusters
    }

    fn value(&mut self, x: &[f64]) -> f64 {
        self.points.iter().map(|&a| nearest(x, a).1).sum::<f64>() / self.points.len() as f64
    }

    fn step(&mut self, x: &[f64], added: Quadratic<'_>, direction: &mut [f64]) {
        direction.fill(0.0);
        for &a in &self.points {
            let row = 2 * nearest(x, a).0;
            direction[row] += x[row] - a[0];
            direction[row + 1] += x[row + 1] - a[1];
        }
        for (j, sum) in direction.iter_mut().enumerate() {
            *sum = added.direction(j, 2.0 * *sum / self.points.len() as f64, 2.0);
        }
    }
}

fn main() -> Result<(), Error> {
    let (count, clusters) = (2000, 25);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut draw =
        |count| -> Vec<[f64; 2]> { (0..count).map(|_| [(); 2].map(|()| random.random_range(0.0..10.0))).collect() };
    let mut problem = Clustering { points: draw(count), clusters };
    let starts: Vec<Vec<f64>> = (0..10).map(|_| draw(clusters).concat()).collect();

    println!("{clusters} clusters of {count} random points; means of {} starts", starts.len());
    let settings = Solver::builder(Method::Dca).trial_step(5.0).backtracking(0.5).sufficient_decrease(1e-3);
    common::compare(&mut problem, settings, &starts).map(drop)
}

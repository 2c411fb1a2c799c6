//! Sparse recovery by l1 − l2 (Yin, Lou, He and Xin, 2015): minimise ‖Ax − b‖²/2 + λ(‖x‖₁ − ‖x‖₂).

use std::cell::Cell;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use weber::dc_core::{L1, Method, Proximal, Solver, Stop, Workspace};

/// Both methods stop at a proximal gradient step this short.
const TOLERANCE: f64 = 1e-8;
/// pDCAe restarts after this many iterations, as its authors do.
const RESTART: u64 = 200;

/// A random instance, of the kind in Wen, Chen and Pong (2018).
#[derive(Clone, Debug)]
pub struct Recovery {
    columns: Vec<Vec<f64>>,
    measured: Vec<f64>,
    lambda: f64,
    /// The largest eigenvalue of AᵀA.
    curvature: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Recovery {
    /// 18 · `size` noisy measurements of 64 · `size` unknowns, of which 2 · `size` are not zero. The columns of A are
    /// Gaussian, with length 1.
    pub fn new(size: usize, lambda: f64, seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut normal = || {
            let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
            radius * (std::f64::consts::TAU * random.random::<f64>()).cos()
        };
        let unit = |v: Vec<f64>| {
            let length = dot(&v, &v).sqrt();
            (Vec::from_iter(v.iter().map(|v| v / length)), length)
        };
        let columns = Vec::from_iter((0..64 * size).map(|_| unit((0..18 * size).map(|_| normal()).collect()).0));
        let mut this = Self { columns, measured: Vec::new(), lambda, curvature: 0.0 };
        let signal = Vec::from_iter((0..64 * size).map(|j| if j % 32 == 0 { normal() } else { 0.0 }));
        this.measured = this.multiply(&signal).iter().map(|b| b + 0.01 * normal()).collect();
        let mut v = signal;
        for _ in 0..200 {
            let image = this.multiply(&v);
            (v, this.curvature) = unit(this.columns.iter().map(|column| dot(column, &image)).collect());
        }
        this
    }

    fn multiply(&self, x: &[f64]) -> Vec<f64> {
        let mut image = vec![0.0; self.columns[0].len()];
        for (column, x) in self.columns.iter().zip(x) {
            image.iter_mut().zip(column).for_each(|(sum, a)| *sum += a * x);
        }
        image
    }

    /// One oracle call: ‖Ax − b‖²/2 − λ‖at‖₂, and the gradient of each term at its own point.
    fn smooth(&self, x: &[f64], at: &[f64], slope: &mut [f64]) -> f64 {
        let misses = Vec::from_iter(self.multiply(x).iter().zip(&self.measured).map(|(a, b)| a - b));
        let length = dot(at, at).sqrt();
        for ((slope, column), at) in slope.iter_mut().zip(&self.columns).zip(at) {
            *slope = dot(column, &misses) - self.lambda * at / length.max(f64::MIN_POSITIVE);
        }
        dot(&misses, &misses) / 2.0 - self.lambda * length
    }

    fn value(&self, x: &[f64]) -> f64 {
        self.smooth(x, x, &mut vec![0.0; x.len()]) + self.lambda * x.iter().map(|x| x.abs()).sum::<f64>()
    }

    /// The value that `method` reaches from zero, and all its oracle calls.
    ///
    /// # Panics
    /// If it does not converge.
    pub fn solve(&self, method: Method) -> (f64, u64) {
        let (calls, mut x) = (Cell::new(0), vec![0.0; self.columns.len()]);
        let smooth = |x: &[f64], slope: &mut [f64]| {
            calls.set(calls.get() + 1);
            self.smooth(x, x, slope)
        };
        let run = L1::new(self.lambda).and_then(|term| {
            let mut problem = Proximal::new(x.len(), smooth, self.curvature, term)?;
            Solver::builder(method).tolerance(TOLERANCE).build()?.run(&mut problem, &mut x, &mut Workspace::new())
        });
        assert_eq!(run.map(|outcome| outcome.stop), Ok(Stop::Converged));
        (self.value(&x), calls.get())
    }

    /// The same for the proximal DCA with extrapolation of Wen, Chen and Pong, with fixed and adaptive restarts.
    pub fn solve_by_pdcae(&self) -> (f64, u64) {
        let [mut x, mut previous, mut slope] = [(); 3].map(|()| vec![0.0; self.columns.len()]);
        let (mut older, mut theta, mut calls) = (1.0, 1.0_f64, 0);
        loop {
            let y = Vec::from_iter(x.iter().zip(&previous).map(|(x, old)| x + (older - 1.0) / theta * (x - old)));
            (older, theta) = (theta, (1.0 + (1.0 + 4.0 * theta * theta).sqrt()) / 2.0);
            self.smooth(&y, &x, &mut slope);
            calls += 1;
            let shrink = |v: f64| v.signum() * (v.abs() - self.lambda / self.curvature).max(0.0);
            let next = Vec::from_iter(y.iter().zip(&slope).map(|(y, slope)| shrink(y - slope / self.curvature)));
            let [step, moved] = [&y, &x].map(|from| Vec::from_iter(next.iter().zip(from).map(|(z, x)| z - x)));
            if dot(&step, &step).sqrt() <= TOLERANCE {
                return (self.value(&next), calls);
            }
            if dot(&step, &moved) < 0.0 || calls % RESTART == 0 {
                (older, theta) = (1.0, 1.0);
            }
            previous = std::mem::replace(&mut x, next);
        }
    }
}

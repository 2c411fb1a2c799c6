//! The bundle method where dozens of kinks meet, so that it needs thousands of cuts.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use weber::dc_core::{DcDecomposition, Method, Nonsmooth, Solver, Stop, Workspace};
use weber::penalty::{Bounds, Penalized};
use weber_tests::dc::further;

const VARIABLES: usize = 40;

/// ‖A(x − x*)‖₁ + ⟨c, x⟩ + 1000, for columns of very different sizes.
///
/// Each variable has either x*ⱼ > 0 and cⱼ = 0, or x*ⱼ = 0 and cⱼ > 0. So over x ≥ 0, the least value is 1000, at x*.
struct Regression {
    rows: Vec<Vec<f64>>,
    answer: Vec<f64>,
    prices: Vec<f64>,
}

impl Regression {
    fn new(seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut draw = |sizes: &dyn Fn(usize) -> f64| {
            Vec::from_iter((0..VARIABLES).map(|j| sizes(j) * random.random_range(0.1..1.0)))
        };
        let rows = (0..3 * VARIABLES).map(|_| draw(&|j| [0.3, 1.0, 3.0][j % 3])).collect();
        Self { rows, answer: draw(&|j| [1.0, 0.0][j % 2]), prices: draw(&|j| [0.0, 100.0][j % 2]) }
    }

    fn evaluate(&self, x: &[f64], slope: &mut [f64]) -> f64 {
        slope.copy_from_slice(&self.prices);
        let mut value = 1000.0 + x.iter().zip(&self.prices).map(|(x, price)| x * price).sum::<f64>();
        for row in &self.rows {
            let residual: f64 = (0..VARIABLES).map(|j| row[j] * (x[j] - self.answer[j])).sum();
            slope.iter_mut().zip(row).for_each(|(slope, entry)| *slope += residual.signum() * entry);
            value += residual.abs();
        }
        value
    }

    fn solve(&self, problem: &mut impl DcDecomposition<f64>, x: &mut [f64]) -> f64 {
        let outcome = Solver::builder(Method::Auto).build().unwrap().run(problem, x, &mut Workspace::new()).unwrap();
        assert!(outcome.stop == Stop::Converged && outcome.residual() <= Some(1e-4), "{outcome:?}");
        x.iter().zip(&self.answer).map(|(x, answer)| (x - answer).abs()).fold(0.0, f64::max)
    }
}

fn zero(_: &[f64], slope: &mut [f64]) -> f64 {
    slope.fill(0.0);
    0.0
}

#[test]
fn an_exact_penalty_may_be_far_stronger_than_it_needs_to_be() {
    for (seed, weight) in [(0, 1e4), (1, 1e6), (2, 1e8)] {
        let regression = Regression::new(seed);
        let g = |x: &[f64], slope: &mut [f64]| {
            let mut value = regression.evaluate(x, slope);
            for j in (0..VARIABLES).filter(|&j| x[j] < 0.0) {
                value -= weight * x[j];
                slope[j] -= weight;
            }
            value
        };
        let error = regression.solve(&mut Nonsmooth::new(VARIABLES, g, zero), &mut [0.0; VARIABLES]);
        assert!(error < 1e-6, "{weight}: {error}");
    }
}

#[test]
fn a_quadratic_penalty_converges_where_its_steps_gain_less_than_rounding() {
    for seed in 0..3 {
        let regression = Regression::new(seed);
        let function = Nonsmooth::new(VARIABLES, |x, slope| regression.evaluate(x, slope), zero);
        let nonnegative = Bounds::new([0.0; VARIABLES], [f64::INFINITY; VARIABLES]).unwrap();
        let (mut problem, mut x) = (Penalized::new(function).inside(0, nonnegative).unwrap(), [0.0; VARIABLES]);
        for strength in [1e3, 1e5, 1e7, 1e9] {
            problem.set_strength(strength).unwrap();
            let error = regression.solve(&mut problem, &mut x);
            assert!(error < 1e3 / strength, "{seed}, {strength}: {error}");
        }
    }
}

/// The factorisation of the quadratic program is updated thousands of times, and must stay orthogonal. The function has
/// local minima with the values 0 and 2.
#[test]
fn a_long_run_along_curved_kinks_reaches_a_minimum() {
    let case = further().into_iter().find(|case| case.name == "Chained crescent" && case.start.len() == 50).unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    for method in [Method::Dca, Method::Dca, Method::Auto] {
        let mut x = Vec::from_iter(case.start.iter().map(|_| random.random_range(-5.0..5.0)));
        let (stop, value) = (case.solve(method, &mut x).stop, case.value(&x));
        assert!(stop == Stop::Converged && value.min((value - 2.0).abs()) < 1e-6, "{method:?}: {stop:?}, {value}");
    }
}

//! Steps found by L-BFGS, for g = Σxᵢ⁴ + ‖Ax‖².

use std::ops::ControlFlow;

use dc_core::{DcDecomposition, Difference, Method, Quadratic, Solver, Stop, Workspace};

use crate::problems::{METHODS, assert_near, precise, run};

const MINIMUM: [f64; 5] = [1.0, -2.0, 0.5, 3.0, -0.25];

/// A takes the differences of neighbouring coordinates.
fn g(x: &[f64], gradient: &mut [f64]) -> f64 {
    let mut value = 0.0;
    for (x, gradient) in x.iter().zip(gradient.iter_mut()) {
        value += x.powi(4);
        *gradient = 4.0 * x.powi(3);
    }
    for j in 1..x.len() {
        let rise = x[j] - x[j - 1];
        value += rise * rise;
        gradient[j] += 2.0 * rise;
        gradient[j - 1] -= 2.0 * rise;
    }
    value
}

/// Σxᵢ⁴/2 + ⟨b, x⟩, with b such that the convex g − h is flat at `MINIMUM`.
fn h(x: &[f64], gradient: &mut [f64]) -> f64 {
    g(&MINIMUM, gradient);
    let mut value = 0.0;
    for ((x, gradient), least) in x.iter().zip(gradient).zip(MINIMUM) {
        let b = *gradient - 2.0 * least.powi(3);
        value += x.powi(4) / 2.0 + b * x;
        *gradient = 2.0 * x.powi(3) + b;
    }
    value
}

#[test]
fn every_method_finds_the_minimum_however_coarse_its_steps() {
    for method in METHODS {
        for (accuracy, max_iterations) in [(1e-8, 100), (0.5, 1)] {
            let mut problem = Difference::new(5, g, h).with_accuracy(accuracy, max_iterations).unwrap();
            let (mut x, mut last) = ([10.0; 5], f64::INFINITY);
            let descends = |_: &_, x: &[f64]| {
                let value = g(x, &mut [0.0; 5]) - h(x, &mut [0.0; 5]);
                assert!(value <= last + 1e-11, "{value} after {last}");
                last = value;
                ControlFlow::Continue(())
            };
            let solver = precise(method).build().unwrap();
            let outcome = solver.run_observed(&mut problem, &mut x, &mut Workspace::new(), descends).unwrap();
            assert_eq!(outcome.stop, Stop::Converged);
            assert_near(&x, &MINIMUM, 1e-7);
        }
    }
}

#[test]
fn a_step_solves_the_subproblem_with_its_added_term() {
    let (x, slopes, curvatures) = ([0.3, 1.0, -2.0, 0.0, 4.0], [1.0, 0.0, -3.0, 2.0, 0.5], [0.0, 1e4, 2.0, 0.1, 7.0]);
    let mut d = [0.0; 5];
    let mut problem = Difference::new(5, g, h).with_accuracy(1e-12, 200).unwrap();
    problem.step(&x, Quadratic::new(&slopes, &curvatures), &mut d);

    let (mut at_z, mut y) = ([0.0; 5], [0.0; 5]);
    g(&[0, 1, 2, 3, 4].map(|j| x[j] + d[j]), &mut at_z);
    h(&x, &mut y);
    assert_near(&[0, 1, 2, 3, 4].map(|j| at_z[j] + slopes[j] + curvatures[j] * d[j]), &y, 1e-9);
}

#[test]
fn nan_from_either_part_ends_the_run() {
    type Part = fn(&[f64], &mut [f64]) -> f64;
    let parts: [(Part, Part); 2] = [(|_, _| f64::NAN, h), (g, |_, _| f64::NAN)];
    for (g, h) in parts {
        let (outcome, _) = run(precise(Method::Dca), &mut Difference::new(5, g, h), &mut [1.0; 5]);
        assert_eq!((outcome.stop, outcome.iterations), (Stop::NotFinite, 0));
    }
}

#[test]
fn a_useless_accuracy_is_an_error() {
    for (accuracy, max_iterations) in [(1.0, 10), (f64::NAN, 10), (-0.1, 10), (0.1, 0)] {
        assert!(Difference::new(5, g, h).with_accuracy(accuracy, max_iterations).is_err());
    }
}

#[test]
fn single_precision() {
    let power = |p: i32| {
        move |x: &[f32], gradient: &mut [f32]| {
            gradient[0] = x[0].powi(p - 1);
            x[0].powi(p) / p as f32
        }
    };
    let (solver, mut x) = (Solver::builder(Method::Abdca).build().unwrap(), [-0.2f32]);
    solver.run(&mut Difference::new(1, power(4), power(2)), &mut x, &mut Workspace::new()).unwrap();
    assert!((x[0] + 1.0).abs() < 1e-5, "{x:?}");
}

#[test]
fn a_used_workspace_allocates_nothing() {
    let (mut problem, mut workspace) = (Difference::new(5, g, h), Workspace::new());
    let mut solve =
        |method| precise(method).build().unwrap().run(&mut problem, &mut [10.0; 5], &mut workspace).unwrap();
    let mut allocations = |method| allocation_counter::measure(|| assert!(solve(method).iterations > 5)).count_total;
    assert!(allocations(Method::Auto) > 0);
    assert_eq!(METHODS.map(allocations), [0; 5]);
}

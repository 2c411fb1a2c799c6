//! `Method::Auto`: extrapolation, skipping, the curvature, and leaving critical points.

use std::cell::Cell;
use std::ops::ControlFlow;

use dc_core::{DcDecomposition, L1, LocalStep, Method, Proximal, Quadratic, Solver, Stop, Workspace};

use crate::problems::{assert_near, isotropic, precise, run};

/// Σ cⱼ(xⱼ − 1)²/2, with curvatures from 10⁻³ to 1.
fn bowl(x: &[f64], slope: &mut [f64]) -> f64 {
    let curvature = |j: usize| 1e-3_f64.powf(j as f64 / (x.len() - 1) as f64);
    slope.iter_mut().enumerate().for_each(|(j, slope)| *slope = curvature(j) * (x[j] - 1.0));
    slope.iter().zip(x).map(|(slope, x)| slope * (x - 1.0) / 2.0).sum()
}

#[test]
fn a_bad_condition_number_takes_far_fewer_calls_than_the_line_search() {
    let calls = |method| {
        let (mut problem, mut x) = (Proximal::new(30, bowl, 1.0, L1::new(1e-4).unwrap()).unwrap(), [0.0; 30]);
        let outcome = run(precise(method), &mut problem, &mut x).0;
        assert_eq!(outcome.stop, Stop::Converged);
        assert_near(&x, &std::array::from_fn::<_, 30, _>(|j| 1.0 - 1e-4 * 1e3_f64.powf(j as f64 / 29.0)), 1e-6);
        outcome.calls.h
    };
    assert!(5 * calls(Method::Auto) < calls(Method::Abdca));
}

#[test]
fn a_wrong_curvature_is_corrected() {
    for curvature in [1e-4, 1e-2, 1e2, 1e5] {
        let (mut problem, mut x) = (Proximal::new(30, bowl, curvature, L1::new(0.0).unwrap()).unwrap(), [0.0; 30]);
        let outcome = run(precise(Method::Auto), &mut problem, &mut x).0;
        assert!(outcome.stop == Stop::Converged && outcome.calls.h < 1000, "{curvature}: {outcome:?}");
        assert_near(&x, &[1.0; 30], 1e-5);
    }
}

#[test]
fn rounding_in_f_is_not_taken_for_curvature() {
    for offset in [1e6, 1e8, 1e9] {
        let s = |x: &[f64], slope: &mut [f64]| (bowl(x, slope) + offset) - offset;
        let (mut problem, mut x) = (Proximal::new(5, s, 1.0, L1::new(0.0).unwrap()).unwrap(), [0.0; 5]);
        let outcome = run(Solver::builder(Method::Auto).max_iterations(20_000), &mut problem, &mut x).0;
        assert_eq!(outcome.stop, Stop::Converged, "{offset}");
        assert_near(&x, &[1.0; 5], 0.01);
    }
}

#[test]
fn a_steady_fall_is_unbounded_before_rounding_stops_it() {
    let mut problem = isotropic(1, 1.0, |x| -x[0].abs(), |x, _| -x[0].signum());
    assert_eq!(run(Solver::builder(Method::Auto), &mut problem, &mut [2.0]).0.stop, Stop::Unbounded);
}

#[test]
fn an_interrupted_run_ends_no_higher_than_it_began() {
    for (curvature, limit) in [1e-3, 1.0].into_iter().flat_map(|curvature| (1..40).map(move |limit| (curvature, limit)))
    {
        let (mut problem, mut x) = (Proximal::new(30, bowl, curvature, L1::new(0.0).unwrap()).unwrap(), [0.0; 30]);
        let outcome = run(precise(Method::Auto).max_iterations(limit), &mut problem, &mut x).0;
        assert_eq!(outcome.value(), Some(problem.value(&x)));
        assert!(problem.value(&x) <= problem.value(&[0.0; 30]), "{curvature}, {limit}");
    }
}

/// A slow parabola that is finite only at the DCA's own iterates, so that every search fails.
struct Stepping;

impl DcDecomposition for Stepping {
    fn dimension(&self) -> usize {
        1
    }

    fn value(&mut self, x: &[f64]) -> f64 {
        let steps = x[0].ln() / 0.99_f64.ln();
        if (steps - steps.round()).abs() < 1e-6 { x[0] * x[0] / 2.0 } else { f64::INFINITY }
    }

    fn step(&mut self, x: &[f64], added: Quadratic<'_>, direction: &mut [f64]) {
        direction[0] = added.direction(0, x[0], 100.0);
    }
}

#[test]
fn searches_that_never_pay_become_rare() {
    let outcome = run(Solver::builder(Method::Auto), &mut Stepping, &mut [1.0]).0;
    assert!(outcome.stop == Stop::Converged && outcome.iterations > 900, "{outcome:?}");
    assert!((outcome.iterations / 64..=outcome.iterations / 64 + 8).contains(&outcome.searches), "{outcome:?}");
}

/// Rosenbrock's function, with a local step whose curvature is only a guess.
struct Valley(f64);

impl Valley {
    fn gradient(x: &[f64]) -> [f64; 2] {
        [2.0 * (x[0] - 1.0) - 400.0 * x[0] * (x[1] - x[0] * x[0]), 200.0 * (x[1] - x[0] * x[0])]
    }
}

impl DcDecomposition for Valley {
    fn dimension(&self) -> usize {
        2
    }

    fn value(&mut self, x: &[f64]) -> f64 {
        (x[0] - 1.0).powi(2) + 100.0 * (x[1] - x[0] * x[0]).powi(2)
    }

    fn step(&mut self, x: &[f64], added: Quadratic<'_>, direction: &mut [f64]) {
        (0..2).for_each(|j| direction[j] = added.direction(j, Self::gradient(x)[j], 1e4));
    }

    fn local_step(
        &mut self,
        x: &[f64],
        _: Quadratic<'_>,
        scale: f64,
        d: &mut [f64],
        c: &mut [f64],
    ) -> Option<LocalStep> {
        let gradient = Self::gradient(x);
        c.fill(scale * self.0);
        (0..2).for_each(|j| d[j] = -gradient[j] / c[j]);
        Some(LocalStep::gradient(self.value(x), gradient[0].hypot(gradient[1])))
    }
}

#[test]
fn a_gradient_step_descends_whatever_its_curvature() {
    for (curvature, safeguards) in [1e-3, 1.0, 1e3].into_iter().flat_map(|it| [(it, true), (it, false)]) {
        let solver = Solver::builder(Method::Auto).tolerance(1e-9).safeguards(safeguards).build().unwrap();
        let (mut x, mut last) = ([-1.2, 1.0], 24.2);
        let descends = |_: &_, x: &[f64]| {
            let value = Valley(0.0).value(x);
            assert!(value <= last + 1e-12, "{curvature}: {value} after {last}");
            last = value;
            ControlFlow::Continue(())
        };
        let outcome = solver.run_observed(&mut Valley(curvature), &mut x, &mut Workspace::new(), descends).unwrap();
        assert!(outcome.stop == Stop::Converged && outcome.steps < 200, "{curvature}: {outcome:?}");
        assert_near(&x, &[1.0; 2], 1e-5);
    }
}

/// ‖x‖²/2 − |x₀ + … + xₙ₋₁|, with the subgradient 0 at the kink. The origin is critical, and a local maximum along the
/// sum.
fn ridge(dimension: usize) -> impl DcDecomposition {
    let sum = |x: &[f64]| x.iter().sum::<f64>();
    let value = move |x: &[f64]| x.iter().map(|x| x * x / 2.0).sum::<f64>() - sum(x).abs();
    isotropic(dimension, 1.0, value, move |x, j| x[j] - if sum(x) == 0.0 { 0.0 } else { sum(x).signum() })
}

#[test]
fn it_leaves_a_critical_point_that_is_not_d_stationary() {
    for dimension in [1, 3, 100] {
        let end = |settings| run(settings, &mut ridge(dimension), &mut vec![0.0; dimension]).0.value().unwrap();
        assert_eq!([end(precise(Method::Abdca)), end(precise(Method::Auto).escape(false))], [0.0; 2]);
        assert_near(&[end(precise(Method::Auto))], &[-(dimension as f64) / 2.0], 1e-9);
    }
}

#[test]
fn a_kink_in_the_last_of_many_variables_is_found() {
    let s = |x: &[f64], slope: &mut [f64]| {
        slope.copy_from_slice(x);
        slope[499] -= if x[499] > 0.0 { 1.0 } else { 0.0 };
        x.iter().map(|x| x * x / 2.0).sum::<f64>() - x[499].max(0.0)
    };
    let (mut problem, mut x) = (Proximal::new(500, s, 1.0, L1::new(0.25).unwrap()).unwrap(), vec![0.0; 500]);
    let outcome = run(precise(Method::Auto), &mut problem, &mut x).0;
    assert!(outcome.stop == Stop::Converged && outcome.calls.h < 20, "{outcome:?}");
    assert_near(&x[498..], &[0.0, 0.75], 1e-9);
}

#[test]
fn only_the_last_stage_escapes() {
    let (solver, mut ends) = (precise(Method::Auto).build().unwrap(), [f64::NAN; 3]);
    let observer = |iteration: &dc_core::Iteration, x: &[f64]| {
        ends[iteration.stage] = x[0].abs();
        ControlFlow::Continue(())
    };
    solver.run_stages(&mut ridge(1), &mut [0.0], &mut Workspace::new(), 0..3, |_, _| {}, observer).unwrap();
    assert_eq!(ends, [0.0, 0.0, 1.0]);
}

#[test]
fn a_shared_workspace_changes_nothing_and_every_call_is_counted() {
    let (solver, mut workspace) = (precise(Method::Auto).build().unwrap(), Workspace::new());
    let mut solve = |dimension: usize| {
        let (calls, mut x) = (Cell::new(0), vec![0.0; dimension]);
        let s = |x: &[f64], slope: &mut [f64]| {
            calls.set(calls.get() + 1);
            bowl(x, slope)
        };
        let mut problem = Proximal::new(dimension, s, 50.0, L1::new(1e-4).unwrap()).unwrap();
        let outcome = solver.run(&mut problem, &mut x, &mut workspace).unwrap();
        assert_eq!(outcome.calls.h, calls.get());
        (outcome, x)
    };
    let [first, _, again] = [12, 5, 12].map(&mut solve);
    assert_eq!(first, again);
}

#[test]
fn no_variables_and_single_precision() {
    assert_eq!(run(precise(Method::Auto), &mut ridge(0), &mut []).0.stop, Stop::Converged);
    let s = |x: &[f32], slope: &mut [f32]| {
        slope.copy_from_slice(&[x[0] - 3.0, 0.01 * (x[1] + 2.0)]);
        (slope[0] * (x[0] - 3.0) + slope[1] * (x[1] + 2.0)) / 2.0
    };
    let (mut problem, mut x) = (Proximal::new(2, s, 1.0, L1::new(0.01).unwrap()).unwrap(), [0.0; 2]);
    let outcome = Solver::builder(Method::Auto).build().unwrap().run(&mut problem, &mut x, &mut Workspace::new());
    assert_eq!(outcome.unwrap().stop, Stop::Converged);
    assert!((x[0] - 2.99).abs() < 1e-4 && (x[1] + 1.0).abs() < 1e-3, "{x:?}");
}

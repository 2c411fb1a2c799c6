//! The bundle method, on problems whose answers have a closed form.

use std::cell::Cell;
use std::ops::ControlFlow;

use dc_core::{Accuracy, DcDecomposition, Method, Nonsmooth, Quadratic, Solver, Stop, Workspace};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::problems::{METHODS, assert_near, run};
use crate::stops::{all_stop, runs, scalar, zero};

/// `weight` · ‖x − `middle`‖₁.
fn distance_from(middle: &[f64], weight: f64) -> impl Fn(&[f64], &mut [f64]) -> f64 + Copy {
    move |x, slope| {
        slope.iter_mut().zip(x.iter().zip(middle)).for_each(|(slope, (x, a))| *slope = weight * (x - a).signum());
        weight * x.iter().zip(middle).map(|(x, a)| (x - a).abs()).sum::<f64>()
    }
}

#[test]
fn a_sharp_minimum_is_found_at_any_scale() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    for case in 0..200 {
        let (weight, size) = (10f64.powf(random.random_range(-6.0..8.0)), 10f64.powf(random.random_range(-3.0..8.0)));
        let [middle, other, mut x]: [[f64; 6]; 3] =
            [(); 3].map(|()| [(); 6].map(|()| size * random.random_range(-1.0..1.0)));
        let mut problem = Nonsmooth::new(6, distance_from(&middle, weight), distance_from(&other, 0.9 * weight));
        let outcome = run(Solver::builder(METHODS[case % 5]), &mut problem, &mut x).0;
        assert_eq!(outcome.stop, Stop::Converged, "case {case}: {weight}, {size}");
        assert_near(&x, &middle, 1e-6 * size.max(1.0));
    }
}

#[test]
fn a_step_with_an_added_term_is_soft_thresholding() {
    let (x, slopes, curvatures) = ([0.3, 1.0, -2.0, 0.0, 4.0], [1.0, 0.0, -3.0, 2.0, 0.5], [1.0, 30.0, 2.0, 0.5, 7.0]);
    let (mut problem, mut d) = (Nonsmooth::new(5, distance_from(&[0.0; 5], 1.0), zero), [0.0; 5]);
    let (mut z, mut shifted) = (x, slopes);
    // Each step is inexact, so the same subproblem is continued from where the last one ended.
    for _ in 0..12 {
        problem.step_with_report(&z, Quadratic::new(&shifted, &curvatures), Accuracy::Full, &mut d);
        (0..5).for_each(|j| (z[j], shifted[j]) = (z[j] + d[j], shifted[j] + curvatures[j] * d[j]));
    }
    let shrink = |v: f64, by: f64| v.signum() * (v.abs() - by).max(0.0);
    assert_near(&z, &[0, 1, 2, 3, 4].map(|j| shrink(x[j] - slopes[j] / curvatures[j], 1.0 / curvatures[j])), 1e-5);
}

#[test]
fn each_way_of_going_wrong_has_its_stop() {
    all_stop(|| Nonsmooth::new(1, scalar(|x| (x * x, -2.0 * x)), zero), [3.0], Stop::SubproblemFailed);
    all_stop(|| Nonsmooth::new(1, scalar(|x| (-x * x, -2.0 * x)), zero), [3.0], Stop::SubproblemFailed);
    all_stop(|| Nonsmooth::new(1, scalar(|_| (f64::NAN, 0.0)), zero), [3.0], Stop::NotFinite);
    all_stop(|| Nonsmooth::new(1, zero, scalar(|x| (x, f64::NAN))), [3.0], Stop::NotFinite);
    let walled = scalar(|x| if x < 2.0 { (f64::NAN, f64::NAN) } else { (x, 1.0) });
    all_stop(|| Nonsmooth::new(1, walled, zero), [3.0], Stop::NotFinite);
    let absolute = |weight: f64| scalar(move |x| (weight * x.abs(), weight * x.signum()));
    all_stop(|| Nonsmooth::new(1, absolute(1.0), absolute(2.0)), [3.0], Stop::Unbounded);
    all_stop(|| Nonsmooth::new(1, absolute(1.0), scalar(|x| (x * x, 2.0 * x))), [3.0], Stop::Unbounded);
}

#[test]
fn a_minimum_inside_the_domain_is_found_past_trials_outside_it() {
    let barrier = scalar(|x| (10.0 * x - x.ln(), 10.0 - 1.0 / x));
    for (outcome, [x]) in runs(|| Nonsmooth::new(1, barrier, zero), [50.0]) {
        assert!(outcome.stop == Stop::Converged && (x - 0.1).abs() < 1e-5, "{outcome:?} at {x}");
    }
}

#[test]
fn large_terms_do_not_cause_a_false_convergence() {
    for (weight, method) in [1e4, 1e9, 1e10].into_iter().flat_map(|weight| METHODS.map(|method| (weight, method))) {
        // An exact penalty for the unit ball, on which x₀ is least at −1.
        let g = |x: &[f64], slope: &mut [f64]| {
            let excess = x.iter().map(|x| x * x).sum::<f64>() - 1.0;
            slope.iter_mut().zip(x).for_each(|(slope, x)| *slope = if excess > 0.0 { 2.0 * weight * x } else { 0.0 });
            slope[0] += 1.0;
            x[0] + weight * excess.max(0.0)
        };
        let mut x = [0.7, -2.0, 0.3, 1.1];
        let outcome = run(Solver::builder(method).escape(false), &mut Nonsmooth::new(4, g, zero), &mut x).0;
        assert!(
            if outcome.stop == Stop::Converged { x[0] < -0.999 } else { weight > 1e4 },
            "{weight}, {outcome:?}: {x:?}"
        );
    }
    for (outcome, [x, _]) in runs(|| Nonsmooth::new(2, distance_from(&[1e14, 5.0], 1.0), zero), [0.0; 2]) {
        assert!(outcome.stop != Stop::Converged || (x - 1e14).abs() < 10.0, "{outcome:?} at {x}");
    }
}

#[test]
fn a_tolerance_of_zero_ends() {
    let settings = Solver::builder(Method::Auto).tolerance(0.0).max_iterations(200);
    let outcome = run(settings, &mut Nonsmooth::new(3, distance_from(&[0.0; 3], 1.0), zero), &mut [1.0, -2.0, 0.5]).0;
    assert!(outcome.stop == Stop::Converged && outcome.value() < Some(1e-12), "{outcome:?}");
}

#[test]
fn cuts_do_not_outlive_their_stage() {
    let middle = Cell::new(0.0);
    let g =
        scalar(|x| ((x - middle.get()).abs().max(2.0 * (x - middle.get())), if x > middle.get() { 2.0 } else { -1.0 }));
    let (solver, mut x) = (Solver::builder(Method::Dca).build().unwrap(), [5.0]);
    let (enter, observer) = (|_: &mut _, stage| middle.set(stage), |_: &_, _: &_| ControlFlow::Continue(()));
    let stages = [1.0, 2.0, -3.0];
    solver.run_stages(&mut Nonsmooth::new(1, g, zero), &mut x, &mut Workspace::new(), stages, enter, observer).unwrap();
    assert_near(&x, &[-3.0], 1e-9);
}

#[test]
fn a_used_workspace_allocates_nothing_and_a_used_problem_repeats_itself() {
    let middle = [1.0, -2.0, 0.5];
    let mut problem = Nonsmooth::new(3, distance_from(&middle, 2.0), distance_from(&[0.0; 3], 1.0));
    let (solver, mut workspace) = (Solver::builder(Method::Auto).build().unwrap(), Workspace::new());
    let mut solve = || solver.run(&mut problem, &mut [10.0; 3], &mut workspace).unwrap();
    let first = solve();
    assert_eq!(allocation_counter::measure(|| assert_eq!(solve(), first)).count_total, 0);
}

#[test]
fn no_variables_and_single_precision() {
    all_stop(|| Nonsmooth::new(0, zero, zero), [], Stop::Converged);
    let g = |x: &[f32], slope: &mut [f32]| {
        slope.copy_from_slice(&[2.0 * (x[0] - 1.0).signum(), 2.0 * x[1] + (x[1] - 0.25).signum()]);
        2.0 * (x[0] - 1.0).abs() + x[1] * x[1] + (x[1] - 0.25).abs()
    };
    let h = |x: &[f32], slope: &mut [f32]| {
        slope.copy_from_slice(&[x[0].signum(), 0.0]);
        x[0].abs()
    };
    for method in METHODS {
        let (solver, mut x) = (Solver::builder(method).build().unwrap(), [-7.0, 4.0]);
        let outcome = solver.run(&mut Nonsmooth::new(2, g, h), &mut x, &mut Workspace::new()).unwrap();
        assert!(outcome.stop == Stop::Converged && (x[0] - 1.0).hypot(x[1] - 0.25) < 1e-4, "{outcome:?} at {x:?}");
    }
}

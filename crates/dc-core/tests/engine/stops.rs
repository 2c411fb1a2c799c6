//! `Converged` means critical, and every other ending has its own stop.

use std::cell::Cell;

use dc_core::{DcDecomposition, Difference, L1, Outcome, Proximal, Quadratic, Solver, Stop, Workspace};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::problems::METHODS;

/// A function of one variable, from its value and its slope.
pub(crate) fn scalar(f: impl Fn(f64) -> (f64, f64) + Copy) -> impl Fn(&[f64], &mut [f64]) -> f64 + Copy {
    move |x, slope| {
        let value;
        (value, slope[0]) = f(x[0]);
        value
    }
}

pub(crate) fn zero(_: &[f64], slope: &mut [f64]) -> f64 {
    slope.fill(0.0);
    0.0
}

/// Each method's outcome and last point.
pub(crate) fn runs<P: DcDecomposition, const N: usize>(
    problem: impl Fn() -> P,
    start: [f64; N],
) -> [(Outcome, [f64; N]); 5] {
    METHODS.map(|method| {
        let mut x = start;
        (Solver::builder(method).build().unwrap().run(&mut problem(), &mut x, &mut Workspace::new()).unwrap(), x)
    })
}

#[track_caller]
pub(crate) fn all_stop<P: DcDecomposition, const N: usize>(problem: impl Fn() -> P, start: [f64; N], expected: Stop) {
    assert_eq!(runs(problem, start).map(|run| run.0.stop), [expected; 5]);
}

#[test]
fn a_huge_slope_is_descended() {
    let (g, h) = (scalar(|x| (x.cosh(), x.sinh())), scalar(|x| (x * x, 2.0 * x)));
    for (outcome, [x]) in runs(|| Difference::new(1, g, h), [600.0]) {
        assert!(outcome.stop == Stop::Converged && (x.sinh() - 2.0 * x).abs() < 1e-4, "{outcome:?} at {x}");
        assert_eq!(outcome.value(), Some(x.cosh() - x * x));
    }
}

#[test]
fn a_stiff_axis_does_not_hide_a_soft_one() {
    let g = |x: &[f64], slope: &mut [f64]| {
        slope.copy_from_slice(&[1e8 * x[0], x[1]]);
        (1e8 * x[0] * x[0] + x[1] * x[1]) / 2.0
    };
    for (outcome, [x, y]) in runs(|| Difference::new(2, g, zero), [1e-7, 0.01]) {
        assert!(outcome.stop == Stop::Converged && x.abs() < 1e-12 && y.abs() < 1e-8, "{outcome:?} at {x}, {y}");
    }
}

#[test]
fn a_nan_in_the_way_is_reported() {
    let g = scalar(|x| if x < 2.0 { (f64::NAN, f64::NAN) } else { (x * x, 2.0 * x) });
    all_stop(|| Difference::new(1, g, zero), [3.0], Stop::NotFinite);
}

#[test]
fn a_subproblem_that_cannot_be_solved_is_reported() {
    all_stop(|| Difference::new(1, scalar(|x| (x * x, -2.0 * x)), zero), [3.0], Stop::SubproblemFailed);
    all_stop(|| Difference::new(1, zero, scalar(|x| (x, 1.0))), [3.0], Stop::SubproblemFailed);
}

#[test]
fn a_kink_of_g_needs_a_proximal_step() {
    let smooth = |x: &[f64], slope: &mut [f64]| {
        slope.copy_from_slice(&[x[0] - 2.5, x[1]]);
        (x[0] * x[0] + x[1] * x[1]) / 2.0 - 2.5 * x[0]
    };
    for (outcome, [x, y]) in runs(|| Proximal::new(2, smooth, 2.0, L1::new(1.0).unwrap()).unwrap(), [0.5, 1.0]) {
        assert!(outcome.stop == Stop::Converged && (x - 1.5).hypot(y) < 1e-5, "{outcome:?} at {x}, {y}");
    }
    let g = |x: &[f64], slope: &mut [f64]| {
        slope.copy_from_slice(&[2.0 * x[0] + x[0].signum() - 2.5, 2.0 * x[1] + x[1].signum()]);
        x[0] * x[0] + x[1] * x[1] + x[0].abs() + x[1].abs() - 2.5 * x[0]
    };
    let h = |x: &[f64], slope: &mut [f64]| {
        slope.copy_from_slice(x);
        (x[0] * x[0] + x[1] * x[1]) / 2.0
    };
    all_stop(|| Difference::new(2, g, h), [0.5, 1.0], Stop::SubproblemFailed);
}

#[test]
fn a_rise_and_an_endless_fall_have_their_own_stops() {
    let none = || L1::new(0.0).unwrap();
    // `Auto` corrects a curvature that is too small, but no curvature mends a wrong gradient.
    let steep = runs(|| Proximal::new(1, scalar(|x| (5.0 * x * x, 10.0 * x)), 1.0, none()).unwrap(), [1.0]);
    assert_eq!(steep.map(|run| run.0.stop), [Stop::Ascent, Stop::Ascent, Stop::Ascent, Stop::Ascent, Stop::Converged]);
    assert!(steep[4].1[0].abs() < 1e-6);
    all_stop(|| Proximal::new(1, scalar(|x| (x * x, -2.0 * x)), 2.0, none()).unwrap(), [1.0], Stop::Ascent);
    all_stop(|| Proximal::new(1, scalar(|x| (-x * x, -2.0 * x)), 1.0, none()).unwrap(), [1.0], Stop::Unbounded);
    all_stop(|| Proximal::new(1, scalar(|x| (x, 1.0)), 1.0, none()).unwrap(), [1.0], Stop::Unbounded);
}

/// (x − 1)²/2 with a g of this curvature, as a caller would write it: with the three required methods only.
struct Damped(f64);

impl DcDecomposition for Damped {
    fn dimension(&self) -> usize {
        1
    }

    fn value(&mut self, x: &[f64]) -> f64 {
        (x[0] - 1.0).powi(2) / 2.0
    }

    fn step(&mut self, x: &[f64], added: Quadratic<'_>, direction: &mut [f64]) {
        direction[0] = added.direction(0, x[0] - 1.0, self.0);
    }
}

#[test]
fn a_step_that_is_scaled_away_is_no_convergence() {
    for curvature in [1.0, 1e3, 1e7, 1e12, 1e20] {
        for (outcome, [x]) in runs(|| Damped(curvature), [3.0]) {
            assert_eq!(outcome.stop == Stop::Converged, (x - 1.0).abs() < 2e-4, "{curvature}: {outcome:?} at {x}");
        }
    }
}

#[test]
fn the_counts_are_true_and_the_trace_has_every_value() {
    for method in METHODS {
        let calls = [Cell::new(0), Cell::new(0)];
        let count = |index: usize, value: (f64, f64)| {
            calls[index].update(|count| count + 1);
            value
        };
        let (g, h) = (scalar(|x| count(0, (x.powi(4), 4.0 * x.powi(3)))), scalar(|x| count(1, (x * x, 2.0 * x))));
        let (solver, mut workspace) = (Solver::builder(method).trace(true).build().unwrap(), Workspace::new());
        let outcome = solver.run(&mut Difference::new(1, g, h), &mut [3.0], &mut workspace).unwrap();
        assert_eq!([outcome.calls.g, outcome.calls.h], calls.each_ref().map(Cell::get));
        let values: Vec<f64> = workspace.trace().iter().map(|iteration| iteration.value.unwrap()).collect();
        assert!(values.is_sorted_by(|a, b| a + 1e-15 >= *b) && (values[values.len() - 1] + 0.25).abs() < 1e-10);
    }
}

/// g = Σ cⱼ(xⱼ − aⱼ)²/2 and h = Σ cⱼ·log cosh(xⱼ/s)·s²/2, at any scale of f and of x and any condition number.
#[test]
fn wherever_a_run_converges_the_gradient_is_small() {
    let (mut random, mut converged) = (Xoshiro256PlusPlus::seed_from_u64(17), 0);
    for case in 0..500 {
        let mut power = |low: f64, high: f64| 10f64.powf(random.random_range(low..high));
        let (scale, size, condition) = (power(-4.0, 6.0), power(-3.0, 3.0), power(0.0, 9.0));
        let curvatures: [f64; 4] = std::array::from_fn(|j| scale * condition.powf(j as f64 / 3.0 - 0.5));
        let [middle, mut x]: [[f64; 4]; 2] = [(); 2].map(|()| [(); 4].map(|()| size * random.random_range(-3.0..3.0)));
        let g = |x: &[f64], slope: &mut [f64]| {
            (0..4).for_each(|j| slope[j] = curvatures[j] * (x[j] - middle[j]));
            (0..4).map(|j| slope[j] * (x[j] - middle[j]) / 2.0).sum()
        };
        let h = |x: &[f64], slope: &mut [f64]| {
            (0..4).for_each(|j| slope[j] = curvatures[j] * size * (x[j] / size).tanh() / 2.0);
            (0..4).map(|j| curvatures[j] * size * size * (x[j] / size).cosh().ln() / 2.0).sum()
        };
        let s = |x: &[f64], slope: &mut [f64]| {
            let mut tangent = [0.0; 4];
            let value: f64 = g(x, slope) - h(x, &mut tangent);
            slope.iter_mut().zip(tangent).for_each(|(slope, tangent)| *slope -= tangent);
            value
        };
        let solver = Solver::builder(METHODS[case / 2 % 5]).max_iterations(3000).build().unwrap();
        let outcome = match case % 2 {
            0 => solver.run(&mut Difference::new(4, g, h), &mut x, &mut Workspace::new()),
            _ => solver.run(
                &mut Proximal::new(4, s, curvatures[3], L1::new(0.0).unwrap()).unwrap(),
                &mut x,
                &mut Workspace::new(),
            ),
        };
        if outcome.unwrap().stop == Stop::Converged {
            let mut gradient = [0.0; 4];
            s(&x, &mut gradient);
            // The default tolerance, or what a hundred roundings of x do to the stiffest axis.
            let allowed = f64::max(2e-4, 100.0 * f64::EPSILON * 4.0 * size * curvatures[3]);
            assert!(gradient.iter().all(|slope| slope.abs() <= allowed), "case {case}: {gradient:?} above {allowed}");
            converged += 1;
        }
    }
    assert!(converged >= 250, "only {converged} runs converged");
}

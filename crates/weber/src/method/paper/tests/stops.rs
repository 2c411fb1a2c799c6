//! Runs that end early, and runs that are refused.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use dc_core::{DcDecomposition, Quadratic};
use gauges::{Euclidean, Gauge};
use penalty::Ball;

use super::{assert_near, uniform};
use crate::control::Control;
use crate::method::paper::{Decomposition, Merit, Settings};
use crate::space::distance;
use crate::{Error, Method, Problem, Solver, Status, Unit};

/// l2 as a user would define it. One of its three functions answers NaN on one call.
#[derive(Debug)]
struct Faulty {
    function: &'static str,
    calls_left: AtomicUsize,
}

impl Faulty {
    fn fault(&self, function: &str) -> f64 {
        if function == self.function && self.calls_left.fetch_sub(1, Ordering::Relaxed) == 0 { f64::NAN } else { 0.0 }
    }
}

impl Gauge for Faulty {
    fn value(&self, v: &[f64]) -> f64 {
        Euclidean.value(v) + self.fault("value")
    }

    fn subgradient(&self, v: &[f64], out: &mut [f64]) {
        Euclidean.subgradient(v, out);
        out[0] += self.fault("subgradient");
    }

    fn project_polar(&self, y: &[f64], out: &mut [f64]) {
        Euclidean.project_polar(y, out);
        out[0] += self.fault("project_polar");
    }

    fn radius(&self, _dimension: usize) -> f64 {
        1.0
    }

    fn polar_radius(&self, _dimension: usize) -> f64 {
        1.0
    }
}

fn with_fault(function: &'static str) -> Problem {
    Problem::builder(uniform(30, 2, 5), 2).gauge(Faulty { function, calls_left: 500.into() }).build().unwrap()
}

const START: [[f64; 2]; 2] = [[0.0, 0.0], [1.0, 1.0]];

#[test]
fn a_users_gauge_descends_like_the_tuned_one() {
    let tuned = Problem::builder(uniform(30, 2, 5), 2).build().unwrap();
    for method in [Method::Dca, Method::Bdca, Method::Abdca, Method::AbdcaSkip, Method::Auto] {
        let [own, tuned] = [&with_fault("none"), &tuned].map(|p| Solver::new().method(method).init(START).solve(p));
        let (own, tuned) = (own.unwrap(), tuned.unwrap());
        assert_eq!(own.status(), Status::Converged);
        assert_near(own.objective(), tuned.objective(), 1e-7, method);
    }
}

#[test]
fn nan_from_a_users_gauge_ends_the_run_on_finite_centres() {
    let start = crate::check(&with_fault("none"), START).unwrap().objective();
    for function in ["value", "subgradient", "project_polar"] {
        let solution = Solver::new().method(Method::Dca).init(START).solve(&with_fault(function)).unwrap();
        assert_eq!(solution.status(), Status::NotFinite, "{function}");
        assert!(solution.iterations() < 20 && solution.objective() < start, "{function}");
    }
}

#[test]
fn each_limit_gives_its_status_and_feasible_centres() {
    let problem = Problem::builder(uniform(200, 2, 6), 2).inside(Ball::new([0.5, 0.5], 0.1).unwrap()).build().unwrap();
    let solver = Solver::new().method(Method::Dca).init(START);
    let limited = [
        (solver.clone().max_iterations(0), Status::IterationLimit, 0),
        (solver.clone().max_iterations(150), Status::IterationLimit, 150),
        (solver.clone().time_limit(Duration::ZERO), Status::TimeLimit, 0),
        (solver.observer(|_| ControlFlow::Break(())), Status::Cancelled, 0),
    ];
    for (solver, status, steps) in limited {
        let solution = solver.solve(&problem).unwrap();
        assert_eq!((solution.status(), solution.iterations()), (status, steps));
        assert!(solution.centers().iter().all(|x| distance(x, &[0.5, 0.5]) <= 0.1 + 1e-15));
    }
}

#[test]
fn cancelling_within_a_stage_keeps_its_progress() {
    let problem = Problem::builder(uniform(200, 2, 6), 2).build().unwrap();
    let (start, calls) = (crate::check(&problem, START).unwrap().objective(), AtomicUsize::new(0));
    let observer = move |progress: &crate::Progress| {
        assert_near(progress.objective.unwrap(), start, 1e-10, "progress");
        // It outlasts the interval between calls, so it is called before the stage and after every step.
        std::thread::sleep(Duration::from_millis(50));
        if calls.fetch_add(1, Ordering::Relaxed) < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let solution = Solver::new().method(Method::Dca).init(START).observer(observer).solve(&problem).unwrap();
    assert_eq!((solution.status(), solution.iterations()), (Status::Cancelled, 3));
    assert!(solution.objective() < start);
}

#[test]
fn a_stop_cuts_a_long_pass_short_but_not_the_objective() {
    let points = uniform(40_000, 2, 7);
    let (problem, x) = (Problem::builder(&points, 10).build().unwrap(), points[..10].concat());
    let control = Control::new(10, Some(Duration::ZERO), None);
    let mut stopped = Decomposition::controlled(&problem, Merit::Smoothed, Some(&control)).unwrap();
    let mut direction = x.clone();
    stopped.step(&x, Quadratic::zero(), &mut direction);
    assert!(direction[0].is_nan());
    assert_near(stopped.objective(&x), Decomposition::new(&problem).unwrap().objective(&x), 1e-9, "objective");
}

#[test]
fn a_wrong_setting_is_named() {
    let problem = Problem::builder(uniform(9, 2, 8), 2).build().unwrap();
    let preset = Settings::preset(dc_core::Method::Abdca).max_iterations(0);
    let wrong = [
        (preset.smoothing(0.0), "smoothing"),
        (preset.smoothing_decay(1.0), "smoothing decay"),
        (preset.final_smoothing(2.0), "final smoothing"),
        (preset.penalty(f64::NAN), "penalty"),
        (preset.penalty_growth(1.0), "penalty growth"),
        (preset.final_penalty(0.5), "final penalty"),
        (preset.tolerance(-1.0), "tolerance"),
        (preset.backtracking(1.5), "backtracking"),
    ];
    for (settings, expected) in wrong {
        assert!(matches!(settings.descend(&problem, START), Err(Error::Setting { name, .. }) if name == expected));
    }
}

#[test]
fn a_start_or_a_problem_that_does_not_fit_is_refused() {
    let (settings, builder) = (Settings::new(dc_core::Method::Dca), Problem::builder(uniform(9, 2, 8), 2));
    let problem = builder.clone().build().unwrap();
    assert!(matches!(settings.descend(&problem, &START[..1]), Err(Error::Length { expected: 2, found: 1, .. })));
    assert!(matches!(settings.descend(&problem, [[0.0; 3]; 2]), Err(Error::Dimension { .. })));
    assert!(matches!(settings.descend(&problem, [[f64::NAN; 2]; 2]), Err(Error::Coordinate { .. })));
    let globe = builder.geographic(Unit::Kilometers).build().unwrap();
    assert!(matches!(settings.descend(&globe, START), Err(Error::NeedsPlane { .. })));
}

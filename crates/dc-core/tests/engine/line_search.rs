//! The accepted steps, against sequences worked out by hand.

use dc_core::{DcDecomposition, Method, Quadratic, Solver, SolverBuilder, Stop, Workspace};

use crate::problems::{assert_near, isotropic, run, slow_parabola};

fn boosts(settings: SolverBuilder, mut problem: impl DcDecomposition, iterations: u64) -> Vec<f64> {
    let (_, workspace) = run(settings.max_iterations(iterations).trace(true), &mut problem, &mut [1.0]);
    workspace.trace().iter().map(|iteration| iteration.boost).collect()
}

/// The slow parabola, searched on a merit that no step can lower.
struct Flat<P>(P);

impl<P: DcDecomposition> DcDecomposition for Flat<P> {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn value(&mut self, x: &[f64]) -> f64 {
        self.0.value(x)
    }

    fn step(&mut self, x: &[f64], added: Quadratic<'_>, direction: &mut [f64]) {
        self.0.step(x, added, direction);
    }

    fn merit(&mut self, _x: &[f64]) -> f64 {
        0.0
    }
}

// On the slow parabola a step passes the test exactly when λ ≤ 198/(1 + 2α), which is 180.

#[test]
fn the_plain_dca_never_searches_and_the_bdca_always_starts_from_the_same_trial() {
    assert_eq!(boosts(Solver::builder(Method::Dca), slow_parabola(), 3), [0.0; 3]);
    let settings = Solver::builder(Method::Bdca).backtracking(0.5);
    assert_eq!(boosts(settings.trial_step(179.0), slow_parabola(), 3), [179.0; 3]);
    assert_eq!(boosts(settings.trial_step(181.0), slow_parabola(), 3), [90.5; 3]);
}

#[test]
fn the_adaptive_trial_grows_after_two_first_trials_pass() {
    let settings = Solver::builder(Method::Abdca).backtracking(0.125).trial_step(16.0);
    let expected = [16.0, 16.0, 32.0, 64.0, 128.0, 32.0, 32.0, 32.0, 64.0];
    assert_eq!(boosts(settings, slow_parabola(), 9), expected);
}

#[test]
fn a_short_step_skips_searches_and_resumes_just_above_the_threshold() {
    let settings = Solver::builder(Method::AbdcaSkip).trial_step(0.5).skip_below(1.0).skip_iterations(3);
    assert_eq!(boosts(settings, slow_parabola(), 7), [0.5, 0.0, 0.0, 0.0, 2.0, 2.0, 4.0]);
}

#[test]
fn a_failed_search_is_bounded_and_keeps_the_dca_point() {
    let settings = Solver::builder(Method::Bdca).backtracking(0.5).min_step(0.1).max_iterations(5);
    let mut x = [1.0];
    let (outcome, _) = run(settings, &mut Flat(slow_parabola()), &mut x);
    assert_near(&x, &[0.99f64.powi(5)], 1e-15);
    // The DCA point, then λ = 1, 1/2, 1/4 and 1/8.
    assert_eq!((outcome.searches, outcome.evaluations), (5, 25));
}

#[test]
fn a_trial_outside_the_domain_is_rejected() {
    let problem = isotropic(1, 100.0, |x| if x[0] < 0.0 { f64::NAN } else { x[0] * x[0] / 2.0 }, |x, _| x[0]);
    let settings = Solver::builder(Method::Bdca).backtracking(0.5).trial_step(128.0);
    assert_eq!(boosts(settings, problem, 2), [64.0; 2]);
}

#[test]
fn a_problem_unbounded_below_ends_at_a_finite_point() {
    let mut x = [1.0];
    let (outcome, _) =
        run(Solver::builder(Method::Abdca), &mut isotropic(1, 1.0, |x| -x[0] * x[0], |x, _| -2.0 * x[0]), &mut x);
    assert_eq!(outcome.stop, Stop::Unbounded);
    assert!(x[0].is_finite());
}

#[test]
fn each_stage_starts_from_the_first_trial_step() {
    let solver = Solver::builder(Method::Abdca).max_stage_iterations(4).trace(true).build().unwrap();
    let mut workspace = Workspace::new();
    let go_on = |_: &_, _: &_| std::ops::ControlFlow::Continue(());
    solver.run_stages(&mut slow_parabola(), &mut [1.0], &mut workspace, 0..2, |_, _| {}, go_on).unwrap();
    let trace: Vec<_> = workspace.trace().iter().map(|iteration| (iteration.stage, iteration.boost)).collect();
    assert_eq!(trace, [(0, 1.0), (0, 1.0), (0, 2.0), (0, 4.0), (1, 1.0), (1, 1.0), (1, 2.0), (1, 4.0)]);
}

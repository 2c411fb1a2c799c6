//! Exact steps by projection, and the penalty at strengths that do not suit it.

use std::ops::ControlFlow;

use penalty::dc_core::{DcDecomposition, Difference, Method, Solver, Stop, Workspace, laws};
use penalty::{Ball, Bounds, ConvexSet, Error, Penalized, Projected};

use crate::assert_near;

const METHODS: [Method; 5] = [Method::Dca, Method::Bdca, Method::Abdca, Method::AbdcaSkip, Method::Auto];

fn disc() -> Ball {
    Ball::new([3.0, 4.0], 1.0).unwrap()
}

/// `sign` · ‖x‖²/2.
fn square(sign: f64) -> impl Fn(&[f64], &mut [f64]) -> f64 + Copy {
    move |x, slope| {
        slope.iter_mut().zip(x).for_each(|(slope, x)| *slope = sign * x);
        sign * crate::dot(x, x) / 2.0
    }
}

#[test]
fn every_point_of_a_run_is_feasible() {
    for method in METHODS {
        let problem = Projected::new(4, square(-1.0), 5.0).unwrap().inside(0, disc()).unwrap();
        let mut problem = problem.inside(2, Bounds::new([-1.0, -2.0], [3.0, 1.0]).unwrap()).unwrap();
        let (solver, mut x) = (Solver::builder(method).tolerance(1e-10).build().unwrap(), [9.0, -9.0, 0.5, -0.5]);
        let watch = |_: &_, x: &[f64]| {
            assert!(disc().distance(&x[..2]) < 1e-14 && x[2] <= 3.0 && x[3] >= -2.0, "{x:?}");
            ControlFlow::Continue(())
        };
        assert_eq!(
            solver.run_observed(&mut problem, &mut x, &mut Workspace::new(), watch).unwrap().stop,
            Stop::Converged
        );
        assert_near(&x, &[3.6, 4.8, 3.0, -2.0], 1e-8);
        assert!((problem.value(&x) + 24.5).abs() < 1e-9);
        laws::check_step(&mut problem, &[3.0, 4.0, 0.0, 0.0], 2.0).unwrap();
    }
}

#[test]
fn blocks_may_not_overlap() {
    let problem = Projected::new(3, square(1.0), 1.0).unwrap().inside(0, disc()).unwrap();
    assert!(matches!(problem.inside(1, disc()), Err(Error::Overlap { .. })));
    assert!(matches!(Projected::new(3, square(1.0), 0.0), Err(Error::Curvature(_))));
}

#[test]
fn a_penalty_converges_only_at_the_answer() {
    for (method, strength) in METHODS.into_iter().flat_map(|method| [1.0, 1e3, 1e7, 1e14].map(|it| (method, it))) {
        let mut problem = Penalized::new(Difference::new(2, square(0.0), square(1.0))).inside(0, disc()).unwrap();
        problem.set_strength(strength).unwrap();
        let mut x = [3.0, 3.0];
        let stop =
            Solver::builder(method).build().unwrap().run(&mut problem, &mut x, &mut Workspace::new()).unwrap().stop;
        match stop {
            Stop::Converged => assert_near(&x, &[3.6, 4.8], 10.0 / strength + 1e-4),
            Stop::Unbounded => assert_eq!(strength, 1.0),
            _ => assert!(
                strength >= 1e7 && matches!(stop, Stop::Stalled | Stop::IterationLimit),
                "{stop:?} at {strength}"
            ),
        }
    }
}

//! Nonconvex sets: their projections by enumeration and closed forms, and runs that use them.

use std::ops::ControlFlow;
use std::sync::Arc;

use penalty::dc_core::{DcDecomposition, Difference, Method, Solver, Stop, Workspace, laws};
use penalty::{Error, FiniteSet, NonconvexSet, OutsideBall, Penalized, Projected, Sparse, Sphere};

use crate::{Frame, assert_near, dot, step};

const METHODS: [Method; 5] = [Method::Dca, Method::Bdca, Method::Abdca, Method::AbdcaSkip, Method::Auto];

fn project(set: &impl NonconvexSet, x: &[f64]) -> Vec<f64> {
    let mut out = vec![f64::NAN; x.len()];
    set.project(x, &mut out);
    out
}

fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    dot(&step(a, -1.0, b), &step(a, -1.0, b))
}

#[test]
fn spheres_and_outsides_project_along_the_radius() {
    let (sphere, outside) = (Sphere::new([1.0, 2.0], 5.0).unwrap(), OutsideBall::new([1.0, 2.0], 5.0).unwrap());
    for (x, nearest) in [([1.75, 3.0], [4.0, 6.0]), ([1.0, 2.0], [6.0, 2.0]), ([1.0, -3.0], [1.0, -3.0])] {
        assert_eq!([project(&sphere, &x), project(&outside, &x)], [nearest; 2]);
    }
    assert_eq!([project(&sphere, &[7.0, 10.0]), project(&outside, &[7.0, 10.0])], [[4.0, 6.0], [7.0, 10.0]]);
    assert_eq!([sphere.distance(&[1.0, 2.0]), outside.distance(&[1.0, 4.0])], [5.0, 3.0]);
    for size in [5e-324, 1e-200, f64::MAX] {
        assert_near(&project(&Sphere::new([0.0; 2], 2.0_f64.sqrt()).unwrap(), &[size, -size]), &[1.0, -1.0], 1e-15);
    }
    assert_eq!(Sphere::new([0.0_f32; 2], 1.0).unwrap().distance(&[3.0, 4.0]), 4.0);
}

#[test]
fn a_finite_set_gives_its_first_nearest_point() {
    let [mut frame, ..] = Frame::all(0, 3);
    let mut lattice = || frame.point(3.0).iter().map(|x| x.round()).collect::<Vec<_>>();
    let points: Vec<Vec<f64>> = (0..20).map(|_| lattice()).collect();
    let set = FiniteSet::new(&points).unwrap();
    for x in (0..500).map(|_| lattice()) {
        let first = points.iter().min_by(|p, q| squared_distance(p, &x).total_cmp(&squared_distance(q, &x)));
        assert_eq!(Some(&project(&set, &x)), first);
    }
    assert_eq!(project(&FiniteSet::new([[0.0], [1.0]]).unwrap(), &[1e200]), [1.0]);
}

#[test]
fn hard_thresholding_keeps_the_first_best_support() {
    let [mut frame, ..] = Frame::all(0, 7);
    for nonzeros in (0..=7).cycle().take(400) {
        let x: Vec<f64> = frame.point(3.0).iter().map(|x| x.round()).collect();
        // In descending order, the masks prefer early entries.
        let masks = (0..128_u32).rev().filter(|mask| mask.count_ones() == nonzeros);
        let kept = masks.map(|mask| (0..7).map(|j| x[j] * f64::from(mask >> (6 - j) & 1)).collect::<Vec<_>>());
        let best = kept.min_by(|p, q| squared_distance(p, &x).total_cmp(&squared_distance(q, &x)));
        assert_eq!(Some(project(&Sparse::new(7, nonzeros as usize).unwrap(), &x)), best);
    }
}

fn sets() -> [Arc<dyn NonconvexSet>; 4] {
    [
        Arc::new(Sphere::new([0.0; 3], 2.0).unwrap()),
        Arc::new(OutsideBall::new([0.0; 3], 2.0).unwrap()),
        Arc::new(FiniteSet::new([[5.0, 0.0, 0.0], [0.0, 1.0, 1.0], [0.0, -3.0, 0.0]]).unwrap()),
        Arc::new(Sparse::new(3, 1).unwrap()),
    ]
}

/// ‖x − a‖²/2 with a = (0, 0.6, 0.8).
fn pull(x: &[f64], slope: &mut [f64]) -> f64 {
    slope.copy_from_slice(&step(x, -1.0, &[0.0, 0.6, 0.8]));
    dot(slope, slope) / 2.0
}

/// The point of each set that is nearest to a.
const NEAREST: [[f64; 3]; 4] = [[0.0, 1.2, 1.6], [0.0, 1.2, 1.6], [0.0, 1.0, 1.0], [0.0, 0.0, 0.8]];

/// Runs from `x`, and checks that the value never rises and that `each` accepts every iterate.
fn descend(problem: &mut (impl DcDecomposition + Clone), method: Method, x: &mut [f64], each: impl Fn(&[f64])) {
    let (mut copy, mut last) = (problem.clone(), f64::INFINITY);
    let watch = |_: &_, x: &[f64]| {
        let value = copy.value(x);
        assert!(value <= last + 1e-14, "{value} follows {last}");
        last = value;
        each(x);
        ControlFlow::Continue(())
    };
    let solver = Solver::builder(method).tolerance(1e-11).build().unwrap();
    assert_eq!(solver.run_observed(problem, x, &mut Workspace::new(), watch).unwrap().stop, Stop::Converged);
}

#[test]
fn a_penalty_descends_to_its_closed_form_even_from_a_tie() {
    let zero = |_: &[f64], slope: &mut [f64]| {
        slope.fill(0.0);
        0.0
    };
    for (set, nearest) in sets().into_iter().zip(NEAREST) {
        for method in METHODS {
            let mut problem = Penalized::new(Difference::new(3, pull, zero)).inside_nonconvex(0, set.clone()).unwrap();
            let mut x = [0.0; 3];
            for strength in [0.1, 1.0, 9.0] {
                problem.set_strength(strength).unwrap();
                descend(&mut problem, method, &mut x, |_| {});
                let expected = step(&nearest, 1.0 / (1.0 + strength), &step(&[0.0, 0.6, 0.8], -1.0, &nearest));
                assert_near(&x, &expected, 1e-6);
            }
            laws::check_step(&mut problem, &[0.3, 0.1, -0.2], 2.0).unwrap();
        }
    }
}

#[test]
fn projected_steps_stay_feasible_and_descend() {
    for (set, nearest) in sets().into_iter().zip(NEAREST) {
        for (method, mut x) in METHODS.into_iter().flat_map(|it| [(it, [0.0; 3]), (it, [4.0, -1.0, 0.5])]) {
            let mut problem = Projected::new(3, pull, 1.1).unwrap().inside_nonconvex(0, set.clone()).unwrap();
            descend(&mut problem, method, &mut x, |x| assert!(set.distance(x) < 1e-14));
            assert_near(&x, &nearest, 1e-7);
        }
    }
}

#[test]
fn a_large_curvature_makes_a_poor_point_stationary() {
    let mut problem = Projected::new(3, pull, 10.0).unwrap().inside_nonconvex(0, Sparse::new(3, 1).unwrap()).unwrap();
    let mut x = [0.0, 1.0, 0.0];
    descend(&mut problem, Method::Dca, &mut x, |_| {});
    assert_near(&x, &[0.0, 0.6, 0.0], 1e-8);
}

#[test]
fn bad_arguments_give_nan_and_bad_blocks_an_error() {
    for set in sets() {
        for (x, answer) in [(&[1.0; 2][..], 2), (&[1.0; 3], 4), (&[1.0, f64::NAN, 1.0], 3), (&[f64::INFINITY; 3], 3)] {
            let mut nearest = vec![0.0; answer];
            set.project(x, &mut nearest);
            assert!(nearest.iter().all(|x| x.is_nan()), "{set:?}");
        }
        assert!(set.distance(&[1.0]).is_nan());
        let error = Projected::new(3, pull, 1.0).unwrap().inside_nonconvex(1, set.clone()).err();
        assert_eq!(error, Some(Error::Block { set: set.describe(), start: 1, variables: 3 }));
    }
}

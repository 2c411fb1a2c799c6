use std::ops::ControlFlow;
use std::time::Duration;

use gauges::{Chebyshev, Ellipsoid, Gauge, Manhattan};
use penalty::Ball;

use super::*;
use crate::{Solver, check};

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];

fn test<const N: usize>(problem: &Problem, centers: &[[f64; N]]) -> Optimality {
    check(problem, centers).unwrap().optimality().clone()
}

fn grid(side: usize) -> Vec<[f64; 2]> {
    (0..side * side).map(|index| [(index % side) as f64, (index / side) as f64]).collect()
}

#[test]
fn attraction_sets_overlap_at_ties_and_natural_clusters_do_not() {
    let problem =
        Problem::builder([&SQUARE[..], &[[1.0, 1.5]]].concat(), 4).weights([1.0, 1.0, 0.0, 1.0, 1.0]).build().unwrap();
    let attraction = Attraction::new(&problem, [[0.0, 0.0], [1.0, 1.0], [5.0, 5.0], [-0.0, 0.0]]).unwrap();
    let all = |list: fn(&Attraction, usize) -> Vec<usize>| [0, 1, 2, 3, 5].map(|index| list(&attraction, index));
    assert_eq!(all(Attraction::tie_set), [&[0, 3][..], &[0, 1, 3], &[0, 1, 3], &[1], &[]]);
    assert_eq!(all(Attraction::attraction_set), [&[0, 1, 2][..], &[1, 2, 3, 4], &[], &[0, 1, 2], &[]]);
    assert_eq!(all(Attraction::natural_cluster), [&[0, 1, 2][..], &[3, 4], &[], &[], &[]]);
    assert_eq!((attraction.idle_centers(), attraction.coincident_centers()), (&[2, 3][..], &[[0, 3]][..]));
    assert!(matches!(Attraction::new(&problem, [[0.0, 0.0]]), Err(Error::Length { .. })));
}

#[test]
fn pruning_loses_no_tie() {
    let wind = Ellipsoid::new([[1.0, 0.0], [0.0, 1.0]]).unwrap().with_center([0.8, 0.0]).unwrap();
    let gauges: [Box<dyn Gauge>; 4] =
        [Box::new(gauges::Euclidean), Box::new(Manhattan), Box::new(Chebyshev), Box::new(wind)];
    let centers: Vec<[f64; 2]> = grid(15).into_iter().step_by(16).chain([[2.0, 12.0], [2.0, 10.0]]).collect();
    for gauge in gauges {
        let problem = Problem::builder(grid(15), centers.len()).gauge(gauge).build().unwrap();
        let attraction = Attraction::new(&problem, &centers).unwrap();
        for (index, a) in grid(15).into_iter().enumerate() {
            let lengths: Vec<f64> =
                centers.iter().map(|x| problem.gauge().value(&[x[0] - a[0], x[1] - a[1]])).collect();
            let least = lengths.iter().copied().fold(f64::INFINITY, f64::min);
            let nearest: Vec<usize> = (0..centers.len()).filter(|&center| lengths[center] < least + 1e-9).collect();
            assert_eq!(attraction.tie_set(index), nearest, "{:?} at {a:?}", problem.gauge());
        }
    }
}

#[test]
fn the_ball_holds_every_useful_place() {
    let wind = Ellipsoid::new([[1.0, 0.0], [0.0, 1.0]]).unwrap().with_center([0.5, 0.0]).unwrap();
    // Against the wind and with it, a unit step takes 2 and 2/3, so the lemma is sharp.
    assert!((asymmetry_bound(&wind, 2) - 3.0).abs() < 1e-12);
    let problem = Problem::builder(SQUARE, 2).gauge(wind.clone()).build().unwrap();
    let ball = ExistenceBall::new(&problem, 0).unwrap();
    assert!((ball.radius() - 4.0 * wind.value(&[-1.0, -1.0])).abs() < 1e-11);
    let places = grid(61).into_iter().map(|[x, y]| [x - 30.0, y - 30.0]);
    let (inside, outside): (Vec<_>, Vec<_>) = places.partition(|x| ball.contains(x));
    assert!(inside.len() > 100 && outside.len() > 100);
    for (x, a) in outside.iter().flat_map(|x| SQUARE.map(|a| (x, a))) {
        assert!(wind.value(&[-a[0], -a[1]]) < wind.value(&[x[0] - a[0], x[1] - a[1]]));
    }
    let confined = Problem::builder(SQUARE, 2).inside(Ball::new([9.0, 9.0], 1.0).unwrap()).build().unwrap();
    assert!(ExistenceBall::new(&confined, 0).is_none() && ExistenceBall::new(&problem, 4).is_none());
}

#[test]
fn repair_leaves_distinct_centers_that_serve_demand() {
    let problem = Problem::builder(grid(3), 9).fixed([[0.0, 0.0]]).build().unwrap();
    let start =
        [[0.0, 0.0], [0.0, 0.0], [0.1, 2.0], [0.1, 2.0], [90.0, 0.0], [2.1, 2.1], [7.0, 7.0], [0.0, 0.0], [0.0, 0.0]];
    let centers = repair(&problem, start).unwrap();
    let attraction = Attraction::new(&problem, &centers).unwrap();
    assert!(attraction.idle_centers().is_empty() && attraction.coincident_centers().is_empty());
    assert!(check(&problem, &centers).unwrap().objective() < 0.25);
}

#[test]
fn a_center_on_a_heavy_point_is_local_until_the_pull_exceeds_its_weight() {
    for (weight, verdict) in [(5.0, Verdict::Local), (1.4143, Verdict::Local), (1.41, Verdict::NotLocal)] {
        let points = [[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]];
        let problem = Problem::builder(points, 1).weights([weight, 1.0, 1.0]).build().unwrap();
        assert_eq!(test(&problem, &[[0.0, 0.0]]).verdict(), verdict, "{weight}");
    }
}

#[test]
fn the_gap_is_the_saving_and_all_centers_move_at_once() {
    let problem = Problem::builder([[0.0], [1.0], [5.0], [100.0], [102.0], [103.0]], 2).build().unwrap();
    let found = test(&problem, &[[0.0], [100.0]]);
    assert_eq!((found.reason(), found.cluster_gaps()), (Some(Reason::OffCenter), &[1.0, 2.0][..]));
    assert_eq!((found.better_objective(), found.better_centers()), (Some(8.0), Some(&[vec![1.0], vec![102.0]][..])));
}

#[test]
fn a_tie_can_hide_a_way_down() {
    // Each centre is a median of its natural cluster, but the second would gain from taking the point at 2.
    let points = [[0.0], [2.0], [3.0], [4.0]];
    let problem = Problem::builder(points, 2).weights([2.0, 1.0, 1.0, 1.0]).build().unwrap();
    let found = test(&problem, &[[0.0], [4.0]]);
    assert_eq!((found.reason(), found.tied_points(), found.better_objective()), (Some(Reason::TieBreak), 1, Some(2.0)));

    let problem = Problem::builder(points, 2).weights([2.0, 1.0, 1.0, 3.0]).build().unwrap();
    assert_eq!(test(&problem, &[[0.0], [4.0]]).verdict(), Verdict::Local);
}

#[test]
fn many_ties_are_decided_in_the_plane_and_owned_up_to_beyond_it() {
    // Light points midway between two heavy ones.
    let case = |n: usize| {
        let point = |x: f64, y: f64| [x, y, 0.0][..n].to_vec();
        let centers = [point(-50.0, 0.0), point(50.0, 0.0)];
        let points: Vec<_> = centers.iter().cloned().chain((0..40).map(|y| point(0.0, f64::from(y)))).collect();
        let weights = [vec![100.0; 2], vec![1.0; 40]].concat();
        let problem = Problem::builder(points, 2).weights(weights).build().unwrap();
        check(&problem, centers).unwrap().optimality().clone()
    };
    assert_eq!((case(2).verdict(), case(2).tied_points()), (Verdict::Local, 40));
    assert_eq!(case(3).reason(), Some(Reason::TooManyTies));
}

#[test]
fn an_idle_center_can_be_local_but_a_coincident_one_is_not() {
    let problem = Problem::builder(SQUARE, 2).build().unwrap();
    let idle = test(&problem, &[[0.5, 0.5], [9.0, 9.0]]);
    assert_eq!((idle.verdict(), idle.idle_centers()), (Verdict::Local, &[1][..]));
    assert_eq!(idle.better_centers().unwrap()[1], [0.0, 0.0]);

    let twins = test(&problem, &[[0.5, 0.5], [0.5, 0.5]]);
    assert_eq!((twins.verdict(), twins.coincident_centers()), (Verdict::NotLocal, &[[0, 1]][..]));
    assert!(twins.better_objective().unwrap() < 2.5);
}

#[test]
fn fixed_and_confined_centers_need_only_be_as_good_as_they_may() {
    let disc = Ball::new([0.5, 5.0], 1.0).unwrap();
    let points = [[0.0, 3.0], [1.0, 3.0], [0.0, -9.0]];
    let problem = Problem::builder(points, 2).fixed([[3.0, -9.0]]).inside(disc).build().unwrap();
    assert_eq!(test(&problem, &[[0.5, 4.0]]).verdict(), Verdict::Local);
    let found = test(&problem, &[[0.5, 4.5]]);
    let better = found.better_centers().unwrap();
    assert!(better[0] == [3.0, -9.0] && crate::space::distance(&better[1], &[0.5, 4.0]) < 1e-4);
}

#[test]
fn the_verdict_holds_at_any_scale_and_place() {
    let fermat = 0.5 - 3.0_f64.sqrt() / 6.0;
    for (scale, shift) in [(1e-9, 0.0), (1e9, 0.0), (1.0, 4e6), (1.0, 1e11)] {
        let place = |x: [f64; 2]| x.map(|x| x * scale + shift);
        let problem = Problem::builder(SQUARE.map(place), 2).build().unwrap();
        let verdict = |x: f64| test(&problem, &[[x, x], [1.0, 1.0]].map(place)).verdict();
        assert_eq!([verdict(fermat), verdict(0.3)], [Verdict::Local, Verdict::NotLocal], "{scale}, {shift}");
    }
}

#[test]
fn a_small_test_outlasts_the_time_limit_and_a_slow_one_is_cut_short() {
    /// l1, so slow that one pass over the first cluster outlasts the grace on any machine.
    #[derive(Debug)]
    struct Slow;

    impl Gauge for Slow {
        fn value(&self, v: &[f64]) -> f64 {
            Manhattan.value(v)
        }

        fn subgradient(&self, v: &[f64], out: &mut [f64]) {
            std::thread::sleep(Duration::from_millis(3));
            Manhattan.subgradient(v, out);
        }

        fn project_polar(&self, y: &[f64], out: &mut [f64]) {
            Manhattan.project_polar(y, out);
        }

        fn radius(&self, _: usize) -> f64 {
            1.0
        }

        fn polar_radius(&self, _: usize) -> f64 {
            2.0
        }
    }

    let solver = Solver::new().threads(1);
    let problem = Problem::builder(SQUARE, 1).build().unwrap();
    let late = solver.clone().time_limit(Duration::ZERO).check(&problem, [[0.5, 0.5]]).unwrap();
    assert_eq!(late.optimality().verdict(), Verdict::Local);

    let problem = Problem::builder(grid(12), 2).gauge(Slow).build().unwrap();
    let cancelled = solver.observer(|_| ControlFlow::Break(())).check(&problem, [[2.5, 5.5], [8.5, 5.5]]).unwrap();
    assert_eq!(cancelled.optimality().reason(), Some(Reason::Interrupted));
}

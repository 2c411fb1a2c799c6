//! Vectors, in each form of storage and under both distances, against plain formulas and enumeration.

use std::ops::ControlFlow;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weber::gauges::Manhattan;
use weber::{Error, Method, Points, Problem, ProblemBuilder, Solution, Solver, Status, Verdict};

type Rows = Vec<Vec<f64>>;

/// Rows in a few groups. Most coordinates are zero, and single precision holds the others exactly.
fn rows(m: usize, n: usize, seed: u64) -> Rows {
    let rng = &mut Rng::seed_from_u64(seed);
    let mut value =
        |row: usize, axis: usize| match rng.random_bool(if (axis + row).is_multiple_of(5) { 0.7 } else { 0.15 }) {
            false if axis != row % n => 0.0,
            _ => f64::from(rng.random_range(-0.5..2.0_f32)),
        };
    (0..m).map(|row| (0..n).map(|axis| value(row, axis)).collect()).collect()
}

fn sparse(rows: &Rows) -> Points {
    let (mut offsets, mut axes, mut values) = (vec![0], Vec::new(), Vec::new());
    for row in rows {
        axes.extend((0..).zip(row).filter(|it| *it.1 != 0.0).map(|it| it.0));
        values.extend(row.iter().filter(|value| **value != 0.0));
        offsets.push(axes.len());
    }
    Points::from_sparse_rows(offsets, axes, values, rows[0].len()).unwrap()
}

/// By column, by row in double and in single precision, and sparse.
fn stored(rows: &Rows) -> [Points; 4] {
    let (n, values) = (rows[0].len(), rows.concat());
    let single = Points::from_f32_rows(Vec::from_iter(values.iter().map(|&value| value as f32)), n).unwrap();
    [Points::from_rows(&values, n).unwrap(), Points::from_f64_rows(values, n).unwrap(), single, sparse(rows)]
}

fn builder(points: &Points, k: usize, is_cosine: bool) -> ProblemBuilder {
    if is_cosine { Problem::builder(points, k).cosine() } else { Problem::builder(points, k) }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn distance(x: &[f64], a: &[f64], is_cosine: bool) -> f64 {
    match is_cosine {
        true => 1.0 - dot(x, a) / (dot(x, x) * dot(a, a)).sqrt(),
        false => x.iter().zip(a).map(|(x, a)| (x - a).powi(2)).sum::<f64>().sqrt(),
    }
}

fn cost(rows: &Rows, weights: &[f64], centers: &[Vec<f64>], is_cosine: bool) -> f64 {
    let nearest = |a| centers.iter().map(|x| distance(x, a, is_cosine)).fold(f64::INFINITY, f64::min);
    rows.iter().zip(weights).map(|(a, weight)| weight * nearest(a)).sum()
}

/// The best place for these weighted points, by the closed form or by plain steps of Weiszfeld's algorithm.
fn median(points: &[(&Vec<f64>, f64)], is_cosine: bool) -> Vec<f64> {
    let mut x = vec![0.123; points[0].0.len()];
    for _ in 0..if is_cosine { 1 } else { 300 } {
        let length = |a: &[f64]| if is_cosine { dot(a, a).sqrt() } else { distance(&x, a, false).max(1e-300) };
        let pulls = Vec::from_iter(points.iter().map(|(a, weight)| weight / length(a)));
        let total: f64 = pulls.iter().sum();
        x = (0..x.len()).map(|axis| points.iter().zip(&pulls).map(|((a, _), u)| u / total * a[axis]).sum()).collect();
    }
    x
}

/// Asserts that the figures are those of the plain formulas, and that the verdict is true.
#[track_caller]
fn assert_true(rows: &Rows, problem: &Problem, solution: &Solution) {
    let (weights, is_cosine, centers) = (problem.weights(), problem.is_cosine(), solution.centers());
    let objective = cost(rows, weights, centers, is_cosine);
    assert!((solution.objective() - objective).abs() <= 1e-11 * objective, "{} {objective}", solution.objective());
    for ((a, &label), &found) in rows.iter().zip(solution.assignment()).zip(solution.distances()) {
        assert!((distance(&centers[label as usize], a, is_cosine) - found).abs() <= 1e-12 * (1.0 + found));
    }
    if let Some(better) = solution.optimality().better_centers() {
        let (claimed, lower) =
            (solution.optimality().better_objective().unwrap(), cost(rows, weights, better, is_cosine));
        assert!(lower < objective && (claimed - lower).abs() <= 1e-11 * lower);
    }
    let mut moved = centers.to_vec();
    for (center, x) in moved.iter_mut().enumerate().skip(problem.fixed().len()) {
        assert!(!is_cosine || solution.status() == Status::Checked || (dot(x, x) - 1.0).abs() < 1e-12);
        let all = rows.iter().zip(weights.iter().copied()).zip(solution.assignment());
        let own = Vec::from_iter(all.filter(|it| *it.1 as usize == center && it.0.1 > 0.0).map(|it| it.0));
        if solution.optimality().verdict() == Verdict::Local && !own.is_empty() {
            *x = median(&own, is_cosine);
        }
    }
    assert!(cost(rows, weights, &moved, is_cosine) >= objective * (1.0 - 1e-7));
}

#[test]
fn every_storage_gives_true_figures_and_a_local_optimum() {
    let rows = rows(1100, 41, 1);
    let weights = Vec::from_iter((0..1100).map(|row| f64::from(row % 4)));
    for is_cosine in [false, true] {
        let solve = |points: &Points| {
            let problem = builder(points, 7, is_cosine).weights(weights.clone()).fixed([&rows[3]]).build().unwrap();
            let solution = Solver::new().effort(0.05).solve(&problem).unwrap();
            assert_true(&rows, &problem, &solution);
            assert_eq!((solution.status(), solution.optimality().verdict()), (Status::Converged, Verdict::Local));
            assert_eq!(solution.centers()[0], rows[3]);
            let checked = weber::check(&problem, &rows[3..10]).unwrap();
            assert_true(&rows, &problem, &checked);
            assert_eq!(checked.optimality().verdict(), Verdict::NotLocal);
            solution.objective()
        };
        let costs = stored(&rows).each_ref().map(solve);
        assert!(costs[0] == costs[1] && costs.iter().all(|cost| (cost / costs[0] - 1.0).abs() < 5e-3), "{costs:?}");
    }
}

#[test]
fn a_run_that_stops_short_says_so_and_more_effort_finishes() {
    let rows = rows(5000, 48, 2);
    for (is_cosine, points) in [false, true].into_iter().flat_map(|it| [2, 3].map(|at| (it, stored(&rows)[at].clone())))
    {
        let problem = builder(&points, 20, is_cosine).build().unwrap();
        let [short, alone] = [3, 1].map(|threads| Solver::new().effort(0.0).threads(threads).solve(&problem).unwrap());
        assert_true(&rows, &problem, &short);
        assert_eq!((short.status(), short.optimality().verdict()), (Status::IterationLimit, Verdict::NotLocal));
        assert_eq!(short.centers(), alone.centers());
        let resumed = Solver::new().effort(0.0).init(short.centers()).solve(&problem).unwrap();
        assert_eq!((resumed.status(), resumed.optimality().verdict()), (Status::Converged, Verdict::Local));
        assert!(resumed.objective() < short.objective() && resumed.start_objective() == Some(short.objective()));
        let cancelled = Solver::new().observer(|_| ControlFlow::Break(())).solve(&problem).unwrap();
        let late = Solver::new().time_limit(Duration::ZERO).solve(&problem).unwrap();
        assert_eq!((cancelled.status(), late.status()), (Status::Cancelled, Status::TimeLimit));
        [cancelled, late].iter().for_each(|solution| assert_true(&rows, &problem, solution));
    }
}

/// The least cost of two centres, over all ways of dividing the rows.
fn enumerated(rows: &Rows, is_cosine: bool) -> f64 {
    let side = |mask: usize, bit| {
        median(
            &Vec::from_iter((0..rows.len()).filter(|row| mask >> row & 1 == bit).map(|row| (&rows[row], 1.0))),
            is_cosine,
        )
    };
    let of = |mask| cost(rows, &vec![1.0; rows.len()], &[side(mask, 0), side(mask, 1)], is_cosine);
    (1..1 << (rows.len() - 1)).map(of).fold(f64::INFINITY, f64::min)
}

#[test]
fn small_problems_reach_the_enumerated_optimum() {
    for (seed, n) in crate::seeds(8).zip([2, 3, 5, 20].into_iter().cycle()) {
        let rows = rows(8, n, seed);
        for (is_cosine, points) in [(true, &stored(&rows)[0]), (true, &sparse(&rows)), (false, &sparse(&rows))] {
            let problem = builder(points, 2, is_cosine).build().unwrap();
            let (solution, optimum) =
                (Solver::new().effort(0.2).solve(&problem).unwrap(), enumerated(&rows, is_cosine));
            assert_true(&rows, &problem, &solution);
            assert!(solution.objective() <= optimum * (1.0 + 1e-6), "{seed}: {} {optimum}", solution.objective());
        }
    }
}

#[test]
fn cosine_distance_takes_candidates_capacities_and_costs() {
    for n in [2, 3, 12] {
        let (rows, ones) = (rows(14, n, 5), [1.0; 14]);
        let start = || Problem::builder(&rows, 2).cosine();
        let medoids = weber::solve(&start().candidates(&rows).build().unwrap()).unwrap();
        let pairs = (0..14).flat_map(|a| (0..a).map(move |b| [a, b]));
        let best =
            pairs.map(|pair| cost(&rows, &ones, &pair.map(|at| rows[at].clone()), true)).fold(f64::MAX, f64::min);
        assert!((medoids.objective() - best).abs() < 1e-12, "{} {best}", medoids.objective());

        let equal = Solver::new().effort(0.1).solve(&start().capacity(7.0).build().unwrap()).unwrap();
        let served =
            rows.iter().zip(equal.assignment()).map(|(a, &to)| distance(&equal.centers()[to as usize], a, true));
        assert!((equal.objective() - served.sum::<f64>()).abs() < 1e-12);
        assert!(
            equal.facilities().iter().all(|it| it.points == 7)
                && equal.centers().iter().all(|x| (dot(x, x) - 1.0).abs() < 1e-12)
        );

        let priced = Problem::builder(sparse(&rows), 2).cosine().rate(3.0).opening_cost(5.0).build().unwrap();
        let priced = Solver::new().effort(0.1).solve(&priced).unwrap();
        assert!((priced.objective() - 3.0 * cost(&rows, &ones, priced.centers(), true) - 10.0).abs() < 1e-11);
    }
}

#[test]
fn a_tie_keeps_optimal_centres_from_being_a_local_optimum() {
    // The first centre is optimal for the first three points, and the third of them is as near to the second centre.
    let line = |x: f64, y: f64| [vec![x, y], vec![0.0; 18]].concat();
    let rows = vec![line(-2.0, 0.0), line(0.0, 0.0), line(2.0, 0.0), line(4.0, 1.0), line(4.0, -1.0)];
    for points in stored(&rows) {
        let problem = builder(&points, 2, false).build().unwrap();
        let checked = weber::check(&problem, [line(0.0, 0.0), line(4.0, 0.0)]).unwrap();
        assert_eq!((checked.optimality().verdict(), checked.optimality().tied_points()), (Verdict::NotLocal, 1));
        assert_true(&rows, &problem, &checked);
    }
}

#[test]
fn repeated_points_are_each_given_a_centre() {
    let distinct = rows(9, 30, 6);
    let rows = Vec::from_iter((0..2000).map(|row| distinct[if row < 9 { row } else { row % 2 }].clone()));
    for (points, is_cosine) in stored(&rows).iter().flat_map(|points| [(points, false), (points, true)]) {
        let solution = Solver::new().effort(0.0).solve(&builder(points, 9, is_cosine).build().unwrap()).unwrap();
        assert!(solution.objective() < 1e-20, "{}", solution.objective());
        assert_eq!(solution.optimality().verdict(), Verdict::Local);
        assert!(matches!(builder(points, 10, is_cosine).build(), Err(Error::TooFewPoints { distinct: 9, .. })));
    }
}

#[test]
fn what_cannot_be_solved_is_refused_with_its_cause() {
    let rows = rows(6, 3, 7);
    let (dense, compressed) = (|| Problem::builder(&rows, 2).cosine(), || Problem::builder(sparse(&rows), 2));
    let ball = || weber::penalty::Ball::new([0.0; 3], 1.0).unwrap();
    let of_parts = |offsets: &[usize], axes: &[u32], value| {
        Points::from_sparse_rows(offsets.into(), axes.into(), vec![value; 2], 3).map(drop)
    };
    let cases = [
        (Problem::builder([[1.0, 2.0], [0.0, -0.0]], 1).cosine().build().map(drop), "point 1 is zero"),
        (dense().fixed([[0.0; 3]]).build().map(drop), "fixed facility 0 is zero"),
        (dense().gauge(Manhattan).build().map(drop), "takes the place of a gauge"),
        (dense().inside(ball()).build().map(drop), "no constraints"),
        (dense().max_distance(0.5).build().map(drop), "need candidates"),
        (Solver::new().method(Method::Dca).solve(&dense().build().unwrap()).map(drop), "only the search"),
        (Solver::new().method(Method::Dca).solve(&compressed().build().unwrap()).map(drop), "only the search"),
        (compressed().gauge(Manhattan).build().map(drop), "l2 or cosine"),
        (compressed().capacity(4.0).build().map(drop), "need dense points"),
        (compressed().candidates(&rows).build().map(drop), "need dense points"),
        (of_parts(&[0, 3], &[0, 1], 1.0), "offsets"),
        (of_parts(&[0, 2], &[1, 1], 1.0), "must ascend"),
        (of_parts(&[0, 2], &[1, 3], 1.0), "less than the dimension"),
        (of_parts(&[0, 0, 2], &[1, 2], f64::NAN), "coordinate 1 of point 1"),
        (Points::from_f32_rows([1.0, 2.0, 3.0, f32::INFINITY], 2).map(drop), "coordinate 1 of point 1"),
        (Points::from_f64_rows([1.0, 2.0, f64::NAN, 1.0], 2).map(drop), "coordinate 0 of point 1"),
        (Points::from_f32_rows([1.0; 5], 2).map(drop), "last point"),
    ];
    for (result, cause) in cases {
        let message = result.expect_err(cause).to_string();
        assert!(message.contains(cause), "{message}");
    }
}

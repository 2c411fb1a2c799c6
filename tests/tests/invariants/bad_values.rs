//! A bad value is a typed error that carries it. No value, however odd, causes a panic or a cost that is not finite.

use std::sync::Arc;
use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use weber::dc_core::{self, Schedule};
use weber::gauges::{Chebyshev, Ellipsoid, Euclidean, Gauge, Lp, Manhattan, Polytope, Scaled};
use weber::penalty::{Affine, Ball, Bounds, ConvexSet, Halfspace, Hull, Intersection};
use weber::{Error, Points, Problem, ProblemBuilder, Region, Solution, Solver, Unit};

use crate::case::{METHODS, config};

const NOT_FINITE: [f64; 3] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY];
const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];

fn square() -> ProblemBuilder {
    Problem::builder(SQUARE, 2)
}

#[track_caller]
fn assert_names<T>(result: Result<T, impl ToString>, value: f64) {
    let message = result.err().expect("a bad value is refused").to_string();
    assert!(message.contains(&format!("{value:?}")), "{message:?} does not name {value:?}");
}

#[test]
fn numbers_that_are_not_finite_are_named() {
    let problem = square().build().unwrap();
    for bad in NOT_FINITE {
        assert_names(Problem::builder([[0.0, 0.0], [1.0, bad]], 1).build(), bad);
        assert_names(Problem::builder([[0.0, 0.0], [1.0, bad]], 1).geographic(Unit::Miles).build(), bad);
        assert_names(Points::from_rows(&[0.0, bad], 1), bad);
        assert_names(Points::from_columns(vec![vec![bad]]), bad);
        assert_names(square().weights([1.0, bad, 1.0, 1.0]).build(), bad);
        assert_names(square().fixed([[bad, 0.0]]).build(), bad);
        assert_names(Region::new(vec![vec![vec![[0.0, 0.0], [1.0, 0.0], [bad, 1.0], [0.0, 0.0]]]]), bad);
        assert_names(weber::check(&problem, [[0.0, 0.0], [0.0, bad]]), bad);
        for method in METHODS {
            assert_names(Solver::new().method(method).init([[bad, 0.0]]).solve(&problem), bad);
        }
        assert_names(Solver::new().effort(bad).solve(&problem), bad);
        // An infinite exponent is the Chebyshev norm.
        assert_names(Lp::new(-bad.abs()), -bad.abs());
        assert_names(Scaled::new(Euclidean, [1.0, bad]), bad);
        assert_names(Ellipsoid::new([[1.0, 0.0], [0.0, bad]]), bad);
        assert_names(Polytope::new([[1.0], [bad]]), bad);
        assert_names(Ball::new([0.0], bad), bad);
        assert_names(Halfspace::new([bad], 0.0), bad);
        assert_names(Hull::new([[bad]]), bad);
        assert_names(Affine::new([[1.0]], [bad]), bad);
        assert_names(Schedule::new(bad, 0.5, 1e-3), bad);
        assert_names(dc_core::Solver::builder(dc_core::Method::Dca).tolerance(bad).build(), bad);
    }
}

#[test]
fn wrong_sizes_are_typed_errors() {
    let (problem, none) = (square().build().unwrap(), Vec::<Vec<f64>>::new());
    assert!(matches!(Problem::builder(&none, 1).build(), Err(Error::NoPoints)));
    assert!(matches!(Points::from_rows(&[1.0], 0), Err(Error::NoPoints)));
    assert!(Points::from_rows(&[1.0, 2.0, 3.0], 2).is_err());
    assert!(Points::from_columns(vec![vec![1.0], vec![]]).is_err());
    assert!(Problem::builder(vec![vec![1.0, 2.0], vec![1.0]], 1).build().is_err());
    assert!(matches!(square().weights([1.0]).build(), Err(Error::Length { expected: 4, found: 1, .. })));
    assert!(matches!(square().fixed([[1.0]]).build(), Err(Error::Dimension { expected: 2, found: 1, .. })));
    assert!(matches!(square().fixed(SQUARE).build(), Err(Error::TooManyFixed { fixed: 4, facilities: 2 })));
    let (gauge, set) = (Polytope::new([[1.0], [-1.0]]).unwrap(), Ball::new([0.0; 3], 1.0).unwrap());
    assert!(matches!(square().gauge(gauge).build(), Err(Error::Dimension { expected: 2, found: 1, .. })));
    assert!(matches!(square().inside(set).build(), Err(Error::Dimension { expected: 2, found: 3, .. })));
    let beyond = square().center_inside(usize::MAX, Ball::new([0.0; 2], 1.0).unwrap());
    assert!(matches!(beyond.build(), Err(Error::NoSuchCenter { center: usize::MAX, .. })));
    for k in [0, usize::MAX] {
        assert!(matches!(problem.with_k(k), Err(Error::Facilities { facilities, .. }) if facilities == k));
        assert!(Solver::new().sweep(&problem, 1..=k).is_err());
        assert!(matches!(Solver::new().threads(k).solve(&problem), Err(Error::Setting { .. })));
    }
    assert!(matches!(weber::check(&problem, &none), Err(Error::Length { expected: 2, found: 0, .. })));
    assert!(matches!(Solver::new().init(SQUARE).solve(&problem), Err(Error::Length { expected: 2, found: 4, .. })));
}

#[test]
fn a_time_limit_beyond_the_clock_is_none() {
    let problem = square().build().unwrap();
    for solver in [Solver::new(), Solver::new().effort(0.0), Solver::new().effort(0.0).gap(0.1)] {
        let endless = solver.clone().time_limit(Duration::MAX);
        assert_eq!(endless.solve(&problem).unwrap().centers(), solver.solve(&problem).unwrap().centers());
        assert_eq!(endless.sweep(&problem, 2..=4).unwrap().len(), 3);
    }
}

#[test]
fn the_least_budgets_still_give_a_solution() {
    let problem = square().build().unwrap();
    for solver in METHODS.map(|method| Solver::new().method(method)) {
        let no_steps = solver.clone().effort(0.0).max_iterations(0);
        for solver in [no_steps, solver.time_limit(Duration::ZERO)] {
            // Any two points of the square leave each corner within √2.
            let cost = solver.solve(&problem).unwrap().objective();
            assert!((1.9318..=4.0 * 2_f64.sqrt()).contains(&cost), "{solver:?} gave {cost}");
        }
    }
}

/// Ordinary numbers, with one in `rarity` from the edges of the floats.
fn number(rarity: u32) -> impl Strategy<Value = f64> + Clone {
    let edges = vec![f64::NAN, f64::INFINITY, f64::MAX, 1e100, 1e99, 1e40, 1e17, 1e-17, 1e-99, 1e-200, 5e-324, 0.0];
    let odd = (select(edges), any::<bool>()).prop_map(|(size, negative)| if negative { -size } else { size });
    prop_oneof![1 => odd, rarity => (-3..=3).prop_map(f64::from), rarity => -90.0..90.0]
}

/// Rows that mostly have two entries.
fn rows(rarity: u32, count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Vec<f64>>> {
    vec(prop_oneof![40 => vec(number(rarity), 2), 1 => vec(number(rarity), 0..4)], count)
}

/// Every gauge that accepts these numbers.
fn gauges(rows: &[Vec<f64>], scalar: f64) -> Vec<Arc<dyn Gauge>> {
    fn shared<E>(gauge: Result<impl Gauge + 'static, E>) -> Option<Arc<dyn Gauge>> {
        Some(Arc::new(gauge.ok()?))
    }
    let first = rows.first().cloned().unwrap_or_default();
    let sizes = Vec::from_iter(first.iter().map(|x| x.abs()));
    let mirrored = rows.iter().map(|row| Vec::from_iter(row.iter().map(|x| -x)));
    let mut gauges: Vec<Arc<dyn Gauge>> = vec![Arc::new(Euclidean), Arc::new(Manhattan), Arc::new(Chebyshev)];
    gauges.extend(shared(Lp::new(scalar.abs())));
    gauges.extend(shared(Scaled::new(Chebyshev, &sizes)));
    gauges.extend(shared(Ellipsoid::new(rows)));
    gauges.extend(shared(Ellipsoid::new([[scalar.abs(), 0.0], [0.0, 1e-4]]).and_then(|ball| ball.with_center(&first))));
    gauges.extend(shared(Polytope::new(rows)));
    gauges.extend(shared(Polytope::new(rows.iter().cloned().chain(mirrored))));
    gauges
}

/// Every set that accepts these numbers.
fn sets(rows: &[Vec<f64>], scalar: f64) -> Vec<Arc<dyn ConvexSet>> {
    fn shared<E>(set: Result<impl ConvexSet + 'static, E>) -> Option<Arc<dyn ConvexSet>> {
        Some(Arc::new(set.ok()?))
    }
    let (first, last) = (rows.first().cloned().unwrap_or_default(), rows.last().cloned().unwrap_or_default());
    let mut sets = Vec::from_iter(shared(Ball::new(&first, scalar)));
    sets.extend(shared(Bounds::new(&first, &last)));
    sets.extend(shared(Halfspace::new(&last, scalar)));
    sets.extend(shared(Hull::new(rows)));
    sets.extend(shared(Affine::new(rows, vec![scalar; rows.len()])));
    sets.extend(shared(Intersection::new(sets.clone())));
    sets
}

fn is_sound(solution: &Solution, problem: &Problem) -> bool {
    let k = problem.k();
    (0.0..f64::INFINITY).contains(&solution.objective())
        && solution.centers().len() == k
        && solution.centers().iter().flatten().all(|x| x.is_finite())
        && solution.assignment().iter().all(|&center| (center as usize) < k)
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn what_a_constructor_accepts_is_usable(
        rows in rows(3, 0..5), scalar in number(2), odd in vec(number(1), 0..4), length in 0..4_usize,
    ) {
        for gauge in gauges(&rows, scalar) {
            let mut out = vec![0.0; length];
            gauge.subgradient(&odd, &mut out);
            gauge.project_polar(&odd, &mut out);
            gauge.smoothed(&odd, scalar, &mut out);
            let (value, ordinary) = (gauge.value(&odd), gauge.value(&vec![1.0; gauge.dimension().unwrap_or(2)]));
            prop_assert!((value >= 0.0 || value.is_nan()) && ordinary > 0.0, "{gauge:?} gave {value} and {ordinary}");
        }
        for set in sets(&rows, scalar) {
            set.project(&odd, &mut vec![0.0; length]);
            prop_assert!(set.distance(&vec![1.0; set.dimension()]) >= 0.0, "{set:?}");
        }
    }

    #[test]
    fn any_problem_is_refused_or_soundly_solved(
        (points, weights) in (rows(8, 1..7), vec(number(6), 7)),
        (shape, scalar, start) in (rows(8, 1..5), number(4), rows(4, 0..3)),
        (k, method, pick) in (1..4_usize, select(METHODS.to_vec()), any::<prop::sample::Index>()),
        part in 0..7,
    ) {
        let weights = Vec::from_iter(weights[..points.len()].iter().map(|weight| weight.abs()));
        let builder = Problem::builder(points, k).weights(weights);
        let ring = Vec::from_iter(shape.iter().filter_map(|row| <[f64; 2]>::try_from(&row[..]).ok()));
        let (sets, region) = (sets(&shape, scalar), Region::new(vec![vec![ring]]));
        let builder = match (part, region) {
            (0, _) => builder.gauge(pick.get(&gauges(&shape, scalar)).clone()),
            (1, _) if !sets.is_empty() => builder.inside(pick.get(&sets).clone()),
            (2, _) => builder.geographic(Unit::Kilometers),
            (3, _) => builder.fixed(&shape[..1]),
            (4, Ok(region)) => builder.inside_region(region),
            (5, Ok(region)) => builder.outside_region(region),
            _ => builder,
        };
        if let Ok(problem) = builder.build() {
            let solver = Solver::new().method(method).effort(0.01).max_iterations(100).init(&start);
            for solution in [solver.solve(&problem), solver.check(&problem, &start)].into_iter().flatten() {
                prop_assert!(is_sound(&solution, &problem), "{solution:?}");
            }
        }
    }
}

#[test]
fn a_cover_that_needs_too_many_facilities_is_refused() {
    // No facility reaches two points of the grid.
    let grid = Vec::from_iter((0..=weber::MAX_FACILITIES).map(|at| [(at % 400) as f64, (at / 400) as f64]));
    let problem = Problem::builder(grid, 0).any_k().max_distance(0.1).build().unwrap();
    let error = Solver::new().effort(0.0).solve(&problem).unwrap_err();
    assert!(matches!(error, Error::Facilities { facilities, limit, .. } if facilities == limit + 1), "{error}");
}

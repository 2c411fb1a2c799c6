//! Bounds on the whole globe, at radii up to half its circumference, against the best of many evenly spread centres.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weber::{Error, Objective, Problem, Solution, Unit};

use crate::sites::great_circle;

const POINTS: usize = 6;
const ALL: usize = (1 << POINTS) - 1;

/// A Fibonacci lattice.
fn spread_evenly(count: usize) -> impl Iterator<Item = [f64; 2]> {
    (0..count).map(move |index| {
        let height = 2.0 * (index as f64 + 0.5) / count as f64 - 1.0;
        [(index as f64 * 137.507_764).rem_euclid(360.0) - 180.0, height.asin().to_degrees()]
    })
}

#[track_caller]
fn assert_no_worse(solution: &Solution, attained: f64, what: &str) {
    assert!(solution.objective() <= attained * (1.0 + 1e-9), "{what}: {} against {attained}", solution.objective());
    let lower = solution.bound().unwrap_or_else(|| panic!("{what}: no bound")).lower();
    assert!(lower <= attained * (1.0 + 1e-9), "{what}: the bound {lower} exceeds {attained}");
}

#[test]
fn bounds_hold_at_every_radius() {
    for seed in 0..4 {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut points = Vec::from_iter(
            (0..POINTS).map(|_| [rng.random_range(-180.0..180.0), rng.random_range(-1.0..1.0_f64).asin().to_degrees()]),
        );
        // Nearly antipodal pairs have wide circles that do not cross.
        for pair in points.chunks_exact_mut(2).take(seed as usize) {
            pair[1] = [pair[0][0] - 178.0_f64.copysign(pair[0][0]), -0.97 * pair[0][1]];
        }
        let lengths =
            Vec::from_iter(spread_evenly(6000).map(|x| Vec::from_iter(points.iter().map(|a| great_circle(a, &x)))));
        let builder = |k: usize| Problem::builder(&points, k).geographic(Unit::Kilometers);
        let longest = lengths.iter().map(|all| all.iter().copied().fold(0.0, f64::max)).fold(f64::MAX, f64::min);
        assert_no_worse(&weber::solve(&builder(1).objective(Objective::Max).build().unwrap()).unwrap(), longest, "max");

        for radius in [2e3, 6e3, 9.9e3, 10_007.5, 10.2e3, 11e3, 13e3, 16e3, 19.5e3, 20_015.0] {
            let what = &format!("seed {seed}, radius {radius}");
            // The least sum of distances from one centre to each set of points that it can reach.
            let mut sums = vec![f64::INFINITY; ALL + 1];
            for (all, (set, sum)) in lengths.iter().flat_map(|all| (0..=ALL).map(move |set| (all, (set, 0.0)))) {
                let add = |sum: f64, point: usize| sum + if all[point] <= radius { all[point] } else { f64::INFINITY };
                sums[set] = sums[set].min((0..POINTS).filter(|point| set >> point & 1 == 1).fold(sum, add));
            }
            let missed =
                (0..=ALL).filter(|&set| sums[set].is_finite()).map(|set| (ALL & !set).count_ones()).min().unwrap();
            let cover = builder(1).objective(Objective::Cover { within: radius }).build().unwrap();
            assert_no_worse(&weber::solve(&cover).unwrap(), f64::from(missed), what);

            let by_count =
                Vec::from_iter((1..=POINTS).map(|k| crate::partitions::best_partitions(&sums, k, |a, b| a + b)[ALL]));
            let fewest = 1 + by_count.iter().position(|sum| sum.is_finite()).unwrap();
            let solution = weber::solve(&builder(0).any_k().max_distance(radius).build().unwrap()).unwrap();
            assert!(solution.centers().len().max(solution.bound().unwrap().least_k().unwrap()) <= fewest, "{what}");
            match weber::solve(&builder(1).max_distance(radius).build().unwrap()) {
                // Beyond a hemisphere the limit is not convex, so the answer may be a local optimum.
                Ok(solution) => {
                    assert!(solution.objective() <= 1.001 * by_count[0], "{what}: {}", solution.objective());
                    assert!(solution.bound().unwrap().lower() <= by_count[0], "{what}: {:?}", solution.bound());
                }
                Err(error) => assert!(matches!(error, Error::Impossible(_)) && fewest > 1, "{what}: {error}"),
            }
        }
    }
}

/// Two caps that are wider than a hemisphere overlap, although their circles never cross.
#[test]
fn one_centre_reaches_two_nearly_antipodal_points() {
    let points = [[-3.7, 40.4], [174.8, -41.3]];
    let builder = || Problem::builder(points, 1).geographic(Unit::Kilometers);
    let cheapest = weber::solve(&builder().any_k().max_distance(11e3).opening_cost(1e5).build().unwrap()).unwrap();
    assert_no_worse(&cheapest, 1e5 + great_circle(&points[0], &points[1]) * (1.0 + 1e-7), "cheapest");
    let fewest = weber::solve(&builder().any_k().max_distance(11e3).build().unwrap()).unwrap();
    assert_eq!((fewest.centers().len(), fewest.bound().unwrap().least_k()), (1, Some(1)));
    assert_no_worse(
        &weber::solve(&builder().objective(Objective::Cover { within: 11e3 }).build().unwrap()).unwrap(),
        0.0,
        "cover",
    );
}

//! The objectives max and cover and a maximum distance, for free centres under other gauges and in other dimensions.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weber::gauges::{Chebyshev, Gauge, Lp, Manhattan, Polytope};
use weber::{Error, Objective, Obstacle, Problem, ProblemBuilder};

use crate::partitions::{ALL, BoundCheck, Case, POINTS, best_partitions, best_sum, minimum};
use crate::sites::scatter;

/// The bounds of each kind that were checked.
#[derive(Default)]
struct Checks {
    minimax: BoundCheck,
    cover: BoundCheck,
}

impl Checks {
    /// `radii` are the least longest distance of each set of points, from one centre.
    fn covering(&mut self, case: &Case, builder: impl Fn(usize) -> ProblemBuilder, radii: &[f64], seed: u64) {
        let k = 1 + seed as usize % 3;
        let best = best_partitions(radii, k, f64::max);
        self.minimax.optimal(
            &weber::solve(&builder(k).objective(Objective::Max).build().unwrap()).unwrap(),
            best[ALL],
            seed,
        );

        let within = 0.37 * radii[ALL];
        let covered = weber::solve(&builder(k).objective(Objective::Cover { within }).build().unwrap()).unwrap();
        self.cover.optimal(&covered, case.least_uncovered(&best, within), seed);

        let fewest = (1..).find(|&k| best_partitions(radii, k, f64::max)[ALL] <= within).unwrap();
        let solution = weber::solve(&builder(0).any_k().max_distance(within).build().unwrap()).unwrap();
        let least = solution.bound().unwrap().least_k().unwrap();
        assert!(solution.centers().len() == fewest && (fewest - 1..=fewest).contains(&least), "seed {seed}: {least}");
        assert!(solution.distances().iter().all(|distance| *distance <= within * (1.0 + 1e-8)), "seed {seed}");
        let short = weber::solve(&builder(least - 1).max_distance(within).build().unwrap());
        assert!(matches!(short, Err(Error::Impossible(Obstacle::TooFew { .. }))), "seed {seed}: {short:?}");
    }

    fn assert_tight(&self) {
        self.minimax.assert_tight();
        self.cover.assert_tight();
    }
}

fn in_the_plane(gauge: impl Gauge + Clone + 'static, seeds: [u64; 3], checks: &mut Checks, sum: &mut BoundCheck) {
    for seed in seeds {
        let case = Case { is_sphere: false, ..Case::new(seed) };
        let alone = |value: &dyn Fn(f64, f64) -> f64| {
            let at = |set: usize, x: [f64; 2]| {
                let (mut longest, mut sum) = (0.0_f64, 0.0);
                for point in (0..POINTS).filter(|point| set >> point & 1 == 1) {
                    let distance = gauge.value(&[x[0] - case.points[point][0], x[1] - case.points[point][1]]);
                    (longest, sum) = (longest.max(distance), sum + case.weights[point] * distance);
                }
                value(longest, sum)
            };
            Vec::from_iter((0..=ALL).map(|set| if set == 0 { 0.0 } else { minimum(30.0, |x| at(set, x)) }))
        };
        let (builder, radii) = (|k| case.builder(k).gauge(gauge.clone()), alone(&|longest, _| longest));
        checks.covering(&case, builder, &radii, seed);

        let limit = 1.08 * best_partitions(&radii, 2, f64::max)[ALL];
        let best = best_sum(&alone(&|longest, sum| sum + 1e6 * (longest - limit).max(0.0)), 2);
        sum.optimal(&weber::solve(&builder(2).max_distance(limit).build().unwrap()).unwrap(), best, seed);
    }
}

#[test]
fn any_gauge_in_the_plane_agrees_with_enumeration() {
    let (checks, sum) = (&mut Checks::default(), &mut BoundCheck::default());
    in_the_plane(Manhattan, [0, 1, 2], checks, sum);
    in_the_plane(Chebyshev, [3, 4, 5], checks, sum);
    in_the_plane(Lp::new(1.5).unwrap(), [6, 7, 8], checks, sum);
    in_the_plane(Polytope::new([[1.0, 1.0], [1.0, -2.0], [-2.0, 1.0]]).unwrap(), [9, 10, 11], checks, sum);
    checks.assert_tight();
    sum.assert_tight();
}

/// Under l∞ the smallest disc around some points is half as wide as their widest range.
#[test]
fn a_line_and_space_agree_with_enumeration() {
    let mut checks = Checks::default();
    for (seed, n) in (0..6).flat_map(|seed| [(seed, 1), (seed, 3)]) {
        let rng = &mut Rng::seed_from_u64(seed);
        let weights = Vec::from_iter((0..POINTS).map(|_| f64::from(rng.random_range(1..6))));
        let case = Case { points: scatter(POINTS, n, 10.0, rng), weights, is_sphere: false };
        let radius = |set: usize| {
            let members = || (0..POINTS).filter(move |point| set >> point & 1 == 1).map(|point| &case.points[point]);
            let halves =
                members().flat_map(|a| members().flat_map(move |b| a.iter().zip(b).map(|(a, b)| 0.5 * (a - b))));
            halves.fold(0.0, f64::max)
        };
        checks.covering(&case, |k| case.builder(k).gauge(Chebyshev), &Vec::from_iter((0..=ALL).map(radius)), seed);
    }
    checks.assert_tight();
}

#[test]
fn a_ball_encloses_a_tetrahedron_and_four_dimensions_are_refused() {
    let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0], [0.5, 0.2, 0.1]];
    let solution = weber::solve(&Problem::builder(corners, 1).objective(Objective::Max).build().unwrap()).unwrap();
    BoundCheck::default().optimal(&solution, 3_f64.sqrt(), 0);
    let refused = Problem::builder([[0.0; 4], [1.0; 4]], 1).objective(Objective::Max).build().unwrap_err();
    assert!(refused.to_string().contains("at most three dimensions"), "{refused}");
}

#[test]
fn diamonds_that_only_touch_still_cover() {
    let pair = Problem::builder([[0.0, 0.0], [6.0, 4.0], [30.0, 0.0]], 1).gauge(Manhattan);
    let covered = weber::solve(&pair.clone().objective(Objective::Cover { within: 5.0 }).build().unwrap()).unwrap();
    assert_eq!(covered.objective(), 1.0);
    assert_eq!(weber::solve(&pair.any_k().max_distance(5.0).build().unwrap()).unwrap().centers().len(), 2);
}

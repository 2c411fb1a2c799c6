//! Free centres with other objectives, a maximum distance or opening costs, checked against enumeration.

use weber::penalty::Halfspace;
use weber::{Error, Objective, Obstacle, Problem, Region, Solver, Verdict};

use crate::partitions::{
    ALL, BoundCheck, Case, POINTS, assert_optimal, assert_proved, best_partitions, best_sum, check_poor_centers,
};

#[test]
fn minimax_cover_and_the_fewest_centres_are_found_and_proved() {
    let [mut minimax, mut cover, mut sum] = <[BoundCheck; 3]>::default();
    for seed in 0..24 {
        let (case, k) = (Case::new(seed), 1 + seed as usize / 3 % 3);
        let radii = case.single_center_costs(|longest, _, _| longest);
        let problem = case.builder(k).objective(Objective::Max).build().unwrap();
        let (solution, best) = (weber::solve(&problem).unwrap(), best_partitions(&radii, k, f64::max));
        assert_proved(&solution, best[ALL], seed);
        assert!((case.longest(&solution) / best[ALL] - 1.0).abs() < 1e-6, "seed {seed}");
        minimax.valid(&check_poor_centers(&problem), best[ALL], seed);

        let radius = 0.37 * radii[ALL];
        let problem = case.builder(k).objective(Objective::Cover { within: radius }).build().unwrap();
        let (solution, uncovered) = (weber::solve(&problem).unwrap(), case.least_uncovered(&best, radius));
        assert_proved(&solution, uncovered, seed);
        assert_eq!(solution.optimality().verdict(), Verdict::Local, "seed {seed}");
        cover.valid(&check_poor_centers(&problem), uncovered, seed);

        let fewest = (1..).find(|&k| best_partitions(&radii, k, f64::max)[ALL] <= radius).unwrap();
        let solution = weber::solve(&case.builder(0).any_k().max_distance(radius).build().unwrap()).unwrap();
        assert_eq!(
            (solution.centers().len(), solution.bound().unwrap().least_k()),
            (fewest, Some(fewest)),
            "seed {seed}"
        );
        assert!(case.longest(&solution) <= radius * (1.0 + 1e-10), "seed {seed}");
        sum.valid(&solution, best_sum(&case.sums_within(radius), fewest), seed);
        let short = weber::solve(&case.builder(fewest - 1).max_distance(radius).build().unwrap());
        assert!(
            matches!(short, Err(Error::Impossible(Obstacle::TooFew { least, .. })) if least == fewest),
            "seed {seed}: {short:?}"
        );
    }
    minimax.assert_tight();
    cover.assert_tight();
    sum.assert_tight();
}

#[test]
fn the_sum_is_least_within_a_maximum_distance() {
    // The solver bounds the two cases by different code.
    let [mut binding, mut slack] = <[BoundCheck; 2]>::default();
    for seed in 0..18 {
        let (case, k) = (Case::new(seed), 2 + seed as usize % 2);
        let limit = 1.08 * best_partitions(&case.single_center_costs(|longest, _, _| longest), k, f64::max)[ALL];
        let unlimited = best_sum(&case.sums(), k);
        for limit in [limit, 1.2 * limit] {
            let best = best_sum(&case.sums_within(limit), k);
            let bounds = if best > unlimited * (1.0 + 1e-6) { &mut binding } else { &mut slack };
            let problem = case.builder(k).max_distance(limit).build().unwrap();
            let solution = weber::solve(&problem).unwrap();
            bounds.optimal(&solution, best, seed);
            assert!(case.longest(&solution) <= limit * (1.0 + 1e-12), "seed {seed}");
            bounds.valid(&Solver::new().gap(1e-3).check(&problem, solution.centers()).unwrap(), best, seed);
        }
    }
    binding.assert_tight();
    slack.assert_tight();
}

#[test]
fn the_sum_with_opening_costs_is_least_over_all_counts() {
    let mut bounds = BoundCheck::default();
    for seed in 0..18 {
        let case = Case::new(seed);
        let sums = case.sums();
        let opening = sums[ALL] / 9.0;
        let best =
            (1..=POINTS).map(|k| 0.5 * 1.2 * best_sum(&sums, k) + opening * k as f64).fold(f64::INFINITY, f64::min);
        let solution =
            weber::solve(&case.builder(0).any_k().opening_cost(opening).rate(0.5).circuity(1.2).build().unwrap())
                .unwrap();
        bounds.optimal(&solution, best, seed);
        assert!(solution.bound().unwrap().gap() < 0.05, "seed {seed}");
    }
    bounds.assert_tight();
}

#[test]
fn minimax_and_cover_respect_constraints() {
    let [mut minimax, mut cover] = <[BoundCheck; 2]>::default();
    for (seed, east) in (0..24).step_by(3).flat_map(|seed| [(seed, -2.0), (seed, 4.0)]) {
        let case = Case::new(seed);
        let radii = case.single_center_costs(|longest, _, x| longest + 10.0 * (x[0] - east).max(0.0));
        let best = best_partitions(&radii, 2, f64::max);
        let west = Region::new(vec![vec![vec![[-40.0, -40.0], [east, -40.0], [east, 40.0], [-40.0, 40.0]]]]).unwrap();
        for builder in
            [case.builder(2).inside(Halfspace::new([1.0, 0.0], east).unwrap()), case.builder(2).inside_region(west)]
        {
            let within = 0.7 * best[ALL];
            for (objective, bounds, best) in [
                (Objective::Max, &mut minimax, best[ALL]),
                (Objective::Cover { within }, &mut cover, case.least_uncovered(&best, within)),
            ] {
                let problem = builder.clone().objective(objective).build().unwrap();
                let solution = weber::solve(&problem).unwrap();
                assert_optimal(&solution, best, seed);
                assert!(solution.centers().iter().all(|center| center[0] <= east + 1e-9));
                let requested = Solver::new().gap(1e-4).solve(&problem).unwrap();
                bounds.valid(&requested, best, seed);
                // Unless a gap is requested, a trivial bound of 0 is left out.
                if requested.bound().unwrap().lower() > 0.0 || solution.bound().is_some() {
                    bounds.valid(&solution, best, seed);
                }
                bounds.valid(&check_poor_centers(&problem), best, seed);
            }
        }
    }
    minimax.assert_tight();
    cover.assert_tight();
}

#[test]
fn circles_that_only_touch_still_cover() {
    let pair = Problem::builder([[0.0, 0.0], [6.0, 8.0]], 1);
    let solution = weber::solve(&pair.clone().any_k().max_distance(5.0).build().unwrap()).unwrap();
    assert_eq!(solution.centers(), [[3.0, 4.0]]);
    assert_eq!(
        weber::solve(&pair.objective(Objective::Cover { within: 5.0 }).build().unwrap()).unwrap().objective(),
        0.0
    );
}

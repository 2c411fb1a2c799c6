//! Free centres with terms, against enumeration of the ways to divide the points.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weber::gauges::Manhattan;
use weber::penalty::Halfspace;
use weber::{Error, Gap, Objective, Obstacle, Problem, ProblemBuilder, Region, Solution, Solver, Unit, Verdict};

use crate::sites::{great_circle, scatter};

const POINTS: usize = 7;

/// The least of a function that is convex in each argument and in both, by golden sections.
fn least(side: f64, value: impl Fn([f64; 2]) -> f64) -> f64 {
    let section = |value: &dyn Fn(f64) -> f64| {
        let (mut ends, ratio) = ([-side, side], 0.5 * (5_f64.sqrt() - 1.0));
        let mut inner = side * (2.0 * ratio - 1.0);
        let mut best = value(inner);
        for _ in 0..48 {
            let far = usize::from(ends[1] - inner > inner - ends[0]);
            let next = ends[far] + ratio * (inner - ends[far]);
            match value(next) {
                found if found < best => (ends[1 - far], inner, best) = (inner, next, found),
                _ => ends[far] = next,
            }
        }
        best
    };
    section(&|x| section(&|y| value([x, y])))
}

/// The best that `k` clusters do, where `alone` has the value of each set of points and `join` joins two values.
fn divided(alone: &[f64], k: usize, join: fn(f64, f64) -> f64) -> Vec<f64> {
    (1..k).fold(alone.to_vec(), |before, _| {
        let with = |set: usize| {
            (0..=set)
                .filter(|part| part & !set == 0)
                .map(|part| join(alone[part], before[set & !part]))
                .fold(f64::INFINITY, f64::min)
        };
        (0..alone.len()).map(with).collect()
    })
}

struct Case {
    points: Vec<Vec<f64>>,
    weights: Vec<f64>,
    is_sphere: bool,
}

impl Case {
    fn new(seed: u64) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        // Whole coordinates put many points on one circle.
        let snap = |point: Vec<f64>| {
            point.iter().map(|value| if seed % 3 == 2 { (value / 4.0).round() * 4.0 } else { *value }).collect()
        };
        let points = scatter(POINTS, 2, 10.0, rng).into_iter().map(snap).collect();
        Self {
            points,
            weights: (0..POINTS).map(|_| f64::from(rng.random_range(1..6))).collect(),
            is_sphere: seed % 3 == 1,
        }
    }

    fn distance(&self, point: usize, x: &[f64]) -> f64 {
        let a = &self.points[point];
        if self.is_sphere { great_circle(a, x) } else { (a[0] - x[0]).hypot(a[1] - x[1]) }
    }

    fn builder(&self, k: usize) -> ProblemBuilder {
        let builder = Problem::builder(&self.points, k).weights(self.weights.clone());
        if self.is_sphere { builder.geographic(Unit::Kilometers) } else { builder }
    }

    /// For each set of points, the least over one centre of `value` of their longest and their weighted distance.
    fn alone(&self, value: impl Fn(f64, f64, [f64; 2]) -> f64) -> Vec<f64> {
        let at = |set: usize, x: [f64; 2]| {
            let each = (0..POINTS)
                .filter(|point| set >> point & 1 == 1)
                .map(|point| (self.distance(point, &x), self.weights[point]));
            let [longest, sum] = each.fold([0.0, 0.0], |[longest, sum], (d, w)| [d.max(longest), sum + w * d]);
            value(longest, sum, x)
        };
        (0..1 << POINTS).map(|set| if set == 0 { 0.0 } else { least(13.0, |x| at(set, x)) }).collect()
    }

    fn longest(&self, solution: &Solution) -> f64 {
        (0..POINTS)
            .map(|point| self.distance(point, &solution.centers()[solution.assignment()[point] as usize]))
            .fold(0.0, f64::max)
    }
}

#[track_caller]
fn assert_optimal(solution: &Solution, best: f64, seed: u64) {
    assert!(
        (solution.objective() - best).abs() <= 1e-6 * best + 1e-7,
        "seed {seed}: {} against {best}",
        solution.objective()
    );
    assert!(solution.bound().is_none_or(|bound| bound.lower() <= best * (1.0 + 1e-9) + 1e-9), "seed {seed}");
}

#[test]
fn the_longest_the_most_covered_and_the_fewest_are_found_and_proved() {
    for seed in 0..24 {
        let (case, k, all) = (Case::new(seed), 1 + seed as usize / 3 % 3, (1 << POINTS) - 1);
        let radii = case.alone(|longest, _, _| longest);
        let solution = weber::solve(&case.builder(k).objective(Objective::Max).build().unwrap()).unwrap();
        let best = divided(&radii, k, f64::max);
        assert_optimal(&solution, best[all], seed);
        assert!(
            solution.bound().unwrap().gap() <= 1e-7 && (case.longest(&solution) / best[all] - 1.0).abs() < 1e-6,
            "seed {seed}"
        );

        let reach = 0.37 * radii[all];
        let left = |set: usize| {
            (0..POINTS).filter(|point| set >> point & 1 == 0).fold(0.0, |sum, point| sum + case.weights[point])
        };
        let solution =
            weber::solve(&case.builder(k).objective(Objective::Cover { within: reach }).build().unwrap()).unwrap();
        assert_optimal(
            &solution,
            (0..=all).filter(|&set| best[set] <= reach).map(left).fold(f64::INFINITY, f64::min),
            seed,
        );
        assert_eq!(solution.optimality().verdict(), Verdict::Local, "seed {seed}");

        let fewest = (1..).find(|&k| divided(&radii, k, f64::max)[all] <= reach).unwrap();
        let solution = weber::solve(&case.builder(0).any_k().max_distance(reach).build().unwrap()).unwrap();
        assert_eq!(
            (solution.centers().len(), solution.bound().unwrap().least_k()),
            (fewest, Some(fewest)),
            "seed {seed}"
        );
        assert!(case.longest(&solution) <= reach * (1.0 + 1e-10), "seed {seed}");
        let short = weber::solve(&case.builder(fewest - 1).max_distance(reach).build().unwrap());
        assert!(matches!(short, Err(Error::Impossible(Obstacle::TooFew { .. }))), "seed {seed}: {short:?}");
    }
}

#[test]
fn the_sum_is_least_within_a_distance_with_opening_costs_and_within_capacities() {
    for seed in 0..18 {
        let (case, k, all) = (Case::new(seed), 2 + seed as usize % 2, (1 << POINTS) - 1);
        let (sums, add) = (case.alone(|_, sum, _| sum), (|a, b| a + b) as fn(f64, f64) -> f64);
        let limit = 1.08 * divided(&case.alone(|longest, _, _| longest), k, f64::max)[all];
        let held = case.alone(|longest, sum, _| sum + 1e3 * (longest - limit).max(0.0));
        let solution = weber::solve(&case.builder(k).max_distance(limit).build().unwrap()).unwrap();
        assert_optimal(&solution, divided(&held, k, add)[all], seed);
        assert!(case.longest(&solution) <= limit * (1.0 + 1e-12), "seed {seed}");

        let opening = sums[all] / 9.0;
        let best = (1..=POINTS)
            .map(|k| 0.5 * 1.2 * divided(&sums, k, add)[all] + opening * k as f64)
            .fold(f64::INFINITY, f64::min);
        let solution =
            weber::solve(&case.builder(0).any_k().opening_cost(opening).rate(0.5).circuity(1.2).build().unwrap())
                .unwrap();
        assert_optimal(&solution, best, seed);
        assert!(solution.bound().unwrap().gap() < 0.05, "seed {seed}");

        let load = |set: usize| {
            (0..POINTS).filter(|point| set >> point & 1 == 1).map(|point| case.weights[point]).sum::<f64>()
        };
        let room = (load(all) / k as f64).ceil();
        let fitting = Vec::from_iter((0..=all).map(|set| if load(set) <= room { sums[set] } else { f64::INFINITY }));
        match (weber::solve(&case.builder(k).capacity(room).build().unwrap()), divided(&fitting, k, add)[all]) {
            (Ok(solution), best) => {
                assert_optimal(&solution, best, seed);
                assert!(
                    solution.facilities().iter().all(|it| it.used.unwrap() <= room)
                        && solution.bound().unwrap().lower() > 0.3 * best
                );
                let split = weber::solve(&case.builder(k).capacity(room).split(true).build().unwrap()).unwrap();
                assert!(
                    split.bound().unwrap().lower() <= best && split.objective() <= best * (1.0 + 1e-6),
                    "seed {seed}"
                );
            }
            (found, best) => {
                assert!(matches!(found, Err(Error::Impossible(_))) && best.is_infinite(), "seed {seed}: {found:?}")
            }
        }
    }
}

#[test]
fn constraints_bind_the_longest_distance() {
    for seed in (0..24).step_by(3) {
        let case = Case::new(seed);
        let best = divided(&case.alone(|longest, _, x| longest + 10.0 * (x[0] + 2.0).max(0.0)), 2, f64::max)
            [(1 << POINTS) - 1];
        let west = Region::new(vec![vec![vec![[-40.0, -40.0], [-2.0, -40.0], [-2.0, 40.0], [-40.0, 40.0]]]]).unwrap();
        for builder in
            [case.builder(2).inside(Halfspace::new([1.0, 0.0], -2.0).unwrap()), case.builder(2).inside_region(west)]
        {
            let solution = weber::solve(&builder.objective(Objective::Max).build().unwrap()).unwrap();
            assert_optimal(&solution, best, seed);
            assert!(solution.centers().iter().all(|center| center[0] <= -2.0 + 1e-9));
        }
    }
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

#[test]
fn a_capacity_that_never_binds_gives_the_cost_without_it() {
    let points = scatter(300, 3, 1.0, &mut Rng::seed_from_u64(5));
    let builder = Problem::builder(&points, 6).gauge(Manhattan);
    for builder in [builder.clone(), builder.candidates(&points[..40])] {
        let [free, roomy] =
            [builder.clone(), builder.capacity(300.0)].map(|builder| weber::solve(&builder.build().unwrap()).unwrap());
        assert!((roomy.objective() / free.objective() - 1.0).abs() < 1e-9 && roomy.detours().is_empty());
        assert!(roomy.facilities().iter().all(|facility| facility.shadow_price == Some(0.0)));
    }
}

/// A tight crowd and one point far off. Without its capacity the bound could not pass 0.3.
#[test]
fn the_bound_knows_the_capacity() {
    let mut points = scatter(19, 2, 0.01, &mut Rng::seed_from_u64(2));
    points.push(vec![10.0, 0.0]);
    let problem = Problem::builder(&points, 2).capacity(10.0).build().unwrap();
    let solution = Solver::new().gap(0.01).solve(&problem).unwrap();
    let bound = solution.bound().unwrap();
    assert!(bound.lower() > 9.0 && solution.objective() < 10.3, "{bound:?}");
    let checked = Solver::new()
        .effort(0.0)
        .prices(bound.prices().unwrap(), bound.priced())
        .check(&problem, solution.centers())
        .unwrap();
    assert!(checked.bound().unwrap().priced() >= bound.priced() * (1.0 - 1e-9));
}

#[test]
fn equal_sizes_hold_on_many_points_even_with_no_time() {
    let points = scatter(6000, 2, 1.0, &mut Rng::seed_from_u64(3));
    let problem = Problem::builder(&points, 8).capacity(750.0).build().unwrap();
    let solver = Solver::new().gap(Gap::None);
    for (solver, most) in [(solver.clone().effort(0.2), 0.285), (solver.time_limit(std::time::Duration::ZERO), 1.0)] {
        let solution = solver.solve(&problem).unwrap();
        assert!(solution.facilities().iter().all(|facility| facility.points == 750));
        // Eight discs of that area would have a mean distance of 0.266.
        assert!((0.26..most).contains(&(solution.objective() / 6000.0)), "{}", solution.objective());
    }
}

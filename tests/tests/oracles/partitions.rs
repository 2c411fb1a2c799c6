//! The oracle for free centres: small random cases, solved by enumerating all partitions of their points.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weber::{Problem, ProblemBuilder, Solution, Solver, Unit};

use crate::sites::{great_circle, scatter};

pub(crate) const POINTS: usize = 7;

/// The set of all points. A set of points is a bit mask.
pub(crate) const ALL: usize = (1 << POINTS) - 1;

/// The minimum of a convex function over the square from `-side` to `side`, by nested golden-section search.
pub(crate) fn minimum(side: f64, value: impl Fn([f64; 2]) -> f64) -> f64 {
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

/// For each set of points, the cost of its best partition into `k` clusters. `alone` is the cost of each set as one
/// cluster, and `join` combines the costs of two clusters.
pub(crate) fn best_partitions(alone: &[f64], k: usize, join: fn(f64, f64) -> f64) -> Vec<f64> {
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

/// The least total cost of a partition of all points into `k` clusters.
pub(crate) fn best_sum(alone: &[f64], k: usize) -> f64 {
    best_partitions(alone, k, |a, b| a + b)[ALL]
}

/// The cluster costs `alone`, made infinite for the sets that are not allowed.
pub(crate) fn only(alone: &[f64], is_allowed: impl Fn(usize) -> bool) -> Vec<f64> {
    (0..=ALL).map(|set| if is_allowed(set) { alone[set] } else { f64::INFINITY }).collect()
}

pub(crate) struct Case {
    pub(crate) points: Vec<Vec<f64>>,
    pub(crate) weights: Vec<f64>,
    pub(crate) is_sphere: bool,
}

impl Case {
    pub(crate) fn new(seed: u64) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        // Grid coordinates put many points on one circle, which is a degenerate case.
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

    pub(crate) fn distance(&self, point: usize, x: &[f64]) -> f64 {
        let a = &self.points[point];
        if self.is_sphere { great_circle(a, x) } else { (a[0] - x[0]).hypot(a[1] - x[1]) }
    }

    pub(crate) fn builder(&self, k: usize) -> ProblemBuilder {
        let builder = Problem::builder(&self.points, k).weights(self.weights.clone());
        if self.is_sphere { builder.geographic(Unit::Kilometers) } else { builder }
    }

    /// For each set of points, the minimum over one centre x of `value(longest distance, weighted sum of distances,
    /// x)`.
    pub(crate) fn single_center_costs(&self, value: impl Fn(f64, f64, [f64; 2]) -> f64) -> Vec<f64> {
        let at = |set: usize, x: [f64; 2]| {
            let each = (0..POINTS)
                .filter(|point| set >> point & 1 == 1)
                .map(|point| (self.distance(point, &x), self.weights[point]));
            let [longest, sum] = each.fold([0.0, 0.0], |[longest, sum], (d, w)| [d.max(longest), sum + w * d]);
            value(longest, sum, x)
        };
        (0..1 << POINTS).map(|set| if set == 0 { 0.0 } else { minimum(13.0, |x| at(set, x)) }).collect()
    }

    /// The optimal single-facility cost of each set of points.
    pub(crate) fn sums(&self) -> Vec<f64> {
        self.single_center_costs(|_, sum, _| sum)
    }

    /// The same under a maximum distance, which is enforced by an exact penalty.
    pub(crate) fn sums_within(&self, limit: f64) -> Vec<f64> {
        self.single_center_costs(|longest, sum, _| sum + 1e3 * (longest - limit).max(0.0))
    }

    pub(crate) fn weight(&self, set: usize) -> f64 {
        (0..POINTS).filter(|point| set >> point & 1 == 1).fold(0.0, |sum, point| sum + self.weights[point])
    }

    /// The least weight left uncovered, given the radius that the centres need to cover each set of points.
    pub(crate) fn least_uncovered(&self, radii: &[f64], within: f64) -> f64 {
        (0..=ALL).filter(|&set| radii[set] <= within).map(|set| self.weight(ALL & !set)).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn longest(&self, solution: &Solution) -> f64 {
        (0..POINTS)
            .map(|point| self.distance(point, &solution.centers()[solution.assignment()[point] as usize]))
            .fold(0.0, f64::max)
    }
}

#[track_caller]
pub(crate) fn assert_optimal(solution: &Solution, best: f64, seed: u64) {
    assert!(
        (solution.objective() - best).abs() <= 1e-6 * best + 1e-7,
        "seed {seed}: {} against {best}",
        solution.objective()
    );
}

/// Checks the bounds of one kind against independent optima, and records the closest.
///
/// Some kinds of bound are legitimately loose on some instances. If one instance has a bound within 0.5% of its
/// optimum, the test still fails when every bound is raised by 1%.
#[derive(Default)]
pub(crate) struct BoundCheck {
    best_ratio: f64,
}

impl BoundCheck {
    /// The solution must have a bound, and it must not exceed the optimum `best`.
    #[track_caller]
    pub(crate) fn valid(&mut self, solution: &Solution, best: f64, seed: u64) {
        let lower = solution.bound().unwrap_or_else(|| panic!("seed {seed}: no bound")).lower();
        assert!(lower <= best * (1.0 + 1e-9) + 1e-9, "seed {seed}: the bound {lower} exceeds the optimum {best}");
        if best > 1e-6 {
            self.best_ratio = self.best_ratio.max(lower / best);
        }
    }

    /// The solution must be optimal and have a valid bound.
    #[track_caller]
    pub(crate) fn optimal(&mut self, solution: &Solution, best: f64, seed: u64) {
        assert_optimal(solution, best, seed);
        self.valid(solution, best, seed);
    }

    #[track_caller]
    pub(crate) fn assert_tight(&self) {
        assert!(self.best_ratio > 0.995, "the closest bound is only {} of its optimum", self.best_ratio);
    }
}

/// The solution must be optimal, and its bound must equal the optimum.
#[track_caller]
pub(crate) fn assert_proved(solution: &Solution, best: f64, seed: u64) {
    BoundCheck::default().optimal(solution, best, seed);
    assert!(solution.bound().unwrap().gap() <= 1e-7, "seed {seed}: {:?}", solution.bound());
}

/// Checks k poor centres west of all points. Their high objective cannot hide a false bound by capping it.
pub(crate) fn check_poor_centers(problem: &Problem) -> Solution {
    let centers = (0..problem.k()).map(|center| [-30.0, center as f64]);
    Solver::new().gap(1e-3).check(problem, centers).unwrap()
}

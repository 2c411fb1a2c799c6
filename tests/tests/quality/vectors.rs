//! Vectors with planted clusters. The search must do at least as well as the descent from the planted centres.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use weber::{Points, Problem, Solution, Solver};

fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt() * (std::f64::consts::TAU * rng.random::<f64>()).cos()
}

/// Points about `k` random centres, and those centres. `noise` gives each point's spread from its cluster's index.
fn planted(m: usize, n: usize, k: usize, noise: impl Fn(usize, &mut Rng) -> f64) -> (Vec<f32>, Vec<Vec<f64>>) {
    weber_tests::cap_instruction_set();
    let rng = &mut Rng::seed_from_u64(7);
    let centers = Vec::from_iter((0..k).map(|_| Vec::from_iter((0..n).map(|_| normal(rng)))));
    let mut values = Vec::new();
    for row in 0..m {
        // The clusters differ in size by a factor of about five, and the rows are in their order.
        let cluster = (k as f64 * (row as f64 / m as f64).powf(1.4)) as usize;
        let spread = noise(cluster, rng);
        values.extend(centers[cluster].iter().map(|x| (x + spread * normal(rng)) as f32));
    }
    (values, centers)
}

fn problem(values: &[f32], centers: &[Vec<f64>], is_cosine: bool) -> Problem {
    let builder = Problem::builder(Points::from_f32_rows(values.to_vec(), centers[0].len()).unwrap(), centers.len());
    if is_cosine { builder.cosine() } else { builder }.build().unwrap()
}

/// The percentage by which a solution costs more than a descent from `centers`.
fn excess(problem: &Problem, solution: &Solution, centers: &[Vec<f64>]) -> f64 {
    100.0 * (solution.objective() / Solver::new().effort(0.0).init(centers).solve(problem).unwrap().objective() - 1.0)
}

/// As in a table of token embeddings, the noise is far larger than the signal, and the lengths differ.
#[test]
fn centres_are_not_trapped_on_single_points() {
    let (values, centers) = planted(6000, 384, 30, |_, rng| 2.5 + 2.0 * rng.random::<f64>());
    for (is_cosine, effort, limit) in [(false, 0.0, 1.0), (false, 1.0, 0.05), (true, 1.0, 0.1)] {
        let problem = problem(&values, &centers, is_cosine);
        let solution = Solver::new().effort(effort).solve(&problem).unwrap();
        let tiny = solution.facilities().iter().filter(|facility| facility.points <= 5).count();
        let excess = excess(&problem, &solution, &centers);
        assert!(tiny == 0 && excess <= limit, "{tiny} tiny clusters, {excess}% at effort {effort}");
    }
}

#[test]
fn separated_clusters_are_all_found() {
    // The second case is seeded in two levels.
    for (m, n, k, effort) in [(12_000, 32, 60, 0.3), (9000, 24, 300, 0.3)] {
        let (values, centers) = planted(m, n, k, |cluster, _| 0.05 + 0.03 * (cluster % 5) as f64);
        let problem = problem(&values, &centers, false);
        let excess = excess(&problem, &Solver::new().effort(effort).solve(&problem).unwrap(), &centers);
        assert!(excess <= 0.01, "{excess}% for k = {k}");
    }
}

#[test]
fn outliers_get_the_centres_that_they_are_worth() {
    let (mut values, mut centers) = planted(20_000, 20, 5, |_, _| 1.0);
    let rng = &mut Rng::seed_from_u64(1);
    for outlier in 0..25 {
        let row = &mut values[outlier * 777 * 20..][..20];
        row.iter_mut().for_each(|value| *value = (400.0 * normal(rng)) as f32);
        centers.push(row.iter().map(|&value| f64::from(value)).collect());
    }
    let problem = problem(&values, &centers, false);
    for effort in [0.0, 0.3] {
        let excess = excess(&problem, &Solver::new().effort(effort).solve(&problem).unwrap(), &centers);
        assert!(excess <= if effort > 0.0 { 0.05 } else { 2.0 }, "{excess}% at effort {effort}");
    }
}

/// Products in single precision cannot tell these clusters apart, so the general search must take over.
#[test]
fn fine_structure_far_from_the_middle_is_resolved() {
    let (values, mut centers) = planted(3000, 20, 12, |_, _| 0.1);
    let mut values = Vec::from_iter(values.into_iter().map(f64::from));
    let half = (3000.0 * 0.5_f64.powf(1.0 / 1.4)).ceil() as usize;
    values[..half * 20].iter_mut().chain(centers[..6].iter_mut().flatten()).for_each(|value| *value += 1e7);
    let problem = Problem::builder(Points::from_rows(&values, 20).unwrap(), 12).build().unwrap();
    let excess = excess(&problem, &Solver::new().effort(0.3).solve(&problem).unwrap(), &centers);
    assert!(excess <= 0.01, "{excess}%");
}

//! What `Auto` adds on the Weber function: skipped stages, relocations and corrections.

use gauges::{Euclidean, Gauge, Manhattan};
use penalty::Ball;

use super::{assert_near, uniform};
use crate::method::paper::Settings;
use crate::{Method, Problem, Solver, Status, Verdict};

#[test]
fn it_skips_stages_but_ends_at_the_last() {
    let points = uniform(200, 2, 3);
    let problem = Problem::builder(&points, 1).build().unwrap();
    let [every, auto] = [dc_core::Method::Abdca, dc_core::Method::Auto]
        .map(|method| Settings::preset(method).descend(&problem, &points[..1]).unwrap());
    assert!(auto.stages.len() < every.stages.len() && 2 * auto.iterations() < every.iterations());
    assert_eq!(auto.stages.last().unwrap().smoothing, every.stages.last().unwrap().smoothing);
    assert_near(auto.objective, every.objective, 1e-8 * every.objective, "objective");
}

/// Three pairs of points, a unit apart within each pair. The start has two centres on the first pair.
#[test]
fn it_moves_a_spare_centre_to_a_crowded_cluster_unless_that_is_forbidden() {
    let points = [0.0, 1.0, 100.0, 101.0, 130.0, 131.0].map(|x| [x, 0.0]);
    let start = [[0.0, 0.0], [1.0, 0.0], [115.0, 0.0]];
    let cost = |problem: &Problem, method| Solver::new().method(method).init(start).solve(problem).unwrap().objective();
    let free = Problem::builder(points, 3).build().unwrap();
    assert_near(cost(&free, Method::Abdca), 60.0, 1e-5, "one descent");
    assert_near(cost(&free, Method::Auto), 3.0, 1e-5, "relocated");

    let home = || Ball::new([0.0, 0.0], 5.0).unwrap();
    let held = Problem::builder(points, 3).center_inside(0, home()).center_inside(1, home()).build().unwrap();
    assert_near(cost(&held, Method::Auto), 60.0, 1e-5, "held");
}

#[test]
fn it_ends_at_a_local_optimum_on_a_lattice_and_in_many_dimensions() {
    let lattice = uniform(300, 6, 5).into_iter().map(|point| Vec::from_iter(point.iter().map(|x| (5.0 * x).floor())));
    let cases: [(&dyn Gauge, Vec<Vec<f64>>, usize); 2] =
        [(&Manhattan, lattice.collect(), 2), (&Euclidean, uniform(4200, 32, 6), 8)];
    for (gauge, points, k) in cases {
        let problem = Problem::builder(&points, k).gauge(gauge).build().unwrap();
        let solution = Solver::new().method(Method::Auto).solve(&problem).unwrap();
        assert_eq!(solution.status(), Status::Converged);
        assert_ne!(solution.optimality().verdict(), Verdict::NotLocal, "{gauge:?}");
    }
}

#[test]
fn relocations_keep_to_the_limit_on_steps() {
    let problem = Problem::builder(uniform(200, 2, 7), 8).build().unwrap();
    let solve = |limit| Solver::new().method(Method::Auto).max_iterations(limit).solve(&problem).unwrap();
    let costs = [0, 5, 20, 40, 60].map(|limit| {
        let solution = solve(limit);
        assert_eq!((solution.status(), solution.iterations()), (Status::IterationLimit, limit));
        solution.objective()
    });
    assert!(costs[1..].iter().all(|cost| *cost < costs[0]), "{costs:?}");
}

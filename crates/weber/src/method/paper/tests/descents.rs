//! Whole runs, on problems whose answers are known in closed form.

use dc_core::Method;
use gauges::{Chebyshev, Ellipsoid, Euclidean, Gauge, Manhattan};
use penalty::{Ball, Halfspace};

use super::{METHODS, assert_near, uniform};
use crate::method::paper::{Merit, Settings};
use crate::{Problem, Region, Status};

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];

#[test]
fn every_method_solves_the_square_under_each_norm() {
    let norms: [(&dyn Gauge, f64); 3] =
        [(&Euclidean, (2.0 + 3f64.sqrt()).sqrt()), (&Manhattan, 2.0), (&Chebyshev, 1.5)];
    for (gauge, optimum) in norms {
        let problem = Problem::builder(SQUARE, 2).gauge(gauge).build().unwrap();
        for method in METHODS {
            let descent = Settings::new(method).descend(&problem, [[-0.1, -0.05], [0.6, 0.5]]).unwrap();
            assert_eq!(descent.status, Status::Converged);
            assert_near(descent.objective, optimum, 1e-7, (gauge, method));
        }
    }
}

#[test]
fn the_defaults_follow_scale_offset_and_weight() {
    for (scale, offset, weight) in [(1e-90, 0.0, 1e90), (1e90, 0.0, 1e-90), (1e-90, 0.0, 1e-90), (1.0, 1e6, 1e9)] {
        let place = |point: [f64; 2]| point.map(|x| x * scale + offset);
        let wall = Halfspace::new([1.0, 0.0], offset - scale).unwrap();
        let points = [[0.0, 1.0], [0.0, -1.0]].map(place);
        let problem = Problem::builder(points, 1).weights([weight; 2]).inside(wall).build().unwrap();
        for method in METHODS {
            let descent = Settings::new(method).descend(&problem, [place([3.0, 0.7])]).unwrap();
            assert_near(descent.objective / scale / weight, 8f64.sqrt(), 1e-7, (scale, method));
            assert!(descent.centers[0][0] <= offset - scale);
        }
    }
}

#[test]
fn a_distant_start_costs_no_accuracy() {
    let problem = Problem::builder(SQUARE, 1).build().unwrap();
    for method in METHODS {
        let descent = Settings::new(method).descend(&problem, [[1e12, -3e11]]).unwrap();
        assert_near(descent.objective, 8f64.sqrt(), 1e-7, method);
    }
}

#[test]
fn a_cost_of_zero_is_approached_and_kept() {
    let problem = Problem::builder([[0.0, 0.0], [1.0, 1.0]], 2).build().unwrap();
    assert!(Settings::new(Method::Abdca).descend(&problem, [[0.1, 0.0], [0.8, 0.9]]).unwrap().objective < 1e-12);
    let single = Problem::builder([[2.0, 3.0]], 1).build().unwrap();
    let descent = Settings::new(Method::Abdca).descend(&single, [[2.0, 3.0]]).unwrap();
    assert_eq!((descent.objective, descent.status), (0.0, Status::Converged));
}

#[test]
fn an_asymmetric_gauge_prefers_its_cheap_direction() {
    // On the axis ρ(v) is v/1.5 to the right and −v/0.5 to the left, so the best place is the upper quartile.
    let gauge = Ellipsoid::new([[1.0, 0.0], [0.0, 1.0]]).unwrap().with_center([0.5, 0.0]).unwrap();
    let problem = Problem::builder([0.0, 1.0, 2.0, 3.0, 4.0].map(|x| [x, 0.0]), 1).gauge(gauge).build().unwrap();
    let descent = Settings::new(Method::Abdca).descend(&problem, [[0.3, 0.8]]).unwrap();
    assert_near(descent.objective, 6.0 / 1.5 + 1.0 / 0.5, 1e-6, &descent.centers);
}

#[test]
fn a_fixed_centre_stays_and_keeps_its_points() {
    let points = [[0.0, 0.0], [0.0, 2.0], [10.0, 0.0], [10.0, 3.0]];
    let problem = Problem::builder(points, 2).weights([1.0, 1.0, 1.0, 4.0]).fixed([[0.0, 1.0]]).build().unwrap();
    let descent = Settings::new(Method::Abdca).descend(&problem, [[7.0, 1.0]]).unwrap();
    assert_eq!(descent.centers[0], [0.0, 1.0]);
    assert_near(descent.objective, 5.0, 1e-6, "one moves");

    let all = Settings::new(Method::Dca).descend(&problem.with_k(1).unwrap(), [[0.0; 2]; 0]).unwrap();
    assert_near(all.objective, 2.0 + 101f64.sqrt() + 4.0 * 104f64.sqrt(), 1e-12, "none moves");
}

#[test]
fn the_last_iterate_strays_and_the_answer_does_not() {
    // The lens of the two discs is nearest to the point at its upper corner, (0, 4).
    let [left, right] = [-3.0, 3.0].map(|x| Ball::new([x, 0.0], 5.0).unwrap());
    let problem = Problem::builder([[0.0, 9.0]], 1).inside(left).inside(right).build().unwrap();
    for settings in [Settings::new(Method::AbdcaSkip), Settings::preset(Method::Dca)] {
        let descent = settings.descend(&problem, [[20.0, -3.0]]).unwrap();
        assert!(descent.last[0][1] > 4.0 && descent.last_objective < 5.0);
        assert_near(descent.objective, 5.0, 1e-12, settings);
    }
}

#[test]
fn a_centre_leaves_a_forbidden_region() {
    let lake = Region::new(vec![vec![vec![[-1.0, -3.0], [4.0, -3.0], [4.0, 3.0], [-1.0, 3.0]]]]).unwrap();
    let problem = Problem::builder([[0.0, 1.0], [0.0, -1.0]], 1).outside_region(lake).build().unwrap();
    let descent = Settings::new(Method::Abdca).descend(&problem, [[-3.0, 2.0]]).unwrap();
    assert!(descent.centers[0][0] <= -1.0);
    assert_near(descent.objective, 8f64.sqrt(), 1e-7, &descent.centers);
}

#[test]
fn a_feasible_start_is_never_made_worse() {
    let problem = Problem::builder([[0.0, 0.0], [0.1, 0.0], [0.0, 0.1]], 1).weights([5.0, 1.0, 1.0]).build().unwrap();
    let descent = Settings::preset(Method::Dca).max_iterations(3).descend(&problem, [[0.0, 0.0]]).unwrap();
    assert!(descent.last_objective > 0.21);
    assert_eq!(descent.centers, [[0.0, 0.0]]);
}

#[test]
fn the_preset_runs_the_printed_stages() {
    let points = uniform(40, 2, 3);
    let settings = Settings::preset(Method::Abdca).smoothing_decay(0.85).penalty_growth(100.0).trace(true);
    let problem = Problem::builder(&points, 2).inside(Ball::new([2.0, 0.0], 1.0).unwrap()).build().unwrap();
    let descent = settings.descend(&problem, &points[..2]).unwrap();
    let stages: Vec<_> = descent.stages.iter().map(|stage| (stage.smoothing, stage.penalty)).collect();
    assert_eq!(stages, [(1.0, 1.0), (0.85, 1e2), (0.85 * 0.85, 1e4), (0.85 * 0.85 * 0.85, 1e6)]);
    assert!(descent.trace.iter().map(|iteration| iteration.iterations).eq(1..=descent.iterations()));
    assert_eq!(descent.trace.last().unwrap().stage, 3);

    // Without constraints only μ counts: 2⁻¹⁹ is the last above 10⁻⁶.
    let free = Problem::builder(&points, 2).build().unwrap();
    assert_eq!(settings.smoothing_decay(0.5).descend(&free, &points[..2]).unwrap().stages.len(), 20);
}

#[test]
fn the_solver_runs_the_same_descents() {
    let points = uniform(40, 2, 3);
    let problem = Problem::builder(&points, 2).build().unwrap();
    let solver = crate::Solver::new().method(crate::Method::AbdcaSkip).init(&points[..2]);
    for (preset, settings) in [(false, Settings::new(Method::AbdcaSkip)), (true, Settings::preset(Method::AbdcaSkip))] {
        let solution = solver.clone().paper_preset(preset).solve(&problem).unwrap();
        let descent = settings.descend(&problem, &points[..2]).unwrap();
        assert_eq!((solution.centers(), solution.iterations()), (&descent.centers[..], descent.iterations()));
    }
}

#[test]
fn the_solver_puts_an_idle_centre_to_use() {
    let problem = Problem::builder(SQUARE, 2).build().unwrap();
    for idle in [[0.5, 0.5], [1e6, 1e6]] {
        let solution =
            crate::Solver::new().method(crate::Method::Dca).init([[0.5, 0.5], idle]).solve(&problem).unwrap();
        assert_near(solution.objective(), (2.0 + 3f64.sqrt()).sqrt(), 1e-7, idle);
    }
}

#[test]
fn each_merit_is_the_function_that_it_names() {
    let problem = Problem::builder([[0.0, 0.0]], 1).inside(Ball::new([20.0, 0.0], 1.0).unwrap()).build().unwrap();
    for merit in [Merit::Printed, Merit::Smoothed] {
        let settings = Settings::preset(Method::Bdca).merit(merit).max_iterations(1).trace(true);
        let descent = settings.descend(&problem, [[3.0, 0.0]]).unwrap();
        let x = descent.last[0][0];
        let expected = if merit == Merit::Printed { x } else { x - 0.5 + (19.0 - x).max(0.0).powi(2) / 2.0 };
        assert_near(descent.trace[0].merit.unwrap(), expected, 1e-12, merit);
    }
}

#[test]
fn boosting_on_the_smoothed_function_saves_most_steps() {
    let points: Vec<Vec<f64>> = uniform(500, 2, 4).iter().map(|point| vec![50.0 * point[0], 25.0 * point[1]]).collect();
    let problem = Problem::builder(&points, 3).build().unwrap();
    let [plain, boosted] = [Method::Dca, Method::Abdca]
        .map(|method| Settings::preset(method).merit(Merit::Smoothed).descend(&problem, &points[..3]).unwrap());
    assert!(plain.iterations() > 15 * boosted.iterations(), "{} and {}", plain.iterations(), boosted.iterations());
    assert_near(boosted.objective, plain.objective, 0.01 * plain.objective, "objective");
}

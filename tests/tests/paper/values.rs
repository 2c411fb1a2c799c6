//! Values from closed forms, from independent multistart programs, and from the logs of the paper's authors.

use weber::optimality::Attraction;
use weber::paper::Merit;
use weber::{Solution, Verdict};
use weber_tests::paper::{Data, Example, Norm, Variant};

use crate::load;

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected, "{found}, where {expected} is right");
}

/// Solves with default settings, and checks the cost, the verdict and the constraints.
#[track_caller]
fn solve(example: &Example, expected: f64, relative: f64) -> Solution {
    let solution = weber::solve(&example.problem).unwrap();
    assert_close(solution.objective(), expected, relative);
    assert_eq!(solution.optimality().verdict(), Verdict::Local);
    assert_feasible(example, solution.centers());
    solution
}

#[track_caller]
fn assert_feasible(example: &Example, centers: &[Vec<f64>]) {
    for (center, sets) in centers.iter().zip(&example.sets) {
        sets.iter().for_each(|set| assert!(set.distance(center) < 1e-9, "{center:?} is outside {}", set.describe()));
    }
}

#[track_caller]
fn assert_places(found: &[Vec<f64>], expected: &[[f64; 2]]) {
    let apart = found.concat().into_iter().zip(expected.concat()).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(found.len() == expected.len() && apart < 1e-4, "{found:?}, where {expected:?} is right");
}

/// The mean number of steps from the first starts.
fn mean_steps(example: &Example, variant: Variant, starts: u64) -> f64 {
    let steps = |seed| example.settings(variant).descend(&example.problem, example.start(seed)).unwrap().iterations();
    (0..starts).map(steps).sum::<u64>() as f64 / starts as f64
}

#[test]
fn example_3_10_is_local_and_not_global() {
    weber_tests::cap_instruction_set();
    let (problem, centers) = (Example::square(Norm::L2).unwrap().problem, [[0.5, 0.0], [0.5, 1.0]]);
    let checked = weber::check(&problem, centers).unwrap();
    assert_eq!((checked.objective(), checked.optimality().verdict()), (2.0, Verdict::Local));
    let attraction = Attraction::new(&problem, centers).unwrap();
    assert_eq!([0, 1].map(|center| attraction.attraction_set(center)), [[0, 1], [2, 3]]);
    assert_eq!([0, 1, 2, 3].map(|point| attraction.tie_set(point)), [[0], [0], [1], [1]]);
    assert_close(weber::check(&problem, [[0.2, 0.2], [1.0, 1.0]]).unwrap().objective(), 1.932, 1e-4);
}

#[test]
fn examples_5_1_and_5_2() {
    weber_tests::cap_instruction_set();
    let square = |norm| Example::square(norm).unwrap();
    let cases = [
        (Example::triangle().unwrap(), 1.0),
        (square(Norm::L2), (2.0 + 3.0_f64.sqrt()).sqrt()),
        (square(Norm::L1), 2.0),
        (square(Norm::LInf), 1.5),
    ];
    for (example, optimum) in cases {
        solve(&example, optimum, 1e-9);
        for variant in example.variants() {
            let cost =
                |seed| example.settings(variant).descend(&example.problem, example.start(seed)).unwrap().objective;
            assert_close((0..20).map(cost).fold(f64::INFINITY, f64::min), optimum, 1e-5);
        }
    }
}

#[test]
fn example_5_3() {
    weber_tests::cap_instruction_set();
    for (data, shape, facilities, best) in [
        (Data::Wine, (178, 13), 3, 16_292.184_6),
        (Data::Iris, (150, 4), 3, 96.6555),
        (Data::FisherIris, (150, 4), 3, 96.5403),
        (Data::Pima, (768, 8), 2, 47_561.126_2),
        (Data::Ionosphere, (351, 34), 2, 793.7123),
        (Data::Places, (1217, 2), 3, 11_422.485_4),
    ] {
        let Some(points) = load(data) else { continue };
        assert_eq!((points.len(), points.dimension()), shape);
        solve(&Example::free(points, facilities, Norm::L2).unwrap(), best, 1e-6);
    }
}

#[test]
fn example_5_4() {
    weber_tests::cap_instruction_set();
    // The cost depends on the sample. Each centre lies on the circle, towards one of the discs.
    let example = Example::discs().unwrap();
    let solution = solve(&example, 1128.0, 0.01);
    for center in solution.centers() {
        let (x, y) = (center[0] - 3.0, center[1] - 3.0);
        assert!((x.hypot(y) - 0.3).abs() < 1e-9 && (x.abs() - y.abs()).abs() < 0.02, "{center:?}");
    }
    assert!(solution.facilities().iter().all(|facility| facility.points == 250));
    for variant in example.variants() {
        let run = example.settings(variant).descend(&example.problem, example.start(0)).unwrap();
        assert_close(run.objective, solution.objective(), 1e-6);
        assert_feasible(&example, &run.centers);
    }
    assert_close(mean_steps(&example, Variant::Dca, 2), 1288.0, 0.1);
}

#[test]
fn example_5_5() {
    weber_tests::cap_instruction_set();
    let Some(points) = load(Data::Cities) else { return };
    assert_eq!(points.len(), 988);
    let example = Example::cities(points).unwrap();
    let places = [[-118.0317, 39.8956], [-102.05, 37.0], [-87.9389, 40.9088], [-76.6897, 38.7263]];
    assert_places(solve(&example, 5767.9458, 1e-7).centers(), &places);
}

#[test]
fn example_5_6() {
    weber_tests::cap_instruction_set();
    let Some(points) = load(Data::Eil76) else { return };
    let example = Example::eil76(points).unwrap();
    assert_places(solve(&example, 1_489.172_02, 1e-8).centers(), &[[35.3541, 40.0], [41.9050, 18.8509]]);

    let run = example.settings(Variant::Dca).descend(&example.problem, example.start(0)).unwrap();
    assert_close(run.last_objective, 1_489.173_656, 1e-9);
    assert_feasible(&example, &run.centers);
    assert_eq!(run.stages.len(), 4);
    assert_close(mean_steps(&example, Variant::Dca, 30), 2725.0, 0.01);
    assert!(mean_steps(&example, example.skipping(Merit::Smoothed), 30) < 2725.0 / 5.0);
}

//! How near the search comes to known optima for a fixed count of work.
//!
//! Each limit is a few standard errors above the mean gap that the search has, so a change of its path alone passes.
//! Without far moves most of these fail; without near moves the roads do, without swaps the discs, and without
//! recombination the islands in many dimensions.

mod instances;
mod space;
mod vectors;

use instances::{Instance, diamonds, islands, islands_in_dimension, islands_with_rivers, nested_discs, road};
use space::Space;
use weber::Solver;

/// The optima are found to this many percent.
const PRECISION: f64 = 0.005;

/// Asserts that the mean gap over some seeds, less the worst, is at most `limit` percent, with each cost taken by the plain formula.
#[track_caller]
fn comes_within(limit: f64, effort: f64, seeds: u32, instance: impl FnOnce() -> Instance) {
    weber_tests::cap_instruction_set();
    let Instance { problem, space, optimum } = instance();
    let gap = |seed: u32| {
        let solution = Solver::new().gap(weber::Gap::None).seed(seed.into()).effort(effort).solve(&problem).unwrap();
        let nearest =
            |point: Vec<f64>| solution.centers().iter().map(|x| space.distance(x, &point)).fold(f64::MAX, f64::min);
        let cost: f64 =
            problem.weights().iter().enumerate().map(|(row, w)| w * nearest(problem.points().row(row))).sum();
        100.0 * (cost / optimum - 1.0)
    };
    let gaps: Vec<f64> = (0..seeds).map(gap).collect();
    // One run in some dozens ends with a centre on the wrong island, and would decide the mean.
    let mean = (gaps.iter().sum::<f64>() - gaps.iter().copied().fold(f64::MIN, f64::max)) / f64::from(seeds - 1);
    assert!(mean <= limit && gaps.iter().all(|&gap| gap >= -PRECISION), "{space:?}: {mean}% from {gaps:?}");
}

#[test]
fn islands_under_several_gauges() {
    for space in [Space::L2, Space::LInf, Space::Triangle] {
        comes_within(0.1, 0.1, 6, || islands(space));
    }
    comes_within(2.5, 0.03, 4, || islands(Space::L3));
}

#[test]
fn islands_on_the_sphere_and_on_land() {
    comes_within(0.35, 0.1, 8, || islands(Space::Sphere));
    comes_within(0.15, 0.1, 8, || islands_with_rivers(Space::L2));
    comes_within(0.35, 0.1, 8, || islands_with_rivers(Space::Sphere));
}

#[test]
fn islands_in_many_dimensions() {
    comes_within(0.21, 0.1, 20, || islands_in_dimension(12));
}

#[test]
fn roads() {
    for space in [Space::L2, Space::L1, Space::Sphere] {
        comes_within(0.05, 0.03, 8, || road(space, 1500, 60));
    }
}

#[test]
fn a_tiling_by_diamonds() {
    comes_within(0.3, 0.05, 3, || diamonds(3, 8));
}

#[test]
fn centres_with_constraints_of_their_own() {
    comes_within(1.2, 0.3, 6, || nested_discs(24));
}

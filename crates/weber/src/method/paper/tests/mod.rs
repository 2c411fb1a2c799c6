mod auto;
mod descents;
mod formulas;
mod stops;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const METHODS: [dc_core::Method; 5] = [
    dc_core::Method::Dca,
    dc_core::Method::Bdca,
    dc_core::Method::Abdca,
    dc_core::Method::AbdcaSkip,
    dc_core::Method::Auto,
];

/// Points of the unit cube.
fn uniform(count: usize, dimension: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| (0..dimension).map(|_| random.random()).collect()).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64, case: impl std::fmt::Debug) {
    assert!((found - expected).abs() <= tolerance, "{case:?}: found {found}, expected {expected} ± {tolerance:e}");
}

//! Inputs for the criterion benchmarks of the kernels. Run them with `cargo bench -p weber-benches`.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use weber::Problem;
use weber::gauges::{Chebyshev, Euclidean, Gauge, Lp, Manhattan};

/// A problem, and centres to evaluate it at.
#[derive(Debug)]
pub struct Case {
    /// The gauge and the shape, such as `l2/20000x2/k8`.
    pub name: String,
    /// Its points are uniform in the unit cube.
    pub problem: Problem,
    /// Uniform too, one after another.
    pub centers: Vec<f64>,
}

/// Each tuned norm on a small, a planar, a high-dimensional and a large shape; l3; and l2 in 64 dimensions.
pub fn cases() -> Vec<Case> {
    let shapes = [(150, 4, 3), (20_000, 2, 8), (5000, 13, 8), (500_000, 2, 100)];
    let norms: [(_, Arc<dyn Gauge>); 3] =
        [("l2", Arc::new(Euclidean)), ("l1", Arc::new(Manhattan)), ("linf", Arc::new(Chebyshev))];
    let tuned = norms.iter().flat_map(|(name, gauge)| shapes.map(|shape| case(name, gauge.clone(), shape)));
    let others = [case("l3", Lp::new(3.0).expect("3 is above 1"), shapes[0]), case("l2", Euclidean, (10_000, 64, 30))];
    tuned.chain(others).collect()
}

fn case(name: &str, gauge: impl Gauge + 'static, (count, dimension, facilities): (usize, usize, usize)) -> Case {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut point = || (0..dimension).map(|_| random.random()).collect::<Vec<f64>>();
    let points: Vec<_> = (0..count).map(|_| point()).collect();
    Case {
        name: format!("{name}/{count}x{dimension}/k{facilities}"),
        problem: Problem::builder(points, facilities).gauge(gauge).build().expect("the points are finite and distinct"),
        centers: (0..facilities).flat_map(|_| point()).collect(),
    }
}

//! Distances by their plain formulas, and the least cost of one facility by plain methods.

use weber::gauges::{Chebyshev, Lp, Manhattan, Polytope};
use weber::{Problem, ProblemBuilder, Unit};

/// A place and its weight.
pub(crate) type Demand = (Vec<f64>, f64);

/// The south-west and the north-east corner.
pub(crate) type Rectangle = [[f64; 2]; 2];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Space {
    L2,
    L1,
    LInf,
    L3,
    /// The asymmetric gauge whose unit ball has the corners (1, 1), (1, −2) and (−2, 1).
    Triangle,
    Sphere,
}

impl Space {
    pub(crate) fn builder(self, demand: &[Demand], k: usize) -> ProblemBuilder {
        let (points, weights): (Vec<_>, Vec<_>) = demand.iter().cloned().unzip();
        let builder = Problem::builder(points, k).weights(weights);
        match self {
            Self::L2 => builder,
            Self::L1 => builder.gauge(Manhattan),
            Self::LInf => builder.gauge(Chebyshev),
            Self::L3 => builder.gauge(Lp::new(3.0).unwrap()),
            Self::Triangle => builder.gauge(Polytope::new([[1.0, 1.0], [1.0, -2.0], [-2.0, 1.0]]).unwrap()),
            Self::Sphere => builder.geographic(Unit::Kilometers),
        }
    }

    pub(crate) fn distance(self, center: &[f64], point: &[f64]) -> f64 {
        let (x, y) = (center[0] - point[0], center[1] - point[1]);
        match self {
            Self::L2 => center.iter().zip(point).map(|(x, a)| (x - a) * (x - a)).sum::<f64>().sqrt(),
            Self::L1 => x.abs() + y.abs(),
            Self::LInf => x.abs().max(y.abs()),
            Self::L3 => (x.abs().powi(3) + y.abs().powi(3)).cbrt(),
            Self::Triangle => x.max(y).max(-x - y),
            Self::Sphere => {
                let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
                let shrink = center[1].to_radians().cos() * point[1].to_radians().cos();
                2.0 * 6371.0088 * (haversine(y) + shrink * haversine(x)).sqrt().asin()
            }
        }
    }

    pub(crate) fn cost(self, center: &[f64], demand: &[Demand]) -> f64 {
        demand.iter().map(|(point, weight)| weight * self.distance(center, point)).sum()
    }

    /// The least cost of one facility in a small rectangle, by a search along y for each x of a search along x.
    pub(crate) fn least_cost(self, demand: &[Demand], [low, high]: Rectangle) -> f64 {
        golden_section(low[0], high[0], |x| golden_section(low[1], high[1], |y| self.cost(&[x, y], demand)))
    }
}

/// The least value of a function that falls and then rises, at a place within 10⁻⁵ of the interval's length.
fn golden_section(mut near: f64, mut far: f64, f: impl Fn(f64) -> f64) -> f64 {
    let between = |from: f64, to: f64| from + 0.381_966_011_250_105 * (to - from);
    let mut best = between(near, far);
    let mut least = f(best);
    for _ in 0..24 {
        let next = between(best, far);
        match f(next) {
            value if value < least => (near, best, least) = (best, next, value),
            _ => (near, far) = (next, near),
        }
    }
    least
}

/// The least Euclidean cost of one facility in any dimension: on a point, or where Weiszfeld's iteration ends.
pub(crate) fn weiszfeld(demand: &[Demand]) -> f64 {
    let mean = |pull: &dyn Fn(&Demand) -> f64| -> Vec<f64> {
        let pulls: Vec<f64> = demand.iter().map(pull).collect();
        let sum = |axis: usize| demand.iter().zip(&pulls).map(|((point, _), pull)| pull * point[axis]).sum::<f64>();
        (0..demand[0].0.len()).map(|axis| sum(axis) / pulls.iter().sum::<f64>()).collect()
    };
    let step = |x: Vec<f64>, _| mean(&|(point, weight)| weight / Space::L2.distance(&x, point).max(1e-12));
    let end = (0..100).fold(mean(&|(_, weight)| *weight), step);
    demand.iter().map(|(point, _)| point).chain([&end]).map(|x| Space::L2.cost(x, demand)).fold(f64::INFINITY, f64::min)
}

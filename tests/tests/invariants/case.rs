//! Random small problems, and their costs by the plain formulas.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use weber::gauges::{Chebyshev, Ellipsoid, Lp, Manhattan, Polytope};
use weber::{Method, Problem, ProblemBuilder, Solver, Unit};

pub(crate) const METHODS: [Method; 6] =
    [Method::Search, Method::Dca, Method::Bdca, Method::Abdca, Method::AbdcaSkip, Method::Auto];

/// The same `cases` in every run, unless `PROPTEST_CASES` asks for another number.
pub(crate) fn config(cases: u32) -> ProptestConfig {
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { ProptestConfig::default().cases } else { cases };
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// The wind that shifts the unit ball of [`Metric::Windy`] along the first axis.
const WIND: f64 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Metric {
    Euclidean,
    Manhattan,
    Chebyshev,
    Lp,
    /// An off-centre ball.
    Windy,
    /// The polytope with vertices 2eⱼ and −eⱼ.
    Kite,
    Sphere,
}

pub(crate) const GAUGES: [Metric; 6] =
    [Metric::Euclidean, Metric::Manhattan, Metric::Chebyshev, Metric::Lp, Metric::Windy, Metric::Kite];

impl Metric {
    pub(crate) fn distance(self, center: &[f64], point: &[f64]) -> f64 {
        let v = || center.iter().zip(point).map(|(x, a)| x - a);
        let square: f64 = v().map(|v| v * v).sum();
        match self {
            Self::Euclidean => square.sqrt(),
            Self::Manhattan => v().map(f64::abs).sum(),
            Self::Chebyshev => v().map(f64::abs).fold(0.0, f64::max),
            Self::Lp => v().map(|v| v.abs().powi(3)).sum::<f64>().cbrt(),
            Self::Windy => {
                let (along, calm) = (WIND * (center[0] - point[0]), 1.0 - WIND * WIND);
                ((along * along + calm * square).sqrt() - along) / calm
            }
            Self::Kite => v().map(|v| (v / 2.0).max(-v)).sum(),
            Self::Sphere => {
                let haversine = |j: usize| ((center[j] - point[j]).to_radians() / 2.0).sin().powi(2);
                let sum = haversine(1) + center[1].to_radians().cos() * point[1].to_radians().cos() * haversine(0);
                2.0 * 6371.0088 * sum.sqrt().min(1.0).asin()
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) points: Vec<Vec<f64>>,
    pub(crate) weights: Vec<f64>,
    pub(crate) facilities: usize,
    pub(crate) metric: Metric,
    pub(crate) method: Method,
    pub(crate) seed: u64,
}

impl Case {
    pub(crate) fn dimension(&self) -> usize {
        self.points[0].len()
    }

    pub(crate) fn builder(&self) -> ProblemBuilder {
        let builder = Problem::builder(self.points.clone(), self.facilities).weights(self.weights.clone());
        let axis = |j, length| Vec::from_iter((0..self.dimension()).map(|i| if i == j { length } else { 0.0 }));
        let axes = |length| (0..self.dimension()).map(move |j| axis(j, length));
        match self.metric {
            Metric::Euclidean => builder,
            Metric::Manhattan => builder.gauge(Manhattan),
            Metric::Chebyshev => builder.gauge(Chebyshev),
            Metric::Lp => builder.gauge(Lp::new(3.0).unwrap()),
            Metric::Windy => builder.gauge(Ellipsoid::new(axes(1.0)).unwrap().with_center(axis(0, WIND)).unwrap()),
            Metric::Kite => builder.gauge(Polytope::new(axes(2.0).chain(axes(-1.0))).unwrap()),
            Metric::Sphere => builder.geographic(Unit::Kilometers),
        }
    }

    pub(crate) fn problem(&self) -> Problem {
        self.builder().build().unwrap()
    }

    pub(crate) fn solver(&self) -> Solver {
        Solver::new().method(self.method).seed(self.seed).threads(1).max_iterations(300)
    }

    /// The distance from `point` to the nearest centre.
    pub(crate) fn nearest(&self, centers: &[Vec<f64>], point: &[f64]) -> f64 {
        centers.iter().map(|center| self.metric.distance(center, point)).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn cost(&self, centers: &[Vec<f64>]) -> f64 {
        self.points.iter().zip(&self.weights).map(|(point, weight)| weight * self.nearest(centers, point)).sum()
    }
}

/// Coordinates within ±80, which are also degrees. Half lie on a coarse lattice, for ties and repeated points.
pub(crate) fn point(dimension: usize) -> impl Strategy<Value = Vec<f64>> {
    vec(prop_oneof![-80.0..80.0, (-2..=2).prop_map(|step| 40.0 * f64::from(step))], dimension)
}

/// Problems of up to `size` points for the search, under one of `metrics`.
pub(crate) fn searched(size: usize, metrics: &[Metric]) -> impl Strategy<Value = Case> + use<> {
    let drawn = (select(metrics.to_vec()), 1..=3_usize).prop_flat_map(move |(metric, dimension)| {
        let dimension = if metric == Metric::Sphere { 2 } else { dimension };
        let weight = prop_oneof![3 => Just(1.0), 5 => 0.1..10.0, 1 => Just(0.0)];
        (Just(metric), vec((point(dimension), weight), 4..=size), 1..=3_usize, any::<u64>())
    });
    let cases = drawn.prop_map(|(metric, rows, facilities, seed)| {
        let (points, weights) = rows.into_iter().unzip();
        Case { points, weights, facilities, metric, method: Method::Search, seed }
    });
    cases.prop_filter("more distinct demand than facilities", |case| {
        let mut demand: Vec<_> = case.points.iter().zip(&case.weights).filter(|row| *row.1 > 0.0).collect();
        demand.sort_by(|a, b| a.0.partial_cmp(b.0).unwrap());
        demand.dedup_by_key(|row| row.0);
        demand.len() > case.facilities
    })
}

/// The same for any method that takes the metric.
pub(crate) fn any_method(size: usize, metrics: &[Metric]) -> impl Strategy<Value = Case> + use<> {
    let paper = select(&METHODS[1..]);
    (searched(size, metrics), prop_oneof![Just(Method::Search), paper])
        .prop_map(|(case, method)| if case.metric == Metric::Sphere { case } else { Case { method, ..case } })
}

pub(crate) fn every_metric() -> Vec<Metric> {
    [&GAUGES[..], &[Metric::Sphere]].concat()
}

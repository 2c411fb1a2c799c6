//! The fused pass against G and H as Section 4 prints them.

use std::sync::Arc;

use dc_core::{DcDecomposition, Quadratic};
use gauges::{Chebyshev, Ellipsoid, Euclidean, Gauge, Lp, Manhattan, Polytope};
use penalty::{Ball, Bounds, ConvexSet};
use pulp::Arch;

use super::{assert_near, uniform};
use crate::Problem;
use crate::method::paper::Decomposition;
use crate::space::{distance_squared, dot};

/// Every instruction set that this processor has.
fn instruction_sets() -> Vec<Arch> {
    #[cfg(target_arch = "x86_64")]
    let wide = [pulp::x86::V3::try_new().map(Arch::V3), pulp::x86::V4::try_new().map(Arch::V4)];
    #[cfg(not(target_arch = "x86_64"))]
    let wide = [Some(Arch::new())];
    std::iter::once(Arch::Scalar).chain(wide.into_iter().flatten()).collect()
}

fn norms() -> [Arc<dyn Gauge>; 3] {
    [Arc::new(Euclidean), Arc::new(Manhattan), Arc::new(Chebyshev)]
}

struct Case {
    gauge: Arc<dyn Gauge>,
    points: Vec<Vec<f64>>,
    weights: Vec<f64>,
    /// The first `fixed` do not move.
    centers: Vec<Vec<f64>>,
    fixed: usize,
    /// The sets of every centre that moves.
    sets: Vec<Arc<dyn ConvexSet>>,
}

/// f_F, G − H, and the DCA point.
struct Printed {
    objective: f64,
    value: f64,
    next: Vec<f64>,
}

impl Case {
    /// Every fifth weight is zero.
    fn random(gauge: Arc<dyn Gauge>, count: usize, dimension: usize, facilities: usize) -> Self {
        let weights = (1..=count).map(|i| (i % 5) as f64 * 0.7).collect();
        let (points, centers) = (uniform(count, dimension, 1), uniform(facilities, dimension, 2));
        Self { gauge, points, weights, centers, fixed: 0, sets: Vec::new() }
    }

    fn problem(&self) -> Problem {
        let builder = Problem::builder(&self.points, self.centers.len()).weights(self.weights.clone());
        let builder = builder.gauge(self.gauge.clone()).fixed(&self.centers[..self.fixed]);
        self.sets.iter().fold(builder, |builder, set| builder.inside(set.clone())).build().unwrap()
    }

    fn printed(&self, mu: f64, tau: f64) -> Printed {
        let n = self.points[0].len();
        let (mut objective, mut g, mut h) = (0.0, 0.0, 0.0);
        let (mut y, mut b) = (vec![vec![0.0; n]; self.centers.len()], vec![0.0; n]);
        let (mut projection, mut subgradient) = (vec![0.0; n], vec![0.0; n]);
        for (a, &w) in self.points.iter().zip(&self.weights) {
            let offsets: Vec<Vec<f64>> = self.centers.iter().map(|x| (0..n).map(|j| x[j] - a[j]).collect()).collect();
            let distances: Vec<f64> = offsets.iter().map(|v| self.gauge.value(v)).collect();
            let nearest = (0..distances.len()).min_by(|&l, &r| distances[l].total_cmp(&distances[r])).unwrap();
            objective += w * distances[nearest];
            h += w * (distances[self.fixed..].iter().sum::<f64>() - distances[nearest]);
            (0..n).for_each(|j| b[j] += w * a[j]);
            for (l, v) in offsets.iter().enumerate().skip(self.fixed) {
                let scaled: Vec<f64> = v.iter().map(|v| v / mu).collect();
                self.gauge.project_polar(&scaled, &mut projection);
                self.gauge.subgradient(v, &mut subgradient);
                g += w * dot(v, v) / (2.0 * mu);
                h += w * mu / 2.0 * distance_squared(&scaled, &projection);
                for j in 0..n {
                    y[l][j] += w * (scaled[j] - projection[j] + if l == nearest { 0.0 } else { subgradient[j] });
                }
            }
        }
        let divisor = self.weights.iter().sum::<f64>() + mu * tau * self.sets.len() as f64;
        let mut next = Vec::new();
        for (x, y) in self.centers.iter().zip(&mut y).skip(self.fixed) {
            for set in &self.sets {
                set.project(x, &mut projection);
                g += tau / 2.0 * dot(x, x);
                h += tau / 2.0 * (2.0 * dot(x, &projection) - dot(&projection, &projection));
                (0..n).for_each(|j| y[j] += tau * projection[j]);
            }
            next.extend((0..n).map(|j| (b[j] + mu * y[j]) / divisor));
        }
        Printed { objective, value: g - h, next }
    }

    fn check(&self) {
        let (mut problem, x) = (self.problem(), self.centers[self.fixed..].concat());
        let expected = [2.0, 0.25, 0.01].map(|mu| (mu, self.printed(mu, 30.0)));
        for arch in instruction_sets() {
            problem.metric.arch = arch;
            let mut function = Decomposition::new(&problem).unwrap();
            function.set_penalty(30.0).unwrap();
            for (mu, printed) in &expected {
                let case = (&self.gauge, self.points.len(), self.points[0].len(), arch, mu);
                function.set_smoothing(*mu).unwrap();
                assert_near(function.objective(&x), printed.objective, 1e-12 * printed.objective, case);
                // G and H are sums of this size.
                let size = problem.total_weight * x.len() as f64 * (1.0 + 1.0 / mu);
                assert_near(function.value(&x), printed.value, 1e-12 * size, case);
                let mut direction = vec![0.0; x.len()];
                function.step(&x, Quadratic::zero(), &mut direction);
                (0..x.len()).for_each(|j| assert_near(x[j] + direction[j], printed.next[j], 1e-12, case));

                // The local step has the same value and gradient, with curvatures of its own.
                let (mut local, mut curvatures) = (direction.clone(), direction.clone());
                let step = function.local_step(&x, Quadratic::zero(), 1.0, &mut local, &mut curvatures).unwrap();
                assert_near(step.value(), printed.value, 1e-12 * size, case);
                let full = problem.total_weight / mu + 30.0 * self.sets.len() as f64;
                for j in 0..x.len() {
                    assert!(curvatures[j] > 0.0, "{case:?}");
                    assert_near(local[j] * curvatures[j] / full, direction[j], 1e-12, case);
                }
            }
        }
    }
}

#[test]
fn the_tuned_norms_match_in_every_shape() {
    let shapes = [(1, 1, 1), (3, 2, 2), (33, 1, 3), (150, 4, 3), (70, 34, 2), (3000, 2, 12), (3000, 3, 9)];
    for gauge in norms() {
        for (count, dimension, facilities) in shapes {
            Case::random(gauge.clone(), count, dimension, facilities).check();
        }
    }
}

#[test]
fn other_gauges_match() {
    let triangle = Polytope::new([[2.0, 0.0], [-1.0, 1.0], [-0.5, -1.5]]).unwrap();
    let ellipse = Ellipsoid::new([[2.0, 0.5], [0.5, 1.0]]).unwrap().with_center([0.2, -0.1]).unwrap();
    let gauges: [Arc<dyn Gauge>; 3] = [Arc::new(Lp::new(3.0).unwrap()), Arc::new(triangle), Arc::new(ellipse)];
    for gauge in gauges {
        Case { fixed: 1, ..Case::random(gauge, 60, 2, 4) }.check();
    }
}

#[test]
fn fixed_centres_and_penalties_match() {
    let (ball, bounds) = (Ball::new([0.5, 0.5], 0.2).unwrap(), Bounds::new([0.0, 0.4], [0.6, 2.0]).unwrap());
    let sets: Vec<Arc<dyn ConvexSet>> = vec![Arc::new(ball), Arc::new(bounds)];
    for gauge in norms() {
        Case { fixed: 3, sets: sets.clone(), ..Case::random(gauge, 2000, 2, 8) }.check();
    }
}

#[test]
fn ties_and_centres_on_points_match() {
    let points: Vec<_> = (0..1600).map(|i| vec![f64::from(i % 40) / 32.0, f64::from(i / 40) / 32.0]).collect();
    let centers = [410, 430, 1210, 1230, 430, 410, 0].map(|i| points[i].clone()).to_vec();
    for gauge in norms() {
        let (points, weights, centers) = (points.clone(), vec![1.0; 1600], centers.clone());
        Case { gauge, points, weights, centers, fixed: 1, sets: Vec::new() }.check();
    }
}

#[test]
fn several_chunks_match_and_ignore_the_thread_count() {
    let shapes = norms().map(|gauge| (gauge, 30_000)).into_iter();
    for (gauge, count) in shapes.chain([(Arc::new(Lp::new(1.5).unwrap()) as _, 600)]) {
        let case = Case { fixed: 2, ..Case::random(gauge, count, 2, 16) };
        case.check();
        let (problem, x) = (case.problem(), case.centers[2..].concat());
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let (mut function, mut direction) = (Decomposition::new(&problem).unwrap(), x.clone());
                assert!(format!("{function:?}").contains("chunks: 2"));
                function.set_smoothing(0.01).unwrap();
                function.step(&x, Quadratic::zero(), &mut direction);
                (function.value(&x), direction)
            })
        });
        assert_eq!(one, three);
    }
}

#[test]
fn products_match_in_many_dimensions() {
    let mut case = Case { fixed: 2, ..Case::random(Arc::new(Euclidean), 4200, 16, 16) };
    // Centres on a point, and on each other.
    (case.centers[3], case.centers[5]) = (case.points[1].clone(), case.centers[4].clone());
    assert!(format!("{:?}", Decomposition::new(&case.problem()).unwrap()).contains("products: true"));
    case.check();
}

#[test]
fn products_do_not_depend_on_earlier_passes_or_on_the_thread_count() {
    let case = Case::random(Arc::new(Euclidean), 4200, 16, 16);
    let (problem, mut x) = (case.problem(), case.centers.concat());
    let pass = |function: &mut Decomposition, x: &[f64]| {
        let mut direction = x.to_vec();
        function.set_smoothing(0.01).unwrap();
        function.step(x, Quadratic::zero(), &mut direction);
        (function.value(x), direction)
    };
    let (mut used, one) =
        (Decomposition::new(&problem).unwrap(), rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap());
    for (seed, length) in [0.0, 1e-3, 0.01, 0.03, 0.3, 1e-6, 0.05].into_iter().enumerate() {
        let moves = uniform(1, x.len(), seed as u64).concat();
        x.iter_mut().zip(moves).for_each(|(x, random)| *x += length * (random - 0.5));
        assert!(
            pass(&mut used, &x) == one.install(|| pass(&mut Decomposition::new(&problem).unwrap(), &x)),
            "{length}"
        );
    }
}

#[test]
fn the_local_step_under_l2_is_that_of_weiszfeld() {
    let case = Case::random(Arc::new(Euclidean), 300, 3, 4);
    let (problem, x) = (case.problem(), case.centers.concat());
    let (mut function, mut direction, mut curvatures) = (Decomposition::new(&problem).unwrap(), x.clone(), x.clone());
    function.set_smoothing(1e-9).unwrap();
    function.local_step(&x, Quadratic::zero(), 1.0, &mut direction, &mut curvatures).unwrap();
    let (mut sums, mut totals) = (vec![0.0; 12], [0.0; 4]);
    for (a, w) in case.points.iter().zip(&case.weights) {
        let distances = case.centers.iter().map(|center| distance_squared(center, a).sqrt());
        let (l, distance) = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        (0..3).for_each(|j| sums[3 * l + j] += w / distance * a[j]);
        totals[l] += w / distance;
    }
    (0..12).for_each(|j| assert_near(x[j] + direction[j], sums[j] / totals[j / 3], 1e-12, j));
}

#[test]
fn a_tiny_smoothing_loses_no_digits() {
    let problem = Problem::builder([[1e6, 0.0], [1e6 + 30.0, 0.0]], 2).build().unwrap();
    let (mut function, mut direction) = (Decomposition::new(&problem).unwrap(), [0.0; 4]);
    function.set_smoothing(1e-12).unwrap();
    let x = [1e6 + 3.0, 4.0, 1e6 + 30.0, -2.0];
    function.step(&x, Quadratic::zero(), &mut direction);
    for (found, unit) in direction.into_iter().zip([-0.6, -0.8, 0.0, 1.0]) {
        assert_near(found, 0.5e-12 * unit, 1e-27, "direction");
    }
    assert_near(function.value(&x), 7.0 - 2e-12, 1e-14, "value");
}

#[test]
fn an_argument_that_does_not_fit_gives_nan() {
    let problem = Problem::builder(uniform(9, 2, 0), 2).build().unwrap();
    let mut function = Decomposition::new(&problem).unwrap();
    assert!(function.value(&[0.0; 3]).is_nan());
    assert!(function.objective(&[0.0, 0.0, f64::NAN, 0.0]).is_nan());
    let mut short = [0.0; 2];
    function.step(&[0.0; 4], Quadratic::zero(), &mut short);
    assert!(short[0].is_nan());
}

//! Every gauge obeys the laws, and the harness notices one that does not.

use gauges::{Chebyshev, Ellipsoid, Euclidean, Form, Gauge, Lp, Manhattan, Polytope, Real, Scaled, laws};

use crate::{Outside, cube, diamond, points};

fn obeys<T: Real>(gauge: impl Gauge<T>, dimension: usize) {
    if let Err(violation) = laws::check(&gauge, dimension) {
        panic!("{violation}: {gauge:?}");
    }
}

fn ellipsoid(n: usize, drift: f64) -> Ellipsoid {
    let rows = points(n as u64, n, n);
    let entry = |i: usize, j: usize| rows.iter().map(|row| row[i] * row[j]).sum::<f64>() + 0.01 * f64::from(i == j);
    let centered = Ellipsoid::new((0..n).map(|i| (0..n).map(|j| entry(i, j)).collect::<Vec<_>>())).unwrap();
    let length = centered.value(&rows[0]);
    centered.with_center(rows[0].iter().map(|x| drift * x / length).collect::<Vec<_>>()).unwrap()
}

fn polytope(seed: u64, n: usize) -> Polytope {
    let core = diamond(n).into_iter().map(|vertex| vertex.iter().map(|x| 0.1 * x).collect());
    Polytope::new(points(seed, 3 * n, n).into_iter().chain(core)).unwrap()
}

#[test]
fn norms() {
    for n in [1, 2, 3, 13, 70] {
        obeys::<f64>(Euclidean, n);
        obeys::<f64>(Manhattan, n);
        obeys::<f64>(Chebyshev, n);
    }
    for p in [1.0, 1.000_001, 1.01, 1.5, 1.999, 2.0, 3.0, 10.0, 200.0, f64::INFINITY] {
        [1, 2, 7].into_iter().for_each(|n| obeys(Lp::new(p).unwrap(), n));
    }
}

#[test]
fn ellipsoids() {
    for n in [1, 2, 3, 13] {
        [0.0, 0.5, 0.999].into_iter().for_each(|drift| obeys(ellipsoid(n, drift), n));
    }
}

#[test]
fn polytopes() {
    for n in 1..=5 {
        (0..3).for_each(|seed| obeys(polytope(seed, n), n));
        obeys(Polytope::new(cube(n)).unwrap(), n);
        obeys(Polytope::new(diamond(n)).unwrap(), n);
    }
    obeys(
        Polytope::new((0..360).map(|degrees| <[f64; 2]>::from(f64::from(degrees).to_radians().sin_cos()))).unwrap(),
        2,
    );
    obeys(Polytope::new([[1.0, 1.0], [-1.0, -1.0 + 1e-6], [-1.0, -1.0 - 1e-6]]).unwrap(), 2);
}

#[test]
fn a_polytope_with_too_many_facets_to_list() {
    let gauge = polytope(0, 11);
    assert_eq!(gauge.form(), Form::General);
    obeys(gauge, 11);
}

#[test]
fn scaled_gauges() {
    for scale in [[1.0, 2.0, 0.5], [1e-3, 1.0, 1e3], [1e9, 3e9, 2e9], [1e-9, 3e-9, 2e-9]] {
        let inner: [Box<dyn Gauge>; 8] = [
            Box::new(Euclidean),
            Box::new(Manhattan),
            Box::new(Chebyshev),
            Box::new(Lp::new(1.3).unwrap()),
            Box::new(Lp::new(4.0).unwrap()),
            Box::new(ellipsoid(3, 0.7)),
            Box::new(polytope(1, 3)),
            Box::new(Scaled::new(Chebyshev, [3.0, 1.0, 2.0]).unwrap()),
        ];
        inner.into_iter().for_each(|gauge| obeys(Scaled::new(gauge, scale).unwrap(), 3));
    }
    obeys(Scaled::new(Outside(Chebyshev), [1.0, 5.0, 0.5]).unwrap(), 3);
    obeys(Scaled::new(Outside(ellipsoid(2, 0.5)), [1.0, 30.0]).unwrap(), 2);
}

#[test]
fn single_precision() {
    obeys::<f32>(Euclidean, 3);
    obeys::<f32>(Manhattan, 3);
    obeys::<f32>(Chebyshev, 3);
    obeys(Lp::new(1.5_f32).unwrap(), 3);
    obeys(Lp::new(5.0_f32).unwrap(), 3);
    obeys(Scaled::new(Euclidean, [1.0_f32, 4.0]).unwrap(), 2);
    obeys(Ellipsoid::new([[2.0_f32, 0.5], [0.5, 1.0]]).unwrap().with_center([0.3, 0.1]).unwrap(), 2);
    obeys(Polytope::new([[1.0_f32, 0.0], [0.0, 1.0], [-1.0, -1.0]]).unwrap(), 2);
}

/// ‖·‖₁ with one part taken from another gauge.
#[derive(Debug, PartialEq)]
enum Wrong {
    Value,
    Subgradient,
    Projection,
    Radius,
    PolarRadius,
    Form,
    Smoothing,
}

impl Wrong {
    fn source(&self, part: Self) -> &dyn Gauge {
        if *self == part { &Euclidean } else { &Manhattan }
    }
}

impl Gauge for Wrong {
    fn value(&self, v: &[f64]) -> f64 {
        Manhattan.value(v) + if *self == Self::Value { 1e-9 * v[0] * v[0] } else { 0.0 }
    }

    fn subgradient(&self, v: &[f64], out: &mut [f64]) {
        self.source(Self::Subgradient).subgradient(v, out);
    }

    fn project_polar(&self, y: &[f64], out: &mut [f64]) {
        Manhattan.project_polar(y, out);
        if *self == Self::Projection {
            let size = Chebyshev.value(y).max(1.0);
            out.iter_mut().zip(y).for_each(|(out, y)| *out = y / size);
        }
    }

    fn radius(&self, _dimension: usize) -> f64 {
        if *self == Self::Radius { 0.9 } else { 1.0 }
    }

    fn polar_radius(&self, dimension: usize) -> f64 {
        self.source(Self::PolarRadius).polar_radius(dimension)
    }

    fn form(&self) -> Form<'_> {
        self.source(Self::Form).form()
    }

    fn smoothed(&self, v: &[f64], mu: f64, gradient: &mut [f64]) -> f64 {
        self.source(Self::Smoothing).smoothed(v, mu, gradient)
    }
}

#[test]
fn the_harness_names_the_broken_law() {
    for (gauge, law) in [
        (Wrong::Value, "homogeneity"),
        (Wrong::Subgradient, "subgradient"),
        (Wrong::Projection, "optimality"),
        (Wrong::Radius, "‖F‖"),
        (Wrong::PolarRadius, "‖F°‖"),
        (Wrong::Form, "closed form"),
        (Wrong::Smoothing, "ρ_μ"),
    ] {
        let violation = laws::check(&gauge, 2).unwrap_err();
        assert!(violation.law.contains(law), "{gauge:?}: {violation}");
    }
    assert!(laws::check(&ellipsoid(2, 0.0), 3).is_err());
}

/// A gauge that states these radii.
#[derive(Debug)]
struct Stated<'a>(&'a dyn Gauge, f64, f64);

impl Gauge for Stated<'_> {
    fn value(&self, v: &[f64]) -> f64 {
        self.0.value(v)
    }

    fn subgradient(&self, v: &[f64], out: &mut [f64]) {
        self.0.subgradient(v, out);
    }

    fn project_polar(&self, y: &[f64], out: &mut [f64]) {
        self.0.project_polar(y, out);
    }

    fn radius(&self, _dimension: usize) -> f64 {
        self.1
    }

    fn polar_radius(&self, _dimension: usize) -> f64 {
        self.2
    }
}

#[test]
fn a_radius_a_little_too_small_is_found_in_many_dimensions() {
    for n in [20, 50] {
        let (root, one_axis) =
            ((n as f64).sqrt(), |s| (0..n).map(|j| if j == 7 { s } else { 1.0 }).collect::<Vec<_>>());
        let tilted = ellipsoid(n, 0.0);
        let cases: [Stated; 8] = [
            Stated(&Manhattan, 1.0, root),
            Stated(&Chebyshev, root, 1.0),
            Stated(&Lp::new(1.5).unwrap(), 1.0, root.cbrt()),
            Stated(&Lp::new(4.0).unwrap(), root.sqrt(), 1.0),
            Stated(&Scaled::new(Euclidean, one_axis(0.5)).unwrap(), 2.0, 1.0),
            Stated(&Scaled::new(Manhattan, one_axis(0.8)).unwrap(), 1.25, (n as f64 - 0.36).sqrt()),
            Stated(&Scaled::new(Chebyshev, one_axis(1.25)).unwrap(), (n as f64 - 0.36).sqrt(), 1.25),
            Stated(&tilted, tilted.radius(n), tilted.polar_radius(n)),
        ];
        for Stated(gauge, radius, polar_radius) in cases {
            obeys(Stated(gauge, radius, polar_radius), n);
            let broken = |stated| laws::check(&stated, n).err().map(|violation| violation.law);
            for share in [0.9, 0.99] {
                assert_eq!(broken(Stated(gauge, share * radius, polar_radius)), Some("‖v‖ ≤ ‖F‖ρ(v)"), "{gauge:?}");
                assert_eq!(broken(Stated(gauge, radius, share * polar_radius)), Some("ρ(v) ≤ ‖F°‖‖v‖"), "{gauge:?}");
            }
        }
    }
}

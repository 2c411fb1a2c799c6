//! The engine on the standard test problems of DC programming.

mod many_kinks;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use weber::dc_core::{Method, Stop};
use weber_tests::dc::{Case, Recovery, further, standard};

const METHODS: [Method; 5] = [Method::Dca, Method::Bdca, Method::Abdca, Method::AbdcaSkip, Method::Auto];

fn up_to(dimension: usize, cases: Vec<Case>) -> impl Iterator<Item = Case> {
    cases.into_iter().filter(move |case| case.start.len() <= dimension)
}

/// Points at distances from 10⁻⁴ to 1 of `x`: along the axes, and in random directions.
fn neighbours(x: &[f64]) -> impl Iterator<Item = (f64, Vec<f64>)> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    (0..600).map(move |draw| {
        let (radius, axis) = (10f64.powf(random.random_range(-4.0..0.0)), random.random_range(0..x.len()));
        let offset = |j| if draw % 2 == 0 || j == axis { random.random_range(-1.0..1.0) } else { 0.0 };
        let offset = Vec::from_iter((0..x.len()).map(offset));
        let length = offset.iter().map(|v| v * v).sum::<f64>().sqrt();
        (radius, x.iter().zip(offset).map(|(x, v)| x + radius * v / length).collect())
    })
}

#[test]
fn the_functions_lie_above_their_tangents_and_above_the_least_value() {
    for case in up_to(10, [standard(), further()].concat()) {
        let (mut slope, mut unused) = (case.start.clone(), case.start.clone());
        for part in [Case::g, Case::h] {
            let value = part(&case, &case.start, &mut slope);
            for (_, z) in neighbours(&case.start) {
                let rise: f64 = z.iter().zip(&case.start).zip(&slope).map(|((z, x), slope)| slope * (z - x)).sum();
                assert!(part(&case, &z, &mut unused) >= value + rise - 1e-9 * (1.0 + value.abs()), "{}", case.name);
                assert!(case.value(&z) >= case.least - 1e-9, "{}", case.name);
            }
        }
    }
}

/// Two of these cases end at another local minimum.
#[test]
fn auto_reaches_the_least_value_from_the_standard_start() {
    for case in up_to(50, standard()).chain(up_to(10, further())) {
        let mut x = case.start.clone();
        assert_eq!(case.solve(Method::Auto, &mut x).stop, Stop::Converged, "{case:?}");
        let value = case.value(&x);
        assert!(value >= case.least - 1e-6, "{case:?}: {value}");
        if !case.is_least(value) {
            assert!([("10", 50), ("Chained crescent", 10)].contains(&(case.name, x.len())), "{case:?}: {value}");
            assert!(neighbours(&x).all(|(radius, z)| radius > 0.01 || case.value(&z) >= value), "{case:?}");
        }
    }
}

/// A point is critical if it minimises g minus the tangent of h, at the point or, at a kink, right beside it.
#[test]
fn from_any_start_every_method_converges_to_a_critical_point() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for (case, method) in
        up_to(10, [standard(), further()].concat()).flat_map(|case| METHODS.map(|it| (case.clone(), it)))
    {
        let mut x = Vec::from_iter(case.start.iter().map(|_| random.random_range(-5.0..5.0)));
        let outcome = case.solve(method, &mut x);
        assert!(
            outcome.stop == Stop::Converged && outcome.residual() <= Some(1e-4),
            "{case:?}, {method:?}: {outcome:?}"
        );

        let (value, mut unused) = (case.g(&x, &mut x.clone()), x.clone());
        let mut is_minimal = |beside: &[f64]| {
            let mut tangent = x.clone();
            case.h(beside, &mut tangent);
            neighbours(&x).all(|(radius, z)| {
                let rise: f64 = z.iter().zip(&x).zip(&tangent).map(|((z, x), y)| y * (z - x)).sum();
                case.g(&z, &mut unused) - value - rise >= -1e-3 * (radius + 0.01)
            })
        };
        let nudged =
            |(radius, z): (f64, Vec<f64>)| Vec::from_iter(z.iter().zip(&x).map(|(z, x)| x + 1e-6 * (z - x) / radius));
        assert!(
            is_minimal(&x) || neighbours(&x).map(nudged).any(|beside| is_minimal(&beside)),
            "{case:?}, {method:?}: {x:?}"
        );
    }
}

#[test]
fn sparse_recovery_takes_no_more_calls_than_pdcae() {
    for (seed, lambda) in [(11, 0.3), (12, 1e-2), (13, 1e-3)] {
        let instance = Recovery::new(4, lambda, seed);
        let ((value, calls), (rival_value, rival_calls)) = (instance.solve(Method::Auto), instance.solve_by_pdcae());
        assert!(
            calls <= rival_calls && value <= rival_value * (1.0 + 1e-7),
            "{calls}, {value}; {rival_calls}, {rival_value}"
        );
    }
}

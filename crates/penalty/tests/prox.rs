//! The proximal maps: the law of a map, plain versions of the values, and minimisation by other means.

use gauges::geometry::vector::{cast, distance, real};
use penalty::dc_core::{ProximalMap, laws};
use penalty::prox::*;
use penalty::{Ball, Bounds, Real};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const N: usize = 5;
const WEIGHTS: [f64; N] = [0.0, 0.5, 1.0, 2.0, 0.25];

type Formula = fn(&[f64]) -> f64;

fn sum(x: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    x.iter().map(|&x| term(x)).sum()
}

fn length(x: &[f64]) -> f64 {
    sum(x, |x| x * x).sqrt()
}

/// Each map in N dimensions with its formula. The indicator, which is not finite, comes last.
fn maps<T: Real>() -> Vec<(Box<dyn ProximalMap<T>>, Formula)> {
    let number = real::<T>;
    let groups = [(2, number(1.5)), (1, number(0.0)), (2, number(0.5))];
    let cube = Bounds::new([number(-1.0); N], [number(0.5); N]).unwrap();
    vec![
        (Box::new(WeightedL1::new(cast(&WEIGHTS)).unwrap()), |x| (0..N).map(|j| WEIGHTS[j] * x[j].abs()).sum()),
        (Box::new(L2::new(number(1.5)).unwrap()), |x| 1.5 * length(x)),
        (Box::new(LInfinity::new(number(1.5)).unwrap()), |x| 1.5 * x.iter().fold(0.0, |most, x| x.abs().max(most))),
        (Box::new(SquaredL2::new(number(1.5)).unwrap()), |x| 0.75 * sum(x, |x| x * x)),
        (Box::new(ElasticNet::new(number(0.5), number(2.0)).unwrap()), |x| sum(x, |x| 0.5 * x.abs() + x * x)),
        (Box::new(GroupL2::new(groups).unwrap()), |x| 1.5 * length(&x[..2]) + 0.5 * length(&x[3..])),
        (Box::new(Huber::new(number(1.5), number(0.5)).unwrap()), |x| {
            1.5 * sum(x, |x| if x.abs() <= 0.5 { x * x / 2.0 } else { 0.5 * x.abs() - 0.125 })
        }),
        (Box::new(Hinge::new(number(1.5)).unwrap()), |x| 1.5 * sum(x, |x| (1.0 - x).max(0.0))),
        (Box::new(TotalVariation::new(number(0.5)).unwrap()), |x| (1..N).map(|j| 0.5 * (x[j] - x[j - 1]).abs()).sum()),
        (Box::new(Distance::new(Ball::new([number(0.0); N], number(2.0)).unwrap(), number(1.5)).unwrap()), |x| {
            1.5 * (length(x) - 2.0).max(0.0)
        }),
        (Box::new(Indicator::new(cube)), |x| sum(x, |x| if (-1.0..=0.5).contains(&x) { 0.0 } else { f64::INFINITY })),
    ]
}

fn prox(map: &mut dyn ProximalMap, v: &[f64], step: f64) -> Vec<f64> {
    let mut out = vec![f64::NAN; v.len()];
    map.prox(v, step, &mut out);
    out
}

fn vector(seed: u64, n: usize) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let entries = (0..n).map(|_| random.random_range(-3.0..3.0_f64));
    entries.map(|x| if seed.is_multiple_of(3) { x.round() } else { x }).collect()
}

#[test]
fn every_map_obeys_the_law() {
    fn check<T: Real>() {
        for (case, (mut map, _)) in maps::<T>().into_iter().enumerate() {
            for (center, radius) in [(0.0, 3.0), (0.0, 1e-3), (1.0, 0.5), (-40.0, 100.0)] {
                let verdict = laws::check_map(&mut *map, &[real(center); N], real(radius));
                assert!(verdict.is_ok(), "map {case} within {radius} of {center}: {verdict:?}");
            }
        }
    }
    check::<f64>();
    check::<f32>();
}

/// The minimiser of a convex function within 10 of the origin. Restarts keep the ellipsoid from becoming flat.
fn minimise(f: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    [12.0, 1.0, 0.1, 1e-2, 1e-3, 1e-4].into_iter().fold(vec![0.0; N], |start, radius| ellipsoid(&f, start, radius))
}

/// The best point that the ellipsoid method finds near `best`, with central differences.
fn ellipsoid(f: impl Fn(&[f64]) -> f64, mut best: Vec<f64>, radius: f64) -> Vec<f64> {
    let mut x: Vec<f64> = best.iter().zip(vector(1, N)).map(|(x, shift)| x + 0.01 * radius * shift).collect();
    let n = N as f64;
    let mut axes: Vec<Vec<f64>> = (0..N).map(|i| (0..N).map(|j| radius * f64::from(i == j)).collect()).collect();
    for _ in 0..800 {
        let along = |axis: &Vec<f64>, t: f64| f(&(0..N).map(|j| x[j] + t * axis[j]).collect::<Vec<_>>());
        let slope: Vec<f64> = axes.iter().map(|axis| along(axis, 1e-3) - along(axis, -1e-3)).collect();
        if length(&slope) == 0.0 {
            break;
        }
        let unit: Vec<f64> = slope.iter().map(|it| it / length(&slope)).collect();
        for j in 0..N {
            let shift: f64 = (0..N).map(|i| unit[i] * axes[i][j]).sum();
            x[j] -= shift / (n + 1.0);
            let squeeze = (1.0 - ((n - 1.0) / (n + 1.0)).sqrt()) * shift;
            (0..N).for_each(|i| axes[i][j] = (axes[i][j] - squeeze * unit[i]) * n / (n * n - 1.0).sqrt());
        }
        if f(&x) < f(&best) {
            best.clone_from(&x);
        }
    }
    best
}

#[test]
fn values_match_their_formulas_and_maps_minimise_them() {
    for (case, (mut map, formula)) in maps::<f64>().into_iter().enumerate() {
        for (seed, step) in (0..24).zip([0.05, 0.7, 2.0, 9.0].into_iter().cycle()) {
            let v = vector(seed, N);
            let z = prox(&mut *map, &v, step);
            for x in [&v, &z] {
                assert!(map.value(x) == formula(x) || (map.value(x) - formula(x)).abs() < 1e-13, "map {case}");
            }
            let expected = match case {
                10 => v.iter().map(|v| v.clamp(-1.0, 0.5)).collect(),
                _ => minimise(|x| formula(x) + distance(x, &v).powi(2) / (2.0 * step)),
            };
            assert!(distance(&z, &expected) < 1e-5, "map {case} at {v:?} with step {step}: {z:?}, not {expected:?}");
        }
    }
}

#[test]
fn total_variation_meets_the_kkt_conditions() {
    let mut map = TotalVariation::new(1.0).unwrap();
    for (seed, n) in (0..60).zip([1, 2, 3, 50, 1000].into_iter().cycle()) {
        for step in [0.0, 1e-9, 0.3, 5.0, 40.0, 1e300] {
            let v = vector(seed, n);
            let (z, mut multiplier) = (prox(&mut map, &v, step), 0.0);
            for j in 0..n {
                multiplier += z[j] - v[j];
                let expected = match z.get(j + 1).map(|next| next - z[j]) {
                    None => 0.0,
                    Some(jump) if jump.abs() > 1e-12 => step.copysign(jump),
                    Some(_) => multiplier.clamp(-step, step),
                };
                assert!((multiplier - expected).abs() < 1e-10, "entry {j} of {n} with step {step}");
            }
        }
    }
}

#[test]
fn an_indicator_restores_feasibility() {
    let (mut map, mut x) = (Indicator::new(Ball::new([0.0; 2], 5.0).unwrap()), [6.0, 8.0]);
    assert_eq!([map.project(&mut x), map.project(&mut x), map.project(&mut [9.0])], [true, false, false]);
    assert_eq!(x, [3.0, 4.0]);
}

#[test]
fn bad_arguments_give_nan() {
    for (case, (mut map, _)) in maps::<f64>().into_iter().enumerate() {
        let (good, bad) = ([1.0; N], [1.0, f64::NAN, 1.0, 1.0, 1.0]);
        for (v, step, length) in [(good, 1.0, 4), (good, 1.0, 6), (good, -1.0, N), (good, f64::NAN, N), (bad, 1.0, N)] {
            let mut out = vec![0.0; length];
            map.prox(&v, step, &mut out);
            assert!(out.iter().all(|x| x.is_nan()), "map {case}");
        }
        assert!(map.value(&bad).is_nan(), "map {case}");
        let has_dimension = [0, 5, 9, 10].contains(&case);
        assert_eq!(map.value(&[]).is_nan(), has_dimension, "map {case}");
        assert_eq!(prox(&mut *map, &[1.0; 7], 1.0)[6].is_nan(), has_dimension, "map {case}");
    }
}

#[test]
fn bad_definitions_name_the_cause() {
    let cases = [
        (WeightedL1::new([1.0, -2.0]).err(), "each weight of the l1 norm must be finite and at least 0, but it is -2"),
        (WeightedL1::<f64>::new([]).err(), "empty"),
        (L2::new(f64::NAN).err(), "l2 norm must be finite and at least 0, but it is NaN"),
        (LInfinity::new(-1.0).err(), "l∞ norm"),
        (SquaredL2::new(f64::INFINITY).err(), "squared l2 norm"),
        (ElasticNet::new(1.0, -1.0).err(), "l2 weight"),
        (GroupL2::new([(2, 1.0), (0, 1.0)]).err(), "size of each group must be at least 1"),
        (GroupL2::<f64>::new([]).err(), "groups is empty"),
        (Huber::new(1.0, -1.0).err(), "threshold"),
        (Hinge::new(-1.0).err(), "hinge"),
        (TotalVariation::new(-1.0).err(), "total variation"),
        (Distance::new(Ball::new([0.0], 1.0).unwrap(), -1.0).err(), "distance"),
    ];
    for (error, words) in cases {
        let message = error.expect(words).to_string();
        assert!(message.contains(words), "{message}");
    }
}

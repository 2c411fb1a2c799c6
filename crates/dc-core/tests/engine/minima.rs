//! Published DC test problems.

use dc_core::{DcDecomposition, Method, Stop};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::problems::{METHODS, assert_near, isotropic, precise, run};

/// How many of 1000 random starts end at (−1, −1), (−1, 0), (0, −1) and (0, 0), for g = 1.5‖x‖² + x₁ + x₂ and
/// h = ‖x‖₁ + 0.5‖x‖².
fn critical_point_counts(method: Method) -> [u32; 4] {
    let value = |x: &[f64]| x.iter().map(|x| x * x + x - x.abs()).sum();
    let mut problem = isotropic(2, 3.0, value, |x, j| 2.0 * x[j] + 1.0 - x[j].signum());
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut counts = [0; 4];
    for _ in 0..1000 {
        let mut x = [(); 2].map(|()| random.random_range(-1.5..1.5));
        run(precise(method).backtracking(0.6), &mut problem, &mut x);
        assert_near(&x, &x.map(|x| if x < -0.5 { -1.0 } else { 0.0 }), 1e-8);
        counts[2 * usize::from(x[0] > -0.5) + usize::from(x[1] > -0.5)] += 1;
    }
    counts
}

#[test]
fn boosting_escapes_the_critical_points_that_hold_the_dca() {
    let plain = critical_point_counts(Method::Dca);
    assert!(plain.iter().all(|count| (200..300).contains(count)), "{plain:?}");
    for method in [Method::Bdca, Method::Abdca, Method::AbdcaSkip] {
        let boosted = critical_point_counts(method);
        assert!(boosted[0] >= 990, "{method:?}: {boosted:?}");
    }
}

#[test]
fn parabola_minus_abs() {
    for method in METHODS {
        let value = |x: &[f64]| x.iter().map(|x| x * x - x.abs()).sum();
        let mut problem = isotropic(40, 2.0, value, |x, j| 2.0 * x[j] - x[j].signum());
        let mut x = [0.1; 40];
        assert_eq!(run(precise(method), &mut problem, &mut x).0.stop, Stop::Converged);
        assert_near(&[problem.value(&x)], &[-10.0], 1e-12);
    }
}

#[test]
fn joki_bagirov_9() {
    const POINTS: [[f64; 2]; 5] = [[2.0, 0.0], [2.0, 1.0], [3.0, 0.0], [0.0, 2.0], [1.0, 2.0]];
    let squares = |x: &[f64], a: &[f64; 2]| [0, 2].map(|l| (x[l] - a[0]).powi(2) + (x[l + 1] - a[1]).powi(2));
    let value = |x: &[f64]| POINTS.iter().map(|a| squares(x, a)).map(|[u, v]| u.min(v)).sum();
    let slope = |x: &[f64], j: usize| {
        let served = POINTS.iter().filter(|a| usize::from(squares(x, a)[1] < squares(x, a)[0]) == j / 2);
        served.map(|a| 2.0 * (x[j] - a[j % 2])).sum()
    };
    for method in METHODS {
        let mut problem = isotropic(4, 10.0, value, slope);
        // At the published start every point is tied. Giving all to u leaves v idle, at a critical point.
        let mut x = [4.0, 2.0, 4.0, 2.0];
        run(precise(method).escape(false), &mut problem, &mut x);
        assert_near(&x, &[1.6, 1.0, 4.0, 2.0], 1e-8);

        // A nudge selects another subgradient, which gives v the two points on the left.
        let mut x = [4.0, 2.0, 4.0 - 1e-9, 2.0 + 3e-9];
        run(precise(method), &mut problem, &mut x);
        assert_near(&x, &[7.0 / 3.0, 1.0 / 3.0, 0.5, 2.0], 1e-8);
        assert_near(&[problem.value(&x)], &[11.0 / 6.0], 1e-12);
    }
}

#[test]
fn joki_bagirov_10() {
    const N: usize = 10;
    let value = |x: &[f64]| {
        x.iter().map(|x| x * x).sum::<f64>() - x.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>()
    };
    let slope = |x: &[f64], j: usize| {
        let rise = |i: usize| if (1..N).contains(&i) { (x[i] - x[i - 1]).signum() } else { 0.0 };
        2.0 * x[j] - rise(j) + rise(j + 1)
    };
    for method in METHODS {
        let mut problem = isotropic(N, 2.0, value, slope);
        let mut rising: [f64; N] = std::array::from_fn(|i| 0.1 * (i + 1) as f64);
        let before = problem.value(&rising);
        run(precise(method), &mut problem, &mut rising);
        assert!((1.5 - N as f64..before).contains(&problem.value(&rising)));
        assert_near(&[0.0; N], &(0..N).map(|j| slope(&rising, j)).collect::<Vec<_>>(), 1e-9);

        let mut zigzag: [f64; N] = std::array::from_fn(|i| 0.1 * (i % 2) as f64);
        run(precise(method), &mut problem, &mut zigzag);
        assert_near(&[problem.value(&zigzag)], &[1.5 - N as f64], 1e-12);
    }
}

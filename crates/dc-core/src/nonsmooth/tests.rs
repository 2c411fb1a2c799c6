use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::bundle::Bundle;
use super::cuts::Cuts;
use super::master::Master;
use crate::vector::{add_scaled, distance, dot};
use crate::{Accuracy, Quadratic};

/// The duality gap proves the answer. Slopes on a lattice repeat and depend on one another, and each solve starts from
/// the last one's factorisation.
#[test]
fn the_quadratic_program_closes_its_duality_gap() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    for n in [1, 2, 5, 12] {
        let (mut cuts, mut master) = (Cuts::<f64>::new(n, 60), Master::new(n, 60));
        let [mut slope, mut direct] = [(); 2].map(|()| vec![0.0; n]);
        while let Some(cut) = (cuts.len < 60).then(|| cuts.vacancy(&[])).flatten() {
            let mut lattice = || Vec::from_iter((0..n).map(|_| f64::from(random.random_range(-2..=2))));
            let (own, shift) = (lattice(), lattice());
            cuts.set(cut, &own, 0.0, &own);
            cuts.errors.iter_mut().for_each(|error| *error = random.random::<f64>().powi(3));
            let u = 10f64.powf(random.random_range(-3.0..3.0));
            let error = master.solve(&cuts, &shift, u, &mut slope);

            assert!(master.weights.iter().all(|&weight| weight >= 0.0));
            assert!((master.weights.iter().sum::<f64>() - 1.0).abs() < 1e-9);
            master.combine(&cuts, &shift, &mut direct);
            assert!(distance(&direct, &slope) < 1e-9, "{direct:?} is not {slope:?}");
            let allowed = |cut: usize| cuts.errors[cut] + (dot(cuts.slope(cut), &slope) + dot(&shift, &slope)) / u;
            let (primal, dual) = ((0..cuts.len).map(allowed).fold(f64::MAX, f64::min), error + dot(&slope, &slope) / u);
            assert!(primal >= 0.989 * dual - 1e-9, "{n} variables, {} cuts: {primal} against {dual}", cuts.len);
        }
    }
}

/// max xⱼ + ‖x‖²/2 in 20 variables has 20 active pieces at its minimum, which is −1/40.
#[test]
fn a_bundle_that_is_too_small_aggregates_its_cuts() {
    let g = |x: &[f64], slope: &mut [f64]| {
        let largest = (0..20).max_by(|&a, &b| x[a].total_cmp(&x[b])).unwrap();
        slope.copy_from_slice(x);
        slope[largest] += 1.0;
        x[largest] + dot(x, x) / 2.0
    };
    let (mut bundle, mut d) = (Bundle::new(20, 12), [0.0; 20]);
    let mut x: [f64; 20] = std::array::from_fn(|j| (j as f64).sin());
    for _ in 0..200 {
        bundle.minimize(g, (&x, &[0.0; 20]), Quadratic::zero(), Accuracy::Usual, &mut d).unwrap();
        add_scaled(&mut x, 1.0, &d);
    }
    assert!(g(&x, &mut d) + 0.025 < 1e-4, "{}", g(&x, &mut d));
}

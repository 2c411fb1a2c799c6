//! Sparse recovery by l1 − l2 (Yin, Lou, He and Xin, 2015): minimise ‖Ax − b‖²/2 + λ(‖x‖₁ − ‖x‖₂).
//!
//! The l1 norm goes to a proximal map, and the rest is one function. The answer is checked against the planted signal.

mod common;

use dc_core::{Error, L1, Method, Proximal, Solver};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const MEASUREMENTS: usize = 100;
const UNKNOWNS: usize = 400;
const LAMBDA: f64 = 2e-3;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn main() -> Result<(), Error> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut rows: Vec<Vec<f64>> = Vec::new();
    // The rows are made orthonormal, so that the curvature of ‖Ax − b‖²/2 is at most 1.
    for _ in 0..MEASUREMENTS {
        let mut row: Vec<f64> = (0..UNKNOWNS).map(|_| random.random_range(-1.0..1.0)).collect();
        for other in &rows {
            let share = dot(&row, other);
            row.iter_mut().zip(other).for_each(|(entry, other)| *entry -= share * other);
        }
        let length = dot(&row, &row).sqrt();
        rows.push(row.iter().map(|entry| entry / length).collect());
    }
    let spike =
        |j: usize| if j.is_multiple_of(40) { random.random_range(1.0..2.0) * [1.0, -1.0][j / 40 % 2] } else { 0.0 };
    let signal: Vec<f64> = (0..UNKNOWNS).map(spike).collect();
    let measured: Vec<f64> = rows.iter().map(|row| dot(row, &signal)).collect();

    let smooth = |x: &[f64], slope: &mut [f64]| {
        let length = dot(x, x).sqrt();
        slope.iter_mut().zip(x).for_each(|(slope, x)| *slope = -LAMBDA * x / length.max(f64::MIN_POSITIVE));
        rows.iter().zip(&measured).fold(-LAMBDA * length, |value, (row, b)| {
            let miss = dot(row, x) - b;
            slope.iter_mut().zip(row).for_each(|(slope, entry)| *slope += miss * entry);
            value + miss * miss / 2.0
        })
    };
    let mut problem = Proximal::new(UNKNOWNS, smooth, 1.0, L1::new(LAMBDA)?)?;
    println!("10 of {UNKNOWNS} unknowns from {MEASUREMENTS} measurements");
    let settings = Solver::builder(Method::Dca).tolerance(1e-9).sufficient_decrease(1e-4);
    for x in common::compare(&mut problem, settings, &[vec![0.0; UNKNOWNS]])? {
        // The penalty shrinks each entry by a few λ.
        assert!(
            x.iter()
                .zip(&signal)
                .all(|(x, truth)| (x - truth).abs() <= if *truth == 0.0 { 1e-7 } else { 10.0 * LAMBDA })
        );
    }
    println!("Every method found the signal's support, and its entries to {}.", 10.0 * LAMBDA);
    Ok(())
}

#[test]
fn the_signal_is_recovered() {
    main().unwrap();
}

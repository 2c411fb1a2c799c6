//! The trust-region problem (Pham Dinh and Le Thi, 1998): minimise xᵀAx/2 + bᵀx over a ball, where A is indefinite.
//!
//! From 0 the DCA reaches the global minimum. That is checked against the root of the secular equation.

#[path = "../../dc-core/examples/common/mod.rs"]
mod common;

use penalty::dc_core::{Method, Solver};
use penalty::{Ball, Projected};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const N: usize = 20;
const RADIUS: f64 = 3.0;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut draw = |size: f64| -> [f64; N] { std::array::from_fn(|_| size * random.random_range(-1.0..1.0)) };
    // A has these eigenvalues, and the columns of a reflection as its eigenvectors. `pull` is b along those.
    let (eigenvalues, pull, mirror) = (draw(10.0), draw(1.0), draw(1.0));
    let reflect = |v: &[f64]| -> [f64; N] {
        let share = 2.0 * dot(v, &mirror) / dot(&mirror, &mirror);
        std::array::from_fn(|j| v[j] - share * mirror[j])
    };
    let b = reflect(&pull);
    let quadratic = |x: &[f64], slope: &mut [f64]| {
        let along = reflect(x);
        let product = reflect(&std::array::from_fn::<_, N, _>(|j| eigenvalues[j] * along[j]));
        (0..N).for_each(|j| slope[j] = product[j] + b[j]);
        dot(x, &product) / 2.0 + dot(x, &b)
    };

    // The minimum is −(A + μ)⁻¹b, for the μ above −λ_min that puts it on the sphere.
    let at = |shift: f64| -> [f64; N] { std::array::from_fn(|j| -pull[j] / (eigenvalues[j] + shift)) };
    let (mut low, mut high) = (-eigenvalues.into_iter().fold(0.0, f64::min), 100.0);
    for _ in 0..100 {
        let middle = low.midpoint(high);
        *(if dot(&at(middle), &at(middle)) > RADIUS * RADIUS { &mut low } else { &mut high }) = middle;
    }
    let expected = reflect(&at(high));

    let mut problem = Projected::new(N, quadratic, 10.0)?.inside(0, Ball::new([0.0; N], RADIUS)?)?;
    println!("An indefinite quadratic of {N} variables over a ball");
    for x in common::compare(&mut problem, Solver::builder(Method::Dca).tolerance(1e-11), &[vec![0.0; N]])? {
        assert!(x.iter().zip(expected).all(|(x, expected)| (x - expected).abs() < 1e-8));
    }
    println!("Every method is within 1e-8 of the secular equation's answer.");
    Ok(())
}

#[test]
fn the_global_minimum_is_reached() {
    main().unwrap();
}

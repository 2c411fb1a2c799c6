//! The checker passes sound oracles, and names the fault in others.

use dc_core::laws::{check_curvature, check_difference, check_map, check_step};
use dc_core::{DcDecomposition, L1, Proximal, ProximalMap, Quadratic};

use crate::stops::scalar;

type Scalar = fn(f64) -> (f64, f64);

const SQUARE: Scalar = |x| (x * x, 2.0 * x);
const ABS: Scalar = |x| (x.abs(), x.signum());

#[test]
fn each_fault_of_two_closures_is_named() {
    let fault =
        |g: Scalar, h: Scalar| check_difference(scalar(g), scalar(h), &[0.3], 2.0).err().map(|it| (it.part, it.law));
    assert_eq!(fault(SQUARE, ABS), None);
    assert_eq!(fault(|x| (1e9 + 1e6 * x.cosh(), 1e6 * x.sinh()), |x| (1e-6 * x * x, 2e-6 * x)), None);
    assert_eq!(fault(|x| (x * x, 2.02 * x), ABS), Some(("g", "its gradient agrees with its differences")));
    assert_eq!(fault(SQUARE, |x| (x.sin(), x.cos())), Some(("h", "it is convex")));
    assert_eq!(fault(|x| (x * x + x.abs(), 2.0 * x + x.signum()), SQUARE), Some(("g", "it has no kink")));
    assert_eq!(fault(SQUARE, |x| (-x.ln(), -1.0 / x)), Some(("h", "its value is finite")));
}

#[test]
fn a_curvature_that_is_too_small_is_found() {
    assert_eq!(
        [2.0, 1.9].map(|curvature| check_curvature(scalar(SQUARE), curvature, &[1.0], 3.0).is_ok()),
        [true, false]
    );
}

/// |x|, with this multiple of the right threshold.
struct Shrinker(f64);

impl ProximalMap for Shrinker {
    fn value(&mut self, x: &[f64]) -> f64 {
        x[0].abs()
    }

    fn prox(&mut self, v: &[f64], step: f64, out: &mut [f64]) {
        out[0] = (v[0].abs() - self.0 * step).max(0.0).copysign(v[0]);
    }
}

#[test]
fn a_proximal_map_must_belong_to_its_value() {
    assert_eq!([1.0, 0.9, 1.1].map(|share| check_map(&mut Shrinker(share), &[0.0], 2.0).is_ok()), [true, false, false]);
    check_map(&mut L1::new(0.3).unwrap(), &[0.0; 5], 2.0).unwrap();
}

/// x², whose step has this curvature and perhaps ignores the added term.
struct Parabola(f64, bool);

impl DcDecomposition for Parabola {
    fn dimension(&self) -> usize {
        1
    }

    fn value(&mut self, x: &[f64]) -> f64 {
        x[0] * x[0]
    }

    fn step(&mut self, x: &[f64], added: Quadratic<'_>, direction: &mut [f64]) {
        direction[0] = if self.1 { added } else { Quadratic::zero() }.direction(0, 2.0 * x[0], self.0);
    }
}

#[test]
fn a_step_must_descend_and_honour_the_added_term() {
    let law = |mut problem: Parabola| check_step(&mut problem, &[0.0], 2.0).err().map(|it| it.law);
    assert_eq!(law(Parabola(3.0, true)), None);
    assert_eq!(law(Parabola(0.5, true)), Some("it lowers f"));
    assert_eq!(law(Parabola(3.0, false)), Some("it honours the added term"));
    check_step(&mut Proximal::new(1, scalar(SQUARE), 2.0, L1::new(1.0).unwrap()).unwrap(), &[0.0], 2.0).unwrap();
}

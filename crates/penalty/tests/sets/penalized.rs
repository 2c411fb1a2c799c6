//! The penalty, on ½‖x − a‖², whose penalised steps and minimisers have closed forms.

use penalty::dc_core::{DcDecomposition, Method, Quadratic, Solver, Workspace};
use penalty::{Error, Penalized};

use crate::{assert_near, ball, halfspace};

#[derive(Debug)]
struct Pull([f64; 3]);

impl DcDecomposition for Pull {
    fn dimension(&self) -> usize {
        3
    }

    fn value(&mut self, x: &[f64]) -> f64 {
        x.iter().zip(self.0).map(|(x, a)| (x - a).powi(2) / 2.0).sum()
    }

    fn step(&mut self, x: &[f64], added: Quadratic<'_>, direction: &mut [f64]) {
        (0..3).for_each(|j| direction[j] = added.direction(j, x[j] - self.0[j], 1.0));
    }
}

#[test]
fn terms_add_up_whether_listed_or_nested() {
    let (disc, side) = (ball([0.0, 0.0], 5.0), halfspace([1.0], 2.0));
    let first = || Penalized::new(Pull([1.0; 3])).inside(1, disc.clone()).unwrap();
    let mut listed = first().inside(2, side.clone()).unwrap();
    let mut nested = Penalized::new(first()).inside(2, side).unwrap();
    for problem in [&mut listed as &mut dyn DcDecomposition, &mut nested] {
        let (x, mut direction) = ([3.0, 6.0, 8.0], [0.0; 3]);
        assert_eq!((problem.value(&x), problem.merit(&x)), (39.0 + 12.5 + 18.0, 69.5));
        problem.step(&x, Quadratic::zero(), &mut direction);
        assert_near(&direction, &[-2.0, -(5.0 + 3.0) / 2.0, -(7.0 + 4.0 + 6.0) / 3.0], 1e-14);
    }
}

#[test]
fn every_method_ends_outside_by_one_over_the_strength() {
    for method in [Method::Dca, Method::Bdca, Method::Abdca, Method::AbdcaSkip, Method::Auto] {
        let mut problem = Penalized::new(Pull([7.0, 6.0, 8.0])).inside(1, ball([0.0, 0.0], 5.0)).unwrap();
        let solver = Solver::builder(method).tolerance(1e-12).build().unwrap();
        let mut x = [0.0, -3.0, 1.0];
        for strength in [0.0, 1.0, 99.0] {
            problem.set_strength(strength).unwrap();
            solver.run(&mut problem, &mut x, &mut Workspace::new()).unwrap();
            let length = 5.0 + 5.0 / (1.0 + strength);
            assert_near(&x, &[7.0, 0.6 * length, 0.8 * length], 1e-9);
        }
    }
}

#[test]
fn bad_blocks_and_strengths() {
    let problem = || Penalized::new(Pull([0.0; 3]));
    for start in [2, usize::MAX] {
        assert!(matches!(problem().inside(start, ball([0.0, 0.0], 1.0)), Err(Error::Block { variables: 3, .. })));
    }
    assert_eq!(problem().set_strength(-1.0), Err(Error::Strength(-1.0)));
    assert!(problem().set_strength(f64::NAN).is_err());
}

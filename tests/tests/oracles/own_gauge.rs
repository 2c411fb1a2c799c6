//! A user-defined gauge and convex set, with every method.

use weber::gauges::{Gauge, laws};
use weber::penalty::ConvexSet;
use weber::{Method, Solver};

use crate::instance::{Distance, Draw, Set};
use crate::{conic, optima};

fn norm(v: &[f64]) -> f64 {
    v.iter().map(|v| v * v).sum::<f64>().sqrt()
}

/// ‖v‖₂ + Σ tollⱼ·max(vⱼ, 0): asymmetric, curved and with corners. Its polar set is the unit ball plus a box.
#[derive(Debug)]
pub(crate) struct Uphill(pub(crate) Vec<f64>);

impl Gauge for Uphill {
    fn dimension(&self) -> Option<usize> {
        Some(self.0.len())
    }

    fn value(&self, v: &[f64]) -> f64 {
        norm(v) + v.iter().zip(&self.0).map(|(v, toll)| toll * v.max(0.0)).sum::<f64>()
    }

    fn subgradient(&self, v: &[f64], out: &mut [f64]) {
        let length = norm(v).max(f64::MIN_POSITIVE);
        for ((out, &v), toll) in out.iter_mut().zip(v).zip(&self.0) {
            *out = v / length + toll * f64::from(v > 0.0);
        }
    }

    fn project_polar(&self, y: &[f64], out: &mut [f64]) {
        out.iter_mut().zip(y).zip(&self.0).for_each(|((out, y), toll)| *out = y - y.clamp(0.0, *toll));
        let beyond = norm(out).max(1.0);
        out.iter_mut().zip(y).zip(&self.0).for_each(|((out, y), toll)| *out = y.clamp(0.0, *toll) + *out / beyond);
    }

    fn radius(&self, _: usize) -> f64 {
        1.0
    }

    fn polar_radius(&self, _: usize) -> f64 {
        1.0 + norm(&self.0)
    }
}

/// A ball, by its centre and radius.
#[derive(Debug)]
pub(crate) struct Disc(pub(crate) Vec<f64>, pub(crate) f64);

impl ConvexSet for Disc {
    fn dimension(&self) -> usize {
        self.0.len()
    }

    fn project(&self, x: &[f64], out: &mut [f64]) {
        out.iter_mut().zip(x).zip(&self.0).for_each(|((out, x), center)| *out = x - center);
        let share = self.1 / norm(out);
        for ((out, x), center) in out.iter_mut().zip(x).zip(&self.0) {
            *out = if share < 1.0 { center + share * *out } else { *x };
        }
    }
}

#[test]
fn the_gauge_obeys_the_laws() {
    laws::check(&Uphill(vec![0.5, 2.0, 1.0]), 3).unwrap();
}

#[test]
fn every_method_descends_to_the_optimum_of_two_separate_groups() {
    for constrained in [false, true] {
        let mut instance = Draw::new(1).instance(Distance::Uphill(vec![0.5, 1.5]), [2, 8, 2], false, false);
        instance.points.iter_mut().skip(4).for_each(|point| point[0] += 8.0);
        if constrained {
            instance.sets = vec![vec![Set::Disc(vec![1.0, 1.0], 0.5)], vec![Set::Disc(vec![7.0, -1.0], 0.5)]];
            instance.alike = false;
        }
        let (problem, start) = (instance.problem(), [vec![1.0, 1.0], vec![7.0, -1.0]]);
        let least = optima::optimum(&instance, instance.cost(&start)).unwrap();
        for method in [Method::Search, Method::Dca, Method::Bdca, Method::Abdca, Method::AbdcaSkip, Method::Auto] {
            let solution = Solver::new().method(method).init(&start).solve(&problem).unwrap();
            let cost = instance.cost(solution.centers());
            // The paper's methods end on a smoothed and penalised function.
            let allowed = if method == Method::Search { 1e-6 } else { 1e-4 };
            assert!((-conic::error(least)..=allowed * least).contains(&(cost - least)), "{method:?}: {cost}, {least}");
        }
    }
}

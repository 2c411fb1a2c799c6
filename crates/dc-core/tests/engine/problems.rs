//! Test problems, and ways to run them.

use dc_core::{DcDecomposition, Method, Outcome, Quadratic, Solver, SolverBuilder, Workspace};

pub(crate) const METHODS: [Method; 5] = [Method::Dca, Method::Bdca, Method::Abdca, Method::AbdcaSkip, Method::Auto];

/// A problem whose g is a quadratic with the same curvature in every direction.
pub(crate) struct Isotropic<V, S> {
    pub(crate) dimension: usize,
    pub(crate) curvature: f64,
    pub(crate) value: V,
    /// Coordinate j of ∇g − ∂h.
    pub(crate) slope: S,
}

impl<V: FnMut(&[f64]) -> f64, S: FnMut(&[f64], usize) -> f64> DcDecomposition for Isotropic<V, S> {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn value(&mut self, x: &[f64]) -> f64 {
        (self.value)(x)
    }

    fn step(&mut self, x: &[f64], added: Quadratic<'_>, direction: &mut [f64]) {
        for (j, d) in direction.iter_mut().enumerate() {
            *d = added.direction(j, (self.slope)(x, j), self.curvature);
        }
    }
}

pub(crate) fn isotropic(
    dimension: usize,
    curvature: f64,
    value: impl FnMut(&[f64]) -> f64,
    slope: impl FnMut(&[f64], usize) -> f64,
) -> impl DcDecomposition {
    Isotropic { dimension, curvature, value, slope }
}

/// f = x²/2 with g = 100 x²/2: each DCA step goes a hundredth of the way.
pub(crate) fn slow_parabola() -> impl DcDecomposition {
    isotropic(1, 100.0, |x| x[0] * x[0] / 2.0, |x, _| x[0])
}

pub(crate) fn run(settings: SolverBuilder, problem: &mut impl DcDecomposition, x: &mut [f64]) -> (Outcome, Workspace) {
    let mut workspace = Workspace::new();
    (settings.build().unwrap().run(problem, x, &mut workspace).unwrap(), workspace)
}

pub(crate) fn precise(method: Method) -> SolverBuilder {
    Solver::builder(method).tolerance(1e-10)
}

#[track_caller]
pub(crate) fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance), "{found:?} is not {expected:?}");
}

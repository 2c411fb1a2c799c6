//! The paper's smoothed, penalised objective as a difference of convex functions.

use std::sync::Arc;

use dc_core::{DcDecomposition, LocalStep, Quadratic};
use penalty::{ConvexSet, Penalized};

use super::pass::Pass;
use crate::control::Control;
use crate::space::Site;
use crate::{Error, Problem};

/// The function that a line search tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Merit {
    /// f_{τ,μ}, which the DCA direction descends.
    Smoothed,
    /// f_F, with no smoothing and no penalty, as Algorithms 4 to 7 are printed.
    Printed,
}

/// f_{τ,μ} = Σᵢ wᵢ [minₗ ρ(xₗ − aᵢ) + Σₗ (ρ_μ − ρ)(xₗ − aᵢ)] + (τ/2) Σₗ Σⱼ dist²(xₗ, Ωⱼ), for the solvers of
/// [`dc_core`].
///
/// The variables are the coordinates of the centres that are not fixed, one centre after another. Fixed centres enter
/// the minimum only. Each value and each step is one pass over the demand; a slice of the wrong length gives NaN.
#[derive(Clone, Debug)]
pub struct Decomposition<'a> {
    penalized: Penalized<Smoothed<'a>>,
    merit: Merit,
}

impl<'a> Decomposition<'a> {
    /// Lays out a copy of the demand for fast passes, and starts at μ = τ = 1.
    ///
    /// # Errors
    /// If the problem is geographic.
    pub fn new(problem: &'a Problem) -> Result<Self, Error> {
        Self::controlled(problem, Merit::Smoothed, None)
    }

    /// Once `control` calls for a stop, long passes for f_{τ,μ} and its step give up, and answer NaN.
    pub(super) fn controlled(problem: &'a Problem, merit: Merit, control: Option<&'a Control>) -> Result<Self, Error> {
        problem.require_gauge()?;
        if problem.unit().is_some() {
            return Err(Error::NeedsPlane { what: "each of the paper's methods" });
        }
        let smoothed = Smoothed { pass: Pass::new(problem, control), total_weight: problem.total_weight, mu: 1.0 };
        let mut penalized = Penalized::new(smoothed);
        let dimension = problem.metric.dimension;
        for (block, center) in (problem.fixed().len()..problem.k()).enumerate() {
            let sets = match problem.site(center) {
                Site::Free | Site::Fixed => Vec::new(),
                Site::Convex { sets, .. } => sets.clone(),
                site @ Site::Land(_) => vec![Arc::new(Allowed { site: site.clone(), dimension }) as _],
            };
            for set in sets {
                let misfit = |source| Error::EmptyConstraints { center, source };
                penalized = penalized.inside(block * dimension, set).map_err(misfit)?;
            }
        }
        Ok(Self { penalized, merit })
    }

    /// Sets μ.
    ///
    /// # Errors
    /// Unless it is finite and above 0.
    pub fn set_smoothing(&mut self, smoothing: f64) -> Result<(), Error> {
        Error::require("smoothing", smoothing, smoothing > 0.0, "finite and above 0")?;
        self.penalized.inner_mut().mu = smoothing;
        Ok(())
    }

    /// Sets τ.
    ///
    /// # Errors
    /// Unless it is finite and at least 0.
    pub fn set_penalty(&mut self, penalty: f64) -> Result<(), Error> {
        let refusal = |_| Error::Setting { name: "penalty", value: penalty, expected: "finite and at least 0" };
        self.penalized.set_strength(penalty).map_err(refusal)
    }

    /// f_F, with no smoothing and no penalty.
    pub fn objective(&mut self, x: &[f64]) -> f64 {
        self.penalized.inner_mut().pass.objective(x)
    }
}

impl DcDecomposition for Decomposition<'_> {
    fn dimension(&self) -> usize {
        self.penalized.dimension()
    }

    fn value(&mut self, x: &[f64]) -> f64 {
        self.penalized.value(x)
    }

    fn step(&mut self, x: &[f64], added: Quadratic<'_>, direction: &mut [f64]) {
        self.penalized.step(x, added, direction);
    }

    fn local_step(
        &mut self,
        x: &[f64],
        added: Quadratic<'_>,
        scale: f64,
        direction: &mut [f64],
        curvatures: &mut [f64],
    ) -> Option<LocalStep> {
        self.penalized.local_step(x, added, scale, direction, curvatures)
    }

    fn merit(&mut self, x: &[f64]) -> f64 {
        match self.merit {
            Merit::Smoothed => self.value(x),
            Merit::Printed => self.objective(x),
        }
    }
}

/// f_μ = G_μ − H_μ, where G_μ is a quadratic of curvature W/μ.
#[derive(Clone, Debug)]
struct Smoothed<'a> {
    pass: Pass<'a>,
    total_weight: f64,
    mu: f64,
}

impl DcDecomposition for Smoothed<'_> {
    fn dimension(&self) -> usize {
        self.pass.variables()
    }

    fn value(&mut self, x: &[f64]) -> f64 {
        self.pass.smoothed(x, self.mu)
    }

    fn step(&mut self, x: &[f64], added: Quadratic<'_>, direction: &mut [f64]) {
        self.pass.gradient(x, self.mu, direction);
        let curvature = self.total_weight / self.mu;
        for (j, entry) in direction.iter_mut().enumerate() {
            *entry = added.direction(j, *entry, curvature);
        }
    }

    /// The step with each centre's own curvature in place of W/μ, which counts every point for every centre.
    fn local_step(
        &mut self,
        x: &[f64],
        added: Quadratic<'_>,
        scale: f64,
        direction: &mut [f64],
        curvatures: &mut [f64],
    ) -> Option<LocalStep> {
        let (value, mut residual) = (self.pass.model(x, self.mu, direction, curvatures), 0.0);
        for (j, (entry, curvature)) in direction.iter_mut().zip(curvatures).enumerate() {
            let own = scale * if *curvature > 0.0 { *curvature } else { self.total_weight / self.mu };
            residual += (*entry + added.slope(j)).powi(2);
            (*entry, *curvature) = (added.direction(j, *entry, own), own + added.curvature(j));
        }
        Some(LocalStep::gradient(value, residual.sqrt()))
    }
}

/// A site that need not be convex. Its squared distance is still a DC function.
#[derive(Debug)]
struct Allowed {
    site: Site,
    dimension: usize,
}

impl ConvexSet for Allowed {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn project(&self, x: &[f64], out: &mut [f64]) {
        self.site.project(x, out);
    }
}

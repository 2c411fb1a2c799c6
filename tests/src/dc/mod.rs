//! Test problems of DC programming, shared by the tests and by `cargo xtask reproduce`.

mod further;
mod recovery;
mod standard;
mod term;

use weber::dc_core::{Method, Nonsmooth, Outcome, Solver, Workspace};

pub use self::further::further;
pub use self::recovery::Recovery;
pub use self::standard::standard;
use self::term::{Point, Term};

type Function = fn(&Point) -> Term;

/// A function g − h, with a start and its least value.
#[derive(Clone, Debug)]
pub struct Case {
    /// Its number or name.
    pub name: &'static str,
    /// The standard start.
    pub start: Vec<f64>,
    /// The least value of f.
    pub least: f64,
    g: Function,
    h: Function,
}

impl Case {
    /// g at `x`, with a subgradient.
    pub fn g(&self, x: &[f64], slope: &mut [f64]) -> f64 {
        (self.g)(&Point(x)).write(slope)
    }

    /// h at `x`, with a subgradient.
    pub fn h(&self, x: &[f64], slope: &mut [f64]) -> f64 {
        (self.h)(&Point(x)).write(slope)
    }

    /// f at `x`.
    pub fn value(&self, x: &[f64]) -> f64 {
        (self.g)(&Point(x)).value - (self.h)(&Point(x)).value
    }

    /// Whether `value` is the least one, to a relative 10⁻⁴.
    pub fn is_least(&self, value: f64) -> bool {
        value - self.least <= 1e-4 * (1.0 + self.least.abs())
    }

    /// Runs `method` on the [`Nonsmooth`] decomposition, with the default settings.
    ///
    /// # Panics
    /// If `x` is not a finite point of the right dimension.
    pub fn solve(&self, method: Method, x: &mut [f64]) -> Outcome {
        let mut problem = Nonsmooth::new(self.start.len(), |x, slope| self.g(x, slope), |x, slope| self.h(x, slope));
        let solver = Solver::builder(method).build().expect("the defaults are valid");
        solver.run(&mut problem, x, &mut Workspace::new()).expect("the start fits")
    }
}

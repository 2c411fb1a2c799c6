//! The methods of the paper by Long, Nam, Tran and Van: the difference-of-convex algorithm (DCA) and its boosted forms.
//!
//! Each is one descent. Nesterov's smoothing with parameter μ replaces the gauge, a quadratic penalty with weight τ replaces
//! the constraints, and the descent runs in stages of falling μ and rising τ.
//!
//! [`Method::Auto`](dc_core::Method::Auto) is not the paper's. It descends the same function with a curvature for each
//! centre, and skips the stages that would change nothing. It ignores the merit and the parameters of the line search.
//!
//! [`Solver::method`](crate::Solver::method) runs them with settings that follow the data's scale. This module is for experiments: every
//! parameter can be set, and a run reports its stages and its steps.
//!
//! ```
//! use weber::Problem;
//! use weber::dc_core::Method;
//! use weber::paper::{Merit, Settings};
//!
//! let problem = Problem::builder([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], 2).build()?;
//! let settings = Settings::preset(Method::Abdca).smoothing_decay(0.8).merit(Merit::Smoothed);
//! let descent = settings.descend(&problem, [[0.4, 0.1], [0.1, 0.3]])?;
//! assert!((descent.objective - 1.0).abs() < 1e-5);
//! println!("{} steps in {} stages", descent.iterations(), descent.stages.len());
//! # Ok::<(), weber::Error>(())
//! ```

mod continuation;
mod decomposition;
mod descent;
mod pass;
mod path;
mod relocation;
mod settings;
#[cfg(test)]
mod tests;

pub use decomposition::{Decomposition, Merit};
pub use descent::{Descent, Stage};
pub use settings::Settings;

use self::relocation::Relocations;
use super::{Start, search};
use crate::answer::Found;
use crate::answer::optimality;
use crate::context::Context;
use crate::{Error, Problem, Status};

/// The most times that `Auto` takes better centres from the optimality test.
const MAX_CORRECTIONS: u64 = 32;

impl Settings {
    /// Descends from the start, after seeding any centres that it lacks.
    ///
    /// No descent moves a centre that serves nothing, so such a centre is relocated and the descent is run again.
    /// `Auto` also tries to relocate other centres.
    pub(crate) fn solve(&self, problem: &Problem, start: Start, context: Context) -> Result<Found, Error> {
        let (mut centers, mut iterations) = (search::complete(problem, start.centers, context.seed), 0);
        let is_auto = self.method == dc_core::Method::Auto;
        let mut relocations = is_auto.then(|| Relocations::new(problem, context.seed)).flatten();
        loop {
            let moving = centers[problem.fixed().len() * problem.metric.dimension..].to_vec();
            let settings = self.max_iterations(self.max_iterations - iterations);
            let descent = continuation::descend(problem, moving, &settings, Some(context.control), relocations.take())?;
            let (reached, status) = (descent.centers.concat(), descent.status);
            iterations += descent.iterations();
            centers.clone_from(&reached);
            if matches!(status, Status::Converged | Status::IterationLimit) {
                optimality::relocate_idle(problem, &mut centers, &|| context.control.stop().is_some());
            }
            // Each further descent takes a step, so the limit ends the loop.
            if centers == reached || status != Status::Converged {
                problem.check_found(&centers)?;
                let mut found = Found::tested(problem, problem.to_centers(&centers), context)?;
                // Under l1 and l∞, ties and the smoothing of other clusters' points can hold a centre just short of a
                // local optimum. The test then has better centres.
                let corrections = if is_auto && status == Status::Converged { MAX_CORRECTIONS } else { 0 };
                for _ in 0..corrections.min(self.max_iterations - iterations) {
                    let Some(better) = found.optimality.better_centers() else { break };
                    (found, iterations) = (Found::tested(problem, better.to_vec(), context)?, iterations + 1);
                }
                return Ok(Found { status, iterations, ..found });
            }
        }
    }
}

//! The outer loop of Algorithms 4 to 7: a descent for each value of μ and τ, and a feasible finish.

use std::ops::ControlFlow;

use dc_core::{Iteration, Method, Schedule, Stop, Workspace};

use super::path::Path;
use super::relocation::Relocations;
use super::{Decomposition, Descent, Settings, Stage};
use crate::control::Control;
use crate::space::in_range;
use crate::{Error, MAX_MAGNITUDE, Problem, Status};

/// By default, the last smoothing and the tolerance are this share of the mean distance.
const PRECISION: f64 = 1e-8;

/// Under `Auto` without constraints, a stage before the last ends by default at this share of the smoothing's reach.
const STAGE_PRECISION: f64 = 1e-3;

/// Sums in different orders agree to this share, so a smaller gain may be none.
const ROUNDING: f64 = 1e-13;

/// A relocation must gain this share of the cost, which is more than the error of a first stage.
const MIN_GAIN: f64 = 1e-5;

/// Descends from `x`, the coordinates of the centres that are not fixed. The first stage is repeated from each start
/// that `relocations` proposes, and the run goes on from the best end.
pub(super) fn descend(
    problem: &Problem,
    mut x: Vec<f64>,
    settings: &Settings,
    control: Option<&Control>,
    mut relocations: Option<Relocations>,
) -> Result<Descent, Error> {
    let mut run = Run::new(problem, &x, settings, control)?;
    let first = Scale::new(problem, run.best.cost);
    let mut schedule = schedule(problem, settings, first)?.peekable();
    // A wrong setting is refused even if no stage runs.
    first.solver(settings, 0)?;
    let mut path = (settings.method == Method::Auto).then(|| Path::new(&x));

    while let Some(mut parameters) = schedule.next() {
        let scale = Scale::new(problem, run.best.cost);
        let last = settings.final_smoothing.unwrap_or(PRECISION * scale.smoothing());
        for _ in 0..path.as_ref().map_or(0, Path::skipped) {
            let Some(next) = schedule.next_if(|&(smoothing, _)| smoothing > last) else { break };
            parameters = next;
        }
        let (smoothing, penalty) = parameters;
        if run.status == Status::NotFinite || x.is_empty() || (smoothing <= last && !run.stages.is_empty()) {
            break;
        }
        if let Some(control) = control {
            let widest = run.stages.first().map_or(smoothing, |stage| stage.smoothing);
            control.report(run.best.cost, (widest / smoothing).ln() / (widest / last).ln());
        }
        if let Some(reason) = run.stop().or((run.steps == settings.max_iterations).then_some(Status::IterationLimit)) {
            run.status = reason;
            break;
        }

        let mut own = *settings;
        if let Some(path) = &mut path {
            path.predict(&mut x, if penalty > 0.0 { penalty.recip() } else { smoothing });
            let is_last = schedule.peek().is_none_or(|&(smoothing, _)| smoothing <= last);
            own.solver = own.solver.escape(is_last);
            // Under a penalty, a short step can still be far from the answer.
            if penalty == 0.0 && !is_last {
                let reach = smoothing * scale.polar_radius;
                own.tolerance = own.tolerance.or(Some((STAGE_PRECISION * reach).max(PRECISION * scale.length)));
            }
        }
        let (earlier_steps, mut cost) = (run.steps, run.stage(&mut x, parameters, &own, scale)?);
        if let Some(mut relocations) = relocations.take() {
            while let Some(mut moved) = (run.status == Status::Converged).then(|| relocations.propose(&x)).flatten() {
                let reached = run.stage(&mut moved, parameters, &own, scale)?;
                if reached < cost * (1.0 - MIN_GAIN) {
                    (x, cost) = (moved, reached);
                    relocations.succeeded();
                }
            }
        }
        path.iter_mut().for_each(|path| path.record(run.steps - earlier_steps));
        if matches!(run.status, Status::Cancelled | Status::TimeLimit) {
            break;
        }
    }

    let Run { mut function, best, status, stages, trace, .. } = run;
    let last_objective = if x == best.x { best.cost } else { function.objective(&x) };
    let rows = |x: &[f64]| problem.to_centers(&[&problem.fixed().concat(), x].concat());
    Ok(Descent { centers: rows(&best.x), objective: best.cost, last: rows(&x), last_objective, status, stages, trace })
}

/// The function, and the record of the stages so far.
struct Run<'a> {
    problem: &'a Problem,
    control: Option<&'a Control>,
    function: Decomposition<'a>,
    workspace: Workspace,
    best: Feasible,
    status: Status,
    steps: u64,
    stages: Vec<Stage>,
    trace: Vec<Iteration>,
}

impl<'a> Run<'a> {
    fn new(problem: &'a Problem, x: &[f64], settings: &Settings, control: Option<&'a Control>) -> Result<Self, Error> {
        let mut function = Decomposition::controlled(problem, settings.merit, control)?;
        let best = Feasible::new(problem, &mut function, x);
        if !best.x.iter().copied().all(in_range) {
            return Err(Error::Projection { set: "the places allowed to a starting centre".into() });
        }
        let status = if best.cost.is_finite() { Status::Converged } else { Status::NotFinite };
        let (workspace, stages, trace) = (Workspace::new(), Vec::new(), Vec::new());
        Ok(Self { problem, control, function, workspace, best, status, steps: 0, stages, trace })
    }

    fn stop(&self) -> Option<Status> {
        self.control.and_then(Control::stop)
    }

    /// Descends from `x` at these values of μ and τ, and returns the cost of the end's projection.
    fn stage(
        &mut self,
        x: &mut [f64],
        (smoothing, penalty): (f64, f64),
        settings: &Settings,
        scale: Scale,
    ) -> Result<f64, Error> {
        let Self { function, workspace, stages, trace, steps, control, .. } = self;
        function.set_smoothing(smoothing)?;
        function.set_penalty(penalty)?;
        let observer = |iteration: &Iteration, _: &[f64]| {
            if settings.trace {
                let mut iteration = *iteration;
                (iteration.stage, iteration.iterations) = (stages.len(), *steps + iteration.iterations);
                trace.push(iteration);
            }
            control.and_then(Control::stop).map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
        };
        let outcome =
            scale.solver(settings, *steps)?.run_observed(function, x, workspace, observer).map_err(refusal)?;
        *steps += outcome.iterations;
        stages.push(Stage { smoothing, penalty, outcome });

        let end = Feasible::new(self.problem, function, x);
        self.status = match outcome.stop {
            Stop::Converged if end.cost.is_finite() => Status::Converged,
            Stop::IterationLimit if end.cost.is_finite() => Status::IterationLimit,
            // A pass that was cut short answers NaN too.
            _ => self.stop().unwrap_or(Status::NotFinite),
        };
        let cost = end.cost;
        if cost < self.best.cost * (1.0 - ROUNDING) {
            self.best = end;
        }
        Ok(cost)
    }
}

/// The values of μ and τ. The caller ends them at μ_f, whose default moves with the cost.
fn schedule(problem: &Problem, settings: &Settings, scale: Scale) -> Result<impl Iterator<Item = (f64, f64)>, Error> {
    let (mu, decay) = (settings.smoothing.unwrap_or(0.5 * scale.smoothing()), settings.smoothing_decay);
    Error::require("smoothing", mu, mu > f64::MIN_POSITIVE, "finite and above 0")?;
    Error::require("smoothing decay", decay, 0.0 < decay && decay < 1.0, "between 0 and 1")?;
    if let Some(last) = settings.final_smoothing {
        Error::require("final smoothing", last, 0.0 < last && last < mu, "between 0 and the first smoothing")?;
    }
    let (tau, last) = (settings.penalty.unwrap_or(problem.total_weight / mu), settings.final_penalty);
    let growth = settings.penalty_growth.unwrap_or(decay.recip());
    Error::require("penalty", tau, tau > 0.0, "finite and above 0")?;
    Error::require("penalty growth", growth, growth > 1.0, "finite and above 1")?;
    Error::require("final penalty", last, last > tau, "finite and above the first penalty")?;

    let constrained = (0..problem.k()).any(|center| problem.site(center).is_constrained());
    let mut penalties = Schedule::new(tau, growth, last).map_err(refusal)?;
    let penalties = std::iter::from_fn(move || if constrained { penalties.next() } else { Some(0.0) });
    Ok(Schedule::new(mu, decay, f64::MIN_POSITIVE).map_err(refusal)?.zip(penalties))
}

/// The units of the defaults.
#[derive(Clone, Copy)]
struct Scale {
    /// L: about the mean Euclidean distance from a point to its centre.
    length: f64,
    /// ‖F°‖.
    polar_radius: f64,
    /// The mean weight of a cluster.
    load: f64,
}

impl Scale {
    fn new(problem: &Problem, cost: f64) -> Self {
        let polar_radius = problem.gauge().polar_radius(problem.metric.dimension);
        // The cost can be zero, or NaN.
        let least = (PRECISION * problem.extent).max(MAX_MAGNITUDE.recip());
        let length = (cost / problem.total_weight / polar_radius).max(least).min(MAX_MAGNITUDE);
        Self { length, polar_radius, load: problem.total_weight / problem.k() as f64 }
    }

    /// The μ whose smoothing reaches `length` from a kink.
    fn smoothing(self) -> f64 {
        self.length / self.polar_radius
    }

    /// The solver of a stage that follows `steps` DCA steps.
    fn solver(self, settings: &Settings, steps: u64) -> Result<dc_core::Solver, Error> {
        // A cluster's cost has a curvature of about load · ‖F°‖/L. With α far below it, no useful step is refused.
        let decrease = settings.sufficient_decrease.unwrap_or(1e-3 * self.load / self.smoothing());
        let solver = settings.solver.tolerance(settings.tolerance.unwrap_or(PRECISION * self.length));
        solver.sufficient_decrease(decrease).max_iterations(settings.max_iterations - steps).build().map_err(refusal)
    }
}

/// The projection of an iterate, and its cost; NaN if a set gave no finite point.
struct Feasible {
    x: Vec<f64>,
    cost: f64,
}

impl Feasible {
    fn new(problem: &Problem, function: &mut Decomposition<'_>, iterate: &[f64]) -> Self {
        let (mut x, dimension) = (iterate.to_vec(), problem.metric.dimension);
        for (index, (center, out)) in iterate.chunks_exact(dimension).zip(x.chunks_exact_mut(dimension)).enumerate() {
            problem.site(problem.fixed().len() + index).project(center, out);
        }
        let cost = if x.iter().all(|x| x.is_finite()) { function.objective(&x) } else { f64::NAN };
        Self { x, cost }
    }
}

fn refusal(error: dc_core::Error) -> Error {
    match error {
        dc_core::Error::Parameter { name, expected, value } => Error::Setting { name, value, expected },
        other => unreachable!("the start was checked against the problem, yet {other}"),
    }
}

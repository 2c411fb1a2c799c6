//! The steps of a job: read the inputs, build the problem and the solver, solve, and score the start or the baseline.

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;

use weber::sharded::{Sharded, Shards};
use weber::{Problem, Solver};

use super::inputs::Inputs;
use super::network::Network;
use super::observer::Observer;
use super::outcome::{Outcome, Start};
use super::settings::Settings;
use crate::setup::with_advice;
use crate::{Centers, CostPairs, Error, RegionFile, ScoredBaseline, Setup};

/// The number of facilities for which sharded demand is aggregated when k is left open.
const OPEN_COUNT: usize = 200;

/// What a job does.
#[derive(Clone, Debug)]
pub enum Task {
    /// Place this many facilities. The number is ignored if the [terms](crate::Terms::any_k) leave it open.
    Solve(usize),
    /// Solve for each of these numbers of facilities.
    Sweep(RangeInclusive<usize>),
    /// Score the given facilities and test them for optimality.
    Check,
}

impl Task {
    /// The [solution](super::ReportOptions::solution) that the task's own report is about.
    pub fn solution(&self) -> Option<usize> {
        if let Self::Sweep(_) = self { None } else { Some(0) }
    }

    fn facilities(&self, network: &Network) -> RangeInclusive<usize> {
        match self {
            Self::Solve(k) => *k..=*k,
            Self::Sweep(range) => range.clone(),
            Self::Check => network.count..=network.count,
        }
    }
}

/// A job whose inputs have been read.
#[derive(Debug)]
pub struct Job {
    /// It lacks the regions, which are converted to the demand's reference system only once the points are known. For
    /// sharded demand that is after the first pass.
    setup: Setup,
    inside: Vec<RegionFile>,
    outside: Vec<RegionFile>,
    given: Option<Centers>,
    /// The number of facilities that an instance or a list of capacities states, if the user gave none.
    own_count: Option<usize>,
    /// The warnings about how the inputs fit together.
    warnings: Vec<String>,
}

/// A job that is ready to be solved.
struct Prepared {
    /// It has no solutions yet.
    outcome: Outcome,
    network: Network,
    /// The outcome's solver, with the remaining time and the observer.
    solver: Solver,
}

impl Job {
    /// Reads and joins the inputs.
    pub fn read(mut inputs: Inputs, observer: &dyn Observer) -> Result<Self, Error> {
        let own_count = inputs.take_own_count()?;
        let (mut setup, given) = inputs.take_setup()?;
        let own_count = own_count.or_else(|| setup.take_listed_count());

        if setup.dataset().assigned().is_some() && setup.baseline_list().is_none() {
            return Err(Error::Conflict("--assigned names facilities of the baseline, so it needs --baseline".into()));
        }
        setup.warnings().iter().for_each(|warning| observer.warning(warning));

        let warnings = inputs.review_joins(&setup, given.as_ref())?;
        Ok(Self { setup, inside: inputs.inside, outside: inputs.outside, given, own_count, warnings })
    }

    /// Gives a check one price for each row of the demand, and the bound that they are claimed to prove. Facilities
    /// that are read from a result file have theirs already.
    #[must_use]
    pub fn with_prices(self, claim: f64, prices: Vec<f64>) -> Self {
        Self { given: self.given.map(|given| given.with_prices(claim, prices)), ..self }
    }

    /// The joined inputs, without the regions.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// The table of costs that a task would use, and the warnings about the inputs.
    pub fn costs(self) -> Result<(CostPairs, Vec<String>), Error> {
        let setup = with_regions(self.setup, self.inside, self.outside);
        Ok((CostPairs::new(&setup)?, [setup.warnings(), self.warnings].concat()))
    }

    /// Carries out the task on demand that is in memory.
    pub fn run(self, task: &Task, settings: &Settings, observer: Arc<dyn Observer>) -> Result<Outcome, Error> {
        let (mut solver, task) = (settings.solver()?, &self.own_count.map_or_else(|| task.clone(), Task::Solve));
        if let (Task::Check, Some(given)) = (task, &self.given)
            && let Some((prices, claim)) = given.prices(self.setup.dataset())
        {
            solver = solver.prices(prices, claim);
        }
        let Prepared { mut outcome, network, solver } = self.prepare(task, solver, settings, observer)?;
        let Outcome { setup, problem, .. } = &outcome;
        let is_against_start = !matches!(task, Task::Check) && network.count > 0 && outcome.existing.is_none();
        let explain = |error| explain(setup, error);
        let solutions = match task {
            Task::Solve(_) => vec![solver.solve(problem).map_err(explain)?],
            Task::Sweep(range) => solver.sweep(problem, range.clone()).map_err(explain)?,
            Task::Check => vec![network.check(&solver, problem).map_err(|error| network.locate(explain(error)))?],
        };
        if let Some(first) = solutions.first().filter(|_| is_against_start) {
            let scored = |objective| Start::Scored { objective, facilities: network.count };
            outcome.start = network.cost(setup, first)?.map_or(Start::Infeasible, scored);
        }
        outcome.solutions = solutions;
        // A report derives the warnings about the result, such as a gap that was not proved.
        let report = outcome.warnings.iter().fold(outcome.base_report(task.solution())?, crate::Report::warning);
        outcome.warnings = report.warnings().to_vec();
        Ok(outcome)
    }

    /// Carries out the task on sharded demand. The job's own demand only describes the columns.
    ///
    /// There is no saving, because scoring the start would take another pass; a check gives its cost. Prices are not
    /// used, because there is no bound.
    pub fn run_sharded<S: Shards<Error: From<Error>>>(
        self,
        shards: S,
        task: &Task,
        settings: &Settings,
        observer: Arc<dyn Observer>,
    ) -> Result<Outcome, S::Error> {
        if self.setup.baseline_list().is_some() {
            let cause = "a baseline needs the points in memory; check its facilities, and compare the two results";
            return Err(Error::Conflict(cause.into()).into());
        }
        let solver = settings.solver()?;
        let facilities = task.facilities(&Network::new(&self.setup, self.given.as_ref())?);
        let planned = if self.setup.given_terms().any_k { OPEN_COUNT } else { *facilities.end() };
        let mut shards = Sharded::gather(shards, planned, settings.seed)?;
        let aggregate = self.setup.dataset().with_points(shards.points())?.with_weights(shards.weights().to_vec())?;
        let job = Self { setup: self.setup.with_dataset(aggregate), ..self };

        let Prepared { outcome, network, solver } = job.prepare(task, solver, settings, observer)?;
        let problem = &outcome.problem;
        let solutions = match task {
            Task::Check => vec![shards.check(&solver, problem, &network.centers)?],
            // Unlike a sweep, a solve also compares its answer with the start on all points.
            _ if facilities.start() == facilities.end() => vec![shards.solve(&solver, problem)?],
            _ => shards.sweep(&solver, problem, facilities)?,
        };
        Ok(Outcome { solutions, passes: Some(shards.passes()), ..outcome })
    }

    fn prepare(
        self,
        task: &Task,
        solver: Solver,
        settings: &Settings,
        observer: Arc<dyn Observer>,
    ) -> Result<Prepared, Error> {
        let Self { setup, inside, outside, given, warnings: own_warnings, .. } = self;
        let setup = with_regions(setup, inside, outside);
        let mut warnings = setup.warnings();
        warnings.extend(given.iter().flat_map(Centers::warnings).cloned());
        warnings.extend(own_warnings);
        warnings.extend(settings.warning().map(String::from));
        warnings.iter().for_each(|warning| observer.warning(warning));

        let network = Network::new(&setup, given.as_ref())?;
        let facilities = task.facilities(&network);
        let problem = build(&setup, task, *facilities.end(), observer.clone())?;
        let solver = match task {
            Task::Check => solver,
            _ => network.start(solver, &problem, (!setup.given_terms().any_k).then_some(*facilities.start()))?,
        };

        let existing = setup.baseline_list().map(|_| ScoredBaseline::score(&setup)).transpose()?;

        observer.solving(setup.dataset().points().len(), facilities);
        let timed = settings.remaining().into_iter().fold(solver.clone(), Solver::time_limit);
        let observed = timed.observer(move |progress| {
            observer.progress(progress);
            if observer.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let outcome = Outcome {
            setup,
            problem,
            solver,
            solutions: Vec::new(),
            given,
            start: Start::None,
            existing,
            warnings,
            passes: None,
        };
        Ok(Prepared { outcome, network, solver: observed })
    }
}

fn with_regions(setup: Setup, inside: Vec<RegionFile>, outside: Vec<RegionFile>) -> Setup {
    outside.into_iter().fold(inside.into_iter().fold(setup, Setup::inside), Setup::outside)
}

fn build(setup: &Setup, task: &Task, facilities: usize, observer: Arc<dyn Observer>) -> Result<Problem, Error> {
    let builder = setup.builder(facilities)?.cancel_when(move || observer.is_cancelled());
    if let Task::Check = task { builder.build_for_check() } else { builder.build() }.map_err(with_advice)
}

/// Restates a solver's error in the user's terms: the names of points, and the flag that resolves it.
fn explain(setup: &Setup, error: weber::Error) -> Error {
    match setup.explain(error) {
        Error::Problem(error) => with_advice(error),
        error => error,
    }
}

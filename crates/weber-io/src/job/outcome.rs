//! What a job found, and the reports on it.

use weber::{Problem, Solution, Solver};

use crate::{Centers, Error, Report, ScoredBaseline, Setup};

/// A finished job.
#[derive(Debug)]
pub struct Outcome {
    pub(super) setup: Setup,
    pub(super) problem: Problem,
    /// The solver with the settings that the result file records.
    pub(super) solver: Solver,
    pub(super) solutions: Vec<Solution>,
    /// The facilities that were checked, or the start.
    pub(super) given: Option<Centers>,
    pub(super) start: Start,
    /// The baseline, against which the saving is measured if there is one.
    pub(super) existing: Option<ScoredBaseline>,
    pub(super) warnings: Vec<String>,
    pub(super) passes: Option<usize>,
}

/// The cost of the start, for the saving against it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Start {
    None,
    /// The start could not be scored, because it breaks the limits.
    Infeasible,
    Scored {
        objective: f64,
        facilities: usize,
    },
}

/// What a report includes beyond the solutions.
#[derive(Debug, Default)]
pub struct ReportOptions {
    /// The index of the solution to report on. With `None`, all the solutions are reported as a sweep.
    pub solution: Option<usize>,
    /// See [`Report::bands`].
    pub within: Vec<f64>,
    /// For sharded demand: for each of those distances and each solution, each facility's load within the distance.
    pub loads_within: Option<Vec<Vec<Vec<f64>>>>,
    /// See [`Report::target_share`].
    pub target_share: Option<f64>,
    /// The front end's own warnings.
    pub warnings: Vec<String>,
}

impl Outcome {
    /// The setup that was solved. For sharded demand, its dataset is the aggregate.
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    /// The problem that was solved. In a sweep it has the last k.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// One solution, or those of a sweep in order of k.
    pub fn solutions(&self) -> &[Solution] {
        &self.solutions
    }

    /// All the job's warnings: about the inputs, the settings and the result.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// For sharded demand, the number of passes over the shards.
    pub fn passes(&self) -> Option<usize> {
        self.passes
    }

    /// The report, with the saving against the baseline or the start, the names of the given facilities and all
    /// warnings.
    pub fn report(&self, options: ReportOptions) -> Result<Report<'_>, Error> {
        let ReportOptions { solution, within, loads_within, target_share, warnings } = options;
        let mut report = self.base_report(solution)?;
        report = self.warnings.iter().chain(&warnings).fold(report, Report::warning);
        report = match loads_within {
            _ if within.is_empty() => report,
            Some(loads) => report.bands_of_loads(within, loads)?,
            None => report.bands(within)?,
        };
        target_share.into_iter().try_fold(report, Report::target_share)
    }

    /// The report with only the warnings that follow from the setup, the solutions and the given facilities.
    pub(super) fn base_report(&self, solution: Option<usize>) -> Result<Report<'_>, Error> {
        let Self { setup, problem, solver, solutions, .. } = self;
        let report = match solution {
            None => Report::sweep(setup, problem, solver, solutions)?,
            Some(index) => {
                let absent = || Error::Conflict(format!("there is no solution at index {index}"));
                Report::new(setup, problem, solver, solutions.get(index).ok_or_else(absent)?)?
            }
        };
        let report = match self.start {
            Start::None => report,
            Start::Infeasible => report.warning("the start breaks the limits, so no saving against it is reported"),
            Start::Scored { objective, facilities } => report.baseline_cost(objective, facilities),
        };
        self.existing.iter().try_fold(self.given.iter().fold(report, Report::names), Report::against)
    }
}

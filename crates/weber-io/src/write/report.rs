//! The public builder from which every output is written.

use std::io::{self, Write};

use weber::{Problem, Solution, Solver};

use super::format::OutputFormat;
use super::plan::Plan;
use super::result::{Changes, Target};
use super::run::{BaselineCost, Run};
use super::{records, stored, text};
use crate::{Centers, Error, ScoredBaseline, Setup, printable};

/// The most service distances.
const MAX_BANDS: usize = 100;

/// A solution, or a sweep's solutions, ready to be written.
///
/// ```
/// use weber::Solver;
/// use weber_io::{Dataset, OutputFormat, Report, ResultFile, Setup};
///
/// let setup = Setup::new(Dataset::new([[0.0, 0.0], [3.0, 4.0]])?);
/// let (problem, solver) = (setup.problem(1)?, Solver::new());
/// let solution = solver.check(&problem, [[0.0, 0.0]])?;
/// let report = Report::new(&setup, &problem, &solver, &solution)?.within(1.0)?;
/// assert!(report.summary().contains("50.0% of the demand"));
///
/// let mut json = Vec::new();
/// report.render(OutputFormat::Json, &mut json)?;
/// assert_eq!(serde_json::from_slice::<ResultFile>(&json)?.objective, 5.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Report<'a> {
    pub(super) run: Run<'a>,
}

impl<'a> Report<'a> {
    /// Reports on a solution of `problem`, which must have been built by `setup`. `solver` supplies the settings that
    /// are recorded.
    pub fn new(setup: &'a Setup, problem: &'a Problem, solver: &Solver, solution: &'a Solution) -> Result<Self, Error> {
        let run = Run::new(setup, problem, solver.settings(), std::slice::from_ref(solution))?;
        Ok(Self::with_warnings(Run { is_sweep: false, ..run }))
    }

    /// Reports on the solutions of [`Solver::sweep`]. Tables and layers of data hold the last, or the first that
    /// reaches the [`target_share`](Self::target_share). The summary and the pictures lead with the cheapest, unless
    /// one reaches the target.
    pub fn sweep(
        setup: &'a Setup,
        problem: &'a Problem,
        solver: &Solver,
        solutions: &'a [Solution],
    ) -> Result<Self, Error> {
        Ok(Self::with_warnings(Run::new(setup, problem, solver.settings(), solutions)?))
    }

    fn with_warnings(run: Run<'a>) -> Self {
        let warnings = run.setup.warnings().into_iter().chain(text::bound::unproved_gap_warning(&run));
        warnings.fold(Self { run }, Self::warning)
    }

    /// Adds the coverage: the fraction of the demand that is at most `distance` from its facility.
    pub fn within(self, distance: f64) -> Result<Self, Error> {
        self.bands([distance])
    }

    /// Like [`within`](Self::within), for several distances. A target and the figures of each facility use the first.
    pub fn bands(self, distances: impl Into<Vec<f64>>) -> Result<Self, Error> {
        self.run.require_every_point("the share within a distance")?;
        self.set_bands(distances.into(), None)
    }

    /// Like [`bands`](Self::bands), for demand that is not in the dataset, such as shards. `loads[d][s][f]` is the load
    /// within distance `d` of facility `f` in solution `s`.
    pub(crate) fn bands_of_loads(self, distances: Vec<f64>, loads: Vec<Vec<Vec<f64>>>) -> Result<Self, Error> {
        let fits = |loads: &Vec<Vec<f64>>| {
            loads.iter().map(Vec::len).eq(self.run.solutions.iter().map(|it| it.centers().len()))
        };
        if loads.len() != distances.len() || !loads.iter().all(fits) {
            return Err(Error::Conflict("the loads within a distance are not one for each facility".into()));
        }
        self.set_bands(distances, Some(loads))
    }

    fn set_bands(mut self, distances: Vec<f64>, loads: Option<Vec<Vec<Vec<f64>>>>) -> Result<Self, Error> {
        if let Some(distance) = distances.iter().find(|it| !(0.0..f64::INFINITY).contains(*it)) {
            return Err(Error::Option { value: distance.to_string(), expected: "a finite distance of 0 or more" });
        } else if distances.len() > MAX_BANDS {
            return Err(Error::Conflict(format!("{} service distances are more than {MAX_BANDS}", distances.len())));
        }
        (self.run.distances, self.run.external_loads) = (distances, loads);
        match self.run.target {
            Some(target) => self.target_share(target.share),
            None => Ok(self),
        }
    }

    /// Adds the smallest k of a sweep that serves the fraction `share` of the demand, from 0 to 1,
    /// [`within`](Self::within) the distance.
    pub fn target_share(mut self, share: f64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&share) {
            return Err(Error::Option { value: share.to_string(), expected: "a share from 0 to 1" });
        }
        let run = &mut self.run;
        run.within().ok_or_else(|| Error::Conflict("a target share needs a distance".into()))?;
        let first = run.solutions.iter().find(|it| run.reaches(it, share));
        run.target = Some(Target { share, k: first.map(|it| it.centers().len()) });
        run.shown =
            if run.existing.is_some() { run.lead() } else { first.or(run.solutions.last()).unwrap_or(run.shown) };
        Ok(self)
    }

    /// Adds the saving relative to `start`, the existing network as scored by [`Solver::check`]. It may have any number
    /// of facilities.
    pub fn baseline(self, start: &Solution) -> Self {
        self.baseline_cost(start.objective(), start.centers().len())
    }

    /// Adds the comparison with today's facilities, in place of any other [`baseline`](Self::baseline): the figures
    /// before and after, the sites that are kept, opened and closed, and the demand that moves. Every output
    /// of a sweep then holds the plan that its summary leads with.
    pub fn against(mut self, today: &'a ScoredBaseline) -> Result<Self, Error> {
        self.run.require_every_point("a baseline")?;
        if today.solution.assignment().len() != self.run.points() {
            return Err(Error::Conflict("the baseline was scored on other demand".into()));
        }
        self = self.baseline(&today.solution);
        self.run.existing = Some(today);
        self.run.shown = self.run.lead();
        Ok(today.warnings.iter().fold(self, Self::warning))
    }

    /// The comparison of the solution that is shown with [today's facilities](Self::against), if they were given.
    #[doc(hidden)]
    pub fn changes(&self) -> Option<Changes> {
        stored::changes(&self.run, &Plan::today(&self.run)?, self.run.shown)
    }

    /// Names each facility that is located exactly at one of `centers`, and adds the warnings of `centers`. Fixed
    /// facilities already have their names. Also warns if checked centres came with a bound that could not be
    /// confirmed.
    pub fn names(mut self, centers: &'a Centers) -> Self {
        self.run.named_centers = Some(centers);
        let warning = text::bound::unconfirmed_bound_warning(&self.run, centers);
        centers.warnings().iter().chain(&warning).fold(self, Self::warning)
    }

    /// Like [`baseline`](Self::baseline), for a network whose cost and number of facilities are already known.
    pub(crate) fn baseline_cost(mut self, objective: f64, facilities: usize) -> Self {
        (self.run.baseline, self.run.existing) = (Some(BaselineCost { objective, facilities }), None);
        self
    }

    /// Adds a warning to the result file and the HTML report, unless it is already there. The warnings of
    /// [`Setup::warnings`] are included from the start.
    pub fn warning(mut self, text: impl AsRef<str>) -> Self {
        let text = printable(text.as_ref());
        if !self.run.warnings.contains(&text) {
            self.run.warnings.push(text);
        }
        self
    }

    /// The warnings so far.
    pub(crate) fn warnings(&self) -> &[String] {
        &self.run.warnings
    }

    /// The facilities of the solution that is shown, as recorded in a result file.
    pub fn facilities(&self) -> Vec<crate::FacilityRecord> {
        records::of_solution(&self.run, self.run.shown)
    }

    /// The saving of the solution that is shown, if there is a baseline.
    #[doc(hidden)]
    pub fn saving(&self) -> Option<crate::Baseline> {
        self.run.saving(self.run.shown)
    }

    /// A human-readable summary. Control characters in names are escaped, so it is safe to print.
    pub fn summary(&self) -> String {
        text::summary(&self.run)
    }

    /// Writes one output to `out`, and flushes it. Writes are buffered internally.
    pub fn render(&self, format: OutputFormat, mut out: impl Write) -> io::Result<()> {
        format.write(&self.run, &mut out)
    }
}

//! `solve`, `check` and `sweep`.

use std::io::Write;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use weber::{Gap, Method, Problem, Solution, Solver};
use weber_io::{Centers, OutputFormat, Outputs, Report, Setup};

use crate::arguments::{Check, Common, Solve, Solving, Sweep};
use crate::failure::Failure;
use crate::input::{self, With};
use crate::interrupt;
use crate::terminal::{self, Warnings};

pub(crate) fn solve(Solve { facilities, common, solving }: &Solve, started: Instant) -> Result<(), Failure> {
    let mut job = Job::read(common, solving.init.as_ref(), true, facilities.is_none(), started)?;
    let problem = job.problem(facilities.unwrap_or(1))?;
    let solver = job.prepare(solving, &problem)?;
    let solution = job.run(&solver, solving.time_limit, problem.k()..=problem.k(), |solver| solver.solve(&problem))?;
    job.finish(job.against_start(Report::new(&job.setup, &problem, &solver, &solution)?, &solution)?, None)
}

pub(crate) fn sweep(
    Sweep { facilities, target_share, common, solving }: &Sweep,
    started: Instant,
) -> Result<(), Failure> {
    let mut job = Job::read(common, solving.init.as_ref(), false, false, started)?;
    let problem = job.problem(*facilities.start())?;
    let solver = job.prepare(solving, &problem)?;
    let solutions =
        job.run(&solver, solving.time_limit, facilities.clone(), |solver| solver.sweep(&problem, facilities.clone()))?;
    let report = Report::sweep(&job.setup, &problem, &solver, &solutions)?;
    job.finish(job.against_start(report, &solutions[0])?, *target_share)
}

pub(crate) fn check(Check { centers, time_limit, common }: &Check, started: Instant) -> Result<(), Failure> {
    let job = Job::read(common, Some(centers), false, false, started)?;
    let problem = job.setup.problem_for_check(job.count())?;
    let prices = job.centers.as_ref().and_then(|centers| centers.prices(job.setup.dataset()));
    let solver = Solver::new()
        .with(common.gap, Solver::gap)
        .with(prices, |it, (prices, claim)| it.prices(prices, claim))
        .with(*time_limit, Solver::time_limit);
    let solution = job.run(&solver, *time_limit, problem.k()..=problem.k(), |solver| job.check(solver, &problem));
    let solution = solution.map_err(|failure| job.blame_centers(failure))?;
    job.finish(Report::new(&job.setup, &problem, &solver, &solution)?, None)
}

/// A command whose files have been read.
struct Job<'a> {
    common: &'a Common,
    started: Instant,
    outputs: Outputs,
    setup: Setup,
    /// Those of `--centers` or `--init`.
    centers: Option<Centers>,
    /// Their candidates, where positions do not tell.
    sites: Option<Vec<usize>>,
    warnings: Warnings,
}

impl<'a> Job<'a> {
    fn read(
        common: &'a Common,
        centers: Option<&PathBuf>,
        resumed: bool,
        any_k: bool,
        started: Instant,
    ) -> Result<Self, Failure> {
        let mut warnings = Warnings::default();
        interrupt::listen(&mut warnings);
        let outputs = input::check_paths(common, centers, resumed)?;
        // Reading and writing use this pool too. Zero threads means one for each core.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(common.threads.map_or(0, usize::from));
        pool.build_global().map_err(|error| Failure::System(format!("cannot start the threads: {error}")))?;
        let setup = input::read_setup(common, any_k, &outputs, &mut warnings)?;
        let centers = centers.map(|path| input::centers(common, &setup, path, &mut warnings)).transpose()?;
        let sites = centers.as_ref().map(|centers| setup.sites(centers)).transpose()?.flatten();
        Ok(Self { common, started, outputs, setup, centers, sites, warnings })
    }

    fn problem(&self, facilities: usize) -> Result<Problem, Failure> {
        Ok(self.setup.problem(facilities)?)
    }

    /// The given centres, with the fixed facilities.
    fn network(&self) -> Vec<Vec<f64>> {
        self.setup.network(self.centers.as_ref().map_or(&[], Centers::rows))
    }

    fn count(&self) -> usize {
        self.sites.as_ref().map_or_else(|| self.network().len(), |sites| self.setup.count(sites))
    }

    fn check(&self, solver: &Solver, problem: &Problem) -> Result<Solution, weber::Error> {
        self.sites
            .as_ref()
            .map_or_else(|| solver.check(problem, self.network()), |sites| solver.check_sites(problem, sites.clone()))
    }

    fn blame_centers(&self, failure: Failure) -> Failure {
        failure.with(self.centers.as_ref().map(Centers::source), Failure::in_file)
    }

    /// The solver as the user set it.
    fn prepare(&mut self, solving: &Solving, problem: &Problem) -> Result<Solver, Failure> {
        match solving.method {
            Method::Search if solving.paper_preset => {
                return Err(Failure::Input("--paper-preset needs --method dca, bdca, abdca or abdca-skip".into()));
            }
            Method::Search if solving.max_iterations.is_some() => {
                self.warnings.extend(["the search ignores --max-iterations; --effort or --time-limit sets its length"]);
            }
            Method::Search => {}
            _ if solving.effort.is_some() => self.warnings.extend(["only the search has an --effort"]),
            _ => {}
        }
        let solver = Solver::new()
            .method(solving.method)
            .seed(solving.seed)
            .paper_preset(solving.paper_preset)
            .with(self.common.gap, Solver::gap)
            .with(solving.effort, Solver::effort)
            .with(solving.time_limit, Solver::time_limit)
            .with(solving.max_iterations, Solver::max_iterations);
        if self.centers.is_none() {
            return Ok(solver);
        }
        if self.count() > problem.k() && !self.setup.settings().terms.any_k {
            let counted = if problem.fixed().is_empty() { "" } else { ", with the fixed ones," };
            let message = format!("{} starting centres{counted} are more than k = {}", self.count(), problem.k());
            return Err(self.blame_centers(Failure::Input(message)));
        }
        Ok(match &self.sites {
            Some(sites) => solver.init_sites(sites.clone()),
            None => solver.init(self.network()),
        })
    }

    /// Adds the saving against the start, which is scored here unless the run that `first` came from did so.
    fn against_start<'r>(&self, report: Report<'r>, first: &Solution) -> Result<Report<'r>, Failure> {
        let Some(start) = self.centers.as_ref().map(|_| self.network()) else { return Ok(report) };
        let scorer = Solver::new().gap(Gap::None);
        let score = || Ok::<_, weber_io::Error>(scorer.check(&self.setup.as_it_stands(&start)?, &start)?.objective());
        if self.setup.has_terms() {
            let own =
                self.setup.problem_for_check(self.count()).ok().and_then(|problem| self.check(&scorer, &problem).ok());
            let cost = own.map(|own| own.objective()).or_else(|| score().ok());
            return Ok(match cost {
                Some(cost) => report.baseline_cost(cost, self.count()),
                None => report.warning("the start does not keep the limits, so no saving against it is given"),
            });
        }
        let cost = first.start_objective().map_or_else(score, Ok).map_err(|error| self.blame_centers(error.into()))?;
        Ok(report.baseline_cost(cost, start.len()))
    }

    /// Runs `work` with what is left of the time limit, a progress bar, and Ctrl-C as a request to stop.
    fn run<T>(
        &self,
        solver: &Solver,
        time_limit: Option<Duration>,
        facilities: RangeInclusive<usize>,
        work: impl FnOnce(&Solver) -> Result<T, weber::Error>,
    ) -> Result<T, Failure> {
        interrupt::defer();
        self.announce(&format!("Read {} points in", self.setup.dataset().points().len()));
        let bar = terminal::Bar::new(facilities, self.common.output.quiet);
        let shown = bar.clone();
        let remaining = time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()));
        let outcome = work(&solver.clone().with(remaining, Solver::time_limit).observer(move |progress| {
            shown.show(progress);
            if interrupt::is_requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }));
        bar.clear();
        Ok(outcome.map_err(|error| self.setup.explain(error))?)
    }

    /// Writes the files, then standard output. A failure of one does not cost the other.
    fn finish(&self, report: Report, share: Option<f64>) -> Result<(), Failure> {
        let (output, report) = (&self.common.output, report.with(&self.centers, Report::names));
        let mut warnings = Warnings(self.warnings.0.clone());
        warnings.extend(report.doubts());
        let report = report.with(&warnings.0, Report::warning);
        let report = output.within.into_iter().try_fold(report, Report::within)?;
        let report = share.into_iter().try_fold(report, Report::target_share)?;
        let written = self.outputs.write(&report);
        let printed = terminal::print(|out| match output.json {
            true => report.render(OutputFormat::Json, out),
            false => out.write_all(report.summary().as_bytes()),
        });
        written?;
        printed?;
        let files = Vec::from_iter(
            output.files.iter().chain(&output.sites).map(|path| weber_io::printable(&path.to_string_lossy())),
        );
        let wrote = if files.is_empty() { String::new() } else { format!("Wrote {}. ", files.join(", ")) };
        let ending = if interrupt::is_requested() { "Interrupted, with the best so far, after" } else { "Done in" };
        self.announce(&format!("{wrote}{ending}"));
        Ok(())
    }

    /// Says what has happened, followed by the time since the start.
    fn announce(&self, event: &str) {
        if !self.common.output.quiet {
            terminal::say(format_args!("{event} {:.2} s.", self.started.elapsed().as_secs_f64()));
        }
    }
}

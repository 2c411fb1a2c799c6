//! One call of the solver, and what it found.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use weber::sharded::Sharded;
use weber::{Gap, Problem, Solution, Solver};
use weber_io::{Centers, Crs, Report, Setup};

use crate::arrays;
use crate::dataset::{CentersInput, Dataset};
use crate::error::Result;
use crate::options::{Options, Settings};
use crate::runtime::{Caller, interruptibly, on_threads};

/// The facilities for which an aggregate is made when their number is left open.
const OPEN_COUNT: usize = 200;

/// The values of k, and the centres to start from. Without a k, the centres are checked.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Task {
    k: Option<(usize, usize)>,
    centers: Option<CentersInput>,
    /// What the prices that came with the centres are said to prove, and one for each row.
    claim: Option<(f64, Vec<f64>)>,
    /// The seconds of the time limit that have gone into reading.
    spent: f64,
}

/// What is asked about one solution, or without an `index` about the sweep.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Request {
    index: Option<usize>,
    within: Option<f64>,
    /// On Dask, for each solution, each facility's load within that distance.
    loads: Option<Vec<Vec<f64>>>,
    target_share: Option<f64>,
    /// The run's warnings, with those that only Python knows.
    warnings: Vec<String>,
    path: Option<PathBuf>,
    sites: Option<PathBuf>,
}

#[pyclass(frozen, module = "weber._native")]
pub(crate) struct Run {
    setup: Setup,
    problem: Problem,
    solver: Solver,
    solutions: Vec<Solution>,
    /// The centres that were checked, or the start.
    given: Option<Centers>,
    /// The cost of the start, and its number of facilities.
    baseline: Option<(f64, usize)>,
    /// The passes over a Dask collection.
    #[pyo3(get)]
    passes: Option<usize>,
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pymethods]
impl Run {
    /// With `ask`, the demand is what answers it, and `dataset` only describes its columns.
    #[new]
    fn new(
        py: Python<'_>,
        dataset: &Dataset,
        options: &Options,
        settings: Settings,
        task: Task,
        ask: Option<Bound<'_, PyAny>>,
    ) -> Result<Self> {
        let (begun, spent, is_sharded) = (Instant::now(), Duration::from_secs_f64(task.spent), ask.is_some());
        interruptibly(py, settings.threads, ask.as_ref(), |caller| {
            let given = task.centers.map(|input| options.centers(dataset, input)).transpose()?;
            let given = given
                .map(|given| task.claim.into_iter().fold(given, |it, (priced, prices)| it.with_prices(priced, prices)));
            let known = given.as_ref().map(|given| (given, options.measure(dataset.inner.clone())));
            let sites = known.as_ref().map(|(given, setup)| setup.sites(given)).transpose()?.flatten();
            let network = known.as_ref().map(|(given, setup)| setup.network(given.rows()));
            let centers = network.as_deref().unwrap_or_default();
            let count =
                sites.as_ref().zip(known.as_ref()).map_or(centers.len(), |(sites, (_, setup))| setup.count(sites));
            let (first, last) = task.k.unwrap_or((count, count));
            let check = |solver: &Solver, problem: &Problem| match &sites {
                Some(sites) => solver.check_sites(problem, sites.clone()),
                None => solver.check(problem, centers),
            };
            let solver = settings.solver()?;
            let prices =
                known.as_ref().filter(|_| !is_sharded).and_then(|(given, setup)| given.prices(setup.dataset()));
            let solver = if task.k.is_some() {
                match &sites {
                    Some(sites) => solver.init_sites(sites.clone()),
                    None => solver.init(centers),
                }
            } else {
                prices.into_iter().fold(solver, |it, (prices, claim)| it.prices(prices, claim))
            };

            let planned = if options.has_any_k() { OPEN_COUNT } else { last };
            let mut shards = is_sharded.then(|| Sharded::gather(caller.clone(), planned, settings.seed)).transpose()?;
            let demand =
                shards.as_ref().map_or_else(|| Ok(dataset.inner.clone()), |shards| aggregate(shards, dataset))?;
            let setup = options.setup(demand);
            let problem = setup.problem_unless(last, task.k.is_none(), caller.is_stopped())?;
            let mut warnings = [setup.warnings(), given.iter().flat_map(Centers::warnings).cloned().collect()].concat();

            let left = settings.time_limit()?.map(|limit| limit.saturating_sub(spent + begun.elapsed()));
            let running = caller.watch(left.into_iter().fold(solver.clone(), Solver::time_limit));
            let explain = |error| setup.explain(error);
            let solutions = match (&mut shards, task.k) {
                (None, None) => vec![check(&running, &problem).map_err(explain)?],
                (None, _) if first == last => vec![running.solve(&problem).map_err(explain)?],
                (None, _) => running.sweep(&problem, first..=last).map_err(explain)?,
                (Some(shards), None) => vec![shards.check(&running, &problem, centers)?],
                (Some(shards), _) if first == last => vec![shards.solve(&running, &problem)?],
                (Some(shards), _) => shards.sweep(&running, &problem, first..=last)?,
            };
            // On shards the start would cost another pass, and `check` gives it.
            let has_baseline = task.k.is_some() && !centers.is_empty() && !is_sharded;
            let scorer = Solver::new().gap(Gap::None);
            let score = || -> Result<f64> { Ok(scorer.check(&setup.as_it_stands(centers)?, centers)?.objective()) };
            let cost = if has_baseline && setup.has_terms() {
                let own = setup.problem_for_check(count).ok().and_then(|problem| check(&scorer, &problem).ok());
                own.map(|own| own.objective()).or_else(|| score().ok())
            } else {
                has_baseline.then(|| solutions[0].start_objective().map_or_else(score, Ok)).transpose()?
            };
            let baseline = cost.map(|cost| (cost, count));
            if !is_sharded {
                let report = match &solutions[..] {
                    [solution] => Report::new(&setup, &problem, &solver, solution)?,
                    _ => Report::sweep(&setup, &problem, &solver, &solutions)?,
                };
                warnings = given.iter().fold(report, Report::names).doubts().to_vec();
            }
            let passes = shards.map(|shards| shards.passes());
            Ok(Self { setup, problem, solver, solutions, given, baseline, passes, warnings })
        })
    }

    /// All that the solutions hold but their arrays for each point, as JSON.
    fn describe(&self) -> String {
        let describe = |solution: &Solution| {
            let report = Report::new(&self.setup, &self.problem, &self.solver, solution)
                .ok()
                .filter(|_| self.problem.candidates().is_some());
            let records = report.map(|report| report.facilities());
            let rows = Vec::from_iter(
                self.setup
                    .dataset()
                    .by_row()
                    .enumerate()
                    .filter(|_| solution.splits().next().is_some())
                    .filter_map(|(row, point)| point.and(Some(row))),
            );
            serde_json::json!({
                "costs": solution.costs(),
                "splits": Vec::from_iter(solution.splits().map(|part| (rows[part.point], part.facility, part.fraction))),
                "sites": records.map(|all| Vec::from_iter(all.into_iter().map(|record| (record.service.candidate, record.site)))),
                "least_k": solution.bound().and_then(weber::Bound::least_k),
                "objective": solution.objective(),
                "bound": solution.bound().map(|it| serde_json::json!({"lower": it.lower(), "gap": it.gap(), "priced": it.priced()})),
                "columns": self.setup.dataset().columns(),
                "crs": self.setup.dataset().crs().map(Crs::identifier),
                "centers": solution.centers(),
                "status": solution.status(),
                "iterations": solution.iterations(),
                "optimality": solution.optimality(),
                "facilities": solution.facilities(),
            })
        };
        serde_json::Value::from_iter(self.solutions.iter().map(describe)).to_string()
    }

    fn assignment<'py>(&self, py: Python<'py>, index: usize) -> (Bound<'py, PyByteArray>, Bound<'py, PyByteArray>) {
        let (solution, dataset) = (&self.solutions[index], self.setup.dataset());
        (
            arrays::by_row(py, dataset, solution.assignment(), u32::MAX),
            arrays::by_row(py, dataset, solution.distances(), f64::NAN),
        )
    }

    fn prices<'py>(&self, py: Python<'py>, index: usize) -> Option<Bound<'py, PyByteArray>> {
        Some(arrays::by_row(py, self.setup.dataset(), self.solutions[index].bound()?.prices()?, 0.0))
    }

    fn share_within(&self, index: usize, distance: f64) -> f64 {
        self.solutions[index].share_within(&self.problem, distance)
    }

    /// Writes the files that are asked for. Without any it returns the summary.
    fn report(&self, py: Python<'_>, request: Request) -> Result<String> {
        let Self { setup, problem, solver, solutions, .. } = self;
        let Request { index, within, loads, target_share, warnings, path, sites } = request;
        let report = || {
            let mut report = match index {
                Some(index) => Report::new(setup, problem, solver, &solutions[index])?,
                None => Report::sweep(setup, problem, solver, solutions)?,
            };
            report = self.given.iter().fold(report, Report::names);
            report = self.baseline.into_iter().fold(report, |report, (cost, k)| report.baseline_cost(cost, k));
            report = self.warnings.iter().chain(&warnings).fold(report, Report::warning);
            report = match (within, loads) {
                (Some(distance), Some(loads)) => report.within_loads(distance, loads)?,
                _ => within.into_iter().try_fold(report, Report::within)?,
            };
            report = target_share.into_iter().try_fold(report, Report::target_share)?;
            path.iter().try_for_each(|path| report.save(path))?;
            sites.iter().try_for_each(|path| report.save_sites(path))?;
            Ok(if path.or(sites).is_none() { report.summary() } else { String::new() })
        };
        py.allow_threads(|| on_threads(None, report))
    }
}

/// The aggregate, with the columns of `model`.
fn aggregate(shards: &Sharded<Caller>, model: &Dataset) -> Result<weber_io::Dataset> {
    Ok(model.inner.with_points(shards.points())?.with_weights(shards.weights().to_vec())?)
}

//! Runs a job, and hands its outcome to Python.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};
use weber::Solution;
use weber::sharded::Rule;
use weber_io::job::{Job, Outcome, ReportOptions, Task};
use weber_io::{Crs, ProblemSettings, Setup};

use crate::arrays;
use crate::comparison::rendered;
use crate::dataset::Dataset;
use crate::error::Result;
use crate::inputs::InputArguments;
use crate::runtime::{Cancellation, interruptibly, on_threads};
use crate::settings::SettingArguments;
use crate::shard::Distance;

/// What the job does.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct TaskArguments {
    /// Without a k, the given facilities are checked.
    k: Option<Facilities>,
    /// For a check, the prices that came with the given facilities.
    prices: Option<Prices>,
    /// The seconds that the call has already taken.
    elapsed: f64,
}

#[derive(FromPyObject)]
enum Facilities {
    Count(usize),
    /// Both ends are included.
    Range {
        #[pyo3(item)]
        first: usize,
        #[pyo3(item)]
        last: usize,
    },
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Prices {
    /// The bound that the prices are claimed to prove.
    claim: f64,
    /// One for each row of the demand.
    values: Vec<f64>,
}

/// A text to return, or files to write. The first five fields are those of [`ReportOptions`].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct ReportArguments {
    solution: Option<usize>,
    within: Vec<f64>,
    loads_within: Option<Vec<Vec<Vec<f64>>>>,
    target_share: Option<f64>,
    warnings: Vec<String>,
    path: Option<PathBuf>,
    sites: Option<PathBuf>,
    /// The extension of a format to return in place of the summary.
    text: Option<String>,
}

#[pyclass(frozen, module = "weber._native")]
pub(crate) struct Run {
    outcome: Outcome,
    /// The gauge and the unit in use, as JSON for `Shard`.
    #[pyo3(get)]
    distance: String,
}

#[pymethods]
impl Run {
    /// On Dask, `ask` takes the [`distance`](Self::distance) and a request, and returns the partitions' merged reply.
    /// `dataset` then only describes the columns.
    #[new]
    fn new(
        py: Python<'_>,
        dataset: &Dataset,
        inputs: InputArguments,
        settings: SettingArguments,
        task: TaskArguments,
        ask: Option<Bound<'_, PyAny>>,
    ) -> Result<Self> {
        let TaskArguments { k, prices, elapsed } = task;
        let (settings, cancellation) = (settings.settings(elapsed)?, Cancellation::default());
        let task = match k {
            Some(Facilities::Count(k)) => Task::Solve(k),
            Some(Facilities::Range { first, last }) => Task::Sweep(first..=last),
            None => Task::Check,
        };
        // Only the shortest paths of a network are worth starting threads for.
        let threads = if inputs.has_roads() { settings.threads } else { Some(1) };
        let read = || Ok(Job::read(inputs.read(dataset)?, &cancellation)?);
        let job = py.allow_threads(|| on_threads(threads, read))?;
        let job = prices.into_iter().fold(job, |job, Prices { claim, values }| job.with_prices(claim, values));
        let distance = distance_json(job.setup(), Rule::default())?;

        let is_sharded = ask.is_some();
        let ask = ask.map(|ask| {
            let distance = &distance;
            move |request: &[u8]| ask.call1((distance, PyBytes::new(py, request)))?.extract()
        });
        let observer = Arc::new(cancellation.clone());
        let outcome = interruptibly(py, settings.threads, &cancellation, ask, |shards| match is_sharded {
            true => job.run_sharded(shards, &task, &settings, observer),
            false => Ok(job.run(&task, &settings, observer)?),
        })?;
        Ok(Self { outcome, distance })
    }

    /// The [`distance`](Self::distance), with the rule by which a solution assigns points.
    fn rule(&self, index: usize) -> Result<String> {
        distance_json(self.outcome.setup(), Rule::of(self.outcome.problem(), &self.outcome.solutions()[index]))
    }

    /// The number of passes over a Dask collection.
    #[getter]
    fn passes(&self) -> Option<usize> {
        self.outcome.passes()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.outcome.warnings().to_vec()
    }

    /// The solutions as JSON, without the centres and the arrays that have an entry for each point.
    fn describe(&self) -> String {
        let solutions = self.outcome.solutions().iter().enumerate();
        serde_json::Value::from_iter(solutions.map(|(index, it)| describe(&self.outcome, index, it))).to_string()
    }

    /// The JSON of a result file's `baseline`, for these service distances.
    fn baseline(&self, py: Python<'_>, index: usize, within: Vec<f64>) -> Result<String> {
        let compare = || {
            let report =
                self.outcome.report(ReportOptions { solution: Some(index), within, ..ReportOptions::default() })?;
            let mut all = serde_json::to_value(report.saving())?;
            if let (Some(all), serde_json::Value::Object(changes)) =
                (all.as_object_mut(), serde_json::to_value(report.changes())?)
            {
                all.extend(changes);
            }
            Ok(all.to_string())
        };
        py.allow_threads(compare)
    }

    /// The coordinates of a solution's centres, and of any better ones, one after another.
    fn centers<'py>(
        &self,
        py: Python<'py>,
        index: usize,
    ) -> (Bound<'py, PyByteArray>, Option<Bound<'py, PyByteArray>>) {
        let (solution, bytes) =
            (&self.outcome.solutions()[index], |centers: &[Vec<f64>]| arrays::bytes(py, &centers.concat()));
        (bytes(solution.centers()), solution.optimality().better_centers().map(bytes))
    }

    /// Each row's facility, and its distance from that facility.
    fn assignment<'py>(&self, py: Python<'py>, index: usize) -> (Bound<'py, PyByteArray>, Bound<'py, PyByteArray>) {
        let (solution, dataset) = (&self.outcome.solutions()[index], self.outcome.setup().dataset());
        (
            arrays::by_row(py, dataset, solution.assignment(), u32::MAX),
            arrays::by_row(py, dataset, solution.distances(), f64::NAN),
        )
    }

    fn prices<'py>(&self, py: Python<'py>, index: usize) -> Option<Bound<'py, PyByteArray>> {
        let prices = self.outcome.solutions()[index].bound()?.prices()?;
        let rows = self.outcome.setup().dataset().by_first_row();
        Some(arrays::bytes(py, &Vec::from_iter(rows.map(|point| point.map_or(0.0, |point| prices[point])))))
    }

    fn share_within(&self, index: usize, distance: f64) -> f64 {
        self.outcome.solutions()[index].share_within(self.outcome.problem(), distance)
    }

    /// Writes the requested files. If there are none, it returns the summary or the requested text.
    fn report(&self, py: Python<'_>, request: ReportArguments) -> Result<String> {
        let ReportArguments { solution, within, loads_within, target_share, warnings, path, sites, text } = request;
        let report = || {
            let report =
                self.outcome.report(ReportOptions { solution, within, loads_within, target_share, warnings })?;
            path.iter().try_for_each(|path| report.save(path))?;
            sites.iter().try_for_each(|path| report.save_sites(path))?;
            match text {
                Some(extension) => rendered(&extension, |format, out| report.render(format, out)),
                None => Ok(if path.or(sites).is_none() { report.summary() } else { String::new() }),
            }
        };
        py.allow_threads(|| on_threads(None, report))
    }
}

fn distance_json(setup: &Setup, rule: Rule) -> Result<String> {
    let ProblemSettings { gauge, unit, .. } = setup.settings();
    Ok(serde_json::to_string(&Distance(gauge, unit, rule))?)
}

/// The fields from which Python builds the `Result` for the solution at `index`.
fn describe(outcome: &Outcome, index: usize, solution: &Solution) -> serde_json::Value {
    let dataset = outcome.setup().dataset();
    let report = || outcome.report(ReportOptions { solution: Some(index), ..ReportOptions::default() }).ok();
    let records = outcome.problem().candidates().and_then(|_| report()).map(|report| report.facilities());
    let (bound, mut optimality) = (solution.bound(), serde_json::json!(solution.optimality()));
    // Writing and parsing many centres as text would take longer than finding them, so only their number is given.
    if let Some(better) = solution.optimality().better_centers() {
        optimality["better_centers"] = better.len().into();
    }
    serde_json::json!({
        "costs": solution.costs(),
        "facility_costs": solution.facility_costs(),
                "unserved": solution.unserved(),
        "splits": dataset.splits_by_row(solution),
        "sites": records.map(|all| Vec::from_iter(all.into_iter().map(|it| (it.service.candidate, it.site)))),
        "least_k": bound.and_then(weber::Bound::least_k),
        "objective": solution.objective(),
        "bound": bound.map(|it| serde_json::json!({"lower": it.lower(), "gap": it.gap(), "priced": it.priced()})),
        "unit": outcome.setup().travel_unit(),
        "columns": dataset.columns(),
        "crs": dataset.crs().map(Crs::identifier),
        "status": solution.status(),
        "iterations": solution.iterations(),
        "optimality": optimality,
        "facilities": solution.facilities(),
    })
}

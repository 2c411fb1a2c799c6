//! All that a call gives beside the demand.

use std::time::Duration;

use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use weber::{Gap, Solver, Unit};
use weber_io::{Centers, GaugeSpec, Model, RegionFile, Setup, read_model, read_region};

use crate::dataset::{CentersInput, Dataset, Input};
use crate::error::{Error, Result};

/// The part of a problem that is not its demand.
#[pyclass(frozen, module = "weber._native")]
pub(crate) struct Options {
    gauge: Option<GaugeSpec>,
    model: Model,
    fixed: Option<Centers>,
    inside: Vec<RegionFile>,
    outside: Vec<RegionFile>,
    unit: Option<Unit>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Parts {
    gauge: Option<GaugeInput>,
    model: Option<Input>,
    fixed: Option<CentersInput>,
    inside: Vec<Input>,
    outside: Vec<Input>,
    unit: Option<String>,
}

/// A name, or a model that has only a gauge.
#[derive(FromPyObject)]
enum GaugeInput {
    Name(String),
    Model(Input),
}

#[pymethods]
impl Options {
    #[new]
    fn new(py: Python<'_>, dataset: &Dataset, parts: Parts) -> Result<Self> {
        let gauge = |input| -> Result<GaugeSpec> {
            match input {
                GaugeInput::Name(text) if text.starts_with('{') => {
                    serde_json::from_str(&text).map_err(|error| Error::value(format!("gauge: {error}")))
                }
                GaugeInput::Name(text) => Ok(text.parse()?),
                GaugeInput::Model(model) => Ok(read_model(model)?.gauge().cloned().unwrap_or_default()),
            }
        };
        let unit = |name: String| named::<Unit>("unit", &name);
        let regions =
            |inputs: Vec<Input>| inputs.into_iter().map(|input| Ok(read_region(input)?)).collect::<Result<_>>();
        let read = || {
            Ok(Self {
                gauge: parts.gauge.map(gauge).transpose()?,
                model: parts.model.map(read_model).transpose()?.unwrap_or_default(),
                fixed: parts.fixed.map(|input| dataset.centers(input)).transpose()?,
                inside: regions(parts.inside)?,
                outside: regions(parts.outside)?,
                unit: parts.unit.map(unit).transpose()?,
            })
        };
        py.allow_threads(|| crate::runtime::on_threads(Some(1), read))
    }

    /// The gauge and the unit in force, for `Shard`.
    fn distance(&self, dataset: &Dataset) -> Result<String> {
        let settings = self.measure(dataset.inner.clone()).settings();
        Ok(serde_json::to_string(&(settings.gauge, settings.unit))?)
    }
}

impl Options {
    pub(crate) fn setup(&self, dataset: weber_io::Dataset) -> Setup {
        let setup = self.inside.iter().cloned().fold(self.measure(dataset), Setup::inside);
        self.outside.iter().cloned().fold(setup, Setup::outside)
    }

    /// The setup without its regions, which may take time to convert.
    pub(crate) fn measure(&self, dataset: weber_io::Dataset) -> Setup {
        let mut setup = Setup::new(dataset).model(self.model.clone());
        setup = self.gauge.iter().cloned().fold(setup, Setup::gauge);
        setup = self.fixed.iter().cloned().fold(setup, Setup::fixed);
        self.unit.into_iter().fold(setup, Setup::unit)
    }
}

/// The settings of the solver, but for its start.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    method: String,
    pub(crate) seed: u64,
    effort: f64,
    time_limit: Option<f64>,
    max_iterations: Option<u64>,
    paper_preset: bool,
    gap: GapInput,
    pub(crate) threads: Option<usize>,
}

#[derive(FromPyObject)]
enum GapInput {
    Share(f64),
    Name(String),
}

impl Settings {
    pub(crate) fn solver(&self) -> Result<Solver> {
        let mut solver = Solver::new().method(named("method", &self.method)?).seed(self.seed).effort(self.effort);
        if self.paper_preset && solver.settings().method == weber::Method::Search {
            return Err(Error::value("paper_preset needs the method dca, bdca, abdca or abdca-skip"));
        }
        solver = solver.paper_preset(self.paper_preset).gap(match &self.gap {
            GapInput::Share(share) => Gap::Within(*share),
            GapInput::Name(name) => named("gap", name)?,
        });
        solver = self.max_iterations.into_iter().fold(solver, Solver::max_iterations);
        solver = self.threads.into_iter().fold(solver, Solver::threads);
        Ok(self.time_limit()?.into_iter().fold(solver, Solver::time_limit))
    }

    pub(crate) fn time_limit(&self) -> Result<Option<Duration>> {
        let fault = |value| weber::Error::Setting { name: "time limit", value, expected: "0 or more seconds" };
        Ok(self
            .time_limit
            .map(|seconds| Duration::try_from_secs_f64(seconds).map_err(|_| fault(seconds)))
            .transpose()?)
    }
}

fn named<T: DeserializeOwned>(what: &str, name: &str) -> Result<T> {
    serde_json::from_value(name.into()).map_err(|error| Error::value(format!("{what}: {error}")))
}

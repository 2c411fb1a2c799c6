//! All that a call gives beside the demand.

use std::time::Duration;

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use weber::{Gap, Solver, Unit};
use weber_io::{
    Centers, CostTable, GaugeSpec, Model, RegionFile, Setup, Terms, read_candidates, read_costs, read_model,
    read_region, read_sites,
};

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
    terms: Terms,
    candidates: Option<Centers>,
    /// With a table of costs, that joined to the demand and the sites.
    joined: Option<Setup>,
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
    /// As JSON.
    terms: String,
    candidates: Option<SitesInput>,
    costs: Option<CostsInput>,
    /// Whether the dataset is the caller's, and no stand-in.
    has_points: bool,
}

#[derive(FromPyObject)]
enum SitesInput {
    /// The demand itself.
    Points(#[expect(dead_code, reason = "only its type counts")] bool),
    Array(PyBuffer<f64>),
    Other(CentersInput),
}

#[derive(FromPyObject)]
enum CostsInput {
    Array(PyBuffer<f64>),
    Table(Input),
}

/// The sites that a table of costs knows by their ids.
fn sites(input: CentersInput, demand: Option<&weber_io::Dataset>, like: &Dataset) -> Result<Centers> {
    Ok(match input {
        CentersInput::File(file) => read_sites(file, demand, &like.options)?,
        CentersInput::Rows(rows) => Centers::new(rows),
    })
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
        let table = |array: &PyBuffer<f64>| -> Result<(usize, Vec<f64>)> {
            Ok((array.shape().last().copied().unwrap_or(0), array.to_vec(py)?))
        };
        let places = if let Some(SitesInput::Array(array)) = &parts.candidates { Some(table(array)?) } else { None };
        let matrix = if let Some(CostsInput::Array(array)) = &parts.costs { Some(table(array)?) } else { None };
        let read = || {
            let (terms, demand): (Terms, _) =
                (serde_json::from_str(&parts.terms)?, parts.has_points.then_some(&dataset.inner));
            let costs = match parts.costs {
                Some(CostsInput::Table(input)) => Some(read_costs(input, &dataset.options)?),
                _ => matrix.map(|(sites, values)| CostTable::from_rows(sites, values)),
            };
            let centers = |input| if costs.is_some() { sites(input, demand, dataset) } else { dataset.centers(input) };
            let candidates = match parts.candidates {
                Some(SitesInput::Points(_)) => Some(Centers::of(&dataset.inner)),
                Some(SitesInput::Other(CentersInput::File(file))) if costs.is_none() => {
                    Some(read_candidates(file, &dataset.inner, &dataset.options)?)
                }
                Some(SitesInput::Other(input)) => Some(centers(input)?),
                _ => places
                    .map(|(width, values)| Centers::new(values.chunks(width.max(1)).map(<[f64]>::to_vec).collect())),
            };
            let fixed = parts.fixed.map(centers).transpose()?;
            let join =
                |table| Setup::with_costs(table, demand.cloned(), candidates.clone(), fixed.clone(), terms.clone());
            Ok(Self {
                joined: costs.as_ref().map(join).transpose()?,
                terms,
                candidates,
                fixed,
                gauge: parts.gauge.map(gauge).transpose()?,
                model: parts.model.map(read_model).transpose()?.unwrap_or_default(),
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
    /// Reads facilities to check or to start from.
    pub(crate) fn centers(&self, dataset: &Dataset, input: CentersInput) -> Result<Centers> {
        match &self.joined {
            Some(setup) => sites(input, Some(setup.dataset()), dataset),
            None => dataset.centers(input),
        }
    }

    pub(crate) fn has_any_k(&self) -> bool {
        self.terms.any_k
    }

    pub(crate) fn setup(&self, dataset: weber_io::Dataset) -> Setup {
        let setup = self.inside.iter().cloned().fold(self.measure(dataset), Setup::inside);
        self.outside.iter().cloned().fold(setup, Setup::outside)
    }

    /// The setup without its regions, which may take time to convert.
    pub(crate) fn measure(&self, dataset: weber_io::Dataset) -> Setup {
        let own = || {
            let setup = self.fixed.iter().cloned().fold(Setup::new(dataset).terms(self.terms.clone()), Setup::fixed);
            self.candidates.iter().cloned().fold(setup, Setup::candidates)
        };
        let mut setup = self.joined.clone().unwrap_or_else(own).model(self.model.clone());
        setup = self.gauge.iter().cloned().fold(setup, Setup::gauge);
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

//! Converts the arguments that describe a problem to the inputs of a job.

use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use weber_io::job::{self, Inputs};
use weber_io::{CostTable, GaugeSpec, read_model, read_region};

use crate::arrays::Matrix;
use crate::dataset::Dataset;
use crate::error::{Error, Result};
use crate::lookups::{Lookups, with_lookups};
use crate::roads::Roads;
use crate::source::Input;

/// Every input except the demand, as `_arguments.inputs` gives them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct InputArguments {
    gauge: Option<GaugeInput>,
    model: Option<Input>,
    fixed: Option<SitesInput>,
    inside: Vec<Input>,
    outside: Vec<Input>,
    unit: Option<String>,
    /// `weber_io::Terms` as JSON.
    terms: String,
    candidates: Option<SitesInput>,
    suppliers: Option<SitesInput>,
    baseline: Option<SitesInput>,
    /// The facility of the baseline for each row, unless a column has them.
    assigned: Option<Vec<String>>,
    costs: Option<CostsInput>,
    roads: Option<Py<Roads>>,
    /// The facilities to check, or to start from.
    given: Option<SitesInput>,
    /// False if the dataset is a placeholder, because the points come from the table of costs or the network.
    has_points: bool,
    lookups: Option<Py<Lookups>>,
}

/// A gauge's name or JSON, or a model that has only a gauge.
#[derive(FromPyObject)]
enum GaugeInput {
    Name(String),
    Model(Input),
}

#[derive(FromPyObject)]
enum SitesInput {
    /// `True` stands for the demand points themselves.
    Demand(#[expect(dead_code, reason = "only its type matters")] bool),
    Array(Matrix),
    Source(Input),
    Rows(Vec<Vec<f64>>),
}

#[derive(FromPyObject)]
enum CostsInput {
    Array(Matrix),
    Source(Input),
}

impl InputArguments {
    pub(crate) fn has_roads(&self) -> bool {
        self.roads.is_some()
    }

    /// Reads the gauge, the model and the regions. The job reads the rest.
    pub(crate) fn read(self, dataset: &Dataset) -> Result<Inputs> {
        let regions =
            |inputs: Vec<Input>| inputs.into_iter().map(|input| Ok(read_region(input)?)).collect::<Result<_>>();
        let demand = self.has_points.then(|| dataset.inner.clone());
        Ok(Inputs {
            demand: demand.map(|it| self.assigned.iter().try_fold(it, weber_io::Dataset::with_assigned)).transpose()?,
            reading: with_lookups(&dataset.options, self.lookups.as_ref()),
            terms: serde_json::from_str(&self.terms)?,
            gauge: self.gauge.map(GaugeInput::read).transpose()?,
            model: self.model.map(read_model).transpose()?,
            inside: regions(self.inside)?,
            outside: regions(self.outside)?,
            unit: self.unit.map(|name| parse_name("unit", &name)).transpose()?,
            candidates: self.candidates.map(Into::into),
            fixed: self.fixed.map(Into::into),
            suppliers: self.suppliers.map(Into::into),
            baseline: self.baseline.map(Into::into),
            costs: self.costs.map(Into::into),
            roads: self.roads.map(|roads| roads.get().take()).transpose()?,
            given: self.given.map(Into::into),
        })
    }
}

impl GaugeInput {
    fn read(self) -> Result<GaugeSpec> {
        match self {
            Self::Name(text) if text.starts_with('{') => {
                serde_json::from_str(&text).map_err(|error| Error::value(format!("gauge: {error}")))
            }
            Self::Name(text) => Ok(text.parse()?),
            Self::Model(model) => Ok(read_model(model)?.gauge().cloned().unwrap_or_default()),
        }
    }
}

impl From<SitesInput> for job::SitesInput {
    fn from(input: SitesInput) -> Self {
        match input {
            SitesInput::Demand(_) => Self::Demand,
            SitesInput::Array(matrix) => Self::Rows(matrix.rows()),
            SitesInput::Source(input) => Self::Source(input.into()),
            SitesInput::Rows(rows) => Self::Rows(rows),
        }
    }
}

impl From<CostsInput> for job::CostsInput {
    fn from(input: CostsInput) -> Self {
        match input {
            CostsInput::Array(Matrix { width, values }) => Self::Table(CostTable::from_rows(width, values)),
            CostsInput::Source(input) => Self::Source(input.into()),
        }
    }
}

/// The variant of an enum that has this serialised `name`. `argument` is for the error message.
pub(crate) fn parse_name<T: DeserializeOwned>(argument: &str, name: &str) -> Result<T> {
    serde_json::from_value(name.into()).map_err(|error| Error::value(format!("{argument}: {error}")))
}

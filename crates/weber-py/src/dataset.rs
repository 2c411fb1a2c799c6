//! Demand from files, frames and arrays.

use std::collections::HashMap;

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use weber_io::{ReadOptions, read_demand};

use crate::arrays::{self, PointsInput};
use crate::error::{Error, Result};
use crate::lookups::{Lookups, with_lookups};
use crate::runtime::on_threads;
use crate::source::Input;

#[pyclass(frozen, module = "weber._native")]
pub(crate) struct Dataset {
    pub(crate) inner: weber_io::Dataset,
    pub(crate) options: ReadOptions,
}

#[pymethods]
impl Dataset {
    #[new]
    #[pyo3(signature = (points, weights, columns, geographic, threads = None))]
    fn new(
        py: Python<'_>,
        points: PointsInput,
        weights: Option<PyBuffer<f64>>,
        columns: Option<Vec<String>>,
        geographic: bool,
        threads: Option<usize>,
    ) -> Result<Self> {
        let mut dataset = weber_io::Dataset::new(points.read(py, threads)?)?;
        if let Some(columns) = columns {
            dataset = dataset.with_columns(columns)?;
        }
        Self::finish(py, dataset, ReadOptions::new(), weights, geographic)
    }

    /// `flags` are the program's reading options, keyed by name.
    #[staticmethod]
    #[pyo3(signature = (input, columns, flags, weights, geographic, lookups = None))]
    fn read(
        py: Python<'_>,
        input: Input,
        columns: Vec<String>,
        flags: HashMap<String, String>,
        weights: Option<PyBuffer<f64>>,
        geographic: Option<bool>,
        lookups: Option<Py<Lookups>>,
    ) -> Result<Self> {
        let mut options = ReadOptions::new().columns(columns).planar(geographic == Some(false));
        options = options.geographic(geographic == Some(true)).keep_rows(!matches!(input, Input::Table(_)));
        for (flag, value) in flags {
            options = match flag.as_str() {
                "weight" => options.weight(value),
                "unweighted" => options.unweighted(true),
                "skip-invalid" => options.skip_invalid(true),
                "for-cosine" => options.for_cosine(true),
                "keep-rows" => options.keep_rows(true),
                "for-costs" => options.for_costs(true),
                "part" => options.part(true),
                "lat" => options.latitude(value),
                "lon" => options.longitude(value),
                "name" => options.names(value),
                "assigned" => options.assigned(value),
                "sheet" => options.sheet(value),
                "format" => options.format(value.parse()?),
                "encoding" => options.encoding(value.parse()?),
                "separator" => options.separator(value.parse()?),
                "decimal" => options.decimal(value.parse()?),
                "header" => options.header(value.parse()?),
                _ => {
                    let known = "format, sheet, encoding, separator, decimal or header";
                    return Err(Error::value(format!("{flag:?} is not a reading option; expected {known}")));
                }
            };
        }
        let all = with_lookups(&options, lookups.as_ref());
        let dataset = py.allow_threads(|| on_threads(None, || Ok(read_demand(input, &all)?)))?;
        Self::finish(py, dataset, options, weights, geographic == Some(true))
    }

    #[getter]
    fn columns(&self) -> Vec<String> {
        self.inner.columns().to_vec()
    }

    #[getter]
    fn geographic(&self) -> bool {
        self.inner.is_geographic()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.inner.warnings().to_vec()
    }

    /// Whether the points came with their own sites and costs, so that facilities are given by their ids.
    #[getter]
    fn is_instance(&self) -> bool {
        self.inner.instance().is_some()
    }

    /// Whether the names of the two coordinates say that north comes first.
    #[getter]
    fn north_first(&self) -> bool {
        self.inner.is_north_first()
    }

    /// The index of each coordinate's column in the table, and the name of the weight column.
    #[getter]
    fn origins(&self) -> (Vec<usize>, Option<&str>) {
        (self.inner.origins().to_vec(), self.inner.weight_column())
    }

    /// An array for each coordinate and then one for the weights, if any. Each has a value for every row of the input,
    /// which is NaN if the row was skipped.
    fn by_row<'py>(&self, py: Python<'py>) -> Vec<Bound<'py, PyByteArray>> {
        let points = self.inner.points();
        let columns = (0..points.dimension()).map(|axis| points.column(axis)).chain(self.inner.weights());
        columns.map(|column| arrays::by_row(py, &self.inner, column, f64::NAN)).collect()
    }
}

impl Dataset {
    fn finish(
        py: Python<'_>,
        mut inner: weber_io::Dataset,
        options: ReadOptions,
        weights: Option<PyBuffer<f64>>,
        geographic: bool,
    ) -> Result<Self> {
        if let Some(weights) = weights {
            inner = inner.with_weights(weights.to_vec(py)?)?;
        }
        Ok(Self { inner: if geographic { inner.into_geographic()? } else { inner }, options })
    }
}

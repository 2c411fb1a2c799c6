//! The table of costs that a job would use.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use weber_io::CostPairs;
use weber_io::job::Job;

use crate::arrays;
use crate::dataset::Dataset;
use crate::error::Result;
use crate::inputs::InputArguments;
use crate::runtime::{Cancellation, on_threads};

/// Its fields become the keys of a dict.
#[derive(IntoPyObject)]
pub(crate) struct Pairs<'py> {
    sites: Vec<String>,
    points: Vec<String>,
    /// A row for each point.
    costs: Bound<'py, PyByteArray>,
    unit: Option<&'static str>,
    warnings: Vec<String>,
}

/// Computes the table, and writes it too if there is a `path`.
#[pyfunction]
pub(crate) fn pairs<'py>(
    py: Python<'py>,
    dataset: &Dataset,
    inputs: InputArguments,
    path: Option<PathBuf>,
    threads: Option<usize>,
) -> Result<Pairs<'py>> {
    let compute = || -> Result<(CostPairs, Vec<f64>, Vec<String>)> {
        let (pairs, warnings) = Job::read(inputs.read(dataset)?, &Cancellation::default())?.costs()?;
        path.iter().try_for_each(|path| pairs.save(path))?;
        let costs = pairs.costs()?;
        Ok((pairs, costs, warnings))
    };
    let (pairs, costs, warnings) = py.allow_threads(|| on_threads(threads, compute))?;
    let (sites, points) = (pairs.sites().into(), pairs.points().into());
    Ok(Pairs { sites, points, costs: arrays::bytes(py, &costs), unit: pairs.unit(), warnings })
}

//! The kernels that run on one block of points: on a Dask worker, or for `predict`.

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;
use serde::{Deserialize, Serialize};
use weber::Unit;
use weber::sharded::{self, Reply, Rule};
use weber_io::GaugeSpec;

use crate::arrays::{self, Matrix, PointsInput};
use crate::error::{Error, Result};
use crate::runtime::on_threads;

/// Dask runs one task on each of its threads, so a task uses only one thread.
const TASK: Option<usize> = Some(1);

/// How distance is measured, and who serves a point. As JSON it is a list, and pickled estimators have no rule in it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Distance(pub(crate) GaugeSpec, pub(crate) Option<Unit>, #[serde(default)] pub(crate) Rule);

#[pyclass(frozen, module = "weber._native")]
pub(crate) struct Shard(sharded::Shard, Rule);

#[pymethods]
impl Shard {
    /// `distance` comes from `Run.distance` or `Run.rule`.
    #[new]
    fn new(
        py: Python<'_>,
        points: PointsInput,
        weights: Option<PyBuffer<f64>>,
        distance: &str,
        threads: Option<usize>,
    ) -> Result<Self> {
        let Distance(gauge, unit, rule) = serde_json::from_str(distance)?;
        let (points, weights) = (points.read(py, threads)?, weights.map(|weights| weights.to_vec(py)).transpose()?);
        let build = || {
            let shard = match unit {
                Some(unit) => sharded::Shard::geographic(points, unit)?,
                None if gauge.is_cosine() => sharded::Shard::cosine(points)?,
                None => sharded::Shard::new(points, gauge.build()?)?,
            };
            Ok(Self(weights.into_iter().try_fold(shard, sharded::Shard::with_weights)?, rule))
        };
        py.allow_threads(|| on_threads(threads, build))
    }

    fn answer(&self, py: Python<'_>, request: &[u8]) -> Result<Vec<u8>> {
        let answer = || Ok(postcard::to_allocvec(&self.0.answer(&postcard::from_bytes(request)?)?)?);
        py.allow_threads(|| on_threads(TASK, answer))
    }

    /// Each point's centre under the rule, and its distance from it.
    fn assign<'py>(
        &self,
        py: Python<'py>,
        centers: Matrix,
        threads: Option<usize>,
    ) -> Result<(Bound<'py, PyByteArray>, Bound<'py, PyByteArray>)> {
        let (labels, distances) =
            py.allow_threads(|| on_threads(threads, || Ok(self.0.assign_by(&centers.rows(), &self.1)?)))?;
        Ok((arrays::bytes(py, &labels), arrays::bytes(py, &distances)))
    }

    /// The distance of each of the shard's `points` from each centre, row after row.
    fn distances<'py>(
        &self,
        py: Python<'py>,
        points: usize,
        centers: Matrix,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let centers = centers.rows();
        PyByteArray::new_with(py, size_of::<f64>().saturating_mul(points).saturating_mul(centers.len()), |bytes| {
            let out = bytemuck::try_cast_slice_mut(bytes).map_err(Error::value)?;
            Ok(py.allow_threads(|| on_threads(threads, || Ok(self.0.distances(&centers, out)?)))?)
        })
    }
}

/// Merges the replies to one request. A block without points sends an empty reply.
#[pyfunction]
pub(crate) fn merge(py: Python<'_>, replies: Vec<PyBackedBytes>) -> Result<Vec<u8>> {
    let merge = || {
        let replies = replies.iter().filter(|reply| !reply.is_empty()).map(|reply| Ok(postcard::from_bytes(reply)?));
        Ok(postcard::to_allocvec(&Reply::merge(replies.collect::<Result<Vec<Reply>>>()?)?)?)
    };
    py.allow_threads(|| on_threads(TASK, merge))
}

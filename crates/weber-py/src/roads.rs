//! A road network. It is read before the demand, because it decides whether the demand needs coordinates.

use std::sync::Mutex;

use pyo3::prelude::*;
use weber_io::{ReadOptions, RoadFile, RoadOptions, Source, read_roads};

use crate::error::{Error, Result};
use crate::runtime::on_threads;
use crate::source::Input;

#[pyclass(frozen, module = "weber._native")]
pub(crate) struct Roads {
    /// A job takes it, so that a large network is not copied.
    file: Mutex<Option<RoadFile>>,
    #[pyo3(get)]
    has_node_ids: bool,
    /// Whether it is an instance that states the number of facilities.
    #[pyo3(get)]
    has_k: bool,
}

#[pymethods]
impl Roads {
    /// `options` are `weber_io::RoadOptions` as JSON.
    #[new]
    fn new(py: Python<'_>, input: Input, options: &str, threads: Option<usize>) -> Result<Self> {
        let options: RoadOptions = serde_json::from_str(options)?;
        let read = || Ok(read_roads(Source::from(input), &options, &ReadOptions::new())?);
        let file = py.allow_threads(|| on_threads(threads, read))?;
        Ok(Self { has_node_ids: file.has_node_ids(), has_k: file.k().is_some(), file: Some(file).into() })
    }
}

impl Roads {
    pub(crate) fn take(&self) -> Result<RoadFile> {
        self.file
            .lock()
            .ok()
            .and_then(|mut file| file.take())
            .ok_or_else(|| Error::value("the roads were used already"))
    }
}

//! Result files side by side.

use std::io;
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use weber_io::OutputFormat;

use crate::error::{Error, Result};
use crate::source::Input;

#[pyclass(frozen, module = "weber._native")]
pub(crate) struct Comparison(weber_io::Comparison);

#[pymethods]
impl Comparison {
    /// Each file has a name, unless it keeps its own.
    #[new]
    fn new(py: Python<'_>, files: Vec<(Option<String>, Input)>) -> Result<Self> {
        let files = files.into_iter().map(|(name, input)| (name, input.into()));
        Ok(Self(py.allow_threads(|| weber_io::Comparison::read_named(files))?))
    }

    fn summary(&self) -> String {
        self.0.summary()
    }

    /// The text of the format that has this extension.
    fn text(&self, extension: &str) -> Result<String> {
        rendered(extension, |format, out| self.0.render(format, out))
    }

    fn save(&self, path: PathBuf) -> Result<()> {
        Ok(self.0.save([path])?)
    }
}

/// What `render` writes in the format that has this extension.
pub(crate) fn rendered(
    extension: &str,
    render: impl FnOnce(OutputFormat, &mut Vec<u8>) -> io::Result<()>,
) -> Result<String> {
    let mut bytes = Vec::new();
    render(OutputFormat::of(&Path::new("text").with_extension(extension))?, &mut bytes)
        .map_err(|error| Error::value(error.to_string()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

//! An input as Python gives it.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use weber_io::Source;

use crate::frame::Table;

/// The contents of a file with a name for messages, a file's path, or a frame.
#[derive(FromPyObject)]
pub(crate) enum Input {
    Bytes(String, PyBackedBytes),
    Path(PathBuf),
    Table(Table),
}

impl From<Input> for Source {
    fn from(input: Input) -> Self {
        match input {
            Input::Bytes(name, bytes) => Self::bytes(name, bytes.to_vec()),
            Input::Path(path) => Self::path(path),
            Input::Table(table) => Self::frame(table.name.clone(), table),
        }
    }
}

//! Converts the libraries' errors to Python exceptions.

use std::io;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// An exception. Unlike `PyErr`, it can be made from the libraries' errors by `?`.
pub(crate) struct Error(PyErr);

impl Error {
    pub(crate) fn value(message: impl ToString) -> Self {
        Self(PyValueError::new_err(message.to_string()))
    }

    fn with(self, attribute: &str, value: usize) -> Self {
        Python::with_gil(|py| Self(self.0.value(py).setattr(attribute, value).err().unwrap_or(self.0)))
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<weber::Error> for Error {
    fn from(error: weber::Error) -> Self {
        match error {
            weber::Error::Threads { .. } | weber::Error::Unsolved => Self(PyRuntimeError::new_err(error.to_string())),
            // The estimator reads these attributes, to handle the two cases as scikit-learn does.
            weber::Error::TooFewPoints { facilities, distinct } => {
                Self::value(&error).with("_surplus", facilities - distinct)
            }
            weber::Error::NoDirection { what: "point", row } => Self::value(&error).with("_zero_row", row),
            _ => Self::value(error),
        }
    }
}

impl From<weber_io::Error> for Error {
    fn from(error: weber_io::Error) -> Self {
        match error {
            weber_io::Error::Problem(error) => error.into(),
            weber_io::Error::Open { ref cause, .. } => Self(io::Error::new(cause.kind(), error.to_string()).into()),
            _ if error.is_input() => Self::value(error),
            _ => Self(io::Error::other(error.to_string()).into()),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::value(error)
    }
}

impl From<postcard::Error> for Error {
    fn from(error: postcard::Error) -> Self {
        let advice = "check that the workers and the client run the same version of weber";
        Self(PyRuntimeError::new_err(format!(
            "cannot decode a message between the client and a worker ({error}); {advice}"
        )))
    }
}

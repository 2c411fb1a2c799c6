//! What can go wrong, and where in a file it did.

use std::{fmt, io};

use crate::Fault;

/// A failure to read or write. Messages escape control characters, so they are safe to print.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input could not be opened or read.
    #[error("cannot read {}: {cause}", printable(file))]
    Open {
        /// The input's name.
        file: String,
        /// What the operating system said.
        cause: io::Error,
    },
    /// An input holds something that cannot be used.
    #[error("{}", printable(&location.message(fault)))]
    Input {
        /// Where it is.
        location: Location,
        /// What it is.
        fault: Box<Fault>,
    },
    /// An option has a value that it does not take.
    #[error("{value:?} is not {expected}")]
    Option {
        /// The value.
        value: String,
        /// What the option takes.
        expected: &'static str,
    },
    /// Settings contradict each other, or do not make a gauge or a set.
    #[error("{}", printable(.0))]
    Conflict(String),
    /// An output's path cannot be used. Nothing was written.
    #[error("{}", printable(&format!("cannot write {file}: {reason}")))]
    Output {
        /// The path, as given.
        file: String,
        /// What is wrong with it.
        reason: String,
    },
    /// Writing an output failed, as on a full disk. A file that was there is unchanged.
    #[error("cannot write {}: {cause}", printable(file))]
    Write {
        /// The path, as given.
        file: String,
        /// What the operating system said.
        cause: io::Error,
    },
    /// The inputs were read, but do not make a problem.
    #[error(transparent)]
    Problem(#[from] weber::Error),
}

impl Error {
    /// Adds a sentence to the message of a fault in an input.
    pub(crate) fn advising(mut self, advice: &'static str) -> Self {
        if let Self::Input { location, .. } = &mut self {
            location.advice = advice;
        }
        self
    }

    /// Whether the user's input or options are at fault, rather than the system.
    pub fn is_input(&self) -> bool {
        match self {
            Self::Open { cause, .. } => cause.kind() != io::ErrorKind::OutOfMemory,
            Self::Write { .. } => false,
            _ => true,
        }
    }
}

/// A position in an input, as exact as the fault allows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The input's name, with the sheet if it is a workbook.
    pub file: String,
    /// The line, row or feature.
    pub place: Option<Place>,
    /// The column: its number from 1, followed by its name if it has one.
    pub column: Option<String>,
    /// A way on that depends on what the input was read for.
    advice: &'static str,
}

impl Location {
    pub(crate) fn new(file: &str) -> Self {
        Self { file: file.to_owned(), place: None, column: None, advice: "" }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub(crate) fn column(self, column: impl ToString) -> Self {
        Self { column: Some(column.to_string()), ..self }
    }

    pub(crate) fn error(self, fault: Fault) -> Error {
        Error::Input { location: self, fault: Box::new(fault) }
    }

    fn message(&self, fault: &Fault) -> String {
        if self.advice.is_empty() { format!("{self}: {fault}") } else { format!("{self}: {fault}. {}", self.advice) }
    }

    pub(crate) fn warning(&self, text: impl fmt::Display) -> String {
        printable(&format!("{self}: {text}"))
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some(place) = self.place {
            write!(f, ", {place}")?;
        }
        self.column.iter().try_for_each(|column| write!(f, ", column {column}"))
    }
}

/// A record of an input, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of a text file.
    Line(usize),
    /// A row of a sheet or of an array.
    Row(usize),
    /// A feature of a layer.
    Feature(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Row(number) => write!(f, "row {number}"),
            Self::Feature(number) => write!(f, "feature {number}"),
        }
    }
}

/// A JSON parser's complaint, with its position.
pub(crate) fn json_error(name: &str, format: &'static str, error: &serde_json::Error) -> Error {
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
    Location::new(name).at(Place::Line(error.line())).column(error.column()).error(Fault::syntax(format, cause))
}

/// `text` with its control characters escaped, so that it cannot drive a terminal.
#[doc(hidden)]
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() { out.extend(c.escape_debug()) } else { out.push(c) }
    }
    out
}

//! Errors in reading an input, and their locations.

use std::{fmt, io};

use crate::Fault;

/// A failure to read an input. `weber_io::Error` has the same variants, and formats their messages.
#[derive(Debug)]
pub enum Error {
    /// The input could not be opened or read.
    Open {
        /// The input's name.
        file: String,
        /// The operating system's error.
        cause: io::Error,
    },
    /// The input contains something that cannot be used.
    Input {
        /// Where the problem is.
        location: Location,
        /// What the problem is.
        fault: Box<Fault>,
    },
    /// The options contradict each other or the input.
    Conflict(String),
}

impl Error {
    /// Appends a sentence of advice to the message of an [`Input`](Self::Input) error, unless it has advice already.
    pub fn advising(self, advice: &str) -> Self {
        match self {
            Self::Input { location, fault } => Self::Input { location: location.advising(advice), fault },
            other => other,
        }
    }

    /// The error for an input that does not fit in memory.
    pub fn out_of_memory(file: &str) -> Self {
        Self::Open { file: file.into(), cause: io::ErrorKind::OutOfMemory.into() }
    }
}

/// A location in an input, as precise as the error allows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The input's name, with the sheet if it is a workbook.
    pub file: String,
    /// The line, row or feature.
    pub place: Option<Place>,
    /// The column: its number from 1, followed by its name if it has one.
    pub column: Option<String>,
    /// Advice for the message, which depends on the purpose for which the input was read.
    advice: Box<str>,
}

impl Location {
    #[doc(hidden)]
    pub fn new(file: &str) -> Self {
        Self { file: file.to_owned(), place: None, column: None, advice: "".into() }
    }

    #[doc(hidden)]
    pub fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    #[doc(hidden)]
    pub fn column(self, column: impl ToString) -> Self {
        Self { column: Some(column.to_string()), ..self }
    }

    /// Sets the advice of an error at this location. Earlier advice is more specific, and is kept.
    #[doc(hidden)]
    pub fn advising(self, advice: &str) -> Self {
        if self.advice.is_empty() { Self { advice: advice.into(), ..self } } else { self }
    }

    /// The error for `fault` at this location.
    #[doc(hidden)]
    pub fn reject(self, fault: Fault) -> Error {
        Error::Input { location: self, fault: Box::new(fault) }
    }

    /// Like [`reject`](Self::reject), but converted to the error type of a crate that builds on this one.
    #[doc(hidden)]
    pub fn error<E: From<Error>>(self, fault: Fault) -> E {
        self.reject(fault).into()
    }

    #[doc(hidden)]
    pub fn message(&self, fault: &Fault) -> String {
        if self.advice.is_empty() { format!("{self}: {fault}") } else { format!("{self}: {fault}. {}", self.advice) }
    }

    #[doc(hidden)]
    pub fn warning(&self, text: impl fmt::Display) -> String {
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

impl Place {
    /// The number of the line, the row or the feature.
    #[doc(hidden)]
    pub fn number(self) -> usize {
        let (Self::Line(number) | Self::Row(number) | Self::Feature(number)) = self;
        number
    }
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

/// Converts a JSON parser's error, keeping its line and column.
pub fn json_error(name: &str, format: &'static str, error: &serde_json::Error) -> Error {
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
    Location::new(name).at(Place::Line(error.line())).column(error.column()).error(Fault::syntax(format, cause))
}

/// `text` with its control characters escaped, so that it cannot send commands to a terminal.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() { out.extend(c.escape_debug()) } else { out.push(c) }
    }
    out
}

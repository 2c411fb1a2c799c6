//! What a file is read for, and what the reader has to say about it.

use std::fmt;

use crate::{Crs, Location};

/// What the rows of a file are wanted as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Demand,
    Facility,
    Region,
}

/// What a result file says that its prices prove. None of it is trusted.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Claim {
    pub priced: f64,
    /// One for each row of the demand.
    pub prices: Vec<f64>,
}

/// What the reader has to tell the user about an input that it could read.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Notes {
    pub detected: Vec<String>,
    pub warnings: Vec<String>,
    /// The reference system of a table's coordinates, as a result file declares it.
    pub system: Option<Crs>,
    /// The prices in a result file.
    pub claim: Option<Claim>,
    /// Whether the text starts with a byte-order mark.
    pub marked: bool,
    /// The files that were opened.
    pub files: Vec<std::path::PathBuf>,
}

impl Notes {
    pub(super) fn warn(&mut self, location: &Location, text: impl fmt::Display) {
        self.warnings.push(location.warning(text));
    }
}

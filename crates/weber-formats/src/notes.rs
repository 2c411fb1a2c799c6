//! The purpose for which a file is read, and the notes that reading produces.

use std::fmt;

use crate::Location;
use crate::geometry::Shape;

/// What the rows of a file will be used as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Demand points.
    Demand,
    /// Facilities or candidate sites.
    Facility,
    /// The polygons of a region.
    Region,
    /// A table of travel costs. Any geometry is ignored.
    Costs,
    /// A road network.
    Roads,
}

/// Information and warnings for the user about an input that was read successfully.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notes {
    /// What was detected, such as the format and the encoding.
    pub detected: Vec<String>,
    /// Warnings, with their locations and with control characters escaped.
    pub warnings: Vec<String>,
    /// What was done to the table after it was read, such as locating its rows: a label and a sentence for each.
    pub steps: Vec<(&'static str, String)>,
    /// The tables whose columns were added.
    pub joined: Vec<Joined>,
    /// The warning that the table has no position, if there is one. It makes the whole answer meaningless.
    pub no_position: Option<String>,
    /// Whether the text starts with a byte-order mark.
    pub marked: bool,
    /// The shape of each row of a layer of demand, in the system of its positions. It is empty if none is a polygon.
    pub shapes: Vec<Shape>,
    /// The files that were opened.
    pub files: Vec<std::path::PathBuf>,
}

/// A table whose columns were added to another.
#[derive(Clone, Debug, PartialEq)]
pub struct Joined {
    /// Its name.
    pub source: String,
    /// Whether the only evidence was that both tables number their rows alike.
    pub by_numbering: bool,
}

impl Notes {
    /// Adds a warning about `location`.
    pub fn warn(&mut self, location: &Location, text: impl fmt::Display) {
        self.warnings.push(location.warning(text));
    }
}

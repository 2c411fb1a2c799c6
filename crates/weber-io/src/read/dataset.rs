//! Demand that has been read and checked.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use weber::{IntoPoints, MAX_MAGNITUDE, Points};

use super::frame::Names;
use super::table::Cursor;
use super::vocabulary::{LATITUDE, LONGITUDE, is};
use super::{Decimal, Fault, Notes, Separator};
use crate::{Error, Location};

/// Demand points with their weights and names, and how they were read.
#[derive(Clone, Debug, PartialEq)]
pub struct Dataset {
    pub(super) source: String,
    pub(super) points: Points,
    pub(super) weights: Option<Vec<f64>>,
    pub(super) columns: Vec<String>,
    pub(super) weight_column: Option<String>,
    pub(super) degrees: bool,
    pub(super) geographic: bool,
    pub(super) names: Names,
    pub(super) left_out: Vec<String>,
    pub(super) notes: Notes,
    pub(super) reading: BTreeMap<String, String>,
    pub(super) origin: Origin,
    pub(super) rows: Option<SourceRows>,
}

/// Where the coordinates stood in their table.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Origin {
    pub named: bool,
    pub width: usize,
    pub positions: Vec<usize>,
}

impl Dataset {
    /// Planar points of weight 1 from memory. Their columns are `x`, `y` and `z`, or `x1`, `x2`, … if there are more.
    pub fn new(points: impl IntoPoints) -> Result<Self, Error> {
        let points = points.into_points()?;
        let width = points.dimension();
        let name = |axis: usize| if width <= 3 { ["x", "y", "z"][axis].into() } else { format!("x{}", axis + 1) };
        Ok(Self {
            source: "array".into(),
            points,
            weights: None,
            columns: (0..width).map(name).collect(),
            weight_column: None,
            degrees: false,
            geographic: false,
            names: Names::default(),
            left_out: Vec::new(),
            notes: Notes::default(),
            reading: BTreeMap::new(),
            origin: Origin { named: false, width, positions: (0..width).collect() },
            rows: None,
        })
    }

    /// Sets the demand at each point.
    pub fn with_weights(self, weights: Vec<f64>) -> Result<Self, Error> {
        self.check_count("weights", weights.len(), self.points.len())?;
        if let Some(row) = weights.iter().position(|weight| !(0.0..=MAX_MAGNITUDE).contains(weight)) {
            return Err(weber::Error::Weight { row, value: weights[row] }.into());
        }
        Ok(Self { weights: Some(weights), weight_column: None, ..self })
    }

    /// Names the coordinates.
    pub fn with_columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Result<Self, Error> {
        let columns: Vec<String> = columns.into_iter().map(Into::into).collect();
        self.check_count("column names", columns.len(), self.points.dimension())?;
        Ok(Self { columns, origin: Origin { named: true, ..self.origin }, ..self })
    }

    /// Names the points.
    pub fn with_names(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let mut all = Names::default();
        names.into_iter().for_each(|name| all.push(name.as_ref()));
        self.check_count("names", all.len(), self.points.len())?;
        Ok(Self { names: all, ..self })
    }

    /// Takes the two coordinates to be longitude and latitude, in degrees on the sphere.
    pub fn into_geographic(mut self) -> Result<Self, Error> {
        self.check_count("coordinates", self.points.dimension(), 2)?;
        if !self.origin.named {
            self.columns = vec!["lon".into(), "lat".into()];
        }
        Ok(Self { degrees: true, geographic: true, ..self })
    }

    /// The name of the file, with the sheet if it is a workbook.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The points, one for each row of data.
    pub fn points(&self) -> &Points {
        &self.points
    }

    /// The demand at each point, unless every point counts 1.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The names of the coordinates.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The name of the column of weights.
    pub fn weight_column(&self) -> Option<&str> {
        self.weight_column.as_deref()
    }

    /// The numeric columns that are not used.
    pub fn left_out(&self) -> &[String] {
        &self.left_out
    }

    pub(super) fn system(&self) -> Option<&crate::ReferenceSystem> {
        None
    }

    /// Whether the coordinates are longitude and latitude on the sphere.
    pub fn is_geographic(&self) -> bool {
        self.geographic
    }

    /// Whether the coordinates are longitude and latitude, on the sphere or as a plane.
    pub fn is_degrees(&self) -> bool {
        self.degrees
    }

    /// The name of a point, if it has one.
    pub fn name(&self, row: usize) -> Option<&str> {
        self.names.get(row)
    }

    /// How the file was read, such as `UTF-8`, `comma-separated` and `header on line 1`.
    pub fn detected(&self) -> &[String] {
        &self.notes.detected
    }

    /// Doubts that the user should see. Control characters are escaped.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }

    /// The file's cells, if [`ReadOptions::keep_rows`](super::ReadOptions::keep_rows) was set.
    pub fn rows(&self) -> Option<&SourceRows> {
        self.rows.as_ref()
    }

    pub(crate) fn reading(&self) -> &BTreeMap<String, String> {
        &self.reading
    }

    /// Whether the coordinates were chosen as latitude then longitude, or as `y` then `x`.
    pub(crate) fn is_north_first(&self) -> bool {
        let named = |first, second| matches!(&self.columns[..], [a, b] if is(a, first) && is(b, second));
        !self.degrees && (named(LATITUDE, LONGITUDE) || named(&["y"], &["x"]))
    }

    fn check_count(&self, what: &'static str, found: usize, expected: usize) -> Result<(), Error> {
        let fault = Fault::Count { what, found, expected };
        if found == expected { Ok(()) } else { Err(Location::new(&self.source).error(fault)) }
    }
}

/// Every cell of a file's rows of data, as it was spelled.
#[derive(Clone, Debug, PartialEq)]
pub struct SourceRows {
    pub(super) header: Vec<String>,
    pub(super) text: String,
    pub(super) data: Range<usize>,
    pub(super) separator: Separator,
    pub(super) decimal: Decimal,
}

impl SourceRows {
    /// The names of all the columns. One without a name is called `column1`, `column2`, … by its number.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// The cells of each point's row, as many as the header has.
    pub fn iter(&self) -> impl Iterator<Item = Vec<Cow<'_, str>>> {
        let mut cursor = Cursor::new(&self.text, self.data.start, self.separator);
        std::iter::from_fn(move || {
            let mut cells = cursor.seek_record(self.data.end).then(|| cursor.record())?.ok()?;
            cells.resize(self.header.len(), Cow::Borrowed(""));
            Some(cells)
        })
    }

    /// What separated the cells; a comma if the file was not a text table.
    pub fn separator(&self) -> Separator {
        self.separator
    }

    /// The decimal mark of the numbers that were used.
    pub fn decimal(&self) -> Decimal {
        self.decimal
    }
}

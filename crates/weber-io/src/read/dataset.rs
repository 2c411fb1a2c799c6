//! Demand that has been read and checked.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use weber::{IntoPoints, MAX_MAGNITUDE, Points};
use weber_formats::Notes;
use weber_formats::frame::Names;
use weber_formats::geometry::{Polygon, Shape};
use weber_formats::vocabulary::is_north_first;

use super::{Instance, SourceRows};
use crate::{Crs, Error, Fault, Location};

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
    pub(super) system: Option<Crs>,
    pub(super) names: Names,
    pub(super) name_column: Option<String>,
    pub(super) skipped: Vec<usize>,
    pub(super) summed: Option<Summed>,
    pub(super) instance: Option<Instance>,
    pub(super) left_out: Vec<String>,
    pub(crate) notes: Notes,
    pub(super) reading: BTreeMap<String, String>,
    pub(super) origin: Origin,
    pub(super) rows: Option<SourceRows>,
    pub(super) assigned: Option<Assigned>,
    /// The shape of each row, if the points are the centroids of polygons.
    pub(super) shapes: Vec<Shape>,
}

/// The facility that serves each row today.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Assigned {
    pub column: Option<String>,
    /// For each row of the input, the facility's id or name.
    pub labels: Names,
}

/// The position of the coordinate columns in the source table.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Origin {
    pub named: bool,
    pub width: usize,
    pub positions: Vec<usize>,
    /// Whether the coordinates are simply all numeric columns, because none is named as a position.
    pub is_tentative: bool,
}

/// The point of a row that has none.
pub(super) const NO_POINT: u32 = u32::MAX;

/// How rows that were summed correspond to points. The points are in the order of their first rows.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Summed {
    pub point_of_row: Vec<u32>,
    pub weight_of_row: Vec<f64>,
    /// The rows that are not the first of a point, including the skipped ones.
    pub other_rows: Vec<usize>,
    /// The columns of the key.
    pub by: Vec<String>,
}

impl Dataset {
    /// Planar points from memory, each with weight 1. The columns are named `x`, `y` and `z`, or `x1`, `x2`, … in more
    /// than three dimensions.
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
            system: None,
            names: Names::default(),
            name_column: None,
            skipped: Vec::new(),
            summed: None,
            instance: None,
            left_out: Vec::new(),
            notes: Notes::default(),
            reading: BTreeMap::new(),
            origin: Origin { named: false, width, positions: (0..width).collect(), is_tentative: false },
            rows: None,
            assigned: None,
            shapes: Vec::new(),
        })
    }

    /// Sets one weight for each input row. The weights of [skipped](Self::skipped) rows are ignored, and those of
    /// [summed](super::ReadOptions::sum_by) rows are added.
    pub fn with_weights(mut self, mut weights: Vec<f64>) -> Result<Self, Error> {
        self.check_count("weights", weights.len(), self.input_rows())?;
        self.summed.iter_mut().for_each(|summed| summed.weight_of_row.clone_from(&weights));
        let mut points = self.by_row();
        weights.retain(|_| points.next().flatten().is_some());
        drop(points);
        if let Some(point) = weights.iter().position(|weight| !(0.0..=MAX_MAGNITUDE).contains(weight)) {
            return Err(weber::Error::Weight { row: row_of(&self.skipped, point), value: weights[point] }.into());
        }
        Ok(Self { weights: Some(self.sum_rows(weights)), weight_column: None, ..self })
    }

    /// A dataset of other points with the same columns and reference system, such as an aggregate of these points.
    #[doc(hidden)]
    pub fn with_points(&self, points: impl IntoPoints) -> Result<Self, Error> {
        let (degrees, geographic, system) = (self.degrees, self.geographic, self.system.clone());
        Ok(Self { degrees, geographic, system, ..Self::new(points)?.with_columns(&self.columns)? })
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

    /// Says which facility of the [baseline](crate::Setup::baseline) serves each input row today, as
    /// [`ReadOptions::assigned`](super::ReadOptions::assigned) does.
    pub fn with_assigned(self, facilities: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let mut labels = Names::default();
        facilities.into_iter().for_each(|label| labels.push(label.as_ref().trim()));
        self.check_count("assigned facilities", labels.len(), self.input_rows())?;
        Ok(Self { assigned: Some(Assigned { column: None, labels }), ..self })
    }

    /// Interprets the two coordinates as longitude and latitude in degrees, with distances on the sphere.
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

    /// The points, one for each row of data that was not skipped, or for each [sum](super::ReadOptions::sum_by) of
    /// rows.
    pub fn points(&self) -> &Points {
        &self.points
    }

    /// The weight of each point, or `None` if every point has weight 1.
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

    /// The reference system of the coordinates, if the input declares one.
    pub fn crs(&self) -> Option<&Crs> {
        self.system.as_ref()
    }

    /// The input rows, counted from 0, that did not become points: those that
    /// [`skip_invalid`](super::ReadOptions::skip_invalid) left out, and a frame's row of totals.
    pub fn skipped(&self) -> &[usize] {
        &self.skipped
    }

    /// The number of input rows, including skipped ones.
    pub fn input_rows(&self) -> usize {
        self.points.len() + self.other_rows().len()
    }

    /// For each row of the input, the index of its point, unless it was skipped.
    pub fn by_row(&self) -> impl Iterator<Item = Option<usize>> {
        self.by_first_row().enumerate().map(|(row, point)| match &self.summed {
            Some(summed) => Some(summed.point_of_row[row]).filter(|&it| it != NO_POINT).map(|it| it as usize),
            None => point,
        })
    }

    /// Like [`by_row`](Self::by_row), but of the rows that were summed only the first has the point. It carries what
    /// must be counted once, such as the point's price.
    #[doc(hidden)]
    pub fn by_first_row(&self) -> impl Iterator<Item = Option<usize>> {
        let (mut others, mut points) = (self.other_rows().iter().peekable(), 0..);
        (0..self.input_rows()).map(move |row| if others.next_if_eq(&&row).is_some() { None } else { points.next() })
    }

    /// The parts of the rows that `solution` splits between facilities, each as its row, facility and fraction.
    #[doc(hidden)]
    pub fn splits_by_row(&self, solution: &weber::Solution) -> Vec<(usize, usize, f64)> {
        let parts = Vec::from_iter(solution.splits());
        let by_point =
            HashMap::<_, _>::from_iter(parts.chunk_by(|a, b| a.point == b.point).map(|it| (it[0].point, it)));
        let rows = self.by_row().enumerate().take_while(|_| !parts.is_empty());
        let split = rows.filter_map(|(row, point)| Some((row, *by_point.get(&point?)?)));
        split.flat_map(|(row, parts)| parts.iter().map(move |part| (row, part.facility, part.fraction))).collect()
    }

    /// Turns a value for each row that was not skipped into one for each point.
    pub(crate) fn sum_rows(&self, values: Vec<f64>) -> Vec<f64> {
        if !self.is_summed() {
            return values;
        }
        let mut sums = vec![0.0; self.points.len()];
        self.by_row().flatten().zip(values).for_each(|(point, value)| sums[point] += value);
        sums
    }

    pub(crate) fn assigned(&self) -> Option<&Assigned> {
        self.assigned.as_ref()
    }

    /// The weight of one of the input rows that make up `point`.
    pub(crate) fn weight_of_row(&self, row: usize, point: usize) -> f64 {
        self.summed.as_ref().map_or_else(|| self.weights().map_or(1.0, |all| all[point]), |it| it.weight_of_row[row])
    }

    /// Whether any point is the centroid of polygons.
    pub(crate) fn has_polygons(&self) -> bool {
        !self.shapes.is_empty() && self.points.dimension() == 2
    }

    /// The polygons whose centroid is this point, with east first.
    pub(crate) fn polygons(&self, point: usize) -> &[Polygon] {
        self.has_polygons().then(|| self.shapes.get(self.row_of(point))).flatten().map_or(&[], Shape::as_polygons)
    }

    pub(crate) fn is_summed(&self) -> bool {
        self.summed.is_some()
    }

    /// The rows that are not the first of a point, in ascending order.
    pub(super) fn other_rows(&self) -> &[usize] {
        self.summed.as_ref().map_or(&self.skipped, |summed| &summed.other_rows)
    }

    /// The first input row of a point.
    pub(crate) fn row_of(&self, point: usize) -> usize {
        row_of(self.other_rows(), point)
    }

    /// The sites, costs and limits that came with the points, if the file is an instance from OR-Library.
    pub fn instance(&self) -> Option<&Instance> {
        self.instance.as_ref()
    }

    /// The name of the column that names the points.
    pub(crate) fn name_column(&self) -> Option<&str> {
        self.name_column.as_deref()
    }

    /// The files that were read.
    #[doc(hidden)]
    pub fn files(&self) -> &[PathBuf] {
        &self.notes.files
    }

    /// The input column of each coordinate, counted from 0. If one column holds whole positions, both coordinates have
    /// that column.
    #[doc(hidden)]
    pub fn origins(&self) -> &[usize] {
        &self.origin.positions
    }

    /// Whether the coordinates are longitude and latitude on the sphere.
    pub fn is_geographic(&self) -> bool {
        self.geographic
    }

    /// Whether the coordinates are longitude and latitude, whether on the sphere or treated as a plane.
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

    /// Warnings to show to the user. Control characters are escaped.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }

    /// The file's cells, if [`ReadOptions::keep_rows`](super::ReadOptions::keep_rows) was set.
    pub fn rows(&self) -> Option<&SourceRows> {
        self.rows.as_ref()
    }

    /// The same rows without their coordinates.
    pub(crate) fn without_coordinates(self) -> Result<Self, Error> {
        let points = Points::without_coordinates(self.points.len())?;
        Ok(Self { points, columns: Vec::new(), degrees: false, geographic: false, system: None, ..self })
    }

    /// The columns by which rows were summed, if they were.
    pub(crate) fn summed_by(&self) -> &[String] {
        self.summed.as_ref().map_or(&[], |summed| &summed.by)
    }

    /// Gives rows without coordinates these `positions`, which have east first.
    pub(crate) fn located_at(self, positions: &[[f64; 2]], is_geographic: bool) -> Result<Self, Error> {
        let points = Points::from_rows(positions.as_flattened(), 2)?;
        let columns = if is_geographic { ["lon", "lat"] } else { ["x", "y"] }.map(String::from).into();
        Ok(Self { points, columns, degrees: is_geographic, geographic: is_geographic, ..self })
    }

    /// The same demand with the rows of these `points` skipped. They must be in ascending order.
    pub(crate) fn without(self, points: &[usize]) -> Result<Self, Error> {
        if points.is_empty() {
            return Ok(self);
        }
        let kept = Vec::from_iter((0..self.points.len()).filter(|point| points.binary_search(point).is_err()));
        let renumbered = |point: Option<usize>| kept.binary_search(&point?).ok().map(|at| at as u32);
        let lacking = |(row, point)| renumbered(point).is_none().then_some(row);
        let summed = self.summed.as_ref().map(|summed| Summed {
            weight_of_row: summed.weight_of_row.clone(),
            point_of_row: self.by_row().map(|point| renumbered(point).unwrap_or(NO_POINT)).collect(),
            other_rows: self.by_first_row().enumerate().filter_map(lacking).collect(),
            by: self.summed_by().into(),
        });
        let skipped = self.by_row().enumerate().filter_map(lacking).collect();
        let pick = |values: &[f64]| Vec::from_iter(kept.iter().map(|&point| values[point]));
        let mut names = Names::default();
        kept.iter().for_each(|&point| names.push(self.name(point).unwrap_or("")));
        let points = match self.points.dimension() {
            0 => Points::without_coordinates(kept.len())?,
            axes => Points::from_columns((0..axes).map(|axis| pick(self.points.column(axis))).collect())?,
        };
        Ok(Self { points, weights: self.weights.as_deref().map(pick), names, skipped, summed, ..self })
    }

    /// The reference system of the coordinates. Degrees without a declared one are in WGS 84.
    pub(crate) fn system(&self) -> Option<weber_formats::Crs> {
        let declared = self.system.as_ref().map(|system| system.0.clone());
        declared.or_else(|| self.degrees.then(|| weber_formats::Crs::from_epsg(4326)))
    }

    /// Names the points by the `ids` of the table of costs `source`.
    pub(crate) fn named_by(self, source: &str, ids: &[String]) -> Result<Self, Error> {
        Self { source: source.into(), ..self }.with_names(ids)
    }

    pub(crate) fn reading(&self) -> &BTreeMap<String, String> {
        &self.reading
    }

    /// Whether the coordinates were chosen as latitude then longitude, or as `y` then `x`.
    #[doc(hidden)]
    pub fn is_north_first(&self) -> bool {
        !self.degrees && is_north_first(&self.columns)
    }

    fn check_count(&self, what: &'static str, found: usize, expected: usize) -> Result<(), Error> {
        let fault = Fault::Count { what, found, expected };
        if found == expected { Ok(()) } else { Err(Location::new(&self.source).error(fault)) }
    }
}

/// The input row of a point, given the rows that were `skipped`.
pub(super) fn row_of(skipped: &[usize], point: usize) -> usize {
    // `skipped[i] - i` points come before the i-th skipped row.
    let (mut low, mut high) = (0, skipped.len());
    while low < high {
        let middle = low.midpoint(high);
        if skipped[middle] - middle <= point { low = middle + 1 } else { high = middle }
    }
    point + low
}

//! A checked table of points.

use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use rayon::prelude::*;

use super::checks::{check_count, check_dense, check_sparse, count_rows, in_range};
use super::matrix::{Sparse, Stored, Table};
use super::storage::{Rows, Storage};
use crate::Error;

/// One or more points with finite coordinates. Clones share the storage.
///
/// They are kept as they were given: by column, by row in either precision, or as a sparse matrix.
#[derive(Clone)]
pub struct Points {
    storage: Arc<Storage>,
}

impl Points {
    /// Takes one vector for each coordinate, without copying.
    pub fn from_columns(columns: Vec<Vec<f64>>) -> Result<Self, Error> {
        let len = columns.first().map_or(0, Vec::len);
        for (column, values) in columns.iter().enumerate() {
            Error::check_length("coordinate column", len, values.len())?;
            let is_sound = values.iter().fold(true, |all, value| all & in_range(*value));
            if let Some(row) = values.iter().take_while(|_| !is_sound).position(|value| !in_range(*value)) {
                return Err(Error::Coordinate { what: "point", row, column, value: values[row] });
            }
        }
        check_count(len).map(|()| Self::new(Storage::of_columns(len, columns)))
    }

    /// Copies points that lie one after another, `dimension` numbers each.
    pub fn from_rows(values: &[f64], dimension: usize) -> Result<Self, Error> {
        count_rows(values.len(), dimension)?;
        transpose(values.chunks_exact(dimension), dimension)
    }

    /// Takes single-precision points that lie one after another, such as a `Vec<f32>`, without copying.
    ///
    /// Under l2 or cosine distance in [many dimensions](crate::Problem#vectors) they are never copied to double precision.
    /// Costs are still computed in double precision.
    pub fn from_f32_rows(
        values: impl AsRef<[f32]> + Send + Sync + RefUnwindSafe + 'static,
        dimension: usize,
    ) -> Result<Self, Error> {
        let (len, sides) = check_dense(values.as_ref(), dimension)?;
        Ok(Self::new(Storage {
            sides: Some(sides),
            ..Storage::of_rows(len, dimension, Rows::Single(Arc::new(values)))
        }))
    }

    /// As [`from_f32_rows`](Self::from_f32_rows), in double precision.
    pub fn from_f64_rows(
        values: impl AsRef<[f64]> + Send + Sync + RefUnwindSafe + 'static,
        dimension: usize,
    ) -> Result<Self, Error> {
        let (len, sides) = check_dense(values.as_ref(), dimension)?;
        Ok(Self::new(Storage {
            sides: Some(sides),
            ..Storage::of_rows(len, dimension, Rows::Double(Arc::new(values)))
        }))
    }

    /// Takes a sparse matrix in compressed sparse row form. Point i has the `values` from `offsets[i]` to
    /// `offsets[i + 1]`, on the `axes` at the same positions, which must ascend. Its other coordinates are zero.
    ///
    /// The points are never made dense, so a problem on them is [restricted](crate::Problem#vectors).
    pub fn from_sparse_rows(
        offsets: Vec<usize>,
        axes: Vec<u32>,
        values: Vec<f64>,
        dimension: usize,
    ) -> Result<Self, Error> {
        let (len, matrix) = (offsets.len().saturating_sub(1), Sparse { offsets, axes, values });
        check_count(if dimension == 0 { 0 } else { len })?;
        check_sparse(&matrix, dimension)?;
        Ok(Self::new(Storage::of_rows(len, dimension, Rows::Sparse(Arc::new(matrix)))))
    }

    /// `len` points of dimension 0, for a problem whose distances are all in a [table](crate::ProblemBuilder::costs).
    pub fn without_coordinates(len: usize) -> Result<Self, Error> {
        check_count(len).map(|()| Self::new(Storage::of_columns(len, Vec::new())))
    }

    /// The number of points, m. It is never zero.
    #[expect(clippy::len_without_is_empty, reason = "never empty")]
    pub fn len(&self) -> usize {
        self.storage.len
    }

    /// The number of coordinates of each point, n.
    pub fn dimension(&self) -> usize {
        self.storage.dimension
    }

    /// Whether they are a [sparse matrix](Self::from_sparse_rows).
    pub fn is_sparse(&self) -> bool {
        matches!(self.storage.rows.get(), Some(Rows::Sparse(_)))
    }

    /// Coordinate `index` of every point; empty if there is no such coordinate. If the points are kept by row, the first
    /// call for a coordinate makes a copy of it.
    pub fn column(&self, index: usize) -> &[f64] {
        if index < self.dimension() { self.storage.column(index) } else { &[] }
    }

    /// The coordinates of point `index`; empty if there is no such point.
    pub fn row(&self, index: usize) -> Vec<f64> {
        let mut row = vec![0.0; if index < self.len() { self.dimension() } else { 0 }];
        self.for_each_entry(index, |axis, value| row[axis] = value);
        row
    }

    /// Calls `visit` with the axis and the value of each stored coordinate of point `index`, if there is such a point.
    /// Those that a sparse matrix leaves out are zero.
    #[inline]
    #[doc(hidden)]
    pub fn for_each_entry(&self, index: usize, mut visit: impl FnMut(usize, f64)) {
        match self.stored_columns() {
            _ if index >= self.len() => {}
            Some(columns) => columns.iter().enumerate().for_each(|(axis, column)| visit(axis, column[index])),
            None => self.table().row(index).for_each(visit),
        }
    }

    fn new(storage: Storage) -> Self {
        Self { storage: Arc::new(storage) }
    }

    /// Takes columns that were derived from checked ones.
    pub(crate) fn from_checked(columns: Vec<Vec<f64>>) -> Self {
        Self::new(Storage::of_columns(columns[0].len(), columns))
    }

    /// The first point alone. It is sparse if these are.
    pub(crate) fn first(&self) -> Result<Self, Error> {
        if !self.is_sparse() {
            return Self::from_rows(&self.row(0), self.dimension());
        }
        let (mut axes, mut values) = (Vec::new(), Vec::new());
        self.for_each_entry(0, |axis, value| {
            axes.push(axis as u32);
            values.push(value);
        });
        Self::from_sparse_rows(vec![0, axes.len()], axes, values, self.dimension())
    }

    /// The points scaled to length 1. They share the storage of their rows.
    pub(crate) fn directions(&self) -> Result<Self, Error> {
        let table = self.table();
        let scales: Vec<f64> =
            (0..self.len()).into_par_iter().with_min_len(1024).map(|row| table.row(row).unit_scale()).collect();
        if let Some(row) = scales.iter().position(|scale| !scale.is_finite()) {
            return Err(Error::NoDirection { what: "point", row });
        }
        let storage = Storage::of_rows(self.len(), self.dimension(), self.storage.rows().clone());
        Ok(Self::new(Storage { scales: Some(scales), ..storage }))
    }

    /// All the columns. If the points are kept by row, the first call copies them.
    #[inline]
    pub(crate) fn columns(&self) -> &[Vec<f64>] {
        debug_assert!(!self.is_sparse(), "a sparse matrix is never made dense");
        self.storage.columns()
    }

    /// The columns, if that takes no copy.
    #[inline]
    pub(crate) fn stored_columns(&self) -> Option<&[Vec<f64>]> {
        self.storage.columns.get().map(Vec::as_slice)
    }

    /// All the rows. If the points are kept by column, the first call copies them.
    pub(crate) fn table(&self) -> Table<'_> {
        self.storage.table()
    }

    /// Calls `work` with a table that has these rows, and the index in it of the first. At most those rows are copied.
    pub(crate) fn with_rows<T>(&self, rows: Range<usize>, work: impl FnOnce(Table, usize) -> T) -> T {
        if self.storage.rows.get().is_some() {
            return work(self.table(), rows.start);
        }
        let mut values = vec![0.0; rows.len() * self.dimension()];
        self.storage.copy_rows(rows.start, &mut values);
        work(Table { stored: Stored::Double(&values), len: rows.len(), dimension: self.dimension(), scales: None }, 0)
    }

    /// As [`with_rows`](Self::with_rows), by column.
    pub(crate) fn with_columns<T>(&self, rows: Range<usize>, work: impl FnOnce(&[Vec<f64>], usize) -> T) -> T {
        match self.stored_columns() {
            Some(columns) => work(columns, rows.start),
            None => work(&self.storage.copy_columns(rows), 0),
        }
    }

    #[inline]
    pub(crate) fn coordinates(&self, index: usize) -> impl Iterator<Item = f64> + '_ {
        let columns = self.stored_columns();
        let row = columns.is_none().then(|| self.table().row(index));
        (0..self.dimension()).map(move |axis| match (columns, row) {
            (Some(columns), _) => columns[axis][index],
            (_, row) => row.map_or(0.0, |row| row.get(axis)),
        })
    }

    /// A copy of these rows, of which there must be at least one.
    pub(crate) fn select(&self, rows: &[usize]) -> Result<Self, Error> {
        if !self.is_sparse() {
            let values = Vec::from_iter(rows.iter().flat_map(|&row| self.coordinates(row)));
            return Self::from_rows(&values, self.dimension());
        }
        let (mut starts, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
        for &row in rows {
            self.for_each_entry(row, |axis, value| {
                columns.push(axis as _);
                values.push(value);
            });
            starts.push(values.len());
        }
        Self::from_sparse_rows(starts, columns, values, self.dimension())
    }

    /// The length of each side of a box around the points that have weight.
    pub(crate) fn sides(&self, weights: &[f64]) -> Vec<f64> {
        if let Some(sides) = self.storage.sides.as_ref().filter(|_| !weights.contains(&0.0)) {
            return sides.clone();
        }
        // The box of a sparse matrix includes the origin.
        let empty = if self.is_sparse() { (0.0, 0.0) } else { (f64::MAX, f64::MIN) };
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let mut ranges = vec![empty; self.dimension()];
        if let Some(columns) = self.stored_columns() {
            for (range, column) in ranges.iter_mut().zip(columns) {
                *range = column.iter().zip(weights).filter(|it| *it.1 > 0.0).map(|it| *it.0).fold(empty, widen);
            }
        } else {
            let table = self.table();
            for row in (0..self.len()).filter(|&row| weights[row] > 0.0) {
                table.row(row).zip(&mut ranges, |value, range| *range = widen(*range, value));
            }
        }
        ranges.into_iter().map(|(low, high)| high - low).collect()
    }
}

/// Points are equal if their coordinates are, however they are kept.
impl PartialEq for Points {
    fn eq(&self, other: &Self) -> bool {
        let has_same_rows = || match (self.stored_columns(), other.stored_columns()) {
            (Some(columns), Some(others)) => columns == others,
            _ => (0..self.len()).all(|row| self.row(row) == other.row(row)),
        };
        Arc::ptr_eq(&self.storage, &other.storage)
            || (self.len(), self.dimension()) == (other.len(), other.dimension()) && has_same_rows()
    }
}

impl std::fmt::Debug for Points {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Points");
        match self.stored_columns().filter(|_| self.storage.rows.get().is_none()) {
            Some(columns) => fields.field("columns", &columns),
            None => fields.field("dimension", &self.dimension()),
        };
        fields.field("len", &self.len()).finish()
    }
}

/// Copies a caller's list of centres.
pub(crate) fn rows(centers: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Vec<Vec<f64>> {
    centers.into_iter().map(|center| center.as_ref().to_vec()).collect()
}

pub(super) fn transpose<'a>(rows: impl ExactSizeIterator<Item = &'a [f64]>, dimension: usize) -> Result<Points, Error> {
    let mut columns: Vec<Vec<f64>> = (0..dimension).map(|_| Vec::with_capacity(rows.len())).collect();
    for row in rows {
        Error::check_dimension("point", dimension, row.len())?;
        columns.iter_mut().zip(row).for_each(|(column, value)| column.push(*value));
    }
    Points::from_columns(columns)
}

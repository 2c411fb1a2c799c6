//! How the coordinates of some points are held: as they were given, and in other layouts once a method needs them.

use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use super::matrix::{Sparse, Stored, Table};

/// Numbers that may belong to the caller.
pub(super) type Shared<T> = Arc<dyn AsRef<[T]> + Send + Sync + RefUnwindSafe>;

/// The rows that are transposed together, which stay in the cache meanwhile.
const STRIP: usize = 128;

#[derive(Clone)]
pub(super) enum Rows {
    Single(Shared<f32>),
    Double(Shared<f64>),
    Sparse(Arc<Sparse>),
}

/// At least one of `rows` and `columns` is set.
#[derive(Default)]
pub(super) struct Storage {
    pub(super) len: usize,
    pub(super) dimension: usize,
    pub(super) rows: OnceLock<Rows>,
    pub(super) columns: OnceLock<Vec<Vec<f64>>>,
    /// What each of the rows is multiplied by.
    pub(super) scales: Option<Vec<f64>>,
    /// The columns that were asked for one at a time.
    pub(super) single_columns: OnceLock<Vec<OnceLock<Vec<f64>>>>,
    /// The length of each side of the box around the points, if it is known.
    pub(super) sides: Option<Vec<f64>>,
}

impl Storage {
    pub(super) fn of_columns(len: usize, columns: Vec<Vec<f64>>) -> Self {
        Self { len, dimension: columns.len(), columns: columns.into(), ..Self::default() }
    }

    pub(super) fn of_rows(len: usize, dimension: usize, rows: Rows) -> Self {
        Self { len, dimension, rows: rows.into(), ..Self::default() }
    }

    pub(super) fn rows(&self) -> &Rows {
        // Not in parallel: a thread that waits here could take a task that needs the same cell.
        self.rows.get_or_init(|| {
            let mut values = vec![0.0; self.len * self.dimension];
            for (strip, out) in values.chunks_mut((STRIP * self.dimension).max(1)).enumerate() {
                self.copy_rows(strip * STRIP, out);
            }
            Rows::Double(Arc::new(values))
        })
    }

    pub(super) fn table(&self) -> Table<'_> {
        let stored = match self.rows() {
            Rows::Single(values) => Stored::Single((**values).as_ref()),
            Rows::Double(values) => Stored::Double((**values).as_ref()),
            Rows::Sparse(matrix) => Stored::Sparse(matrix),
        };
        Table { stored, len: self.len, dimension: self.dimension, scales: self.scales.as_deref() }
    }

    #[inline]
    pub(super) fn columns(&self) -> &[Vec<f64>] {
        self.columns.get_or_init(|| self.copy_columns(0..self.len))
    }

    pub(super) fn column(&self, axis: usize) -> &[f64] {
        if let Some(columns) = self.columns.get() {
            return &columns[axis];
        }
        self.single_columns.get_or_init(|| vec![OnceLock::new(); self.dimension])[axis].get_or_init(|| {
            let table = self.table();
            (0..self.len).map(|row| table.row(row).get(axis)).collect()
        })
    }

    /// Fills `out` with the rows from `first` on, which are taken from the columns.
    pub(super) fn copy_rows(&self, first: usize, out: &mut [f64]) {
        for (axis, column) in self.columns().iter().enumerate() {
            out.chunks_exact_mut(self.dimension).zip(&column[first..]).for_each(|(row, &value)| row[axis] = value);
        }
    }

    /// The columns of these rows.
    pub(super) fn copy_columns(&self, rows: Range<usize>) -> Vec<Vec<f64>> {
        let (table, mut columns) = (self.table(), vec![vec![0.0; rows.len()]; self.dimension]);
        for (at, row) in rows.enumerate() {
            table.row(row).zip(&mut columns, |value, column| column[at] = value);
        }
        columns
    }
}

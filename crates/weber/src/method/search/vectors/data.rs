//! The points in single precision. Rows that are given so are used in place, unless they need a shift or a scale.

use std::borrow::Cow;

use pulp::{Arch, Simd};
use rayon::prelude::*;

use crate::space::matrix::block::dot;
use crate::space::matrix::{Place, Sparse, Stored, Table};
use crate::space::with_simd;

/// The number of evenly spaced rows from which the origin and the spread are estimated.
const PILOT: usize = 63;

/// Products lose too many digits if the origin is farther from the points than this multiple of their spread.
const MAX_OFFSET: f64 = 8.0;

/// Squares of lengths in this range, and sums of many such, are normal numbers in single precision.
const SAFE_LENGTHS: std::ops::Range<f64> = 1e-9..1e9;

/// No point or centre may have a larger squared length.
const MAX_SQUARE: f64 = 1e30;

const ROWS_PER_TASK: usize = 512;

pub(super) enum Matrix<'a> {
    Dense(Cow<'a, [f32]>),
    /// The axes are renumbered, to leave out those on which every point is zero.
    Sparse {
        offsets: Vec<usize>,
        axes: Vec<u32>,
        values: Vec<f32>,
        original_axes: Vec<u32>,
    },
}

/// Point i is `scales[i]` times row i of the matrix. It stands for `origin + unit ·` that in working coordinates.
pub(super) struct Data<'a> {
    pub(super) matrix: Matrix<'a>,
    pub(super) dimension: usize,
    pub(super) scales: Vec<f32>,
    /// The squared length of each point.
    pub(super) squares: Vec<f32>,
    /// Each point's distance from the middle of the data.
    pub(super) radii: Vec<f32>,
    origin: Vec<f64>,
    pub(super) unit: f64,
    pub(super) is_cosine: bool,
    pub(super) arch: Arch,
}

impl<'a> Data<'a> {
    /// `None` if the points span more orders of magnitude than single precision holds.
    pub(super) fn new(table: Table<'a>, is_cosine: bool, arch: Arch) -> Option<Self> {
        let (m, n) = (table.len, table.dimension);
        let (middle, spread) = middle_and_spread(table);
        let length = middle.iter().map(|x| x * x).sum::<f64>().sqrt();
        let is_shifted = !is_cosine && length > MAX_OFFSET * spread;
        let is_scaled = !is_cosine && spread > 0.0 && !SAFE_LENGTHS.contains(&spread);
        let origin = if is_shifted { middle.clone() } else { vec![0.0; n] };
        let unit = if is_scaled { spread } else { 1.0 };
        let has_safe_scales = table.scales.iter().copied().flatten().all(|scale| SAFE_LENGTHS.contains(scale));
        let mut scales = vec![1.0; m];
        let (matrix, dimension) = match table.stored {
            Stored::Single(values) if !is_shifted && !is_scaled && has_safe_scales => {
                scales.iter_mut().zip(table.scales.unwrap_or(&[])).for_each(|(out, &scale)| *out = scale as f32);
                (Matrix::Dense(values.into()), n)
            }
            Stored::Sparse(given) => sparse(table, given, &origin, unit),
            _ => (Matrix::Dense(converted(table, &origin, unit, arch).into()), n),
        };
        let mut data =
            Self { matrix, dimension, scales, squares: Vec::new(), radii: Vec::new(), origin, unit, is_cosine, arch };
        data.measure(&data.forth(&middle));
        data.squares.iter().all(|&square| f64::from(square) < MAX_SQUARE).then_some(data)
    }

    /// Sets the squared lengths, and the distances from `middle`.
    fn measure(&mut self, middle: &[f32]) {
        let middle_square = middle.iter().map(|x| x * x).sum::<f32>();
        let (mut squares, mut radii) = (vec![0.0; self.scales.len()], vec![0.0; self.scales.len()]);
        let tasks = squares.par_chunks_mut(ROWS_PER_TASK).zip(radii.par_chunks_mut(ROWS_PER_TASK)).enumerate();
        tasks.for_each(|(task, (squares, radii))| {
            with_simd!(self.arch, |simd| {
                for ((row, square), radius) in (task * ROWS_PER_TASK..).zip(squares.iter_mut()).zip(radii.iter_mut()) {
                    let values = self.values(row);
                    *square = dot(simd, values, values) * self.scales[row] * self.scales[row];
                    *radius = (*square + middle_square - 2.0 * self.dot(simd, row, middle)).max(0.0).sqrt();
                }
            })
        });
        (self.squares, self.radii) = (squares, radii);
    }

    /// The stored numbers of a row, without its scale.
    #[inline(always)]
    pub(super) fn values(&self, row: usize) -> &[f32] {
        match &self.matrix {
            Matrix::Dense(values) => &values[row * self.dimension..][..self.dimension],
            Matrix::Sparse { offsets, values, .. } => &values[offsets[row]..offsets[row + 1]],
        }
    }

    /// The axes of those numbers, if the matrix is sparse.
    #[inline(always)]
    pub(super) fn axes(&self, row: usize) -> Option<&[u32]> {
        match &self.matrix {
            Matrix::Dense(_) => None,
            Matrix::Sparse { offsets, axes, .. } => Some(&axes[offsets[row]..offsets[row + 1]]),
        }
    }

    pub(super) fn is_sparse(&self) -> bool {
        matches!(self.matrix, Matrix::Sparse { .. })
    }

    /// The mean number of stored values in a row.
    pub(super) fn row_length(&self) -> f64 {
        match &self.matrix {
            Matrix::Dense(_) => self.dimension as f64,
            Matrix::Sparse { values, .. } => values.len() as f64 / self.scales.len() as f64,
        }
    }

    /// The product of a point with `x`.
    #[inline(always)]
    pub(super) fn dot<S: Simd>(&self, simd: S, row: usize, x: &[f32]) -> f32 {
        let values = self.values(row);
        self.scales[row]
            * match self.axes(row) {
                None => dot(simd, values, x),
                Some(axes) => axes.iter().zip(values).map(|(&axis, value)| value * x[axis as usize]).sum(),
            }
    }

    /// Adds `factor` times a point to `sum`.
    #[inline(always)]
    pub(super) fn add<T>(&self, row: usize, factor: T, sum: &mut [T])
    where
        T: Copy + From<f32> + std::ops::Mul<Output = T> + std::ops::AddAssign,
    {
        let (values, factor) = (self.values(row), factor * self.scales[row].into());
        match self.axes(row) {
            None => sum.iter_mut().zip(values).for_each(|(sum, &value)| *sum += factor * value.into()),
            Some(axes) => axes.iter().zip(values).for_each(|(&at, &value)| sum[at as usize] += factor * value.into()),
        }
    }

    /// The axis in working coordinates of each axis here.
    fn original_axes(&self) -> impl Iterator<Item = usize> {
        (0..self.dimension).map(|axis| match &self.matrix {
            Matrix::Dense(_) => axis,
            Matrix::Sparse { original_axes, .. } => original_axes[axis] as usize,
        })
    }

    /// Converts a place from working coordinates. It drops the axes that no point uses.
    pub(super) fn forth(&self, x: &[f64]) -> Vec<f32> {
        self.original_axes().map(|axis| ((x[axis] - self.origin[axis]) / self.unit) as f32).collect()
    }

    /// The squared distance of a place in working coordinates from the origin here.
    pub(super) fn square(&self, x: &[f64]) -> f64 {
        x.iter().zip(&self.origin).map(|(x, origin)| ((x - origin) / self.unit).powi(2)).sum()
    }

    /// Whether single precision holds a place in working coordinates.
    pub(super) fn holds(&self, x: &[f64]) -> bool {
        self.square(x) < MAX_SQUARE
    }

    /// Converts a place to working coordinates.
    pub(super) fn back(&self, x: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut place = self.origin.clone();
        self.original_axes().zip(x).for_each(|(axis, x)| place[axis] += self.unit * x);
        place
    }
}

/// The median on each axis of a few rows, and their median distance from it.
fn middle_and_spread(table: Table) -> (Vec<f64>, f64) {
    let count = PILOT.min(table.len);
    let rows = Vec::from_iter((0..count).map(|index| table.row(index * table.len / count)));
    let median = |mut values: Vec<f64>| match values.len() {
        0 => 0.0,
        len => *values.select_nth_unstable_by(len / 2, f64::total_cmp).1,
    };
    // On most axes of a sparse matrix the median is plainly zero.
    let mut entries = vec![0_u8; table.dimension];
    rows.iter().for_each(|row| row.zip(&mut entries, |_, entries| *entries += 1));
    let middle = |(axis, &entries): (usize, &u8)| match 2 * usize::from(entries) > count {
        true => median(rows.iter().map(|row| row.get(axis)).collect()),
        false => 0.0,
    };
    let middle = Vec::from_iter(entries.iter().enumerate().map(middle));
    let place = Place::new(&middle);
    let spread = median(rows.iter().map(|row| row.key(place).sqrt()).filter(|&radius| radius > 0.0).collect());
    (middle, spread)
}

fn converted(table: Table, origin: &[f64], unit: f64, arch: Arch) -> Vec<f32> {
    let (n, mut values) = (table.dimension, vec![0.0; table.len * table.dimension]);
    values.par_chunks_mut(ROWS_PER_TASK * n).enumerate().for_each(|(task, rows)| {
        with_simd!(arch, |_simd| {
            for (row, out) in (task * ROWS_PER_TASK..).zip(rows.chunks_exact_mut(n)) {
                table.row(row).to_single(origin, unit.recip(), out);
            }
        })
    });
    values
}

/// The matrix, and the number of its axes. Every row gets an entry on each axis that is shifted, as most rows have already.
fn sparse(table: Table, given: &Sparse, origin: &[f64], unit: f64) -> (Matrix<'static>, usize) {
    let mut numbers = vec![0_u32; table.dimension];
    given.axes.iter().for_each(|&axis| numbers[axis as usize] = 1);
    numbers[0] = 1;
    let original_axes = Vec::from_iter((0..).zip(&numbers).filter(|(_, used)| **used > 0).map(|(axis, _)| axis));
    (0..).zip(&original_axes).for_each(|(number, &axis)| numbers[axis as usize] = number);
    let shifted = Vec::from_iter((0..table.dimension).filter(|&axis| origin[axis] != 0.0));
    let (mut axes, mut values) = (Vec::with_capacity(given.axes.len()), Vec::with_capacity(given.axes.len()));
    let mut offsets = vec![0];
    for row in (0..table.len).map(|row| table.row(row)) {
        let mut push = |axis: usize, value: f64| {
            axes.push(numbers[axis]);
            values.push(((value - origin[axis]) / unit) as f32);
        };
        shifted.iter().for_each(|&axis| push(axis, row.get(axis)));
        row.for_each(|axis, value| {
            if origin[axis] == 0.0 {
                push(axis, value);
            }
        });
        offsets.push(axes.len());
    }
    let dimension = original_axes.len();
    (Matrix::Sparse { offsets, axes, values, original_axes }, dimension)
}

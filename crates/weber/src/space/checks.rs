//! The checks that coordinates must pass, in each form in which they are given.

use std::ops::{Add, Sub};

use rayon::prelude::*;

use super::matrix::Sparse;
use super::simd::{self, with_simd};
use crate::Error;

/// The largest magnitude of a coordinate or weight. Sums of squares of such numbers cannot overflow.
pub const MAX_MAGNITUDE: f64 = 1e100;

const MAX_POINTS: usize = u32::MAX as usize;
const MAX_SPARSE_DIMENSION: usize = 1 << 28;

/// `f32` or `f64`.
pub(super) trait Float:
    Copy + Send + Sync + PartialOrd + Into<f64> + Sub<Output = Self> + Add<Output = Self>
{
}
impl Float for f32 {}
impl Float for f64 {}

/// The numbers that one parallel task checks.
const NUMBERS_PER_TASK: usize = 1 << 19;

pub(super) fn check_count(len: usize) -> Result<(), Error> {
    match len {
        0 => Err(Error::NoPoints),
        1..=MAX_POINTS => Ok(()),
        _ => Err(Error::TooManyPoints { points: len, limit: MAX_POINTS }),
    }
}

pub(super) fn count_rows(numbers: usize, dimension: usize) -> Result<usize, Error> {
    if dimension == 0 || numbers == 0 {
        return Err(Error::NoPoints);
    }
    if !numbers.is_multiple_of(dimension) {
        return Err(Error::Dimension { what: "last point", expected: dimension, found: numbers % dimension });
    }
    check_count(numbers / dimension).map(|()| numbers / dimension)
}

/// Returns the number of rows, and the sides of the box around them.
pub(super) fn check_dense<T: Float>(values: &[T], dimension: usize) -> Result<(usize, Vec<f64>), Error> {
    let len = count_rows(values.len(), dimension)?;
    let (sides, largest) = sides(values, dimension);
    let is_sound = in_range(largest) && sides.iter().all(|side| side.is_finite());
    match values.iter().take_while(|_| !is_sound).position(|&value| !in_range(value.into())) {
        Some(at) => Err(Error::Coordinate {
            what: "point",
            row: at / dimension,
            column: at % dimension,
            value: values[at].into(),
        }),
        None => Ok((len, sides)),
    }
}

pub(super) fn check_sparse(Sparse { offsets, axes, values }: &Sparse, dimension: usize) -> Result<(), Error> {
    Error::check_length("sparse matrix's list of axes", values.len(), axes.len())?;
    let fault = |fault| Err(Error::Sparse { fault });
    if offsets[0] != 0 || offsets[offsets.len() - 1] != values.len() || !offsets.is_sorted() {
        return fault("the offsets of its rows must ascend from 0 to the number of values");
    } else if dimension > MAX_SPARSE_DIMENSION {
        return fault("it has more than 2^28 columns, and centres are dense");
    }
    for (row, ends) in offsets.windows(2).enumerate() {
        let (axes, values) = (&axes[ends[0]..ends[1]], &values[ends[0]..ends[1]]);
        if !axes.is_sorted_by(|a, b| a < b) || axes.last().is_some_and(|&axis| axis as usize >= dimension) {
            return fault("the axes of each row must ascend, without repeats, and be less than the dimension");
        } else if let Some(at) = values.iter().position(|value| !in_range(*value)) {
            return Err(Error::Coordinate { what: "point", row, column: axes[at] as usize, value: values[at] });
        }
    }
    Ok(())
}

/// Whether `value` is a number no larger than [`MAX_MAGNITUDE`].
pub(crate) fn in_range(value: f64) -> bool {
    value.abs() <= MAX_MAGNITUDE
}

/// Checks the dimension and the coordinates of a list of centres.
pub(crate) fn check_rows(what: &'static str, rows: &[Vec<f64>], dimension: usize) -> Result<(), Error> {
    for (row, values) in rows.iter().enumerate() {
        Error::check_dimension(what, dimension, values.len())?;
        if let Some(column) = values.iter().position(|value| !in_range(*value)) {
            return Err(Error::Coordinate { what, row, column, value: values[column] });
        }
    }
    Ok(())
}

/// The length of each side of the box around dense rows. A side is NaN or infinite if a coordinate on its axis is.
/// The second result is the largest magnitude.
fn sides<T: Float>(values: &[T], dimension: usize) -> (Vec<f64>, f64) {
    let part = |rows: &[T]| {
        let first = &rows[..dimension];
        // x − x is 0 for a finite x, and otherwise NaN.
        #[expect(clippy::eq_op, reason = "it tests for finite numbers")]
        let poison = |value: T| value - value;
        let (mut low, mut high, mut bad) =
            (first.to_vec(), first.to_vec(), Vec::from_iter(first.iter().map(|&it| poison(it))));
        with_simd!(simd::arch(), |_simd| {
            for row in rows.chunks_exact(dimension) {
                for (((&value, low), high), bad) in row.iter().zip(&mut low).zip(&mut high).zip(&mut bad) {
                    *low = if value < *low { value } else { *low };
                    *high = if value > *high { value } else { *high };
                    *bad = *bad + poison(value);
                }
            }
        });
        (low, high, bad)
    };
    let parts: Vec<_> = values.par_chunks(dimension * (NUMBERS_PER_TASK / dimension).max(64)).map(part).collect();
    let mut largest = 0.0_f64;
    let side = |axis: usize| {
        let low = parts.iter().map(|part| part.0[axis].into()).fold(f64::INFINITY, f64::min);
        let high = parts.iter().map(|part| part.1[axis].into()).fold(f64::NEG_INFINITY, f64::max);
        largest = largest.max(low.abs()).max(high.abs());
        high - low + parts.iter().map(|part| part.2[axis].into()).sum::<f64>()
    };
    ((0..dimension).map(side).collect(), largest)
}

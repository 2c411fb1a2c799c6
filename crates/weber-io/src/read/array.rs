//! Takes a NumPy array of vectors as it is, so that single precision stays single.

use weber::{MAX_MAGNITUDE, Points};
use weber_formats::Notes;
use weber_formats::array::{Array, Values};

use super::{Dataset, ReadOptions};
use crate::Error;

/// Fewer columns may be longitude and latitude, or have a weight among them, so they get the warnings of a table.
const MIN_COLUMNS: usize = 8;

/// Whether every column is a coordinate, and every row is valid. Other arrays are read as tables are.
pub(super) fn is_plain(array: &Array, options: &ReadOptions) -> bool {
    fn is_valid<T: Copy + Into<f64>>(values: &[T], width: usize, needs_directions: bool) -> bool {
        values.chunks_exact(width).all(|row| {
            let is_finite = row.iter().fold(true, |all, &value| all & (value.into().abs() <= MAX_MAGNITUDE));
            is_finite && (!needs_directions || row.iter().any(|&value| value.into() != 0.0))
        })
    }
    let (width, named) = (array.names.len(), [&options.weight, &options.latitude, &options.longitude, &options.names]);
    width >= MIN_COLUMNS
        && options.columns.is_empty()
        && named.iter().all(|name| name.is_none())
        && !(options.geographic || options.for_costs || options.extends())
        && match &array.values {
            Values::Single(values) => is_valid(values, width, options.for_cosine),
            Values::Double(values) => is_valid(values, width, options.for_cosine),
        }
}

pub(super) fn dataset(
    Array { name, names, values }: Array,
    options: &ReadOptions,
    notes: Notes,
) -> Result<Dataset, Error> {
    let points = match values {
        Values::Single(values) => Points::from_f32_rows(values, names.len())?,
        Values::Double(values) => Points::from_f64_rows(values, names.len())?,
    };
    Ok(Dataset { source: name, columns: names, notes, reading: options.flags(), ..Dataset::new(points)? })
}

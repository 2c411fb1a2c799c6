//! Access to points one row at a time.

use super::row::{Row, Values};

/// A matrix in compressed sparse row form. The axes of each row ascend.
#[derive(Clone, Debug)]
pub(crate) struct Sparse {
    /// Where each row begins, and where the last one ends.
    pub(crate) offsets: Vec<usize>,
    pub(crate) axes: Vec<u32>,
    pub(crate) values: Vec<f64>,
}

/// All the coordinates of some points, row after row.
#[derive(Clone, Copy)]
pub(crate) enum Stored<'a> {
    Single(&'a [f32]),
    Double(&'a [f64]),
    Sparse(&'a Sparse),
}

/// A view of points by row.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    pub(crate) stored: Stored<'a>,
    pub(crate) len: usize,
    pub(crate) dimension: usize,
    /// What each row is multiplied by, if the points are directions.
    pub(crate) scales: Option<&'a [f64]>,
}

impl<'a> Table<'a> {
    #[inline(always)]
    pub(crate) fn row(&self, index: usize) -> Row<'a> {
        let n = self.dimension;
        let values = match self.stored {
            Stored::Single(all) => Values::Single(&all[index * n..][..n]),
            Stored::Double(all) => Values::Double(&all[index * n..][..n]),
            Stored::Sparse(Sparse { offsets, axes, values }) => {
                let entries = offsets[index]..offsets[index + 1];
                Values::Sparse(&axes[entries.clone()], &values[entries])
            }
        };
        Row { values, scale: self.scales.map_or(1.0, |scales| scales[index]) }
    }
}

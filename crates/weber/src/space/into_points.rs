//! Conversions of common containers to [`Points`].

use faer::{Mat, MatRef};

use super::points::{Points, transpose};
use crate::Error;

/// Anything that holds points, one to a row: slices, arrays and vectors of rows, faer matrices, or [`Points`].
pub trait IntoPoints {
    /// Checks the points and stores them by column.
    fn into_points(self) -> Result<Points, Error>;
}

impl IntoPoints for Points {
    fn into_points(self) -> Result<Points, Error> {
        Ok(self)
    }
}

impl IntoPoints for &Points {
    fn into_points(self) -> Result<Points, Error> {
        Ok(self.clone())
    }
}

impl<R: AsRef<[f64]>> IntoPoints for &[R] {
    fn into_points(self) -> Result<Points, Error> {
        transpose(self.iter().map(R::as_ref), self.first().map_or(0, |row| row.as_ref().len()))
    }
}

macro_rules! through_slice {
    ($([$($generics:tt)*] $rows:ty),*) => {$(
        impl<R: AsRef<[f64]>, $($generics)*> IntoPoints for $rows {
            fn into_points(self) -> Result<Points, Error> {
                self.as_slice().into_points()
            }
        }
    )*};
}
through_slice!([] Vec<R>, [] &Vec<R>, [const M: usize] [R; M], [const M: usize] &[R; M]);

impl IntoPoints for MatRef<'_, f64> {
    fn into_points(self) -> Result<Points, Error> {
        Points::from_columns(self.col_iter().map(|column| column.iter().copied().collect()).collect())
    }
}

impl IntoPoints for &Mat<f64> {
    fn into_points(self) -> Result<Points, Error> {
        self.as_ref().into_points()
    }
}

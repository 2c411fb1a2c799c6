//! Passes NumPy arrays in and out, through the buffer protocol.

use bytemuck::NoUninit;
use pyo3::buffer::{Element, PyBuffer, ReadOnlyCell};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use weber::Points;

use crate::error::{Error, Result};
use crate::runtime::on_threads;

/// Points as `_convert.points` gives them.
#[derive(FromPyObject)]
pub(crate) enum PointsInput {
    /// Rows that are read in place. Nobody may write to them while the points exist.
    Single {
        #[pyo3(item)]
        float32_rows: PyBuffer<f32>,
    },
    Double {
        #[pyo3(item)]
        float64_rows: PyBuffer<f64>,
    },
    #[pyo3(from_item_all)]
    Sparse { offsets: PyBuffer<u64>, axes: PyBuffer<u32>, values: PyBuffer<f64>, dimension: usize },
    /// A matrix whose columns are copied.
    Columns(PyBuffer<f64>),
}

impl PointsInput {
    /// Checks the points on this many threads.
    pub(crate) fn read(self, py: Python<'_>, threads: Option<usize>) -> Result<Points> {
        let check = |check: Box<dyn FnOnce() -> std::result::Result<Points, weber::Error> + Send>| {
            py.allow_threads(|| on_threads(threads, || Ok(check()?)))
        };
        match self {
            Self::Single { float32_rows } => {
                let (rows, width) = Borrowed::new(float32_rows)?;
                check(Box::new(move || Points::from_f32_rows(rows, width)))
            }
            Self::Double { float64_rows } => {
                let (rows, width) = Borrowed::new(float64_rows)?;
                check(Box::new(move || Points::from_f64_rows(rows, width)))
            }
            Self::Sparse { offsets, axes, values, dimension } => {
                let offsets = offsets.to_vec(py)?.into_iter().map(|offset| offset as usize).collect();
                Ok(Points::from_sparse_rows(offsets, axes.to_vec(py)?, values.to_vec(py)?, dimension)?)
            }
            Self::Columns(matrix) => Ok(Points::from_columns(columns(py, &matrix)?)?),
        }
    }
}

/// The numbers of a matrix that is contiguous by row and not empty.
struct Borrowed<T>(PyBuffer<T>);

impl<T: Element> Borrowed<T> {
    /// The matrix, and the length of its rows.
    fn new(buffer: PyBuffer<T>) -> Result<(Self, usize)> {
        match *buffer.shape() {
            [0, _] | [_, 0] => Err(weber::Error::NoPoints.into()),
            [_, width] if buffer.is_c_contiguous() => Ok((Self(buffer), width)),
            _ => Err(Error::value("the points are not a contiguous matrix")),
        }
    }
}

impl<T: Element> AsRef<[T]> for Borrowed<T> {
    #[expect(unsafe_code, reason = "pyo3 lends a buffer only to the thread that holds the GIL")]
    fn as_ref(&self) -> &[T] {
        // SAFETY: pyo3 checked the type and the alignment, and `new` that the items are contiguous. The exporter keeps
        // them in place until the buffer is dropped. They are not written meanwhile: the package lends either its own
        // copy, or the caller's array for the length of one call.
        unsafe { std::slice::from_raw_parts(self.0.buf_ptr().cast(), self.0.item_count()) }
    }
}

/// A copy of a NumPy matrix, in row-major order.
pub(crate) struct Matrix {
    pub(crate) width: usize,
    pub(crate) values: Vec<f64>,
}

impl Matrix {
    pub(crate) fn rows(&self) -> Vec<Vec<f64>> {
        self.values.chunks(self.width.max(1)).map(<[f64]>::to_vec).collect()
    }
}

impl FromPyObject<'_> for Matrix {
    fn extract_bound(array: &Bound<'_, PyAny>) -> PyResult<Self> {
        let buffer: PyBuffer<f64> = array.extract()?;
        Ok(Self { width: buffer.shape().last().copied().unwrap_or(0), values: buffer.to_vec(array.py())? })
    }
}

/// Copies the columns of a contiguous matrix, which may be in row-major or column-major order.
fn columns(py: Python<'_>, matrix: &PyBuffer<f64>) -> Result<Vec<Vec<f64>>> {
    let &[len, width] = matrix.shape() else { return Err(Error::value("the points are not a matrix")) };
    if len == 0 || width == 0 {
        return Err(weber::Error::NoPoints.into());
    }
    if let Some(cells) = matrix.as_fortran_slice(py) {
        return Ok(cells.chunks_exact(len).map(|column| column.iter().map(ReadOnlyCell::get).collect()).collect());
    }
    let cells = matrix.as_slice(py).ok_or_else(|| Error::value("the points are not contiguous"))?;
    let mut columns: Vec<Vec<f64>> = (0..width).map(|_| Vec::with_capacity(len)).collect();
    // A block of rows stays in the cache while each of its columns is taken out.
    for block in cells.chunks(256 * width) {
        for (axis, column) in columns.iter_mut().enumerate() {
            column.extend(block.chunks_exact(width).map(|row| row[axis].get()));
        }
    }
    Ok(columns)
}

/// A copy for `numpy.frombuffer`.
pub(crate) fn bytes<'py>(py: Python<'py>, values: &[impl NoUninit]) -> Bound<'py, PyByteArray> {
    PyByteArray::new(py, bytemuck::cast_slice(values))
}

/// Like [`bytes`], but with a value for each row of the input. Rows that were skipped get `absent`.
pub(crate) fn by_row<'py, T: NoUninit>(
    py: Python<'py>,
    dataset: &weber_io::Dataset,
    values: &[T],
    absent: T,
) -> Bound<'py, PyByteArray> {
    if dataset.input_rows() == values.len() {
        return bytes(py, values);
    }
    bytes(py, &Vec::from_iter(dataset.by_row().map(|point| point.map_or(absent, |point| values[point]))))
}

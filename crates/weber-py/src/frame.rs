//! Adapts a `weber._table.Table` to the reader's `Frame`. Each column is fetched from Python only when it is needed.

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyList, PyString};
use weber_io::{Column, Crs, Fault, Frame, Geometry, Shape};

pub(crate) struct Table {
    pub(crate) name: String,
    names: Vec<String>,
    index_names: Vec<String>,
    has_spherical_edges: bool,
    rows: usize,
    /// Whether a geometry without a reference system is in degrees.
    degrees: Option<bool>,
    object: Py<PyAny>,
}

impl FromPyObject<'_> for Table {
    fn extract_bound(table: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self {
            name: table.getattr("name")?.extract()?,
            names: table.getattr("names")?.extract()?,
            index_names: table.getattr("index_names")?.extract()?,
            has_spherical_edges: table.getattr("has_spherical_edges")?.extract()?,
            rows: table.getattr("rows")?.extract()?,
            degrees: table.getattr("degrees")?.extract()?,
            object: table.clone().unbind(),
        })
    }
}

#[derive(FromPyObject)]
enum Shapes {
    Points(PyBuffer<f64>),
    Encoded(Vec<Option<Encoded>>),
}

#[derive(FromPyObject)]
enum Encoded {
    Text(PyBackedStr),
    Binary(PyBackedBytes),
}

impl Frame for Table {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn index_names(&self) -> &[String] {
        &self.index_names
    }

    fn has_spherical_edges(&self) -> bool {
        self.has_spherical_edges
    }

    fn rows(&self) -> usize {
        self.rows
    }

    fn column(&self, index: usize, rows: usize) -> Result<Column, Fault> {
        let fetch = |py: Python<'_>| {
            let cells = self.object.bind(py).call_method1("cells", (index, rows))?;
            let Ok(list) = cells.downcast::<PyList>() else {
                return Ok(cells.extract::<PyBuffer<f64>>()?.to_vec(py)?.into());
            };
            let mut column = Column::default();
            for cell in list {
                match cell.downcast::<PyString>() {
                    Ok(text) => column.push_text(&text.to_string_lossy()),
                    Err(_) => column.push_number(cell.extract::<Option<f64>>()?.unwrap_or(f64::NAN)),
                }
            }
            Ok(column)
        };
        let part = || self.names.get(index).map_or("the index".into(), |name| format!("the column {name:?}"));
        Python::with_gil(fetch).map_err(|error| unreadable(part(), error))
    }

    fn geometry(&self) -> Result<Option<Geometry>, Fault> {
        let unreadable = |error| unreadable("the geometry".into(), error);
        let fetch =
            |py: Python<'_>| self.object.bind(py).call_method0("shapes")?.extract::<Option<(Shapes, Option<String>)>>();
        let Some((shapes, system)) = Python::with_gil(fetch).map_err(unreadable)? else { return Ok(None) };
        let shape = |encoded: Option<Encoded>| match encoded {
            None => Ok(Shape::default()),
            Some(Encoded::Binary(bytes)) => Shape::from_wkb(&bytes),
            Some(Encoded::Text(text)) => {
                Ok(Shape::from_cell(&text).ok_or(Fault::Geometry { found: "text", expected: "geometries" })??.0)
            }
        };
        let shapes = match shapes {
            Shapes::Encoded(all) => all.into_iter().map(shape).collect::<Result<_, _>>()?,
            Shapes::Points(buffer) => {
                let numbers = Python::with_gil(|py| buffer.to_vec(py)).map_err(unreadable)?;
                numbers.as_chunks().0.iter().map(|&[x, y]| Shape::point(x, y)).collect()
            }
        };
        let system = system.and_then(|text| text.parse().ok()).or(self.degrees.map(Crs::presumed));
        Ok(Some(Geometry { shapes, system }))
    }
}

fn unreadable(part: String, error: PyErr) -> Fault {
    Fault::Invalid { part, cause: error.to_string() }
}

//! Gazetteers and joined tables, which are read once and serve the demand and every list of sites.

use pyo3::prelude::*;
use weber_io::{Gazetteer, JoinTable, ReadOptions, Source, read_join, read_places};

use crate::error::Result;
use crate::runtime::on_threads;
use crate::source::Input;

/// The columns that `_lookups.read` passes on.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Columns {
    place: Vec<String>,
    sum_by: Vec<String>,
    id: Option<String>,
    site_id: Option<String>,
}

#[pyclass(frozen, module = "weber._native")]
pub(crate) struct Lookups {
    places: Vec<Gazetteer>,
    joins: Vec<JoinTable>,
    columns: Columns,
}

#[pymethods]
impl Lookups {
    #[new]
    fn new(py: Python<'_>, places: Vec<Input>, joins: Vec<Input>, columns: Columns) -> Result<Self> {
        let options = ReadOptions::new();
        let read = || {
            let places = places.into_iter().map(|it| Ok(read_places(Source::from(it), &options)?));
            let joins = joins.into_iter().map(|it| Ok(read_join(Source::from(it), &options)?));
            Ok(Self { places: places.collect::<Result<_>>()?, joins: joins.collect::<Result<_>>()?, columns })
        };
        py.allow_threads(|| on_threads(None, read))
    }
}

/// `options` with the `lookups`, if there are any.
pub(crate) fn with_lookups(options: &ReadOptions, lookups: Option<&Py<Lookups>>) -> ReadOptions {
    let Some(Lookups { places, joins, columns }) = lookups.map(Py::get) else { return options.clone() };
    let options = options.clone().place(&columns.place).sum_by(&columns.sum_by);
    let options =
        places.iter().cloned().fold(joins.iter().cloned().fold(options, ReadOptions::join), ReadOptions::places);
    columns.site_id.iter().fold(columns.id.iter().fold(options, ReadOptions::id), ReadOptions::site_id)
}

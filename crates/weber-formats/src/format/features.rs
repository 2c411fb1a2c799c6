//! Collects features into a frame. Each feature may have different attributes.

use std::collections::HashMap;
use std::sync::Arc;

use crate::fault::excerpt;
use crate::frame::{Cell, Column, MemoryFrame, NamedFrame};
use crate::geometry::{Geometry, Shape};
use crate::limits::{COLUMNS, Limit};
use crate::system::Crs;
use crate::{Fault, Place};

/// The features collected so far.
pub(super) struct Features {
    format: &'static str,
    limit: Limit,
    indices: HashMap<String, usize>,
    names: Vec<String>,
    columns: Vec<Column>,
    index: Column,
    shapes: Vec<Shape>,
    places: Vec<Place>,
}

impl Features {
    /// `limit` bounds the size of the table in bytes, including its empty cells.
    pub(super) fn new(format: &'static str, limit: Limit) -> Self {
        let (indices, names, columns, index, shapes, places) = Default::default();
        Self { format, limit, indices, names, columns, index, shapes, places }
    }

    /// Starts a feature. `number` is its position in the file, counted from 1.
    pub(super) fn start(&mut self, number: usize, shape: Shape) {
        self.shapes.push(shape);
        self.places.push(Place::Feature(number));
    }

    /// Sets an attribute of the current feature.
    pub(super) fn set(&mut self, name: &str, cell: Cell) -> Result<(), Fault> {
        let index = self.indices.get(name).copied().unwrap_or_else(|| {
            self.indices.insert(name.into(), self.names.len());
            self.names.push(name.into());
            self.columns.push(Column::default());
            self.names.len() - 1
        });
        COLUMNS.check(self.names.len())?;
        self.limit.check(size_of::<f64>() * self.names.len() * self.shapes.len())?;
        let column = &mut self.columns[index];
        if column.len() == self.shapes.len() {
            return Err(Fault::syntax(self.format, format_args!("the property {:?} is given twice", excerpt(name))));
        }
        (column.len() + 1..self.shapes.len()).for_each(|_| column.push_empty());
        column.push(cell);
        Ok(())
    }

    /// Gives the current feature its label in the frame's index.
    pub(super) fn label(&mut self, cell: Cell) {
        self.index.push(cell);
    }

    pub(super) fn finish(mut self, name: &str, system: Crs) -> NamedFrame {
        for column in &mut self.columns {
            (column.len()..self.shapes.len()).for_each(|_| column.push_empty());
        }
        let index = Vec::from_iter((self.index.len() == self.shapes.len()).then_some(self.index));
        let geometry = Geometry { shapes: self.shapes, system: Some(system) };
        let frame = MemoryFrame::new(self.names, self.columns)
            .with_index(index)
            .with_places(self.places)
            .with_geometry(geometry);
        NamedFrame { name: name.into(), frame: Arc::new(frame) }
    }
}

/// Parses a number that a file stores as digits. A long identifier remains text, because a float would lose digits.
pub(super) fn stored_number(text: &str) -> Cell<'_> {
    match fast_float2::parse::<f64, _>(text) {
        Ok(number) if number.abs() < 9e15 || text.contains(['.', 'e', 'E']) => Cell::Number(number),
        Ok(number) if number.is_nan() => Cell::Empty,
        _ if text.is_empty() => Cell::Empty,
        _ => Cell::Text(text),
    }
}

/// A label of an index in a format that writes all labels as text. Only the plain spelling of an integer is a number.
pub(super) fn index_label(text: &str) -> Cell<'_> {
    if text.parse::<i64>().is_ok_and(|number| number.to_string() == text) {
        stored_number(text)
    } else {
        Cell::Text(text)
    }
}

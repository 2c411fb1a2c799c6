//! Tables whose columns have names and whose cells have types: data frames, Parquet files and GIS layers.

use std::sync::Arc;

use crate::geometry::Geometry;
use crate::{Fault, Place};

/// A table that provides one column at a time, so that unused columns need not be read.
pub trait Frame: Send + Sync {
    /// The names of the columns, excluding any geometry or index.
    fn names(&self) -> &[String];

    /// The names of the levels of an index, such as that of pandas. They are read as the columns that follow the last
    /// of [`names`](Self::names). A level without a name is called `index`, or `level_0` and so on if there are
    /// several. A level that has the name of a column is that column.
    fn index_names(&self) -> &[String] {
        &[]
    }

    /// The number of rows.
    fn rows(&self) -> usize;

    /// The first `rows` cells of a column. Readers request a few hundred cells of every column, and all cells of the
    /// columns that they use.
    fn column(&self, index: usize, rows: usize) -> Result<Column, Fault>;

    /// The shape of each row, if this is a layer.
    fn geometry(&self) -> Result<Option<Geometry>, Fault> {
        Ok(None)
    }

    /// Whether the edges of the shapes are declared to be the shortest paths on the Earth.
    fn has_spherical_edges(&self) -> bool {
        false
    }

    /// The location of a row, for messages.
    fn place(&self, row: usize) -> Place {
        Place::Row(row + 1)
    }
}

/// What pandas calls an unnamed level of an index that has `count` levels.
pub(crate) fn unnamed_level(level: usize, count: usize) -> String {
    if count == 1 { "index".into() } else { format!("level_{level}") }
}

/// Whether `name` is one that [`unnamed_level`] gives.
pub(crate) fn is_unnamed_level(name: &str) -> bool {
    name == "index" || name.strip_prefix("level_").is_some_and(|number| number.parse::<usize>().is_ok())
}

/// A frame with its name for messages.
#[derive(Clone)]
pub struct NamedFrame {
    /// The name in messages.
    pub name: String,
    /// The frame itself.
    pub frame: Arc<dyn Frame>,
}

/// The content of one cell of a [`Column`]. Dates and long identifiers are text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    /// No value.
    Empty,
    /// A value that the format stored as a number.
    Number(f64),
    /// Text, which is parsed like a cell of a text table.
    Text(&'a str),
}

impl<'a> Cell<'a> {
    /// The text, if this is a text cell.
    #[inline]
    pub fn text(self) -> Option<&'a str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The value, if it is stored as a number.
    #[inline]
    pub fn number(self) -> Option<f64> {
        if let Self::Number(value) = self { Some(value) } else { None }
    }
}

/// A column of cells. If it has only numbers or only text, it allocates nothing for the other kind.
#[derive(Clone, Debug, Default)]
pub struct Column {
    len: usize,
    /// NaN where a cell has no number. May be shorter than `len`.
    numbers: Vec<f64>,
    /// Empty where a cell has no text. May be shorter than `len`.
    texts: Names,
}

impl Column {
    /// Adds a number. NaN is an empty cell.
    #[inline]
    pub fn push_number(&mut self, value: f64) {
        self.numbers.resize(self.len, f64::NAN);
        self.numbers.push(value);
        self.len += 1;
    }

    /// Adds text.
    #[inline]
    pub fn push_text(&mut self, text: &str) {
        self.texts.pad(self.len);
        self.texts.push(text);
        self.len += 1;
    }

    /// Adds a cell without a value.
    #[inline]
    pub fn push_empty(&mut self) {
        self.len += 1;
    }

    /// Adds any cell.
    #[inline]
    pub fn push(&mut self, cell: Cell) {
        match cell {
            Cell::Empty => self.push_empty(),
            Cell::Number(value) => self.push_number(value),
            Cell::Text(text) => self.push_text(text),
        }
    }

    /// Adds the cells of `later`.
    pub fn append(&mut self, later: Self) {
        if self.len == 0 {
            *self = later;
            return;
        }
        if !later.numbers.is_empty() {
            self.numbers.resize(self.len, f64::NAN);
            self.numbers.extend(later.numbers);
        }
        if !later.texts.is_empty() {
            self.texts.pad(self.len);
            self.texts.append(&later.texts);
        }
        self.len += later.len;
    }

    /// The number of cells.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no cells.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The cell in `row`. Rows past the end are empty.
    #[inline]
    pub fn cell(&self, row: usize) -> Cell<'_> {
        match self.numbers.get(row) {
            Some(value) if !value.is_nan() => Cell::Number(*value),
            _ => self.texts.get(row).map_or(Cell::Empty, Cell::Text),
        }
    }

    /// The first `rows` numbers, with NaN for empty cells. If the column has text, it is returned unchanged as the
    /// error.
    pub(crate) fn into_numbers(mut self, rows: usize) -> Result<Vec<f64>, Self> {
        if !self.texts.is_empty() {
            return Err(self);
        }
        self.numbers.resize(rows, f64::NAN);
        Ok(self.numbers)
    }

    /// The first `rows` cells as names.
    pub(crate) fn into_names(mut self, rows: usize) -> Names {
        if self.numbers.is_empty() && self.len <= rows {
            self.texts.pad(rows);
            return self.texts;
        }
        let mut names = Names::default();
        (0..rows).for_each(|row| match self.cell(row) {
            Cell::Number(value) => names.push(&value.to_string()),
            cell => names.push(cell.text().unwrap_or("")),
        });
        names
    }
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && (0..self.len).all(|row| self.cell(row) == other.cell(row))
    }
}

impl From<Vec<f64>> for Column {
    fn from(numbers: Vec<f64>) -> Self {
        Self { len: numbers.len(), numbers, texts: Names::default() }
    }
}

/// A frame that is held entirely in memory.
#[derive(Clone, Debug, Default)]
pub struct MemoryFrame {
    names: Vec<String>,
    index_names: Vec<String>,
    /// The columns, and then the levels of the index.
    columns: Vec<Column>,
    places: Vec<Place>,
    geometry: Option<Geometry>,
}

impl MemoryFrame {
    /// A frame with these columns. Shorter columns are padded with empty cells.
    pub fn new(names: Vec<String>, columns: Vec<Column>) -> Self {
        Self { names, columns, ..Self::default() }
    }

    /// Gives the frame an index with these unnamed levels, unless a column has the name that one of them would get.
    pub(crate) fn with_index(mut self, levels: Vec<Column>) -> Self {
        let names = Vec::from_iter((0..levels.len()).map(|level| unnamed_level(level, levels.len())));
        if !names.iter().any(|name| self.names.contains(name)) {
            self.index_names = names;
            self.columns.extend(levels);
        }
        self
    }

    /// Declares that the column `index`, if there is one, is the frame's index.
    pub(crate) fn indexed_by_column(mut self) -> Self {
        if let Some(at) = self.names.iter().position(|name| name == "index") {
            self.index_names.push("index".into());
            self.columns.push(self.columns[at].clone());
        }
        self
    }

    /// Gives each row a shape.
    pub fn with_geometry(self, geometry: Geometry) -> Self {
        Self { geometry: Some(geometry), ..self }
    }

    /// Sets the location of each row in its file.
    pub fn with_places(self, places: Vec<Place>) -> Self {
        Self { places, ..self }
    }
}

impl Frame for MemoryFrame {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn index_names(&self) -> &[String] {
        &self.index_names
    }

    fn rows(&self) -> usize {
        let shapes = self.geometry.as_ref().map_or(0, |geometry| geometry.shapes.len());
        self.columns.iter().map(Column::len).fold(self.places.len().max(shapes), usize::max)
    }

    fn geometry(&self) -> Result<Option<Geometry>, Fault> {
        Ok(self.geometry.clone())
    }

    fn column(&self, index: usize, rows: usize) -> Result<Column, Fault> {
        let Some(whole) = self.columns.get(index) else { return Ok(Column::default()) };
        if rows >= whole.len {
            return Ok(whole.clone());
        }
        let mut head = Column::default();
        (0..rows).for_each(|row| head.push(whole.cell(row)));
        Ok(head)
    }

    fn place(&self, row: usize) -> Place {
        self.places.get(row).copied().unwrap_or(Place::Row(row + 1))
    }
}

/// Many short names in one allocation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    /// Adds a name.
    #[inline]
    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    /// Adds empty names until there are `len`.
    fn pad(&mut self, len: usize) {
        self.ends.resize(len, self.text.len());
    }

    /// The number of names, including empty ones.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn append(&mut self, later: &Self) {
        self.ends.extend(later.ends.iter().map(|end| self.text.len() + end));
        self.text.push_str(&later.text);
    }

    /// Whether every name is empty.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Every name, including empty ones.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|row| self.get(row).unwrap_or(""))
    }

    /// The name in `row`, or `None` if it is empty.
    #[inline]
    pub fn get(&self, row: usize) -> Option<&str> {
        let end = *self.ends.get(row)?;
        let start = row.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        (start < end).then(|| &self.text[start..end])
    }
}

//! [`Rows`] for a frame. Only the columns in use are read in full.

use std::borrow::Cow;
use std::sync::Arc;

use crate::cell::Kind;
use crate::fault::excerpt;
use crate::frame::{Cell, Column, Frame, MemoryFrame, NamedFrame};
use crate::ids::Ids;
use crate::layer::locate;
use crate::limits::{COLUMNS, ROWS};
use crate::lines::trim;
use crate::rows::{ColumnReader, ColumnRoles, Preview, Quantity, Records, Rows, SAMPLE, Scan, typed};
use crate::vocabulary::is_total;
use crate::{Decimal, Error, Fault, Location, Notes, Options, Place, Role, Separator};

/// In a frame with more rows than this, only the name column is searched for a "total" label.
const FEW_ROWS: usize = 100_000;

pub(crate) struct FrameRows {
    /// Once the columns are loaded, it only gives the locations of the rows.
    frame: Arc<dyn Frame>,
    rows: usize,
    loaded: Option<Vec<Column>>,
    preview: Preview,
    is_part: bool,
}

impl FrameRows {
    /// The geometry of a layer becomes its first two columns.
    pub(crate) fn new(
        named_frame: NamedFrame,
        role: Role,
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let file = Location::new(&named_frame.name);
        let refuse = |fault| file.clone().reject(fault);
        let geometry = if role == Role::Costs { None } else { named_frame.frame.geometry().map_err(refuse)? };
        let ((NamedFrame { name, frame }, system), geometry) = match geometry {
            Some(geometry) => (locate(named_frame, geometry, role, options.skip_invalid, notes)?, vec![0, 1]),
            None => ((named_frame, None), Vec::new()),
        };
        ROWS.check(frame.rows()).and(COLUMNS.check(frame.names().len())).map_err(refuse)?;
        if frame.rows() == 0 {
            return Err(refuse(Fault::NoRows));
        }
        let names: Vec<String> = frame.names().iter().map(|name| trim(name).to_owned()).collect();
        let sample = (0..names.len()).map(|index| frame.column(index, frame.rows().min(SAMPLE)));
        let sample = sample.collect::<Result<_, _>>().map_err(refuse)?;
        Ok(Self {
            preview: Preview { geometry, system, ..Preview::new(&name, names, sample) },
            rows: frame.rows(),
            loaded: None,
            frame,
            is_part: options.is_part,
        })
    }

    fn column(&self, index: usize) -> Result<Cow<'_, Column>, Error> {
        match &self.loaded {
            Some(columns) => Ok(Cow::Borrowed(&columns[index])),
            None => self.frame.column(index, self.rows).map(Cow::Owned).map_err(|fault| self.whole().reject(fault)),
        }
    }

    /// Whether a column's first cells include a value that is stored as a number.
    fn is_typed(&self, index: usize) -> bool {
        let cells = &self.preview.sample[index];
        (0..cells.len()).any(|row| matches!(cells.cell(row), Cell::Number(_)))
    }

    /// The label of the last row, if it marks a row of totals. A feature with a position is never a total.
    fn total(&self, name: Option<(usize, &Column)>) -> Result<Option<String>, Error> {
        let (rows, preview) = (self.rows, &self.preview);
        if rows < 2 || self.is_part || (!preview.geometry.is_empty() && self.column(0)?.cell(rows - 1) != Cell::Empty) {
            return Ok(None);
        }
        // If other rows have the same word in this column, it is a category or a brand.
        let label = |cells: &Column| {
            let labelled = |row| cells.cell(row).text().filter(|text| is_total(text));
            labelled(rows - 1).filter(|_| (0..SAMPLE.min(rows - 1)).all(|row| labelled(row).is_none())).map(excerpt)
        };
        let mut found = name.and_then(|(_, cells)| label(cells));
        let others = (0..preview.names.len()).filter(|&at| at == 0 || preview.counts[at].texts > 0);
        for index in others.filter(|&at| rows <= FEW_ROWS && name.is_none_or(|name| name.0 != at)).take(8) {
            found = found.or(label(&*self.column(index)?));
        }
        Ok(found)
    }
}

impl Rows for FrameRows {
    fn preview(&self) -> &Preview {
        &self.preview
    }

    fn separator(&self) -> Option<Separator> {
        None
    }

    fn scan(&self, mut readers: Vec<ColumnReader>, roles: &ColumnRoles, notes: &mut Notes) -> Result<Scan, Error> {
        let names = roles.name.map(|index| self.column(index)).transpose()?;
        let total = self.total(roles.name.zip(names.as_deref()))?;
        let rows = self.rows - usize::from(total.is_some());
        if let Some(label) = &total {
            notes.warn(&self.location(rows), format_args!("left out {label:?} as a row of totals"));
        }
        let has_numbers = readers.iter().any(|it| it.quantity == Quantity::Coordinate && self.is_typed(it.column));
        for reader in &mut readers {
            let (index, counts) = (reader.column, self.preview.counts[reader.column]);
            let is_candidate = roles.tentative && reader.quantity == Quantity::Coordinate && !self.is_typed(index);
            if is_candidate && counts.is_numeric() && has_numbers {
                // Other columns are stored as numbers, so these digits were stored as text deliberately.
                reader.counts.count(Kind::Text);
            } else if is_candidate && counts.is_text() {
                take(reader, &self.preview.sample[index], rows.min(SAMPLE));
            } else {
                match self.column(index)?.into_owned().into_numbers(rows) {
                    Ok(numbers) => reader.take_all(numbers),
                    Err(cells) => take(reader, &cells, rows),
                }
            }
        }
        let names = names.map(|cells| cells.into_owned().into_names(rows)).unwrap_or_default();
        let key = |&index: &usize| {
            let (cells, mut ids) = (self.column(index)?, Ids::default());
            (0..rows).for_each(|row| ids.push(trim(&typed(cells.cell(row), Decimal::Point).0)));
            Ok(ids)
        };
        let keys = roles.keys.iter().map(key).collect::<Result<_, Error>>()?;
        Ok(Scan { rows, readers, names, keys, has_total: total.is_some() })
    }

    fn places(&self, rows: &[usize]) -> Vec<Place> {
        rows.iter().map(|&row| self.frame.place(row)).collect()
    }

    fn load(&mut self) -> Result<(), Error> {
        if self.loaded.is_none() {
            let columns = (0..self.preview.names.len()).map(|index| self.column(index).map(Cow::into_owned));
            self.loaded = Some(columns.collect::<Result<_, _>>()?);
            let places = (0..self.rows).map(|row| self.frame.place(row));
            let is_usual = places.clone().eq((1..=self.rows).map(Place::Row));
            let places = if is_usual { Vec::new() } else { places.collect() };
            self.frame = Arc::new(MemoryFrame::default().with_places(places));
        }
        Ok(())
    }

    fn records(&self, _: Decimal, _: bool) -> Records<'_> {
        let record = |row| self.loaded.iter().flatten().map(|column| typed(column.cell(row), Decimal::Point)).collect();
        Box::new((0..self.rows).map(record))
    }
}

fn take(reader: &mut ColumnReader, cells: &Column, rows: usize) {
    (0..rows).for_each(|row| reader.take_cell(cells.cell(row), row));
}

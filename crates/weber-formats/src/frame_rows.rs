//! [`Rows`] for a frame. Only the columns in use are read in full.

use std::sync::Arc;

use crate::cell::Kind;
use crate::fault::excerpt;
use crate::frame::{Cell, Column, Frame, NamedFrame};
use crate::layer::locate;
use crate::limits::{COLUMNS, ROWS};
use crate::lines::trim;
use crate::rows::{ColumnReader, ColumnRoles, Preview, Quantity, Rows, SAMPLE, Scan};
use crate::source_rows::{SourceRows, Storage};
use crate::vocabulary::is_total;
use crate::{Decimal, Error, Fault, Location, Notes, Options, Place, Role, Separator};

/// In a frame with more rows than this, only the name column is searched for a "total" label.
const FEW_ROWS: usize = 100_000;

pub(crate) struct FrameRows {
    frame: Arc<dyn Frame>,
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
            frame,
            is_part: options.is_part,
        })
    }

    fn column(&self, index: usize) -> Result<Column, Error> {
        self.frame.column(index, self.frame.rows()).map_err(|fault| self.whole().reject(fault))
    }

    /// Whether a column's first cells include a value that is stored as a number.
    fn is_typed(&self, index: usize) -> bool {
        let cells = &self.preview.sample[index];
        (0..cells.len()).any(|row| matches!(cells.cell(row), Cell::Number(_)))
    }

    /// The label of the last row, if it marks a row of totals. A feature with a position is never a total.
    fn total(&self, name: Option<(usize, &Column)>) -> Result<Option<String>, Error> {
        let (rows, preview) = (self.frame.rows(), &self.preview);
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
            found = found.or(label(&self.column(index)?));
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

    fn scan(&mut self, mut readers: Vec<ColumnReader>, roles: &ColumnRoles, notes: &mut Notes) -> Result<Scan, Error> {
        let names = roles.name.map(|index| self.column(index)).transpose()?;
        let total = self.total(roles.name.zip(names.as_ref()))?;
        let rows = self.frame.rows() - usize::from(total.is_some());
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
                match self.column(index)?.into_numbers(rows) {
                    Ok(numbers) => reader.take_all(numbers),
                    Err(cells) => take(reader, &cells, rows),
                }
            }
        }
        let names = names.map(|cells| cells.into_names(rows)).unwrap_or_default();
        Ok(Scan { readers, names, has_total: total.is_some() })
    }

    fn places(&self, rows: &[usize]) -> Vec<Place> {
        rows.iter().map(|&row| self.frame.place(row)).collect()
    }

    fn finish(self: Box<Self>, wanted: bool, _: Option<Decimal>) -> Result<Option<SourceRows>, Error> {
        let all = 0..self.preview.names.len();
        let keep = || {
            let columns = all.clone().map(|index| self.column(index)).collect::<Result<_, _>>()?;
            Ok(SourceRows::new(self.preview.labels(all), Storage::Columns { columns, rows: self.frame.rows() }, None))
        };
        wanted.then(keep).transpose()
    }
}

fn take(reader: &mut ColumnReader, cells: &Column, rows: usize) {
    for row in 0..rows {
        match cells.cell(row) {
            Cell::Number(value) => reader.take_stored(value, row),
            cell => reader.take(trim(cell.text().unwrap_or("")), row),
        }
    }
}

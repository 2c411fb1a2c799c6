//! [`Rows`] for a text table.

use std::sync::{Arc, OnceLock};

use super::layout::Layout;
use super::scan::{ChunkStart, NO_MEMORY, RaggedRow, ScanNotes, Scanner};
use super::settings::ScanSettings;
use super::streamed::StreamedLines;
use super::text::Table;
use crate::frame::{Column, MemoryFrame, NamedFrame};
use crate::limits::unpacked;
use crate::range::Address;
use crate::rows::{ColumnReader, ColumnRoles, Preview, Records, Rows, Scan, plain_number};
use crate::{Decimal, Error, Fault, Notes, Options, Place, Separator};

pub(crate) struct TextRows {
    table: Table,
    layout: Layout,
    preview: Preview,
    settings: ScanSettings,
    /// The irregularities and chunk offsets from a scan. Every scan finds the same ones.
    seen: OnceLock<ScanNotes>,
}

impl TextRows {
    pub(crate) fn new(
        table: Table,
        options: &Options,
        settings: ScanSettings,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let (layout, mut preview) =
            Layout::detect(&table, options, notes).map_err(|error| table.explain_by_formulas(error))?;
        preview.system = table.system.clone();
        Ok(Self { table, layout, preview, settings, seen: OnceLock::new() })
    }

    pub(crate) fn into_frame(self) -> Result<NamedFrame, Error> {
        let Self { table, layout, preview, .. } = self;
        let (mut columns, mut offsets) = (vec![Column::default(); preview.names.len()], Vec::new());
        let mut cursor = table.cursor(layout.data.start);
        while cursor.seek_record(layout.data.end) {
            let offset = cursor.at;
            let size = unpacked(table.text.len()).check(size_of::<usize>() * offsets.len() * columns.len());
            let cells = size.and_then(|()| cursor.record()).map_err(|fault| table.location(offset).reject(fault))?;
            columns.iter_mut().enumerate().for_each(|(at, column)| column.push_text(cells.get(at).map_or("", |it| it)));
            offsets.push(offset);
        }
        let frame = MemoryFrame::new(preview.names, columns).with_places(table.places_at(&offsets));
        Ok(NamedFrame { name: table.name, frame: Arc::new(frame) })
    }
}

impl Rows for TextRows {
    fn preview(&self) -> &Preview {
        &self.preview
    }

    fn separator(&self) -> Option<Separator> {
        (!self.table.is_typed()).then_some(self.table.separator)
    }

    fn scan(&self, readers: Vec<ColumnReader>, roles: &ColumnRoles, notes: &mut Notes) -> Result<Scan, Error> {
        let Self { table, layout, preview, settings, .. } = self;
        table.check_issues(&layout.data, roles.coordinates, roles.weight, notes)?;
        let scanner = Scanner::new(table, layout, preview.names.len(), readers, roles, *settings);
        let (scan, seen) = scanner.run().map_err(|(offset, fault)| match fault {
            NO_MEMORY => Error::out_of_memory(&table.name),
            fault => self.explain(table.location(offset).reject(fault)),
        })?;
        _ = self.seen.set(seen);
        Ok(scan)
    }

    fn places(&self, rows: &[usize]) -> Vec<Place> {
        let Self { table, layout, seen, .. } = self;
        let starts = seen.get().map_or(&[][..], |seen| &seen.starts);
        let offset = |&row: &usize| {
            let ChunkStart { row: first, offset } = starts[..starts.partition_point(|start| start.row <= row)]
                .last()
                .copied()
                .unwrap_or(ChunkStart { row: 0, offset: layout.data.start });
            let mut cursor = table.cursor(offset);
            cursor.seek_record(layout.data.end);
            for _ in first..row {
                _ = cursor.record();
                cursor.seek_record(layout.data.end);
            }
            cursor.at
        };
        table.places_at(&rows.iter().map(offset).collect::<Vec<_>>())
    }

    fn review(&self, readers: &[ColumnReader], notes: &mut Notes) {
        let (Self { table, layout, preview, .. }, Some(seen)) = (self, self.seen.get()) else { return };
        // If the last column is a number in use, a row of unusual width cannot have shifted unnoticed.
        let ends_in_number = readers.iter().any(|reader| reader.column + 1 == preview.names.len());
        if let Some(RaggedRow { offset, width: found }) = seen.ragged.filter(|_| !ends_in_number) {
            let text = format!(
                "the row has {found} cells where most have {}; check that no cell is shifted",
                layout.usual_width
            );
            notes.warn(&table.location(offset), text);
        }
        if layout.stated_rows.is_some_and(|rows| rows + 1 == seen.rows) {
            let text = "it has the number of rows below it, so it may hold counts and not data; if so, remove it, or \
                        write the file as one of OR-Library's";
            notes.warn(&table.location(layout.data.start), text);
        }
        if let Some(offset) = seen.multiline_cell.filter(|_| !table.is_typed()) {
            notes.warn(&table.location(offset), "a quoted cell runs over several lines; check that it hides no row");
        }
    }

    fn explain(&self, error: Error) -> Error {
        let Self { table, layout, .. } = self;
        match (&error, layout.counts) {
            (Error::Input { fault, .. }, Some(width))
                if matches!(**fault, Fault::RowWidth { .. } | Fault::EmptyCell) =>
            {
                let line = table.place(layout.data.start).number();
                let rest = Address { first_row: line + 1, ..table.address.clone().unwrap_or_default() };
                let rest = rest.of(usize::MAX, 0..=width - 1, false);
                let cause = format!(
                    "they are fewer than the cells of the next row; remove the line, or read the rest as {rest}, \
                     and choose its columns by number with --columns and --weight. If this is an instance of \
                     OR-Library, --format shows where its counts do not fit"
                );
                let part = "the line seems to hold counts, not data";
                table.location(layout.data.start).reject(Fault::invalid(part, cause))
            }
            _ => table.explain_by_formulas(error),
        }
    }

    fn records(&self, decimal: Decimal, with_numbers: bool) -> Records<'_> {
        let Self { table, layout, preview, .. } = self;
        let mut cursor = table.cursor(layout.data.start);
        Box::new(std::iter::from_fn(move || {
            let (mut cells, mut is_last) = (Vec::with_capacity(preview.names.len()), false);
            cursor.seek_record(layout.data.end).then_some(())?;
            while !is_last {
                let (is_quoted, cell);
                (is_quoted, (cell, is_last)) = (cursor.is_at_quote(), cursor.cell().ok()?);
                let number = match table.is_typed() {
                    true => cell.parse().ok().filter(|_| !is_quoted),
                    false => with_numbers.then(|| plain_number(&cell, decimal)).flatten(),
                };
                cells.push((cell, number));
            }
            cells.resize(preview.names.len(), ("".into(), None));
            Some(cells)
        }))
    }

    fn check_numbers(&self, column: usize) -> Result<(), Error> {
        self.table.check_calculated(&self.layout.data, column)
    }

    fn needs_whole_file(&self) -> bool {
        self.table.streamed.as_ref().is_some_and(StreamedLines::is_invalid)
    }
}

//! Reads a table that is to be joined. Its numbers are parsed here, under its own decimal mark.

use std::sync::Arc;

use weber_formats::extended::AddedColumn;
use weber_formats::frame::Column;
use weber_formats::ids::Ids;
use weber_formats::rows::{CellFault, ColumnReader, ColumnRoles, Quantity, Rows, resolve_marks, shown_mark};
use weber_formats::table::ScanSettings;
use weber_formats::vocabulary::{Topic, trips};
use weber_formats::{Decimal, Notes, Role, Separator};

use crate::Error;
use crate::read::join_table::{Columns, JoinTable};
use crate::read::open::open;
use crate::read::{ReadOptions, Source};

/// Reads a table in any format for [`ReadOptions::join`]. It needs a header and a column of ids.
///
/// Of the demand's `options`, only the encoding and the decimal mark apply, and only if the file itself does not
/// determine them.
pub fn read_join(source: impl Into<Source>, options: &ReadOptions) -> Result<JoinTable, Error> {
    let (options, mut notes) = (options.for_other_file().for_costs(true), Notes::default());
    let (content, _) = open(source.into(), Role::Facility, &options.for_formats(), &mut notes)?;
    let mut rows = content.into_rows(Role::Facility, &options.for_formats(), ScanSettings::DEFAULT, &mut notes)?;
    rows.load()?;
    let (preview, all) = (rows.preview(), Vec::from_iter(0..rows.preview().names.len()));
    let texts = rows.scan(Vec::new(), &ColumnRoles { keys: &all, ..ColumnRoles::default() }, &mut notes)?.keys;
    rows.review(&[], &mut notes);

    let is_numeric = Vec::from_iter(all.iter().map(|&column| preview.is_amount(column)));
    let readers = read_numbers(&*rows, all.iter().filter(|&&column| is_numeric[column]).map(|&column| (column, None)))?;
    let column = |(at, ids): (usize, &Ids)| {
        let numbers = is_numeric[at].then(|| numbers(&*rows, &readers, at, &options));
        let (values, fault) = match rows.check_numbers(at).and(numbers.transpose()) {
            Ok(values) => (values.unwrap_or_default(), None),
            Err(weber_formats::Error::Input { location, fault }) => (Vec::new(), Some((location, *fault))),
            Err(error) => return Err(error),
        };
        // Whole numbers stay text, so that a code keeps its zeros.
        let mut cells = Column::default();
        ids.iter().enumerate().for_each(|(row, text)| match values.get(row) {
            Some(value) if !value.is_nan() && text.contains(['.', ',']) => cells.push_number(*value),
            _ => cells.push_text(text),
        });
        Ok(AddedColumn {
            name: preview.label(at),
            source: preview.source.clone(),
            cells: Arc::new(cells),
            fault,
            fills: None,
        })
    };
    let columns = texts.iter().enumerate().map(column).collect::<Result<_, _>>()?;

    let is_free = |at: &usize| !preview.geometry.contains(at) && texts[*at].distinct != [""];
    let first = all.iter().copied().find(is_free);
    let first_text = all.iter().copied().find(|at| is_free(at) && !is_numeric[*at] && !texts[*at].has_repeats());
    let is_id = |name: &str| trips::names_ids(name) || Topic::of(name).is_code();
    let is_key = |at: usize| [first, first_text].contains(&Some(at)) || is_id(&preview.names[at]);
    let keys = texts.into_iter().enumerate().filter(|(at, _)| is_key(*at)).collect();
    Ok(JoinTable(Arc::new(Columns { source: preview.source.clone(), notes, columns, is_numeric, keys })))
}

/// Scans these columns, each under its decimal mark if that is known. A cell that is not a number gives NaN.
fn read_numbers(
    rows: &dyn Rows,
    columns: impl Iterator<Item = (usize, Option<Decimal>)>,
) -> Result<Vec<ColumnReader>, weber_formats::Error> {
    let readers = columns.map(|(column, mark)| ColumnReader::new(column, Quantity::Coordinate, mark, true));
    Ok(rows.scan(readers.collect(), &ColumnRoles::default(), &mut Notes::default())?.readers)
}

/// The values of one of the columns that the `readers` have scanned. It fails if its decimal mark is ambiguous.
fn numbers(
    rows: &dyn Rows,
    readers: &[ColumnReader],
    column: usize,
    options: &ReadOptions,
) -> Result<Vec<f64>, weber_formats::Error> {
    let (separator, fallback) = (rows.separator().unwrap_or(Separator::Comma), options.fallback_decimal);
    let at = readers.partition_point(|reader| reader.column < column);
    let usual = shown_mark(readers).or(fallback.map(crate::Decimal::internal));
    let marks = resolve_marks(&readers[at..=at], separator, usual).map_err(|CellFault { row, fault, .. }| {
        rows.location(row).column(rows.preview().describe(column)).reject(fault)
    })?;
    match marks.misread {
        true => Ok(read_numbers(rows, [(column, Some(marks.columns[0]))].into_iter())?.swap_remove(0).values),
        false => Ok(readers[at].values.clone()),
    }
}

//! Extracts a checked [`Dataset`] from a table. Every format goes through here, so all get the same rules and warnings.

mod errors;
mod finder;
mod label;
mod origin;
mod points;
mod recognize;
mod selection;
mod warnings;

use std::collections::HashSet;

use weber_formats::cell::Form;
use weber_formats::geometry::Shape;
use weber_formats::rows::{
    CellFault, ColumnReader, Preview, Quantity, Rows, Scan, first_fault, mixed_units, resolve_marks,
};
use weber_formats::table::NOT_STREAMED;
use weber_formats::{Decimal, Error, Notes, Role, Separator};

use super::dataset::{Dataset, Origin};
use super::{Crs, ReadOptions, SourceRows};
use crate::Fault;
use errors::{cell_error, no_coordinates};
use points::Extracted;

pub(super) use finder::Finder;
pub(super) use origin::{KILOMETERS_PER_DEGREE, arc};
pub(super) use selection::Selection;
pub(super) use warnings::no_position;

/// Reads the columns that `choose` selects.
pub(super) fn extract(
    rows: Box<dyn Rows>,
    role: Role,
    options: &ReadOptions,
    mut notes: Notes,
    choose: impl FnOnce(&Preview) -> Result<Selection, Fault>,
) -> Result<Dataset, crate::Error> {
    let selection = choose(rows.preview()).map_err(|fault| rows.explain(rows.whole().reject(fault)))?;
    let (scan, decimal) = scan(&*rows, &selection, role, options, &mut notes)?;
    rows.review(&scan.readers, &mut notes);
    let (preview, has_total) = (rows.preview(), scan.has_total);
    let used: HashSet<usize> = scan.readers.iter().map(|reader| reader.column).collect();
    let left_out = (0..preview.names.len()).filter(|at| !used.contains(at) && preview.counts[*at].is_numeric());
    let left_out = preview.labels(left_out);

    let mut found = Extracted::new(&*rows, scan, &selection, role, options, &mut notes)?;
    if role == Role::Demand && !preview.is_fixed {
        warnings::review(&*rows, &selection, &found, options, &mut notes);
    }
    if !preview.is_fixed && !options.is_part {
        warnings::totals(&*rows, &found, &mut notes)?;
    }
    let has_no_weight = !options.is_part && found.weights.iter().flatten().all(|&weight| weight == 0.0);
    if let Some(column) = selection.weight.filter(|_| has_no_weight) {
        return Err(cell_error(&*rows, CellFault { row: 0, column, fault: Fault::ZeroWeights }).into());
    }
    if has_total {
        found.skipped.push(found.len() + found.skipped.len());
    }
    let shapes = shapes(&*rows, &selection, role, &mut notes)?;
    let columns = match (selection.packed, found.degrees) {
        (None, _) => preview.labels(found.positions.iter().copied()),
        (Some(_), true) => vec!["lon".into(), "lat".into()],
        (Some(_), false) => vec!["x".into(), "y".into()],
    };
    let (named, width, is_tentative) = (preview.has_header, preview.names.len(), selection.tentative);
    let origin = Origin { named, width, positions: found.positions, is_tentative };
    let (source, weight_column) = (preview.source.clone(), selection.weight.map(|column| preview.label(column)));
    let name_column = selection.name.map(|column| preview.label(column));
    if rows.needs_whole_file() {
        return Err(rows.whole().error(NOT_STREAMED));
    }
    let kept = options.keep_rows.then(|| weber_formats::source_rows::SourceRows::new(rows, decimal)).transpose()?;
    let kept = kept.map(|kept| SourceRows { inner: kept.marked(notes.marked) });
    Ok(Dataset {
        source,
        points: weber::Points::from_columns(found.columns)?,
        weights: found.weights,
        columns,
        weight_column,
        degrees: found.degrees,
        geographic: found.degrees && !options.planar,
        system: found.system.map(Crs),
        names: found.names,
        name_column,
        left_out,
        skipped: found.skipped,
        summed: None,
        instance: None,
        notes,
        reading: options.flags(),
        origin,
        rows: kept,
        assigned: None,
        shapes,
    })
}

/// The shape of each row of demand, if its position is that of a layer's polygons or of a column of them.
fn shapes(rows: &dyn Rows, selection: &Selection, role: Role, notes: &mut Notes) -> Result<Vec<Shape>, Error> {
    let of_layer = std::mem::take(&mut notes.shapes);
    let Some(packed) = selection.packed.filter(|packed| packed.form == Form::Area && role == Role::Demand) else {
        return Ok(if selection.coordinates == rows.preview().geometry { of_layer } else { Vec::new() });
    };
    let cells = rows.keys(&selection.coordinates)?.swap_remove(0);
    let parse = |cell: &String| {
        let shape = Shape::from_cell(cell).and_then(Result::ok).unwrap_or_default().0;
        let mut polygons = shape.into_polygons().unwrap_or_default();
        polygons.iter_mut().flatten().flatten().filter(|_| packed.is_reversed).for_each(|vertex| vertex.reverse());
        Shape::polygons(polygons)
    };
    let distinct = Vec::from_iter(cells.distinct.iter().map(parse));
    Ok(cells.rows.iter().map(|&index| distinct[index as usize].clone()).collect())
}

/// Scans the rows, a second time if a mark turns out to group thousands. Returns the coordinate columns followed by any
/// weights, and the table's decimal mark if those columns show one.
fn scan(
    rows: &dyn Rows,
    selection: &Selection,
    role: Role,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(Scan, Option<Decimal>), Error> {
    let mut scan = rows.scan(readers(rows, selection, options)?, &selection.roles(), notes)?;
    if selection.tentative {
        warnings::review_left_out(rows.preview(), &scan.readers, notes);
        scan.readers.retain(|reader| reader.quantity == Quantity::Weight || reader.counts.is_numeric());
    }
    if scan.readers.iter().all(|reader| reader.quantity == Quantity::Weight) {
        return Err(no_coordinates(rows));
    }
    if let Some(fault) = first_fault(&scan.readers).filter(|_| !options.skip_invalid) {
        let advice = selection.tentative.then(|| no_position::advice(rows.preview())).flatten().unwrap_or_default();
        return Err(rows.explain(cell_error(rows, fault)).advising(&advice).advising(match role {
            Role::Demand if selection.tentative => "--skip-invalid leaves out such rows, and --columns such columns",
            Role::Demand => "--skip-invalid leaves out such rows",
            _ => "",
        }));
    }
    mixed_units(&scan.readers).map_or(Ok(()), |fault| Err(cell_error(rows, fault)))?;

    let (separator, usual) = (rows.separator(), options.fallback_decimal.map(crate::Decimal::internal));
    let marks = resolve_marks(&scan.readers, separator.unwrap_or(Separator::Comma), usual)
        .map_err(|fault| cell_error(rows, fault))?;
    if let Some(CellFault { row, column, fault }) = marks.assumed {
        let location = rows.location(row).column(rows.preview().describe(column));
        notes.warn(&location, format_args!("assumed a decimal point: {fault}"));
    }
    let comma = marks.columns.contains(&Decimal::Comma);
    let is_shown = scan.readers.iter().any(ColumnReader::has_mark);
    if comma || separator.is_some() {
        notes.detected.push(if comma { "decimal comma" } else { "decimal point" }.into());
    }
    if marks.misread {
        notes.detected.push("grouped thousands".into());
        let readers = std::mem::take(&mut scan.readers).into_iter().zip(marks.columns);
        let readers = readers.map(|(it, mark)| ColumnReader::new(it.column, it.quantity, Some(mark), it.is_lenient));
        scan = rows.scan(readers.collect(), &selection.roles(), &mut Notes::default())?;
    }
    Ok((scan, if comma { Some(Decimal::Comma) } else { is_shown.then_some(Decimal::Point).or(options.decimal_mark()) }))
}

/// An empty reader for each selected column, with the weights last.
fn readers(rows: &dyn Rows, selection: &Selection, options: &ReadOptions) -> Result<Vec<ColumnReader>, Error> {
    let (degrees, bounded) = (selection.degrees, selection.degrees && !options.planar);
    let quantity = |axis| match (selection.packed, axis) {
        (Some(packed), _) => Quantity::Position { packed, degrees, bounded: bounded && !packed.is_open },
        _ if !degrees => Quantity::Coordinate,
        (_, 0) => Quantity::Longitude { bounded },
        _ => Quantity::Latitude { bounded },
    };
    let coordinates = selection.coordinates.iter().enumerate().map(|(axis, &column)| (column, quantity(axis)));
    let mut seen = HashSet::new();
    let reader = |(column, quantity)| match seen.insert(column) {
        true => Ok(ColumnReader::new(column, quantity, options.decimal_mark(), options.skip_invalid)),
        false => Err(rows.whole().column(rows.preview().describe(column)).reject(Fault::RepeatedColumn)),
    };
    coordinates.chain(selection.weight.map(|column| (column, Quantity::Weight))).map(reader).collect()
}

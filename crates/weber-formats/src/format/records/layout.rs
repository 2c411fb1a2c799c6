//! The layouts of a table in JSON.

use std::borrow::Cow;
use std::collections::HashMap;

use super::columns::Columns;
use super::find::{has_keys, is_record, listed_names, rows};
use super::labels::{levels, levels_of_keys};
use super::tree::Json;
use crate::frame::MemoryFrame;
use crate::geometry::rings::nest;
use crate::geometry::{Geometry, Shape};
use crate::input::Input;
use crate::limits::Limit;
use crate::table::{Grid, Table};
use crate::vocabulary::trips::names_only_ids;
use crate::{Error, Fault, Location, Notes, Place, Role};

/// A list of rows, each a list of cells. The first row may be a header.
pub(super) fn grid(name: &str, rows: &[Json], limit: Limit) -> Result<Table, Fault> {
    let mut grid = Grid::new(limit);
    for (row, number) in rows.iter().zip(1..) {
        grid.row(Place::Row(number));
        if !matches!(row, Json::List(_)) || row.items().len() != rows[0].items().len() {
            return Err(Fault::syntax("as a table", format_args!("row {number} is not a list as long as the first")));
        }
        row.items().iter().enumerate().try_for_each(|(column, cell)| match cell {
            // Write a placeholder, because a row of empty cells would be skipped as blank.
            Json::Null => grid.text(column, "null"),
            Json::Number(value) => grid.number(column, *value),
            _ => grid.text(column, &cell.text()),
        })?;
    }
    grid.finish(name, None)
}

/// A list of records, or of rows under separately listed column names. `root` is the whole document.
pub(super) fn listed(input: &Input, table: &Json, root: &Json, role: Role) -> Result<MemoryFrame, Error> {
    let (mut columns, names, rows) = (Columns::new(input.limit), listed_names(table), rows(table));
    let labels = table.get("index").filter(|_| !names.contains(&"index".into())).map_or(&[][..], Json::items);
    let system = root.get("spatialReference").filter(|_| rows.iter().all(|row| row.get("attributes").is_some()));
    for (row, item) in rows.iter().enumerate() {
        let mut add = || {
            if let Some(label @ Json::Text(_)) = labels.get(row).filter(|_| role != Role::Costs) {
                columns.put(row, "index", label)?;
            }
            match item {
                Json::List(cells) if cells.len() == names.len() => {
                    names.iter().zip(cells).try_for_each(|(name, cell)| columns.put(row, name, cell))
                }
                Json::List(cells) if !names.is_empty() => {
                    Err(Fault::Count { what: "cells", found: cells.len(), expected: names.len() })
                }
                _ => columns.record(row, system.and(item.get("attributes")).unwrap_or(item)),
            }
        };
        add().map_err(|fault| Location::new(&input.name).at(Place::Row(row + 1)).reject(fault))?;
    }
    let frame = columns.finish(numbered(rows.len()));
    // In a Table Schema, pandas makes an unnamed index the primary key `index`.
    let frame = match root.get("schema").and_then(|schema| schema.get("primaryKey")).map(Json::items) {
        Some([key]) if key.text() == "index" => frame.indexed_by_column(),
        _ if labels.len() == rows.len() => frame.with_index(levels(labels)),
        _ => frame,
    };
    let Some(system) = system.filter(|_| rows.iter().any(|row| row.get("geometry").is_some())) else {
        return Ok(frame);
    };
    let shape = |(row, item): (usize, &Json)| {
        let shape = item.get("geometry").map_or(Ok(Shape::default()), esri_shape);
        shape.map_err(|fault| Location::new(&input.name).at(Place::Row(row + 1)).reject(fault))
    };
    let shapes = rows.iter().enumerate().map(shape).collect::<Result<_, _>>()?;
    let system = ["latestWkid", "wkid", "wkt"].into_iter().find_map(|key| system.get(key)?.text().parse().ok());
    Ok(frame.with_geometry(Geometry { shapes, system }))
}

/// Parses a geometry in ArcGIS JSON.
fn esri_shape(geometry: &Json) -> Result<Shape, Fault> {
    let number = |value: Option<&Json>| if let Some(Json::Number(value)) = value { *value } else { f64::NAN };
    let points =
        |list: &Json| list.items().iter().map(|point| [0, 1].map(|axis| number(point.items().get(axis)))).collect();
    Ok(match ["points", "rings", "paths"].map(|key| geometry.get(key)) {
        [Some(list), ..] => Shape::points(points(list)),
        [_, Some(rings), _] => Shape::polygons(nest(rings.items().iter().map(points).collect())?),
        [.., Some(paths)] => Shape::lines(paths.items().iter().map(points).collect()),
        _ => Shape::point(number(geometry.get("x")), number(geometry.get("y"))),
    })
}

/// An object whose keys are column names, row labels, or the fields of a single record.
pub(super) fn keyed(input: &Input, table: &Json, role: Role, notes: &mut Notes) -> Result<MemoryFrame, Fault> {
    let mut columns = Columns::new(input.limit);
    let are_numbers = |object: &Json| object.members().iter().all(|(key, _)| key.parse::<u64>().is_ok());
    let Some((_, first)) = table.members().first() else { return Err(Fault::NoRows) };
    let is_by_column = if has_keys(table, true) {
        true
    } else if !table.members().iter().all(|member| member.1.is_nested()) {
        return columns.record(0, table).map(|()| columns.finish(numbered(1)));
    } else if is_record(first) {
        false
    } else if role == Role::Costs && is_column_of_costs(first) && table.members().len() <= first.members().len() {
        true
    } else if matches!(first, Json::Object(_)) && are_numbers(table) != are_numbers(first) {
        are_numbers(first)
    } else if table.members().len() > cells(first).count() {
        notes.warn(&Location::new(&input.name), "each key is taken to name a row; if it is a column, write records");
        false
    } else {
        true
    };
    let labels = if is_by_column { by_column(&mut columns, table)? } else { by_row(&mut columns, table)? };
    // The items of lists have no labels of their own.
    let is_labelled = !is_by_column || matches!(first, Json::Object(_));
    let (count, index) = (labels.len(), if is_labelled { levels_of_keys(&labels) } else { Vec::new() });
    if role != Role::Costs && labels.iter().any(|label| label.parse::<u64>().is_err()) && !columns.has("index") {
        labels.into_iter().enumerate().try_for_each(|(row, label)| columns.put(row, "index", &Json::Text(label)))?;
    }
    Ok(columns.finish(numbered(count)).with_index(index))
}

/// Whether an object has only numbers, none of which is named as an id.
fn is_column_of_costs(object: &Json) -> bool {
    object.members().iter().all(|(key, cell)| matches!(cell, Json::Number(_) | Json::Null) && !names_only_ids(key))
}

/// Reads an object with one member for each row, and returns the row labels.
fn by_row<'a>(columns: &mut Columns, table: &'a Json) -> Result<Vec<Cow<'a, str>>, Fault> {
    let add =
        |(row, (label, record)): (usize, &'a (Cow<str>, Json))| columns.record(row, record).map(|()| (**label).into());
    table.members().iter().enumerate().map(add).collect()
}

/// Reads an object with one member for each column, and returns the row labels. Cells are matched by label, in any
/// order.
fn by_column<'a>(columns: &mut Columns, table: &'a Json) -> Result<Vec<Cow<'a, str>>, Fault> {
    let (mut labels, mut rows) = (Vec::new(), HashMap::new());
    for (name, column) in table.members().iter().filter(|member| member.1.is_nested()) {
        let (found, expected) = (column.items().len(), labels.len());
        if matches!(column, Json::List(_)) && expected > 0 && found != expected {
            return Err(Fault::Count { what: "cells in a column", found, expected });
        }
        let mut row = |label: Cow<'a, str>| {
            *rows.entry(label).or_insert_with_key(|label| {
                labels.push(label.clone());
                labels.len() - 1
            })
        };
        let mut placed: Vec<_> = cells(column).map(|(label, cell)| (row(label), cell)).collect();
        placed.sort_by_key(|cell| cell.0);
        placed.into_iter().try_for_each(|(row, cell)| columns.put(row, name, cell))?;
    }
    Ok(labels)
}

/// The members of an object with their keys, or the items of a list with their indices.
fn cells<'a>(column: &'a Json) -> impl Iterator<Item = (Cow<'a, str>, &'a Json<'a>)> {
    let items = column.items().iter().enumerate().map(|(index, item)| (index.to_string().into(), item));
    column.members().iter().map(|(label, cell)| (Cow::Borrowed(&**label), cell)).chain(items)
}

fn numbered(rows: usize) -> Vec<Place> {
    (1..=rows).map(Place::Row).collect()
}

//! Reads a gazetteer: one of GeoNames' dumps, or any table with a position.

use std::sync::Arc;

use weber_formats::table::ScanSettings;
use weber_formats::vocabulary::{PlaceKind, is};
use weber_formats::{Content, Fault, Notes, Role};

use super::geonames;
use crate::Error;
use crate::read::extract::{Selection, extract};
use crate::read::gazetteer::{Entries, Gazetteer, PlaceColumn};
use crate::read::open::open;
use crate::read::{ReadOptions, Source};

/// The most columns of a table that can be keys.
const MOST_COLUMNS: usize = 64;

/// Reads a gazetteer for [`ReadOptions::places`]: a postal or city file of GeoNames as it is downloaded, or a table in
/// any format that has a position. GeoNames' `admin1CodesASCII.txt` gives the names of states to its city files.
///
/// Of the demand's `options`, only the encoding and the decimal mark apply, and only if the file itself does not
/// determine them.
pub fn read_places(source: impl Into<Source>, options: &ReadOptions) -> Result<Gazetteer, Error> {
    let options = ReadOptions { skip_invalid: true, keep_rows: true, ..options.for_other_file() };
    let (source, formats, mut notes) = (source.into(), options.for_formats(), Notes::default());
    let name = source.inner.name().to_owned();
    let (content, _) = open(source, Role::Facility, &formats, &mut notes)?;
    if let Content::Table(table) = &content
        && let Some(entries) = geonames::read(&name, &table.text)?
    {
        return Ok(Gazetteer(Arc::new(Entries { notes, ..entries })));
    }
    let rows = content.into_rows(Role::Facility, &formats, ScanSettings::DEFAULT, &mut notes)?;
    let table = extract(rows, Role::Facility, &options, notes, |preview| {
        let is_planar = |found: &Selection| found.coordinates.len() + found.packed.iter().count() == 2;
        let cause = "it is not one of GeoNames' files as downloaded, nor a table with columns such as lat and lon";
        Selection::recognized(preview).filter(is_planar).ok_or_else(|| Fault::invalid("the gazetteer", cause))
    })?;
    let mut columns = Vec::new();
    if let Some(cells) = table.attributes() {
        let is_key = |column: &usize| !table.origins().contains(column);
        let keys = Vec::from_iter((0..cells.header().len()).filter(is_key).take(MOST_COLUMNS));
        for (ids, name) in cells.ids(&keys).into_iter().zip(keys.iter().map(|&at| cells.header()[at].clone())) {
            let kind = PlaceKind::of(&name).or(is(&name, &["name", "asciiname"]).then_some(PlaceKind::Town));
            columns.push(PlaceColumn { name, kind, ids });
        }
    }
    // Populations only choose between names, so a cell that is not a plain number counts as 0.
    let population = columns.iter().find(|column| is(&column.name, &["population", "pop"]));
    let population = population.iter().flat_map(|column| column.ids.iter()).map(|cell| cell.parse().unwrap_or(0.0));
    let population = population.collect();
    let east = usize::from(table.is_north_first());
    let positions = table.points.column(east).iter().zip(table.points.column(1 - east)).map(|(&x, &y)| [x, y]);
    Ok(Gazetteer(Arc::new(Entries {
        positions: positions.collect(),
        columns,
        population,
        skipped: table.skipped.len(),
        degrees: table.degrees,
        system: table.system.map(|system| system.0),
        source: table.source,
        notes: table.notes,
        ..Entries::default()
    })))
}

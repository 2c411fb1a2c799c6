//! Gives positions to the rows of a table that have none.

use std::sync::Arc;

use weber_formats::extended::{AddedColumn, Extended};
use weber_formats::fault::List;
use weber_formats::frame::Column;
use weber_formats::rows::{ColumnReader, ColumnRoles, Quantity, Rows};
use weber_formats::vocabulary::is_north_first;
use weber_formats::{Error, Fault, Notes, Role};

use super::index::Tables;
use super::key::PlaceKey;
use super::lookup::{Lookup, Spellings};
use crate::read::ReadOptions;
use crate::read::extract::Selection;
use crate::read::gazetteer::Entries;

/// Adds a position to the table or, if it has its `own`, fills in the rows where that is blank.
pub(in crate::read) fn locate(
    rows: Box<dyn Rows>,
    own: Option<Selection>,
    role: Role,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(Box<dyn Rows>, Spellings), Error> {
    let tables = Tables::new(options.places.iter().map(|gazetteer| &*gazetteer.0));
    let first = check_tables(&tables)?;
    let fills = match &own {
        None => None,
        Some(Selection { coordinates, packed: None, degrees, .. })
            if coordinates.len() == 2 && *degrees == first.degrees && rows.preview().geometry.is_empty() =>
        {
            let east = usize::from(!degrees && is_north_first(&rows.preview().labels(coordinates.clone())));
            Some([coordinates[east], coordinates[1 - east]])
        }
        Some(_) => return Ok((rows, Spellings::new())),
    };
    let blank = fills.map(|axes| blank_rows(&*rows, axes)).transpose()?;
    let key = match blank.as_ref().is_none_or(|blank| blank.contains(&true)) {
        true => choose_key(&*rows, &tables, role, options, own.is_none())?,
        false => None,
    };
    let Some(key) = key else { return Ok((rows, Spellings::new())) };

    let lookup = Lookup::new(&*rows, &tables, key, blank)?;
    lookup.report_misses(&*rows, role, options, notes)?;
    lookup.review(&*rows, notes);
    let names = if first.degrees { ["lon", "lat"] } else { ["x", "y"] };
    let added = |axis: usize| {
        let values = lookup.outcomes.iter().map(|found| found.as_ref().map_or(f64::NAN, |it| it.position[axis]));
        let cells = Arc::new(Column::from(Vec::from_iter(values)));
        AddedColumn {
            name: names[axis].into(),
            source: first.source.clone(),
            cells,
            fault: None,
            fills: fills.map(|axes| axes[axis]),
        }
    };
    let (columns, spellings) = (vec![added(0), added(1)], lookup.spellings(options));
    Ok((Box::new(Extended::new(rows, lookup.entries, columns).with_position(first.system.clone())), spellings))
}

/// The first gazetteer, if all have positions of the same kind.
fn check_tables<'a>(tables: &Tables<'a>) -> Result<&'a Entries, Error> {
    let &first = tables.all.first().ok_or_else(|| Error::Conflict("no file of --places has positions".into()))?;
    match tables.all.iter().find(|it| it.degrees != first.degrees || (!it.degrees && it.system != first.system)) {
        Some(other) => Err(Error::Conflict(format!(
            "the gazetteers {} and {} are in different reference systems; save both in one",
            first.source, other.source
        ))),
        None => Ok(first),
    }
}

/// For each row, whether both of its coordinates are blank.
fn blank_rows(rows: &dyn Rows, axes: [usize; 2]) -> Result<Vec<bool>, Error> {
    let readers =
        axes.map(|axis| ColumnReader::new(axis, Quantity::Coordinate, None, true).with_blank(Some(f64::INFINITY)));
    let scan = rows.scan(readers.into(), &ColumnRoles::default(), &mut Notes::default())?;
    Ok((0..scan.rows).map(|row| scan.readers.iter().all(|reader| reader.values[row].is_infinite())).collect())
}

/// The key. Only demand that `lacks_position` and has no table of costs must have one.
fn choose_key<'a>(
    rows: &dyn Rows,
    tables: &'a Tables,
    role: Role,
    options: &ReadOptions,
    lacks_position: bool,
) -> Result<Option<PlaceKey<'a>>, Error> {
    let (preview, is_needed) = (rows.preview(), lacks_position && !options.for_costs);
    let is_required = is_needed && role == Role::Demand;
    let key = match PlaceKey::asked(preview, tables, &options.place) {
        Ok(Some(key)) => Ok(Some(key)),
        Err(fault) if is_required => Err(fault),
        _ => PlaceKey::detect(preview, tables, is_needed),
    };
    match key.map_err(|fault| rows.whole().reject(fault))? {
        None if is_required => {
            let columns = List(&preview.labels(0..preview.names.len())).to_string();
            let cause = format!("none of {columns} is named as a postcode or a town; choose the key with --place");
            Err(rows.whole().reject(Fault::invalid("the rows cannot be located", cause)))
        }
        key => Ok(key),
    }
}

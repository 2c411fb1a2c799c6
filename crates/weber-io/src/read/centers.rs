//! Facilities from a table or a result file, in the coordinates of the demand.

use super::format::open;
use super::frame::Names;
use super::limits::CENTERS;
use super::table::{Finder, Layout, Pace, Selection};
use super::vocabulary::{LATITUDE, LONGITUDE, is};
use super::{Dataset, Fault, Notes, ReadOptions, Role, Source};
use crate::{Error, Location};

/// The positions of facilities, with their names if they have any.
#[derive(Clone, Debug, PartialEq)]
pub struct Centers {
    source: String,
    rows: Vec<Vec<f64>>,
    names: Names,
    warnings: Vec<String>,
}

impl Centers {
    /// Centres from memory, each in the order of the demand's columns.
    pub fn new(rows: Vec<Vec<f64>>) -> Self {
        Self { source: "array".into(), rows, names: Names::default(), warnings: Vec::new() }
    }

    /// The name of the file.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The coordinates of each centre, in the order of the demand's columns.
    pub fn rows(&self) -> &[Vec<f64>] {
        &self.rows
    }

    /// The name of a centre, if it has one.
    pub fn name(&self, index: usize) -> Option<&str> {
        self.names.get(index)
    }

    /// Doubts that the user should see. Control characters are escaped.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Reads facilities from a result file, or from a table in any format that has the coordinate columns of `demand`.
///
/// The file's form is detected on its own. Of the demand's `options`, only the encoding and the decimal mark apply,
/// and only where the file leaves them open.
pub fn read_centers(source: impl Into<Source>, demand: &Dataset, options: &ReadOptions) -> Result<Centers, Error> {
    let columns = demand.columns.clone();
    let options = ReadOptions {
        usual_encoding: options.encoding,
        columns,
        unweighted: true,
        usual_decimal: options.decimal,
        ..ReadOptions::new()
    };
    let mut notes = Notes::default();
    let table = open(source.into(), Role::Facility, &options, &mut notes)?.into_table(Role::Facility, &mut notes)?;
    let mut found = table.extract(&options, Pace::FAST, notes, |layout, geometry| {
        let (degrees, geographic) = (demand.degrees, demand.geographic);
        let coordinates = matching_columns(layout, geometry, demand)?;
        Ok(Selection { coordinates, degrees, geographic, ..Selection::default() }.with_default_name(layout))
    })?;
    let file = Location::new(&found.source);
    CENTERS.check(found.points.len()).map_err(|fault| file.clone().error(fault))?;
    if !found.origin.named && demand.origin.named && !found.origin.positions.is_sorted() {
        found.notes.warn(&file, "there is no header, so the columns are taken to be in the order of the demand's file");
    }
    let rows = (0..found.points.len()).map(|row| found.points.row(row)).collect();
    Ok(Centers { source: found.source, rows, names: found.names, warnings: found.notes.warnings })
}

/// The columns that correspond to the demand's coordinates: by name if both have names, else by position.
fn matching_columns(layout: &Layout, geometry: &[usize], demand: &Dataset) -> Result<Vec<usize>, Fault> {
    const ADVICE: &str = "another name";
    let (finder, expected) = (Finder::new(layout), demand.columns.len());
    let made_up = |name: &String| name.strip_prefix("column").is_some_and(|number| number.parse::<usize>().is_ok());
    let named = layout.has_header && !layout.names.iter().all(made_up);
    let find = |(axis, name): (usize, &String)| {
        let by_role = demand.degrees.then(|| [LONGITUDE, LATITUDE][axis]);
        let synonyms = by_role.or([LONGITUDE, LATITUDE].into_iter().find(|words| is(name, words)));
        let same = if demand.origin.named || layout.has_header { finder.named(name, ADVICE)? } else { None };
        let column = same.map_or_else(|| finder.known(synonyms.unwrap_or_default(), ADVICE), |at| Ok(Some(at)))?;
        column.ok_or_else(|| finder.absent(name))
    };
    let by_name = demand.columns.iter().enumerate().map(find).collect::<Result<Vec<_>, _>>();
    match by_name {
        Ok(columns) => return Ok(columns),
        Err(_) if geometry.len() == expected && demand.is_north_first() => return Ok(vec![geometry[1], geometry[0]]),
        Err(_) if geometry.len() == expected => return Ok(geometry.to_vec()),
        Err(fault) if named && (demand.origin.named || demand.degrees) => return Err(fault),
        Err(_) => {}
    }
    let mut candidates: Vec<usize> = layout.numeric_candidates().collect();
    let axis = |column: usize| ["x", "y", "z"].into_iter().position(|axis| is(&layout.names[column], &[axis]));
    if candidates.iter().filter(|&&column| axis(column).is_some()).count() == expected {
        candidates.retain(|&column| axis(column).is_some());
        candidates.sort_by_key(|&column| axis(column));
    }
    if !layout.has_header && layout.names.len() == demand.origin.width {
        Ok(demand.origin.positions.clone())
    } else if candidates.len() != expected {
        Err(Fault::Count { what: "columns of numbers", found: candidates.len(), expected })
    } else if layout.has_header || demand.origin.positions.is_sorted() {
        Ok(candidates)
    } else {
        Err(Fault::NeedsHeader { columns: demand.columns.clone() })
    }
}

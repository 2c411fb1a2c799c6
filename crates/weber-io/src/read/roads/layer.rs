//! A network from a layer of lines, which meet wherever they share a vertex.

use weber_formats::geometry::{Geometry, Shape};
use weber_formats::system::{Normalized, normalize};
use weber_formats::{Crs, Notes};

use super::lines::Lines;
use super::oneway::directions;
use super::options::Kind;
use super::{RoadFile, RoadOptions, Roads, Travel};
use crate::read::{Attributes, SourceRows};
use crate::{AmountSpec, Error, Fault, Location};

/// The shapes of the first column whose first cells hold lines as WKT, WKB or GeoJSON.
pub(super) fn column_of_lines(rows: &SourceRows) -> Result<Option<Geometry>, Error> {
    let Some(column) = rows.iter().take(20).find_map(|row| row.iter().position(|cell| Shape::cell_has_lines(cell)))
    else {
        return Ok(None);
    };
    let (mut geometry, mut latest) = (Geometry::default(), None);
    for (row, cells) in rows.iter().enumerate() {
        let mut add = || {
            let (shape, srid) = match cells[column].trim() {
                "" => Default::default(),
                cell => Shape::from_cell(cell).ok_or(Fault::Geometry { found: "no geometry", expected: "lines" })??,
            };
            if let Some(srid) = srid.filter(|&srid| latest.replace(srid) != Some(srid)) {
                Crs::from_epsg(srid).join(&mut geometry.system)?;
            }
            geometry.shapes.push(shape);
            Ok(())
        };
        add().map_err(|fault| rows.inner.table().location(row).reject(fault))?;
    }
    Ok(Some(geometry))
}

pub(super) fn read(
    name: String,
    Geometry { shapes, system }: Geometry,
    rows: Option<&SourceRows>,
    options: &RoadOptions,
    mut notes: Notes,
) -> Result<RoadFile, Error> {
    options.check(&name, Kind::Layer)?;
    let (file, cells) = (Location::new(&name), rows.map(|rows| Attributes { rows, skipped: &[] }));
    review(&shapes, cells, &file, &mut notes)?;
    let mut positions = Vec::from_iter(shapes.iter().flat_map(Shape::as_lines).flatten().copied());
    let Normalized { system, degrees, warning } =
        normalize(&mut positions, system).map_err(|fault| file.clone().reject(fault))?;
    notes.warnings.extend(warning.map(|warning| file.warning(warning)));
    let travel = options.travel.unwrap_or(if options.speed.is_some() { Travel::Time } else { Travel::Distance });
    let open = directions(cells, shapes.len(), options.oneway.as_deref(), &file, &mut notes)?;
    let speeds = match (travel, &options.speed) {
        (Travel::Distance, _) => None,
        (Travel::Time, None) => {
            return Err(Error::Conflict(format!("--travel time needs --speed for the layer {name}")));
        }
        (Travel::Time, Some(speed)) => {
            let is_used = |row: usize| !shapes[row].as_lines().is_empty() && open[row] != [false; 2];
            Some(speeds(speed, cells, &Vec::from_iter((0..shapes.len()).map(is_used)))?)
        }
    };
    let parts = shapes.iter().enumerate().flat_map(|(row, it)| it.as_lines().iter().map(move |line| (row, line.len())));
    let lines = Lines { positions, parts: parts.collect(), speeds, open };
    let (is_guess, options) = (degrees && system.is_none(), RoadOptions { travel: Some(travel), ..options.clone() });
    let (map, unit) = lines.network(&name, system, degrees, &options, &mut notes)?;
    let roads = RoadFile::new(name, options, Roads::Map(map), unit, notes);
    Ok(RoadFile { undeclared: is_guess.then(|| lines.into()), ..roads })
}

/// Refuses a layer without lines, and warns about what it has besides roads for vehicles.
fn review(shapes: &[Shape], cells: Option<Attributes>, file: &Location, notes: &mut Notes) -> Result<(), Error> {
    const PATHS: [&str; 6] = ["footway", "steps", "path", "pedestrian", "cycleway", "bridleway"];
    let others = shapes.iter().filter(|shape| shape.as_lines().is_empty()).count();
    if others == shapes.len() {
        return Err(file.clone().error(Fault::Geometry { found: "a layer without lines", expected: "roads" }));
    } else if let Some(rows) = cells.map(|cells| cells.rows.iter().count()).filter(|&rows| rows != shapes.len()) {
        return Err(file.clone().error(Fault::Count { what: "geometries", found: shapes.len(), expected: rows }));
    } else if others > 0 {
        notes.warn(file, format_args!("left out {others} of its {} features, which are not lines", shapes.len()));
    }
    if shapes.iter().any(Shape::has_arcs) {
        notes.warn(file, "its circular arcs are read as straight lines through their points, and so are too short");
    }
    if let Some((cells, column)) = cells.and_then(|it| Some((it, it.named("fclass").or(it.named("highway"))?))) {
        let classes = cells.ids(&[column]).swap_remove(0);
        if let paths @ 1.. = classes.iter().filter(|class| PATHS.contains(class)).count() {
            let text = "are paths or steps, and are used like any road; for vehicles, remove them or give an .osm.pbf";
            notes.warn(file, format_args!("{paths} of its lines {text}"));
        }
    }
    Ok(())
}

/// The speed of each row. One that is not used need not have any.
fn speeds(speed: &AmountSpec, cells: Option<Attributes>, is_used: &[bool]) -> Result<Vec<f64>, Error> {
    let is_valid = |speed: f64| (1e-6..=1e6).contains(&speed);
    match (speed, cells) {
        (&AmountSpec::All(speed), _) if is_valid(speed) => Ok(vec![speed; is_used.len()]),
        (AmountSpec::Column(name), Some(cells)) => {
            let column = cells.asked(name)?;
            let speeds = cells.amounts(&[column], "speed", Some(0.0), cells.rows.inner.shown_decimal())?.swap_remove(0);
            let is_lacking = |&row: &usize| !is_valid(speeds[row]) && is_used[row];
            let lacking = Vec::from_iter((0..speeds.len()).filter(is_lacking));
            let Some(&row) = lacking.first() else { return Ok(speeds) };
            let part = format!("{} line(s) have no speed", lacking.len());
            let fault = Fault::invalid(part, "give each one above 0 km/h, or give --speed a number");
            Err(cells.table().location(row).column(cells.table().preview().describe(column)).error(fault))
        }
        _ => Err(Error::Conflict("--speed must be a speed in km/h above 0, or a column of the layer".into())),
    }
}

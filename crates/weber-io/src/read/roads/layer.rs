//! A network from a layer of lines, which meet wherever they share a vertex.

use rayon::prelude::*;
use roads::{Line, Network, Position, Surface};
use weber_formats::geometry::{Geometry, Shape};
use weber_formats::system::{Normalized, normalize};
use weber_formats::{Crs, Notes};

use super::oneway::directions;
use super::options::Kind;
use super::{RoadFile, RoadMap, RoadOptions, Roads, Travel, length_unit, road_error};
use crate::read::{Attributes, SourceRows};
use crate::{AmountSpec, Error, Fault, Location};

/// The speed between a position and the road, in km/h.
const LEG_SPEED: f64 = 15.0;

/// Vertices are the same if they round to the same multiple of this: about a tenth of a millimetre in degrees, or this
/// fraction of the extent on a plane. That absorbs the last digits, in which programs differ.
const PRECISION: f64 = 1e-9;

/// The shapes of the first column whose first cells hold lines as WKT, WKB or GeoJSON.
pub(super) fn column_of_lines(rows: &SourceRows) -> Result<Option<Geometry>, Error> {
    let has_line = |cell: &str| Shape::from_cell(cell).is_some_and(|it| it.is_ok_and(|it| !it.0.as_lines().is_empty()));
    let Some(column) = rows.iter().take(20).find_map(|row| row.iter().position(|cell| has_line(cell))) else {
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
    let roads = lines.network(name, system, degrees, options, notes)?;
    Ok(RoadFile { undeclared: is_guess.then(|| lines.into()), ..roads })
}

/// The lines of a layer, before it is decided how their lengths are measured.
#[derive(Debug)]
pub(super) struct Lines {
    /// The vertices of all lines, one line after another.
    positions: Vec<Position>,
    /// Each line's row, and its number of vertices.
    parts: Vec<(usize, usize)>,
    /// Each row's speed in km/h, if trips are measured by their time.
    speeds: Option<Vec<f64>>,
    /// Whether each row is open forwards and backwards.
    open: Vec<[bool; 2]>,
}

impl Lines {
    pub(super) fn network(
        &self,
        name: String,
        system: Option<Crs>,
        degrees: bool,
        options: RoadOptions,
        mut notes: Notes,
    ) -> Result<RoadFile, Error> {
        let meters = if degrees { Some(1000.0) } else { system.as_ref().and_then(Crs::meters_per_unit) };
        if options.miles && meters.is_none() {
            let cause = format!("--miles needs the unit of {name}, which declares no reference system");
            return Err(Error::Conflict(cause));
        } else if self.speeds.is_some() && meters.is_none() {
            let text = "it declares no reference system, so --speed takes its coordinates to be metres";
            notes.warn(&Location::new(&name), text);
        }
        let (length, size) = length_unit(meters, options.miles);
        let rate = |speed: Option<f64>| speed.map_or(size.recip(), |speed| 0.06 * meters.unwrap_or(1.0) / speed);
        let (vertices, mut indices) = shared_vertices(&self.positions, degrees);
        let line = |&(row, count): &(usize, usize)| {
            let speed = self.speeds.as_ref().map(|speeds| speeds[row]);
            let [forward, backward] = self.open[row].map(|is_open| if is_open { rate(speed) } else { f64::INFINITY });
            let mut own = Vec::from_iter(indices.by_ref().take(count));
            own.dedup();
            // Where speeds are known, the faster roads are the more important ones on a map.
            Line::new(own, forward, backward).rank(speed.map_or(0, |speed| (speed / LEG_SPEED * 1.1).min(7.0) as u8))
        };
        let lines = Vec::from_iter(self.parts.iter().map(line));
        let surface = if degrees { Surface::Earth } else { Surface::Plane };
        let leg_cost = rate(self.speeds.as_ref().map(|_| LEG_SPEED));
        let network = Network::from_lines(surface, &vertices, &lines, leg_cost).map_err(|it| road_error(&name, it))?;
        let system = system.or_else(|| degrees.then(|| Crs::from_epsg(4326)));
        let roads = Roads::Map(RoadMap { network: network.into(), system, meters, credit: None });
        Ok(RoadFile::new(name, options, roads, if self.speeds.is_some() { "min" } else { length }, notes))
    }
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

/// The distinct vertices, and the index among them of each of the `positions`.
fn shared_vertices(positions: &[Position], degrees: bool) -> (Vec<Position>, impl Iterator<Item = u32> + use<>) {
    let reach = |it: &Position| (it[0] - positions[0][0]).abs().max((it[1] - positions[0][1]).abs());
    let extent = positions.iter().map(reach).fold(f64::MIN_POSITIVE, f64::max);
    // A power of ten puts coordinates that were rounded in the middle of a step.
    let step = if degrees { PRECISION } else { 10_f64.powf((PRECISION * extent).log10().floor()) };
    let key = |at: u32| positions[at as usize].map(|value| ((value / step).round() + 0.0).to_bits());
    let mut order = Vec::from_iter((0..positions.len() as u32).map(|at| (key(at), at)));
    order.par_sort_unstable();
    let (mut vertices, mut indices) = (Vec::new(), vec![0; positions.len()]);
    for same in order.chunk_by(|a, b| a.0 == b.0) {
        same.iter().for_each(|it| indices[it.1 as usize] = vertices.len() as u32);
        vertices.push(positions[same[0].1 as usize]);
    }
    (vertices, indices.into_iter())
}

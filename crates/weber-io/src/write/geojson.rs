//! Facilities, suppliers, demand and the lines between them, as an RFC 7946 feature collection.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;
use weber_formats::geometry::Polygon;

use super::inbound::{Inflow, inflows, shipped, supplier_places};
use super::longitude::{arc, bearing, destination_point, wrap};
use super::picture::wound;
use super::plan::Plan;
use super::result::FacilityRecord;
use super::run::Run;
use crate::Crs;

/// The longest arc of a great circle that is written as one straight segment.
const MAX_SEGMENT_DEGREES: f64 = 2.0;

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    geometry: Option<Geometry>,
    properties: Properties<'a>,
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Vec<f64>),
    LineString(Vec<Vec<f64>>),
    MultiLineString(Vec<Vec<Vec<f64>>>),
    MultiPolygon(Vec<Polygon>),
}

#[derive(Default, Serialize)]
struct Properties<'a> {
    role: &'static str,
    facility: Option<usize>,
    #[serde(flatten)]
    site: Option<&'a FacilityRecord>,
    #[serde(flatten)]
    demand: Option<Demand<'a>>,
    #[serde(flatten)]
    supply: Option<Supply<'a>>,
    /// What happens to a facility of the baseline or of the solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    change: Option<&'static str>,

    /// The position, if GeoJSON has no geometry for it: in 1 dimension, or in more than 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<&'a [f64]>,
}

#[derive(Clone, Copy, Serialize)]
struct Demand<'a> {
    row: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    weight: f64,
    distance: f64,
    /// For a point that is split between facilities, the fraction that this line carries.
    #[serde(skip_serializing_if = "Option::is_none")]
    fraction: Option<f64>,
}

/// A supplier, or a flow from one.
#[derive(Serialize)]
struct Supply<'a> {
    /// Its row in the file of suppliers.
    supplier: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    weight: f64,
}

pub(super) fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    let (dataset, solution) = (run.dataset(), run.shown);
    let has_geometry = matches!(dataset.points().dimension(), 2 | 3);
    let point = |x: &[f64]| has_geometry.then(|| Geometry::Point(coordinates(run, x)));
    out.write_all(br#"{"type":"FeatureCollection","#)?;
    if let Some(name) = dataset.crs().and_then(system_name) {
        write!(out, r#""crs":{{"type":"name","properties":{}}},"#, json!({ "name": name }))?;
    }
    if let Some(unit) = run.setup.travel_unit() {
        write!(out, r#""unit":"{unit}","#)?;
    }
    let mut before: &[u8] = b"\"features\":[\n";
    let mut emit = |geometry, properties: Properties| -> io::Result<()> {
        out.write_all(std::mem::replace(&mut before, b",\n"))?;
        Ok(serde_json::to_writer(&mut *out, &Feature { geometry, properties })?)
    };
    let today = Plan::today(run);
    let plan = Plan::new(run, solution, today.as_ref());
    for (facility, (center, record)) in solution.centers().iter().zip(&plan.records).enumerate() {
        let position = (!has_geometry).then_some(&center[..]);
        emit(
            point(center),
            Properties {
                role: "facility",
                facility: Some(facility),
                site: Some(record),
                change: plan.change(facility),
                position,
                ..Properties::default()
            },
        )?;
    }
    for (today, index) in today.iter().flat_map(|today| plan.closed().map(move |index| (today, index))) {
        let (center, site) = (&today.centers[index], Some(&today.records[index]));
        let (geometry, position) =
            (point(center).filter(|_| !center.is_empty()), (!has_geometry).then_some(&center[..]));
        emit(geometry, Properties { role: "closed", site, change: Some("closed"), position, ..Properties::default() })?;
    }
    let (places, flows) = (supplier_places(run), inflows(run, solution));
    let supply = |index: usize, weight: f64| {
        run.setup.supplier_list().map(|all| Supply { supplier: all.row_of(index), name: all.name(index), weight })
    };
    let shipped = shipped(run, &flows);
    for (index, place) in places.iter().enumerate() {
        let (supply, position) = (supply(index, shipped[index]), (!has_geometry).then_some(&place[..]));
        emit(point(place), Properties { role: "supplier", supply, position, ..Properties::default() })?;
    }
    for Inflow { supplier, facility, weight } in flows {
        let (from, to) = (&places[supplier], &solution.centers()[facility]);
        if has_geometry
            && from != to
            && let Some(line) = line(run, from, to)
        {
            let (facility, supply) = (Some(facility), supply(supplier, weight));
            emit(Some(line), Properties { role: "inbound", facility, supply, ..Properties::default() })?;
        }
    }
    let mut parts = solution.shares().filter(|&(_, _, fraction, _)| fraction < 1.0).peekable();
    for (index, (&facility, &distance)) in solution.assignment().iter().zip(solution.distances()).enumerate() {
        let (place, facility) = (dataset.points().row(index), distance.is_finite().then_some(facility as usize));
        let (row, weight) = (run.dataset().row_of(index), run.problem.weights()[index]);
        let demand = Demand { row, name: dataset.name(index), weight, distance, fraction: None };
        let position = (!has_geometry).then_some(&place[..]);
        emit(
            point(&place),
            Properties { role: "demand", facility, demand: Some(demand), position, ..Properties::default() },
        )?;
        if let polygons @ [_, ..] = dataset.polygons(index) {
            let properties = Properties { role: "area", facility, demand: Some(demand), ..Properties::default() };
            emit(Some(Geometry::MultiPolygon(wound(polygons))), properties)?;
        }
        let shared = std::iter::from_fn(|| parts.next_if(|&(point, ..)| point == index));
        let mut links = Vec::from_iter(
            shared.map(|(_, facility, part, distance)| (facility, Demand { distance, fraction: Some(part), ..demand })),
        );
        links.extend(facility.filter(|_| links.is_empty()).map(|facility| (facility, demand)));
        // A GIS treats a line of zero length as invalid.
        for (facility, demand) in links
            .into_iter()
            .filter(|(at, link)| has_geometry && link.distance > 0.0 && place != solution.centers()[*at])
        {
            if let Some(line) = line(run, &place, &solution.centers()[facility]) {
                emit(
                    Some(line),
                    Properties {
                        role: "assignment",
                        facility: Some(facility),
                        demand: Some(demand),
                        position,
                        ..Properties::default()
                    },
                )?;
            }
        }
    }
    out.write_all(b"\n]}\n")
}

/// The name of a reference system in the `crs` member. WGS 84 in degrees is the default, and needs none.
fn system_name(system: &Crs) -> Option<String> {
    (system.epsg() != Some(4326)).then(|| system.definition())
}

/// A position with the easting first. Longitudes are wrapped only for problems on the sphere.
fn coordinates(run: &Run, position: &[f64]) -> Vec<f64> {
    match *position {
        [longitude, latitude] if run.dataset().is_geographic() => vec![wrap(longitude, 0.0), latitude],
        [north, east] if run.dataset().is_north_first() => vec![east, north],
        _ => position.to_vec(),
    }
}

fn line(run: &Run, from: &[f64], to: &[f64]) -> Option<Geometry> {
    if !run.dataset().is_geographic() {
        // When degrees are treated as a plane, the line may go the long way round. A vertex at its midpoint makes that
        // unambiguous.
        let is_long = run.is_degrees && (to[0] - from[0]).abs() >= 180.0;
        let middle = is_long.then(|| vec![f64::midpoint(from[0], to[0]), f64::midpoint(from[1], to[1])]);
        let vertices = [Some(coordinates(run, from)), middle, Some(coordinates(run, to))];
        return Some(Geometry::LineString(vertices.into_iter().flatten().collect()));
    }
    let (from, to) = ([from[0], from[1]], [to[0], to[1]]);
    let (arc, bearing) = (arc(from, to), bearing(from, to));
    let segments = (arc.to_degrees() / MAX_SEGMENT_DEGREES).ceil();
    let rounded = |position: [f64; 2]| position.map(|degrees| (degrees * 1e6).round() / 1e6);
    let between = (1..segments as usize).map(|i| rounded(destination_point(from, bearing, arc * i as f64 / segments)));
    let mut parts = cut_at_date_line([from].into_iter().chain(between).chain([to]));
    if parts.len() > 1 { Some(Geometry::MultiLineString(parts)) } else { parts.pop().map(Geometry::LineString) }
}

/// Splits a line where it crosses the 180th meridian. Each segment is taken to go the short way round.
fn cut_at_date_line(line: impl Iterator<Item = [f64; 2]>) -> Vec<Vec<Vec<f64>>> {
    let (mut parts, mut part) = (Vec::new(), Vec::<Vec<f64>>::new());
    for [longitude, latitude] in line {
        let longitude = wrap(longitude, 0.0);
        if let Some(last) = part.last().filter(|last| (longitude - last[0]).abs() > 180.0) {
            let edge = 180f64.copysign(last[0]);
            let span = longitude + 2.0 * edge - last[0];
            let crossing = last[1] + if span == 0.0 { 0.0 } else { (latitude - last[1]) * (edge - last[0]) / span };
            part.push(vec![edge, crossing]);
            parts.push(std::mem::replace(&mut part, vec![vec![-edge, crossing]]));
        }
        part.push(vec![longitude, latitude]);
    }
    parts.push(part);
    parts.iter_mut().for_each(Vec::dedup);
    parts.retain(|part| part.len() > 1);
    parts
}

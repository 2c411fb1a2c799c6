//! Presents a layer as a table: the position of each feature, followed by its attributes.

use std::sync::Arc;

use crate::frame::{Cell, Column, Frame, MemoryFrame, NamedFrame};
use crate::geometry::{Geometry, Shape};
use crate::limits::unpacked;
use crate::system::{Crs, Normalized, in_degrees, normalize};
use crate::vocabulary::{LATITUDE, LONGITUDE, is};
use crate::{Error, Fault, Location, Notes, Place, Role};

/// Returns a frame whose first columns are `lon` and `lat`, or `x` and `y`, and the reference system of those columns.
///
/// A polygon is placed at its centroid, and a feature without geometry gets empty cells. Each point of a MultiPoint
/// becomes a row.
pub(crate) fn locate(
    named_frame: NamedFrame,
    geometry: Geometry,
    role: Role,
    skips_invalid: bool,
    notes: &mut Notes,
) -> Result<(NamedFrame, Option<Crs>), Error> {
    let NamedFrame { name, frame } = named_frame;
    let file = Location::new(&name);
    let refuse = |fault| file.clone().reject(fault);
    let Geometry { shapes, system } = geometry;
    if shapes.len() != frame.rows() {
        return Err(refuse(Fault::Count { what: "geometries", found: shapes.len(), expected: frame.rows() }));
    }
    let role_name = if role == Role::Demand { "demand" } else { "facility" };
    let marked = with_role(&*frame, role_name).map_err(refuse)?;
    if let Some(marked) = &marked {
        let (some, all) = (marked.len(), shapes.len());
        notes.warn(&file, format_args!("read only the {some} of {all} features whose role is {role_name:?}"));
    }
    let wraps = match &system {
        Some(system) => system.is_in_degrees(),
        None => shapes.iter().flat_map(Shape::vertices).all(in_degrees),
    };
    let (mut rows, mut positions, mut shared, mut areas) = (Vec::new(), Vec::new(), None, 0);
    for row in marked.clone().unwrap_or_else(|| (0..shapes.len()).collect()) {
        if let Some(points) = shapes[row].as_points() {
            positions.extend_from_slice(points);
            shared = shared.or((points.len() > 1 && !frame.names().is_empty()).then_some(row));
        } else {
            let position =
                shapes[row].position(wraps).or_else(|fault| if skips_invalid { Ok(None) } else { Err(fault) });
            let advice = if role == Role::Demand { "--skip-invalid leaves out such rows" } else { "" };
            let position =
                position.map_err(|fault| file.clone().at(frame.place(row)).reject(fault).advising(advice))?;
            areas += usize::from(position.is_some());
            positions.push(position.unwrap_or([f64::NAN; 2]));
        }
        rows.resize(positions.len(), row);
    }
    if areas > 0 {
        notes.detected.push("centroids of polygons".into());
    }
    if let Some(row) = shared.filter(|_| role == Role::Demand) {
        let text = "each of the feature's points gets its properties, and so its whole weight";
        notes.warn(&file.clone().at(frame.place(row)), text);
    }
    let system = system.or_else(|| Some(Crs::presumed(wraps)));
    if areas > 0 && role == Role::Demand {
        let own_angles = system.as_ref().filter(|system| system.is_geographic() && !system.is_in_degrees());
        let shape =
            |&row: &usize| own_angles.map_or_else(|| Ok(shapes[row].clone()), |it| normalized(&shapes[row], it));
        notes.shapes = rows.iter().map(shape).collect::<Result<_, _>>().map_err(refuse)?;
    }
    let Normalized { system, degrees, warning } = normalize(&mut positions, system).map_err(refuse)?;
    if let Some(warning) = warning.filter(|_| role == Role::Demand) {
        notes.warn(&file, warning);
    }
    let is_same = marked.is_none() && rows.len() == shapes.len();
    let attributes = if is_same { frame } else { Arc::new(select(&*frame, &rows, marked.is_some()).map_err(refuse)?) };

    let (axes, taken) =
        if degrees { (["lon", "lat"], [LONGITUDE, LATITUDE]) } else { (["x", "y"], [&["x"][..], &["y"]]) };
    let apart = |name: &String| match taken.iter().any(|words| is(name, words)) {
        true => format!("properties.{name}"),
        false => name.clone(),
    };
    let names = axes.map(String::from).into_iter().chain(attributes.names().iter().map(apart)).collect();
    Ok((NamedFrame { name, frame: Arc::new(Located { names, positions, attributes }) }, system))
}

/// The polygons of `shape` in degrees from Greenwich.
fn normalized(shape: &Shape, system: &Crs) -> Result<Shape, Fault> {
    let mut polygons = shape.as_polygons().to_vec();
    polygons.iter_mut().flatten().try_for_each(|ring| normalize(ring, Some(system.clone())).map(drop))?;
    Ok(Shape::polygons(polygons))
}

/// The rows whose attribute `role` has this value, if some have it and others do not.
fn with_role(frame: &dyn Frame, role: &str) -> Result<Option<Vec<usize>>, Fault> {
    let Some(index) = frame.names().iter().position(|name| name == "role") else { return Ok(None) };
    let roles = frame.column(index, frame.rows())?;
    let rows: Vec<usize> = (0..frame.rows()).filter(|&row| roles.cell(row) == Cell::Text(role)).collect();
    Ok((1..frame.rows()).contains(&rows.len()).then_some(rows))
}

/// A frame of these rows, which may repeat. If they are only `a_part` of the frame, columns that are empty in all of
/// them are dropped.
fn select(frame: &dyn Frame, rows: &[usize], a_part: bool) -> Result<MemoryFrame, Fault> {
    let size =
        |cell: Cell| if let Cell::Text(text) = cell { text.len() + size_of::<usize>() } else { size_of::<f64>() };
    let (mut names, mut columns) = (Vec::new(), Vec::new());
    let (mut given, mut taken) = (size_of::<[f64; 2]>() * rows.len(), 0);
    for (index, name) in frame.names().iter().enumerate() {
        let whole = frame.column(index, frame.rows())?;
        if a_part && rows.iter().all(|&row| whole.cell(row) == Cell::Empty) {
            continue;
        }
        given += (0..frame.rows()).map(|row| size(whole.cell(row))).sum::<usize>();
        taken += rows.iter().map(|&row| size(whole.cell(row))).sum::<usize>();
        unpacked(given).check(taken)?;
        let mut column = Column::default();
        rows.iter().for_each(|&row| column.push(whole.cell(row)));
        names.push(name.clone());
        columns.push(column);
    }
    Ok(MemoryFrame::new(names, columns).with_places(rows.iter().map(|&row| frame.place(row)).collect()))
}

struct Located {
    names: Vec<String>,
    positions: Vec<[f64; 2]>,
    attributes: Arc<dyn Frame>,
}

impl Frame for Located {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn rows(&self) -> usize {
        self.positions.len()
    }

    fn column(&self, index: usize, rows: usize) -> Result<Column, Fault> {
        match index.checked_sub(2) {
            Some(index) => self.attributes.column(index, rows),
            None => Ok(self.positions.iter().take(rows).map(|position| position[index]).collect::<Vec<_>>().into()),
        }
    }

    fn place(&self, row: usize) -> Place {
        self.attributes.place(row)
    }
}

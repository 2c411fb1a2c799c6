//! GeoJSON: its features, and its points as a table.

mod tree;

use std::collections::HashMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

pub(in crate::read) use tree::{Coordinates, Object, Type};

use crate::error::json_error;
use crate::fault::excerpt;
use crate::read::Role;
use crate::read::limits::{GEOJSON, unpacked};
use crate::read::table::Grid;
use crate::read::table::Table;
use crate::read::vocabulary::{LATITUDE, LONGITUDE, is};
use crate::read::{Fault, Notes};
use crate::{Error, Location, Place};

/// The features of a file. A bare geometry is one feature.
pub(in crate::read) struct Collection {
    pub features: Vec<Object>,
    /// The name of the reference system, if the file declares one that is not in degrees.
    projection: Option<String>,
}

/// Whether `text` has the member `type`, as all GeoJSON does; if it is not one JSON object, whether it seems to.
pub(in crate::read) fn has_type(text: &str) -> bool {
    #[derive(Deserialize)]
    struct Typed {
        r#type: Option<IgnoredAny>,
    }
    serde_json::from_str(text).map_or_else(|_| text.contains("\"type\""), |Typed { r#type }| r#type.is_some())
}

impl Collection {
    /// Reads one object, or several in a row as newline-delimited GeoJSON has.
    pub(in crate::read) fn parse(name: &str, text: &str) -> Result<Self, Error> {
        GEOJSON.check(text.len()).map_err(|fault| Location::new(name).error(fault))?;
        let mut all = Self { features: Vec::new(), projection: None };
        let text = text.trim_end_matches(crate::read::lines::is_padding);
        for object in serde_json::Deserializer::from_str(text).into_iter::<Object>() {
            let mut object = object.map_err(|error| json_error(name, "GeoJSON", &error))?;
            all.projection = all.projection.or(object.crs.as_deref().and_then(projection));
            match object.kind {
                Type::FeatureCollection => all.features.extend(object.features.take().unwrap_or_default()),
                _ => all.features.push(object),
            }
        }
        Ok(all)
    }
}

/// The name in a `crs` member, unless it is a system of longitude and latitude.
fn projection(crs: &Value) -> Option<String> {
    let properties = &crs["properties"];
    let name = properties["name"].as_str().map(str::to_owned).or_else(|| Some(properties.get("code")?.to_string()))?;
    let code = name.trim_matches('"').rsplit([':', '/']).next()?;
    // EPSG numbers its geographic systems from 4000, and has added the newer national ones elsewhere.
    let degrees = code.starts_with("CRS") || matches!(code.parse(), Ok(84 | 4000..5000 | 6318 | 6668 | 7844));
    (!degrees).then(|| excerpt(&name))
}

impl Object {
    /// Calls `visit` with each simple geometry in this feature.
    pub(in crate::read) fn each_geometry(
        &self,
        visit: &mut impl FnMut(Type, &Coordinates) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        match (self.kind, &self.coordinates) {
            (Type::Feature, _) => self.geometry.iter().try_for_each(|geometry| geometry.each_geometry(visit)),
            (Type::GeometryCollection, _) => {
                self.geometries.iter().flatten().try_for_each(|part| part.each_geometry(visit))
            }
            (Type::FeatureCollection, _) => Err(Fault::syntax("GeoJSON", "a FeatureCollection is inside another")),
            (kind, Some(coordinates)) => visit(kind, coordinates),
            (kind, None) => Err(Fault::syntax("GeoJSON", format_args!("a {kind:?} has no coordinates"))),
        }
    }

    fn positions(&self) -> Result<Vec<[f64; 2]>, Fault> {
        let mut all = Vec::new();
        self.each_geometry(&mut |kind, coordinates| {
            let positions = match kind {
                Type::Point => coordinates.position().map(|position| vec![position]),
                Type::MultiPoint => coordinates.list(Coordinates::position),
                _ => return Err(kind.unwanted("points")),
            };
            all.extend(positions.ok_or_else(|| kind.misshapen())?);
            Ok(())
        })?;
        if all.is_empty() { Err(Fault::Geometry { found: "no geometry", expected: "points" }) } else { Ok(all) }
    }

    /// The properties, then the feature's own `id` unless a property has that name.
    fn cells(&self) -> impl Iterator<Item = (&str, &Value)> {
        let properties = || self.properties.iter().flat_map(|all| &all.0).map(|(key, value)| (key.as_str(), value));
        let id = self.id.as_deref().filter(|_| properties().all(|(key, _)| key != "id"));
        properties().chain(id.map(|id| ("id", id)))
    }

    fn has_role(&self, role: &str) -> bool {
        self.cells().any(|(key, value)| key == "role" && value == role)
    }
}

impl Type {
    pub(in crate::read) fn unwanted(self, expected: &'static str) -> Fault {
        let found = match self {
            Self::Point | Self::MultiPoint => "a point",
            Self::LineString | Self::MultiLineString => "a line",
            _ => "a polygon",
        };
        Fault::Geometry { found, expected }
    }

    pub(in crate::read) fn misshapen(self) -> Fault {
        Fault::syntax("GeoJSON", format_args!("the coordinates are not nested as those of a {self:?} are"))
    }
}

/// One row for each point: its two coordinates, then its feature's properties.
pub(in crate::read) fn to_table(name: &str, text: &str, role: Role, notes: &mut Notes) -> Result<Table, Error> {
    let file = Location::new(name);
    let Collection { features, projection } = Collection::parse(name, text)?;
    notes.detected.push("GeoJSON".into());
    let role = if role == Role::Demand { "demand" } else { "facility" };
    let marked = features.iter().filter(|feature| feature.has_role(role)).count();
    if (1..features.len()).contains(&marked) {
        notes.warn(&file, format_args!("read only the {marked} of {} features whose role is {role:?}", features.len()));
    }
    let chosen = || (1..).zip(&features).filter(|(_, feature)| marked == 0 || feature.has_role(role));

    let (axes, taken) = match &projection {
        Some(projection) => {
            notes.warn(&file, format_args!("the reference system {projection:?} is read as a plane"));
            (["x", "y"], [&["x"][..], &["y"]])
        }
        None => (["lon", "lat"], [LONGITUDE, LATITUDE]),
    };
    let mut header: Vec<String> = axes.map(String::from).into();
    let mut columns = HashMap::new();
    for (key, _) in chosen().flat_map(|(_, feature)| feature.cells()) {
        columns.entry(key).or_insert_with(|| {
            header.push(if taken.iter().any(|words| is(key, words)) {
                format!("properties.{key}")
            } else {
                key.into()
            });
            header.len() - 1
        });
    }
    let mut grid = Grid::new(unpacked(text.len()));
    grid.header(&header).map_err(|fault| file.clone().error(fault))?;
    let mut shared = None;
    for (number, feature) in chosen() {
        let place = Place::Feature(number);
        let points =
            add_rows(&mut grid, place, feature, &columns).map_err(|fault| file.clone().at(place).error(fault))?;
        shared = shared.or((points > 1 && header.len() > 2).then_some(place));
    }
    if let Some(place) = shared {
        notes
            .warn(&file.clone().at(place), "each of the feature's points gets its properties, and so its whole weight");
    }
    grid.finish(name, Some(vec![0, 1])).map_err(|fault| file.error(fault))
}

/// Returns how many rows the feature has.
fn add_rows(grid: &mut Grid, place: Place, feature: &Object, columns: &HashMap<&str, usize>) -> Result<usize, Fault> {
    let mut cells: Vec<_> = feature.cells().map(|(key, value)| (columns[key], key, value)).collect();
    cells.sort_by_key(|cell| cell.0);
    if let Some(pair) = cells.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(Fault::syntax("GeoJSON", format_args!("the property {:?} is given twice", excerpt(pair[0].1))));
    }
    let positions = feature.positions()?;
    for &[x, y] in &positions {
        grid.row(place);
        grid.number(0, x)?;
        grid.number(1, y)?;
        for &(column, _, value) in &cells {
            match (value, value.as_f64()) {
                (Value::Null, _) => grid.text(column, ""),
                (Value::String(text), _) => grid.text(column, text),
                // A long identifier would lose digits as a float.
                (_, Some(number)) if value.is_f64() || number.abs() < 9e15 => grid.number(column, number),
                _ => grid.text(column, &value.to_string()),
            }?;
        }
    }
    Ok(positions.len())
}

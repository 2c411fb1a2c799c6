//! The GeoJSON object model. Parsing tolerates missing members and keeps properties in file order.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::shape::{Parts, Shape};
use crate::Fault;

/// The value of `type`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub(crate) enum Type {
    FeatureCollection,
    Feature,
    GeometryCollection,
    Point,
    MultiPoint,
    LineString,
    MultiLineString,
    Polygon,
    MultiPolygon,
}

/// A collection, a feature or a geometry.
#[derive(Deserialize)]
pub(crate) struct Object {
    #[serde(rename = "type")]
    pub kind: Type,
    pub features: Option<Vec<Object>>,
    pub geometry: Option<Box<Object>>,
    geometries: Option<Vec<Object>>,
    coordinates: Option<Coordinates>,
    pub properties: Option<Properties>,
    pub id: Option<Box<Value>>,
    pub crs: Option<Box<Value>>,
}

impl Object {
    /// The shape of a feature or a geometry.
    pub(crate) fn shape(&self) -> Result<Shape, Fault> {
        let mut parts = Parts::default();
        self.add_to(&mut parts).map(|()| parts.finish())
    }

    fn add_to(&self, parts: &mut Parts) -> Result<(), Fault> {
        let invalid = |cause: fmt::Arguments| Fault::syntax("GeoJSON", cause);
        let (kind, coordinates) = match (self.kind, &self.coordinates) {
            (Type::Feature, _) => return self.geometry.iter().try_for_each(|geometry| geometry.add_to(parts)),
            (Type::GeometryCollection, _) => {
                return self.geometries.iter().flatten().try_for_each(|part| part.add_to(parts));
            }
            (Type::FeatureCollection, _) => return Err(invalid(format_args!("a FeatureCollection is inside another"))),
            (kind, None) => return Err(invalid(format_args!("a {kind:?} has no coordinates"))),
            (_, Some(Coordinates::List(items))) if items.is_empty() => return Ok(()),
            (kind, Some(coordinates)) => (kind, coordinates),
        };
        let polygon = |rings: &Coordinates| rings.list(|ring| ring.list(Coordinates::position));
        let added = match kind {
            Type::Point => coordinates.position().map(|point| parts.points.push(point)),
            Type::MultiPoint => coordinates.list(Coordinates::position).map(|points| parts.points.extend(points)),
            Type::Polygon => polygon(coordinates).map(|polygon| parts.polygons.push(polygon)),
            Type::MultiPolygon => coordinates.list(polygon).map(|polygons| parts.polygons.extend(polygons)),
            Type::LineString => coordinates.list(Coordinates::position).map(|line| parts.lines.push(line)),
            _ => polygon(coordinates).map(|lines| parts.lines.extend(lines)),
        };
        added.ok_or_else(|| invalid(format_args!("the coordinates are not nested as those of a {kind:?} are")))
    }
}

/// Parses the GeoJSON geometry in a table cell, which may also be a printed Python dict. Returns `None` for any other
/// object.
pub(super) fn parse_cell(cell: &str) -> Option<Result<Shape, Fault>> {
    (cell.contains("coordinates") && cell.contains("type")).then(|| {
        let as_json = || cell.replace('\'', "\"").replace('(', "[").replace(",)", "]").replace(')', "]");
        let object = if cell.contains('"') { serde_json::from_str(cell) } else { serde_json::from_str(&as_json()) };
        object.map_err(|cause| Fault::syntax("GeoJSON", cause)).and_then(|object: Object| object.shape())
    })
}

/// Nested arrays of numbers. A position's altitude is dropped.
enum Coordinates {
    Number(f64),
    Position([f64; 2]),
    List(Vec<Coordinates>),
}

impl Coordinates {
    fn position(&self) -> Option<[f64; 2]> {
        if let Self::Position(position) = self { Some(*position) } else { None }
    }

    /// Maps `item` over a list. Returns `None` if this is not a list or an item is nested wrongly.
    fn list<T>(&self, item: impl Fn(&Self) -> Option<T>) -> Option<Vec<T>> {
        if let Self::List(items) = self { items.iter().map(item).collect() } else { None }
    }
}

impl<'de> Deserialize<'de> for Coordinates {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(CoordinatesVisitor)
    }
}

struct CoordinatesVisitor;

impl<'de> Visitor<'de> for CoordinatesVisitor {
    type Value = Coordinates;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number or an array of coordinates")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Coordinates, E> {
        Ok(Coordinates::Number(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Coordinates, E> {
        Ok(Coordinates::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Coordinates, E> {
        Ok(Coordinates::Number(value as f64))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Coordinates, A::Error> {
        let mut list = match items.next_element()? {
            Some(Coordinates::Number(x)) => {
                let y = items.next_element()?.ok_or_else(|| de::Error::custom("a position needs two numbers"))?;
                let mut count = 2;
                while items.next_element::<Option<f64>>()?.is_some() {
                    count += 1;
                }
                return match count {
                    ..=4 => Ok(Coordinates::Position([x, y])),
                    _ => Err(de::Error::custom(format_args!("a position has {count} numbers"))),
                };
            }
            Some(first) => vec![first],
            None => return Ok(Coordinates::List(Vec::new())),
        };
        while let Some(item) = items.next_element()? {
            list.push(item);
        }
        Ok(Coordinates::List(list))
    }
}

/// A feature's properties.
#[derive(Default)]
pub(crate) struct Properties(pub Vec<(String, Value)>);

impl<'de> Deserialize<'de> for Properties {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for Properties {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object of properties")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        while let Some(entry) = entries.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }

    /// PHP writes an empty object as `[]`.
    fn visit_seq<A: SeqAccess<'de>>(self, _: A) -> Result<Self, A::Error> {
        Ok(self)
    }
}

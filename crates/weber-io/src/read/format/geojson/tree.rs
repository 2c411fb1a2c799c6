//! GeoJSON as it is parsed: lenient about missing members, and with properties in the file's order.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

/// The value of `type`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub(in crate::read) enum Type {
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
pub(in crate::read) struct Object {
    #[serde(rename = "type")]
    pub kind: Type,
    pub features: Option<Vec<Object>>,
    pub geometry: Option<Box<Object>>,
    pub geometries: Option<Vec<Object>>,
    pub coordinates: Option<Coordinates>,
    pub properties: Option<Properties>,
    pub id: Option<Box<Value>>,
    pub crs: Option<Box<Value>>,
}

/// Nested arrays of numbers. A position's altitude is dropped.
pub(in crate::read) enum Coordinates {
    Number(f64),
    Position([f64; 2]),
    List(Vec<Coordinates>),
}

impl Coordinates {
    pub(in crate::read) fn position(&self) -> Option<[f64; 2]> {
        if let Self::Position(position) = self { Some(*position) } else { None }
    }

    /// Each item as `item` reads it; `None` if this is no list or an item is nested wrongly.
    pub(in crate::read) fn list<T>(&self, item: impl Fn(&Self) -> Option<T>) -> Option<Vec<T>> {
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
pub(in crate::read) struct Properties(pub Vec<(String, Value)>);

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

//! GeoJSON: one object, or a sequence of them.

use std::borrow::Cow;

use serde_json::Value;

use super::features::{Features, index_label};
use crate::error::json_error;
use crate::frame::{Cell, NamedFrame};
use crate::geometry::Shape;
use crate::geometry::json::{Object, Type};
use crate::limits::{GEOJSON, unpacked};
use crate::lines::is_padding;
use crate::system::Crs;
use crate::{Error, Fault, Location, Notes, Place, Role};

/// RFC 8142 puts this character before each text of a sequence. It cannot occur elsewhere in JSON.
const RECORD_SEPARATOR: char = '\x1e';

/// One row for each feature. A bare geometry is a feature without properties.
pub(super) fn read(name: &str, text: &str, role: Role, notes: &mut Notes) -> Result<NamedFrame, Error> {
    let file = Location::new(name);
    GEOJSON.check(text.len()).map_err(|fault| file.clone().reject(fault))?;
    let text: Cow<str> =
        if text.contains(RECORD_SEPARATOR) { text.replace(RECORD_SEPARATOR, " ").into() } else { text.into() };
    let mut features = Features::new("GeoJSON", unpacked(text.len()));
    let (mut declared, mut number) = (Declared::default(), 0);
    for object in serde_json::Deserializer::from_str(text.trim_end_matches(is_padding)).into_iter::<Object>() {
        let mut object = object.map_err(|error| json_error(name, "GeoJSON", &error))?;
        declared.add(&object).map_err(|fault| file.clone().reject(fault))?;
        let members = match object.kind {
            Type::FeatureCollection => object.features.take().unwrap_or_default(),
            _ => vec![object],
        };
        for feature in members {
            number += 1;
            let added = declared.add(&feature).and_then(|()| add(&mut features, number, &feature, role));
            added.map_err(|fault| file.clone().at(Place::Feature(number)).reject(fault))?;
        }
    }
    notes.detected.push("GeoJSON".into());
    Ok(features.finish(name, declared.system.unwrap_or_else(|| Crs::presumed(true))))
}

/// Adds the properties, then the feature's own `id` unless a property has that name. In a table of costs the `id`
/// is the index, which is what GeoPandas writes there.
fn add(features: &mut Features, number: usize, feature: &Object, role: Role) -> Result<(), Fault> {
    features.start(number, if role == Role::Costs { Shape::default() } else { feature.shape()? });
    let properties = || feature.properties.iter().flat_map(|all| &all.0).map(|(key, value)| (key.as_str(), value));
    let id = feature.id.as_deref().filter(|_| properties().all(|(key, _)| key != "id"));
    if let Some(id) = id.filter(|_| role == Role::Costs) {
        features.label(index_label(&id.as_str().map_or_else(|| id.to_string(), Into::into)));
    }
    let id = id.filter(|_| role != Role::Costs);
    properties().chain(id.map(|id| ("id", id))).try_for_each(|(key, value)| match (value, value.as_f64()) {
        (Value::Null, _) => features.set(key, Cell::Empty),
        (Value::String(text), _) => features.set(key, Cell::Text(text)),
        // A long identifier would lose digits as a float.
        (_, Some(number)) if value.is_f64() || number.abs() < 9e15 => features.set(key, Cell::Number(number)),
        _ => features.set(key, Cell::Text(&value.to_string())),
    })
}

/// The system that the `crs` members of a file declare. PostGIS puts one on each geometry.
#[derive(Default)]
struct Declared {
    system: Option<Crs>,
    latest: Value,
}

impl Declared {
    fn add(&mut self, object: &Object) -> Result<(), Fault> {
        for crs in [Some(object), object.geometry.as_deref()].into_iter().filter_map(|object| object?.crs.as_deref()) {
            if *crs == self.latest {
                continue;
            }
            self.latest = crs.clone();
            let members = ["name", "urn", "code", "href"].iter().find_map(|&key| crs["properties"].get(key));
            let given = members.unwrap_or(crs);
            let text = given.as_str().map_or_else(|| given.to_string(), Into::into);
            if matches!(text.trim(), "" | "{}" | "null") {
                continue;
            }
            Crs::parse(&text).join(&mut self.system)?;
        }
        Ok(())
    }
}

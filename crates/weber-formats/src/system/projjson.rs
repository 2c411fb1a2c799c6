//! Systems in PROJJSON, as GeoParquet declares them.

use serde_json::Value;

use super::definition::Kind;
use super::description::{Description, Ellipsoid};

pub(super) fn parse(text: &str) -> Option<Description> {
    describe(&serde_json::from_str(text).ok()?)
}

fn describe(system: &Value) -> Option<Description> {
    let axes = &system["coordinate_system"]["axis"];
    let kind = match text(&system["type"]) {
        "CompoundCRS" => return describe(system["components"].get(0)?),
        "BoundCRS" => return bound(system),
        "GeodeticCRS" if system["coordinate_system"]["subtype"] == "Cartesian" => Kind::Geocentric,
        "GeographicCRS" | "GeodeticCRS" => Kind::Geographic,
        "VerticalCRS" => Kind::Vertical,
        "" => Kind::Unknown,
        _ => Kind::Plane,
    };
    let mut found = Description::new(text(&system["name"]), kind);
    let id = system.get("id").or_else(|| system["ids"].get(0));
    found.code = id.map(|id| format!("{}:{}", text(&id["authority"]), id["code"].to_string().trim_matches('"')));

    let base = system.get("base_crs").unwrap_or(system);
    let datum = base.get("datum").unwrap_or(&base["datum_ensemble"]);
    found.datum = text(&datum["name"]).into();
    found.ellipsoid = ellipsoid(&datum["ellipsoid"]);
    found.meridian = measure(&datum["prime_meridian"]["longitude"]).unwrap_or(0.0);
    found.unit = unit(&axes[0]["unit"])?;
    found.axes = (0..2).filter_map(|axis| text(&axes[axis]["direction"]).chars().next()).collect();
    found.method = text(&system["conversion"]["method"]["name"]).into();
    for parameter in system["conversion"]["parameters"].as_array().into_iter().flatten() {
        found.parameters.push((text(&parameter["name"]).into(), measure(parameter)?));
    }
    Some(found)
}

fn bound(system: &Value) -> Option<Description> {
    let transformation = &system["transformation"];
    let parameter = |parameter: &Value| {
        let factor = match text(&parameter["unit"]["type"]) {
            "AngularUnit" => 3600.0,
            "ScaleUnit" => 1e6,
            _ if parameter["unit"] == "degree" => 3600.0,
            _ if parameter["unit"] == "unity" => 1e6,
            _ => 1.0,
        };
        Some((text(&parameter["name"]).into(), measure(parameter)? * factor))
    };
    let parameters =
        Vec::from_iter(transformation["parameters"].as_array().into_iter().flatten().filter_map(parameter));
    let (source, target) = (describe(system.get("source_crs")?)?, describe(&system["target_crs"])?);
    Some(source.bound(&target, text(&transformation["method"]["name"]), &parameters))
}

fn ellipsoid(shape: &Value) -> Option<Ellipsoid> {
    let radius = measure(shape.get("semi_major_axis").unwrap_or(&shape["radius"]))?;
    let from_axes =
        || measure(&shape["semi_minor_axis"]).filter(|&polar| polar < radius).map(|b| radius / (radius - b));
    Some(Ellipsoid {
        radius,
        inverse_flattening: shape["inverse_flattening"].as_f64().or_else(from_axes).unwrap_or(0.0),
    })
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// A number, or a value with its unit, in metres or degrees.
fn measure(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| Some(value["value"].as_f64()? * unit(&value["unit"])?))
}

/// The size of a unit in metres or degrees. Only the metre, the degree and unity are given by name alone.
fn unit(unit: &Value) -> Option<f64> {
    if !unit.is_object() {
        return Some(1.0);
    }
    let factor = unit["conversion_factor"].as_f64()?;
    Some(if unit["type"] == "AngularUnit" { factor.to_degrees() } else { factor })
}

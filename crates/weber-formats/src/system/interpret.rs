//! Turns a parsed description into a definition that coordinates can be computed from.

use super::definition::{Datum, Definition, Kind, key};
use super::description::{Description, Ellipsoid};
use super::{projection, registry};

/// The definition, with the datum from the registry if it is listed there.
pub(super) fn interpret(description: &Description) -> Definition {
    let is_shape = |Ellipsoid { radius, inverse_flattening: inverse }: &Ellipsoid| {
        (1.0..1e9).contains(radius) && (*inverse == 0.0 || *inverse > 2.0)
    };
    let datum = description.ellipsoid.filter(is_shape).map(|Ellipsoid { radius, inverse_flattening }| {
        let (name, shift, is_bound) = (key(&description.datum), shift(description), description.is_bound);
        let own = Datum { code: None, name, radius, inverse_flattening, shift, is_bound };
        registry::find_datum(&own).unwrap_or(own)
    });
    let kind = match description.kind {
        _ if !(description.unit > 0.0 && description.unit.is_finite() && description.meridian.abs() <= 360.0) => {
            Kind::Unknown
        }
        Kind::Plane => projection::proj_string(description).map_or(Kind::Plane, Kind::Projected),
        ref kind => kind.clone(),
    };
    // The degree is defined in radians, rounded to any number of digits.
    let unit = if kind == Kind::Geographic && (description.unit - 1.0).abs() < 1e-4 { 1.0 } else { description.unit };
    Definition { kind, datum, unit, meridian: description.meridian }
}

/// The declared shift in PROJ's `towgs84` syntax. Its spelling does not depend on the format that it came from.
pub(super) fn shift(description: &Description) -> Option<String> {
    let values = match &description.shift[..] {
        [translation @ .., 0.0, 0.0, 0.0, 0.0] if translation.len() == 3 => translation,
        all => all,
    };
    let values = Vec::from_iter(values.iter().map(|value| ((value * 1e6).round() / 1e6 + 0.0).to_string()));
    matches!(values.len(), 3 | 7).then(|| values.join(","))
}

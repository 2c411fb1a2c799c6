//! Systems in well-known text: versions 1 and 2, and Esri's.

use super::definition::{Kind, key};
use super::description::{Description, Ellipsoid};
use super::projection::{Quantity, quantity};
use crate::limits::NESTING;

/// A length limit, more than ten times the length of any real definition.
const LONGEST: usize = 1 << 16;

const DEGREE: f64 = std::f64::consts::PI / 180.0;

/// `KEYWORD[value, …, CHILD[…], …]`
struct Node<'a> {
    keyword: String,
    values: Vec<&'a str>,
    children: Vec<Self>,
}

pub(super) fn parse(mut text: &str) -> Option<Description> {
    if text.len() > LONGEST {
        return None;
    }
    // Esri appends a vertical system after a comma, so only the first is read.
    describe(&Node::parse(&mut text, 1)?)
}

fn describe(node: &Node) -> Option<Description> {
    let geocentric = node.child("CS").is_some_and(|cs| cs.name().eq_ignore_ascii_case("cartesian"));
    let kind = match &node.keyword[..] {
        "BOUNDCRS" => return bound(node),
        "COMPD_CS" | "COMPOUNDCRS" | "SOURCECRS" | "TARGETCRS" | "COORDINATEMETADATA" => {
            return describe(node.children.first()?);
        }
        "GEOCCS" => Kind::Geocentric,
        "GEODCRS" | "GEODETICCRS" if geocentric => Kind::Geocentric,
        // A rotated pole gives angles that are not longitude and latitude.
        _ if node.child("DERIVINGCONVERSION").is_some() => Kind::Plane,
        "GEOGCS" | "GEOGCRS" | "GEOGRAPHICCRS" | "GEODCRS" | "GEODETICCRS" => Kind::Geographic,
        "PROJCS" | "PROJCRS" | "PROJECTEDCRS" | "LOCAL_CS" | "ENGCRS" | "ENGINEERINGCRS" => Kind::Plane,
        "VERT_CS" | "VERTCS" | "VERTCRS" | "VERTICALCRS" => Kind::Vertical,
        _ => return None,
    };
    let mut found = Description::new(node.name(), kind);
    found.code = node.child("AUTHORITY ID").map(|id| id.values[..id.values.len().min(2)].join(":"));

    let base = node.child("GEOGCS BASEGEOGCRS BASEGEODCRS").unwrap_or(node);
    if let Some(datum) = base.child("DATUM ENSEMBLE GEODETICDATUM TRF") {
        found.datum = datum.name().into();
        let ellipsoid = |shape: &Node| {
            Some(Ellipsoid {
                radius: shape.number(1)? * shape.unit().unwrap_or(1.0),
                inverse_flattening: shape.number(2)?,
            })
        };
        found.ellipsoid = datum.child("SPHEROID ELLIPSOID").and_then(ellipsoid);
        let shift = |shift: &Node| (0..shift.values.len()).map(|index| shift.number(index)).collect();
        found.shift = datum.child("TOWGS84").and_then(shift).unwrap_or_default();
    }
    let angle = base.unit().filter(|unit| (unit / DEGREE - 1.0).abs() > 1e-4).map_or(1.0, |unit| unit / DEGREE);
    if let Some(meridian) = base.child("PRIMEM PRIMEMERIDIAN") {
        // GDAL and Esri write degrees here in version 1, whatever the unit.
        let unit = meridian.unit().map_or(if base.keyword == "GEOGCS" { 1.0 } else { angle }, |unit| unit / DEGREE);
        found.meridian = meridian.number(1)? * unit;
    }
    found.unit = if found.kind == Kind::Geographic { angle } else { node.unit().unwrap_or(1.0) };

    let conversion = node.child("CONVERSION").unwrap_or(node);
    found.method = conversion.child("PROJECTION METHOD").map_or("", Node::name).into();
    for parameter in conversion.all("PARAMETER") {
        let unit = match quantity(parameter.name()) {
            Quantity::Length => parameter.unit().unwrap_or(found.unit),
            Quantity::Angle => parameter.unit().map_or(angle, |unit| unit / DEGREE),
            Quantity::Ratio => parameter.unit().unwrap_or(1.0),
        };
        found.parameters.push((parameter.name().into(), parameter.number(1)? * unit));
    }
    let directions = node.all("AXIS").take(2).filter_map(|axis| axis.values.get(1)?.chars().next());
    found.axes = directions.map(|letter| letter.to_ascii_lowercase()).collect();
    Some(found)
}

fn bound(node: &Node) -> Option<Description> {
    let transformation = node.child("ABRIDGEDTRANSFORMATION")?;
    // The units are implied: metres, seconds of arc, and the scale as a factor.
    let parameter = |parameter: &Node| {
        let (name, value) = (parameter.name(), parameter.number(1)?);
        Some((name.into(), if key(name) == "scaledifference" { (value - 1.0) * 1e6 } else { value }))
    };
    let parameters = Vec::from_iter(transformation.all("PARAMETER").filter_map(parameter));
    let (source, target) = (describe(node.child("SOURCECRS")?)?, describe(node.child("TARGETCRS")?)?);
    Some(source.bound(&target, transformation.child("METHOD").map_or("", Node::name), &parameters))
}

impl<'a> Node<'a> {
    fn parse(text: &mut &'a str, depth: usize) -> Option<Self> {
        NESTING.check(depth).ok()?;
        let (keyword, mut rest) = text.split_once(['[', '('])?;
        let mut node = Self { keyword: keyword.trim().to_ascii_uppercase(), values: Vec::new(), children: Vec::new() };
        loop {
            rest = rest.trim_start();
            if let Some(quoted) = rest.strip_prefix('"') {
                // A quote inside the text is doubled.
                let mut end = quoted.find('"')?;
                while quoted[end + 1..].starts_with('"') {
                    end += 2 + quoted[end + 2..].find('"')?;
                }
                node.values.push(&quoted[..end]);
                rest = &quoted[end + 1..];
            } else {
                let (word, after) = rest.split_at(rest.find(['[', '(', ',', ']', ')'])?);
                if after.starts_with(['[', '(']) {
                    node.children.push(Self::parse(&mut rest, depth + 1)?);
                } else {
                    node.values.push(word.trim());
                    rest = after;
                }
            }
            if let Some(after) = rest.trim_start().strip_prefix([']', ')']) {
                *text = after;
                return Some(node);
            }
            rest = rest.trim_start().strip_prefix(',')?;
        }
    }

    /// The children with any of these keywords.
    fn all(&self, keywords: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| keywords.split(' ').any(|keyword| keyword == child.keyword))
    }

    fn child(&self, keywords: &'static str) -> Option<&Self> {
        self.all(keywords).next()
    }

    fn name(&self) -> &str {
        self.values.first().unwrap_or(&"")
    }

    fn number(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok().filter(|value: &f64| value.is_finite())
    }

    /// The metres or radians in its unit, or in that of its first axis.
    fn unit(&self) -> Option<f64> {
        let own = self.child("UNIT LENGTHUNIT ANGLEUNIT SCALEUNIT").and_then(|unit| unit.number(1));
        own.or_else(|| self.child("AXIS")?.unit())
    }
}

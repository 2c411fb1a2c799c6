//! A coordinate reference system: its parsing, its name and its comparison with others.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::definition::{Definition, Kind};
use super::description::Description;
use super::interpret::{interpret, shift};
use super::{projector, projjson, registry, wkt};
use crate::Fault;
use crate::fault::excerpt;

pub(super) const WGS84: u32 = 4326;

/// Codes from this one upwards belong to Esri, not to EPSG.
const ESRI: u32 = 37000;

/// A coordinate reference system. As in GIS files, positions have east first, whatever axis order the system declares.
///
/// It parses from a code, a URN, a URL, WKT 1 or 2, Esri's WKT or PROJJSON. Two systems are equal if they give every
/// location the same coordinates.
#[derive(Clone, Debug)]
pub struct Crs(pub(super) Arc<CrsData>);

#[derive(Clone, Debug)]
pub(super) struct CrsData {
    /// The name in messages.
    pub name: String,
    /// Text that parses to this system.
    pub text: String,
    pub code: Option<u32>,
    pub definition: Definition,
    /// Whether the system is only the format's default, because the file declared none.
    pub presumed: bool,
}

impl Crs {
    /// The system with this EPSG or Esri code. If the registry lacks the code, only the code is known.
    pub fn from_epsg(code: u32) -> Self {
        Self(Arc::new(CrsData::registered(code)))
    }

    /// The default system of a format when the file declares none: WGS 84 if `degrees` is set, and otherwise a plane.
    pub fn presumed(degrees: bool) -> Self {
        let data = if degrees { CrsData::registered(WGS84) } else { CrsData::named("", Definition::bare(Kind::Plane)) };
        Self(Arc::new(CrsData { presumed: true, ..data }))
    }

    /// The metres in one unit of the coordinates, if the system is known to be a plane.
    pub fn meters_per_unit(&self) -> Option<f64> {
        matches!(self.0.definition.kind, Kind::Projected(_) | Kind::Plane).then_some(self.0.definition.unit)
    }

    /// Whether the coordinates are longitude and latitude.
    pub fn is_geographic(&self) -> bool {
        self.0.definition.kind == Kind::Geographic
    }

    /// The EPSG code, either declared or identified from the definition.
    pub fn epsg(&self) -> Option<u32> {
        self.0.code.filter(|&code| code < ESRI)
    }

    /// Text that parses to the same system: a URN if the system has a code, and otherwise its original definition.
    pub fn definition(&self) -> String {
        self.0.text.clone()
    }

    /// Whether this is only a format's [default](Self::presumed).
    pub fn is_presumed(&self) -> bool {
        self.0.presumed
    }

    /// Records this as the file's `declared` system. Fails if an earlier part of the file declared a different one.
    pub fn join(self, declared: &mut Option<Self>) -> Result<(), Fault> {
        match declared.get_or_insert_with(|| self.clone()) {
            first if *first == self => Ok(()),
            first => Err(Fault::Invalid {
                part: "the reference system".into(),
                cause: format!("this is in {self}, but what comes before it is in {first}; save it all in one"),
            }),
        }
    }

    /// Parses any text. Unrecognised text becomes the name of an unknown system.
    pub(crate) fn parse(text: &str) -> Self {
        let text = unpadded(text);
        let description = if text.starts_with('{') { projjson::parse(text) } else { wkt::parse(text) };
        let data = match description {
            Some(description) => Some(CrsData::described(text, &description)),
            None if text.contains(['[', '{']) => None,
            None => CrsData::coded(text),
        };
        Self(Arc::new(data.unwrap_or_else(|| CrsData::named(text, Definition::bare(Kind::Unknown)))))
    }
}

/// Strips the whitespace, NULs and byte-order mark that may surround the content of a `.prj`.
fn unpadded(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}'))
}

impl CrsData {
    fn registered(code: u32) -> Self {
        let definition = registry::definition(code).unwrap_or_else(|| Definition::bare(Kind::Unknown));
        // Web Mercator had these codes before EPSG assigned one.
        let code = if matches!(code, 900_913 | 102_100) { 3857 } else { code };
        let authority = if code < ESRI || definition.kind == Kind::Unknown { "EPSG" } else { "ESRI" };
        let (name, text) = (format!("{authority}:{code}"), format!("urn:ogc:def:crs:{authority}::{code}"));
        Self { name, text, code: Some(code), definition, presumed: false }
    }

    pub(super) fn named(text: &str, definition: Definition) -> Self {
        Self { name: format!("{:?}", excerpt(text)), text: text.into(), code: None, definition, presumed: false }
    }

    /// Parses a code, alone or within a URN or URL. In a compound system, the first code is the horizontal one.
    fn coded(text: &str) -> Option<Self> {
        let lower = text.to_ascii_lowercase().replace("crs:8", "crs8").replace("wgs 8", "wgs8");
        let words = || lower.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let number = |word: &str| word.parse::<u32>().ok().filter(|&code| code > 1000);
        let after_authority = || words().skip_while(|word| !matches!(*word, "epsg" | "esri")).find_map(number);
        if let Some(code) = number(&lower).or_else(after_authority) {
            return Some(Self::registered(code));
        }
        let (code, name) = match words().next_back()? {
            "crs84" | "crs84h" | "84" => (WGS84, "CRS84"),
            "wgs84" if words().count() == 1 => return Some(Self::registered(WGS84)),
            "crs83" => (4269, "CRS83"),
            "crs27" => (4267, "CRS27"),
            _ => return None,
        };
        let text = format!("urn:ogc:def:crs:OGC:1.3:{name}");
        Some(Self { name: format!("OGC:{name} (EPSG:{code})"), text, ..Self::registered(code) })
    }

    /// The registry's system if the description matches its code or definition, and otherwise a custom system.
    fn described(text: &str, description: &Description) -> Self {
        let coded = description.code.as_deref().and_then(Self::coded);
        let mut data = coded.filter(|data| data.definition.kind != Kind::Unknown).unwrap_or_else(|| {
            let definition = interpret(description);
            match registry::identify(&description.name, &definition) {
                Some(code) => Self::registered(code),
                None => Self { text: text.into(), ..Self::named(&description.name, definition) },
            }
        });
        if let Some(datum) = &mut data.definition.datum {
            (datum.shift, datum.is_bound) = (shift(description), description.is_bound);
        }
        data
    }
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        a.text == b.text || (a.code.is_some() && a.code == b.code) || projector::agree(&a.definition, &b.definition)
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.name)
    }
}

/// The error of parsing a [`Crs`] from blank text.
#[derive(Debug)]
pub struct BlankCrs;

impl FromStr for Crs {
    type Err = BlankCrs;

    /// Only blank text is an error. Unrecognised text becomes the name of an otherwise unknown system.
    fn from_str(text: &str) -> Result<Self, BlankCrs> {
        match unpadded(text) {
            "" => Err(BlankCrs),
            text => Ok(Self::parse(text)),
        }
    }
}

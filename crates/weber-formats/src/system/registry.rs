//! Lookups in the built-in extract of the EPSG registry and Esri's additions. `assets/README.md` describes the table.

use super::definition::{Datum, Definition, Kind, key};
use super::projector::agree;

const TABLE: &str = include_str!("../../assets/systems.tsv");

/// The area of use of a shift, in degrees.
pub(super) struct Area {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

/// A Helmert shift from a datum to WGS 84.
pub(super) struct Shift {
    pub area: Area,
    /// In metres.
    pub accuracy: f64,
    /// The parameters, in PROJ's `towgs84` syntax.
    pub values: &'static str,
}

/// The fields of each line of one kind.
fn lines(kind: &'static str) -> impl Iterator<Item = [&'static str; 4]> {
    let fields = |line: &'static str| {
        let mut fields = line.split('\t');
        [(); 4].map(|()| fields.next().unwrap_or_default())
    };
    TABLE.lines().filter_map(move |line| line.strip_prefix(kind)?.strip_prefix('\t')).map(fields)
}

fn number(field: &str) -> f64 {
    field.parse().unwrap_or(f64::NAN)
}

/// Systems that share a definition and a datum.
struct Group {
    definition: [&'static str; 3],
    datum: &'static str,
    members: &'static str,
}

impl Group {
    fn all() -> impl Iterator<Item = Self> {
        lines("system").flat_map(|[kind, unit, meridian, groups]| {
            let groups = groups.split(' ').filter_map(|group| group.split_once(':'));
            groups.map(move |(datum, members)| Self { definition: [kind, unit, meridian], datum, members })
        })
    }

    /// Each code, with its name if the table stores one. The most commonly used code comes first.
    fn members(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        self.members.split(',').map(|member| member.split_once('=').unwrap_or((member, "")))
    }

    fn definition(&self, datum: Option<Datum>) -> Definition {
        let [kind, unit, meridian] = self.definition;
        let kind = match kind {
            "longlat" => Kind::Geographic,
            "plane" => Kind::Plane,
            "geocentric" => Kind::Geocentric,
            "vertical" => Kind::Vertical,
            projection => Kind::Projected(projection.into()),
        };
        Definition { kind, datum, unit: number(unit), meridian: number(meridian) }
    }
}

pub(super) fn definition(code: u32) -> Option<Definition> {
    let code = code.to_string();
    let group = Group::all().find(|group| group.members().any(|(member, _)| member == code))?;
    Some(group.definition(lines("datum").find(|[code, ..]| *code == group.datum).map(datum)))
}

/// The code of the system with this definition. `name` distinguishes systems that share a definition or have no
/// computable one.
pub(super) fn identify(name: &str, definition: &Definition) -> Option<u32> {
    let (name, datum) = (key(name), definition.datum.as_ref()?.code?.to_string());
    let named = |group: &Group| group.members().find(|(_, known)| !name.is_empty() && *known == name);
    let mut codes = Vec::new();
    for group in Group::all().filter(|group| group.datum == datum) {
        let known = group.definition(definition.datum.clone());
        let same = agree(definition, &known);
        if let Some((code, _)) = named(&group).filter(|_| same || known.kind == Kind::Plane) {
            return code.parse().ok();
        }
        codes.extend(group.members().next().filter(|_| same).and_then(|(code, _)| code.parse::<u32>().ok()));
    }
    codes.into_iter().min()
}

fn datum([code, radius, inverse_flattening, _]: [&str; 4]) -> Datum {
    let (radius, inverse_flattening) = (number(radius), number(inverse_flattening));
    Datum { code: code.parse().ok(), name: String::new(), radius, inverse_flattening, shift: None, is_bound: false }
}

/// The registry's datum with the same name and ellipsoid.
pub(super) fn find_datum(wanted: &Datum) -> Option<Datum> {
    let named = lines("datum").filter(|[.., names]| names.split(' ').any(|name| name == wanted.name));
    named.map(datum).find(|known| known.has_ellipsoid_of(wanted))
}

pub(super) fn shifts(datum: u32) -> impl Iterator<Item = Shift> {
    lines("shift").filter(move |[code, ..]| code.parse() == Ok(datum)).map(|[_, area, accuracy, values]| {
        let mut bounds = area.split(' ').map(number);
        let [west, south, east, north] = [(); 4].map(|()| bounds.next().unwrap_or(f64::NAN));
        Shift { area: Area { west, south, east, north }, accuracy: number(accuracy), values }
    })
}

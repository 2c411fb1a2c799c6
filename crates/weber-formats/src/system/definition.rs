//! The mathematical definition of a reference system, independent of its name.

/// The kinds of system.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Geographic,
    /// A projection with its PROJ string, excluding `proj=`, the ellipsoid, the prime meridian and the unit.
    Projected(String),
    /// A local grid, or a projection that cannot be computed.
    Plane,
    Geocentric,
    Vertical,
    Unknown,
}

/// The horizontal part of a system.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub kind: Kind,
    pub datum: Option<Datum>,
    /// The size of one coordinate unit: in degrees if the system is geographic, and otherwise in metres.
    pub unit: f64,
    /// The prime meridian, in degrees east of Greenwich.
    pub meridian: f64,
}

impl Definition {
    pub(super) fn bare(kind: Kind) -> Self {
        Self { kind, datum: None, unit: 1.0, meridian: 0.0 }
    }
}

/// A geodetic datum: an ellipsoid and its position relative to the Earth.
#[derive(Clone, Debug)]
pub(super) struct Datum {
    /// The datum's code, if it is in the registry.
    pub code: Option<u32>,
    /// The datum's name as a [`key`], if it has no code.
    pub name: String,
    /// The equatorial radius in metres.
    pub radius: f64,
    /// 0 for a sphere.
    pub inverse_flattening: f64,
    /// The shift to WGS 84 from the datum's definition, in PROJ's `towgs84` syntax.
    pub shift: Option<String>,
    /// Whether the definition binds the datum to a transformation, which then takes precedence over the registry's.
    pub is_bound: bool,
}

impl Datum {
    pub(super) fn is(&self, other: &Self) -> bool {
        match (self.code, other.code) {
            (None, None) => self.name == other.name && self.shift == other.shift && self.has_ellipsoid_of(other),
            (own, others) => own == others,
        }
    }

    pub(super) fn has_ellipsoid_of(&self, other: &Self) -> bool {
        (self.radius - other.radius).abs() < 0.5 && (self.inverse_flattening - other.inverse_flattening).abs() < 1e-3
    }

    /// The ellipsoid as part of a PROJ string.
    pub(super) fn ellipsoid(&self) -> String {
        match self.inverse_flattening {
            0.0 => format!("+a={0} +b={0}", self.radius),
            inverse => format!("+a={} +rf={inverse}", self.radius),
        }
    }
}

/// Normalises a name so that its spellings compare equal. `assets/systems.py` normalises the registry's names in the
/// same way.
pub(super) fn key(name: &str) -> String {
    let lower = name.to_ascii_lowercase();
    let key = lower.strip_prefix("d_").unwrap_or(&lower).replace(|c: char| !c.is_ascii_alphanumeric() && c != '+', "");
    key.strip_suffix("ensemble").unwrap_or(&key).to_owned()
}

//! A reference system as parsed from WKT or PROJJSON.

use super::definition::{Kind, key};

/// The parts of a description that determine positions. Angles are in degrees, and lengths in metres.
#[derive(Debug)]
pub(super) struct Description {
    pub name: String,
    /// The authority and the code, as `EPSG:4326`.
    pub code: Option<String>,
    /// A projected system has the kind `Plane` and a `method`.
    pub kind: Kind,
    pub datum: String,
    pub ellipsoid: Option<Ellipsoid>,
    /// The Helmert shift to WGS 84.
    pub shift: Vec<f64>,
    /// Whether the system is bound to a transformation. If `shift` is empty, that is not a Helmert shift to WGS 84.
    pub is_bound: bool,
    pub meridian: f64,
    pub unit: f64,
    pub method: String,
    pub parameters: Vec<(String, f64)>,
    /// The first letters of the axes' directions.
    pub axes: String,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Ellipsoid {
    /// The equatorial radius.
    pub radius: f64,
    /// 0 for a sphere.
    pub inverse_flattening: f64,
}

impl Description {
    pub(super) fn new(name: &str, kind: Kind) -> Self {
        let (code, datum, ellipsoid, shift, method, parameters, axes) = Default::default();
        Self {
            name: name.into(),
            code,
            kind,
            datum,
            ellipsoid,
            shift,
            is_bound: false,
            meridian: 0.0,
            unit: 1.0,
            method,
            parameters,
            axes,
        }
    }

    /// Binds the system to a transformation into `target`. Its `parameters` are in metres, seconds of arc and parts per
    /// million.
    pub(super) fn bound(self, target: &Self, method: &str, parameters: &[(String, f64)]) -> Self {
        const HUBS: [&str; 3] = ["worldgeodeticsystem1984", "wgs1984", "europeanterrestrialreferencesystem1989"];
        let method = key(method);
        let is_helmert =
            ["geocentrictranslation", "positionvector", "coordinateframe"].map(|it| method.starts_with(it));
        // `towgs84` rotates the position vector, which is the opposite of rotating the coordinate frame.
        let sense = if method.starts_with("coordinateframe") { -1.0 } else { 1.0 };
        let value = |name: String| parameters.iter().find(|it| key(&it.0) == name).map_or(0.0, |it| it.1);
        let triple = |what: &str, factor: f64| ["x", "y", "z"].map(|axis| factor * value(format!("{axis}axis{what}")));
        let scale = value("scaledifference".into());
        let shift = [&triple("translation", 1.0)[..], &triple("rotation", sense), &[scale]].concat();
        let is_usable = is_helmert.contains(&true) && HUBS.contains(&&*key(&target.datum));
        Self { shift: if is_usable { shift } else { Vec::new() }, is_bound: true, ..self }
    }
}

//! Translates the EPSG, GDAL and Esri names of projections and their parameters into a PROJ string.

use std::collections::BTreeMap;

use super::definition::key;
use super::description::Description;

/// PROJ's name for each method, and the method's other names.
const METHODS: [(&str, &str); 20] = [
    ("tmerc", "transversemercator gausskruger transversemercatorsouthorientated transversemercator3d"),
    (
        "lcc",
        "lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp lambertconicconformal1sp \
         lambertconicconformal2sp lambertconicconformal2spmichigan",
    ),
    ("aea", "albers albersconicequalarea albersequalarea"),
    ("laea", "lambertazimuthalequalarea"),
    (
        "merc",
        "mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb mercatorauxiliarysphere \
         popularvisualisationpseudomercator",
    ),
    (
        "omerc",
        "hotineobliquemercator hotineobliquemercatorvarianta hotineobliquemercatorvariantb \
         hotineobliquemercatorazimuthcenter hotineobliquemercatorazimuthnaturalorigin \
         rectifiedskeworthomorphiccenter rectifiedskeworthomorphicnaturalorigin",
    ),
    (
        "stere",
        "stereographic polarstereographic polarstereographicvarianta polarstereographicvariantb \
         stereographicnorthpole stereographicsouthpole",
    ),
    ("sterea", "obliquestereographic doublestereographic"),
    ("krovak", "krovak krovaknorthorientated"),
    ("cass", "cassini cassinisoldner"),
    ("poly", "polyconic americanpolyconic"),
    ("aeqd", "azimuthalequidistant"),
    ("eqdc", "equidistantconic"),
    ("eqc", "equidistantcylindrical equirectangular platecarree"),
    ("cea", "cylindricalequalarea lambertcylindricalequalarea behrmann"),
    ("moll", "mollweide"),
    ("sinu", "sinusoidal"),
    ("robin", "robinson"),
    ("mill", "millercylindrical"),
    ("eqearth", "equalearth"),
];

/// PROJ's name for each parameter, and the prefixes of the parameter's other names.
const PARAMETERS: [(&str, &str); 10] = [
    ("x_0", "falseeasting eastingat"),
    ("y_0", "falsenorthing northingat"),
    ("lat_1", "standardparallel1 latitudeof1st latitudeofstandardparallel"),
    ("lat_2", "standardparallel2 latitudeof2nd"),
    ("lat_0", "latitudeoforigin latitudeofcent latitudeofnatural latitudeoffalse latitudeofprojection centralparallel"),
    ("lon_0", "centralmeridian longitudeof"),
    ("k_0", "scalefactor ellipsoidscalingfactor"),
    ("alpha", "azimuth colatitudeofcone"),
    ("gamma", "rectifiedgridangle anglefromrectified xyplanerotation"),
    // Ignored: the Krovak projection has only one pseudo standard parallel, and its rotation implies the axis scales.
    ("", "pseudostandardparallel latitudeofpseudo xscale yscale"),
];

/// The dimension of a parameter. WKT 1 needs this, because it gives parameters no unit.
pub(super) enum Quantity {
    Length,
    Angle,
    Ratio,
}

pub(super) fn quantity(name: &str) -> Quantity {
    match parameter(name) {
        Some("x_0" | "y_0") => Quantity::Length,
        Some("k_0" | "") | None => Quantity::Ratio,
        Some(_) => Quantity::Angle,
    }
}

fn parameter(name: &str) -> Option<&'static str> {
    let name = key(name);
    PARAMETERS.iter().find(|(_, starts)| starts.split(' ').any(|start| name.starts_with(start))).map(|found| found.0)
}

/// The PROJ string. Returns `None` if the method, a parameter or the axes are unknown, because ignoring one would give
/// wrong coordinates.
pub(super) fn proj_string(description: &Description) -> Option<String> {
    let method = key(&description.method);
    let &(mut name, _) = METHODS.iter().find(|(_, others)| others.split(' ').any(|other| other == method))?;
    let mut values = BTreeMap::new();
    for (given, value) in &description.parameters {
        match parameter(given) {
            Some("") if name == "krovak" => {}
            Some("") if *value == 1.0 => {}
            Some("") => return None,
            Some("alpha" | "gamma") if *value != 0.0 && !matches!(name, "omerc" | "krovak") => return None,
            Some(known) if value.abs() < 1e9 => _ = values.insert(known, *value),
            _ if *value == 0.0 => {}
            _ => return None,
        }
    }
    let mut flags = match &description.axes[..] {
        "ws" => " axis=wsu",
        "sw" => " axis=swu",
        // The axes of a polar projection both point north, or both south.
        "" | "en" | "ne" | "nn" | "ss" => "",
        _ => return None,
    };
    match name {
        "tmerc" if method.contains("south") => flags = " axis=wsu",
        "tmerc" if values.get("k_0") == Some(&-1.0) => (_, flags) = (values.remove("k_0"), " axis=wsu"),
        "lcc" if !values.contains_key("lat_1") => _ = values.insert("lat_1", *values.get("lat_0")?),
        "merc" | "eqc" | "cea" => {
            if let Some(parallel) = values.remove("lat_1").filter(|&parallel| parallel != 0.0) {
                values.insert("lat_ts", parallel);
            }
            let web = key(&description.name).contains("pseudomercator") && description.ellipsoid?.radius == 6_378_137.0;
            if name == "merc" && (web || method.contains("sphere") || method.contains("pseudo")) {
                values.insert("R", description.ellipsoid?.radius);
            }
        }
        "stere" if method != "stereographic" => {
            let parallel = values.remove("lat_1").or(values.get("lat_0").copied())?;
            values.insert("lat_0", 90f64.copysign(parallel));
            values.extend((parallel.abs() < 89.999_999).then_some(("lat_ts", parallel)));
        }
        "omerc" => {
            let from_centre = method.ends_with("center") || method.ends_with("variantb");
            let azimuth = *values.get("alpha")?;
            let is_east = |angle: f64| (angle - 90.0).abs() < 1e-6;
            if is_east(azimuth) && values.get("gamma").is_none_or(|&angle| is_east(angle)) {
                // The Swiss projection. Like PROJ, take it to be measured from its centre in either variant.
                name = "somerc";
            } else if is_east(azimuth.rem_euclid(180.0)) {
                // The general formulas are singular at this azimuth, and the Swiss ones cannot turn the grid.
                return None;
            } else {
                let longitude = values.remove("lon_0")?;
                values.insert("lonc", longitude);
                flags = if from_centre { "" } else { " no_uoff" };
            }
        }
        "krovak" => {
            flags = match values.remove("gamma") {
                Some(0.0) => " axis=swu",
                None | Some(90.0) => flags,
                Some(_) => return None,
            };
        }
        _ => {}
    }
    Some(values.iter().fold(name.to_owned(), |text, (name, value)| format!("{text} {name}={value}")) + flags)
}

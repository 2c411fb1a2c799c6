//! The geometry of a file: GeoParquet's, in WKB or in GeoArrow's lists, or a column of Parquet's own geometry types.

use parquet::basic::LogicalType;
use serde_json::Value;

use super::file::{File, syntax};
use crate::Fault;

/// What both standards assume where a file names no system.
const DEGREES: &str = "OGC:CRS84";

#[derive(Clone)]
#[allow(dead_code)]
pub(super) struct GeometryColumn {
    encoding: Encoding,
    /// The file's columns that hold it: one of WKB, or those of x and y.
    leaves: [usize; 2],
    pub crs: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Wkb,
    Point,
    Points,
    Line,
    Polygon,
    Polygons,
}

/// The geometry that locates the rows, and the names of all columns that hold geometries or their bounds.
pub(super) fn find(file: &File) -> Result<(Option<GeometryColumn>, Vec<String>), Fault> {
    let columns = file.metadata.file_metadata().schema_descr().columns();
    let Some(text) = file.note("geo") else {
        let typed = columns.iter().enumerate().filter(|(_, column)| column.max_rep_level() == 0);
        let typed = typed.filter_map(|(leaf, column)| match column.logical_type_ref()? {
            LogicalType::Geometry(own) => Some((leaf, own.crs.as_deref())),
            LogicalType::Geography(own) => Some((leaf, own.crs.as_deref())),
            _ => None,
        });
        let first = typed.clone().next().map(|(leaf, crs)| {
            let crs = crs.unwrap_or(DEGREES);
            let crs = crs.strip_prefix("projjson:").and_then(|key| file.note(key)).unwrap_or(crs);
            let crs = crs.strip_prefix("srid:").map_or(crs.into(), |code| format!("EPSG:{code}"));
            GeometryColumn { encoding: Encoding::Wkb, leaves: [leaf; 2], crs: (crs != "EPSG:0").then_some(crs) }
        });
        return Ok((first, typed.map(|(leaf, _)| columns[leaf].path().string()).collect()));
    };
    let geo: Value = serde_json::from_str(text).map_err(|cause| syntax(format_args!("its `geo` entry: {cause}")))?;
    let described = geo["columns"].as_object().into_iter().flatten();
    let bounds = described.clone().filter_map(|(_, column)| column["covering"]["bbox"]["xmin"][0].as_str());
    let spatial = described.map(|(name, _)| name.as_str()).chain(bounds).map(String::from).collect();
    let name = geo["primary_column"].as_str().unwrap_or("geometry");
    let leaf = |last: &str| {
        let is_it = |path: &[String]| path.first().is_some_and(|root| root == name) && path[path.len() - 1] == last;
        columns.iter().position(|column| is_it(column.path().parts()))
    };
    let column = &geo["columns"][name];
    let encoding = match column["encoding"].as_str().unwrap_or("wkb").to_lowercase().as_str() {
        "wkb" => Encoding::Wkb,
        "point" => Encoding::Point,
        "multipoint" => Encoding::Points,
        "linestring" | "multilinestring" => Encoding::Line,
        "polygon" => Encoding::Polygon,
        "multipolygon" => Encoding::Polygons,
        other => return Err(syntax(format_args!("geometries in the encoding {other:?} are not known"))),
    };
    let leaves = if encoding == Encoding::Wkb { leaf(name).zip(leaf(name)) } else { leaf("x").zip(leaf("y")) };
    // A program may drop the column and pass the entry on.
    let Some(leaves) = leaves else { return Ok((None, spatial)) };
    let crs = match column.get("crs") {
        None => Some(DEGREES.into()),
        Some(Value::Null) => None,
        Some(Value::String(text)) => Some(text.clone()),
        Some(json) => Some(json.to_string()),
    };
    Ok((Some(GeometryColumn { encoding, leaves: leaves.into(), crs }), spatial))
}

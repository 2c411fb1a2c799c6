//! The geometry of a Parquet file: GeoParquet in WKB or GeoArrow encoding, or a column of a native Parquet geometry
//! type.

use parquet::basic::LogicalType;
use parquet::data_type::{ByteArrayType, DoubleType};
use serde_json::Value;

use super::file::{ByteCounter, Chunk, File, syntax};
use crate::Fault;
use crate::geometry::Shape;

/// The default of both standards when a file names no reference system.
const DEGREES: &str = "OGC:CRS84";

#[derive(Clone)]
pub(super) struct GeometryColumn {
    encoding: Encoding,
    /// The leaf columns that hold the geometry: the WKB column twice, or the x and y columns.
    leaves: [usize; 2],
    pub crs: Option<String>,
    /// Whether edges are the shortest paths on the Earth.
    pub is_spherical: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Wkb,
    Point,
    Points,
    Line,
    Lines,
    Polygon,
    Polygons,
}

/// Returns the primary geometry column, and the names of all columns that hold geometries or bounding boxes.
pub(super) fn find(file: &File) -> Result<(Option<GeometryColumn>, Vec<String>), Fault> {
    let columns = file.metadata.file_metadata().schema_descr().columns();
    let is_geography = |leaf: usize| matches!(columns[leaf].logical_type_ref(), Some(LogicalType::Geography(_)));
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
            let crs = (crs != "EPSG:0").then_some(crs);
            GeometryColumn { encoding: Encoding::Wkb, leaves: [leaf; 2], crs, is_spherical: is_geography(leaf) }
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
        "linestring" => Encoding::Line,
        "multilinestring" => Encoding::Lines,
        "polygon" => Encoding::Polygon,
        "multipolygon" => Encoding::Polygons,
        other => return Err(syntax(format_args!("geometries in the encoding {other:?} are not known"))),
    };
    let leaves = if encoding == Encoding::Wkb { leaf(name).zip(leaf(name)) } else { leaf("x").zip(leaf("y")) };
    // A program may have dropped the column but copied the metadata.
    let Some(leaves) = leaves else { return Ok((None, spatial)) };
    let crs = match column.get("crs") {
        None => Some(DEGREES.into()),
        Some(Value::Null) => None,
        Some(Value::String(text)) => Some(text.clone()),
        Some(json) => Some(json.to_string()),
    };
    let is_spherical = is_geography(leaves.0) || column["edges"].as_str().is_some_and(|edges| edges != "planar");
    Ok((Some(GeometryColumn { encoding, leaves: leaves.into(), crs, is_spherical }), spatial))
}

impl GeometryColumn {
    /// The shape of each row of a chunk.
    pub(super) fn shapes(&self, chunk: &Chunk, count_bytes: ByteCounter) -> Result<Vec<Shape>, Fault> {
        let mut shapes = Vec::new();
        if self.encoding == Encoding::Wkb {
            chunk.read::<ByteArrayType>(self.leaves[0], |batch| {
                for bytes in batch.entries() {
                    count_bytes(size_of::<Shape>() + bytes.map_or(0, |bytes| bytes.len()))?;
                    shapes.push(bytes.map_or(Ok(Shape::default()), |bytes| Shape::from_wkb(bytes.data()))?);
                }
                Ok(())
            })?;
            return Ok(shapes);
        }
        // Each entry is a coordinate with its repetition level.
        let entries = |leaf| {
            let mut entries = Vec::new();
            chunk.read::<DoubleType>(leaf, |batch| {
                let levels = batch.repeats.iter().copied().chain(std::iter::repeat(0));
                let before = entries.len();
                entries.extend(batch.entries().map(|value| value.copied()).zip(levels));
                count_bytes(24 * (entries.len() - before))
            })?;
            Ok::<_, Fault>(entries)
        };
        let (east, north) = (entries(self.leaves[0])?, entries(self.leaves[1])?);
        let vertices: Vec<_> = east.into_iter().zip(north).map(|((x, level), (y, _))| (x.zip(y), level)).collect();
        type Vertex = (Option<(f64, f64)>, i16);
        let lists = |vertices, level: i16| <[Vertex]>::chunk_by(vertices, move |_, next| next.1 > level);
        let points = |vertices: &[Vertex]| vertices.iter().filter_map(|it| it.0.map(Into::into)).collect::<Vec<_>>();
        let shape = |row| match self.encoding {
            Encoding::Polygon => Shape::polygons(vec![lists(row, 1).map(points).collect()]),
            Encoding::Polygons => Shape::polygons(lists(row, 1).map(|it| lists(it, 2).map(points).collect()).collect()),
            Encoding::Line => Shape::lines(vec![points(row)]),
            Encoding::Lines => Shape::lines(lists(row, 1).map(points).collect()),
            _ => Shape::points(points(row)),
        };
        Ok(lists(&vertices, 0).map(shape).collect())
    }
}

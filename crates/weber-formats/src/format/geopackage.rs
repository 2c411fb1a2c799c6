//! GeoPackage: layers in an SQLite database.

use std::io::Read;
use std::sync::Arc;

use rusqlite::limits::Limit as Bound;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OpenFlags, OptionalExtension, Statement};

use super::features::stored_number;
use crate::fault::{List, excerpt};
use crate::frame::{Column, MemoryFrame, NamedFrame};
use crate::geometry::{Geometry, Shape};
use crate::input::Input;
use crate::limits::{LAYERS, Limit};
use crate::vocabulary::trips::{names_cost, names_only_ids};
use crate::{Crs, Error, Fault, Location, Notes, Place, Role, part};

/// A table that the file lists among its contents.
struct Layer {
    name: String,
    geometry: Option<GeometryColumn>,
}

/// A row of `gpkg_geometry_columns`.
struct GeometryColumn {
    name: String,
    /// The declared geometry type, such as `MULTIPOLYGON`.
    kind: String,
    srs_id: i64,
}

/// Reads the selected layer, or else the first layer that suits `role` best.
pub(super) fn read(input: &Input, role: Role, notes: &mut Notes) -> Result<NamedFrame, Error> {
    let refuse = |fault| input.reject(fault);
    let database = open(input).map_err(syntax).map_err(refuse)?;
    let layers = layers(&database).map_err(refuse)?;
    let names: Vec<String> = layers.iter().map(|layer| layer.name.clone()).collect();
    let index = match &input.part {
        Some(wanted) => part::choose(&names, wanted, "layer").map_err(refuse)?,
        None => {
            (0..layers.len()).min_by_key(|&at| layers[at].rank(&database, role)).ok_or_else(|| refuse(Fault::NoRows))?
        }
    };
    let (layer, label) = (&layers[index], excerpt(&names[index]));
    notes.detected.push(format!("GeoPackage layer {label:?}"));
    if input.part.is_none() && layers.len() > 1 {
        let text = format!("read the layer {label:?} of {}; choose another with FILE#Layer", List(&names));
        notes.warn(&Location::new(&input.name), text);
    }
    let name = if layers.len() > 1 { format!("{}, layer {label:?}", input.name) } else { input.name.clone() };
    let mut places = Vec::new();
    let frame = layer.read(&database, role, input.limit, &mut places);
    let frame = frame
        .map_err(|fault| places.last().into_iter().copied().fold(Location::new(&name), Location::at).reject(fault))?;
    Ok(NamedFrame { name, frame: Arc::new(frame.with_places(places)) })
}

fn open(input: &Input) -> rusqlite::Result<Connection> {
    // While a GIS program has the file open, its latest edits are in a write-ahead log beside it.
    let has_log = |path: &&std::path::Path| {
        let mut log = path.as_os_str().to_owned();
        log.push("-wal");
        std::fs::metadata(log).is_ok_and(|log| log.len() > 0)
    };
    let mut database = match input.path().filter(has_log) {
        Some(path) => Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?,
        None => {
            // Bytes 18 and 19 enable the write-ahead log, which an in-memory database cannot have.
            let (head, rest) = (input.bytes.get(..18).unwrap_or_default(), input.bytes.get(20..).unwrap_or_default());
            let mut database = Connection::open_in_memory()?;
            database.deserialize_read_exact(
                MAIN_DB,
                head.chain(&[1, 1][..]).chain(rest),
                head.len() + 2 + rest.len(),
                true,
            )?;
            database
        }
    };
    // A layer may be a view, which can run any query. Limit its steps and memory in proportion to the file's size.
    let mut steps = input.limit.maximum / 1000;
    database.progress_handler(
        1000,
        Some(move || {
            steps = steps.saturating_sub(1);
            steps == 0
        }),
    )?;
    database.set_limit(Bound::SQLITE_LIMIT_LENGTH, input.bytes.len().clamp(1 << 20, 1 << 30) as i32)?;
    database.pragma_update(None, "trusted_schema", false)?;
    Ok(database)
}

fn layers(database: &Connection) -> Result<Vec<Layer>, Fault> {
    let has = |table: &str| database.table_exists(None, table).map_err(syntax);
    if !has("gpkg_contents")? {
        return Err(Fault::Unsupported {
            kind: "an SQLite database, not a GeoPackage",
            advice: "export the table as CSV",
        });
    }
    let has_shapes = has("gpkg_geometry_columns")?;
    let list = || {
        let mut tables = database.prepare("SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes', 'aspatial') AND table_name != 'layer_styles' ORDER BY rowid")?;
        let layer = |row: &rusqlite::Row| {
            let name: String = row.get(0)?;
            let query = "SELECT column_name, geometry_type_name, srs_id FROM gpkg_geometry_columns WHERE table_name = ?1 COLLATE NOCASE";
            let column =
                |row: &rusqlite::Row| Ok(GeometryColumn { name: row.get(0)?, kind: row.get(1)?, srs_id: row.get(2)? });
            let geometry = if has_shapes { database.query_row(query, [&name], column).optional()? } else { None };
            Ok(Layer { name, geometry })
        };
        tables.query_map([], layer)?.take(LAYERS.maximum as usize + 1).collect::<rusqlite::Result<Vec<_>>>()
    };
    let layers = list().map_err(syntax)?;
    LAYERS.check(layers.len()).map(|()| layers)
}

impl Layer {
    /// How well the layer suits a role. Lower is better.
    fn rank(&self, database: &Connection, role: Role) -> usize {
        let [points, polygons, mixed, lines, table] = match role {
            Role::Region => [4, 0, 1, 4, 3],
            Role::Costs => [3, 4, 2, 1, 0],
            Role::Roads => [3, 4, 1, 0, 2],
            Role::Demand | Role::Facility => [0, 2, 1, 4, 3],
        };
        let rank = match self.geometry.as_ref().map(|geometry| geometry.kind.to_uppercase()) {
            None => table,
            Some(kind) if kind.contains("POINT") => points,
            Some(kind) if kind.contains("POLYGON") || kind.contains("SURFACE") => polygons,
            Some(kind) if kind.starts_with("GEOM") => mixed,
            Some(_) => lines,
        };
        if role != Role::Costs {
            return rank;
        }
        // A table of pairs has a cost and two ids. Roads have a length too, but seldom more than one id.
        let Ok(statement) = self.select(database) else { return usize::MAX };
        let count = |test: fn(&str) -> bool| statement.column_names().filter(|name| test(name)).count();
        rank + if count(names_cost) > 0 && count(names_only_ids) > 1 { 0 } else { 5 }
    }

    fn select<'a>(&self, database: &'a Connection) -> rusqlite::Result<Statement<'a>> {
        database.prepare(&format!("SELECT * FROM \"{}\"", self.name.replace('"', "\"\"")))
    }

    /// Reads the layer. Each row's location is added to `places` first, so that an error can refer to it.
    fn read(
        &self,
        database: &Connection,
        role: Role,
        limit: Limit,
        places: &mut Vec<Place>,
    ) -> Result<MemoryFrame, Fault> {
        let mut statement = self.select(database).map_err(syntax)?;
        let all: Vec<String> = statement.column_names().map(Into::into).collect();
        let shape_at =
            self.geometry.as_ref().and_then(|it| all.iter().position(|name| name.eq_ignore_ascii_case(&it.name)));
        // Drop the `fid` key that GDAL adds to every table, which is not one of the user's columns.
        let kept: Vec<usize> =
            (0..all.len()).filter(|&at| Some(at) != shape_at && (at > 0 || all[0] != "fid")).collect();
        let shape_at = shape_at.filter(|_| role != Role::Costs);
        let (mut columns, mut shapes, mut size) = (vec![Column::default(); kept.len()], Vec::new(), 0);
        let mut rows = statement.query([]).map_err(syntax)?;
        while let Some(row) = rows.next().map_err(syntax)? {
            places.push(Place::Feature(places.len() + 1));
            let mut value = |at: usize| {
                let value = row.get_ref(at).map_err(syntax)?;
                size += 8 + value.as_bytes().map_or(0, <[u8]>::len);
                limit.check(size).map(|()| value)
            };
            for (column, &at) in columns.iter_mut().zip(&kept) {
                match value(at)? {
                    ValueRef::Integer(number) => column.push(stored_number(&number.to_string())),
                    ValueRef::Real(number) => column.push_number(number),
                    ValueRef::Text(text) => column.push_text(&String::from_utf8_lossy(text)),
                    ValueRef::Null | ValueRef::Blob(_) => column.push_empty(),
                }
            }
            shapes.extend(shape_at.map(|at| value(at).and_then(shape)).transpose()?);
        }
        let frame = MemoryFrame::new(kept.iter().map(|&at| all[at].clone()).collect(), columns);
        let Some(column) = self.geometry.as_ref().filter(|_| shape_at.is_some()) else { return Ok(frame) };
        Ok(frame.with_geometry(Geometry { shapes, system: system(database, column.srs_id).map_err(syntax)? }))
    }
}

/// Parses a GeoPackage geometry: a header with flags and an optional envelope, followed by WKB.
fn shape(value: ValueRef) -> Result<Shape, Fault> {
    match value {
        ValueRef::Null => Ok(Shape::default()),
        ValueRef::Blob([b'G', b'P', _, flags, ..]) if flags & 0x10 != 0 => Ok(Shape::default()),
        ValueRef::Blob([b'G', b'P', _, flags, _, _, _, _, rest @ ..]) => {
            let envelope = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7));
            Shape::from_wkb(
                envelope.and_then(|&size| rest.get(size..)).ok_or_else(|| syntax("a geometry is cut short"))?,
            )
        }
        _ => Err(syntax("a geometry lacks its header")),
    }
}

fn system(database: &Connection, id: i64) -> rusqlite::Result<Option<Crs>> {
    let query = "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
    let found: Option<(String, i64, String)> = database.query_row(query, [id], |row| row.try_into()).optional()?;
    Ok(match found {
        // The standard uses -1 for an undefined planar system. Its undefined geographic system, 0, is in practice also
        // written for systems that are simply unknown.
        _ if id == -1 => Some(Crs::presumed(false)),
        Some((.., text)) if id == 0 || text.contains("Undefined SRS") => None,
        Some((authority, code, _)) if authority.eq_ignore_ascii_case("EPSG") && code > 0 => {
            format!("EPSG:{code}").parse().ok()
        }
        Some((.., text)) => text.parse().ok(),
        None => format!("EPSG:{id}").parse().ok().filter(|_| id > 0),
    })
}

fn syntax(cause: impl std::fmt::Display) -> Fault {
    Fault::syntax("as a GeoPackage", cause)
}

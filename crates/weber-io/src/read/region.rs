//! Regions: the polygons of a GeoJSON file.

use weber::Region;

use super::encoding::decode;
use super::format::geojson::{Collection, Coordinates, Type};
use super::limits::{GEOJSON, VERTICES};
use super::lines::unfenced;
use super::{Fault, Notes, Source};
use crate::{Error, Location, Place};

/// A region with the name of its file.
#[derive(Clone, Debug)]
pub struct RegionFile {
    source: String,
    region: Region,
}

impl RegionFile {
    /// A region from memory, which results call `name`.
    pub fn new(name: impl Into<String>, region: Region) -> Self {
        Self { source: name.into(), region }
    }

    /// The name of the file.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The union of the file's polygons.
    pub fn region(&self) -> &Region {
        &self.region
    }
}

/// Reads the union of all polygons in a GeoJSON file. A point or a line among them is an error.
pub fn read_region(source: impl Into<Source>) -> Result<RegionFile, Error> {
    let (name, bytes) = source.into().load(GEOJSON)?;
    let file = Location::new(&name);
    let collection = Collection::parse(&name, unfenced(&decode(&name, bytes, None, &mut Notes::default())?))?;
    let (mut polygons, mut vertices) = (Vec::new(), 0);
    let polygon = |rings: &Coordinates| rings.list(|ring| ring.list(Coordinates::position));
    for (number, feature) in (1..).zip(collection.features) {
        let added = feature.each_geometry(&mut |kind, coordinates| {
            let found = match kind {
                Type::Polygon => polygon(coordinates).map(|polygon| vec![polygon]),
                Type::MultiPolygon => coordinates.list(polygon),
                _ => return Err(kind.unwanted("polygons")),
            };
            let found = found.ok_or_else(|| kind.misshapen())?;
            vertices += found.iter().flatten().map(Vec::len).sum::<usize>();
            polygons.extend(found.into_iter().filter(|rings| !rings.is_empty()));
            VERTICES.check(vertices)
        });
        added.map_err(|fault| file.clone().at(Place::Feature(number)).error(fault))?;
    }
    if polygons.is_empty() {
        return Err(file.error(Fault::Geometry { found: "no geometry", expected: "polygons" }));
    }
    let invalid =
        |error: weber::Error| file.error(Fault::Invalid { part: "the region".into(), cause: error.to_string() });
    Ok(RegionFile { region: Region::new(polygons).map_err(invalid)?, source: name })
}

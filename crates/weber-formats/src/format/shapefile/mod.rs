//! Shapefiles: the shapes of a `.shp`, with the attributes of its `.dbf` and the system of its `.prj`.
//!
//! The `shapefile` and `dbase` crates allocate whatever a file's counts claim, so both formats are parsed here.

mod attributes;
mod code_page;
mod shapes;

use std::sync::Arc;

use crate::frame::{MemoryFrame, NamedFrame};
use crate::geometry::Geometry;
use crate::input::Input;
use crate::{Crs, Error, Fault, Location, Notes, Options, Place, Role};
use attributes::Attributes;

pub(super) fn read(input: &Input, role: Role, options: &Options, notes: &mut Notes) -> Result<NamedFrame, Error> {
    input.refuse_part()?;
    let (file, index) = (Location::new(&input.name), input.sibling("shx")?);
    if index.as_ref() == Some(&input.bytes) {
        return Err(input.reject(Fault::Unsupported { kind: "the index of a shapefile", advice: "name its .shp" }));
    }
    let mut shapes = shapes::read(&input.bytes, index.as_deref(), input.limit)
        .map_err(|(place, fault)| place.into_iter().fold(file.clone(), Location::at).reject(fault))?;
    notes.detected.push("shapefile".into());
    let mut places: Vec<Place> = (1..=shapes.len()).map(Place::Feature).collect();
    let mut frame = MemoryFrame::default();
    if let Some(table) = input.sibling("dbf")? {
        let table = Attributes::open(&table).map_err(|fault| input.reject(fault))?;
        if table.len() != shapes.len() {
            return Err(input.reject(Fault::Count {
                what: "rows in the .dbf",
                found: table.len(),
                expected: shapes.len(),
            }));
        }
        let kept = table.present();
        (shapes, places) = kept.iter().map(|&row| (std::mem::take(&mut shapes[row]), places[row])).unzip();
        if role != Role::Region {
            let (page, warning) = table.code_page(options.encoding, input.sibling("cpg")?.as_deref());
            notes.warnings.extend(warning.map(|warning| file.warning(warning)));
            frame = table.frame(&kept, page);
        }
    } else if role == Role::Demand {
        notes.warn(&file, "there is no .dbf beside it, so the features have no names and no weights");
    }
    let definition = input.sibling("prj")?.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let system = definition.and_then(|text| text.parse::<Crs>().ok());
    let frame = frame.with_places(places).with_geometry(Geometry { shapes, system });
    Ok(NamedFrame { name: input.name.clone(), frame: Arc::new(frame) })
}

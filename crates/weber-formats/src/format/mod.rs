//! Unpacks an input, detects its format and runs the reader for that format.

mod detect;
mod edges;
mod features;
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
mod index;
mod kml;
mod network;
mod npy;
pub mod orlib;
#[cfg(feature = "parquet")]
mod parquet;
mod percent;
mod records;

mod catch_panic;
mod shapefile;
mod solomon;
mod tsplib;
mod workbook;

use std::fs::File;
use std::io::Read;

pub use catch_panic::{catch_silently, silence_caught_panics};
pub use network::NetworkFormat;

use crate::content::Content;
use crate::encoding::decode;
use crate::input::Input;
use crate::limits::FILE;
use crate::lines::unfenced;
use crate::range::CellRange;
use crate::table::{ScanSettings, StreamedLines, Table};
use crate::{Encoding, Error, Fault, InputFormat, Location, Notes, Options, Role, Source};
use records::Document;

/// An input whose format has been recognised.
pub enum Opened {
    /// A table or a layer.
    Content(Content),
    /// A whole problem from OR-Library.
    Instance(orlib::Instance),
    /// A road network in a format of its own, unpacked.
    Network(NetworkFormat, Input),
    /// One of Weber's own result files, which `weber-io` parses.
    ResultFile {
        /// The file, without its bytes.
        input: Input,
        /// Its JSON text.
        text: String,
    },
}

/// Opens an input in any format.
pub fn open(source: Source, role: Role, options: &Options, notes: &mut Notes) -> Result<Opened, Error> {
    let mut opened = read(source, role, options, notes)?;
    if let Opened::Content(Content::Frame(named)) = &mut opened {
        let checked = if role == Role::Costs { Ok(()) } else { edges::check(named, notes) };
        let frame = checked.and_then(|()| index::as_columns(named, role, options));
        named.frame = frame.map_err(|fault| crate::Location::new(&named.name).reject(fault))?;
    }
    Ok(opened)
}

fn read(source: Source, role: Role, options: &Options, notes: &mut Notes) -> Result<Opened, Error> {
    if let Some(named_frame) = source.named_frame() {
        return Ok(Opened::Content(Content::Frame(named_frame)));
    }
    notes.files.extend(source.files());
    #[cfg(feature = "parquet")]
    if let Some((name, path)) = source.file().filter(|_| options.sheet.is_none())
        && options.format.is_none_or(|format| format == InputFormat::Parquet)
        && (path.is_dir() || super::encoding::is_parquet(path))
    {
        return parquet::open(name, path, role, notes).map(Content::Frame).map(Opened::Content);
    }
    let (mut input, mut sheet) = (source.read(FILE)?, options.sheet.clone());
    let range = CellRange::take(&mut input.part).or_else(|| CellRange::take(&mut sheet));
    notes.detected.extend(input.unpack(sheet.as_deref())?);
    let file = Location::new(&input.name);
    match (read_unpacked(input, role, options, notes)?, range) {
        (Opened::Content(Content::Table(mut table)), None) => {
            // A user who names the header has already said which table is meant.
            options.header.is_none().then(|| table.note_blocks(notes));
            Ok(Opened::Content(Content::Table(table)))
        }
        (Opened::Content(Content::Table(table)), Some(range)) if table.address.is_some() => {
            Ok(Opened::Content(Content::Table(table.crop(&range)?)))
        }
        (_, Some(range)) => {
            Err(file.reject(Fault::invalid(format!("the range {range}"), "only sheets and text tables have ranges")))
        }
        (opened, None) => Ok(opened),
    }
}

/// Runs the reader for the format of an unpacked input.
fn read_unpacked(input: Input, role: Role, options: &Options, notes: &mut Notes) -> Result<Opened, Error> {
    if let Some(format) = NetworkFormat::of(&input.bytes).filter(|_| options.format.is_none()) {
        return input.refuse_part().map(|()| Opened::Network(format, input));
    }
    let content = match options.format.or_else(|| detect::binary(&input.bytes)) {
        Some(InputFormat::Xlsx | InputFormat::Xlsb | InputFormat::Xls | InputFormat::Ods) => {
            workbook::to_table(&input, role, notes).map(Content::Table)
        }
        #[cfg(feature = "parquet")]
        Some(InputFormat::Parquet) => {
            input.refuse_part().and_then(|()| parquet::read(input, role, notes)).map(Content::Frame)
        }
        #[cfg(not(feature = "parquet"))]
        Some(InputFormat::Parquet) => Err(input.reject(Fault::Feature { kind: "a Parquet file", feature: "parquet" })),
        Some(InputFormat::Npy) => npy::read(&input, notes).map(Content::Array),
        Some(InputFormat::Shapefile) => shapefile::read(&input, role, options, notes).map(Content::Frame),
        #[cfg(feature = "geopackage")]
        Some(InputFormat::GeoPackage) => geopackage::read(&input, role, notes).map(Content::Frame),
        #[cfg(not(feature = "geopackage"))]
        Some(InputFormat::GeoPackage) => {
            Err(input.reject(Fault::Feature { kind: "a GeoPackage", feature: "geopackage" }))
        }
        _ => return from_text(input, role, options, notes),
    };
    content.map(Opened::Content)
}

fn from_text(mut input: Input, role: Role, options: &Options, notes: &mut Notes) -> Result<Opened, Error> {
    let bytes = std::mem::take(&mut input.bytes);
    // UTF-8 and UTF-16 can be recognised from the file itself. A legacy code page cannot.
    let is_legacy = |encoding: Encoding| encoding.output_encoding() != encoding_rs::UTF_8;
    let usual = options.fallback_encoding.filter(|encoding| is_legacy(encoding) && str::from_utf8(&bytes).is_err());
    let text = decode(&input.name, bytes, options.encoding.or(usual), notes)?;
    if let Some(instance) = orlib::read(&input, &text, role, options, notes)? {
        return Ok(Opened::Instance(instance));
    }
    let content = match options.format.map_or_else(|| detect::text(&text), Ok).map_err(|fault| input.reject(fault))? {
        InputFormat::Kml => kml::read(&input, &text, role, notes).map(Content::Frame),
        InputFormat::Json => return from_json(input, detect::json(&text), unfenced(&text), role, notes),
        InputFormat::GeoJson => return from_json(input, Document::GeoJson, unfenced(&text), role, notes),
        InputFormat::Tsplib => {
            input.refuse_part()?;
            tsplib::to_table(&input.name, unfenced(&text), notes).map(Content::Table)
        }
        _ => {
            input.refuse_part()?;
            match solomon::header(&text).filter(|_| options.separator.is_none() && options.header.is_none()) {
                Some(header) => solomon::to_table(&input.name, &text, header, notes),
                None => Table::from_text(input.name, text, options.separator, notes),
            }
            .map(Content::Table)
        }
    };
    content.map(Opened::Content)
}

fn from_json(input: Input, document: Document, text: &str, role: Role, notes: &mut Notes) -> Result<Opened, Error> {
    let features = |text: &str, notes: &mut Notes| {
        input.refuse_part()?;
        geojson::read(&input.name, text, role, notes).map(Content::Frame)
    };
    let content = match document {
        Document::Records => records::read(&input, text, role, notes),
        Document::GeoJson => features(text, notes),
        Document::Features => features(&format!(r#"{{"type":"FeatureCollection","features":{text}}}"#), notes),
        Document::TopoJson => {
            Err(input.reject(Fault::Unsupported { kind: "a Topology of TopoJSON", advice: "convert it to GeoJSON" }))
        }
        Document::Result => return Ok(Opened::ResultFile { input, text: text.to_owned() }),
    };
    content.map(Opened::Content)
}

/// Opens a large UTF-8 text table for streaming: only its first and last lines are loaded. Returns `None` for any other
/// input.
pub fn open_streamed(source: &Source, options: &Options, settings: ScanSettings) -> Option<(Table, Notes)> {
    if options.sheet.is_some() {
        return None;
    }
    let (name, path) = source.file()?;
    let (text, streamed) = StreamedLines::split(path, options.encoding, settings)?;
    let mut notes = Notes { detected: vec!["UTF-8".into()], files: source.files(), ..Notes::default() };
    let mut start = [0; 3];
    notes.marked =
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *"\u{feff}".as_bytes();
    options.format.or_else(|| detect::text(&text).ok()).filter(|&format| {
        format == InputFormat::Text
            && solomon::header(&text).is_none()
            && !orlib::may_start(&text)
            && NetworkFormat::of(text.as_bytes()).is_none()
    })?;
    let table = Table::from_text(name.to_owned(), text, options.separator, &mut notes).ok()?;
    Some((Table { streamed: Some(streamed), ..table }, notes))
}

//! Tells the formats apart by their content, and turns each into a table.

mod features;
mod geojson;
mod result;
mod tsplib;
mod workbook;

use super::content::Content;
use super::encoding::{ZIP, decode};
use super::limits::FILE;
use super::lines::{lines, trim, unfenced};
use super::table::{Middle, Pace, Table};
use super::{InputFormat, Notes, ReadOptions, Role, Source};
use crate::{Error, Fault, Location};

/// What an input holds.
pub(super) fn open(source: Source, role: Role, options: &ReadOptions, notes: &mut Notes) -> Result<Content, Error> {
    if let Some(framed) = source.framed() {
        return Ok(Content::Frame(framed));
    }
    let (name, bytes) = source.load(FILE)?;
    to_content(name, bytes, role, options, notes)
}

fn to_content(
    name: String,
    bytes: Vec<u8>,
    role: Role,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Content, Error> {
    if options.format.map_or(bytes.starts_with(ZIP), |format| format == InputFormat::Xlsx) {
        return workbook::to_table(&name, &bytes, options, notes).map(Content::Table);
    }
    if options.sheet.is_some() {
        return Err(Error::Conflict(format!("--sheet is for workbooks, and {name} is not one")));
    }
    let usual = options.usual_encoding.filter(|encoding| encoding.is_legacy() && str::from_utf8(&bytes).is_err());
    let text = decode(&name, bytes, options.encoding.or(usual), notes)?;
    let format = options.format.map_or_else(|| detect(&text), Ok).map_err(|fault| Location::new(&name).error(fault))?;
    match format {
        InputFormat::Tsplib => tsplib::to_table(&name, unfenced(&text), notes),
        InputFormat::GeoJson if role == Role::Facility && !geojson::has_type(unfenced(&text)) => {
            result::to_table(&name, unfenced(&text), notes)
        }
        InputFormat::GeoJson => return geojson::read(&name, unfenced(&text), notes).map(Content::Frame),
        InputFormat::Text | InputFormat::Xlsx => Table::from_text(name, text, options.separator, notes),
    }
    .map(Content::Table)
}

/// The table of a large file of UTF-8 text, with all but its first and last lines left on disk.
pub(super) fn abridged(source: &Source, options: &ReadOptions, pace: Pace) -> Option<(Table, Notes)> {
    if options.keep_rows || options.sheet.is_some() {
        return None;
    }
    let (name, path) = source.file()?;
    let (text, middle) = Middle::split(path, options.encoding, pace)?;
    let mut notes = Notes { detected: vec!["UTF-8".into()], ..Notes::default() };
    options.format.or_else(|| detect(&text).ok()).filter(|&format| format == InputFormat::Text)?;
    let table = Table::from_text(name.to_owned(), text, options.separator, &mut notes).ok()?;
    Some((Table { middle: Some(middle), ..table }, notes))
}

fn detect(text: &str) -> Result<InputFormat, Fault> {
    let text = trim(trim(unfenced(text)).trim_start_matches('\x1e'));
    let starts = |word: &str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let after = |bracket| text.strip_prefix(bracket).map(str::trim_start);
    if ["<!doctype", "<html", "<?xml", "<table", "<kml", "<head"].into_iter().any(starts) {
        Err(Fault::Unsupported { kind: "an HTML or XML document", advice: "export the table as CSV" })
    } else if after('[').is_some_and(|rest| rest.starts_with(['[', '{'])) {
        Err(Fault::Unsupported { kind: "a JSON array, not GeoJSON", advice: "export the table as CSV" })
    } else if (starts("//") || starts("/*")) && lines(text).take(64).any(|line| line.starts_with('{')) {
        Err(Fault::Unsupported { kind: "JSON with a comment", advice: "JSON has none, so remove it" })
    } else if after('{').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_hexdigit())) {
        // A hexadecimal digit after the brace starts a GUID in a table.
        Ok(InputFormat::GeoJson)
    } else if tsplib::recognizes(text) {
        Ok(InputFormat::Tsplib)
    } else {
        Ok(InputFormat::Text)
    }
}

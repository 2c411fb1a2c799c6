//! Detects the format of a file from its content.

use super::records::{Document, sniff};
use super::tsplib;
use crate::encoding::{NUMPY, OLE, PARQUET, SHAPEFILE, SQLITE, ZIP};
use crate::lines::{lines, trim, unfenced};
use crate::{Fault, InputFormat};

/// The format of an unpacked file, if it starts with the signature of a binary format.
pub(super) fn binary(bytes: &[u8]) -> Option<InputFormat> {
    const MARKS: [(&[u8], InputFormat); 6] = [
        (ZIP, InputFormat::Xlsx),
        (OLE, InputFormat::Xls),
        (NUMPY, InputFormat::Npy),
        (PARQUET, InputFormat::Parquet),
        (SHAPEFILE, InputFormat::Shapefile),
        (SQLITE, InputFormat::GeoPackage),
    ];
    MARKS.into_iter().find_map(|(mark, format)| bytes.starts_with(mark).then_some(format))
}

/// The format of a text file. All JSON gives [`InputFormat::Json`]; [`json`] distinguishes its kinds.
pub(super) fn text(text: &str) -> Result<InputFormat, Fault> {
    let text = start(text);
    let starts = |word: &str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let after = |bracket| text.strip_prefix(bracket).map(str::trim_start);
    if root_element(text).is_some_and(|root| matches!(root, "kml" | "Document" | "Folder" | "Placemark")) {
        Ok(InputFormat::Kml)
    } else if ["<!doctype", "<html", "<?xml", "<table", "<head"].into_iter().any(starts) {
        Err(Fault::Unsupported { kind: "an HTML or XML document", advice: "export the table as CSV" })
    } else if after('[').is_some_and(|rest| rest.starts_with(['[', '{']) || rest == "]") {
        Ok(InputFormat::Json)
    } else if (starts("//") || starts("/*")) && lines(text).take(64).any(|line| line.starts_with(['{', '['])) {
        Err(Fault::Unsupported { kind: "JSON with a comment", advice: "JSON has none, so remove it" })
    } else if after('{').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_hexdigit())) {
        // A hexadecimal digit after the brace starts a GUID in a table.
        Ok(InputFormat::Json)
    } else if tsplib::recognizes(text) {
        Ok(InputFormat::Tsplib)
    } else {
        Ok(InputFormat::Text)
    }
}

/// The kind of a JSON document.
pub(super) fn json(text: &str) -> Document {
    sniff(start(text))
}

/// `text` without padding or a code fence. In a JSON text sequence, the byte 0x1E precedes each text.
fn start(text: &str) -> &str {
    trim(trim(unfenced(text)).trim_start_matches('\x1e'))
}

/// The name of an XML document's first element, without its prefix.
fn root_element(mut text: &str) -> Option<&str> {
    let skipped = [("<?", "?>"), ("<!--", "-->"), ("<!", ">")];
    while let Some((_, end)) = skipped.into_iter().find(|(start, _)| text.starts_with(start)) {
        text = text.split_once(end)?.1.trim_start();
    }
    text.strip_prefix('<')?.split(|c: char| c == '>' || c == '/' || c.is_whitespace()).next()?.rsplit(':').next()
}

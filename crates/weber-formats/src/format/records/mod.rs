//! Tables in JSON: records in a list, on lines or under a key, and the other layouts that pandas writes.

mod columns;
mod find;
mod labels;
mod layout;
mod sniff;
mod tree;

use std::sync::Arc;

use serde_json::Deserializer;

use crate::content::Content;
use crate::error::json_error;
use crate::fault::excerpt;
use crate::frame::{MemoryFrame, NamedFrame};
use crate::input::Input;
use crate::limits::{JSON, Limit};
use crate::lines::is_padding;
use crate::{Error, Location, Notes, Place, Role};
use columns::Columns;
use tree::{Json, without_nan};

pub(super) use sniff::{Document, sniff};

/// Reads the table in `text`, which is the decoded content of `input`.
pub(super) fn read(input: &Input, text: &str, role: Role, notes: &mut Notes) -> Result<Content, Error> {
    let (name, limit) = (&input.name, input.limit);
    JSON.check(text.len()).map_err(|fault| input.reject(fault))?;
    let text = without_nan(text.trim_end_matches(is_padding));
    // RFC 7464 puts this byte before each record.
    let text = if text.trim_start().starts_with('\x1e') { text.replace('\x1e', " ").into() } else { text };
    let mut values = Deserializer::from_str(&text).into_iter::<Json>();
    let root = values.next().unwrap_or(Ok(Json::Null)).map_err(|error| json_error(name, "JSON", &error))?;
    let frame = if values.byte_offset() < text.len() {
        input.refuse_part()?;
        notes.detected.push("JSON lines".into());
        lines(name, &text, limit)?
    } else {
        let (key, table) = find::table(&root, input, notes)?;
        notes.detected.push(if key.is_empty() { "JSON".into() } else { format!("JSON under {:?}", excerpt(&key)) });
        match (find::rows(table), table.get("columns")) {
            (rows @ [Json::List(_), ..], None) => {
                return layout::grid(name, rows, limit).map(Content::Table).map_err(|fault| input.reject(fault));
            }
            ([], _) => layout::keyed(input, table, role, notes).map_err(|fault| input.reject(fault))?,
            _ => layout::listed(input, table, &root, role)?,
        }
    };
    Ok(Content::Frame(NamedFrame { name: name.clone(), frame: Arc::new(frame) }))
}

/// Reads a sequence of records, as in JSON Lines.
fn lines(name: &str, text: &str, limit: Limit) -> Result<MemoryFrame, Error> {
    let (mut values, mut columns) = (Deserializer::from_str(text).into_iter(), Columns::new(limit));
    let (mut places, mut line, mut counted) = (Vec::new(), 1, 0);
    loop {
        let start = text.len() - text[values.byte_offset()..].trim_start().len();
        let Some(value) = values.next() else { return Ok(columns.finish(places)) };
        line += text[counted..start].matches('\n').count();
        counted = start;
        let added = columns.record(places.len(), &value.map_err(|error| json_error(name, "JSON", &error))?);
        added.map_err(|fault| Location::new(name).at(Place::Line(line)).reject(fault))?;
        places.push(Place::Line(line));
    }
}

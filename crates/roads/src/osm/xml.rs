//! Reads OpenStreetMap's XML, as its API, Overpass and JOSM write it.

use std::fmt::Display;
use std::io::BufRead;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::extract::Chunk;
use super::profile::Profile;
use super::rules::Tags;
use crate::Error;

/// A chunk is handed over once it has this many nodes and members.
const CHUNK: usize = 1 << 16;

/// Whether the start of a file has the root element `osm`.
pub(super) fn recognizes(head: &[u8]) -> bool {
    let is_markup = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).trim_ascii_start().starts_with(b"<");
    is_markup && head.windows(5).any(|it| it.starts_with(b"<osm") && (it[4].is_ascii_whitespace() || it[4] == b'>'))
}

/// The attributes that matter, of any element.
#[derive(Default)]
struct Attributes {
    /// The value of `id`, or of `ref`.
    id: Option<i64>,
    position: [Option<f64>; 2],
    key: String,
    value: String,
    is_deleted: bool,
}

impl Attributes {
    fn of(tag: &BytesStart) -> Result<Self, String> {
        fn number<T: std::str::FromStr>(name: &str, text: &str) -> Result<Option<T>, String> {
            let excerpt = || String::from_iter(text.chars().take(30));
            text.trim().parse().map(Some).map_err(|_| format!("the {name} {:?} is not a number", excerpt()))
        }
        let mut found = Self::default();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| error.to_string())?;
            // No key or value that routing uses has a character that XML escapes.
            match (attribute.key.0, &*attribute.value) {
                (name @ ("id" | "ref"), text) => found.id = number(name, text)?,
                ("lon", text) => found.position[0] = number("longitude", text)?,
                ("lat", text) => found.position[1] = number("latitude", text)?,
                ("k", text) => found.key = text.into(),
                ("v", text) => found.value = text.into(),
                ("action", "delete") | ("visible", "false") => found.is_deleted = true,
                _ => {}
            }
        }
        Ok(found)
    }

    fn located(&self) -> Option<(i64, [f64; 2])> {
        Some((self.id?, [self.position[0]?, self.position[1]?]))
    }
}

/// The node or way that is being read.
#[derive(Default)]
struct Element {
    own: Attributes,
    tags: Vec<Attributes>,
    members: Vec<Attributes>,
}

impl Element {
    fn add_to(&self, chunk: &mut Chunk, profile: &Profile, is_way: bool) {
        let tags = Vec::from_iter(self.tags.iter().map(|tag| (&tag.key[..], &tag.value[..])));
        if self.own.is_deleted {
            return;
        }
        if let Some((id, position)) = self.own.located().filter(|_| !is_way) {
            chunk.add_node(profile, id, position, Tags(&tags));
        } else if is_way && chunk.add_way(profile, self.members.iter().filter_map(|member| member.id), Tags(&tags)) {
            for (id, position) in self.members.iter().filter_map(Attributes::located) {
                chunk.add_node(profile, id, position, Tags(&[]));
            }
        }
    }
}

/// Calls `each` with the chunks of the file, in order.
pub(super) fn scan(reader: impl BufRead, profile: &Profile, each: &mut dyn FnMut(Chunk)) -> Result<(), Error> {
    let (mut reader, mut buffer) = (Reader::from_reader(reader), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let (mut chunk, mut element, mut is_complete, mut is_in_remark) = (Chunk::default(), None::<Element>, false, false);
    loop {
        buffer.clear();
        let offset = reader.buffer_position();
        let invalid = |cause: &dyn Display| syntax(format!("at byte {offset}: {cause}"));
        match reader.read_event_into(&mut buffer).map_err(|error| invalid(&error))? {
            Event::Start(tag) => {
                let attributes = || Attributes::of(&tag).map_err(|cause| invalid(&cause));
                match (tag.name().0, &mut element) {
                    ("node" | "way", _) => element = Some(Element { own: attributes()?, ..Element::default() }),
                    ("tag", Some(element)) => element.tags.push(attributes()?),
                    ("nd", Some(element)) => element.members.push(attributes()?),
                    (name, _) => is_in_remark = name == "remark",
                }
            }
            Event::End(tag) => match tag.name().0 {
                name @ ("node" | "way") => {
                    element.take().iter().for_each(|it| it.add_to(&mut chunk, profile, name == "way"))
                }
                name => (is_complete, is_in_remark) = (name == "osm", false),
            },
            // Overpass ends a response in good order even if the query timed out half way.
            Event::Text(text) if is_in_remark && text.xml10_content().contains("runtime error") => {
                return Err(syntax("the file is incomplete, because its Overpass query failed".into()));
            }
            Event::Eof if is_complete => {
                each(chunk);
                return Ok(());
            }
            Event::Eof => return Err(syntax("the file is cut short".into())),
            _ => {}
        }
        if chunk.nodes.len() + chunk.members.len() >= CHUNK {
            each(std::mem::take(&mut chunk));
        }
    }
}

fn syntax(cause: String) -> Error {
    Error::Syntax { format: "OpenStreetMap XML", cause }
}

//! Recognises the formats that hold only a road network. The crate `roads` reads them.

use std::fs::File;
use std::io::{Read, Seek};

use crate::encoding::{HEAD, is_osm_pbf};
use crate::{Fault, Source};

/// A format of road networks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NetworkFormat {
    /// OpenStreetMap's PBF or XML.
    OpenStreetMap,
    /// A graph of the 9th DIMACS Implementation Challenge.
    Dimacs,
}

impl NetworkFormat {
    /// The format of a file that starts with these bytes, if it is one of these.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start();
        let is_root = |it: &[u8]| it.starts_with(b"<osm") && (it[4].is_ascii_whitespace() || it[4] == b'>');
        if is_osm_pbf(bytes) || text.starts_with(b"<") && text.windows(5).take(1024).any(is_root) {
            return Some(Self::OpenStreetMap);
        }
        let mut lines = text.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii).take(1000);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with(b"c"))?;
        let words = first.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        words.take(2).eq([&b"p"[..], b"sp"]).then_some(Self::Dimacs)
    }

    /// The format and the open file, if `source` is a road network on disk that is not in an archive. It can then be
    /// read without holding its bytes.
    pub fn open(source: &Source) -> Option<(Self, File)> {
        let (mut file, mut head) = (File::open(source.file().filter(|it| it.1.is_file())?.1).ok()?, Vec::new());
        (&mut file).take(HEAD).read_to_end(&mut head).and_then(|_| file.rewind()).ok()?;
        Some((Self::of(&head)?, file))
    }

    /// The fault of such a file where a table is needed.
    pub fn misplaced(self) -> Fault {
        let kind = if self == Self::Dimacs { "a DIMACS graph" } else { "an OpenStreetMap file" };
        Fault::Unsupported { kind, advice: "give it to --roads" }
    }
}

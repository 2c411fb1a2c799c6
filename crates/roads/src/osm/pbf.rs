//! Reads the PBF format with the crate `osmpbf`, and decodes its blocks in parallel.

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use osmpbf::{Blob, BlobDecode, BlobReader, Element};
use rayon::prelude::*;

use super::extract::Chunk;
use super::profile::Profile;
use super::rules::Tags;
use crate::Error;

/// The features that a file may require.
const FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

/// Whether a file starts with the header of a block of the type `OSMHeader`.
pub(super) fn recognizes(head: &[u8]) -> bool {
    head.starts_with(&[0, 0]) && head.get(4..).is_some_and(|rest| rest.starts_with(b"\x0a\x09OSMHeader"))
}

/// Counts the bytes that are read, because `osmpbf` ignores a few that remain at the end of a truncated file.
struct Counted<'a, R> {
    reader: R,
    count: &'a AtomicU64,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&length| _ = self.count.fetch_add(length as u64, Relaxed))
    }
}

/// Calls `each` with the chunks of the file, in order.
pub(super) fn scan(reader: impl Read + Send, profile: &Profile, each: &mut dyn FnMut(Chunk)) -> Result<(), Error> {
    let (count, mut end) = (AtomicU64::new(0), 0);
    let mut blobs = BlobReader::new(Counted { reader, count: &count }).inspect(|_| end = count.load(Relaxed));
    loop {
        let batch = blobs.by_ref().take(16 * rayon::current_num_threads());
        let batch = batch.collect::<Result<Vec<_>, _>>().map_err(damaged)?;
        if batch.is_empty() {
            break;
        }
        let chunks: Vec<_> = batch.par_iter().with_max_len(1).map(|blob| decode(blob, profile)).collect();
        chunks.into_iter().try_for_each(|chunk| chunk.map(&mut *each))?;
    }
    if end == count.load(Relaxed) { Ok(()) } else { Err(syntax("the file is cut short".into())) }
}

fn decode(blob: &Blob, profile: &Profile) -> Result<Chunk, Error> {
    let (mut chunk, mut tags) = (Chunk::default(), Vec::new());
    let block = match blob.decode().map_err(damaged)? {
        BlobDecode::OsmData(block) => block,
        BlobDecode::OsmHeader(header) => {
            return match header.required_features().iter().find(|feature| !FEATURES.contains(&feature.as_str())) {
                Some(feature) => {
                    Err(syntax(format!("it needs the feature {feature:?}; use an extract of current data")))
                }
                None => Ok(chunk),
            };
        }
        BlobDecode::Unknown(_) => return Ok(chunk),
    };
    // Each string is checked once here, and not for every tag that uses it.
    let strings = Vec::from_iter(block.raw_stringtable().iter().map(|bytes| str::from_utf8(bytes).unwrap_or("")));
    let tag = |(key, value): (u32, u32)| Some((*strings.get(key as usize)?, *strings.get(value as usize)?));
    block.for_each_element(|element| {
        tags.clear();
        match element {
            Element::DenseNode(node) => {
                tags.extend(node.raw_tags().filter_map(|(key, value)| tag((key as u32, value as u32))));
                chunk.add_node(profile, node.id(), [node.lon(), node.lat()], Tags(&tags));
            }
            Element::Node(node) => {
                tags.extend(node.raw_tags().filter_map(tag));
                chunk.add_node(profile, node.id(), [node.lon(), node.lat()], Tags(&tags));
            }
            Element::Way(way) => {
                tags.extend(way.raw_tags().filter_map(tag));
                if chunk.add_way(profile, way.refs(), Tags(&tags)) {
                    for (id, location) in way.refs().zip(way.node_locations()) {
                        chunk.add_node(profile, id, [location.lon(), location.lat()], Tags(&[]));
                    }
                }
            }
            Element::Relation(_) => {}
        }
    });
    Ok(chunk)
}

fn damaged(error: osmpbf::Error) -> Error {
    match error.kind() {
        osmpbf::ErrorKind::Blob(osmpbf::BlobError::Empty) => {
            syntax("the file is cut short, or its blocks are not compressed with zlib".into())
        }
        _ => syntax(format!("the file is cut short or damaged ({error})")),
    }
}

fn syntax(cause: String) -> Error {
    Error::Syntax { format: "OpenStreetMap PBF", cause }
}

//! Networks from OpenStreetMap, in PBF or XML.
//!
//! Turn restrictions, turn costs, conditional tags, traffic and public transport are not modelled.

mod assemble;
mod extract;
mod pbf;
mod profile;
mod rules;
mod xml;

use std::io::{BufRead, Read, Seek};

pub use profile::Mode;

use crate::{Error, Network};
use assemble::Vertices;
use extract::Chunk;

/// Up to this many nodes are held while the ways are read. A larger file is read a second time for its nodes.
const MAX_HELD_NODES: usize = 4_000_000;

/// The unit in which trips are measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Its time.
    #[default]
    Minutes,
    /// Its length in kilometres.
    Kilometers,
    /// Its length in miles.
    Miles,
}

/// A network that was read from OpenStreetMap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Map {
    /// The roads that are open to the mode.
    pub network: Network,
    /// The number of nodes that these roads name, but the file lacks. A road is cut where one is missing.
    pub absent_nodes: usize,
    /// The number of ferries that state no duration, and so go at an assumed speed.
    pub untimed_ferries: usize,
}

/// Reads the roads that are open to a `mode` of travel, on rayon's current pool. Only they and their nodes are kept in
/// memory. The elements may be in any order.
pub fn read(mut file: impl BufRead + Seek + Send, mode: Mode, unit: Unit) -> Result<Map, Error> {
    read_holding(&mut file, mode, unit, MAX_HELD_NODES)
}

trait File: BufRead + Seek + Send {}

impl<T: BufRead + Seek + Send> File for T {}

fn read_holding(file: &mut dyn File, mode: Mode, unit: Unit, max_held: usize) -> Result<Map, Error> {
    let (profile, mut head) = (mode.profile(), Vec::new());
    (&mut *file).take(4096).read_to_end(&mut head)?;
    let mut scan = |each: &mut dyn FnMut(Chunk)| match file.rewind()? {
        () if pbf::recognizes(&head) => pbf::scan(&mut *file, profile, each),
        () if xml::recognizes(&head) => xml::scan(&mut *file, profile, each),
        () => Err(Error::Syntax { format: "OpenStreetMap data", cause: "it is neither PBF nor XML".into() }),
    };
    let (mut all, mut held, mut nodes) = (Chunk::default(), Vec::new(), 0);
    scan(&mut |chunk| {
        all.ways.extend(chunk.ways);
        all.members.extend(chunk.members);
        all.all_ways += chunk.all_ways;
        nodes += chunk.nodes.len();
        if nodes <= max_held { held.push(chunk.nodes) } else { held.clear() }
    })?;
    if all.ways.is_empty() {
        return Err(Error::NoRoads(match all.all_ways {
            0 => "there are no ways, and so no roads; is the file cut short?".into(),
            count => format!("no road is open to {} among its {count} way(s)", profile.traveller),
        }));
    }
    let mut vertices = Vertices::new(&all.members)?;
    held.into_iter().for_each(|nodes| vertices.locate(&nodes));
    if nodes > max_held {
        scan(&mut |chunk| vertices.locate(&chunk.nodes))?;
    }
    vertices.assemble(all, profile, unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_pass_over_a_large_file_finds_the_same_network() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/data/helsinki.osm.pbf");
        let read = |max_held| {
            let mut file = std::io::Cursor::new(std::fs::read(path).unwrap());
            read_holding(&mut file, Mode::Car, Unit::Minutes, max_held).unwrap().network
        };
        let (held, streamed) = (read(usize::MAX), read(100));
        assert!(held.graph().nodes() > 500);
        assert_eq!((held.graph(), held.positions()), (streamed.graph(), streamed.positions()));
    }
}

//! The part of an OpenStreetMap file that routing needs, as the readers hand it over.

use super::profile::Profile;
use super::rules::{Obstacle, Passage, Tags};

/// A node. Its coordinates are in units of 10⁻⁷ degrees, as OpenStreetMap stores them.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) id: i64,
    pub(super) position: [i32; 2],
    pub(super) obstacle: Obstacle,
}

pub(super) struct Way {
    pub(super) passage: Passage,
    /// The number of its nodes.
    pub(super) nodes: usize,
}

/// Some thousands of consecutive elements of a file.
#[derive(Default)]
pub(super) struct Chunk {
    pub(super) nodes: Vec<Node>,
    /// The ways that are open to the mode.
    pub(super) ways: Vec<Way>,
    /// The ids of their nodes, one way after another.
    pub(super) members: Vec<i64>,
    /// The number of all ways.
    pub(super) all_ways: usize,
}

impl Chunk {
    /// A position that is not on the Earth counts as absent.
    #[inline]
    pub(super) fn add_node(&mut self, profile: &Profile, id: i64, [longitude, latitude]: [f64; 2], tags: Tags) {
        if longitude.abs() <= 180.0 && latitude.abs() <= 90.0 {
            let position = [longitude, latitude].map(|degrees| (degrees * 1e7 + 0.5_f64.copysign(degrees)) as i32);
            let obstacle = if tags.0.is_empty() { Obstacle::None } else { profile.obstacle(tags) };
            self.nodes.push(Node { id, position, obstacle });
        }
    }

    /// Returns whether the way is kept.
    pub(super) fn add_way(&mut self, profile: &Profile, members: impl Iterator<Item = i64>, tags: Tags) -> bool {
        self.all_ways += 1;
        let (Some(passage), before) = (profile.passage(tags), self.members.len()) else { return false };
        self.members.extend(members);
        self.ways.push(Way { passage, nodes: self.members.len() - before });
        true
    }
}

//! Builds a network from lines that meet at shared vertices.

use rayon::prelude::*;

use super::{Class, Draft, Network, Position, Surface};
use crate::graph::check_cost;
use crate::{Edge, Error};

/// The greatest number of vertices, and of their uses by lines.
pub(crate) const MAX_VERTICES: usize = 1_000_000_000;

/// A road through some vertices.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Line {
    vertices: Vec<u32>,
    forward: f64,
    backward: f64,
    class: Class,
}

impl Line {
    /// `vertices` are indices of positions. `forward` and `backward` are the costs of one unit of length, along the
    /// line and against it. An infinite cost closes that direction.
    pub fn new(vertices: Vec<u32>, forward: f64, backward: f64) -> Self {
        Self { vertices, forward, backward, class: Class::default() }
    }

    /// Makes it a ferry, which trips may use, but no point or site may join.
    pub fn ferry(self, is_ferry: bool) -> Self {
        Self { class: Class { is_ferry, ..self.class }, ..self }
    }

    /// Says how important it is, for drawing; 0 by default. Routing ignores it.
    #[doc(hidden)]
    pub fn rank(self, rank: u8) -> Self {
        Self { class: Class { rank, ..self.class }, ..self }
    }
}

impl Network {
    /// Builds a network from `lines` through the `vertices`. A junction is a vertex at which a line ends, or that is
    /// used more than once. Lines that cross without sharing a vertex do not meet, as at a bridge.
    ///
    /// `leg_cost` is the cost of one unit of length between a position and the road.
    pub fn from_lines(surface: Surface, vertices: &[Position], lines: &[Line], leg_cost: f64) -> Result<Self, Error> {
        Self::from_delayed_lines(surface, vertices, &|_| 0.0, lines, leg_cost)
    }

    /// `delay` gives the cost of passing a vertex.
    pub(crate) fn from_delayed_lines(
        surface: Surface,
        vertices: &[Position],
        delay: &(dyn Fn(u32) -> f64 + Sync),
        lines: &[Line],
        leg_cost: f64,
    ) -> Result<Self, Error> {
        let uses: usize = lines.iter().map(|line| line.vertices.len()).sum();
        Error::check_limit("vertices", vertices.len().max(uses), MAX_VERTICES)?;
        let (nodes, positions) = junctions(surface, vertices, lines)?;

        let cut = |line| cut(line, &nodes, |vertex| surface.vector(vertices[vertex as usize]), surface, delay);
        let drafts = lines.par_iter().with_min_len(256).flat_map_iter(cut).collect();
        drop(nodes);
        Self::build(surface, positions, drafts, vertices, leg_cost)
    }
}

/// The node of a vertex that is not a junction.
const BEND: u32 = u32::MAX;

/// Checks the lines, and returns the node of each vertex and the position of each node.
fn junctions(surface: Surface, vertices: &[Position], lines: &[Line]) -> Result<(Vec<u32>, Vec<Position>), Error> {
    let mut uses = vec![0_u8; vertices.len()];
    for line in lines.iter().filter(|line| line.vertices.len() > 1) {
        check_cost(line.forward).and(check_cost(line.backward))?;
        for (at, &vertex) in line.vertices.iter().enumerate() {
            Error::check_index("vertex", vertex as usize, vertices.len())?;
            surface.check(vertices[vertex as usize])?;
            let is_end = at == 0 || at + 1 == line.vertices.len();
            uses[vertex as usize] = uses[vertex as usize].saturating_add(if is_end { 2 } else { 1 });
        }
    }
    let mut positions = Vec::new();
    let node = |(&uses, &position): (&u8, &Position)| {
        if uses < 2 {
            return BEND;
        }
        positions.push(position);
        positions.len() as u32 - 1
    };
    let nodes = uses.iter().zip(vertices).map(node).collect();
    Ok((nodes, positions))
}

/// Cuts a line into edges at its junctions.
fn cut<'a>(
    line: &'a Line,
    nodes: &[u32],
    vector: impl Fn(u32) -> [f64; 3],
    surface: Surface,
    delay: impl Fn(u32) -> f64,
) -> Vec<Draft<'a>> {
    let [first, _, ..] = line.vertices[..] else { return Vec::new() };
    let (mut drafts, mut start, mut last) = (Vec::new(), 0, vector(first));
    let (mut length, mut delays) = (0.0, 0.0);
    for (at, &vertex) in line.vertices.iter().enumerate().skip(1) {
        let next = vector(vertex);
        length += surface.length(std::mem::replace(&mut last, next), next);
        delays += 0.5 * (delay(line.vertices[at - 1]) + delay(vertex));
        if nodes[vertex as usize] != BEND {
            let cost = |rate: f64| if rate.is_finite() { rate * length + delays } else { rate };
            let (from, to) = (nodes[line.vertices[start] as usize], nodes[vertex as usize]);
            let edge = Edge { from, to, forward: cost(line.forward), backward: cost(line.backward) };
            drafts.push(Draft { edge, class: line.class, bends: &line.vertices[start + 1..at] });
            (start, length, delays) = (at, 0.0, 0.0);
        }
    }
    drafts
}

//! Adds snapped positions to a network's graph.
//!
//! An edge is split where a position meets it. A position that is off the road gets a node of its own, at the end of a
//! two-way leg. Equal positions share that node, so a trip between them costs nothing.

use rayon::prelude::*;

use super::{Network, Position, Snap};
use crate::{Edge, Error, Graph};

/// The nodes of a position that has joined a network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stop {
    /// The node of the position itself.
    pub node: u32,
    /// The node at which it meets the road. That is the same node if the position is on the road.
    pub on_road: u32,
}

/// A network's graph with nodes for some positions. The network's own nodes keep their numbers.
#[derive(Clone, Debug)]
pub struct Joined {
    graph: Graph,
    positions: Vec<Position>,
    stops: Vec<Stop>,
}

impl Joined {
    /// The graph to route on.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The nodes of each position, in the order of the snaps.
    pub fn stops(&self) -> &[Stop] {
        &self.stops
    }

    /// The position of a node of the graph.
    pub fn position(&self, node: u32) -> Option<Position> {
        self.positions.get(node as usize).copied()
    }

    /// The graph alone.
    pub fn into_graph(self) -> Graph {
        self.graph
    }
}

impl Network {
    /// Joins the positions that this network has [snapped](Self::snap) to its graph.
    pub fn join(&self, snaps: &[Snap]) -> Result<Joined, Error> {
        snaps.iter().try_for_each(|snap| Error::check_index("edge", snap.edge as usize, self.classes.len()))?;
        Error::check_limit("points and sites", snaps.len(), crate::MAX_NODES)?;
        let (mut edges, mut positions) = (self.graph.edges().to_vec(), self.positions.clone());
        let (mut stops, tolerance) = (vec![Stop::default(); snaps.len()], self.tolerance());
        let mut add_node = |position: Position| {
            positions.push(position);
            positions.len() as u32 - 1
        };
        // Offsets are not negative, so they are ordered as their bits are.
        let key =
            |at: usize| (snaps[at].edge, snaps[at].offset.to_bits(), snaps[at].position.map(|it| (it + 0.0).to_bits()));
        let mut order = Vec::from_iter(0..snaps.len());
        order.par_sort_unstable_by_key(|&at| key(at));
        for on_edge in order.chunk_by(|&a, &b| snaps[a].edge == snaps[b].edge) {
            let Snap { edge: index, length, .. } = snaps[on_edge[0]];
            let whole = edges[index as usize];
            let piece = |from: u32, to: u32, part: f64| Edge {
                from,
                to,
                forward: whole.forward * (part / length),
                backward: whole.backward * (part / length),
            };
            let (mut last, mut last_offset) = (whole.from, 0.0);
            for alike in on_edge.chunk_by(|&a, &b| key(a) == key(b)) {
                let snap = snaps[alike[0]];
                let is_at_end = length - snap.offset <= tolerance && 2.0 * snap.offset > length;
                if !is_at_end && snap.offset - last_offset > tolerance {
                    let node = add_node(snap.on_road);
                    edges.push(piece(last, node, snap.offset - last_offset));
                    (last, last_offset) = (node, snap.offset);
                }
                let on_road = if is_at_end { whole.to } else { last };
                let node = if snap.distance > 0.0 { add_node(snap.position) } else { on_road };
                edges.extend((node != on_road).then(|| Edge::two_way(node, on_road, self.leg_cost * snap.distance)));
                alike.iter().for_each(|&at| stops[at] = Stop { node, on_road });
            }
            if last != whole.from {
                edges[index as usize] = piece(last, whole.to, length - last_offset);
            }
        }
        Ok(Joined { graph: Graph::new(positions.len(), edges)?, positions, stops })
    }
}

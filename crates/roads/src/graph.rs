//! A directed graph with a cost for each direction of each edge.

use crate::Error;
use crate::adjacency::Adjacency;

/// The greatest number of nodes in a graph.
pub(crate) const MAX_NODES: usize = 200_000_000;

/// The greatest number of edges in a graph.
pub(crate) const MAX_EDGES: usize = 400_000_000;

/// The largest cost of an edge. Every path then costs less than the limit of `discrete`.
const MAX_COST: f64 = 1e90;

/// A link between two nodes. An infinite cost closes that direction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The node at which it starts.
    pub from: u32,
    /// The node at which it ends.
    pub to: u32,
    /// The cost of travelling from its start to its end.
    pub forward: f64,
    /// The cost of travelling the other way.
    pub backward: f64,
}

impl Edge {
    /// An edge with a cost for each direction.
    pub fn new(from: u32, to: u32, forward: f64, backward: f64) -> Self {
        Self { from, to, forward, backward }
    }

    /// An edge with the same cost in both directions.
    pub fn two_way(from: u32, to: u32, cost: f64) -> Self {
        Self { from, to, forward: cost, backward: cost }
    }

    /// An edge that is closed in the backward direction.
    pub fn one_way(from: u32, to: u32, cost: f64) -> Self {
        Self { from, to, forward: cost, backward: f64::INFINITY }
    }

    pub(crate) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, forward: self.backward, backward: self.forward }
    }
}

/// Which way trips run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// From the facility to the point, as a delivery or an ambulance travels.
    #[default]
    FromFacility,
    /// From the point to the facility, as a customer travels.
    ToFacility,
}

/// Nodes that are numbered from 0, and the edges between them. Edges may repeat, and may be loops.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    nodes: usize,
    edges: Vec<Edge>,
}

impl Graph {
    /// Fails if an edge names a node that does not exist, or has a cost that is negative or not a number, or if
    /// the graph exceeds the limits of `docs/roads.md`.
    pub fn new(nodes: usize, edges: Vec<Edge>) -> Result<Self, Error> {
        Error::check_limit("nodes", nodes, MAX_NODES)?;
        Error::check_limit("edges", edges.len(), MAX_EDGES)?;
        for edge in &edges {
            Error::check_index("node", edge.from.max(edge.to) as usize, nodes)?;
            check_cost(edge.forward).and(check_cost(edge.backward))?;
        }
        Ok(Self { nodes, edges })
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The edges.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// For each node, whether it is in the largest strongly connected component: the main part of the network, in which
    /// every node can be reached from every other.
    pub fn main_part(&self) -> Vec<bool> {
        crate::components::largest(&Adjacency::new(self.nodes(), self.arcs().map(|(tail, head, _)| (tail, head))))
    }

    pub(crate) fn into_edges(self) -> Vec<Edge> {
        self.edges
    }

    /// The open directions of the edges, except for loops, as a tail, a head and a cost.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = (u32, u32, f64)> + Clone {
        let both = |edge: &Edge| [(edge.from, edge.to, edge.forward), (edge.to, edge.from, edge.backward)];
        self.edges.iter().flat_map(both).filter(|&(tail, head, cost)| tail != head && cost.is_finite())
    }

    pub(crate) fn check_nodes(&self, nodes: &[u32]) -> Result<(), Error> {
        nodes.iter().try_for_each(|&node| Error::check_index("node", node as usize, self.nodes))
    }
}

pub(crate) fn check_cost(value: f64) -> Result<(), Error> {
    if (0.0..=MAX_COST).contains(&value) || value == f64::INFINITY { Ok(()) } else { Err(Error::Cost { value }) }
}

//! What the readers of instances and of networks both need from the crate `roads`.

use std::collections::BTreeMap;

use roads::{Edge, Graph};

use crate::{Error, Fault, Location};

/// The graph of a p-median instance. Its published optima assume that a repeated edge takes its last length.
pub(super) fn graph_of_instance(nodes: usize, edges: &[(usize, usize, f64)]) -> Result<Graph, roads::Error> {
    let last_lengths = BTreeMap::from_iter(edges.iter().map(|&(a, b, length)| ((a.min(b), a.max(b)), length)));
    Graph::new(
        nodes,
        last_lengths.into_iter().map(|((a, b), length)| Edge::two_way(a as u32, b as u32, length)).collect(),
    )
}

/// An error of the crate `roads`, about the file `source`.
pub(crate) fn road_error(source: &str, error: roads::Error) -> Error {
    Location::new(source).error(match error {
        roads::Error::Io(cause) => return Error::Open { file: source.into(), cause },
        roads::Error::Syntax { format, cause } => Fault::syntax(format, cause),
        roads::Error::Limit { what, limit } => Fault::Limit { what, limit: limit as u64 },
        error => Fault::invalid("the network cannot be used", error.to_string()),
    })
}

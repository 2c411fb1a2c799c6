//! A benchmark instance, which states its own sites, costs and limits.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::Arc;

use rayon::prelude::*;
use weber_formats::format::orlib::{self, Trips};
use weber_formats::frame::{Column, MemoryFrame};

/// The sites, costs and limits of an instance from OR-Library. Its points and sites are numbered from 1.
///
/// [`Dataset::instance`](crate::Dataset::instance) gives one, and
/// [`Setup::with_instance`](crate::Setup::with_instance) makes a problem of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    /// Its `trips` have been turned into the `costs`.
    stated: orlib::Instance,
    pub(crate) costs: Arc<Vec<f64>>,
    /// What the costs are, for the summary.
    pub(crate) description: &'static str,
}

impl Instance {
    pub(super) fn new(mut stated: orlib::Instance) -> Self {
        let (costs, description) = match std::mem::replace(&mut stated.trips, Trips::Table(Vec::new())) {
            Trips::Table(costs) => (costs, "the cost of each point's whole demand"),
            Trips::Edges(edges) => (shortest_paths(stated.sites, &edges), "shortest paths"),
            Trips::Positions(all) => {
                let from =
                    |a: [f64; 2]| all.iter().map(move |b| ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt());
                (all.iter().copied().flat_map(from).map(f64::floor).collect(), "Euclidean distances, rounded down")
            }
        };
        Self { stated, costs: Arc::new(costs), description }
    }

    /// The number of facilities, unless the opening costs determine it.
    pub fn facilities(&self) -> Option<usize> {
        self.stated.facilities
    }

    /// The number of sites.
    pub fn sites(&self) -> usize {
        self.stated.sites
    }

    /// For each point, its cost to each site. A cost is for the point's whole demand, so every weight is 1.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// The cost of opening each site. It is empty if the instance has none.
    pub fn opening_costs(&self) -> &[f64] {
        &self.stated.opening_costs
    }

    /// The capacity of each site. It is empty if the instance has none, and NaN where the file leaves it open.
    pub fn capacities(&self) -> &[f64] {
        &self.stated.capacities
    }

    /// The capacity that each point uses. It is empty if the instance has no demands.
    pub fn loads(&self) -> &[f64] {
        &self.stated.loads
    }

    pub(crate) fn source(&self) -> &str {
        &self.stated.name
    }

    /// The points, with the columns `point` and perhaps `demand`.
    pub(super) fn point_table(&self) -> MemoryFrame {
        table(("point", self.costs.len() / self.sites()), [("demand", self.loads())])
    }

    /// The sites, with the column `site`, and `opening_cost` and `capacity` if the instance states them.
    pub(crate) fn site_table(&self) -> MemoryFrame {
        let capacities = Some(self.capacities()).filter(|all| !all.iter().any(|capacity| capacity.is_nan()));
        table(("site", self.sites()), [("opening_cost", self.opening_costs()), ("capacity", capacities.unwrap_or(&[]))])
    }
}

/// A table of `rows` ids, and of those `columns` that are not empty.
fn table<const N: usize>((id, rows): (&str, usize), columns: [(&str, &[f64]); N]) -> MemoryFrame {
    let mut ids = Column::default();
    (1..=rows).for_each(|number| ids.push_text(&number.to_string()));
    let others =
        columns.into_iter().filter(|it| !it.1.is_empty()).map(|(name, values)| (name.into(), values.to_vec().into()));
    let (names, columns) = [(id.into(), ids)].into_iter().chain(others).unzip();
    MemoryFrame::new(names, columns)
}

/// The lengths of all shortest paths, by Dijkstra's algorithm from each node.
fn shortest_paths(nodes: usize, edges: &[(usize, usize, f64)]) -> Vec<f64> {
    let last_lengths = BTreeMap::from_iter(edges.iter().map(|&(a, b, length)| ((a.min(b), a.max(b)), length)));
    let mut neighbors = vec![Vec::new(); nodes];
    for ((a, b), length) in last_lengths {
        neighbors[a].push((b, length));
        neighbors[b].push((a, length));
    }
    let mut table = vec![f64::INFINITY; nodes * nodes];
    table.par_chunks_mut(nodes).enumerate().for_each(|(source, lengths)| {
        // Floats that are not negative are ordered as their bits are.
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        lengths[source] = 0.0;
        while let Some(Reverse((bits, node))) = queue.pop() {
            let reached = f64::from_bits(bits);
            if reached > lengths[node] {
                continue;
            }
            for &(next, length) in &neighbors[node] {
                if reached + length < lengths[next] {
                    lengths[next] = reached + length;
                    queue.push(Reverse((lengths[next].to_bits(), next)));
                }
            }
        }
    });
    table
}

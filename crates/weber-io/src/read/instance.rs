//! A benchmark instance, which states its own sites, costs and limits.

use std::sync::Arc;

use weber_formats::format::orlib::{self, Trips};
use weber_formats::frame::{Column, MemoryFrame};

use super::graph::{graph_of_instance, road_error};
use super::limits;
use crate::{Error, Location};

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
    pub(super) fn new(mut stated: orlib::Instance) -> Result<Self, Error> {
        let limit = match stated.trips {
            Trips::Table(_) => None,
            Trips::Edges(_) => Some(limits::GRAPH_NODES),
            Trips::Positions(_) => Some(limits::INSTANCE_POINTS),
        };
        if let Some(limit) = limit {
            limit.check(stated.sites).map_err(|fault| Location::new(&stated.name).reject(fault))?;
        }
        let (costs, description) = match std::mem::replace(&mut stated.trips, Trips::Table(Vec::new())) {
            Trips::Table(costs) => (costs, "the cost of each point's whole demand"),
            Trips::Edges(edges) => (shortest_paths(&stated.name, stated.sites, &edges)?, "shortest paths"),
            Trips::Positions(all) => {
                let from =
                    |a: [f64; 2]| all.iter().map(move |b| ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt());
                (all.iter().copied().flat_map(from).map(f64::floor).collect(), "Euclidean distances, rounded down")
            }
        };
        Ok(Self { stated, costs: Arc::new(costs), description })
    }

    /// The number of facilities, unless the opening costs determine it.
    pub fn k(&self) -> Option<usize> {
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

/// The lengths of the shortest paths between all nodes of the graph in the file `name`.
fn shortest_paths(name: &str, nodes: usize, edges: &[(usize, usize, f64)]) -> Result<Vec<f64>, Error> {
    let all = Vec::from_iter(0..nodes as u32);
    let table = graph_of_instance(nodes, edges)
        .and_then(|graph| roads::table(&graph, &all, &all, roads::Direction::FromFacility));
    table.map_err(|error| road_error(name, error))
}

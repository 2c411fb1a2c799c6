//! Shortest paths between points and sites.
//!
//! Costs become integers (`ticks`), so that a path costs the same from whichever end it is searched. `contraction`
//! builds a `hierarchy`, which answers queries from one node to many. `costs` offers these to the solver, with `range`
//! for the sites within a cost, `nearest` for every point's nearest sites, and `columns` for single pairs.

mod columns;
mod contraction;
mod costs;
mod hierarchy;
mod nearest;
mod range;
mod search;
mod ticks;

pub use costs::PathCosts;

use crate::{Direction, Error, Graph};
use hierarchy::{Hierarchy, Side};
use search::{Search, UNREACHED};
use ticks::Scale;

/// The most pairs in a [`table`].
const MAX_PAIRS: usize = 2_000_000_000;

/// The cost of the cheapest trip between each of the nodes `points` and each of the nodes `sites`, with a row for each
/// point. It is infinite where there is no route. The searches run on rayon's current pool.
pub fn table(graph: &Graph, points: &[u32], sites: &[u32], direction: Direction) -> Result<Vec<f64>, Error> {
    graph.check_nodes(points).and(graph.check_nodes(sites))?;
    Error::check_limit("pairs in a table", points.len().saturating_mul(sites.len()), MAX_PAIRS)?;
    let hierarchy = Hierarchy::new(graph, direction, points.len().min(sites.len()))?;
    let (side, sources, targets) =
        if points.len() <= sites.len() { (Side::Sites, points, sites) } else { (Side::Points, sites, points) };
    let sources = Vec::from_iter(sources.iter().map(|&node| hierarchy.rank(node)));
    Ok(hierarchy.table(&sources, &hierarchy.targets(side, targets)))
}

/// The site that is nearest to a node.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NearestSite {
    /// Its index in the list of sites.
    pub site: u32,
    /// The cost of the trip.
    pub cost: f64,
}

/// For each node of the graph, the nearest of the nodes `sites`, unless none has a route. This is the network's Voronoi
/// diagram, by one search from all sites.
pub fn nearest_sites(graph: &Graph, sites: &[u32], direction: Direction) -> Result<Vec<Option<NearestSite>>, Error> {
    graph.check_nodes(sites)?;
    let scale = Scale::of(graph)?;
    let (arcs, mut search) =
        (scale.arcs(graph, direction == Direction::ToFacility, |node| node), Search::new(graph.nodes()));
    let mut owners = vec![0; graph.nodes()];
    for (&node, site) in sites.iter().zip(0..) {
        if search.relax(node, 0) {
            owners[node as usize] = site;
        }
    }
    while let Some((node, ticks)) = search.pop() {
        for arc in &arcs[node] {
            if search.relax(arc.head, ticks + arc.ticks) {
                owners[arc.head as usize] = owners[node as usize];
            }
        }
    }
    let nearest = |(&ticks, site)| (ticks != UNREACHED).then(|| NearestSite { site, cost: scale.cost(ticks) });
    Ok(search.ticks.iter().zip(owners).map(nearest).collect())
}

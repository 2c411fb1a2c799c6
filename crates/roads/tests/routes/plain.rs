//! Random graphs, and their shortest paths by the plainest means.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use roads::{Direction, Edge, Graph};

pub(crate) fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// A directed graph with loops, parallel edges and several parts. Most edges join nodes that are close in number, as on
/// a map. Costs are `draw`n.
pub(crate) fn graph(rng: &mut Rng, nodes: u32, draw: impl Fn(&mut Rng) -> f64) -> Graph {
    let (edges, reach) = (rng.random_range(nodes..=3 * nodes), rng.random_range(2..20));
    let edge = |_| {
        let from = rng.random_range(0..nodes);
        let step = if rng.random_bool(0.05) { rng.random_range(0..nodes) } else { rng.random_range(0..reach) };
        let (to, forward, other) = ((from + step) % nodes, draw(rng), draw(rng));
        Edge::new(from, to, forward, [forward, forward, other, f64::INFINITY][rng.random_range(0..4)])
    };
    Graph::new(nodes as usize, (0..edges).map(edge).collect()).unwrap()
}

/// Dijkstra's algorithm without a queue.
pub(crate) fn from(graph: &Graph, source: u32) -> Vec<f64> {
    let mut arcs = vec![Vec::new(); graph.nodes()];
    for edge in graph.edges() {
        arcs[edge.from as usize].push((edge.to as usize, edge.forward));
        arcs[edge.to as usize].push((edge.from as usize, edge.backward));
    }
    let (mut costs, mut is_settled) = (vec![f64::INFINITY; graph.nodes()], vec![false; graph.nodes()]);
    costs[source as usize] = 0.0;
    while let Some(node) = (0..costs.len()).filter(|&it| !is_settled[it]).min_by(|&a, &b| costs[a].total_cmp(&costs[b]))
    {
        is_settled[node] = true;
        arcs[node].iter().for_each(|&(next, cost)| costs[next] = costs[next].min(costs[node] + cost));
    }
    costs
}

/// A row of costs for each point.
pub(crate) fn table(graph: &Graph, points: &[u32], sites: &[u32], direction: Direction) -> Vec<Vec<f64>> {
    let all = Vec::from_iter((0..graph.nodes() as u32).map(|source| from(graph, source)));
    let cost = |point: u32, site: u32| match direction {
        Direction::FromFacility => all[site as usize][point as usize],
        _ => all[point as usize][site as usize],
    };
    points.iter().map(|&point| sites.iter().map(|&site| cost(point, site)).collect()).collect()
}

//! A network: a graph whose nodes have positions and whose edges have shapes.

mod index;
mod join;
mod lines;
mod snap;
mod surface;

use rayon::prelude::*;

pub use join::{Joined, Stop};
pub use lines::Line;
#[cfg(feature = "osm")]
pub(crate) use lines::MAX_VERTICES;
pub use snap::Snap;
pub use surface::{Position, Surface};

use crate::adjacency::Adjacency;
use crate::graph::check_cost;
use crate::{Edge, Error, Graph};

/// On the Earth, positions that are within a millimetre count as the same. In kilometres.
const SAME_ON_EARTH: f64 = 1e-6;

/// On a plane they do so within this fraction of the network's extent.
const SAME_ON_PLANE: f64 = 1e-9;

/// What an edge is, apart from its costs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Class {
    rank: u8,
    is_ferry: bool,
}

/// An edge before the network is built.
#[derive(Clone, Copy)]
struct Draft<'a> {
    edge: Edge,
    class: Class,
    /// The vertices between its ends.
    bends: &'a [u32],
}

/// A road map.
#[derive(Clone, Debug)]
pub struct Network {
    graph: Graph,
    surface: Surface,
    positions: Vec<Position>,
    /// For each edge, the vertices between its ends.
    bends: Adjacency<Position>,
    classes: Vec<Class>,
    is_main: Vec<bool>,
    /// The cost of one unit of length between a position and the road.
    leg_cost: f64,
}

/// One edge of a [`Network`].
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Road<'a> {
    network: &'a Network,
    index: u32,
}

impl<'a> Road<'a> {
    /// Its ends and its costs.
    pub fn edge(self) -> Edge {
        self.network.graph.edges()[self.index as usize]
    }

    /// Its vertices, from its start to its end.
    pub fn vertices(self) -> impl Iterator<Item = Position> + 'a {
        let (Edge { from, to, .. }, Network { positions, bends, .. }) = (self.edge(), self.network);
        [positions[from as usize]].into_iter().chain(bends[self.index].iter().copied()).chain([positions[to as usize]])
    }

    /// See [`Line::rank`].
    pub fn rank(self) -> u8 {
        self.network.classes[self.index as usize].rank
    }

    /// Whether it is in the [main part](Graph::main_part) of the network.
    pub fn is_main(self) -> bool {
        let Edge { from, to, .. } = self.edge();
        self.network.is_main[from as usize] && self.network.is_main[to as usize]
    }

    /// See [`Line::ferry`].
    pub fn is_ferry(self) -> bool {
        self.network.classes[self.index as usize].is_ferry
    }

    /// Whether a point may join it.
    fn is_joinable(self) -> bool {
        self.is_main() && !self.is_ferry()
    }
}

impl Network {
    /// Gives each node of a graph a position. The edges are straight. As the unit of their costs is not known, a leg to
    /// the road costs as much for each unit of length as the median edge does.
    pub fn from_graph(surface: Surface, graph: Graph, positions: Vec<Position>) -> Result<Self, Error> {
        if positions.len() != graph.nodes() {
            return Err(Error::Length { what: "positions", found: positions.len(), expected: graph.nodes() });
        }
        positions.iter().try_for_each(|&position| surface.check(position))?;
        let rate = |(tail, head, cost): (u32, u32, f64)| {
            Some(cost / surface.distance(positions[tail as usize], positions[head as usize]))
                .filter(|it| it.is_finite())
        };
        let sample = graph.arcs().step_by(1 + graph.edges().len() / 100_000);
        let mut rates = Vec::from_iter(sample.filter_map(rate));
        rates.sort_unstable_by(f64::total_cmp);
        let leg_cost = rates.get(rates.len() / 2).copied().unwrap_or(1.0);
        let draft = |edge| Draft { edge, class: Class::default(), bends: &[] };
        let drafts = graph.into_edges().into_iter().map(draft).collect();
        Self::build(surface, positions, drafts, &[], leg_cost)
    }

    /// The bends of the `drafts` are indices of `vertices`.
    fn build(
        surface: Surface,
        positions: Vec<Position>,
        mut drafts: Vec<Draft>,
        vertices: &[Position],
        leg_cost: f64,
    ) -> Result<Self, Error> {
        check_cost(leg_cost)?;
        drafts.retain(|draft| draft.edge.forward.is_finite() || draft.edge.backward.is_finite());
        merge_coincident(&mut drafts);
        let mut bends = Adjacency::default();
        drafts.iter().for_each(|draft| bends.push(draft.bends.iter().map(|&vertex| vertices[vertex as usize])));
        let (edges, classes) = drafts.into_iter().map(|draft| (draft.edge, draft.class)).unzip();
        let graph = Graph::new(positions.len(), edges)?;
        let network = Self { is_main: graph.main_part(), graph, surface, positions, bends, classes, leg_cost };
        let has_roads = network.roads().any(Road::is_joinable);
        match has_roads {
            true => Ok(network),
            false if network.graph.edges().is_empty() => Err(Error::NoRoads("there is no open road".into())),
            false => Err(Error::NoRoads("there is no road from which a trip can return to its start".into())),
        }
    }

    /// The junctions and the edges between them.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The [main part](Graph::main_part) of the graph, which was found when the network was built.
    #[doc(hidden)]
    pub fn main_part(&self) -> &[bool] {
        &self.is_main
    }

    /// What the positions lie on.
    pub fn surface(&self) -> Surface {
        self.surface
    }

    /// The position of each node.
    pub fn positions(&self) -> &[Position] {
        &self.positions
    }

    /// The cost of one unit of length between a position and the road.
    #[doc(hidden)]
    pub fn leg_cost(&self) -> f64 {
        self.leg_cost
    }

    /// The edges, in the order of the [`graph`](Self::graph).
    #[doc(hidden)]
    pub fn roads(&self) -> impl ExactSizeIterator<Item = Road<'_>> + Clone {
        (0..self.classes.len() as u32).map(|index| self.road(index))
    }

    /// The nodes at which a facility can stand, in ascending order: those of the main part that are not at sea.
    pub fn junctions(&self) -> impl Iterator<Item = u32> + use<> {
        let mut is_junction = vec![false; self.positions.len()];
        for Edge { from, to, .. } in self.roads().filter(|road| road.is_joinable()).map(Road::edge) {
            (is_junction[from as usize], is_junction[to as usize]) = (true, true);
        }
        (0..).zip(is_junction).filter_map(|(node, is_junction)| is_junction.then_some(node))
    }

    /// The lowest and the highest coordinates of the nodes and the roads.
    #[doc(hidden)]
    pub fn extent(&self) -> [Position; 2] {
        let widen = |[low, high]: [Position; 2], it: Position| {
            [[0, 1].map(|axis| low[axis].min(it[axis])), [0, 1].map(|axis| high[axis].max(it[axis]))]
        };
        self.positions
            .iter()
            .copied()
            .chain(self.bends.pairs().map(|(_, bend)| bend))
            .fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], widen)
    }

    fn road(&self, index: u32) -> Road<'_> {
        Road { network: self, index }
    }

    /// The distance within which two positions count as the same.
    fn tolerance(&self) -> f64 {
        match self.surface {
            Surface::Earth => SAME_ON_EARTH,
            Surface::Plane => {
                let [low, high] = self.extent();
                let magnitude = low.iter().chain(&high).fold(0.0, |most: f64, value| most.max(value.abs()));
                SAME_ON_PLANE * self.surface.distance(low, high) + 8.0 * f64::EPSILON * magnitude
            }
        }
    }
}

/// Makes one edge of the straight edges between two nodes. Otherwise a point beside a street that is given as two arcs
/// would join only one of its directions.
fn merge_coincident(drafts: &mut Vec<Draft>) {
    for draft in drafts.iter_mut().filter(|draft| draft.bends.is_empty() && draft.edge.from > draft.edge.to) {
        draft.edge = draft.edge.reversed();
    }
    fn key<'a>(draft: &Draft<'a>) -> (u32, u32, bool, &'a [u32]) {
        (draft.edge.from, draft.edge.to, draft.class.is_ferry, draft.bends)
    }
    drafts.par_sort_unstable_by(|a, b| key(a).cmp(&key(b)));
    drafts.dedup_by(|later, kept| {
        let is_same = key(later) == key(kept);
        if is_same {
            kept.edge.forward = kept.edge.forward.min(later.edge.forward);
            kept.edge.backward = kept.edge.backward.min(later.edge.backward);
            kept.class.rank = kept.class.rank.max(later.class.rank);
        }
        is_same
    });
}

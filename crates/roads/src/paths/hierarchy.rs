//! A contraction hierarchy with a core, and its queries from one node to one or to many.
//!
//! Between any two nodes, some shortest path goes up the hierarchy, then through the core, and then down. A query to
//! many nodes searches upwards, and then sweeps down over the targets' ancestors alone. That is RPHAST (Delling,
//! Goldberg and Werneck, 2011).

use std::cell::RefCell;

use rayon::prelude::*;
use thread_local::ThreadLocal;

use super::contraction::{ARC_WORK, NODE_WORK, contract};
use super::search::{Search, UNREACHED};
use super::ticks::{Arc, Scale};
use crate::adjacency::Adjacency;
use crate::{Direction, Error, Graph};

/// The number of searches whose results are held before they are copied to a table.
const BATCH: usize = 32;

/// One end of a trip.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Points,
    Sites,
}

impl Side {
    pub(super) fn other(self) -> Self {
        if let Self::Points = self { Self::Sites } else { Self::Points }
    }
}

/// Nodes are known by their ranks: the core comes first, and every other node after all its ancestors.
pub(super) struct Hierarchy {
    pub(super) scale: Scale,
    ranks: Vec<u32>,
    /// The number of nodes in the core.
    pub(super) core: u32,
    /// For a search from either side, each node's arcs to its parents, or within the core.
    upward: [Adjacency<Arc>; 2],
}

/// The nodes at one side of some trips.
pub(super) struct Targets {
    side: Side,
    /// Their ranks.
    pub(super) nodes: Vec<u32>,
    /// These nodes and their ancestors outside the core, in ascending order.
    pub(super) ancestors: Vec<u32>,
}

impl Hierarchy {
    /// Prepares the graph for about this many searches of all its nodes.
    pub(super) fn new(graph: &Graph, direction: Direction, searches: usize) -> Result<Self, Error> {
        let (scale, mut ranks) = (Scale::of(graph)?, depth_first_numbers(graph));
        let levels =
            contract(scale.arcs(graph, direction == Direction::FromFacility, |node| ranks[node as usize]), searches);
        let mut rank_of = vec![0; ranks.len()];
        levels
            .iter()
            .rev()
            .flat_map(|level| &level.nodes)
            .zip(0..)
            .for_each(|(&node, rank)| rank_of[node as usize] = rank);
        ranks.iter_mut().for_each(|number| *number = rank_of[*number as usize]);
        let (core, mut upward) =
            (levels.last().map_or(0, |core| core.nodes.len() as u32), <[Adjacency<_>; 2]>::default());
        for level in levels.into_iter().rev() {
            for (all, own) in upward.iter_mut().zip(level.arcs) {
                let ranked = |arc: &Arc| Arc { head: rank_of[arc.head as usize], ..*arc };
                (0..own.len() as u32).for_each(|node| all.push(own[node].iter().map(ranked)));
            }
        }
        Ok(Self { scale, ranks, core, upward })
    }

    pub(super) fn nodes(&self) -> usize {
        self.ranks.len()
    }

    /// The rank of a node of the graph.
    pub(super) fn rank(&self, node: u32) -> u32 {
        self.ranks[node as usize]
    }

    #[inline]
    pub(super) fn upward(&self, side: Side) -> &Adjacency<Arc> {
        &self.upward[side as usize]
    }

    /// The approximate nanoseconds of a search of the whole core.
    pub(super) fn core_work(&self) -> f64 {
        (0..self.core).map(|node| NODE_WORK + ARC_WORK * self.upward[0][node].len() as f64).sum()
    }

    /// `nodes` are those of the graph.
    pub(super) fn targets(&self, side: Side, nodes: &[u32]) -> Targets {
        let nodes = Vec::from_iter(nodes.iter().map(|&node| self.rank(node)));
        Targets { side, ancestors: self.ancestors(side, &nodes), nodes }
    }

    /// The `nodes` and their ancestors outside the core, in ascending order.
    pub(super) fn ancestors(&self, side: Side, nodes: &[u32]) -> Vec<u32> {
        let (mut is_marked, mut ancestors) = (vec![false; self.nodes()], Vec::new());
        nodes.iter().for_each(|&node| is_marked[node as usize] = true);
        for node in (self.core..self.nodes() as u32).rev() {
            if is_marked[node as usize] {
                self.upward(side)[node].iter().for_each(|arc| is_marked[arc.head as usize] = true);
                ancestors.push(node);
            }
        }
        ancestors.reverse();
        ancestors
    }

    /// Searches upwards and through the core from `source`, as far as `limit`.
    pub(super) fn ascend(&self, side: Side, source: u32, limit: u64, search: &mut Search) {
        let arcs = self.upward(side);
        search.start(source);
        while let Some((node, ticks)) = search.pop() {
            search.follow(&arcs[node], ticks, limit);
        }
    }

    /// The costs between `source` and each of the `targets`.
    pub(super) fn to_all(&self, source: u32, targets: &Targets, search: &mut Search) -> Vec<f64> {
        self.ascend(targets.side.other(), source, UNREACHED, search);
        let (ticks, arcs) = (&mut search.ticks[..], self.upward(targets.side));
        for &node in &targets.ancestors {
            let by_parents = arcs[node].iter().map(|arc| ticks[arc.head as usize].saturating_add(arc.ticks));
            ticks[node as usize] = by_parents.fold(ticks[node as usize], u64::min);
        }
        let costs = targets.nodes.iter().map(|&node| self.scale.cost(ticks[node as usize])).collect();
        targets.ancestors.iter().for_each(|&node| ticks[node as usize] = UNREACHED);
        costs
    }

    /// The costs between the ranks `sources` and the `targets`, computed in parallel, with a row for each point.
    pub(super) fn table(&self, sources: &[u32], targets: &Targets) -> Vec<f64> {
        let [source_step, target_step] = match targets.side {
            Side::Sites => [targets.nodes.len(), 1],
            Side::Points => [1, sources.len()],
        };
        let (searches, mut table) = (ThreadLocal::new(), vec![0.0; sources.len() * targets.nodes.len()]);
        for (batch, sources) in sources.chunks(BATCH).enumerate() {
            let costs = |&source: &u32| {
                self.to_all(
                    source,
                    targets,
                    &mut searches.get_or(|| RefCell::new(Search::new(self.nodes()))).borrow_mut(),
                )
            };
            let found: Vec<Vec<f64>> = sources.par_iter().map(costs).collect();
            for target in 0..targets.nodes.len() {
                for (source, costs) in (batch * BATCH..).zip(&found) {
                    table[source * source_step + target * target_step] = costs[target];
                }
            }
        }
        table
    }

    /// The cost between a point and a site, by a search from both, and its approximate nanoseconds.
    pub(super) fn between(&self, point: u32, site: u32, searches: &mut [Search; 2]) -> (f64, f64) {
        searches[0].start(point);
        searches[1].start(site);
        let (mut best, mut work, mut is_active) = (UNREACHED, 0.0, [true; 2]);
        while is_active != [false; 2] {
            for side in 0..2 {
                let next = searches[side].pop().filter(|&(_, ticks)| ticks < best);
                is_active[side] = next.is_some();
                if let Some((node, ticks)) = next {
                    best = best.min(searches[1 - side].ticks[node as usize].saturating_add(ticks));
                    searches[side].follow(&self.upward[side][node], ticks, best);
                    work += NODE_WORK + ARC_WORK * self.upward[side][node].len() as f64;
                }
            }
        }
        (self.scale.cost(best), work)
    }
}

/// Numbers the nodes in depth-first order, so that neighbours are mostly close in memory.
fn depth_first_numbers(graph: &Graph) -> Vec<u32> {
    let ends = graph.edges().iter().flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)]);
    let neighbors = Adjacency::new(graph.nodes(), ends);
    let (mut numbers, mut count, mut stack) = (vec![u32::MAX; graph.nodes()], 0, Vec::new());
    for root in 0..graph.nodes() as u32 {
        stack.push(root);
        while let Some(node) = stack.pop() {
            if numbers[node as usize] == u32::MAX {
                numbers[node as usize] = count;
                count += 1;
                stack.extend(neighbors[node].iter().filter(|&&next| numbers[next as usize] == u32::MAX));
            }
        }
    }
    numbers
}

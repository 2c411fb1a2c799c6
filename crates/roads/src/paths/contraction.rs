//! Node contraction (Geisberger, Sanders, Schultes and Delling, 2008), in rounds of independent nodes (Vetter, 2009).
//!
//! Contracting a node removes it, and adds a shortcut for each shortest path through it. The rounds end when one costs
//! more than it saves the searches to come. What remains is the core, which is searched by Dijkstra's algorithm. So a
//! few searches pay for little preparation, and a graph without a hierarchy of roads still takes about linear time.

use std::cell::RefCell;

use rayon::prelude::*;
use thread_local::ThreadLocal;

use super::search::Search;
use super::ticks::Arc;
use crate::adjacency::Adjacency;

/// A witness search settles at most this many nodes. If it gives up, a needless shortcut is added.
const WITNESS_NODES: usize = 60;

/// A node is not contracted if it has more pairs of arcs than this.
const MAX_PAIRS: usize = 2500;

/// No round starts with more arcs than this, which keeps their offsets within 32 bits.
const MAX_ARCS: usize = 1 << 30;

/// The approximate nanoseconds that a search spends on a node, and on an arc.
pub(super) const NODE_WORK: f64 = 45.0;
pub(super) const ARC_WORK: f64 = 4.0;

/// The same for copying an arc to the next round.
const COPY_WORK: f64 = 20.0;

/// The nodes of one round, or of the core.
pub(super) struct Level {
    /// Their numbers in the graph that was given.
    pub(super) nodes: Vec<u32>,
    /// The outgoing and the incoming arcs of each, to the nodes that were left, by those same numbers.
    pub(super) arcs: [Adjacency<Arc>; 2],
}

/// Contracts the graph of these outgoing `arcs` for this number of `searches`. The last level is the core.
pub(super) fn contract(arcs: Adjacency<Arc>, searches: usize) -> Vec<Level> {
    let nodes = arcs.len();
    let all =
        Remaining { nodes: (0..nodes as u32).collect(), depths: vec![0; nodes], arcs: [arcs, Adjacency::default()] };
    let (mut remaining, mut levels) = (all.without(&vec![false; nodes], &[]), Vec::new());
    drop(all);
    let witnesses = ThreadLocal::new();
    while remaining.nodes.len() > 1 && remaining.arcs[0].total() < MAX_ARCS {
        let is_chosen = remaining.choose();
        let chosen = Vec::from_iter((0..is_chosen.len() as u32).filter(|&node| is_chosen[node as usize]));
        let shortcuts = |chosen: &[u32]| {
            let search = &mut witnesses.get_or(|| RefCell::new(Search::new(nodes))).borrow_mut();
            let mut found = Shortcuts::default();
            chosen.iter().for_each(|&node| remaining.bypass(node, &is_chosen, search, &mut found));
            found
        };
        let shortcuts: Vec<_> = chosen.par_chunks(1 + (chosen.len() / 16).min(512)).map(shortcuts).collect();
        let next = remaining.without(&is_chosen, &shortcuts);
        let saving = remaining.search_work() - next.search_work();
        if saving <= 0.0 {
            break;
        }
        let work = shortcuts.iter().map(|it| it.work).sum::<f64>() + COPY_WORK * 2.0 * next.arcs[0].total() as f64;
        levels.push(remaining.level(&chosen));
        remaining = next;
        if work > saving * searches as f64 {
            break;
        }
    }
    levels.push(remaining.level(&Vec::from_iter(0..remaining.nodes.len() as u32)));
    levels
}

#[derive(Default)]
struct Shortcuts {
    /// Each with its tail.
    arcs: Vec<(u32, Arc)>,
    work: f64,
}

/// The graph that is left, with its nodes numbered from 0. It has no parallel arcs.
struct Remaining {
    nodes: Vec<u32>,
    /// For each node, the longest chain of contracted nodes below it.
    depths: Vec<u32>,
    /// The outgoing and the incoming arcs.
    arcs: [Adjacency<Arc>; 2],
}

impl Remaining {
    fn search_work(&self) -> f64 {
        NODE_WORK * self.nodes.len() as f64 + ARC_WORK * self.arcs[0].total() as f64
    }

    fn neighbors(&self, node: u32) -> impl Iterator<Item = u32> {
        self.arcs[0][node].iter().chain(&self.arcs[1][node]).map(|arc| arc.head)
    }

    /// An independent set of the nodes that have the fewest pairs of arcs and the least depth.
    fn choose(&self) -> Vec<bool> {
        let pairs = |node: u32| self.arcs[0][node].len().saturating_mul(self.arcs[1][node].len());
        let priority = |node: u32| {
            let own = pairs(node).min(MAX_PAIRS + 1) as u64 + u64::from(self.depths[node as usize]);
            // Multiplying by an odd number permutes the nodes, which breaks ties as if at random.
            own << 32 | u64::from(node.wrapping_mul(0x9e37_79b1))
        };
        let priorities = Vec::from_iter((0..self.nodes.len() as u32).map(priority));
        let mut sample = Vec::from_iter(priorities.iter().step_by(1 + priorities.len() / 1000).map(|it| it >> 32));
        sample.sort_unstable();
        let cutoff = sample[sample.len() * 2 / 3];
        let is_chosen = |node: u32| {
            let own = priorities[node as usize];
            own >> 32 <= cutoff
                && pairs(node) <= MAX_PAIRS
                && self.neighbors(node).all(|other| own < priorities[other as usize])
        };
        (0..self.nodes.len() as u32).into_par_iter().with_min_len(4096).map(is_chosen).collect()
    }

    /// Finds the shortcuts that replace `node`.
    ///
    /// A path that is as short as the one through the node is a witness only if it avoids every chosen node, or two of
    /// them could each rely on the other. So the search doubles the ticks, and sets their lowest bit at a chosen node.
    fn bypass(&self, node: u32, is_chosen: &[bool], search: &mut Search, found: &mut Shortcuts) {
        for into in &self.arcs[1][node] {
            let onward = self.arcs[0][node].iter().filter(|arc| arc.head != into.head);
            let through = onward.map(|arc| Arc { head: arc.head, ticks: into.ticks + arc.ticks });
            let Some(limit) = through.clone().map(|arc| 2 * arc.ticks).max() else { continue };
            let needed = |search: &Search, arc: &Arc| search.ticks[arc.head as usize] > 2 * arc.ticks;
            search.start(into.head);
            for _ in 0..WITNESS_NODES {
                let Some((tail, ticks)) = search.pop() else { break };
                if !through.clone().any(|arc| 2 * arc.ticks >= ticks && needed(search, &arc)) {
                    break;
                }
                for arc in self.arcs[0][tail].iter().filter(|arc| arc.head != node && ticks + 2 * arc.ticks <= limit) {
                    search.relax(arc.head, (ticks + 2 * arc.ticks) | u64::from(is_chosen[arc.head as usize]));
                }
                found.work += NODE_WORK + ARC_WORK * self.arcs[0][tail].len() as f64;
            }
            found.arcs.extend(through.filter(|arc| needed(search, arc)).map(|arc| (into.head, arc)));
        }
    }

    /// The graph without the chosen nodes, and with these shortcuts.
    fn without(&self, is_chosen: &[bool], shortcuts: &[Shortcuts]) -> Self {
        let added = Adjacency::new(self.nodes.len(), shortcuts.iter().flat_map(|it| &it.arcs).copied());
        let kept = Vec::from_iter((0..self.nodes.len() as u32).filter(|&node| !is_chosen[node as usize]));
        let mut numbers = vec![0; self.nodes.len()];
        kept.iter().zip(0..).for_each(|(&node, number)| numbers[node as usize] = number);
        let (mut outgoing, mut list, mut depths) = (Adjacency::default(), Vec::new(), Vec::with_capacity(kept.len()));
        for &node in &kept {
            let mut depth = self.depths[node as usize];
            for arc in self.arcs[0][node].iter().chain(&added[node]) {
                match is_chosen[arc.head as usize] {
                    true => depth = depth.max(self.depths[arc.head as usize] + 1),
                    false => list.push(Arc { head: numbers[arc.head as usize], ..*arc }),
                }
            }
            list.sort_unstable_by_key(|arc| (arc.head, arc.ticks));
            list.dedup_by_key(|arc| arc.head);
            outgoing.push(list.drain(..));
            depths.push(depth);
        }
        let incoming = Adjacency::new(kept.len(), outgoing.pairs().map(|(head, arc)| (arc.head, Arc { head, ..arc })));
        Self { nodes: kept.iter().map(|&node| self.nodes[node as usize]).collect(), depths, arcs: [outgoing, incoming] }
    }

    fn level(&self, members: &[u32]) -> Level {
        let lists = |arcs: &Adjacency<Arc>| {
            let (mut lists, original) =
                (Adjacency::default(), |arc: &Arc| Arc { head: self.nodes[arc.head as usize], ..*arc });
            members.iter().for_each(|&node| lists.push(arcs[node].iter().map(original)));
            lists
        };
        Level {
            nodes: members.iter().map(|&node| self.nodes[node as usize]).collect(),
            arcs: self.arcs.each_ref().map(lists),
        }
    }
}

//! The state of Dijkstra's algorithm (1959), which is reused from one search to the next.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::ticks::Arc;

/// The ticks of a node that has not been reached.
pub(super) const UNREACHED: u64 = u64::MAX;

/// An entry of a queue from which the lowest `ticks` come first.
#[derive(Clone, Copy)]
pub(super) struct Queued<T> {
    pub(super) ticks: u64,
    pub(super) item: T,
}

impl<T> Ord for Queued<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.ticks.cmp(&self.ticks)
    }
}

impl<T> PartialOrd for Queued<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Queued<T> {
    fn eq(&self, other: &Self) -> bool {
        self.ticks == other.ticks
    }
}

impl<T> Eq for Queued<T> {}

pub(super) struct Search {
    /// For each node, the shortest path so far.
    pub(super) ticks: Vec<u64>,
    /// The nodes that [`relax`](Self::relax) has reached.
    pub(super) reached: Vec<u32>,
    queue: BinaryHeap<Queued<u32>>,
}

impl Search {
    pub(super) fn new(nodes: usize) -> Self {
        Self { ticks: vec![UNREACHED; nodes], reached: Vec::new(), queue: BinaryHeap::new() }
    }

    /// Forgets the last search, and begins one from `node`.
    pub(super) fn start(&mut self, node: u32) {
        self.reached.drain(..).for_each(|node| self.ticks[node as usize] = UNREACHED);
        self.queue.clear();
        self.relax(node, 0);
    }

    /// Offers a path to `node`, and returns whether it is the shortest so far.
    #[inline]
    pub(super) fn relax(&mut self, node: u32, ticks: u64) -> bool {
        let known = &mut self.ticks[node as usize];
        if ticks >= *known {
            return false;
        }
        if std::mem::replace(known, ticks) == UNREACHED {
            self.reached.push(node);
        }
        self.queue.push(Queued { ticks, item: node });
        true
    }

    /// Follows the `arcs` of a node that was reached with these `ticks`, as far as `limit`.
    #[inline]
    pub(super) fn follow(&mut self, arcs: &[Arc], ticks: u64, limit: u64) {
        for arc in arcs.iter().filter(|arc| ticks + arc.ticks <= limit) {
            self.relax(arc.head, ticks + arc.ticks);
        }
    }

    /// Settles the nearest node that is left.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<(u32, u64)> {
        loop {
            let Queued { ticks, item: node } = self.queue.pop()?;
            if ticks == self.ticks[node as usize] {
                return Some((node, ticks));
            }
        }
    }
}

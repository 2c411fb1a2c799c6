//! The few nearest sites of every point, by one search from all sites and one sweep down to the points.
//!
//! Each node keeps only its nearest sites. If a site is not among those of a node, it is not among those of any point
//! whose path from the site passes that node.

use std::collections::BinaryHeap;

use super::hierarchy::{Hierarchy, Side, Targets};
use super::search::{Queued, UNREACHED};

/// A site and the ticks of its path. Labels are ordered by the ticks, and then by the site.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Label {
    pub(super) ticks: u64,
    pub(super) site: u32,
}

const EMPTY: Label = Label { ticks: UNREACHED, site: u32::MAX };

/// For each point, its `count` nearest sites in order.
pub(super) struct NearestTable {
    count: usize,
    labels: Vec<Label>,
}

impl NearestTable {
    /// `sites` are ranks, and `count` is at least 1.
    pub(super) fn new(hierarchy: &Hierarchy, points: &Targets, sites: &[u32], count: usize) -> Self {
        let mut nodes = Labels { count, slots: vec![0; hierarchy.nodes()], labels: vec![EMPTY; count] };
        let mut queue = BinaryHeap::new();
        for (&node, site) in sites.iter().zip(0..) {
            if insert(nodes.of_mut(node), Label { ticks: 0, site }) {
                queue.push(Queued { ticks: 0, item: (node, site) });
            }
        }
        while let Some(Queued { ticks, item: (node, site) }) = queue.pop() {
            if !nodes.of(node).contains(&Label { ticks, site }) {
                continue;
            }
            for arc in &hierarchy.upward(Side::Sites)[node] {
                if insert(nodes.of_mut(arc.head), Label { ticks: ticks + arc.ticks, site }) {
                    queue.push(Queued { ticks: ticks + arc.ticks, item: (arc.head, site) });
                }
            }
        }
        let mut own = vec![EMPTY; count];
        nodes.labels.reserve(count * points.ancestors.len());
        for &node in &points.ancestors {
            own.copy_from_slice(nodes.of(node));
            for arc in &hierarchy.upward(Side::Points)[node] {
                for label in nodes.of(arc.head) {
                    let ticks = label.ticks.saturating_add(arc.ticks);
                    if ticks == UNREACHED || ticks > own[count - 1].ticks {
                        break;
                    }
                    insert(&mut own, Label { ticks, ..*label });
                }
            }
            nodes.of_mut(node).copy_from_slice(&own);
        }
        Self { count, labels: points.nodes.iter().flat_map(|&node| nodes.of(node)).copied().collect() }
    }

    /// The sites of a point that have a route, nearest first.
    pub(super) fn of(&self, point: usize) -> impl Iterator<Item = Label> {
        self.labels[point * self.count..][..self.count].iter().copied().take_while(|label| label.ticks != UNREACHED)
    }
}

/// The labels of the nodes that have been reached.
struct Labels {
    count: usize,
    /// Each node's place in `labels`. Place 0 stays empty.
    slots: Vec<u32>,
    labels: Vec<Label>,
}

impl Labels {
    #[inline]
    fn of(&self, node: u32) -> &[Label] {
        &self.labels[self.slots[node as usize] as usize * self.count..][..self.count]
    }

    #[inline]
    fn of_mut(&mut self, node: u32) -> &mut [Label] {
        let slot = &mut self.slots[node as usize];
        if *slot == 0 {
            *slot = (self.labels.len() / self.count) as u32;
            self.labels.resize(self.labels.len() + self.count, EMPTY);
        }
        &mut self.labels[*slot as usize * self.count..][..self.count]
    }
}

/// Puts `new` into a sorted list, in place of its site's label or else of the last, if it is better than that one.
#[inline]
fn insert(labels: &mut [Label], new: Label) -> bool {
    let mut at = labels.iter().position(|label| label.site == new.site).unwrap_or(labels.len() - 1);
    if new >= labels[at] {
        return false;
    }
    while at > 0 && new < labels[at - 1] {
        labels[at] = labels[at - 1];
        at -= 1;
    }
    labels[at] = new;
    true
}

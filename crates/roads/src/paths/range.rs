//! The sites near one point: those within a cost, or a number of the nearest.
//!
//! After the upward search, the arcs that lead down to sites are followed in order of rank. That needs no priority
//! queue, only a set of bits.

use discrete::Link;

use super::contraction::ARC_WORK;
use super::hierarchy::{Hierarchy, Side};
use super::search::{Search, UNREACHED};
use super::ticks::Arc;
use crate::adjacency::Adjacency;

const NO_SITE: u32 = u32::MAX;

/// The approximate nanoseconds for a node of the downward pass.
const SWEEP_WORK: f64 = 12.0;

/// The part of a hierarchy that leads down to some sites.
pub(super) struct Downward {
    arcs: Adjacency<Arc>,
    /// The first site at each node.
    first_sites: Vec<u32>,
    /// For each site, the next one at the same node. It is empty if no sites share a node.
    next_sites: Vec<u32>,
    /// The approximate nanoseconds that a query takes for each site that it finds.
    pub(super) work_per_site: f64,
}

impl Downward {
    /// `sites` are ranks.
    pub(super) fn new(hierarchy: &Hierarchy, sites: &[u32]) -> Self {
        let (ancestors, upward) = (hierarchy.ancestors(Side::Sites, sites), hierarchy.upward(Side::Sites));
        let reversed = |&head: &u32| upward[head].iter().map(move |arc| (arc.head, Arc { head, ..*arc }));
        let arcs = Adjacency::new(hierarchy.nodes(), ancestors.iter().flat_map(reversed));
        let (mut first_sites, mut next_sites) = (vec![NO_SITE; hierarchy.nodes()], vec![NO_SITE; sites.len()]);
        for (site, &node) in sites.iter().enumerate().rev() {
            next_sites[site] = std::mem::replace(&mut first_sites[node as usize], site as u32);
        }
        if next_sites.iter().all(|&site| site == NO_SITE) {
            next_sites = Vec::new();
        }
        let work = hierarchy.core_work() + SWEEP_WORK * ancestors.len() as f64 + 0.5 * ARC_WORK * arcs.total() as f64;
        Self { arcs, first_sites, next_sites, work_per_site: work / sites.len().max(1) as f64 }
    }

    #[inline]
    fn add_sites(&self, node: u32, cost: f64, out: &mut Vec<Link>) {
        let mut site = self.first_sites[node as usize];
        while site != NO_SITE {
            out.push(Link { cost, index: site });
            site = self.next_sites.get(site as usize).copied().unwrap_or(NO_SITE);
        }
    }

    /// Adds the sites within `limit` of `point` to `out`. `pending` has a bit for each node, and is all zero before and
    /// after.
    pub(super) fn within(
        &self,
        hierarchy: &Hierarchy,
        point: u32,
        limit: u64,
        search: &mut Search,
        pending: &mut [u64],
        out: &mut Vec<Link>,
    ) {
        hierarchy.ascend(Side::Points, point, limit, search);
        search.reached.drain(..).for_each(|node| pending[node as usize / 64] |= 1 << (node % 64));
        let (known, mut word) = (&mut search.ticks[..], 0);
        while let Some(skipped) = pending[word..].iter().position(|&bits| bits != 0) {
            word += skipped;
            let node = 64 * word as u32 + pending[word].trailing_zeros();
            pending[word] &= pending[word] - 1;
            let ticks = std::mem::replace(&mut known[node as usize], UNREACHED);
            self.add_sites(node, hierarchy.scale.cost(ticks), out);
            for arc in &self.arcs[node] {
                let (head, total) = (arc.head as usize, ticks + arc.ticks);
                known[head] = known[head].min(if total <= limit { total } else { UNREACHED });
                pending[head / 64] |= u64::from(total <= limit) << (head % 64);
            }
        }
    }

    /// Adds at least the `count` nearest sites of `point` to `out`, with all that tie with the last.
    pub(super) fn nearest(
        &self,
        hierarchy: &Hierarchy,
        point: u32,
        count: usize,
        search: &mut Search,
        out: &mut Vec<Link>,
    ) {
        search.start(point);
        while let Some((node, ticks)) = search.pop() {
            let cost = hierarchy.scale.cost(ticks);
            if out.len() >= count && out.last().is_none_or(|last| last.cost < cost) {
                break;
            }
            self.add_sites(node, cost, out);
            search.follow(&hierarchy.upward(Side::Points)[node], ticks, UNREACHED);
            search.follow(&self.arcs[node], ticks, UNREACHED);
        }
    }
}

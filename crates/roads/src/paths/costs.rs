//! Shortest paths as the costs of a discrete problem.

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use discrete::{Costs, Link};
use thread_local::ThreadLocal;

use super::columns::Columns;
use super::hierarchy::{Hierarchy, Side, Targets};
use super::nearest::NearestTable;
use super::range::Downward;
use super::search::Search;
use crate::{Direction, Error, Graph};

/// Up to this many nearest sites are found for all points at once.
const MAX_TABULATED: usize = 8;

/// The approximate nanoseconds of the upward search of a query, and of one node of a sweep.
const QUERY_WORK: f64 = 6000.0;
const SWEEP_WORK: f64 = 10.0;

/// A pair takes about this many times as long to find here as in a table or a tree of boxes.
const EFFORT: f64 = 3.0;

/// The costs of the cheapest trips between some points and some sites of a graph, computed when they are needed.
///
/// Its memory grows with the graph, and not with the number of pairs, so every node can be a site. For a few sites, a
/// [`table`](crate::table) is faster. Every query gives a pair exactly the same cost.
pub struct PathCosts {
    shared: Arc<Shared>,
    /// The rank of each site.
    sites: Vec<u32>,
    downward: OnceLock<Downward>,
    /// The table at index i has i + 1 sites for each point.
    nearest: [OnceLock<NearestTable>; MAX_TABULATED],
}

/// What all subsets of the sites have in common.
struct Shared {
    hierarchy: Hierarchy,
    points: Targets,
    /// The approximate nanoseconds of a search from one site to all points.
    column_work: f64,
    /// Each thread's search, and the bits for [`Downward::within`].
    scratch: ThreadLocal<RefCell<(Search, Vec<u64>)>>,
    columns: ThreadLocal<RefCell<Columns>>,
}

impl PathCosts {
    /// `points` and `sites` are nodes of the graph, and may repeat. It prepares the graph on rayon's current pool.
    pub fn new(graph: &Graph, points: &[u32], sites: &[u32], direction: Direction) -> Result<Self, Error> {
        graph.check_nodes(points).and(graph.check_nodes(sites))?;
        Error::check_limit("points and sites", points.len().max(sites.len()), crate::MAX_NODES)?;
        let hierarchy = Hierarchy::new(graph, direction, points.len())?;
        let (points, sites) =
            (hierarchy.targets(Side::Points, points), sites.iter().map(|&site| hierarchy.rank(site)).collect());
        let column_work = hierarchy.core_work() + SWEEP_WORK * (points.ancestors.len() + points.nodes.len()) as f64;
        let (scratch, columns) = Default::default();
        Ok(Self::with_sites(Arc::new(Shared { hierarchy, points, column_work, scratch, columns }), sites))
    }

    fn with_sites(shared: Arc<Shared>, sites: Vec<u32>) -> Self {
        Self { shared, sites, downward: OnceLock::new(), nearest: Default::default() }
    }

    fn downward(&self) -> &Downward {
        self.downward.get_or_init(|| Downward::new(&self.shared.hierarchy, &self.sites))
    }

    fn with_scratch(&self, query: impl FnOnce(&mut Search, &mut [u64])) {
        let nodes = self.shared.hierarchy.nodes();
        let scratch = self.shared.scratch.get_or(|| RefCell::new((Search::new(nodes), vec![0; nodes.div_ceil(64)])));
        let (search, pending) = &mut *scratch.borrow_mut();
        query(search, pending);
    }

    /// Whether the sites are so sparse that one search from all of them is faster than one from each point.
    fn has_few_sites(&self) -> bool {
        self.sites.len() <= self.points()
    }
}

impl std::fmt::Debug for PathCosts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PathCosts")
            .field("points", &self.points())
            .field("sites", &self.sites())
            .finish_non_exhaustive()
    }
}

impl Costs for PathCosts {
    fn points(&self) -> usize {
        self.shared.points.nodes.len()
    }

    fn sites(&self) -> usize {
        self.sites.len()
    }

    fn cost(&self, point: usize, site: usize) -> f64 {
        let Shared { hierarchy, points, column_work, columns, .. } = &*self.shared;
        let Some(&site) = self.sites.get(site).filter(|_| point < self.points()) else { return f64::INFINITY };
        let columns = columns.get_or(|| RefCell::new(Columns::new(hierarchy, points, *column_work)));
        columns.borrow_mut().cost(hierarchy, points, point, site)
    }

    fn is_whole(&self) -> bool {
        self.shared.hierarchy.scale.is_whole()
    }

    fn is_checked(&self) -> bool {
        true
    }

    fn within(&self, point: usize, limit: f64, out: &mut Vec<Link>) {
        out.clear();
        if let Some(&node) = self.shared.points.nodes.get(point).filter(|_| limit >= 0.0) {
            let (hierarchy, downward) = (&self.shared.hierarchy, self.downward());
            let limit = hierarchy.scale.most_within(limit);
            self.with_scratch(|search, pending| downward.within(hierarchy, node, limit, search, pending, out));
        }
    }

    fn nearest(&self, point: usize, count: usize, out: &mut Vec<Link>) {
        out.clear();
        let (Shared { hierarchy, points, .. }, count) = (&*self.shared, count.min(self.sites.len()));
        let Some(&node) = points.nodes.get(point).filter(|_| count > 0) else { return };
        if let Some(table) = self.nearest.get(count - 1).filter(|_| self.has_few_sites()) {
            let table = table.get_or_init(|| NearestTable::new(hierarchy, points, &self.sites, count));
            out.extend(
                table.of(point).map(|label| Link { cost: hierarchy.scale.cost(label.ticks), index: label.site }),
            );
        } else {
            let downward = self.downward();
            self.with_scratch(|search, _| downward.nearest(hierarchy, node, count, search, out));
            Link::keep_cheapest(out, count);
        }
    }

    fn table(&self) -> Vec<f64> {
        match self.has_few_sites() {
            true => self.shared.hierarchy.table(&self.sites, &self.shared.points),
            false => self.rows(0..self.points()),
        }
    }

    fn only(&self, sites: &[u32]) -> Box<dyn Costs + '_> {
        Box::new(Self::with_sites(self.shared.clone(), sites.iter().map(|&site| self.sites[site as usize]).collect()))
    }

    fn work(&self, found: f64) -> f64 {
        QUERY_WORK + self.downward().work_per_site * found.min(self.sites.len() as f64)
    }

    fn effort(&self) -> f64 {
        EFFORT
    }

    fn nearest_work(&self, found: f64) -> f64 {
        match self.has_few_sites() {
            true => 50.0 + (2.0 + 0.25 * found) * self.shared.column_work / self.points().max(1) as f64,
            false => self.work(found),
        }
    }
}

//! The costs of single pairs, with a cache of the sites that are asked for often.
//!
//! A pair takes one short search, and a site's column of all points takes one long one. The column is computed once the
//! short searches for that site have taken as long, so no order of queries takes more than twice the best time.

use super::hierarchy::{Hierarchy, Targets};
use super::search::Search;

/// The memory for the columns of all threads together.
const BYTES: usize = 256 << 20;

/// Marks a state that is the index of a column.
const IS_CACHED: u32 = 1 << 31;

/// One thread's cache. The oldest column makes room for a new one.
pub(super) struct Columns {
    /// For each node, the index of its column, or else the microseconds spent on its pairs.
    states: Vec<u32>,
    /// Each with its node.
    columns: Vec<(u32, Vec<f64>)>,
    capacity: usize,
    oldest: usize,
    /// The approximate microseconds that a column takes.
    column_time: u32,
    searches: [Search; 2],
}

impl Columns {
    pub(super) fn new(hierarchy: &Hierarchy, points: &Targets, column_work: f64) -> Self {
        Self {
            states: vec![0; hierarchy.nodes()],
            columns: Vec::new(),
            capacity: (BYTES / rayon::current_num_threads() / (8 * points.nodes.len() + 32)).max(1),
            oldest: 0,
            column_time: (column_work / 1e3).min(1e9) as u32,
            searches: [(); 2].map(|()| Search::new(hierarchy.nodes())),
        }
    }

    /// `point` is an index of the `points`, and `site` is a rank.
    #[inline]
    pub(super) fn cost(&mut self, hierarchy: &Hierarchy, points: &Targets, point: usize, site: u32) -> f64 {
        match self.states[site as usize] {
            state if state >= IS_CACHED => self.columns[(state - IS_CACHED) as usize].1[point],
            _ => self.compute(hierarchy, points, point, site),
        }
    }

    fn compute(&mut self, hierarchy: &Hierarchy, points: &Targets, point: usize, site: u32) -> f64 {
        let spent = &mut self.states[site as usize];
        if *spent < self.column_time {
            let (cost, work) = hierarchy.between(points.nodes[point], site, &mut self.searches);
            *spent += 1 + (work / 1e3).min(1e9) as u32;
            return cost;
        }
        let column = hierarchy.to_all(site, points, &mut self.searches[0]);
        let (cost, mut index) = (column[point], self.columns.len());
        if index < self.capacity {
            self.columns.push((site, column));
        } else {
            (index, self.oldest) = (self.oldest, (self.oldest + 1) % self.capacity);
            let (evicted, _) = std::mem::replace(&mut self.columns[index], (site, column));
            self.states[evicted as usize] = 0;
        }
        self.states[site as usize] = IS_CACHED + index as u32;
        cost
    }
}

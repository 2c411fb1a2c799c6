//! Costs as whole multiples of a power of ten, called ticks.
//!
//! Sums of floats depend on their order, so a pair could be within a radius in one query and beyond it in another. Sums
//! of ticks do not. Costs with a few decimals are exact, and others are rounded to about 10⁻¹⁸ of the sum of all edges.

use crate::adjacency::Adjacency;
use crate::{Error, Graph};

/// The ticks of all edges together are at most about this, so that a few paths can be added without overflow.
const MAX_TOTAL: f64 = 1e18;

/// Costs with up to this many decimals are recognised as exact.
const MAX_DECIMALS: i32 = 9;

/// Unless the costs are exact, the median edge must have this many ticks.
const MIN_MEDIAN: f64 = 1e5;

/// A directed edge in the list of its tail.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(super) struct Arc {
    pub(super) head: u32,
    pub(super) ticks: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    /// The ticks in one unit of cost.
    per_unit: f64,
    is_whole: bool,
}

impl Scale {
    pub(super) fn of(graph: &Graph) -> Result<Self, Error> {
        let costs = || graph.arcs().map(|arc| arc.2).filter(|&cost| cost > 0.0);
        let finest = (MAX_TOTAL / costs().sum::<f64>()).log10().floor().min(300.0) as i32;
        let is_exact = |&decimals: &i32| {
            let ticks = costs().map(|cost| cost * 10_f64.powi(decimals));
            let tolerance = if decimals == 0 { 0.0 } else { 2.0 * f64::EPSILON };
            ticks.into_iter().all(|ticks| (ticks - ticks.round()).abs() <= tolerance * ticks)
        };
        let exact = (0..=finest.min(MAX_DECIMALS)).find(is_exact);
        let per_unit = 10_f64.powi(exact.unwrap_or(finest));
        if exact.is_none() && 2 * costs().filter(|cost| cost * per_unit < MIN_MEDIAN).count() >= costs().count() {
            let mut sorted = Vec::from_iter(costs());
            sorted.sort_unstable_by(f64::total_cmp);
            return Err(Error::Range { median: sorted[(sorted.len() - 1) / 2], largest: sorted[sorted.len() - 1] });
        }
        Ok(Self { per_unit, is_whole: exact == Some(0) })
    }

    /// The arcs of each node, under new numbers for the nodes.
    pub(super) fn arcs(self, graph: &Graph, is_reversed: bool, number: impl Fn(u32) -> u32 + Clone) -> Adjacency<Arc> {
        let arc = move |(tail, head, cost): (u32, u32, f64)| {
            let (tail, head) = if is_reversed { (head, tail) } else { (tail, head) };
            (number(tail), Arc { head: number(head), ticks: (cost * self.per_unit + 0.5) as u64 })
        };
        Adjacency::new(graph.nodes(), graph.arcs().map(arc))
    }

    #[inline]
    pub(super) fn cost(self, ticks: u64) -> f64 {
        // A signed integer converts in one instruction. No path has 2⁶³ ticks.
        let ticks = ticks as i64;
        if ticks < 0 { f64::INFINITY } else { ticks as f64 / self.per_unit }
    }

    /// The most ticks whose cost is at most `limit`, which must not be negative.
    pub(super) fn most_within(self, limit: f64) -> u64 {
        let (mut within, mut beyond) = (0, 4 * MAX_TOTAL as u64);
        let guess = (limit * self.per_unit).min(beyond as f64);
        for probe in [guess * (1.0 - 1e-15) - 1.0, guess * (1.0 + 1e-15) + 2.0].map(|ticks| ticks as u64) {
            if self.cost(probe) <= limit { within = probe.min(beyond) } else { beyond = probe.min(beyond) }
        }
        while within + 1 < beyond {
            let middle = within.midpoint(beyond);
            if self.cost(middle) <= limit { within = middle } else { beyond = middle }
        }
        within
    }

    pub(super) fn is_whole(self) -> bool {
        self.is_whole
    }
}

//! Rounding of a fractional flow to a single-source assignment.

use super::allocation::Allocation;
use super::heavy_first;
use super::model::Model;
use super::packing::Packing;
use super::relaxation::NeighborLists;
use crate::budget::Budget;
use crate::tuning::PACKING;

impl Allocation {
    /// A feasible allocation from these sites, if one is found, and the work done. The sites change only if `may_move`.
    pub(super) fn of_sites(
        model: &Model,
        rows: &NeighborLists,
        sites: Vec<u32>,
        may_move: bool,
        budget: Budget,
    ) -> (Option<Self>, f64) {
        let (allocation, work) = Self::of_flow(model, sites, &mut Vec::new(), budget);
        let (allocation, more) =
            allocation.map_or((None, 0.0), |allocation| allocation.single_sourced(model, rows, may_move, budget));
        (allocation, work + more)
    }

    /// Unless splitting is allowed, assigns each point to the site with its largest fraction and repairs the load
    /// limits by local search. If heavy points are split among many light ones, they are placed first. Also returns the
    /// work done.
    pub(super) fn single_sourced(
        self,
        model: &Model,
        rows: &NeighborLists,
        may_move: bool,
        budget: Budget,
    ) -> (Option<Self>, f64) {
        if model.problem.is_split || self.sharing.parts.is_empty() && !may_move {
            return (Some(self), 0.0);
        }
        let heavy = PACKING.negligible_load * model.total / self.sites.len() as f64;
        let splits_heavy = self.sharing.parts.iter().any(|part| model.problem.load_of(part.point) > heavy);
        let (packed, work) = match splits_heavy && model.points() >= PACKING.heavy_first_from * self.sites.len() {
            true => heavy_first::pack(model, rows, &self.sites, Some(&self), budget),
            false => (None, 0.0),
        };
        if packed.is_some() && !may_move {
            return (packed, work);
        }
        let mut packing = Packing::new(model, rows, &self.sites, &packed.as_ref().unwrap_or(&self).owners(), may_move);
        packing.repair(budget);
        (packing.allocation().or(packed), work + packing.work)
    }
}

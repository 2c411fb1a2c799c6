//! A problem restated without its delivery terms, which become part of its costs.

use super::costs::{Delivered, Tariff};
use crate::problem::Subset;
use crate::{Objective, Part, Problem, Sharing, UNSERVED};

/// If points may go unserved, it has a dummy site without limits. That is the last site, and the last of the fixed
/// ones.
pub(crate) struct Restated<'a> {
    original: Problem<'a>,
    costs: Delivered<'a>,
    sites: Subset,
    pub(crate) has_dummy: bool,
}

impl<'a> Restated<'a> {
    pub(crate) fn new(original: &Problem<'a>, tariff: Tariff) -> Self {
        let (costs, has_dummy) = (Delivered::new(original, tariff), tariff.unserved.is_some());
        Self { original: *original, costs, sites: original.with_open_site(has_dummy), has_dummy }
    }

    pub(crate) fn problem(&self) -> Problem<'_> {
        let original = &self.original;
        let mut problem = self.sites.problem(&original.without_delivery(), &self.costs).rate(1.0);
        // The costs are infinite beyond the maximum distance, so all that remains of it is that some are.
        problem.max_distance = if original.max_distance.is_finite() { f64::MAX } else { f64::INFINITY };
        problem.k = original.k.map(|k| k + usize::from(self.has_dummy));
        problem.least_new = original.count().min;
        problem.objective(Objective::Sum)
    }

    /// Whether a site of the restated problem is one of the original's.
    pub(crate) fn is_real(&self, site: usize) -> bool {
        site < self.original.costs.sites()
    }

    /// Takes the dummy site out of an assignment to the restated problem's `sites`. What it had is unserved.
    pub(crate) fn without_dummy(&self, sites: impl IntoIterator<Item = usize>, mut sharing: Sharing) -> Sharing {
        let Some(dummy) = sites.into_iter().position(|site| !self.is_real(site)) else { return sharing };
        let renumbered = |facility: usize| facility - usize::from(facility > dummy);
        for facility in sharing.assignment.iter_mut().filter(|facility| **facility != UNSERVED) {
            *facility = if *facility as usize == dummy { UNSERVED } else { renumbered(*facility as usize) as u32 };
        }
        sharing.parts.retain(|part| part.facility != dummy);
        sharing.parts.iter_mut().for_each(|part| part.facility = renumbered(part.facility));
        for parts in sharing.parts.chunk_by(|a, b| a.point == b.point) {
            sharing.assignment[parts[0].point] = Part::largest(parts);
        }
        if dummy < sharing.shadow_prices.len() {
            sharing.shadow_prices.remove(dummy);
        }
        sharing
    }
}

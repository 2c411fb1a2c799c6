//! The flows from the suppliers to the facilities, for maps.

use super::run::Run;

/// The weight that one facility draws from one supplier.
#[derive(Clone, Copy)]
pub(super) struct Inflow {
    /// The index into [`supplier_places`].
    pub(super) supplier: usize,
    pub(super) facility: usize,
    pub(super) weight: f64,
}

/// The suppliers' positions. It is empty unless all have the demand's coordinates.
pub(super) fn supplier_places<'a>(run: &Run<'a>) -> &'a [Vec<f64>] {
    let all = run.setup.supplier_list().map_or(&[][..], crate::Centers::rows);
    if all.iter().all(|place| place.len() == run.dataset().points().dimension()) { all } else { &[] }
}

/// The flows of the solution that is shown, without the empty ones.
pub(super) fn inflows(run: &Run) -> Vec<Inflow> {
    let weights = run.setup.supplier_weights().ok().flatten().unwrap_or_default();
    let total: f64 = weights.iter().sum();
    let mut flows = Vec::new();
    for (facility, service) in run.shown.facilities().iter().enumerate() {
        let shares =
            weights.iter().map(|weight| weight / total).enumerate().chain(service.supplier.map(|it| (it, 1.0)));
        flows.extend(shares.map(|(supplier, share)| Inflow { supplier, facility, weight: share * service.load }));
    }
    let placed = supplier_places(run).len();
    flows.retain(|flow| flow.weight > 0.0 && flow.supplier < placed);
    flows
}

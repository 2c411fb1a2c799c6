//! The flows from the suppliers to the facilities, for maps.

use weber::Solution;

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

/// The weight that each of the [`supplier_places`] ships in these `flows`.
pub(super) fn shipped(run: &Run, flows: &[Inflow]) -> Vec<f64> {
    let mut shipped = vec![0.0; supplier_places(run).len()];
    flows.iter().for_each(|flow| shipped[flow.supplier] += flow.weight);
    shipped
}

/// The flows of a solution, without the empty ones.
pub(super) fn inflows(run: &Run, solution: &Solution) -> Vec<Inflow> {
    let weights = run.setup.supplier_weights().ok().flatten().unwrap_or_default();
    let total: f64 = weights.iter().sum();
    let mut flows = Vec::new();
    for (facility, service) in solution.facilities().iter().enumerate() {
        let shares =
            weights.iter().map(|weight| weight / total).enumerate().chain(service.supplier.map(|it| (it, 1.0)));
        flows.extend(shares.map(|(supplier, share)| Inflow { supplier, facility, weight: share * service.load }));
    }
    let placed = supplier_places(run).len();
    flows.retain(|flow| flow.weight > 0.0 && flow.supplier < placed);
    flows
}

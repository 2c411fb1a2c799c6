//! The suppliers in a picture, and the flows from them.

use super::frame::Frame;
use super::path::Xy;
use crate::write::inbound::{inflows, supplier_places};
use crate::write::run::Run;
use crate::write::text::phrase::shorten;

/// The most flows that are drawn. The heaviest come first.
const MAX_FLOWS: usize = 2000;

/// The widths of the lightest and the heaviest flow, in pixels.
const WIDTHS: [f64; 2] = [1.0, 4.5];

pub(super) struct Supplier {
    pub(super) at: Xy,
    pub(super) label: String,
    /// The total weight that the facilities draw from it.
    pub(super) shipped: f64,
}

pub(super) struct Flow {
    pub(super) supplier: usize,
    pub(super) facility: usize,
    /// In pixels.
    pub(super) width: f64,
}

/// The suppliers and their flows. A flow that spans more than `longest` horizontally would wrap around the map.
pub(super) fn suppliers_and_flows(run: &Run, frame: &Frame, longest: f64) -> (Vec<Supplier>, Vec<Flow>) {
    let label = |index| run.setup.supplier_list().and_then(|all| all.name(index)).map(shorten).unwrap_or_default();
    let supplier =
        |(index, place): (usize, &Vec<f64>)| Supplier { at: frame.center(place), label: label(index), shipped: 0.0 };
    let mut suppliers = Vec::from_iter(supplier_places(run).iter().enumerate().map(supplier));
    let mut all = inflows(run);
    all.iter().for_each(|flow| suppliers[flow.supplier].shipped += flow.weight);
    all.retain(|it| {
        (suppliers[it.supplier].at[0] - frame.center(&run.shown.centers()[it.facility])[0]).abs() <= longest
    });
    all.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let width = |weight: f64| WIDTHS[0].max(WIDTHS[1] * (weight / all[0].weight).sqrt());
    let flows = all.iter().take(MAX_FLOWS).map(|it| Flow {
        supplier: it.supplier,
        facility: it.facility,
        width: width(it.weight),
    });
    (suppliers, flows.collect())
}

//! The suppliers in a picture, and the flows from them.

use super::frame::Frame;
use super::path::Xy;
use crate::write::inbound::{Inflow, supplier_places};
use crate::write::run::Run;
use crate::write::text::phrase::shorten;

/// The most flows that are drawn. The heaviest come first.
const MAX_FLOWS: usize = 2000;

/// The widths of the lightest and the heaviest flow, in pixels.
const WIDTHS: [f64; 2] = [1.0, 4.5];

pub(super) struct Supplier {
    pub(super) at: Xy,
    pub(super) label: String,
}

pub(super) struct Flow {
    pub(super) supplier: usize,
    pub(super) facility: usize,
    /// In pixels.
    pub(super) width: f64,
}

pub(super) fn suppliers(run: &Run, frame: &Frame) -> Vec<Supplier> {
    let label = |index| run.setup.supplier_list().and_then(|all| all.name(index)).map(shorten).unwrap_or_default();
    let supplier = |(index, place): (usize, &Vec<f64>)| Supplier { at: frame.center(place), label: label(index) };
    supplier_places(run).iter().enumerate().map(supplier).collect()
}

/// The flows to the facilities at these `positions`, without those that would wrap around the map.
pub(super) fn flows(mut all: Vec<Inflow>, suppliers: &[Supplier], positions: &[Xy], frame: &Frame) -> Vec<Flow> {
    all.retain(|it| (suppliers[it.supplier].at[0] - positions[it.facility][0]).abs() <= frame.longest_link());
    all.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let width = |weight: f64| WIDTHS[0].max(WIDTHS[1] * (weight / all[0].weight).sqrt());
    let flow = |it: &Inflow| Flow { supplier: it.supplier, facility: it.facility, width: width(it.weight) };
    all.iter().take(MAX_FLOWS).map(flow).collect()
}

//! The legend of one view of a scene.

use super::layer::LayerKind;
use super::scene::Scene;
use super::view::{Site, View};
use crate::write::run::Run;
use crate::write::text::{phrase, terms};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symbol {
    Facility,
    Fixed,
    Opened,
    Closed,
    Demand,
    Inside,
    Outside,
    Radius,
    UnusedCandidate,
    Uncovered,
    Detour,
    Supplier,
    Inbound,
}

pub(super) struct LegendEntry {
    pub(super) symbol: Symbol,
    pub(super) text: String,
}

pub(super) fn legend(run: &Run, scene: &Scene, view: &View) -> Vec<LegendEntry> {
    let uncovered = if run.problem.objective() == weber::Objective::Sum { "Unserved" } else { "Not covered" };
    let detour = format!("Passes a {} facility", terms::preferred(run));
    let demand = phrase::weight_label(run).map_or("Demand".into(), |label| format!("Demand, sized by {label}"));
    let has_layer = |kind| scene.layers.iter().any(|layer| layer.kind == kind);
    let has_site = |test: fn(&Site) -> bool| view.sites.iter().any(test);
    let plain = match () {
        _ if has_site(|site| site.predecessor.is_some()) => "Kept",
        _ if has_site(|site| site.is_fixed) && run.existing.is_none() => "New facility",
        _ => "Facility",
    };
    let entries = [
        (has_site(|site| site.is_fixed), Symbol::Fixed, "Fixed facility".into()),
        (has_site(|site| !site.is_fixed && !site.is_opened), Symbol::Facility, plain.into()),
        (has_site(|site| site.is_opened), Symbol::Opened, "Opened".into()),
        (!view.closed.is_empty(), Symbol::Closed, "Closed".into()),
        (view.taken.len() < scene.candidates.len(), Symbol::UnusedCandidate, "Unused candidate".into()),
        (!scene.suppliers.is_empty(), Symbol::Supplier, "Supplier".into()),
        (!view.flows.is_empty(), Symbol::Inbound, "Inbound flow".into()),
        (true, Symbol::Demand, demand),
        (view.has_uncovered(), Symbol::Uncovered, uncovered.into()),
        (view.services.iter().any(|service| service.passed.is_some()), Symbol::Detour, detour),
        (has_layer(LayerKind::Inside), Symbol::Inside, "Allowed".into()),
        (has_layer(LayerKind::Outside), Symbol::Outside, "Excluded".into()),
        (has_layer(LayerKind::Radius), Symbol::Radius, phrase::within_label(run)),
    ];
    entries.into_iter().filter(|entry| entry.0).map(|(_, symbol, text)| LegendEntry { symbol, text }).collect()
}

impl Symbol {
    pub(super) fn css_class(self) -> &'static str {
        match self {
            Self::Facility => "facility",
            Self::Fixed => "fixed",
            Self::Opened => "opened",
            Self::Closed => "closed",
            Self::Demand => "demand",
            Self::Inside => "inside",
            Self::Outside => "outside",
            Self::Radius => "reach",
            Self::UnusedCandidate => "spare",
            Self::Uncovered => "uncovered",
            Self::Detour => "detour",
            Self::Supplier => "supplier",
            Self::Inbound => "inbound",
        }
    }
}

//! What a picture shows of one network: its sites, and how it serves the demand.

use super::frame::Frame;
use super::marks::{Marks, Service};
use super::palette;
use super::path::Xy;
use super::supply::{Flow, Supplier, flows};
use crate::write::candidates::CandidateList;
use crate::write::inbound::{inflows, shipped};
use crate::write::label::Label;
use crate::write::plan::Plan;
use crate::write::run::Run;

pub(super) struct View {
    pub(super) sites: Vec<Site>,
    /// Today's facilities that this network lacks, in order, if they all have positions.
    pub(super) closed: Vec<ClosedSite>,
    /// One for each mark.
    pub(super) services: Vec<Service>,
    pub(super) flows: Vec<Flow>,
    /// The total weight that the facilities draw from each supplier.
    pub(super) shipped: Vec<f64>,
    /// The scene's candidates that are drawn as facilities or as closed sites.
    pub(super) taken: Vec<usize>,
}

pub(super) struct Site {
    pub(super) at: Xy,
    pub(super) color: &'static str,
    pub(super) is_fixed: bool,
    /// Whether there is a baseline that lacks it.
    pub(super) is_opened: bool,
    /// The facility of the baseline that it is.
    pub(super) predecessor: Option<usize>,
    /// It is empty if the site has only its number.
    pub(super) label: String,
    /// Whether its pin shows its number, which it does unless the label has another number.
    pub(super) is_numbered: bool,
}

pub(super) struct ClosedSite {
    pub(super) at: Xy,
    pub(super) label: String,
}

/// The parts of a scene that its views refer to.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub(super) frame: &'a Frame,
    pub(super) marks: &'a Marks,
    pub(super) suppliers: &'a [Supplier],
    pub(super) candidates: &'a CandidateList,
}

impl View {
    /// The sites take their colours from their counterparts in the `lead` view, if there is one.
    pub(super) fn new(run: &Run, stage: Stage, plan: &Plan, today: Option<&Plan>, lead: Option<&Self>) -> Self {
        let Stage { frame, marks, suppliers, candidates } = stage;
        let positions = Vec::from_iter(plan.centers.iter().map(|center| frame.center(center)));
        let others = Vec::from_iter(lead.iter().flat_map(|lead| &lead.sites).map(|site| site.at));
        let given = |index| Some(lead?.sites[palette::counterpart(&positions, index, &others)?].color);
        let site = |(index, color): (usize, &'static str)| {
            let label = &plan.labels[index];
            Site {
                at: positions[index],
                color,
                is_fixed: plan.records[index].service.fixed,
                is_opened: plan.change(index) == Some("opened"),
                predecessor: plan.transition.as_ref().and_then(|it| it.predecessors[index]),
                label: if let Label::Numbered(_) = label { String::new() } else { label.short() },
                is_numbered: !label.is_code(),
            }
        };
        let closed = today.into_iter().filter(|today| today.is_placed()).flat_map(|today| {
            plan.closed().map(|at| ClosedSite { at: frame.center(&today.centers[at]), label: today.labels[at].short() })
        });
        let inflows = inflows(run, plan.solution);
        Self {
            sites: palette::colors(&positions, given).into_iter().enumerate().map(site).collect(),
            closed: closed.collect(),
            services: marks.services(run, plan.solution),
            shipped: shipped(run, &inflows),
            flows: flows(inflows, suppliers, &positions, frame),
            taken: candidates.taken(plan, today),
        }
    }

    /// Whether any demand is not covered.
    pub(super) fn has_uncovered(&self) -> bool {
        self.services.iter().any(|service| service.facility as usize == self.sites.len())
    }
}

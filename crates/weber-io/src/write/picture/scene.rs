//! Everything that a picture shows, in the coordinates of its [`Frame`].

use super::frame::{Axis, CLIP_EXTENT, Frame, Plane, SIDE, unused_candidates};
use super::layer::{Layer, LayerKind};
use super::marks::{Mark, Radii, marks, radii};
use super::path::{Path, Xy};
use super::supply::{Flow, Supplier, suppliers_and_flows};
use super::{outlines, palette, roads};
use crate::basemap;
use crate::write::result::FacilityRecord;
use crate::write::run::Run;
use crate::write::text::number::{count, percent};
use crate::write::text::phrase::{self, shorten};
use crate::write::text::terms;

/// Data that spans fewer degrees than this gets no base map, because the map is too coarse at that scale.
const MIN_MAP_DEGREES: f64 = 0.25;

/// The same where roads are drawn, beside which a coarse coast looks wrong much sooner.
const MIN_MAP_DEGREES_WITH_ROADS: f64 = 3.0;

pub(super) struct Site {
    pub(super) at: Xy,
    pub(super) color: &'static str,
    pub(super) fixed: bool,
    pub(super) label: String,
}

/// A symbol of the legend.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    New,
    Fixed,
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

pub(super) struct Scene {
    pub(super) size: Xy,
    /// In drawing order, from the bottom up.
    pub(super) layers: Vec<Layer>,
    pub(super) marks: Vec<Mark>,
    pub(super) radii: Radii,
    pub(super) sites: Vec<Site>,
    pub(super) suppliers: Vec<Supplier>,
    pub(super) flows: Vec<Flow>,
    /// The positions of the candidate sites that have no facility.
    pub(super) unused_candidates: Vec<Xy>,
    pub(super) axes: [Option<Axis>; 2],
    /// The ground distance of one scene unit, if the map is true to scale.
    pub(super) distance_per_unit: Option<f64>,
    /// A line to a facility is not drawn if its horizontal extent exceeds this, because it would wrap around the edge
    /// of the map.
    pub(super) longest_link: f64,
    pub(super) legend: Vec<LegendEntry>,
    /// Notes on how the picture simplifies the data.
    pub(super) notes: Vec<String>,
}

impl Scene {
    pub(super) fn new(run: &Run, records: &[FacilityRecord], max_marks: usize) -> Self {
        let frame = Frame::new(run);
        let marks = marks(run, &frame, max_marks);
        let (roads, are_roads_thinned) = roads::layers(run, &frame).unwrap_or_default();
        let mut notes = notes(run, &frame, marks.len());
        notes.extend((!roads.is_empty()).then(|| road_note(run, are_roads_thinned)));
        let (layers, unused_candidates) =
            (layers(run, &frame, roads), Vec::from_iter(unused_candidates(run).iter().map(|site| frame.center(site))));
        let projection = if let Plane::Map(projection) = frame.plane { Some(projection) } else { None };
        let radius = run.problem.unit().map(|unit| unit.earth_radius());
        let is_world = projection.is_some_and(|it| it.is_world());
        let longest_link = if is_world { 2.2 * frame.scale } else { 2.0 * SIDE };
        let (suppliers, flows) = suppliers_and_flows(run, &frame, longest_link);
        let scene = Self {
            size: frame.size,
            radii: radii(&marks, frame.size),
            sites: sites(run, records, &frame),
            axes: frame.axes(run),
            distance_per_unit: radius
                .filter(|_| projection.is_some_and(|it| it.is_true_to_scale()))
                .map(|it| it / frame.scale),
            longest_link,
            legend: Vec::new(),
            suppliers,
            flows,
            unused_candidates,
            notes,
            layers,
            marks,
        };
        Self { legend: legend(run, &scene), ..scene }
    }

    /// Whether roads are drawn. They show who serves a point better than straight lines do.
    pub(super) fn has_roads(&self) -> bool {
        self.layers.iter().any(|layer| layer.kind.is_road())
    }
}

fn sites(run: &Run, records: &[FacilityRecord], frame: &Frame) -> Vec<Site> {
    let positions: Vec<Xy> = run.shown.centers().iter().map(|center| frame.center(center)).collect();
    let site = |((&at, color), record): ((&Xy, &'static str), &FacilityRecord)| {
        let label = record
            .name
            .as_deref()
            .or(record.site.as_deref())
            .or(record.nearest.as_deref())
            .map(shorten)
            .unwrap_or_default();
        Site { at, color, fixed: record.service.fixed, label }
    };
    positions.iter().zip(palette::colors(&positions)).zip(records).map(site).collect()
}

fn layers(run: &Run, frame: &Frame, roads: Vec<Layer>) -> Vec<Layer> {
    let mut layers = Vec::new();
    let mut add = |kind: LayerKind, paths: &[Path], detail| {
        layers.push(Layer { kind, paths: frame.paths(paths, kind.is_area()), detail, facility: None });
    };
    let mut far = 4.0 * CLIP_EXTENT / frame.scale;
    match frame.plane {
        Plane::Line | Plane::Principal(_) => return Vec::new(),
        Plane::Cartesian => {}
        Plane::Map(projection) => {
            let degree = projection.degree() * frame.scale;
            far /= projection.degree();
            if SIDE / degree >= if roads.is_empty() { MIN_MAP_DEGREES } else { MIN_MAP_DEGREES_WITH_ROADS } {
                let detail = (0.005 * degree).min(0.25);
                add(LayerKind::Sea, &[projection.window().corners()], detail);
                add(LayerKind::Land, basemap::land(), detail);
                add(LayerKind::State, basemap::states(), detail);
                add(LayerKind::Lakes, basemap::lakes(), detail);
                add(LayerKind::Border, basemap::borders(), detail);
            }
        }
    }
    let (within, circuity) =
        (run.within.filter(|_| !run.setup.has_travel_costs()), run.setup.given_terms().circuity.unwrap_or(1.0));
    let first = &run.shown.centers()[0];
    let sets = outlines::sets(&run.setup.settings().model, [first[0], first[1]], far);
    add(LayerKind::Inside, &[outlines::regions(run.setup.inside_regions()), sets].concat(), 0.002);
    add(LayerKind::Outside, &outlines::regions(run.setup.outside_regions()), 0.002);
    add(
        LayerKind::Radius,
        &within.map(|distance| outlines::coverage_boundaries(run, distance / circuity)).unwrap_or_default(),
        0.002,
    );
    let base = layers.iter().take_while(|layer| layer.kind != LayerKind::Inside).count();
    layers.splice(base..base, roads);
    layers.retain(|layer| !layer.paths.is_empty());
    layers
}

fn legend(run: &Run, scene: &Scene) -> Vec<LegendEntry> {
    let Scene { layers, marks, unused_candidates, suppliers, flows, .. } = scene;
    let uncovered = if run.problem.objective() == weber::Objective::Sum { "Unserved" } else { "Not covered" };
    let detour = format!("Passes a {} facility", terms::preferred(run));

    let (fixed, all) = (run.problem.fixed().len(), run.shown.centers().len());
    let has = |kind| layers.iter().any(|layer| layer.kind == kind);
    let demand = match phrase::weight_label(run) {
        Some(label) => format!("Demand, sized by {label}"),
        None => "Demand".into(),
    };
    let entry = |is_shown: bool, symbol, text: String| is_shown.then_some(LegendEntry { symbol, text });
    let entries = [
        entry(fixed > 0, Symbol::Fixed, "Fixed facility".into()),
        entry(all > fixed, Symbol::New, if fixed > 0 { "New facility" } else { "Facility" }.into()),
        entry(!unused_candidates.is_empty(), Symbol::UnusedCandidate, "Unused candidate".into()),
        entry(!suppliers.is_empty(), Symbol::Supplier, "Supplier".into()),
        entry(!flows.is_empty(), Symbol::Inbound, "Inbound flow".into()),
        entry(true, Symbol::Demand, demand),
        entry(marks.iter().any(|mark| mark.facility as usize == all), Symbol::Uncovered, uncovered.into()),
        entry(marks.iter().any(|mark| mark.is_detour), Symbol::Detour, detour),
        entry(has(LayerKind::Inside), Symbol::Inside, "Allowed".into()),
        entry(has(LayerKind::Outside), Symbol::Outside, "Excluded".into()),
        entry(has(LayerKind::Radius), Symbol::Radius, phrase::within_label(run)),
    ];
    entries.into_iter().flatten().collect()
}

fn road_note(run: &Run, is_thinned: bool) -> String {
    let beyond = run.within.map(|limit| format!(", and is grey beyond {}", phrase::distance(run, limit, 9)));
    let credit = run.setup.routes().and_then(|routes| routes.frame.as_ref()?.map.credit);
    let colors = format!("Each road has the colour of its nearest facility{}.", beyond.unwrap_or_default());
    [Some(&colors[..]), is_thinned.then_some("Small roads are left out."), credit]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ")
}

fn notes(run: &Run, frame: &Frame, marks: usize) -> Vec<String> {
    let points = run.dataset().points();
    let mut notes = Vec::new();
    if marks < run.points() {
        notes.push(format!(
            "The {} points are aggregated into {} dots, each of neighbours with the same facility. All figures use every point.",
            count(run.points()),
            count(marks)
        ));
    }
    if let Plane::Principal(axes) = &frame.plane {
        notes.push(format!(
            "The {} dimensions are drawn on their first two principal axes, which hold {} of the variance.",
            count(points.dimension()),
            percent(axes.explained_variance[0] + axes.explained_variance[1])
        ));
    }
    notes
}

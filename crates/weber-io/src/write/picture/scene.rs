//! Everything that a picture shows, in the coordinates of its [`Frame`]: what all networks share, and a view of each.

use super::areas::{self, Area, MAX_AREAS};
use super::frame::{Axis, CLIP_EXTENT, Frame, Plane, SIDE};
use super::layer::{Layer, LayerKind};
use super::marks::{Marks, Radii, radii};
use super::path::{Bounds, Path, Xy};
use super::supply::{Supplier, suppliers};
use super::view::{Stage, View};
use super::{outlines, roads};
use crate::basemap;
use crate::write::candidates::CandidateList;
use crate::write::inbound::supplier_places;
use crate::write::plan::Plan;
use crate::write::run::Run;
use crate::write::text::number::{count, percent};
use crate::write::text::phrase::{self, shorten};

/// Data that spans fewer degrees than this gets no base map, because the map is too coarse at that scale.
const MIN_MAP_DEGREES: f64 = 0.25;

/// The same where roads are drawn, beside which a coarse coast looks wrong much sooner.
const MIN_MAP_DEGREES_WITH_ROADS: f64 = 3.0;

pub(super) struct Scene {
    pub(super) size: Xy,
    /// In drawing order, from the bottom up.
    pub(super) layers: Vec<Layer>,
    pub(super) marks: Marks,
    pub(super) radii: Radii,
    pub(super) areas: Vec<Area>,
    /// The resolution of the areas, in scene units.
    pub(super) area_detail: f64,
    pub(super) views: Vec<View>,
    pub(super) suppliers: Vec<Supplier>,
    /// The positions of the [`CandidateList`].
    pub(super) candidates: Vec<Xy>,
    pub(super) axes: [Option<Axis>; 2],
    /// The ground distance of one scene unit, if the map is true to scale.
    pub(super) distance_per_unit: Option<f64>,
    /// See [`Frame::longest_link`].
    pub(super) longest_link: f64,
    /// Notes on how the picture simplifies the data.
    pub(super) notes: Vec<String>,
}

impl Scene {
    /// A scene with a view of each of the `plans`, which must have positions. The first leads.
    pub(super) fn new(run: &Run, plans: &[&Plan], today: Option<&Plan>, max_marks: usize) -> Self {
        let list = CandidateList::new(run);
        let candidates = list.positions(run);
        let centers = plans.iter().copied().chain(today.filter(|it| it.is_placed())).flat_map(|plan| &plan.centers);
        let mut places = Vec::from_iter(centers.chain(&candidates).chain(supplier_places(run)).cloned());
        for point in (0..run.points()).take_while(|_| areas::are_drawn(run)) {
            let vertices = run.dataset().polygons(point).iter().flatten().flatten().copied();
            let bounds = Some(Bounds::of(vertices))
                .filter(|it| it.size()[0].is_finite() && (!run.is_degrees || it.size()[0] < 180.0));
            places.extend(bounds.iter().flat_map(|it| it.corners()).map(Vec::from));
        }
        let frame = Frame::new(run, &places);
        let (marks, suppliers) = (Marks::new(run, &frame, plans[0].solution, max_marks), suppliers(run, &frame));
        let (stage, mut views) =
            (Stage { frame: &frame, marks: &marks, suppliers: &suppliers, candidates: &list }, Vec::new());
        for plan in plans {
            views.push(View::new(run, stage, plan, today.filter(|_| plan.transition.is_some()), views.first()));
        }
        let (roads, are_roads_thinned) = roads::layers(run, &frame, plans).unwrap_or_default();
        let mut notes = notes(run, &frame, &marks);
        notes.extend((!roads.is_empty()).then(|| road_note(run, are_roads_thinned)));
        let unplaced = today.filter(|today| !today.is_placed());
        notes.extend(unplaced.map(|_| "Today's sites are not drawn, since some have no coordinates.".into()));
        let (areas, area_detail) = areas::areas(run, &frame, &marks);
        let is_true_to_scale = matches!(frame.plane, Plane::Map(projection) if projection.is_true_to_scale());
        Self {
            size: frame.size,
            layers: layers(run, &frame, plans, roads),
            radii: radii(&marks.all, frame.size).shrunk(if areas.is_empty() { 1.0 } else { 0.5 }),
            candidates: candidates.iter().map(|site| frame.center(site)).collect(),
            axes: frame.axes(run),
            distance_per_unit: run
                .problem
                .unit()
                .filter(|_| is_true_to_scale)
                .map(|it| it.earth_radius() / frame.scale),
            longest_link: frame.longest_link(),
            marks,
            areas,
            area_detail,
            views,
            suppliers,
            notes,
        }
    }

    /// Whether roads or polygons show who serves a point, which they do better than straight lines.
    pub(super) fn shows_territories(&self) -> bool {
        !self.areas.is_empty() || self.layers.iter().any(|layer| layer.kind.is_road())
    }
}

fn layers(run: &Run, frame: &Frame, plans: &[&Plan], roads: Vec<Layer>) -> Vec<Layer> {
    let layer = |kind: LayerKind, paths: &[Path], detail| Layer::new(kind, frame.paths(paths, kind.is_area()), detail);
    let (mut layers, mut far) = (Vec::new(), 4.0 * CLIP_EXTENT / frame.scale);
    match frame.plane {
        Plane::Line | Plane::Principal(_) => return Vec::new(),
        Plane::Cartesian => {}
        Plane::Map(projection) => {
            let degree = projection.degree() * frame.scale;
            far /= projection.degree();
            if SIDE / degree >= if roads.is_empty() { MIN_MAP_DEGREES } else { MIN_MAP_DEGREES_WITH_ROADS } {
                let detail = (0.005 * degree).min(0.25);
                layers.extend([
                    layer(LayerKind::Sea, &[projection.window().corners()], detail),
                    layer(LayerKind::Land, basemap::land(), detail),
                    layer(LayerKind::State, basemap::states(), detail),
                    layer(LayerKind::Lakes, basemap::lakes(), detail),
                    layer(LayerKind::Border, basemap::borders(), detail),
                ]);
            }
        }
    }
    layers.extend(roads);
    let first = &plans[0].centers[0];
    let sets = outlines::sets(&run.setup.settings().model, [first[0], first[1]], far);
    layers.push(layer(LayerKind::Inside, &[outlines::regions(run.setup.inside_regions()), sets].concat(), 0.002));
    layers.push(layer(LayerKind::Outside, &outlines::regions(run.setup.outside_regions()), 0.002));
    if let Some(distance) = run.within().filter(|_| !run.setup.has_travel_costs()) {
        let radius = distance / run.setup.given_terms().circuity.unwrap_or(1.0);
        for (view, plan) in plans.iter().enumerate() {
            let boundaries = outlines::coverage_boundaries(run, &plan.centers, radius);
            layers.push(Layer { view: Some(view), ..layer(LayerKind::Radius, &boundaries, 0.02) });
        }
    }
    layers.retain(|layer| !layer.paths.is_empty());
    layers
}

fn road_note(run: &Run, is_thinned: bool) -> String {
    let beyond = run.within().map(|limit| format!(", and is grey beyond {}", phrase::distance(run, limit, 9)));
    let credit = run.setup.routes().and_then(|routes| routes.frame.as_ref()?.map.credit);
    let colors = format!("Each road has the colour of its nearest facility{}.", beyond.unwrap_or_default());
    [Some(&colors[..]), is_thinned.then_some("Small roads are left out."), credit]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ")
}

fn notes(run: &Run, frame: &Frame, marks: &Marks) -> Vec<String> {
    let (points, dots, mut notes) = (count(run.points()), count(marks.all.len()), Vec::new());
    if marks.is_aggregated || run.is_aggregate {
        notes.push(format!(
            "The {points} points are aggregated into {dots} dots, each of neighbours. All figures use every point."
        ));
    } else if marks.all.len() < run.points() {
        notes.push(format!("The {points} points are at {dots} positions. Each dot sums those at one position."));
    }
    if run.dataset().has_polygons() {
        notes.push(match areas::are_drawn(run) {
            true => "Distances are measured to the centroid of each polygon.".into(),
            false => format!("Polygons are drawn for up to {} points; GeoJSON has all.", count(MAX_AREAS)),
        });
    }
    if let Plane::Principal(axes) = &frame.plane {
        notes.push(format!(
            "The {} dimensions are drawn on their first two principal axes, which hold {} of the variance.",
            count(run.dataset().points().dimension()),
            percent(axes.explained_variance[0] + axes.explained_variance[1])
        ));
        notes.extend(axes.dominant.map(|(axis, share)| {
            let (name, share) = (shorten(&run.dataset().columns()[axis]), percent(share));
            format!("The column {name} alone has {share} of the variance, so it all but decides the answer. To count the others too, scale the columns.")
        }));
    }
    notes
}

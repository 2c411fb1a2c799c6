//! Everything that a picture shows, in the coordinates of its [`Frame`].

use serde::Serialize;

use super::frame::{Axis, Frame, Plane, SIDE, SURROUNDINGS, spare};
use super::marks::{Mark, marks, radii};
use super::path::Path;
use super::{Xy, outlines, palette};
use crate::basemap;
use crate::write::result::FacilityRecord;
use crate::write::run::Run;
use crate::write::text::number::{count, percent};
use crate::write::text::{facts, short};

/// Data that spans fewer degrees than this gets no base map, which is too coarse for it.
const SMALLEST_MAP: f64 = 0.25;

/// What a layer shows.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Sea,
    Land,
    State,
    Lakes,
    Border,
    Inside,
    Outside,
    Reach,
}

impl Kind {
    pub(super) fn is_area(self) -> bool {
        !matches!(self, Self::State | Self::Border | Self::Reach)
    }
}

pub(super) struct Layer {
    pub(super) kind: Kind,
    pub(super) paths: Vec<Path>,
    /// The smallest detail worth keeping.
    pub(super) detail: f64,
}

pub(super) struct Site {
    pub(super) at: Xy,
    pub(super) color: &'static str,
    pub(super) fixed: bool,
    pub(super) label: String,
}

/// A symbol of the legend.
#[derive(Clone, Copy)]
pub(super) enum Key {
    New,
    Fixed,
    Demand,
    Inside,
    Outside,
    Reach,
    Spare,
    Uncovered,
    Detour,
}

pub(super) struct Scene {
    pub(super) size: Xy,
    /// From the bottom up.
    pub(super) layers: Vec<Layer>,
    pub(super) marks: Vec<Mark>,
    /// See [`radii`].
    pub(super) radii: [f64; 2],
    pub(super) sites: Vec<Site>,
    /// The candidates that are not used.
    pub(super) spare: Vec<Xy>,
    pub(super) axes: [Option<Axis>; 2],
    /// The distance on the ground that one unit stands for, on a map that is true to scale.
    pub(super) ground_step: Option<f64>,
    /// A line to a facility that is wider than this would cross the edge of the map, and is not drawn.
    pub(super) longest_link: f64,
    pub(super) legend: Vec<(Key, String)>,
    /// How the picture simplifies the data.
    pub(super) notes: Vec<String>,
}

impl Scene {
    pub(super) fn new(run: &Run, records: &[FacilityRecord], most_marks: usize) -> Self {
        let frame = Frame::new(run);
        let marks = marks(run, &frame, most_marks);
        let (layers, spare) = (layers(run, &frame), Vec::from_iter(spare(run).iter().map(|site| frame.center(site))));
        let projection = if let Plane::Map(projection) = frame.plane { Some(projection) } else { None };
        let radius = run.problem.unit().map(|unit| unit.earth_radius());
        let is_world = projection.is_some_and(|it| it.is_world());
        Self {
            size: frame.size,
            radii: radii(&marks, frame.size),
            sites: sites(run, records, &frame),
            axes: frame.axes(run),
            ground_step: radius
                .filter(|_| projection.is_some_and(|it| it.is_true_to_scale()))
                .map(|it| it / frame.scale),
            longest_link: if is_world { 2.2 * frame.scale } else { 2.0 * SIDE },
            legend: legend(run, &layers, &marks, !spare.is_empty()),
            spare,
            notes: notes(run, &frame, marks.len()),
            layers,
            marks,
        }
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
            .map(short)
            .unwrap_or_default();
        Site { at, color, fixed: record.service.fixed, label }
    };
    positions.iter().zip(palette::colors(&positions)).zip(records).map(site).collect()
}

fn layers(run: &Run, frame: &Frame) -> Vec<Layer> {
    let mut layers = Vec::new();
    let mut add = |kind: Kind, paths: &[Path], detail| {
        layers.push(Layer { kind, paths: frame.paths(paths, kind.is_area()), detail });
    };
    let mut far = 4.0 * SURROUNDINGS / frame.scale;
    match frame.plane {
        Plane::Line | Plane::Principal(_) => return Vec::new(),
        Plane::Own => {}
        Plane::Map(projection) => {
            let degree = projection.degree() * frame.scale;
            far /= projection.degree();
            if SIDE / degree >= SMALLEST_MAP {
                let detail = (0.005 * degree).min(0.25);
                add(Kind::Sea, &[projection.window().corners()], detail);
                add(Kind::Land, basemap::land(), detail);
                add(Kind::State, basemap::states(), detail);
                add(Kind::Lakes, basemap::lakes(), detail);
                add(Kind::Border, basemap::borders(), detail);
            }
        }
    }
    let (reach, circuity) = (run.within.filter(|_| !run.has_table()), run.setup.given_terms().circuity.unwrap_or(1.0));
    let first = &run.shown.centers()[0];
    let sets = outlines::sets(&run.setup.settings().model, [first[0], first[1]], far);
    add(Kind::Inside, &[outlines::regions(run.setup.inside_regions()), sets].concat(), 0.002);
    add(Kind::Outside, &outlines::regions(run.setup.outside_regions()), 0.002);
    add(Kind::Reach, &reach.map(|distance| outlines::reach(run, distance / circuity)).unwrap_or_default(), 0.002);
    layers.retain(|layer| !layer.paths.is_empty());
    layers
}

fn legend(run: &Run, layers: &[Layer], marks: &[Mark], has_spare: bool) -> Vec<(Key, String)> {
    let (fixed, all) = (run.problem.fixed().len(), run.shown.centers().len());
    let has = |kind| layers.iter().any(|layer| layer.kind == kind);
    let demand = match facts::weight_label(run) {
        Some(label) => format!("Demand, sized by {label}"),
        None => "Demand".into(),
    };
    let entries = [
        (fixed > 0, Key::Fixed, "Fixed facility".into()),
        (all > fixed, Key::New, if fixed > 0 { "New facility" } else { "Facility" }.into()),
        (has_spare, Key::Spare, "Unused candidate".into()),
        (true, Key::Demand, demand),
        (marks.iter().any(|mark| mark.facility as usize == all), Key::Uncovered, "Not covered".into()),
        (marks.iter().any(|mark| mark.is_detour), Key::Detour, "Passes a nearer facility".into()),
        (has(Kind::Inside), Key::Inside, "Allowed".into()),
        (has(Kind::Outside), Key::Outside, "Excluded".into()),
        (has(Kind::Reach), Key::Reach, facts::within_label(run)),
    ];
    entries.into_iter().filter(|(shown, ..)| *shown).map(|(_, key, text)| (key, text)).collect()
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
            percent(axes.shares[0] + axes.shares[1])
        ));
    }
    notes
}

//! The scene as the report's script reads it, rounded and limited in size.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::layer::{Layer, LayerKind};
use super::markup::ScriptJson;
use super::path::{Packed, differences};
use super::scene::Scene;
use super::view::View;
use crate::write::plan::Plan;
use crate::write::run::Run;
use crate::write::text::number::count;
use crate::write::text::phrase::{self, shorten};

/// The maximum number of vertices in a layer, and in the coverage boundaries of all views.
const MAX_VERTICES: usize = 40_000;

/// The size budget for the marks, and what each takes at most: by itself, and for each view.
const MARK_BYTES: usize = 2_200_000;
const BYTES_PER_MARK: usize = 32;
const BYTES_PER_SERVICE: usize = 8;

/// The size budget for the names of demand points. The heaviest points are named first.
const NAME_BYTES: usize = 700_000;

/// The most marks that a scene with this many views can have. Roads take a part of their budget.
pub(super) fn max_marks(run: &Run, views: usize) -> usize {
    let bytes = if run.setup.routes().is_some() { MARK_BYTES * 2 / 3 } else { MARK_BYTES };
    bytes / (BYTES_PER_MARK + BYTES_PER_SERVICE * views)
}

/// Rounds a coordinate to a thousandth of a scene unit, which is two pixels at the maximum zoom.
fn position(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}

/// Rounds a number to this many significant digits. Whole numbers below 1e15 stay exact, and infinity becomes null.
fn rounded(value: f64, digits: usize) -> Value {
    let short = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    let whole = [value, short].into_iter().find(|it| it.fract() == 0.0 && *it < 1e15);
    whole.map_or_else(|| json!(short), |_| json!(value.round() as u64))
}

/// The scene as JSON, and a note if the search lacks some names. Only the first `labelled` facilities of a view and
/// suppliers keep their labels.
pub(super) fn encode(run: &Run, scene: &Scene, labelled: usize) -> (ScriptJson, Option<String>) {
    let marks = || scene.marks.all.iter();
    let label = |index: usize, text: &str| json!(if index < labelled { text } else { "" });
    let circles = || scene.layers.iter().filter(|layer| layer.kind == LayerKind::Radius);
    let all_circles: usize = circles().map(|layer| layer.paths.len()).sum();
    let layer = |it: &Layer| {
        let vertices = if it.view.is_some() { MAX_VERTICES * it.paths.len() / all_circles } else { MAX_VERTICES };
        let vertices = if it.kind.is_road() { usize::MAX / 2 } else { vertices };
        let Packed { step, paths } = Packed::new(&it.paths, it.detail, vertices);
        json!({ "kind": it.kind, "view": it.view, "facilities": it.facilities, "step": step, "paths": paths })
    };
    let view = |view: &View| {
        let sites = view.sites.iter().enumerate().map(|(index, it)| {
            let flags = [it.is_fixed, it.is_opened, it.is_numbered].map(u8::from);
            json!([position(it.at[0]), position(it.at[1]), it.color, label(index, &it.label), it.predecessor, flags])
        });
        let closed =
            view.closed.iter().take(labelled).map(|it| json!([position(it.at[0]), position(it.at[1]), it.label]));
        let services = || view.services.iter().enumerate();
        json!({
            "sites": Value::from_iter(sites),
            "closed": Value::from_iter(closed),
            "facility": Value::from_iter(services().map(|(_, it)| it.facility)),
            "distance": Value::from_iter(services().map(|(_, it)| rounded(it.distance, 3))),
            "mixed": Value::from_iter(services().filter(|(_, it)| it.is_mixed && !scene.marks.is_aggregated).map(|it| it.0)),
            "detours": Value::from_iter(services().filter_map(|(mark, it)| Some(json!([mark, it.passed?])))),
            "flows": Value::from_iter(view.flows.iter().map(|it| json!([it.supplier, it.facility, position(it.width)]))),
            "shipped": Value::from_iter(view.shipped.iter().map(|&weight| rounded(weight, 7))),
            "taken": view.taken,
        })
    };
    let suppliers = scene.suppliers.iter().enumerate();
    let suppliers =
        suppliers.map(|(index, it)| json!([position(it.at[0]), position(it.at[1]), label(index, &it.label)]));
    let step = scene.area_detail / 2.0;
    let areas = scene
        .areas
        .iter()
        .map(|it| json!([it.mark, Vec::from_iter(it.rings.iter().map(|ring| differences(ring, step)))]));
    let mark_of = |point: usize| scene.marks.of_point[point];
    let Names { texts, points, note } = Names::new(run, mark_of, BYTES_PER_SERVICE, NAME_BYTES);
    let payload = json!({
        "size": scene.size,
        "axes": scene.axes,
        "groundStep": scene.distance_per_unit,
        "longestLink": scene.longest_link,
        "unit": run.unit(),
        "groundUnit": run.map_unit(),
        "candidates": Vec::from_iter(scene.candidates.iter().map(|at| at.map(position))),
        "suppliers": Value::from_iter(suppliers),
        "noDistance": if run.setup.given_terms().may_leave_demand() { "unserved" } else { "no route" },
        "weightLabel": phrase::weight_label(run),
        "radii": [scene.radii.min, scene.radii.max],
        "layers": Value::from_iter(scene.layers.iter().map(layer)),
        "areas": { "step": step, "all": Value::from_iter(areas) },
        "views": Value::from_iter(scene.views.iter().map(view)),
        "names": { "text": texts, "mark": Value::from_iter(points.into_iter().map(mark_of)) },
        "isAggregated": scene.marks.is_aggregated,
        "marks": {
            "x": Value::from_iter(marks().map(|mark| position(mark.at[0]))),
            "y": Value::from_iter(marks().map(|mark| position(mark.at[1]))),
            "count": Value::from_iter(marks().map(|mark| mark.count)),
            "weight": Value::from_iter(marks().map(|mark| rounded(mark.weight, 7))),
            "row": Value::from_iter(marks().map(|it| if it.count == 1 { run.dataset().row_of(it.point) } else { 0 })),
        },
    });
    (ScriptJson::new(&payload), note)
}

/// For a report without a map: the names of the points, and how each of the `networks` serves them. The note says if
/// some did not fit.
pub(super) fn encode_lookup(run: &Run, networks: &[&Plan]) -> (ScriptJson, Option<String>) {
    let overhead = BYTES_PER_SERVICE * (1 + networks.len());
    let Names { texts, points, note } = Names::new(run, |point| point as u32, overhead, NAME_BYTES + MARK_BYTES);
    let view = |Plan { solution, .. }: &&Plan| {
        let distances = points.iter().map(|&point| solution.distances()[point]);
        let facilities = points.iter().map(|&point| solution.assignment()[point].min(solution.centers().len() as u32));
        json!({ "facility": Value::from_iter(facilities), "distance": Value::from_iter(distances.map(|it| rounded(it, 3))) })
    };
    let weights =
        run.dataset().weights().into_iter().flat_map(|all| points.iter().map(|&point| rounded(all[point], 7)));
    let views = Value::from_iter(networks.iter().map(view));
    let lookup = json!({ "names": texts, "weights": Value::from_iter(weights), "views": views, "unit": run.unit() });
    (ScriptJson::new(&lookup), note)
}

/// The names or ids of the points that the search knows, heaviest first.
#[derive(Default)]
struct Names {
    texts: Vec<String>,
    points: Vec<usize>,
    /// A sentence if some did not fit.
    note: Option<String>,
}

impl Names {
    /// Points of one `group` with one name count once. Each takes its text and `overhead` bytes of the `budget`.
    fn new(run: &Run, group: impl Fn(usize) -> u32, overhead: usize, budget: usize) -> Self {
        let (weights, name) = (run.problem.weights(), |point| run.dataset().name(point).or(run.setup.point_id(point)));
        let mut named = Vec::from_iter((0..weights.len()).filter_map(|point| Some((point, name(point)?))));
        named.sort_by(|a, b| weights[b.0].total_cmp(&weights[a.0]));
        let (mut names, mut seen, mut bytes) = (Self::default(), HashSet::new(), 0);
        for (index, (point, text)) in
            named.into_iter().enumerate().filter(|&(_, (point, text))| seen.insert((text, group(point))))
        {
            let text = shorten(text);
            bytes += text.len() + 5 * text.matches(['<', '"', '\\']).count() + 3 + overhead;
            if bytes > budget {
                names.note = Some(format!("The search knows the names of the {} heaviest points.", count(index)));
                break;
            }
            names.texts.push(text);
            names.points.push(point);
        }
        names
    }
}

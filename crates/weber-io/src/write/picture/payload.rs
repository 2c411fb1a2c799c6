//! The scene as the report's script reads it, rounded and limited in size.

use serde::Serialize;
use serde_json::json;

use super::layer::LayerKind;
use super::markup::ScriptJson;
use super::path::Packed;
use super::scene::Scene;
use crate::write::run::Run;
use crate::write::text::phrase::{self, shorten};

/// The maximum number of vertices in a layer.
const MAX_VERTICES: usize = 70_000;

/// The size budget for the names of demand points. The heaviest points are named first.
const NAME_BYTES: usize = 1_500_000;

#[derive(Serialize)]
struct Layer {
    kind: LayerKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    facility: Option<u32>,
    #[serde(flatten)]
    packed: Packed,
}

/// Rounds a coordinate to a thousandth of a scene unit, which is two pixels at the maximum zoom.
fn position(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}

/// Rounds a weight or a distance to seven significant digits. Whole numbers below 1e15 stay exact.
fn rounded_number(value: f64) -> serde_json::Value {
    if value.fract() == 0.0 && value < 1e15 {
        json!(value as u64)
    } else {
        json!(format!("{value:.6e}").parse().unwrap_or(value))
    }
}

/// The scene as JSON. Only the first `labelled` facilities and suppliers keep their labels.
pub(super) fn encode(run: &Run, scene: &Scene, labelled: usize) -> ScriptJson {
    let marks = || scene.marks.iter();
    let mut bytes_left = NAME_BYTES;
    let names =
        marks().map(|mark| run.dataset().name(mark.point).map(shorten).unwrap_or_default()).take_while(|name| {
            bytes_left = bytes_left.saturating_sub(name.len() + 5 * name.matches(['<', '"', '\\']).count() + 3);
            bytes_left > 0
        });
    let mut names: Vec<String> = names.collect();
    names.truncate(names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
    let sites = scene.sites.iter().enumerate().map(|(index, site)| {
        let label = if index < labelled { &site.label[..] } else { "" };
        json!([position(site.at[0]), position(site.at[1]), site.color, label])
    });
    let layers = scene.layers.iter().map(|it| Layer {
        kind: it.kind,
        facility: it.facility,
        packed: Packed::new(&it.paths, it.detail, MAX_VERTICES),
    });
    let suppliers = scene.suppliers.iter().enumerate().map(|(index, it)| {
        let label = if index < labelled { &it.label[..] } else { "" };
        json!([position(it.at[0]), position(it.at[1]), label, rounded_number(it.shipped)])
    });
    let payload = json!({
        "size": scene.size,
        "axes": scene.axes,
        "groundStep": scene.distance_per_unit,
        "longestLink": scene.longest_link,
        "unit": run.unit(),
        "groundUnit": run.map_unit(),
        "spare": scene.unused_candidates.iter().map(|at| at.map(position)).collect::<Vec<_>>(),
                "suppliers": suppliers.collect::<Vec<_>>(),
        "flows": scene.flows.iter().map(|it| json!([it.supplier, it.facility, position(it.width)])).collect::<Vec<_>>(),
        "noDistance": if run.setup.given_terms().may_leave_demand() { "unserved" } else { "no route" },
        "detours": marks().enumerate().filter(|(_, mark)| mark.is_detour).map(|(index, _)| index).collect::<Vec<_>>(),
        "weightLabel": phrase::weight_label(run),
        "radii": [scene.radii.min, scene.radii.max],
        "layers": layers.collect::<Vec<_>>(),
        "fixed": run.problem.fixed().len(),
        "sites": sites.collect::<Vec<_>>(),
        "marks": {
            "x": marks().map(|mark| position(mark.at[0])).collect::<Vec<_>>(),
            "y": marks().map(|mark| position(mark.at[1])).collect::<Vec<_>>(),
            "facility": marks().map(|mark| mark.facility).collect::<Vec<_>>(),
            "count": marks().map(|mark| mark.count).collect::<Vec<_>>(),
            "weight": marks().map(|mark| rounded_number(mark.weight)).collect::<Vec<_>>(),
            "distance": marks().map(|mark| rounded_number(mark.distance)).collect::<Vec<_>>(),
            "row": marks().map(|mark| if mark.count == 1 { run.dataset().row_of(mark.point) } else { 0 }).collect::<Vec<_>>(),
            "name": names,
        },
    });
    ScriptJson::new(&payload)
}

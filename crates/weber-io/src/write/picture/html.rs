//! The HTML report, a single page that needs no other file and no network: the data of `templates/report.html`.
//!
//! The page holds several networks: the plan, the other plans of a sweep, and today's facilities. Each has its own
//! sections and its view of the map, under its index, and a script shows those of one.

use std::io::{self, Write};

use askama::Template;
use weber::Solution;

use super::curve::Curve;
use super::distance_curve::DistanceCurve;
use super::html_table::HtmlTable;
use super::layer::LayerKind;
use super::legend::{LegendEntry, legend};
use super::markup::{self, ScriptJson, filters};
use super::scene::Scene;
use super::{palette, payload};
use crate::write::candidates::CandidateList;
use crate::write::plan::Plan;
use crate::write::run::Run;
use crate::write::text::decision::Decision;
use crate::write::text::number::count;
use crate::write::text::phrase::{self, Fact};
use crate::write::text::{facts, side_by_side, sites, sweep};

pub(in crate::write) const STYLE: &str = include_str!("../../../assets/report.css");
const PAGE_SCRIPT: &str = include_str!("../../../assets/page.js");
const MAP_SCRIPTS: [&str; 4] = [
    include_str!("../../../assets/scene.js"),
    include_str!("../../../assets/draw.js"),
    include_str!("../../../assets/describe.js"),
    include_str!("../../../assets/interact.js"),
];
const LOOKUP_SCRIPT: &str = include_str!("../../../assets/lookup.js");
const SEARCH_SCRIPT: &str = include_str!("../../../assets/search.js");

/// The maximum number of facilities in a table, and in all the plans of a sweep that the page holds.
const MAX_ROWS: usize = 1000;

/// The maximum number of plans that the page holds.
const MAX_PLANS: usize = 40;

/// Up to this number of dots, the lines to their facilities are drawn when the page opens.
const MAX_LINKS_SHOWN: usize = 2000;

/// Up to this number of dots, the reader can turn those lines on.
const MAX_LINKS_OFFERED: usize = 25_000;

/// Up to this number of candidates, their list is open when the page opens.
const MAX_CANDIDATES_SHOWN: usize = 25;

#[derive(Template)]
#[template(path = "report.html", whitespace = "minimize")]
struct Page<'a> {
    title: String,
    subtitle: String,
    warnings: &'a [String],
    /// The first is the one that the page opens with.
    plans: Vec<PlanSections>,
    /// Today's facilities, whose index follows those of the plans.
    today: Option<HtmlTable>,
    /// Whether the page can show today's network in place of the plan.
    offers_today: bool,
    /// The indices of the plans, in order of k.
    order: Vec<usize>,
    sweep: Option<Sweep>,
    /// `None` if the demand has no coordinates.
    map: Option<Map>,
    /// What the search knows if there is no map, and a note if that is not every point.
    lookup: Option<(ScriptJson, Option<String>)>,
    has_base_map: bool,
    candidates: Option<Candidates>,
    /// What the distances are measured in, if they have no unit.
    unit_note: Option<&'static str>,
    inputs: Vec<Fact>,
    version: &'static str,
}

struct PlanSections {
    k: usize,
    decision: Decision,
    figures: HtmlTable,
    facilities: HtmlTable,
    closed: Option<HtmlTable>,
    /// The rows of the table of candidates that it does not pass over.
    taken: String,
    distances: Option<DistanceCurve>,
    details: Vec<Fact>,
}

struct Map {
    aspect_ratio: f64,
    /// One for each view.
    legends: Vec<Vec<LegendEntry>>,
    offers_links: bool,
    shows_links: bool,
    notes: Vec<String>,
    payload: ScriptJson,
}

struct Candidates {
    table: HtmlTable,
    is_open: bool,
}

struct Sweep {
    findings: Vec<String>,
    curve: Curve,
    table: HtmlTable,
    has_bounds: bool,
}

pub(in crate::write) fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    let (today, solutions, list) = (Plan::today(run), held(run), CandidateList::new(run));
    let today = today.as_ref();
    let plans = Vec::from_iter(solutions.iter().map(|solution| Plan::new(run, solution, today)));
    let has_map = run.require_coordinates().is_ok();
    let shown_today = today.filter(|today| !has_map || today.is_placed());
    let networks = Vec::from_iter(plans.iter().chain(shown_today));
    let scene = has_map.then(|| Scene::new(run, &networks, today, payload::max_marks(run, networks.len())));

    let facilities = |(index, network): (usize, &Plan)| {
        let mut table = sites::facilities(run, network, MAX_ROWS);
        table.columns.retain(|column| !column.is_minor);
        let mut table = HtmlTable::new("sites", table);
        for (at, row) in table.rows.iter_mut().enumerate() {
            let on_map = scene.as_ref().map(|scene| scene.views[index].sites[at].color);
            row.color = on_map.or(Some(palette::COLORS[at % palette::COLORS.len()]));
            row.class = if network.records[at].service.fixed { "fixed" } else { "" };
        }
        table
    };
    let names = Vec::from_iter(today.map(|_| "Today".into()).into_iter().chain(["Plan".into()]));
    let sections = |(index, plan): (usize, &Plan)| {
        let figures = Vec::from_iter(today.into_iter().chain([plan]).map(|it| &it.figures));
        PlanSections {
            k: plan.records.len(),
            decision: Decision::new(run, plan, today),
            figures: HtmlTable::new(
                if today.is_some() { "figures" } else { "cards" },
                side_by_side::table(&names, &figures),
            ),
            facilities: facilities((index, plan)),
            closed: today.and_then(|today| sites::closed(plan, today, MAX_ROWS)).map(|it| HtmlTable::new("closed", it)),
            taken: Vec::from_iter(list.taken(plan, today).iter().map(usize::to_string)).join(" "),
            distances: DistanceCurve::new(run, plan, today),
            details: facts::outcome(&run.showing(plan.solution), &plan.figures),
        }
    };
    let mut order = Vec::from_iter(0..plans.len());
    order.sort_by_key(|&index| plans[index].records.len());
    let unit_note = match run.setup.has_travel_costs() {
        true => "Distances are in the unit of the travel costs that were given.",
        false if run.problem.is_cosine() => "Distance is 1 − cos of the angle between two points.",
        false => "Distances are in the unit of the coordinates.",
    };
    let page = Page {
        title: facts::title(run),
        subtitle: facts::subtitle(run),
        warnings: &run.warnings,
        plans: plans.iter().enumerate().map(sections).collect(),
        today: shown_today.map(|today| facilities((plans.len(), today))),
        offers_today: shown_today.is_some(),
        order,
        sweep: Sweep::new(run, &solutions),
        has_base_map: scene.iter().flat_map(|scene| &scene.layers).any(|layer| layer.kind == LayerKind::Sea),
        map: scene.as_ref().map(|scene| Map::new(run, scene)),
        lookup: (!has_map).then(|| payload::encode_lookup(run, &networks)),
        candidates: Candidates::new(run, &list, &list.taken(&plans[0], today)),
        unit_note: run.unit().is_empty().then_some(unit_note),
        inputs: facts::inputs(run),
        version: env!("CARGO_PKG_VERSION"),
    };
    markup::render(&page, out)
}

/// The solution that leads, and then as many of the others as fit, the nearest in k first.
fn held<'a>(run: &Run<'a>) -> Vec<&'a Solution> {
    let (lead, mut all, mut rows) = (run.lead(), Vec::from_iter(run.solutions), 0);
    all.sort_by_key(|it| (!std::ptr::eq(*it, lead), it.centers().len().abs_diff(lead.centers().len())));
    let fits = |(index, solution): &(usize, &Solution)| {
        rows += solution.centers().len();
        *index == 0 || *index < MAX_PLANS && rows <= MAX_ROWS
    };
    all.into_iter().enumerate().take_while(fits).map(|(_, solution)| solution).collect()
}

impl Map {
    fn new(run: &Run, scene: &Scene) -> Self {
        let (payload, unnamed) = payload::encode(run, scene, MAX_ROWS);
        let marks = scene.marks.all.len();
        Self {
            aspect_ratio: ((scene.size[0] + 70.0) / (scene.size[1] + 70.0)).max(0.8),
            legends: scene.views.iter().map(|view| legend(run, scene, view)).collect(),
            offers_links: marks <= MAX_LINKS_OFFERED,
            shows_links: marks <= MAX_LINKS_SHOWN && !scene.shows_territories(),
            notes: scene.notes.iter().cloned().chain(unnamed).collect(),
            payload,
        }
    }
}

impl Candidates {
    /// The rows that are `taken` start hidden.
    fn new(run: &Run, list: &CandidateList, taken: &[usize]) -> Option<Self> {
        let (mut table, listed) = (sites::candidates(run, &list.indices), list.indices.len());
        let sample = format!("An even sample of {} of the {} candidates is shown.", count(listed), count(list.total));
        table.notes.extend((listed < list.total).then_some(sample));
        let mut table = HtmlTable::new("candidates", table);
        taken.iter().for_each(|&row| table.rows[row].is_hidden = true);
        (listed > 0).then_some(Self { table, is_open: listed - taken.len() <= MAX_CANDIDATES_SHOWN })
    }
}

impl Sweep {
    /// The page holds the plans of the solutions that are `held`.
    fn new(run: &Run, held: &[&Solution]) -> Option<Self> {
        let (curve, mut table) = (Curve::new(run)?, sweep::table(run));
        let only = format!("This page can show the {} plans nearest to the one that it opens with.", count(held.len()));
        table.notes.extend((held.len() < run.solutions.len()).then_some(only));
        table.notes.extend(sweep::data_note(run));
        let mut table = HtmlTable::new("sweep", table);
        for (row, solution) in table.rows.iter_mut().zip(run.solutions) {
            row.plan = held.iter().position(|it| std::ptr::eq(*it, solution));
            row.class = if row.plan == Some(0) { "chosen" } else { "" };
        }
        let has_bounds = !curve.bands.is_empty();
        Some(Self { findings: sweep::findings(run), curve, table, has_bounds })
    }
}

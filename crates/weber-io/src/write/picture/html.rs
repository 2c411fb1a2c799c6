//! The HTML report, a single page that needs no other file and no network: the data of `templates/report.html`.

use std::io::{self, Write};

use askama::Template;

use super::curve::Curve;
use super::headlines::{Headline, headlines};
use super::layer::LayerKind;
use super::markup::{self, ScriptJson, filters};
use super::scene::{LegendEntry, Scene, Symbol};
use super::{palette, payload};
use crate::write::result::FacilityRecord;
use crate::write::run::Run;
use crate::write::text::number::count;
use crate::write::text::phrase::{self, Fact};
use crate::write::text::table::{self, ColumnKind, Table};
use crate::write::text::{bound, facts};

const STYLE: &str = include_str!("../../../assets/report.css");
const DRAW_SCRIPT: &str = include_str!("../../../assets/draw.js");
const INTERACT_SCRIPT: &str = include_str!("../../../assets/interact.js");

/// The maximum number of demand dots on the map.
const MAX_MARKS: usize = 70_000;

/// The maximum number of facilities in the table.
const MAX_ROWS: usize = 1000;

/// Up to this number of dots, the lines to their facilities are drawn when the page opens.
const MAX_LINKS_SHOWN: usize = 2000;

/// Up to this number of dots, the reader can turn those lines on.
const MAX_LINKS_OFFERED: usize = 25_000;

#[derive(Template)]
#[template(path = "report.html", whitespace = "minimize")]
struct Page<'a> {
    title: String,
    subtitle: String,
    warnings: &'a [String],
    headlines: Vec<Headline>,
    /// `None` if the demand has no coordinates.
    map: Option<Map>,
    has_base_map: bool,
    facilities: Facilities,
    sweep: Option<Sweep>,
    details: Vec<Fact>,
    version: &'static str,
}

struct Map {
    aspect_ratio: f64,
    legend: Vec<LegendEntry>,
    offers_links: bool,
    shows_links: bool,
    notes: Vec<String>,
    payload: ScriptJson,
}

struct Facilities {
    table: Table,
    rows: Vec<FacilityRow>,
    /// The number of facilities, including those that are not listed.
    total: usize,
}

struct FacilityRow {
    cells: Vec<Cell>,
    color: &'static str,
    is_fixed: bool,
    /// The facility's share of the demand, as a percentage of the largest share in the table.
    share_bar: f64,
}

struct Sweep {
    /// The sentence about the first k that reaches the target share.
    target: Option<String>,
    curve: Curve,
    table: Table,
    rows: Vec<SweepRow>,
    has_bounds: bool,
}

struct SweepRow {
    cells: Vec<Cell>,
    /// Whether the rest of the page shows this solution.
    is_shown: bool,
}

struct Cell {
    text: String,
    kind: ColumnKind,
}

pub(in crate::write) fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    let records = run.facilities(run.shown);
    let scene = run.require_coordinates().is_ok().then(|| Scene::new(run, &records, MAX_MARKS));
    let page = Page {
        title: facts::title(run),
        subtitle: facts::subtitle(run),
        warnings: &run.warnings,
        headlines: headlines(run),
        has_base_map: scene.iter().flat_map(|scene| &scene.layers).any(|layer| layer.kind == LayerKind::Sea),
        facilities: Facilities::new(run, &records, scene.as_ref()),
        map: scene.map(|scene| Map::new(run, scene)),
        sweep: Sweep::new(run),
        details: facts::inputs(run).into_iter().chain(facts::outcome(run)).collect(),
        version: env!("CARGO_PKG_VERSION"),
    };
    markup::render(&page, out)
}

impl Map {
    fn new(run: &Run, scene: Scene) -> Self {
        Self {
            aspect_ratio: ((scene.size[0] + 70.0) / (scene.size[1] + 70.0)).max(0.8),
            offers_links: scene.marks.len() <= MAX_LINKS_OFFERED,
            shows_links: scene.marks.len() <= MAX_LINKS_SHOWN && !scene.has_roads(),
            payload: payload::encode(run, &scene, MAX_ROWS),
            legend: scene.legend,
            notes: scene.notes,
        }
    }
}

impl Facilities {
    fn new(run: &Run, records: &[FacilityRecord], scene: Option<&Scene>) -> Self {
        let listed = &records[..records.len().min(MAX_ROWS)];
        let table = table::facilities(run, listed);
        let largest = listed.iter().fold(f64::MIN_POSITIVE, |max, record| record.share.max(max));
        let row = |(index, record): (usize, &FacilityRecord)| FacilityRow {
            cells: cells(&table, index),
            color: scene.map_or(palette::COLORS[index % palette::COLORS.len()], |scene| scene.sites[index].color),
            is_fixed: record.service.fixed,
            share_bar: 100.0 * record.share / largest,
        };
        Self { rows: listed.iter().enumerate().map(row).collect(), table, total: records.len() }
    }
}

impl Sweep {
    fn new(run: &Run) -> Option<Self> {
        let curve = Curve::new(run)?;
        let table = table::sweep(run);
        let row = |(index, solution): (usize, &weber::Solution)| SweepRow {
            cells: cells(&table, index),
            is_shown: std::ptr::eq(solution, run.shown),
        };
        Some(Self {
            target: facts::target(run),
            curve,
            rows: run.solutions.iter().enumerate().map(row).collect(),
            table,
            has_bounds: run.solutions.iter().any(|it| bound::reportable(run, it).is_some()),
        })
    }
}

fn cells(table: &Table, row: usize) -> Vec<Cell> {
    table.columns.iter().map(|column| Cell { text: column.cells[row].clone(), kind: column.kind }).collect()
}

impl Symbol {
    fn css_class(self) -> &'static str {
        match self {
            Self::New => "new",
            Self::Fixed => "fixed",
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

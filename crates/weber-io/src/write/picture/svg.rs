//! The SVG plot, with a title, the map, its legend and a sweep's curve: the data of `templates/plot.svg`.

use std::io::{self, Write};

use askama::Template;
use unicode_width::UnicodeWidthStr;

use super::curve::Curve;
use super::layer::LayerKind;
use super::legend::{LegendEntry, Symbol};
use super::markup::{self, filters};
use super::scene::Scene;
use super::svg_map::SvgMap;
use crate::write::plan::Plan;
use crate::write::run::Run;
use crate::write::text::number::spoken;
use crate::write::text::{facts, phrase, terms};

/// The maximum number of demand dots.
const MAX_MARKS: usize = 25_000;

const WIDTH: f64 = 1100.0;
const TITLE_HEIGHT: f64 = 76.0;
const LINE_HEIGHT: f64 = 20.0;
const CURVE_HEIGHT: f64 = 340.0;

/// Lengths and positions are in pixels.
#[derive(Template)]
#[template(path = "plot.svg", whitespace = "minimize")]
struct Plot<'a> {
    width: f64,
    height: f64,
    title: String,
    subtitle: String,
    objective_label: &'static str,
    objective: String,
    /// The mean distance, with its unit.
    mean: String,
    map_y: f64,
    map: SvgMap<'a>,
    legend: Vec<LegendItem<'a>>,
    notes: Vec<Note<'a>>,
    curve_y: f64,
    curve: Option<Curve>,
}

struct LegendItem<'a> {
    x: f64,
    y: f64,
    symbol: Symbol,
    text: &'a str,
}

struct Note<'a> {
    y: f64,
    text: &'a str,
}

pub(in crate::write) fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    let today = Plan::today(run);
    let plan = Plan::new(run, run.lead(), today.as_ref());
    let scene = Scene::new(run, &[&plan], today.as_ref(), MAX_MARKS);
    let entries = super::legend::legend(run, &scene, &scene.views[0]);
    let shown = (run.solutions.len() > 1).then(|| format!(" · shown with {}", phrase::facilities(plan.records.len())));
    let map = SvgMap::new(&scene, WIDTH, run.map_unit());
    let curve = Curve::new(run);
    let legend_y = TITLE_HEIGHT + map.height + 26.0;
    let legend = legend(&entries, legend_y);
    let below_legend = |lines: usize| legend.last().map_or(legend_y, |it| it.y) + LINE_HEIGHT * lines as f64;
    let curve_y = below_legend(1 + scene.notes.len());
    let notes = (1..).zip(&scene.notes).map(|(line, text)| Note { y: below_legend(line), text }).collect();
    let plot = Plot {
        width: WIDTH,
        height: curve_y + if curve.is_some() { CURVE_HEIGHT } else { 0.0 },
        title: facts::title(run),
        subtitle: facts::subtitle(run) + &shown.unwrap_or_default(),
        objective_label: terms::label(run),
        objective: spoken(plan.figures.objective, 4),
        mean: phrase::distance(run, plan.figures.mean, 3),
        map_y: TITLE_HEIGHT,
        map,
        legend,
        notes,
        curve_y,
        curve,
    };
    markup::render(&plot, out)
}

/// Lays the entries out in rows from `y`, estimating the width of each from its number of characters.
fn legend(entries: &[LegendEntry], mut y: f64) -> Vec<LegendItem<'_>> {
    let (mut x, mut items) = (20.0, Vec::new());
    for LegendEntry { symbol, text } in entries {
        let width = 44.0 + 6.5 * text.width() as f64;
        if x + width > WIDTH {
            (x, y) = (20.0, y + LINE_HEIGHT);
        }
        items.push(LegendItem { x, y, symbol: *symbol, text });
        x += width;
    }
    items
}

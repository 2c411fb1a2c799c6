//! The SVG plot, with a title, the map, its legend and a sweep's curve: the data of `templates/plot.svg`.

use std::io::{self, Write};

use askama::Template;
use unicode_width::UnicodeWidthStr;

use super::curve::Curve;
use super::layer::LayerKind;
use super::markup::{self, filters};
use super::scene::{LegendEntry, Scene, Symbol};
use super::svg_map::SvgMap;
use crate::write::run::Run;
use crate::write::text::number::rounded;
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
    legend_y: f64,
    legend: Vec<LegendItem<'a>>,
    notes: Vec<Note<'a>>,
    curve_y: f64,
    curve: Option<Curve>,
}

struct LegendItem<'a> {
    x: f64,
    symbol: Symbol,
    text: &'a str,
}

struct Note<'a> {
    y: f64,
    text: &'a str,
}

pub(in crate::write) fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    let scene = Scene::new(run, &run.facilities(run.shown), MAX_MARKS);
    let map = SvgMap::new(&scene, WIDTH, run.map_unit());
    let curve = Curve::new(run);
    let legend_y = TITLE_HEIGHT + map.height + 26.0;
    let below_legend = |lines: usize| legend_y + LINE_HEIGHT * lines as f64;
    let curve_y = below_legend(1 + scene.notes.len());
    let plot = Plot {
        width: WIDTH,
        height: curve_y + if curve.is_some() { CURVE_HEIGHT } else { 0.0 },
        title: facts::title(run),
        subtitle: facts::subtitle(run),
        objective_label: terms::label(run),
        objective: rounded(run.shown.objective(), 7),
        mean: phrase::distance(run, terms::mean(run, run.shown), 4),
        map_y: TITLE_HEIGHT,
        map,
        legend_y,
        legend: legend(&scene.legend),
        notes: (1..).zip(&scene.notes).map(|(line, text)| Note { y: below_legend(line), text }).collect(),
        curve_y,
        curve,
    };
    markup::render(&plot, out)
}

/// Lays the entries out in a row, estimating the width of each from its number of characters.
fn legend(entries: &[LegendEntry]) -> Vec<LegendItem<'_>> {
    let mut x = 20.0;
    let mut items = Vec::new();
    for LegendEntry { symbol, text } in entries {
        items.push(LegendItem { x, symbol: *symbol, text });
        x += 44.0 + 6.5 * text.width() as f64;
    }
    items
}

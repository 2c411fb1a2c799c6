//! Panels of dots and lines, drawn as small SVG files.

use std::collections::HashSet;
use std::ops::Range;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

/// Okabe and Ito's colours, which stay distinct to colour-blind readers.
pub(super) const COLORS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];
pub(super) const GREY: RGBColor = RGBColor(130, 130, 130);

const FONT: &str = "sans-serif";
/// The pixels around a panel, left of its plot, below its plot, for its title, and for the legend.
const MARGIN: u32 = 12;
const LEFT: u32 = 62;
const BELOW: u32 = 44;
const TITLE: u32 = 24;
const LEGEND: u32 = 30;

#[derive(Clone, Copy)]
pub(super) enum Mark {
    /// Filled circles of this radius in pixels.
    Dots(u32),
    Crosses,
    Line,
    /// Dashed lines across the panel, at the y of each point.
    Levels,
    /// Dashed lines up the panel, at the x of each point.
    Dividers,
}

pub(super) struct Layer {
    pub(super) mark: Mark,
    pub(super) color: RGBColor,
    pub(super) points: Vec<(f64, f64)>,
    /// Its entry in the legend; none if empty.
    pub(super) label: &'static str,
}

impl Layer {
    pub(super) fn new(mark: Mark, color: RGBColor, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { mark, color, points: points.into_iter().collect(), label: "" }
    }

    pub(super) fn label(self, label: &'static str) -> Self {
        Self { label, ..self }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    /// Both axes are linear, with one unit of the same length.
    Map,
    /// The y axis is logarithmic.
    Log,
    /// Both axes are linear.
    Linear,
}

pub(super) struct Panel {
    pub(super) title: String,
    /// The names of the x and y axes.
    pub(super) axes: [&'static str; 2],
    pub(super) scale: Scale,
    pub(super) layers: Vec<Layer>,
}

/// Draws `panels` of `size` pixels each, `columns` to a row, above the legend of the first.
pub(super) fn svg(panels: &[Panel], columns: usize, size: (u32, u32)) -> Result<String> {
    let rows = panels.len().div_ceil(columns);
    let (width, height) = (size.0 * columns as u32, size.1 * rows as u32);
    let mut text = String::new();
    {
        let root = SVGBackend::with_string(&mut text, (width, height + LEGEND)).into_drawing_area();
        root.fill(&WHITE)?;
        let (grid, below) = root.split_vertically(height);
        for (panel, area) in panels.iter().zip(grid.split_evenly((rows, columns))) {
            draw(panel, &area)?;
        }
        legend(&panels[0].layers, &below)?;
        root.present()?;
    }
    Ok(compact(&text))
}

/// Drops attributes that repeat SVG's defaults, and joins each run of same-style circles into one path of round dots.
fn compact(svg: &str) -> String {
    let svg = svg.replace(r#" opacity="1""#, "").replace(r#" stroke-width="1""#, "");
    let circle = |line: &str| match line.strip_prefix("<circle cx=")?.split('"').collect::<Vec<_>>()[..] {
        [_, x, " cy=", y, " r=", radius, " fill=", color, ..] => {
            let width = 2 * radius.parse::<u32>().ok()?;
            Some((format!(r#"stroke="{color}" stroke-width="{width}""#), format!("M{x} {y}h0")))
        }
        _ => None,
    };
    let lines: Vec<_> = svg.lines().map(|line| (line, circle(line).unzip())).collect();
    let runs = lines.chunk_by(|(_, (first, _)), (_, (next, _))| first.is_some() && first == next);
    runs.map(|run| match &run[0] {
        (_, (Some(style), _)) => {
            let dots: String = run.iter().filter_map(|(_, (_, dot))| dot.as_deref()).collect();
            format!("<path {style} stroke-linecap=\"round\" d=\"{dots}\"/>\n")
        }
        (line, _) => format!("{line}\n"),
    })
    .collect()
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

fn draw(panel: &Panel, area: &Area) -> Result<()> {
    let (width, height) = area.dim_in_pixel();
    let (x, y) = axes(panel, f64::from(width - 2 * MARGIN - LEFT), f64::from(height - 2 * MARGIN - BELOW - TITLE));
    area.draw(&Text::new(panel.title.as_str(), ((MARGIN + LEFT) as i32, MARGIN as i32), (FONT, 18)))?;
    let mut chart = ChartBuilder::on(area)
        .margin(MARGIN)
        .margin_top(MARGIN + TITLE)
        .x_label_area_size(BELOW)
        .y_label_area_size(LEFT)
        .build_cartesian_2d(x, y)?;
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0).bold_line_style(RGBColor(235, 235, 235)).light_line_style(TRANSPARENT);
    mesh.x_labels(7).y_labels(7).label_style((FONT, 15)).x_desc(panel.axes[0]).y_desc(panel.axes[1]).draw()?;
    for Layer { mark, color, points, .. } in &panel.layers {
        let points = points.iter().copied();
        let mut rule = |ends: [(f64, f64); 2], size| {
            chart.draw_series(DashedLineSeries::new(ends, size, size / 2, color.stroke_width(1))).map(drop)
        };
        match *mark {
            Mark::Levels => points.map(|(_, at)| [(x.low, at), (x.high, at)]).try_for_each(|ends| rule(ends, 14))?,
            Mark::Dividers => points.map(|(at, _)| [(at, y.low), (at, y.high)]).try_for_each(|ends| rule(ends, 18))?,
            Mark::Dots(radius) => {
                // A dot that falls almost on another adds bytes, and nothing to see.
                let mut taken = HashSet::new();
                let cell = |point: &(f64, f64)| {
                    let (x, y) = chart.backend_coord(point);
                    (x / 3, y / 3)
                };
                let shown: Vec<_> = points.filter(|point| taken.insert(cell(point))).collect();
                chart.draw_series(shown.into_iter().map(|point| Circle::new(point, radius, color.filled())))?;
            }
            Mark::Crosses => _ = chart.draw_series(points.map(|point| Cross::new(point, 6, color.stroke_width(2))))?,
            Mark::Line => _ = chart.draw_series(LineSeries::new(points, color.stroke_width(1)))?,
        }
    }
    Ok(())
}

fn legend(layers: &[Layer], area: &Area) -> Result<()> {
    let (mut x, y) = ((MARGIN + LEFT) as i32, 10);
    for Layer { mark, color, label, .. } in layers.iter().filter(|layer| !layer.label.is_empty()) {
        let stroke = |from, to| area.draw(&PathElement::new([(x + from, y), (x + to, y)], color.stroke_width(1)));
        match mark {
            Mark::Dots(_) => area.draw(&Circle::new((x + 12, y), 4, color.filled()))?,
            Mark::Crosses => area.draw(&Cross::new((x + 12, y), 5, color.stroke_width(2)))?,
            Mark::Line => stroke(0, 20)?,
            Mark::Levels | Mark::Dividers => stroke(0, 8).and(stroke(12, 20))?,
        }
        area.draw(&Text::new(*label, (x + 26, y - 5), (FONT, 16)))?;
        x += 50 + 7 * label.chars().count() as i32;
    }
    Ok(())
}

/// Axes that hold every point of the panel, on a plot of this many pixels.
fn axes(panel: &Panel, width: f64, height: f64) -> (Axis, Axis) {
    let points = |unless: fn(Mark) -> bool| {
        panel.layers.iter().filter(move |layer| !unless(layer.mark)).flat_map(|layer| &layer.points)
    };
    let x = Axis::around(points(|mark| matches!(mark, Mark::Levels)).map(|point| point.0), false);
    let y = points(|mark| matches!(mark, Mark::Dividers)).map(|point| point.1);
    let y = Axis::around(y, panel.scale == Scale::Log);
    if panel.scale != Scale::Map {
        return (x, y);
    }
    let unit = ((x.high - x.low) / width).max((y.high - y.low) / height);
    (x.with_length(unit * width), y.with_length(unit * height))
}

#[derive(Clone, Copy)]
struct Axis {
    low: f64,
    high: f64,
    log: bool,
}

impl Axis {
    fn around(values: impl Iterator<Item = f64>, log: bool) -> Self {
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        if log {
            let room = (high / low).powf(0.05).max(1.1);
            return Self { low: low / room, high: high * room, log };
        }
        let room = if high > low { 0.05 * (high - low) } else { 1.0 };
        Self { low: low - room, high: high + room, log }
    }

    fn with_length(self, length: f64) -> Self {
        let middle = self.low.midpoint(self.high);
        Self { low: middle - length / 2.0, high: middle + length / 2.0, ..self }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let place = |value: f64| if self.log { value.ln() } else { value };
        let share = (place(*value) - place(self.low)) / (place(self.high) - place(self.low));
        first + (share * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let (count, span) = (hint.max_num_points(), self.high / self.low);
        if !self.log || span < 5.0 || count == 0 {
            return RangedCoordf64::from(self.range()).key_points(count);
        }
        let digits: &[f64] = if span < 500.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let stride = (span.log10() / count as f64).ceil() as i32;
        let powers = (-300..300).filter(|power| power % stride == 0).map(|power| 10_f64.powi(power));
        let marks = powers.flat_map(|power| digits.iter().map(move |digit| digit * power));
        marks.filter(|mark| self.range().contains(mark)).collect()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(value: &f64) -> String {
        // Ticks are round numbers, except for errors far below these digits.
        let round: f64 = format!("{value:.5e}").parse().unwrap_or(*value);
        match round.abs() {
            ..1e-14 => "0".into(),
            1e-2..1e5 => round.to_string(),
            _ => format!("{round:e}"),
        }
    }
}

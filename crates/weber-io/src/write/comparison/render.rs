//! A comparison as text, CSV, a workbook and a page.

use std::io::{self, Write};

use askama::Template;

use super::sites::Sites;
use crate::write::figures::{Figures, Measure, difference};
use crate::write::label::Label;
use crate::write::picture::{HtmlTable, STYLE, render};
use crate::write::result::{Coverage, ResultFile};
use crate::write::sheet::{Layout, Sheet, Value, amount, exact, text};
use crate::write::text::decision::describe;
use crate::write::text::number::{count, percent, rounded};
use crate::write::text::phrase::{counted, listed};
use crate::write::text::side_by_side;
use crate::write::text::table::{Column, Table};
use crate::write::xlsx::{self, Tab};
use crate::write::{book, csv};
use crate::{ObjectiveKind, printable};

/// The most sites that the summary and the page list.
const MAX_SITES: usize = 1000;

#[derive(Debug)]
pub(super) struct Content {
    pub(super) warnings: Vec<String>,
    pub(super) names: Vec<String>,
    pub(super) figures: Vec<Figures>,
    pub(super) sites: Sites,
}

#[derive(Template)]
#[template(path = "comparison.html", whitespace = "minimize")]
struct Page<'a> {
    title: String,
    sentences: Vec<String>,
    warnings: &'a [String],
    figures: HtmlTable,
    sites: HtmlTable,
    version: &'static str,
}

impl Content {
    pub(super) fn new(warnings: Vec<String>, names: Vec<String>, files: &[ResultFile]) -> Self {
        Self { warnings, names, figures: files.iter().map(Figures::of_file).collect(), sites: Sites::new(files) }
    }

    /// Which plan is best, if they can be ranked.
    fn title(&self) -> String {
        let plans = counted(self.names.len(), "plan", "plans");
        let least = self.figures.iter().map(|it| it.objective).fold(f64::INFINITY, f64::min);
        let best = self.names.iter().zip(&self.figures).filter(|(_, it)| difference(least, it.objective) == 0.0);
        let best = Vec::from_iter(best.map(|(name, _)| printable(name)));
        let quality = match self.figures[0].kind {
            ObjectiveKind::Sum => "the lowest cost",
            ObjectiveKind::Max => "the shortest longest distance",
            ObjectiveKind::Cover => "the least uncovered demand",
        };
        match best.len() {
            _ if !self.warnings.is_empty() => {
                format!("These {plans} answer different problems, so they are not ranked.")
            }
            1 => format!("Of these {plans}, {} has {quality}.", best[0]),
            _ => format!("Of these {plans}, {} share {quality}.", listed(&best)),
        }
    }

    /// What each plan changes against the first. Figures are compared only if the plans can be ranked.
    fn sentences(&self) -> Vec<String> {
        let sentence = |index: usize| {
            let [_, opened, closed] = self.sites.against_first(index);
            let changes = [("closes", closed), ("opens", opened)]
                .map(|(verb, sites)| Some(format!("{verb} {}", describe(sites)?)));
            let changes = changes.into_iter().flatten().reduce(|first, second| format!("{first}, and {second}"));
            let figures = if self.warnings.is_empty() {
                change_of_figures(&self.figures[0], &self.figures[index])
            } else {
                ".".into()
            };
            let [base, name] = [0, index].map(|at| printable(&self.names[at]));
            format!("Against {base}, {name} {}{figures}", changes.unwrap_or("has the same sites".into()))
        };
        (1..self.names.len()).map(sentence).collect()
    }

    fn figure_table(&self) -> Table {
        let names = Vec::from_iter(self.names.iter().map(|name| printable(name)));
        side_by_side::table(&names, &Vec::from_iter(&self.figures))
    }

    fn site_table(&self) -> Table {
        let Sites { labels, loads } = &self.sites;
        let mut columns = vec![Column::text("Load of the site", labels.iter().take(MAX_SITES).map(Label::short))];
        let column = |(index, name): (usize, &String)| {
            Column::numbers(printable(name), loads.iter().take(MAX_SITES).map(|it| it[index]), 4)
        };
        columns.extend(self.names.iter().enumerate().map(column));
        let note =
            format!("The first {} of {} are listed; the workbook has all.", count(MAX_SITES), count(labels.len()));
        Table::new(columns, Vec::from_iter((labels.len() > MAX_SITES).then_some(note)))
    }

    pub(super) fn summary(&self) -> String {
        let sentences = String::from_iter([self.title()].into_iter().chain(self.sentences()).map(|line| line + "\n"));
        [sentences, self.figure_table().to_text(), self.site_table().to_text()].join("\n")
    }

    fn figure_sheet(&self) -> Sheet<'_> {
        book::side_by_side(&self.names, &Vec::from_iter(&self.figures))
    }

    pub(super) fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        let Sheet { header, len, rows, .. } = self.figure_sheet();
        let unindented = rows.map(|mut row| {
            if let Value::Text(name) = &mut row[0] {
                *name = name.trim_start().to_owned().into();
            }
            row
        });
        csv::write(Sheet::new(header, len, unindented), None, exact, out)
    }

    pub(super) fn write_workbook(&self, out: &mut impl Write) -> io::Result<()> {
        let summary = || {
            let mut sheet = self.figure_sheet();
            let warnings = self.warnings.iter().map(|warning| format!("Warning: {warning}"));
            sheet.layout.preamble = [self.title()].into_iter().chain(self.sentences()).chain(warnings).collect();
            sheet
        };
        let sites = || {
            let Sites { labels, loads } = &self.sites;
            let totals =
                Vec::from_iter((0..self.names.len()).map(|at| Some(loads.iter().filter_map(|it| it[at]).sum())));
            let rows = labels.iter().map(Label::text).zip(loads.iter().cloned()).chain([("Total".into(), totals)]);
            let rows =
                rows.map(|(name, loads)| [text(Some(name))].into_iter().chain(loads.into_iter().map(amount)).collect());
            let header = ["Load of the site".into()].into_iter().chain(self.names.iter().cloned()).collect();
            Sheet {
                layout: Layout { has_total: true, ..Layout::default() },
                ..Sheet::new(header, labels.len() + 1, rows)
            }
        };
        let tabs = [
            Tab { name: "Summary", what: "the summary", sheet: &summary },
            Tab { name: "Sites", what: "the table of sites", sheet: &sites },
        ];
        xlsx::write(&tabs, out)
    }

    pub(super) fn write_page(&self, out: &mut impl Write) -> io::Result<()> {
        let page = Page {
            title: self.title(),
            sentences: self.sentences(),
            warnings: &self.warnings,
            figures: HtmlTable::new("figures", self.figure_table()),
            sites: HtmlTable::new("loads", self.site_table()),
            version: env!("CARGO_PKG_VERSION"),
        };
        render(&page, out)
    }
}

/// The end of a sentence about the objective, and a sentence about the shares within the distances that differ.
fn change_of_figures(first: &Figures, own: &Figures) -> String {
    let subject = match own.kind {
        ObjectiveKind::Sum => "cost",
        ObjectiveKind::Max => "longest distance",
        ObjectiveKind::Cover => "uncovered demand",
    };
    let aim = match difference(first.objective, own.objective) {
        0.0 => "the same".into(),
        _ if first.objective == 0.0 => "higher".into(),
        change => {
            format!("{} {}", percent(change.abs() / first.objective), if change < 0.0 { "lower" } else { "higher" })
        }
    };
    let band = |band: &Coverage| {
        let before = first.get(Measure::Within(band.distance)).map(percent).filter(|it| *it != percent(band.share))?;
        let limit = format!("{} {}", rounded(band.distance, 9), printable(&own.unit));
        Some(format!("from {before} to {} within {}", percent(band.share), limit.trim_end()))
    };
    match &Vec::from_iter(own.bands.iter().filter_map(band))[..] {
        [] => format!("; its {subject} is {aim}."),
        bands => format!("; its {subject} is {aim}. The share of the demand goes {}.", listed(bands)),
    }
}

//! A table as a page shows it: the data of `templates/report/table.html`.

use askama::Template;
use askama::filters::HtmlSafe;

use crate::write::text::table::{Column, Table, Tone};

#[derive(Template)]
#[template(path = "report/table.html", whitespace = "minimize")]
pub(in crate::write) struct HtmlTable {
    class: &'static str,
    heads: Vec<Cell>,
    pub(super) rows: Vec<Row>,
    notes: Vec<String>,
}

/// Its template has escaped every value.
impl HtmlSafe for HtmlTable {}

#[derive(Default)]
pub(super) struct Row {
    cells: Vec<Cell>,
    /// The colour of a facility, whose first cell is then a pin.
    pub(super) color: Option<&'static str>,
    pub(super) class: &'static str,
    pub(super) is_hidden: bool,
    /// The index of the plan that a click on the row shows.
    pub(super) plan: Option<usize>,
}

struct Cell {
    text: String,
    class: String,
    /// The length of its bar, as a percentage.
    bar: Option<f64>,
}

impl HtmlTable {
    pub(in crate::write) fn new(class: &'static str, table: Table) -> Self {
        let cell = |column: &Column, text: &str, tone: Option<Tone>, bar: Option<f64>| {
            let tone = tone.map(|tone| if tone == Tone::Good { "good" } else { "warn" });
            let classes = [column.is_text.then_some("text"), column.is_minor.then_some("minor"), tone];
            let classes = classes.into_iter().flatten().chain(text.starts_with("  ").then_some("part"));
            Cell { text: text.into(), class: Vec::from_iter(classes).join(" "), bar: bar.map(|it| 100.0 * it) }
        };
        let row = |at: usize| {
            let cells = table.columns.iter().map(|it| {
                cell(it, &it.cells[at], it.tones.get(at).copied().flatten(), it.bars.get(at).copied().flatten())
            });
            Row { cells: cells.collect(), ..Row::default() }
        };
        let heads = table.columns.iter().map(|column| cell(column, &column.head, None, None)).collect();
        Self { class, heads, rows: (0..table.len()).map(row).collect(), notes: table.notes }
    }
}

//! The plain-text summary that the program prints.

use unicode_width::UnicodeWidthStr;

use super::facts;
use super::phrase::{self, Fact};
use super::table::{self, ColumnKind, Table};
use crate::write::run::Run;

pub(in crate::write) fn summary(run: &Run) -> String {
    let mut blocks = Vec::from_iter(run.dataset().notes.no_position.iter().map(|text| format!("Warning: {text}\n")));
    blocks.extend([format!("{}\n", facts::title(run)), list(&facts::inputs(run))]);
    if run.is_sweep {
        blocks.push(grid(&table::sweep(run)));
        blocks.extend(facts::target(run).map(|sentence| sentence + "\n"));
        blocks.push(format!("With {}:\n", phrase::facilities(run.shown.centers().len())));
    }
    blocks.push(grid(&table::facilities(run, &run.facilities(run.shown))));
    blocks.push(list(&facts::outcome(run)));
    blocks.join("\n")
}

fn list(facts: &[Fact]) -> String {
    let width = facts.iter().map(|fact| fact.label.len()).max().unwrap_or(0);
    facts.iter().map(|Fact { label, text }| format!("{label:width$}  {text}\n")).collect()
}

fn grid(table: &Table) -> String {
    let widths: Vec<usize> = table
        .columns
        .iter()
        .map(|it| it.cells.iter().fold(it.head.width(), |most, cell| most.max(cell.width())))
        .collect();
    let line = |row: Option<usize>| {
        let cells = table.columns.iter().zip(&widths).map(|(column, width)| {
            let cell = row.map_or(&column.head, |row| &column.cells[row]);
            let padding = " ".repeat(width - cell.width());
            if column.kind == ColumnKind::Text { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
        });
        format!("{}\n", cells.collect::<Vec<_>>().join("  ").trim_end())
    };
    let rows = (0..table.len()).map(|row| line(Some(row)));
    [line(None)].into_iter().chain(rows).chain(table.note.iter().map(|note| format!("{note}\n"))).collect()
}

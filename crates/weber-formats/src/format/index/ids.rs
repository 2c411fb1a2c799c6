//! Decides whether an index holds ids. An index of integers may instead be the row numbers that pandas gives every
//! frame, or what filtering and sorting have left of them.

use std::collections::HashSet;

use crate::cell::Kind;
use crate::frame::{Cell, Column, Frame, is_unnamed_level};
use crate::vocabulary::trips::{are_alike, names_cost, names_only_ids};
use crate::vocabulary::{WEIGHT, is, names_coordinates};
use crate::{Fault, Role};

/// Whether the index of a table of costs holds ids that its `columns` lack.
pub(super) fn of_costs(frame: &dyn Frame, columns: &[usize]) -> Result<bool, Fault> {
    let &[first, second, ..] = columns else { return Ok(true) };
    let (levels, names) = (frame.index_names(), Vec::from_iter(columns.iter().map(|&at| &*frame.names()[at])));
    let read = |at| Labels::read(frame, at);
    let (index, first, second) = (read(frame.names().len())?, read(first)?, read(second)?);
    let is_named = !levels.iter().all(|level| is_unnamed_level(level));
    if levels.len() > 1 {
        return Ok(is_named || !first.has_text);
    } else if names.len() == 2 && index.repeats() && first.repeats() && first.are_ids {
        // A long table, with one of its ids in the index.
        return Ok(true);
    }
    let is_alike = are_alike(&names);
    if names.len() > 2 && !(is_named && index.repeats()) && is_long(&first, &second, is_alike) {
        return Ok(false);
    } else if index.has_text || is_named {
        return Ok(!(first.has_text && index.counts_from(0.0)));
    } else if first.has_text || second.has_text {
        return Ok(false);
    } else if is_alike {
        return Ok(true);
    } else if names_only_ids(names[0]) || (names.len() > 2 && names.iter().any(|name| names_cost(name))) {
        return Ok(false);
    } else if !first.are_ids {
        return Ok(true);
    } else if first.repeats() {
        // These are not the ids of a wide table, but three columns may be a long table with few of the pairs.
        return Ok(!(names.len() == 3 && second.repeats() && are_pairs(&first, &second)));
    }
    // The first column could hold the ids as well. It does if its heading differs from the others, or if it is sorted.
    let stands_out = (names.len() > 2 && are_alike(&names[1..])) || (first.rows > 3 && first.numbers().is_sorted());
    Ok(!stands_out && !index.could_be_row_numbers())
}

/// Whether two columns could be the ids of a long table. The costs of a wide table can be small integers that repeat,
/// so it takes more evidence if the headings `are_alike`.
fn is_long(first: &Labels, second: &Labels, are_alike: bool) -> bool {
    let (rows, possible) = (first.rows, first.distinct.saturating_mul(second.distinct));
    let is_grouped = rows > 5 && (first.numbers().is_sorted() || second.numbers().is_sorted());
    let fits = match (first.repeats() && second.repeats(), are_alike) {
        (true, _) if rows == possible || (first.has_text && second.has_text) => true,
        (true, false) => 2 * rows > possible || is_grouped,
        (false, false) => first.distinct == 1 || second.distinct == 1,
        (_, true) => false,
    };
    fits && are_pairs(first, second)
}

/// Whether two columns hold ids, and no two rows have the same pair.
fn are_pairs(first: &Labels, second: &Labels) -> bool {
    first.are_ids && second.are_ids && HashSet::<_>::from_iter(first.labels().zip(second.labels())).len() == first.rows
}

/// Whether the unnamed level `at` of demand or of sites may hold the ids that join them to a table of costs.
pub(super) fn of_rows(frame: &dyn Frame, at: usize, role: Role) -> Result<bool, Fault> {
    let (names, index) = (frame.names(), Labels::read(frame, at)?);
    if index.has_text {
        return Ok(true);
    }
    // Facilities that were picked from a list keep its row numbers, which could pass for the ids of other sites.
    let is_placed = || Ok::<_, Fault>(names_coordinates(names) || frame.geometry()?.is_some());
    if index.repeats() || (role == Role::Facility && (index.counts_from(0.0) || is_placed()?)) {
        return Ok(false);
    }
    let own = HashSet::<_>::from_iter(index.labels());
    for column in (0..names.len()).filter(|&column| !is(&names[column], WEIGHT)) {
        let other = Labels::read(frame, column)?;
        let has_same_ids = other.distinct == own.len() && other.labels().all(|label| own.contains(&label));
        if has_same_ids || (index.counts_from(0.0) && (other.has_text || names_only_ids(&names[column]))) {
            return Ok(false);
        }
    }
    Ok(true)
}

#[derive(PartialEq, Eq, Hash)]
enum Label<'a> {
    Empty,
    Number(u64),
    Text(&'a str),
}

/// A column that may hold ids.
struct Labels {
    cells: Column,
    rows: usize,
    distinct: usize,
    /// Whether any cell is text other than a mark for a missing value.
    has_text: bool,
    /// Whether every cell is text or a whole number.
    are_ids: bool,
}

impl Labels {
    fn read(frame: &dyn Frame, at: usize) -> Result<Self, Fault> {
        let (rows, cells) = (frame.rows(), frame.column(at, frame.rows())?);
        let all = || (0..rows).map(|row| cells.cell(row));
        let has_text = all().filter_map(Cell::text).any(|text| Kind::of(text.trim()) != Kind::Missing);
        let are_ids = all().all(|cell| match cell {
            Cell::Number(value) => value.fract() == 0.0,
            cell => cell != Cell::Empty,
        });
        let labels = Self { cells, rows, distinct: 0, has_text, are_ids };
        Ok(Self { distinct: HashSet::<_>::from_iter(labels.labels()).len(), ..labels })
    }

    fn label(&self, row: usize) -> Label<'_> {
        match self.cells.cell(row) {
            Cell::Empty => Label::Empty,
            Cell::Number(value) => Label::Number(value.to_bits()),
            Cell::Text(text) => Label::Text(text),
        }
    }

    fn labels(&self) -> impl Iterator<Item = Label<'_>> {
        (0..self.rows).map(|row| self.label(row))
    }

    /// NaN where a cell is not a number.
    fn numbers(&self) -> impl Iterator<Item = f64> {
        (0..self.rows).map(|row| self.cells.cell(row).number().unwrap_or(f64::NAN))
    }

    fn repeats(&self) -> bool {
        self.distinct < self.rows
    }

    fn counts_from(&self, start: f64) -> bool {
        self.numbers().enumerate().all(|(row, value)| value == start + row as f64)
    }

    /// Whether these could be the row numbers of a frame that has kept at least a third of its rows.
    fn could_be_row_numbers(&self) -> bool {
        self.numbers().all(|value| (0.0..3.0 * self.rows as f64).contains(&value)) && !self.counts_from(1.0)
    }
}

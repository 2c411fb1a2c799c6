//! Finds the column of ids in a table of costs, and decides whether the table is long or wide.

use weber_formats::Notes;
use weber_formats::cell::{Kind, split_currency, split_measure};
use weber_formats::ids::Ids;
use weber_formats::vocabulary::trips::{DESTINATIONS, ORIGINS, are_alike, has, names_ids, names_only_ids, rank};

use super::cells::Cells;
use super::ids::{Expected, similarity};
use crate::Error;

/// The number of rows from which the type of a column is inferred.
const SAMPLED: usize = 200;

pub(super) fn are_numbers(ids: &Ids) -> bool {
    ids.distinct.iter().all(|id| id.is_empty() || is_cost(id))
}

/// Whether a cell can be a cost. The id `S1` cannot, although it can be a latitude.
pub(super) fn is_cost(cell: &str) -> bool {
    let is_number = Kind::of(cell) == Kind::Number && !cell.ends_with(['N', 'S', 'E', 'W']);
    is_number || split_currency(cell).is_some() || split_measure(cell).is_some()
}

/// A table whose columns have no roles yet.
pub(super) struct Columns<'a> {
    cells: Cells<'a>,
    /// The columns that are not empty. If the table is wide, the first has the ids.
    pub(super) filled: Vec<usize>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(cells: Cells<'a>) -> Self {
        Self { cells, filled: cells.filled() }
    }

    fn sample(&self, column: usize) -> Ids {
        Ids::of(self.cells.preview().cells(column))
    }

    /// Whether most cells are text. A short word such as "n/a" does not count, since it may mark a missing route.
    pub(super) fn is_text(&self, column: usize) -> bool {
        let cells = || self.cells.preview().cells(column).take(SAMPLED);
        let is_word = |cell: &str| cell.len() > 4 && !is_cost(cell) && cell.to_lowercase() != "infinity";
        2 * cells().filter(|cell| is_word(cell)).count() > cells().count()
    }

    /// Whether the column has text of any length, and no costs.
    pub(super) fn is_label(&self, column: usize) -> bool {
        self.cells.preview().counts[column].is_text() && !self.cells.preview().cells(column).any(|cell| is_cost(&cell))
    }

    /// The columns after the first that have only text.
    pub(super) fn text_columns(&self) -> Vec<usize> {
        self.filled.iter().copied().skip(1).filter(|&at| self.is_label(at)).collect()
    }

    /// Moves the column that may have the ids of a wide table to the front, and returns those ids. If they repeat, it
    /// may return only the first ones.
    pub(super) fn find_ids(&mut self, expected: &Expected, notes: &mut Notes) -> Result<Ids, Error> {
        let (header, first) = (self.cells.header, self.filled[0]);
        let labels = Vec::from_iter(self.filled[1..].iter().copied().filter(|&at| self.is_label(at)));
        let is_listed = |at: usize| {
            let own = self.sample(at);
            expected.points.iter().chain(&expected.sites).any(|column| 2 * own.shared(&column.ids) > own.distinct.len())
        };
        // The first column has costs if a file lists the ids of another, or if its heading is like the next one's.
        let is_site = !names_ids(&header[first]) || are_alike(&[&header[first], &header[self.filled[1]]]);
        let is_costs = |at: usize| !self.cells.is_unnamed(at) && rank(&header[at]).is_none() && !self.is_label(at);
        let last = self.filled[self.filled.len() - 1];
        let other = labels.iter().copied().chain([last]).find(|&at| !self.sample(at).has_repeats() && is_listed(at));
        let by_file = other.filter(|&at| self.is_label(at) || names_ids(&header[at])).filter(|_| !is_listed(first));
        let is_last = labels == [last] || (labels.is_empty() && names_only_ids(&header[last]));
        let by_layout =
            (is_last && self.filled.len() > 2 && is_site && !self.sample(last).has_repeats()).then_some(last);
        if let Some(column) = by_file.or(by_layout.filter(|_| !is_listed(first))).filter(|_| is_costs(first)) {
            if by_file.is_none() {
                let text =
                    format!("took the column {:?} for the ids, and {:?} for costs", header[column], header[first]);
                notes.warn(&self.cells.rows.whole(), text);
            }
            self.filled.retain(|&at| at != column);
            self.filled.insert(0, column);
        }
        let sample = self.sample(self.filled[0]);
        Ok(if sample.has_repeats() { sample } else { self.cells.rows.keys(&self.filled[..1])?.swap_remove(0) })
    }

    /// Whether the table is wide. `first` has the ids in the first of the `filled` columns.
    pub(super) fn is_wide(&self, first: &Ids, expected: &Expected) -> Result<bool, Error> {
        let (rows, filled, header) = (self.cells.rows, &self.filled, self.cells.header);
        let [names, second, _, ..] = filled[..] else { return Ok(true) };
        let (rest, is_three) = (&filled[1..], filled.len() == 3);
        let headings = Ids::of(rest.iter().map(|&at| &header[at]));
        if expected.similarity(&headings) >= 0.5 {
            return Ok(true);
        }
        let has_trip_ends = [ORIGINS, DESTINATIONS].iter().all(|words| header.iter().any(|name| has(name, words)));
        let has_costs = rest.iter().any(|&at| rank(&header[at]).is_some());
        let starts_with_costs = !self.is_label(names) && is_three && rest.iter().all(|&at| self.is_label(at));
        if (has_trip_ends && has_costs) || first.has_repeats() || starts_with_costs {
            return Ok(false);
        }
        // Text columns in a wide table are names or remarks. In a long table with numbered rows, two of them repeat.
        let texts = Vec::from_iter(rest.iter().copied().filter(|&at| self.is_text(at)));
        let names_rows = rank(&header[names]).is_none() && (names_ids(&header[names]) || !are_numbers(first));
        let repeating = || rows.keys(&texts).map(|all| all.iter().filter(|ids| ids.has_repeats()).count());
        if !texts.is_empty() && (has_costs || is_three || !names_rows || repeating()? > 1) {
            return Ok(false);
        } else if !has_costs || !is_three || rank(&header[second]).is_some() {
            return Ok(true);
        }
        let own = rows.keys(&[second])?.swap_remove(0);
        Ok(!(names_ids(&header[second]) || similarity(&own, &expected.sites) >= 0.9 || self.is_label(second)))
    }
}

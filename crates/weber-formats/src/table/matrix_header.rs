//! Finds the header of a table of costs. Unlike other headers it may consist of numbers, which are the ids of sites.

use std::collections::HashSet;

use super::sample::{Row, numeric_columns};
use crate::cell::Kind;

/// The index of the header. There is none if the first row below any captions has only numbers, from its first cell on.
pub(super) fn find(rows: &[Row]) -> Option<usize> {
    let top = count_captions(rows);
    let Some(first) = rows.get(top) else { return Some(top) };
    // A square with its ids only at the left has zeros on its diagonal from the first row on.
    let is_square = rows.len() - top > 1
        && rows[top..].iter().zip(1..).all(|(row, at)| {
            row.filled_width() == rows.len() - top + 1 && row.kind(0) == Kind::Text && row.cells[at].parse() == Ok(0.0)
        });
    if is_square || (first.kind(0) == Kind::Number && !first.kinds.contains(&Kind::Text)) {
        return None;
    }
    // Lines that group the columns, or describe the table, leave some column without a heading of its own.
    let body = &rows[top + 1..];
    let numeric = numeric_columns(body);
    let last = body.last().map_or(0, Row::filled_width);
    let used = Vec::from_iter((0..last).filter(|&at| body.iter().any(|row| row.kind(at) != Kind::Empty)));
    let is_complete = |row: &Row| {
        let mut seen = HashSet::new();
        used.iter().skip(1).all(|&at| row.kind(at) != Kind::Empty && seen.insert(&row.cells[at]))
    };
    let has_words = |row: &Row| {
        let mut costs = numeric.iter().filter(|&at| Some(at) != used.first()).peekable();
        costs.peek().is_some() && costs.all(|&at| row.kind(at) == Kind::Text)
    };
    let complete = (top..rows.len() - 1).find(|&at| is_complete(&rows[at]));
    Some(complete.filter(|&at| has_words(&rows[at])).unwrap_or(top))
}

/// The number of one-cell lines above a header and a row that both have more cells. A single 0 starts a triangle.
pub(super) fn count_captions(rows: &[Row]) -> usize {
    let count = rows.iter().take_while(|row| row.filled() == 1 && row.cells[0].parse() != Ok(0.0)).count();
    // A header may itself have only one cell, but then the rows have at most two.
    if rows[count..].len() >= 2 && rows[count..].iter().any(|row| row.filled() > 2) { count } else { 0 }
}

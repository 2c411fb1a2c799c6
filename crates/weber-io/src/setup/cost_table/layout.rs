//! Finds the layout of a table of costs: long (a row for each pair), wide (a matrix with ids) or positional (a matrix
//! without ids).

use weber_formats::Notes;

use super::cells::Cells;
use super::ids::Expected;
use super::pairs::Pairs;
use super::roles::{Columns, is_cost};
use super::{long, positional, wide};
use crate::read::costs::Content;
use crate::read::find_column;
use crate::setup::Terms;
use crate::{CostTable, Error};

/// The pairs of `table`, and the warnings that have a location in it.
pub(super) fn pairs(table: &CostTable, terms: &Terms, expected: &Expected) -> Result<(Pairs, Vec<String>), Error> {
    let mut notes = Notes { warnings: table.warnings.clone(), ..Notes::default() };
    let pairs = read(table, terms, expected, &mut notes);
    let Some(read_whole) = table.second_attempt() else { return Ok((pairs?, notes.warnings)) };
    drop(pairs);
    self::pairs(&read_whole()?, terms, expected)
}

fn read(table: &CostTable, terms: &Terms, expected: &Expected, notes: &mut Notes) -> Result<Pairs, Error> {
    let rows = match &table.content {
        Content::Cells(rows) => rows,
        Content::Matrix { width, values, origin } => {
            return positional::of_matrix(&table.source, *width, values, *origin, terms.cost_rows, expected);
        }
    };
    let cells = Cells { rows: rows.table(), header: rows.header(), decimal: table.decimal };
    if let [site, point, cost] = &terms.cost_columns[..] {
        let [site, point, cost] = [site, point, cost].map(|name| find_column(cells.rows, name));
        refuse_cost_rows(terms)?;
        return long::read_asked(cells, [site?, point?, cost?], notes);
    } else if !terms.cost_columns.is_empty() {
        return Err(Error::Conflict("--cost-columns takes three columns: SITE,DEMAND,COST".into()));
    }
    let mut columns = Columns::new(cells);
    let is_numbered = cells.header.iter().enumerate().all(|(at, name)| *name == at.to_string());
    if !cells.preview().has_header || (is_numbered && cells.preview().address.is_none()) {
        return positional::of_cells(cells, table.is_header_given, terms.cost_rows, expected, notes);
    } else if columns.filled.len() < 2 {
        return Err(cells.ambiguous("where the costs are"));
    }
    let first = columns.find_ids(expected, notes)?;
    if columns.is_wide(&first, expected)? || (terms.cost_rows.is_some() && !first.has_repeats()) {
        return wide::read(cells, &columns, first, table.is_header_given, terms.cost_rows, expected, notes);
    } else if cells.header.iter().any(|name| is_cost(name)) {
        return Err(cells.invalid(long::NEEDS_HEADER));
    }
    drop(first);
    refuse_cost_rows(terms)?;
    long::read(cells, &columns, expected, notes)
}

fn refuse_cost_rows(terms: &Terms) -> Result<(), Error> {
    let text = "--cost-rows is for a wide table; in a long one, --cost-columns says which column has the sites";
    terms.cost_rows.map_or(Ok(()), |_| Err(Error::Conflict(text.into())))
}

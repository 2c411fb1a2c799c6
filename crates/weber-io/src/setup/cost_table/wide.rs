//! Reads a wide table: a matrix with ids along two of its edges.

use weber_formats::Notes;
use weber_formats::ids::Ids;
use weber_formats::vocabulary::trips::{POINTS, SITES, WEIGHTS, are_alike, has, names_ids};

use super::cells::{Cells, Scanned};
use super::ids::{Expected, similarity};
use super::margins::Edges;
use super::pairs::{Grid, Pairs};
use super::roles::{Columns, are_numbers, is_cost};
use super::square::direction_warning;
use crate::Error;
use crate::setup::CostRows;

/// Reads a table whose first filled column has the ids of its rows. `first` is what [`Columns::find_ids`] returned,
/// which is all of those ids unless they repeat.
pub(super) fn read(
    cells: Cells,
    columns: &Columns,
    first: Ids,
    is_header_given: bool,
    asked: Option<CostRows>,
    expected: &Expected,
    notes: &mut Notes,
) -> Result<Pairs, Error> {
    let (header, filled, texts) = (cells.header, &columns.filled, columns.text_columns());
    let is_weight = |at: usize| filled.len() > 2 && WEIGHTS.contains(&&header[at].to_lowercase()[..]);
    let is_extra = |&at: &usize| (is_weight(at) || texts.contains(&at)) && !expected.has(&header[at]);
    let (extra, mut kept): (Vec<usize>, Vec<usize>) = filled[1..].iter().copied().partition(is_extra);
    if kept.is_empty() {
        return Err(cells.ambiguous("where the costs are"));
    }
    let left_out = |&at: &usize| {
        let why = if is_weight(at) { "is not a site; weights come from a file of demand" } else { "holds no costs" };
        format!("left out the column {:?}, which {why}", header[at])
    };
    let mut warnings = Vec::from_iter(extra.iter().map(left_out));
    let corner = &header[filled[0]];
    let is_blank = corner.is_empty() || corner.to_lowercase().starts_with("unnamed") || cells.is_unnamed(filled[0]);
    let may_be_costs = !is_blank && !names_ids(corner);
    // A table that was written without its row names is a square with zeros on its diagonal.
    let is_zero = |(row, &at): (usize, &usize)| cells.preview().numbers(at).get(row).is_none_or(|&cost| cost == 0.0);
    let lacks_ids = !is_blank && extra.is_empty() && filled.len() > 2 && filled.iter().enumerate().all(is_zero);
    let rows = if first.has_repeats() { cells.rows.keys(&filled[..1])?.swap_remove(0) } else { first };
    let is_stem_shared = are_alike(&[corner, &header[filled[1]]]);
    let lacks_ids =
        lacks_ids && rows.rows.len() == filled.len() && (may_be_costs || is_stem_shared || expected.has(corner));
    let is_matched = expected.similarity(&rows) >= 0.5;
    if lacks_ids {
        kept.insert(0, filled[0]);
    } else if is_cost(corner) && !expected.has(&header[filled[1]]) && !is_header_given {
        warnings.push("read the first line and the first column as ids, though they look like costs".into());
    } else if expected.has(corner) || are_numbers(&rows) && !is_matched && may_be_costs && !is_header_given {
        warnings.push(format!("took the column {corner:?} for ids, not for the costs of a site"));
    } else if may_be_costs
        && !is_header_given
        && !expected.has(&header[kept[0]])
        && are_unordered_numbers(header, &kept)
    {
        warnings.push("took the first line for ids, though it looks like costs; if it is, set --header none".into());
    }
    if !lacks_ids {
        cells.refuse_empty(&rows, filled[0])?;
    }
    let Scanned { costs, .. } = cells.scan(if lacks_ids { &[] } else { &filled[..1] }, &kept, notes)?;
    let (top, grid) = (Ids::of(kept.iter().map(|&at| &header[at])), Grid::ByColumn(costs));
    let rows = if lacks_ids { top.clone() } else { rows };

    let by_ids = side_by_ids(&rows, &top, expected);
    let side = asked.or(by_ids).unwrap_or(CostRows::Demand);
    let edges = Edges { cells, rows: &rows, columns: &top, id_column: filled[0], cost_columns: &kept, grid: &grid };
    let margins = edges.warning(side, expected);
    if asked.or(by_ids).is_none() && margins.is_none() {
        let names_sites = has(corner, SITES) && !has(corner, POINTS) && !has(corner, &["store", "station"]);
        warnings.extend(direction_warning(&rows, &top, &grid).or_else(|| {
            (names_sites && !top.distinct.iter().any(|id| has(id, SITES) || rows.place(id).is_some())).then(|| {
                format!(
                    "took the rows for the demand, although they are headed {corner:?}; set --cost-rows sites or demand"
                )
            })
        }));
    }
    warnings.extend(margins);
    Ok(Pairs { warnings, ..with_ids(rows, top, grid, side) })
}

pub(super) fn with_ids(rows: Ids, columns: Ids, grid: Grid, side: CostRows) -> Pairs {
    let description = format!("wide: a row for each {}", if side == CostRows::Sites { "site" } else { "point" });
    Pairs::of_grid(rows, columns, grid, side, description)
}

/// What the rows are, if the ids of the other inputs fit one reading better than the other.
pub(super) fn side_by_ids(rows: &Ids, columns: &Ids, expected: &Expected) -> Option<CostRows> {
    let fit = |points, sites| similarity(points, &expected.points) + similarity(sites, &expected.sites);
    let (as_demand, as_sites) = (fit(rows, columns), fit(columns, rows));
    (as_demand != as_sites).then_some(if as_sites > as_demand { CostRows::Sites } else { CostRows::Demand })
}

/// Whether the headings of these `columns` are numbers that do not ascend, or have decimals.
fn are_unordered_numbers(header: &[String], columns: &[usize]) -> bool {
    let whole = Option::<Vec<u64>>::from_iter(columns.iter().map(|&at| header[at].parse().ok()));
    columns.iter().all(|&at| is_cost(&header[at])) && whole.is_none_or(|all| !all.is_sorted_by(|a, b| a < b))
}

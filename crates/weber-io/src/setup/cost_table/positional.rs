//! Reads a matrix without ids, whose rows and columns are matched to the other inputs by position.

use std::sync::Arc;

use weber_formats::Notes;
use weber_formats::ids::{Groups, Ids};
use weber_formats::rows::ROUNDING;

use super::cells::{Cells, Scanned};
use super::ids::Expected;
use super::long::NEEDS_HEADER;
use super::pairs::{Grid, Pairs};
use super::roles::Columns;
use super::square::direction_warning;
use super::wide::{side_by_ids, with_ids};
use crate::read::costs::Origin;
use crate::setup::CostRows;
use crate::{Error, Fault, Location, Place};

fn numbered(numbers: impl Iterator<Item = usize>) -> Ids {
    Ids::of(numbers.map(|number| number.to_string()))
}

/// A matrix that is already numbers.
pub(super) fn of_matrix(
    source: &str,
    width: usize,
    values: &Arc<Vec<f64>>,
    origin: Origin,
    asked: Option<CostRows>,
    expected: &Expected,
) -> Result<Pairs, Error> {
    let (file, height) = (Location::new(source), values.len() / width.max(1));
    if values.is_empty() || width == 0 {
        return Err(file.error(Fault::NoRows));
    } else if values.len() != width * height {
        let fault = Fault::Count { what: "costs", found: values.len() % width, expected: width };
        return Err(file.at(Place::Row(height + 1)).error(fault));
    } else if let Some(at) = values.iter().position(|&cost| cost < -ROUNDING) {
        let row = format!("column {}", at % width + 1);
        let fault = Fault::Negative { what: "cost", cell: values[at].to_string(), row };
        return Err(file.at(Place::Row(at / width + 1)).error(fault));
    }
    let grid = Grid::ByRow { values: values.clone(), width };
    match origin {
        Origin::Array => by_position(file, grid, asked.or(Some(CostRows::Demand)), None, expected),
        Origin::Service(what) => by_position(file, grid, asked, Some(what), expected),
        Origin::Instance(what) => {
            Ok(Pairs::of_grid(numbered(1..=height), numbered(1..=width), grid, CostRows::Demand, what.into()))
        }
    }
}

/// The rows are the points, unless the user says otherwise or only the transpose fits. `what` describes the costs of a
/// routing service.
fn by_position(
    file: Location,
    grid: Grid,
    asked: Option<CostRows>,
    what: Option<&str>,
    expected: &Expected,
) -> Result<Pairs, Error> {
    let ((height, width), &Expected { point_rows, site_rows, .. }) = (grid.shape(), expected);
    let fits = |side: &CostRows| {
        let (points, sites) = if *side == CostRows::Sites { (width, height) } else { (height, width) };
        point_rows.is_none_or(|rows| rows == points) && site_rows.is_none_or(|rows| rows == sites)
    };
    let mut sides = [CostRows::Demand, CostRows::Sites].into_iter().filter(|&side| asked.is_none_or(|it| it == side));
    let Some(side) = sides.find(fits) else {
        let [points, sites] =
            [point_rows, site_rows].map(|count| count.map_or("any number of".into(), |count| count.to_string()));
        let cause = format!(
            "they are matched by position, and are {height} by {width}, but there are {points} rows of demand and \
             {sites} sites"
        );
        return Err(file.error(Fault::invalid("the costs", cause)));
    };
    let description = match (what, side) {
        (None, CostRows::Demand) => "by position".into(),
        (None, _) => "by position: a row for each site".into(),
        (Some(what), CostRows::Demand) => format!("{what}, by position: the sources are the points"),
        (Some(what), _) => format!("{what}, by position: the sources are the sites"),
    };
    Ok(Pairs {
        is_positional: true,
        ..Pairs::of_grid(numbered(0..height), numbered(0..width), grid, side, description)
    })
}

/// A table without a header. Unless the user says that it `is_bare`, the numbers in its first row and column may still
/// be ids.
pub(super) fn of_cells(
    cells: Cells,
    is_bare: bool,
    asked: Option<CostRows>,
    expected: &Expected,
    notes: &mut Notes,
) -> Result<Pairs, Error> {
    let (preview, all) = (cells.preview(), Vec::from_iter(0..cells.header.len()));
    let has_labels = all.len() > 1 && Columns::new(cells).is_label(0);
    let Scanned { mut ids, mut costs } =
        cells.scan(&all[..all.len().min(2)], &all[usize::from(has_labels)..], notes)?;
    let (height, width, may_have_header) = (costs[0].len(), costs.len(), !is_bare && !preview.has_header);
    let is_square = height == width && (0..height).all(|at| costs[at][at] == 0.0 || costs[at][at].is_infinite());
    let with_edges = |rows: Ids, columns: Ids, costs, mut warnings: Vec<String>| {
        let (grid, side) = (Grid::ByColumn(costs), asked.or(side_by_ids(&rows, &columns, expected)));
        warnings.extend(side.is_none().then(|| direction_warning(&rows, &columns, &grid)).flatten());
        Ok(Pairs { warnings, ..with_ids(rows, columns, grid, side.unwrap_or(CostRows::Demand)) })
    };
    if has_labels {
        let rows = ids.swap_remove(0);
        cells.refuse_empty(&rows, 0)?;
        return with_edges(rows.clone(), if is_square { rows } else { numbered(1..=width) }, costs, Vec::new());
    }
    let first_row = Vec::from_iter(all.iter().map(|&at| preview.cells(at).next().unwrap_or_default()));
    let (top, side) = (Ids::of(&first_row[1..]), Ids::of(ids[0].iter().skip(1)));
    let is_listed = |ids: &Ids| expected.similarity(ids) >= 0.9;
    let is_open = may_have_header && expected.point_rows != Some(height);
    let are_distinct = is_open && height > 1 && width > 1 && !top.has_repeats() && !side.has_repeats();
    let are_listed = are_distinct && (is_listed(&top) || is_listed(&side));
    let edges = whole_numbers(&top).zip(whole_numbers(&side)).filter(|_| are_distinct && height.min(width) > 2);
    let are_distances = is_square && are_distances(&costs);
    let mut warnings = Vec::new();
    if are_listed || edges.as_ref().is_some_and(|(top, side)| are_ids([top, side], &costs, are_distances)) {
        let text = "read the first line and the first column as ids; if they are costs, set --header none";
        warnings.extend((!are_listed).then(|| text.into()));
        return with_edges(side, top, costs.into_iter().skip(1).map(|column| column[1..].to_vec()).collect(), warnings);
    }
    let has_numbered_columns = width > 1 && first_row.iter().enumerate().all(|(at, cell)| *cell == at.to_string());
    let may_be_ids = edges.is_some_and(|(top, side)| !are_distances || (top.is_sorted() && side.is_sorted()));
    if is_open && has_numbered_columns && !is_square && height > 1 {
        costs.iter_mut().for_each(|column| _ = column.remove(0));
        warnings.push("took the first line for the numbers of the columns; if it has costs, set --header none".into());
    } else if is_open && !is_square && width > 2 && height > width && is_list(&ids) {
        return Err(cells.invalid(format!("{NEEDS_HEADER}; for a matrix without ids, set --header none")));
    } else if is_open && (may_be_ids || !is_square) {
        let text = "the first line and the first column look like costs, so the table is matched by position; if they \
                    are ids, put a word in the first cell, and if not, confirm with --header none";
        warnings.push(text.into());
    }
    let (grid, places) = (Grid::ByColumn(costs), numbered(0..width));
    warnings.extend((asked.is_none() && is_square).then(|| direction_warning(&places, &places, &grid)).flatten());
    Ok(Pairs { warnings, ..by_position(cells.rows.whole(), grid, asked, None, expected)? })
}

fn whole_numbers(ids: &Ids) -> Option<Vec<u64>> {
    ids.iter().map(|id| id.parse().ok()).collect()
}

/// Whether the numbers along both `edges` of a grid are more likely ids than costs: they count, or one edge has only
/// numbers far above every other cost. If the whole grid `are_distances`, they must count in order.
fn are_ids(edges: [&Vec<u64>; 2], columns: &[Vec<f64>], are_distances: bool) -> bool {
    let inner = columns[1..].iter().flat_map(|column| &column[1..]).copied().filter(|cost| cost.is_finite());
    let largest = inner.fold(0.0, f64::max);
    let counts = |edge: &&Vec<u64>| {
        let (least, most) = (edge.iter().min().unwrap_or(&0), edge.iter().max().unwrap_or(&0));
        most - least < edge.len() as u64 && (edge.is_sorted() || (*least == 1 && !are_distances))
    };
    edges.iter().all(counts) || edges.iter().any(|edge| edge.iter().all(|&id| id as f64 > 5.0 * largest))
}

/// Whether the first column of a square can be distances as the others are. Those of any two places then differ by
/// little more than the distance between the two, and add up to little less.
fn are_distances(columns: &[Vec<f64>]) -> bool {
    const SLACK: f64 = 1.25;
    let cost = |one: usize, other: usize| columns[one][other].min(columns[other][one]);
    (1..columns.len()).flat_map(|one| (1..one).map(move |other| (one, other))).all(|(one, other)| {
        let (first, second, between) = (cost(0, one), cost(0, other), cost(one, other));
        (first - second).abs() <= SLACK * between && between <= SLACK * (first + second)
    })
}

/// Whether two columns list pairs of whole numbers, each pair once, as the ids of a long table do.
fn is_list(ids: &[Ids]) -> bool {
    let are_ids = |ids: &Ids| ids.has_repeats() && ids.distinct.iter().all(|id| id.parse::<u64>().is_ok());
    let pairs = Groups::of(ids.iter().map(|ids| &ids.rows[..]));
    ids.iter().all(are_ids) && pairs.first_rows.len() == pairs.of_row.len()
}

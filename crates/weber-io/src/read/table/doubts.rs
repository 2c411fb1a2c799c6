//! Signs that a table which follows the rules is still not read as its author meant.

use super::sample::{Census, Kind};
use super::scan::Scan;
use super::tally::{Quantity, Tally};
use super::{Layout, Selection, Table};
use crate::Error;
use crate::fault::excerpt;
use crate::read::vocabulary::{key, mentions_total, mentions_weight, without_unit};
use crate::read::{Fault, Notes, ReadOptions};

/// Warns of each sign, and refuses a row that is surely a total.
pub(super) fn review(
    table: &Table,
    layout: &Layout,
    selection: &Selection,
    scan: &Scan,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(), Error> {
    // A row of another width that still ends in its last number cannot have slipped.
    let ends_in_number = scan.tallies.iter().any(|tally| tally.column + 1 == layout.names.len());
    if let Some((offset, found)) = scan.ragged.filter(|_| !ends_in_number) {
        let text =
            format!("the row has {found} cells where most have {}; check that none has slipped", layout.usual_width);
        notes.warn(&table.location(offset), text);
    }
    if let Some(offset) = scan.swallowing.filter(|_| !table.is_typed()) {
        notes.warn(&table.location(offset), "a quoted cell runs over several lines; check that it hides no row");
    }
    let mut warn = |column, text: &str| notes.warn(&table.whole().column(layout.describe(column)), text);
    if selection.weight.is_none() && !options.unweighted {
        let unused = |&at: &usize| selection.tentative || !selection.coordinates.contains(&at);
        if let Some(column) = (0..layout.names.len()).filter(|&at| mentions_weight(&layout.names[at])).find(unused) {
            warn(column, "not used as the weight; if it is the demand, name it with --weight");
        }
    }
    if selection.tentative {
        let named = |start| scan.tallies.iter().find(|tally| key(&layout.names[tally.column]).starts_with(start));
        if let Some(tally) = named("lat").filter(|_| named("lon").or(named("lng")).is_some()) {
            warn(tally.column, "read as a plain coordinate; for distances on the Earth, set --lat and --lon");
        }
        let first = &scan.tallies[0];
        if scan.tallies.len() > 1 && scan.rows >= 5 && first.values.windows(2).all(|pair| pair[1] == pair[0] + 1.0) {
            warn(first.column, "used as a coordinate, but seems to number the rows; if so, set --columns");
        }
    }
    totals(table, layout, scan, notes)
}

/// Warns of candidates for coordinates that are not numeric, but may have been meant to be.
pub(super) fn review_left_out(table: &Table, layout: &Layout, scan: &Scan, notes: &mut Notes) {
    let reason = |tally: &Tally| match (tally.census, &tally.fault) {
        (census, _) if census.is_numeric() || tally.quantity == Quantity::Weight => None,
        (Census { numbers: 1.., .. }, _) => Some("holds more text than numbers"),
        (Census { texts: 0, .. }, _) => (!layout.names[tally.column].is_empty()).then_some("has no values"),
        (_, Some((_, Fault::NotANumber { cell }))) => {
            (Kind::of(without_unit(cell)) == Kind::Number).then_some("has units or currency signs in its cells")
        }
        _ => None,
    };
    for (column, reason) in scan.tallies.iter().filter_map(|tally| Some((tally.column, reason(tally)?))).take(10) {
        notes.warn(&table.whole().column(layout.describe(column)), format_args!("left out because it {reason}"));
    }
}

/// Looks for a row that holds the sums of those above it, and was not left out as a plainly labelled last row.
fn totals(table: &Table, layout: &Layout, scan: &Scan, notes: &mut Notes) -> Result<(), Error> {
    if table.fixed_header {
        return Ok(());
    }
    let labelled = |row: usize| scan.names.get(row).filter(|name| mentions_total(name)).map(|label| (row, label));
    let mut named = scan.tallies.iter().filter(|_| !scan.names.is_empty());
    if let Some((row, label)) = named.find_map(|tally| sums(tally).find_map(labelled)) {
        let mut cursor = table.cursor(layout.data.start);
        for _ in 0..row {
            _ = cursor.record();
            cursor.seek_record(layout.data.end);
        }
        return Err(table.location(cursor.at).error(Fault::TotalRow { label: excerpt(label) }));
    }
    let ends_in_sum = |tally: &Tally| sums(tally).any(|row| row + 1 == scan.rows);
    let weights = scan.tallies.last().filter(|tally| tally.quantity == Quantity::Weight);
    if scan.rows >= 5 && weights.map_or_else(|| scan.tallies.iter().all(ends_in_sum), ends_in_sum) {
        notes.warn(&table.location(scan.last), "the row equals the sum of those above it; if it is a total, remove it");
    }
    Ok(())
}

/// The rows whose value is the sum of the two or more above them.
fn sums(tally: &Tally) -> impl Iterator<Item = usize> {
    let mut sum = 0.0;
    tally.values.iter().enumerate().filter_map(move |(row, &value)| {
        let is_sum = row >= 2 && (sum - value).abs() < 1e-6 * value.abs();
        sum += value;
        is_sum.then_some(row)
    })
}

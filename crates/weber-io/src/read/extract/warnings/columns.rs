//! Warnings about the roles that columns were given.

use std::collections::HashSet;

use weber_formats::Notes;
use weber_formats::cell::{Kind, KindCounts, split_currency};
use weber_formats::fault::{List, excerpt};
use weber_formats::rows::{ColumnReader, Preview, Quantity, SAMPLE};
use weber_formats::vocabulary::{PlaceKind, Topic, is, mentions_weight, without_unit};

use crate::read::ReadOptions;
use crate::read::extract::Selection;
use crate::read::extract::points::Extracted;
use crate::{Fault, Location};

/// A column is judged by its values only if at most this many could be the demand.
const MOST_UNKNOWN: usize = 3;

/// Warns about candidate coordinate columns that are not numeric but may have been meant to be.
pub(in crate::read::extract) fn review_left_out(preview: &Preview, readers: &[ColumnReader], notes: &mut Notes) {
    let has_unit = |cell: &str| Kind::of(without_unit(cell)) == Kind::Number || split_currency(cell).is_some();
    let reason = |reader: &ColumnReader| match (reader.counts, &reader.fault) {
        (counts, _) if counts.is_numeric() || reader.quantity == Quantity::Weight => None,
        (KindCounts { numbers: 1.., .. }, _) => Some("holds more text than numbers"),
        _ if preview.counts[reader.column].is_numeric() => Some("holds its numbers as text; --columns can choose it"),
        (KindCounts { texts: 0, .. }, _) => (!preview.names[reader.column].is_empty()).then_some("has no values"),
        (_, Some((_, Fault::NotANumber { cell }))) => {
            has_unit(cell).then_some("has units or currency signs in its cells")
        }
        _ => None,
    };
    for (column, reason) in readers.iter().filter_map(|reader| Some((reader.column, reason(reader)?))).take(10) {
        let location = Location::new(&preview.source).column(preview.describe(column));
        notes.warn(&location, format_args!("left out because it {reason}"));
    }
}

/// Warns if the rows are unweighted although a column's name or its values suggest that it is the demand.
pub(super) fn unused_weight(
    preview: &Preview,
    selection: &Selection,
    found: &Extracted,
    options: &ReadOptions,
) -> Option<String> {
    if selection.weight.is_some() || options.unweighted {
        return None;
    }
    let topic = |column: usize| Topic::of(&preview.names[column]);
    // Among measured features, a weight or a volume is just another feature.
    let are_features = found.positions.iter().any(|&column| topic(column).is_measured());
    let is_few = found.positions.len() <= 4;
    let has_height = preview.names.iter().any(|name| is(name, &["h"]));
    let is_open = |column: &usize| !are_features && (selection.tentative || !found.positions.contains(column));
    let is_likely = |&column: &usize| {
        let is_bare = !selection.tentative && !has_height && topic(column).is_bare_demand();
        is_few && (is_bare || topic(column).is_demand()) && preview.is_amount(column)
    };
    let open = || (0..preview.names.len()).filter(is_open);
    let by_values = || {
        let is_unknown = |&column: &usize| {
            let is_named_otherwise =
                topic(column).is_other_than_demand() || PlaceKind::of(&preview.names[column]).is_some();
            is_open(&column) && !is_named_otherwise && Some(column) != selection.name
        };
        let unknown = Vec::from_iter(preview.numeric_candidates().filter(is_unknown).take(MOST_UNKNOWN + 1));
        let is_position = !selection.tentative && options.columns.len() <= 2 && unknown.len() <= MOST_UNKNOWN;
        let is_alone = preview.numeric_candidates().filter(is_open).count() == 1;
        unknown.into_iter().find(|&column| is_position && varies_as_demand(preview.numbers(column), is_alone))
    };
    let by_name = open().find(|&column| mentions_weight(&preview.names[column])).or_else(|| open().find(is_likely));
    let column = by_name.or_else(by_values)?;
    let how = if found.positions.contains(&column) { "used as a coordinate, not" } else { "not used" };
    Some(format!(
        "the column {:?} is {how} as the weight; if it is the demand, set --weight {}, and if not, --unweighted",
        excerpt(&preview.label(column)),
        preview.argument(column)
    ))
}

/// Whether values are distributed as demand usually is: none below zero, and the largest many times the median. If the
/// column `is_alone` beside the position, widely varying counts are enough. Row numbers ascend, and ids are dense or
/// have one length.
fn varies_as_demand(mut values: Vec<f64>, is_alone: bool) -> bool {
    values.retain(|value| !value.is_nan());
    let is_plausible = values.len() >= 3 && !values.is_sorted() && values.iter().all(|&value| value >= 0.0);
    values.retain(|&value| value > 0.0);
    values.sort_unstable_by(f64::total_cmp);
    let (&[least, .., largest], true) = (&values[..], is_plausible) else { return false };
    let may_be_ids = values.windows(2).all(|pair| pair[0] < pair[1])
        && (largest - least < 3.0 * values.len() as f64
            || (least >= 1000.0 && least.log10().floor() == largest.log10().floor()));
    let are_counts = values.iter().all(|value| value.fract() == 0.0) && largest >= (3.0 * least).max(20.0);
    largest >= 5.0 * values[(values.len() - 1) / 2] || (is_alone && are_counts && !may_be_ids)
}

/// Warns if every numeric column became a coordinate although some columns are named like a position.
pub(super) fn alternatives(preview: &Preview, selection: &Selection, options: &ReadOptions) -> Option<String> {
    let first = selection.alternatives.first().filter(|_| !options.planar)?;
    let names = preview
        .labels(selection.alternatives.iter().flat_map(|alternative| alternative.coordinates.iter().copied().rev()));
    let arguments: Vec<String> = first.coordinates.iter().map(|&column| preview.argument(column)).collect();
    let flags = match &arguments[..] {
        [east, north] if first.degrees => format!("--lat {north} --lon {east}"),
        _ => format!("--columns {}", arguments.join(",")),
    };
    let warning = if selection.alternatives.len() > 1 { "give several positions" } else { "do not hold degrees" };
    Some(format!(
        "the columns {} {warning}, so every numeric column is read as a plain coordinate; choose a position, as with \
         {flags}, or confirm with --planar",
        List(&names)
    ))
}

/// Warns about columns that became coordinates only because they are numeric: postcodes, identifiers and row numbers.
pub(super) fn codes(preview: &Preview, found: &Extracted) -> Option<String> {
    let first = &found.columns[0];
    let numbers_rows = found.columns.len() > 1 && first.len() >= 5 && first.windows(2).all(|it| it[1] == it[0] + 1.0);
    let is_code = |&(&column, values): &(&usize, &Vec<f64>)| {
        let (topic, values) = (Topic::of(&preview.names[column]), &values[..values.len().min(SAMPLE)]);
        let distinct = || values.iter().map(|value| value.to_bits()).collect::<HashSet<_>>().len();
        topic.is_code()
            && values.iter().all(|value| value.fract() == 0.0)
            && (topic.is_postal() || distinct() == values.len() || values.iter().all(|&value| value >= 1000.0))
    };
    let codes = preview.labels(found.positions.iter().zip(&found.columns).filter(is_code).map(|(&column, _)| column));
    let is_address = |name: &&String| [Topic::is_address, Topic::is_postal].iter().any(|test| test(&Topic::of(name)));
    let advice = "choose the coordinates with --columns, or --lat and --lon";
    let only_numbers_rows = numbers_rows && codes == [preview.label(found.positions[0])];
    if !codes.is_empty() && !only_numbers_rows {
        let (noun, seem) = if codes.len() == 1 { ("coordinate", "seems") } else { ("coordinates", "seem") };
        Some(format!("the {noun} {} {seem} to hold codes, not positions; {advice}", List(&codes)))
    } else if numbers_rows {
        let name = excerpt(&preview.label(found.positions[0]));
        Some(format!("the column {name:?} is used as a coordinate, but seems to number the rows; if so, set --columns"))
    } else {
        let (address, used) = (preview.names.iter().find(is_address)?, preview.labels(found.positions.iter().copied()));
        let address = excerpt(address);
        Some(format!("{address:?} is not geocoded, and the coordinates are {}; {advice}", List(&used)))
    }
}

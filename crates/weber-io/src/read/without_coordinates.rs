//! Demand whose distances come from a table of costs, and which therefore may have no coordinates.

use weber::Points;
use weber_formats::rows::Rows;
use weber_formats::vocabulary::{Topic, WEIGHT, is_total, mentions_weight};
use weber_formats::{Notes, Role};

use super::attributes::Attributes;
use super::dataset::Origin;
use super::extract::{Finder, Selection, extract};
use super::{Dataset, ReadOptions, SourceRows};
use crate::{Error, Fault, Location};

/// Reads the demand. Coordinates are read only if they are recognised or requested.
pub(super) fn read(rows: Box<dyn Rows>, options: &ReadOptions, mut notes: Notes) -> Result<Dataset, Error> {
    let (preview, file) = (rows.preview(), rows.whole());
    let mut selection = Selection::choose(preview, options).map_err(|fault| file.clone().reject(fault))?;
    if selection.weight.is_none() && !options.unweighted {
        let known = Finder::new(preview).known(WEIGHT, "--weight").map_err(|fault| file.clone().reject(fault))?;
        selection.weight = known.filter(|&column| !preview.counts[column].is_text());
    }
    if !selection.tentative {
        return extract(rows, Role::Demand, options, notes, |_| Ok(selection));
    }
    let is_unused = |&column: &usize| Some(column) != selection.weight && preview.counts[column].is_numeric();
    let left_out = preview.labels((0..preview.names.len()).filter(is_unused));
    let is_amount = |name: &&String| mentions_weight(name) || Topic::of(name).is_demand();
    if let Some(name) = left_out.iter().find(is_amount).filter(|_| selection.weight.is_none() && !options.unweighted) {
        notes.warn(
            &file,
            format_args!("every row counts 1; if {name:?} is the demand, give --weight, or else --unweighted"),
        );
    }
    let (source, width) = (preview.source.clone(), preview.names.len());
    let weight_column = selection.weight.map(|column| preview.label(column));
    let name_column = selection.name.map(|column| preview.label(column));
    let cells = SourceRows::checked(rows, options.decimal_mark(), &mut notes)?;
    let count = cells.iter().count();
    let has_total = count > 1 && cells.iter().last().is_some_and(|row| row.iter().any(|cell| is_total(cell)));
    let mut skipped = Vec::from_iter(has_total.then_some(count - 1));
    if has_total {
        notes.warn(&file, "left out the last row as a row of totals");
    }
    let (all, blank) = (Attributes { rows: &cells, skipped: &skipped }, options.skip_invalid.then_some(f64::NAN));
    let mut weights = all.amounts(selection.weight.as_slice(), "weight", blank, options.decimal_mark())?.pop();
    let invalid =
        Vec::from_iter(weights.iter().flatten().enumerate().filter(|(_, weight)| weight.is_nan()).map(|(row, _)| row));
    if let Some(first) = invalid.first() {
        notes.warn(
            &file,
            format_args!("left out {} of {count} rows without a weight, such as row {}", invalid.len(), first + 1),
        );
    }
    weights.iter_mut().for_each(|weights| weights.retain(|weight| !weight.is_nan()));
    skipped.splice(..0, invalid);
    let names = Attributes { rows: &cells, skipped: &skipped }.ids(selection.name.as_slice()).pop();
    let points =
        Points::without_coordinates(count - skipped.len()).map_err(|_| Location::new(&source).reject(Fault::NoRows))?;
    let origin = Origin { named: true, width, positions: Vec::new(), is_tentative: false };
    let dataset = Dataset {
        source,
        weights,
        weight_column,
        name_column,
        skipped,
        left_out,
        notes,
        origin,
        rows: Some(cells),
        reading: options.flags(),
        ..Dataset::new(points)?
    };
    names.into_iter().try_fold(dataset, |dataset, names| dataset.with_names(names.iter()))
}

//! Heuristic warnings that a valid table may not have been read as its author intended.
//!
//! A warning never changes the result. It names the flag that resolves it, and is the same for every format.

mod columns;
mod degrees;
mod earth;
pub(in crate::read) mod no_position;
mod statistics;
mod totals;

pub(super) use columns::review_left_out;

pub(super) use totals::totals;

use weber_formats::Notes;
use weber_formats::fault::List;
use weber_formats::rows::Rows;

use super::Selection;
use super::points::Extracted;
use crate::read::ReadOptions;

/// Adds all warnings about the columns and the positions.
pub(super) fn review(
    rows: &dyn Rows,
    selection: &Selection,
    found: &Extracted,
    options: &ReadOptions,
    notes: &mut Notes,
) {
    let preview = rows.preview();
    let mut warnings = Vec::from_iter(columns::unused_weight(preview, selection, found, options));
    if found.degrees && !options.planar {
        warnings.extend(earth::review(rows, selection, found, options));
    } else {
        // Only the most certain of these is reported, because its advice covers the others too.
        let may_be_degrees = !found.degrees && !options.planar && !options.geographic && found.system.is_none();
        let position = columns::alternatives(preview, selection, options)
            .or_else(|| may_be_degrees.then(|| degrees::review(preview, found))?)
            .or_else(|| degrees::review_declared(preview, found, options));
        let advice = || selection.tentative.then(|| no_position::advice(preview))?;
        let codes = || selection.tentative.then(|| columns::codes(preview, found))?;
        if let Some(advice) = position.is_none().then(advice).flatten() {
            let used = List(&preview.labels(found.positions.iter().copied())).to_string();
            let doubt =
                codes().unwrap_or_else(|| format!("the coordinates are {used}; if that is right, set --columns"));
            let text = format!("no column is a position: {doubt}. {advice}");
            notes.no_position = Some(rows.whole().warning(&text));
            warnings.insert(0, text);
        } else {
            warnings.extend(position.or_else(codes));
        }
    }
    warnings.iter().for_each(|warning| notes.warn(&rows.whole(), warning));
}

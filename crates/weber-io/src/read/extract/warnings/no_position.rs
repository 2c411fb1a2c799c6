//! Recognises a table that has no position, but something else: postcodes or towns, or the costs between places.

use weber_formats::fault::excerpt;
use weber_formats::ids::Ids;
use weber_formats::rows::Preview;
use weber_formats::vocabulary::{PlaceKind, Topic, is_postcode_shape, trips};

/// With more numeric columns than this, a town is a label of a row of features.
const MOST_COORDINATES: usize = 4;

/// What to do instead of taking the numeric columns of this table for coordinates, if it shows what it is.
pub(in crate::read) fn advice(preview: &Preview) -> Option<String> {
    if is_matrix(preview) || is_list_of_pairs(preview) {
        return Some("This looks like a table of costs between places; give it to --costs".into());
    }
    let (name, flag) = place_column(preview).map(|at| (excerpt(&preview.label(at)), preview.argument(at)))?;
    Some(format!("To locate the rows by {name:?}, give a gazetteer to --places, and if need be --place {flag}"))
}

/// The column that says most exactly where a row is. Among features, a town or a state is only a label.
fn place_column(preview: &Preview) -> Option<usize> {
    let numeric = || preview.numeric_candidates();
    let are_features =
        numeric().count() > MOST_COORDINATES || numeric().any(|at| Topic::of(&preview.names[at]).is_measured());
    let is_whole = |at: usize| preview.numbers(at).iter().all(|value| value.is_nan() || value.fract() == 0.0);
    let has_zeros = |at: usize| {
        preview.is_mostly(at, |text| text.len() == 5 && text.bytes().all(|byte| byte.is_ascii_digit()))
            && preview.texts(at).any(|text| text.starts_with('0'))
            && Ids::of(preview.texts(at).map(|text| &text[..text.floor_char_boundary(2)])).distinct.len() > 2
    };
    let kind = |at: usize| match PlaceKind::of(&preview.names[at]) {
        _ if preview.is_mostly(at, is_postcode_shape) => Some(PlaceKind::Postcode),
        None => (!are_features && has_zeros(at)).then_some(PlaceKind::Postcode),
        Some(_) if !is_whole(at) => None,
        Some(PlaceKind::Postcode) => Some(PlaceKind::Postcode),
        Some(PlaceKind::Town) if preview.counts[at].is_text() && !are_features => Some(PlaceKind::Town),
        Some(PlaceKind::Area) if !are_features => Some(PlaceKind::Area),
        Some(_) => None,
    };
    (0..preview.names.len()).filter_map(|at| Some((kind(at)?, at))).min().map(|(_, at)| at)
}

/// Whether the rows and the columns are the same places, or the numbers form a square with zeros on its diagonal.
fn is_matrix(preview: &Preview) -> bool {
    let (width, first) = (preview.names.len(), usize::from(!preview.has_header));
    if width < 3 {
        return false;
    }
    let heading = |at: usize| {
        if preview.has_header { preview.label(at).into() } else { preview.cells(at).next().unwrap_or_default() }
    };
    let (top, side) = (Ids::of((1..width).map(heading)), Ids::of(preview.cells(0).skip(first)));
    let has_same_ids = !top.has_repeats() && !side.has_repeats() && top.shared(&side) == side.rows.len().min(width - 1);
    // Rows of numbers can have the same values along both edges by chance, unless the corner is a label.
    let has_labels = preview.has_header || preview.numbers(0)[0].is_nan();
    let numeric = Vec::from_iter(preview.numeric_candidates());
    let is_diagonal = |(row, &at): (usize, &usize)| {
        preview
            .numbers(at)
            .iter()
            .enumerate()
            .all(|(other, &value)| if other == row { value == 0.0 } else { value > 0.0 })
    };
    (has_same_ids && has_labels && side.rows.len() > 1)
        || (numeric.len() > 3
            && numeric.len() == preview.sample[0].len()
            && numeric.iter().enumerate().all(is_diagonal))
}

/// Whether the headings name both ends of a trip, and its cost.
fn is_list_of_pairs(preview: &Preview) -> bool {
    let has = |words| preview.names.iter().any(|name| trips::has(name, words) && trips::rank(name).is_none());
    preview.numeric_candidates().count() <= MOST_COORDINATES
        && preview.numeric_candidates().any(|at| trips::rank(&preview.names[at]).is_some())
        && ((has(trips::ORIGINS) && has(trips::DESTINATIONS)) || (has(trips::SITES) && has(trips::POINTS)))
}

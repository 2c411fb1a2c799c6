//! Chooses the column that names the rows.

use std::collections::HashSet;

use weber_formats::cell::{Position, is_date, split_currency};
use weber_formats::ids::{Groups, Ids};
use weber_formats::rows::Preview;
use weber_formats::vocabulary::{NAME, PlaceKind, Topic, is, key};

/// How well a column of text would name the rows, from best to worst.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// The header suggests a name, and the values are mostly distinct. The number is the header's index in [`NAME`].
    Named(usize),
    /// Mostly distinct words.
    Words,
    /// The header suggests a name, but the values repeat, as in a `city` column.
    Repeating(usize),
    /// Mostly distinct codes or addresses.
    Codes,
    Category,
}

/// The best of the `free` columns, if any is suitable. `position` has the columns of the position, if there is one.
pub(super) fn choose(
    preview: &Preview,
    free: impl Iterator<Item = usize> + Clone,
    position: &[usize],
) -> Option<usize> {
    let texts = free.clone().filter(|&column| preview.counts[column].is_text());
    (free.clone().find(|&column| is(&preview.names[column], &NAME[..1])))
        .or_else(|| free.take(1).find(|&column| column == 0 && preview.has_row_names && !has_words(preview)))
        .or_else(|| {
            let names_places = names_places(preview, position);
            let ranked =
                texts.take(200).filter_map(|column| Some((!names_places(column), rank(preview, column)?, column)));
            ranked.min().map(|best| best.2)
        })
}

/// A test of whether a column has one value at each position, and is a town or tells most positions apart. It is false
/// unless many rows share a position, as order lines do.
fn names_places(preview: &Preview, position: &[usize]) -> impl Fn(usize) -> bool {
    let axes = Vec::from_iter(position.iter().take(3).map(|&axis| Ids::of(preview.cells(axis))));
    let Groups { of_row, first_rows } = Groups::of(axes.iter().map(|ids| &ids.rows[..]));
    move |column| {
        let (ids, is_town) =
            (Ids::of(preview.cells(column)), PlaceKind::of(&preview.names[column]) == Some(PlaceKind::Town));
        10 * first_rows.len() < 9 * of_row.len()
            && (10 * ids.distinct.len() > 7 * first_rows.len() || (is_town && ids.distinct.len() > 1))
            && of_row.iter().zip(&ids.rows).all(|(&place, &id)| id == ids.rows[first_rows[place as usize]])
    }
}

/// Whether any column but the first holds text.
fn has_words(preview: &Preview) -> bool {
    preview.counts.iter().skip(1).any(|counts| counts.is_text())
}

/// Ranks a column. Returns `None` for dates, amounts, positions and links, which are not names.
fn rank(preview: &Preview, column: usize) -> Option<Rank> {
    let (name, texts) = (&preview.names[column], preview.texts(column));
    let is_no_name = |text: &str| {
        let is_position = || Position::parse(text, false).is_some_and(|found| found.is_ok_and(Position::is_distinct));
        is_date(text) || split_currency(text).is_some() || text.contains("://") || is_position()
    };
    let first: Vec<&str> = texts.clone().take(20).collect();
    if 2 * first.iter().filter(|text| is_no_name(text)).count() > first.len() {
        return None;
    }
    let is_distinct = 3 * texts.collect::<HashSet<_>>().len() > 2 * preview.sample[column].len();
    let is_words = |text: &str| {
        text.len() <= 120
            && !text.contains('@')
            && text.starts_with(char::is_alphabetic)
            && text.chars().filter(char::is_ascii_digit).count() * 3 < text.chars().count()
    };
    let is_label = key(name).ends_with("name") || Topic::of(name).is_label();
    Some(match NAME.iter().position(|&word| is(name, &[word])).or(is_label.then_some(NAME.len())) {
        Some(word) if is_distinct => Rank::Named(word),
        Some(word) => Rank::Repeating(word),
        None if !is_distinct => Rank::Category,
        None if preview.is_mostly(column, is_words) => Rank::Words,
        None => Rank::Codes,
    })
}

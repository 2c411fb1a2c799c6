//! Detects the separator of a text table.

use std::cmp::Reverse;

use super::sample::{Row, sample, usual_width};
use crate::Separator;
use crate::cell::{Kind, LONGEST_NUMBER, split_currency, split_measure};
use crate::cursor::Cursor;
use crate::geometry::Shape;
use crate::lines::line_end;
use crate::vocabulary::{PlaceKind, is_postcode_shape, names_coordinates};

/// The separator that Excel's `sep=;` on the first line declares, and the offset after that line.
pub(super) fn declared(text: &str) -> Option<(Separator, usize)> {
    let end = line_end(text.as_bytes(), 0);
    let (key, value) = text[..end].trim_start_matches('"').split_once('=')?;
    let separator = match value.bytes().next()? {
        b',' => Separator::Comma,
        b';' => Separator::Semicolon,
        b'\t' => Separator::Tab,
        b'|' => Separator::Pipe,
        b' ' => Separator::Space,
        _ => return None,
    };
    key.eq_ignore_ascii_case("sep").then_some((separator, end))
}

/// The separator under which the first lines look most like a table of numbers.
pub(super) fn detect(text: &str) -> Separator {
    use Separator::{Aligned, Comma, Pipe, Semicolon, Space, Tab};
    // On a tie, the last candidate wins.
    let candidates = [Aligned, Space, Pipe, Semicolon, Tab, Comma].into_iter();
    let best = candidates.max_by_key(|&separator| Fit::of(text, separator));
    best.filter(|&best| best != Space || !is_list_of_places(text)).unwrap_or(Comma)
}

/// Whether the text is a single column of postcodes or towns, whose spaces are inside its cells.
fn is_list_of_places(text: &str) -> bool {
    let (rows, _) = sample(&mut Cursor::new(text, 0, Separator::Space), text.len(), 100);
    let [header, rows @ ..] = &rows[..] else { return false };
    let (name, width) = (header.cells.join(" "), header.cells.len());
    let numbers = |row: &Row| row.kinds.iter().filter(|&&kind| kind == Kind::Number).count();
    let is_one_cell = |row: &Row| row.cells.len() != width || is_postcode_shape(&row.cells.join(" "));
    match PlaceKind::of(&name) {
        Some(PlaceKind::Postcode) if width == 1 => rows.iter().all(|row| row.cells.len() <= 2),
        Some(_) => width <= 2 && rows.iter().all(|row| numbers(row) <= 1) && rows.iter().any(is_one_cell),
        None => false,
    }
}

/// How well a separator fits; earlier fields outrank later ones.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    /// A line splits into names such as `lat` and `lon`.
    known_header: bool,
    /// At least half as many rows have a number as have none.
    numbers: bool,
    /// A line of several words is as wide as the rows of numbers below it.
    header: bool,
    /// The number of other separators that remain next to digits, per thousand rows.
    leftovers: Reverse<usize>,
    several_columns: bool,
    /// The number of numeric rows with the usual width, per thousand rows.
    regular: usize,
}

impl Fit {
    fn of(text: &str, separator: Separator) -> Self {
        let (mut rows, _) = sample(&mut Cursor::new(text, 0, separator), text.len(), 100);
        // The comma in `12,50 €` or `3,5 km` is no separator, and neither are the spaces in a line of WKT.
        for (cell, kind) in rows.iter_mut().flat_map(|row| row.cells.iter().zip(&mut row.kinds)) {
            let is_amount = || cell.len() < 32 && (split_currency(cell).is_some() || split_measure(cell).is_some());

            if *kind == Kind::Text && (is_amount() || Shape::cell_has_lines(cell)) {
                *kind = Kind::Number;
            }
        }
        let data = || rows.iter().filter(|row| row.has_number());
        let width = usual_width(data());
        let is_header = |row: &Row| !row.has_number() && row.filled_width() >= 2 && row.cells.len() == width;
        let per_thousand = |count: usize| 1000 * count / rows.len().max(1);
        let regular = |row: &Row| row.has_number() && row.cells.len() == width;
        let header = rows.iter().take_while(|row| !regular(row)).find(|row| is_header(row));
        Self {
            known_header: rows.iter().position(|row| names_coordinates(&row.cells)).is_some_and(|at| {
                let below = usual_width(rows[at + 1..].iter());
                let words = rows[at].cells.iter().all(|cell| !cell.ends_with([',', ';']) && cell != "|");
                (words && [below, width].contains(&rows[at].cells.len())) || (separator.byte().is_some() && below > 1)
            }),
            numbers: data().count() > 0 && 3 * data().count() >= rows.len(),
            header: header.is_some_and(|row| !row.cells.iter().any(|cell| cell.ends_with([',', ';']) || cell == "|")),
            leftovers: Reverse(per_thousand(rows.iter().map(leftovers).sum())),
            several_columns: if width == 0 { usual_width(rows.iter()) > 1 } else { width > 1 },
            regular: per_thousand(rows.iter().filter(|row| regular(row)).count()),
        }
    }
}

/// Counts the signs that a row's text cells are really several cells.
fn leftovers(row: &Row) -> usize {
    let count = |cell: &str| {
        let cell = &cell[..cell.floor_char_boundary(LONGEST_NUMBER)];
        let is_separator = |byte: u8| matches!(byte, b',' | b';' | b'\t' | b'|');
        let beside_digit = |pair: &&[u8]| {
            (is_separator(pair[0]) && pair[1].is_ascii_digit()) || (pair[0].is_ascii_digit() && is_separator(pair[1]))
        };
        let spaced_numbers = cell.split_whitespace().all(|word| Kind::of(word) == Kind::Number);
        let is_torn = cell.matches('"').count() % 2 == 1 || cell.starts_with("SRID=");
        cell.as_bytes().windows(2).filter(beside_digit).count() + usize::from(spaced_numbers || is_torn || cell == "|")
    };
    // A line that parses as a single coordinate pair is more likely to be two cells.
    let is_pair = |cell: &str| row.cells.len() == 1 && Kind::of(cell) == Kind::Text && Shape::from_cell(cell).is_none();
    row.cells
        .iter()
        .zip(&row.kinds)
        .filter(|&(cell, &kind)| kind == Kind::Text || is_pair(cell))
        .map(|it| count(it.0))
        .sum()
}

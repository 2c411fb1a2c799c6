//! Whole rows of cells, each with its text and its value.

use std::borrow::Cow;

use crate::Decimal;
use crate::frame::Cell;

/// A cell's text, and its value if a spreadsheet should store it as a number.
pub type Typed<'a> = (Cow<'a, str>, Option<f64>);

/// The rows of a table, each with a cell for every column.
pub type Records<'a> = Box<dyn Iterator<Item = Vec<Typed<'a>>> + 'a>;

/// A stored cell. The text of a number has the `decimal` mark.
pub(crate) fn typed(cell: Cell<'_>, decimal: Decimal) -> Typed<'_> {
    match cell {
        Cell::Empty => ("".into(), None),
        Cell::Number(value) => {
            let text = if decimal == Decimal::Comma { spelled(value).replace('.', ",") } else { spelled(value) };
            (text.into(), Some(value).filter(|value| value.is_finite()))
        }
        Cell::Text(text) => (text.into(), None),
    }
}

/// The shortest text that parses back to `value`. Very large and very small values get an exponent.
pub(crate) fn spelled(value: f64) -> String {
    if value == 0.0 || (1e-7..1e21).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

/// The value of a cell, unless it looks like a code: a leading zero, a plus sign, or more integer digits than a float
/// can hold.
pub(crate) fn plain_number(cell: &str, decimal: Decimal) -> Option<f64> {
    let mark = if decimal == Decimal::Comma { ',' } else { '.' };
    let body = cell.strip_prefix('-').unwrap_or(cell);
    let (whole, fraction) = body.split_once(mark).unwrap_or((body, "0"));
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_plain =
        is_digits(whole) && is_digits(fraction) && whole.len() <= 15 && (whole == "0" || !whole.starts_with('0'));
    is_plain.then(|| cell.replace(',', ".").parse().ok())?
}

//! The words that identify the meaning of a column or a row.

mod axes;
mod places;
mod topics;
pub mod trips;
mod words;

pub use axes::{Axes, Pair, is_north_first, pairs};
pub use places::{PlaceKind, is_postcode_shape};
pub use topics::Topic;

/// Exact names of a column of latitudes.
pub const LATITUDE: &[&str] = &["lat", "latitude"];
/// Exact names of a column of longitudes.
pub const LONGITUDE: &[&str] = &["lon", "lng", "long", "longitude"];
/// Exact names of a column of weights.
pub const WEIGHT: &[&str] = &["weight", "demand"];
/// Names of row index columns. pandas writes `Unnamed: 0` for an index that it has read back from a file.
pub const INDEX: &[&str] = &["id", "index", "#", "unnamed:0"];
/// Columns that name the rows, the likeliest first.
pub const NAME: &[&str] = &["name", "label", "title", "customer", "site", "facility", "place", "city"];

const TOTAL: &[&str] = &[
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "gesamtergebnis",
    "totale",
    "totaal",
    "totalt",
    "somme",
    "suma",
    "итого",
    "всего",
    "合計",
    "合计",
    "总计",
    "합계",
];

const UNITS: &[&str] = &[
    "unit",
    "units",
    "°",
    "°n",
    "°e",
    "deg",
    "degree",
    "degrees",
    "degrees_north",
    "degrees_east",
    "dd",
    "mm",
    "cm",
    "m",
    "km",
    "in",
    "ft",
    "mi",
    "g",
    "kg",
    "t",
    "lb",
    "lbs",
    "tons",
    "tonnes",
    "l",
    "pcs",
    "pallets",
    "people",
    "count",
    "%",
    "$",
    "€",
    "usd",
    "eur",
    "s",
    "h",
];

/// Normalises a name for comparison: lower case, without spaces.
pub fn key(name: &str) -> String {
    name.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}

/// Whether `name` is one of `words`.
pub fn is(name: &str, words: &[&str]) -> bool {
    name.len() < 64 && words.contains(&key(name).as_str())
}

/// Whether these cells name a latitude and a longitude, or `x` and `y`.
pub(crate) fn names_coordinates(cells: &[impl AsRef<str>]) -> bool {
    let has = |words| cells.iter().any(|cell| is(column_name(cell.as_ref()), words));
    (has(LATITUDE) && has(LONGITUDE)) || (has(&["x"]) && has(&["y"]))
}

/// A header cell without the `#` that NumPy and gnuplot put before the first name.
pub(crate) fn column_name(cell: &str) -> &str {
    cell.strip_prefix('#').map(str::trim_start).filter(|name| !name.is_empty()).unwrap_or(cell)
}

/// Whether a cell is the label of a row of totals, and nothing more.
pub fn is_total(cell: &str) -> bool {
    is(cell.trim_matches([':', '*', '.']), TOTAL)
}

/// Whether a cell contains a word for a total.
pub fn mentions_total(cell: &str) -> bool {
    cell.split_whitespace().any(is_total)
}

/// Whether a cell is a unit of measure, or a rule of dashes under a header.
pub(crate) fn is_unit(cell: &str) -> bool {
    let bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    let rule = cell.len() > 1 && cell.chars().all(|c| matches!(c, '-' | '=' | ':' | '+'));
    bracketed || rule || is(cell, UNITS)
}

/// A cell without its currency sign or unit: `$12`, `12%`, `12 kg`.
pub fn without_unit(cell: &str) -> &str {
    let cell = cell.rsplit_once(' ').filter(|(_, unit)| is_unit(unit)).map_or(cell, |(number, _)| number);
    cell.trim_matches(['$', '€', '£', '¥', '₹', '%', ' ', '\u{a0}'])
}

/// Whether a column is named as a weight, with or without a unit: `Demand (kg)`.
pub fn mentions_weight(name: &str) -> bool {
    name.split(['(', '[']).next().is_some_and(|name| is(name, WEIGHT))
}

//! Short forms of long lists, for messages.

use std::fmt::Debug;

/// The longest list that is shown in full.
const FULL: usize = 6;
/// The number of leading entries that a longer list shows.
const SHOWN: usize = 3;
/// The most characters of a description that comes from `Debug`.
const CHARACTERS: usize = 200;

/// `[1.0, 2.0]`, or `[1.0, 2.0, 3.0, … 997 more]`.
pub(crate) fn vector(v: &[impl Debug]) -> String {
    list(v, FULL, SHOWN, |x| format!("{x:?}"))
}

/// The rows of a matrix, each shortened.
pub(crate) fn matrix<T: Debug>(rows: &[impl AsRef<[T]>]) -> String {
    list(rows, 4, 1, |row| vector(row.as_ref()))
}

fn list<I>(items: &[I], full: usize, shown: usize, show: impl Fn(&I) -> String) -> String {
    let shown = if items.len() <= full { items.len() } else { shown };
    let mut parts: Vec<String> = items[..shown].iter().map(show).collect();
    parts.extend((shown < items.len()).then(|| format!("… {} more", items.len() - shown)));
    format!("[{}]", parts.join(", "))
}

/// `a and b`, or `a and b and c and 97 more sets`.
pub(crate) fn sets(names: &[String]) -> String {
    match names.len() {
        ..=FULL => names.join(" and "),
        count => format!("{} and {} more sets", names[..SHOWN].join(" and "), count - SHOWN),
    }
}

/// The start of a value's `Debug` form.
pub(crate) fn debug(value: &(impl Debug + ?Sized)) -> String {
    let text = format!("{value:?}");
    text.char_indices().nth(CHARACTERS).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

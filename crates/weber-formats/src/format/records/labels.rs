//! The row labels that pandas writes in JSON, as the levels of an index.

use std::borrow::Cow;

use super::tree::Json;
use crate::format::features::index_label;
use crate::frame::Column;

/// From a list of labels. Each is a list if the index has several levels.
pub(super) fn levels(labels: &[Json]) -> Vec<Column> {
    let level = |at: Option<usize>| {
        let mut column = Column::default();
        for label in labels {
            match at.map_or(Some(label), |at| label.items().get(at)) {
                None | Some(Json::Null) => column.push_empty(),
                Some(Json::Number(number)) => column.push_number(*number),
                Some(label) => column.push_text(&label.text()),
            }
        }
        column
    };
    match labels.iter().all(|label| label.items().len() == 2) {
        true => vec![level(Some(0)), level(Some(1))],
        false => vec![level(None)],
    }
}

/// From the keys of an object. If the index has two levels, each key is a Python tuple such as `('a', 7)`.
pub(super) fn levels_of_keys(keys: &[Cow<str>]) -> Vec<Column> {
    let column = |labels: &mut dyn Iterator<Item = &str>| {
        let mut column = Column::default();
        labels.for_each(|label| column.push(index_label(label)));
        column
    };
    match keys.iter().map(|key| pair(key)).collect::<Option<Vec<_>>>() {
        Some(pairs) => Vec::from([0, 1].map(|level| column(&mut pairs.iter().map(|pair| pair[level])))),
        None => vec![column(&mut keys.iter().map(|key| &**key))],
    }
}

fn pair(key: &str) -> Option<[&str; 2]> {
    /// The first item, without its quotes, and the text after it.
    fn item(text: &str) -> Option<(&str, &str)> {
        match text.chars().next()? {
            quote @ ('\'' | '"') => text[1..].split_once(quote),
            _ => Some(text.split_at(text.find([',', ')'])?)),
        }
    }
    let (first, rest) = item(key.strip_prefix('(')?)?;
    let (second, rest) = item(rest.strip_prefix(", ")?)?;
    (rest == ")").then_some([first, second])
}
